"""Sums of squares across a hypergraph's pieces: the one that holds the bound back is next."""

from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.bounds.bound import Verdict
from cest_cli.bounds.evidence import Evidence
from cest_cli.bounds.spreading import over_components
from cest_cli.problems.problem import Problem
from cest_cli.squares.effort import Effort, most_entries
from cest_cli.squares.form import form_of, term_count
from cest_cli.squares.ladder import Ladder
from cest_cli.squares.pieces import Pieces
from cest_cli.squares.relaxations import TERM_ENTRIES, TERM_WORK

GOAL = 0.6
"""The share of a proof's tolerance to aim for."""


class Search(Protocol):
    """The near side. Values are sign · λ, and vectors lie on one piece."""

    @property
    def value(self) -> float: ...

    def tolerance(self, value: float) -> float: ...

    def vectors(self, piece: int) -> list[Floats]:
        """The best that are known there, if any."""

    def descend(self, piece: int, starts: list[Floats]) -> list[Floats]:
        """The best of the local optima that these lead to, of which the search takes note."""


class Prover:
    def __init__(
        self, pieces: Pieces, problem: Problem, search: Search, unit: float, seed: int, bar: float
    ) -> None:
        """No ceiling is brought far below `bar`, nor below the search's value."""
        self.pieces = pieces
        self.whole = pieces.whole
        self.problem = problem
        self.search = search
        self.unit = unit
        self.seed = seed
        self.effort = Effort(pieces.whole.watch)
        self.ceilings = pieces.ceilings.copy()
        """For each piece, the most that sign · λ can be."""
        self.squares: dict[int, tuple[float, Evidence]] = {}
        self._ladders: dict[int, Ladder] = {}
        self._highest = bar
        self._twins: dict[bytes, int] = {}

    @property
    def verdict(self) -> Verdict:
        """That of the theorems, as far as the squares have improved it."""
        verdict = self.pieces.lowered(self.ceilings, self.squares)
        problem = self.problem
        far = over_components(problem, self.whole.graph.order, verdict.ceilings)
        if not far < problem.sign * verdict.bound.value:
            return verdict
        is_squares = int(self.ceilings.argmax()) in self.squares
        reason = "a sum of squares" if is_squares else "sums of squares, and theorems for the rest"
        return replace(
            verdict, bound=replace(verdict.bound, value=problem.sign * far, reason=reason)
        )

    def work(self, **allowance: float) -> bool:
        """Lower the ceilings for this much `work` or `seconds`. Tells whether it could go on."""
        watch = self.whole.watch
        hopes = self.ceilings.copy()
        self.effort.allow(**allowance)
        watch.begin("Proving")
        is_able = len(hopes) > 0
        while is_able and not self.effort.is_over and (index := self._choose(hopes)) is not None:
            ladder = self._ladder(index)
            if ladder is None:
                is_able = False
                continue
            ladder.bar = self._bar()
            is_able = self._copy_twin(index) or next(ladder.steps)
            if ladder.bound < hopes[index] and ladder.bound <= self._goal(index):
                self._certify(index)
            hopes[index] = min(self.ceilings[index], ladder.bound)
            ends = self.search.value, over_components(self.problem, self.whole.graph.order, hopes)
            watch.interval = tuple(sorted(self.problem.sign * self.unit * end for end in ends))
        for index in np.flatnonzero(hopes < self.ceilings).tolist():
            self._certify(index)
        return is_able

    @property
    def _spreads(self) -> bool:
        """Whether every component adds to the extreme, so that each needs its own."""
        many = self.whole.components.count > 1
        return many and self.problem.spreads_at(self.whole.graph.order) and self.search.value < 0

    def _bar(self) -> float:
        if self._spreads:
            return -np.inf
        self._highest = max(self._highest, self.search.value)
        return self._highest

    def _goal(self, index: int) -> float:
        own = self._ladders[index].value if index in self._ladders else -np.inf
        if not self._spreads:
            self._highest = max(self._highest, own)
        value = max(own, self._bar())
        return value + GOAL * self.search.tolerance(value) if np.isfinite(value) else value

    def _choose(self, hopes: Floats) -> int | None:
        if not self._spreads:
            index = int(hopes.argmax())
            return index if hopes[index] > self._goal(index) else None
        goals = np.array([self._goal(index) for index in range(len(hopes))])
        doubts = 1 / np.maximum(-hopes, 1e-300) + 1 / goals
        return int(doubts.argmax()) if (hopes > goals).any() else None

    def _ladder(self, index: int) -> Ladder | None:
        if index not in self._ladders:
            graph = self.pieces[index][0]
            terms = term_count(graph, self.problem)
            if (
                TERM_ENTRIES * terms > most_entries()
                or 2 * TERM_WORK * terms > self.effort.remaining
            ):
                return None
            descend = partial(self.search.descend, index)
            ladder = Ladder(form_of(graph, self.problem), self.effort, descend, self.seed)
            known = self.search.vectors(index)
            ladder.offer(known or descend([]) * self._spreads)
            if (
                known
                and ladder.value > self.search.value + self.search.tolerance(ladder.value) / 100
                and not self._spreads
            ):
                descend([ladder.form.vector(ladder.zeros.points[0])])  # Polishing has gained.
            self._ladders[index] = ladder
        return self._ladders[index]

    def _key(self, index: int) -> bytes:
        graph = self.pieces[index][0]
        return b"".join(
            a.tobytes() for a in (graph.members, graph.offsets, graph.weights) if a is not None
        )

    def _copy_twin(self, index: int) -> bool:
        """Real data has many small components that are alike."""
        if (
            self._ladders[index].bound < np.inf
            or (twin := self._twins.get(self._key(index))) is None
        ):
            return False
        self.squares[index] = self.squares[twin]
        self._ladders[index] = self._ladders[twin]
        self.ceilings[index] = min(self.ceilings[index], self.squares[twin][0])
        return True

    def _certify(self, index: int) -> None:
        bound, squares = self._ladders[index].certify(self.unit, self.whole.rounding)
        if bound < self.ceilings[index]:
            self.ceilings[index] = bound
            self.squares[index] = (bound, squares)
            self._twins[self._key(index)] = index
