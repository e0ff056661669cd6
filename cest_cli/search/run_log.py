"""The record of runs. It does not depend on the order in which they arrive."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.runtime import arrays
from cest_cli.runtime.records import field_of
from cest_cli.search.run import Run

SAME = 1e-8
"""Eigenvalues this close, relatively, are one: the paper's criterion of accuracy."""
CONVERGED_BONUS = 1e-9
"""A run that converged ranks above one that did not, unless that one is better by this much."""
DIFFERENT = 0.02
"""The share of the norm that must lie elsewhere for a vector to be another one."""
OPTIMA_ENTRIES = 2**11
"""All the optimal vectors that are kept may have this many entries.

Two always are, to tell that there are several.
"""


class Found(NamedTuple):
    """One of the distinct eigenvalues that the runs reached."""

    eigenvalue: float
    """The eigenvalue that was reached."""
    runs: int
    """The number of runs that reached it."""
    iterations: int
    """The mean over those runs."""
    residual: float
    """The least among them."""

    def __getitem__(self, key: Any) -> Any:
        return field_of(self, key)


@dataclass
class _Group:
    objective: float
    runs: int
    iterations: int
    residual: float
    error: float
    """How far short of its eigenvalue the best of these runs may have stopped."""

    def absorb(self, other: _Group) -> None:
        self.error = min(self.error, other.error)
        self.objective = max(self.objective, other.objective)
        self.residual = min(self.residual, other.residual)
        self.runs += other.runs
        self.iterations += other.iterations


class RunLog:
    def __init__(self, problem: Problem, order: int, tol: float, least_scale: float = 0.0) -> None:
        self.problem = problem
        self.order = order
        self.tol = tol
        self._least_scale = least_scale
        self.best: Run | None = None
        self.optima: list[Run] = []
        """Runs that reached the best value, with vectors that differ by more than signs."""
        self.runs = self.iterations = self.evaluations = 0
        self._groups: dict[str, _Group] = {}

    def rank(self, run: Run | None) -> tuple[float, int]:
        """Return a key by which a better run is larger. Of equals, the earlier start wins."""
        if run is None or not math.isfinite(run.value):
            return -math.inf, 0
        objective = self.problem.sign * run.value
        if run.residual <= self.tol:
            objective += CONVERGED_BONUS * self._scale(run.value)
        return objective, -run.index

    def same(self, value: float, other: float) -> bool:
        return abs(value - other) <= SAME * self._scale(other)

    def _scale(self, value: float) -> float:
        return max(self.problem.scale(value, self.order), self._least_scale)

    def add(self, run: Run) -> None:
        self.count(run)
        self.list_value(run)

    def count(self, run: Run, *, is_new: bool = True) -> None:
        """Count the effort of a run, or of the rest of one."""
        self.runs += is_new
        self.iterations += run.iterations
        self.evaluations += run.evaluations

    def list_value(self, run: Run) -> None:
        """Enter a run's value among the eigenvalues that were reached."""
        if not math.isfinite(run.value):
            return
        group = _Group(
            self.problem.sign * run.value, 1, run.iterations, run.residual, self._error(run)
        )
        # Pooling by the leading digits keeps the record small through millions of runs.
        if (known := self._groups.setdefault(f"{run.value:.10e}", group)) is not group:
            known.absorb(group)
        self.consider(run)

    def _error(self, run: Run) -> float:
        """A general form may be flat, and then its value is only as accurate as the residual."""
        if not (self._least_scale and run.residual <= self.tol):
            return 0.0
        if self.problem.is_h_at(self.order):
            return run.residual
        if run.vector is None:
            return run.residual * self._least_scale
        return run.residual * arrays.length(arrays.unit(run.vector) ** (self.order - 1))

    def consider(self, run: Run) -> None:
        """Let a vector compete without counting as a run."""
        if run.vector is None or not math.isfinite(run.value):
            return
        if self.best is None or self.rank(run) > self.rank(self.best):
            self.best = run
            self.optima = [known for known in self.optima if self.same(known.value, run.value)]
        is_optimal = run.residual <= self.tol and self.same(run.value, self.best.value)
        has_room = len(self.optima) < max(2, OPTIMA_ENTRIES // len(run.vector))
        if is_optimal and has_room and all(self._differ(run, known) for known in self.optima):
            self.optima.append(run)

    def _differ(self, run: Run, other: Run) -> bool:
        """Compare two runs by each entry's share of the norm, which is all that a small residual
        pins down.
        """
        assert run.vector is not None and other.vector is not None
        exponent = self.problem.eig.exponent(self.order)
        ours, theirs = (
            (np.abs(x) / np.abs(x).max()) ** exponent for x in (run.vector, other.vector)
        )
        return np.abs(ours / ours.sum() - theirs / theirs.sum()).sum() > DIFFERENT

    def found(self, unit: float) -> tuple[Found, ...]:
        """Return the distinct eigenvalues, best first, multiplied by the unit of weight."""
        merged: list[_Group] = []
        for group in sorted(self._groups.values(), key=lambda group: -group.objective):
            last = merged[-1].objective if merged else math.inf
            if self.same(last, group.objective) or last - group.objective <= group.error:
                merged[-1].absorb(group)
            else:
                merged.append(replace(group))
        sign = self.problem.sign
        return tuple(
            Found(sign * g.objective * unit + 0.0, g.runs, round(g.iterations / g.runs), g.residual)
            for g in merged
            if math.isfinite(g.objective * unit) and math.isfinite(g.residual)
        )
