"""The Perron vector of a nonnegative T on a connected hypergraph, refined until its bracket closes.

For y > 0 let r_i = (T y^(k-1))_i / y_i^(k-1). The spectral radius is at most max r, and at least
the quotient of y, which is the mean of r under the weights y^k. A small residual does not bring
these together, because the upper one is entrywise. So the iteration watches the bracket itself.

It is the iteration of Ng, Qi and Zhou, taken in logarithms and with Anderson's acceleration. On
long, thin hypergraphs that still crawls, and Newton–Noda steps take over.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cest_cli.model.tensors.backend import work_of
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.perron.anderson import accelerate
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress

WIDTH = 1e-11
"""The relative width at which the bracket counts as closed, apart from rounding."""
FINE_WIDTH = 1e-13
MOST_FINE_WORK = 1e5
"""With no more work in a product, a few more steps toward that width prove all twelve digits."""
ENTRYWISE = 1e-8
"""How far any ratio may fall short, so that small entries are accurate enough to rank."""
FLOOR = 1e-100
"""No y_i^(k-1) falls below this.

Raising an entry lowers its own ratio, so a floor does not spoil the bracket.
"""
EXEMPT = 1e20 * FLOOR
"""Entries with y_i^(k-1) below this are left to `tails`."""
TAIL_MARGIN = 1e20
"""The neighbours of a wrong entry are wrong too, so a tail takes all up to this much larger."""
WRONG = 1e-6
"""An entry whose ratio falls short by more cannot be ranked."""
NEWTON_FLOOR = 1e-280
"""Newton–Noda steps need no floor, but end before a power underflows."""
LEAST_DIVISOR = 1.5
"""A full step takes the root k − 1 of the ratios. At k = 2 that would oscillate."""
LEFT_ON_DIAGONAL = 1e-3
"""The share of the diagonal that a step does not take to the other side."""

ROUND = 40
"""So many accelerated steps come between two looks at the progress."""
DEPTH = 5
HISTORY_BYTES = 2**27
"""The acceleration remembers so many differences, or fewer where they would pass this memory."""
FEWEST_ROUNDS = 4
MAX_ROUNDS = 400
MAX_WORK = 2e10
"""The work is counted in multiplications. It decides the rounds between those limits."""
BRISK = 10
"""A round that cuts the error by less is crawling."""
MAX_NEWTON_STEPS = 60

DOUBTFUL_ENTRIES = "of the eigenvector's smallest entries may have no correct digit."


class PerronPair(NamedTuple):
    upper: float
    """The upper bound is padded for rounding."""
    vector: Floats
    history: tuple[float, ...]
    positive: Floats
    """The vector whose ratios give `upper`. It differs from `vector` only in negligible entries."""
    notes: tuple[str, ...]
    logs: Floats | None
    """These are the vector's logarithms, if its smallest entries were settled in logarithms."""
    is_closed: bool
    """Whether `upper` is the value to many digits, and not just some bound on it."""

    @property
    def all_logs(self) -> Floats:
        return np.log(self.positive) if self.logs is None else self.logs


class _Iterate(NamedTuple):
    y: Floats
    ratios: Floats
    upper: float
    value: float
    scale: float
    """What the bracket is measured against."""
    shortfall: float
    """How far the least ratio above the floor lies below the value, relative to its terms."""

    @property
    def width(self) -> float:
        return (self.upper - self.value) / self.scale

    @property
    def error(self) -> float:
        return max(self.width, self.shortfall * WIDTH / ENTRYWISE)


def perron(
    tensor: Tensor, diagonal: Floats, rounding: float, tol: float, progress: Progress
) -> PerronPair:
    """Return the Perron pair of diag(diagonal) + |coupling| · A. A negative diagonal is a shift."""
    iteration = _Iteration(tensor, diagonal, rounding, tol, progress)
    work = work_of(tensor.graph)
    newton_helps = True
    for number in range(min(MAX_ROUNDS, max(FEWEST_ROUNDS, int(MAX_WORK / ROUND / work)))):
        before = iteration.best.error
        accelerate(iteration, ROUND, iteration.depth)
        if iteration.is_over():
            break
        if number > 0 and iteration.best.error > before / BRISK:
            newton_helps = newton_helps and iteration.newton()
            if iteration.best.width <= iteration.goals.width:  # Only the tails are unsettled.
                break
    if work <= MOST_FINE_WORK and iteration.is_over():
        iteration.polish()
    return iteration.outcome()


def first_guess(tensor: Tensor) -> Floats:
    """Return a start that is exact for regular hypergraphs, and for A on stars."""
    degrees = tensor.graph.degrees
    return np.maximum(degrees / degrees.max(), FLOOR) ** (1 / tensor.order)


def step_exponent(p: float) -> float:
    """Return the power of r by which a step multiplies y. For H problems p is the order."""
    return 1 / max(p - 1, LEAST_DIVISOR)


class _Goals(NamedTuple):
    """The largest `width` and `shortfall` of a point that is done."""

    width: float
    shortfall: float

    @classmethod
    def of(cls, tol: float, rounding: float, shift: float) -> _Goals:
        """Return goals with which no entry of the residual exceeds half the tolerance."""
        return cls(
            width=max(min(WIDTH, tol / 2), rounding, 8 * EPSILON * shift),
            shortfall=max(min(ENTRYWISE, tol / 2) / (1 + shift), rounding),
        )


class _Iteration:
    def __init__(
        self, tensor: Tensor, diagonal: Floats, rounding: float, tol: float, progress: Progress
    ) -> None:
        self.tensor = tensor
        self.diagonal = diagonal
        self.coupling = abs(tensor.problem.coupling)
        self.rounding = rounding
        self.progress = progress
        shift = max(0.0, -float(diagonal.min()))  # What would make the diagonal nonnegative.
        self.cancels = shift > 0
        """Whether terms of both signs meet in a ratio, so that it may be far below its errors."""
        self.goals = _Goals.of(tol, rounding, shift)
        self.history: list[float] = []
        first = np.ones(tensor.graph.vertex_count) if self.cancels else first_guess(tensor)
        self.best = self.latest = self._measure(first)
        self._lowest = math.log(FLOOR) / (tensor.order - 1)
        self.depth = max(1, min(DEPTH, HISTORY_BYTES // (2 * first.nbytes) - 1))

    def outcome(self) -> PerronPair:
        best = self.best
        logs, doubtful = self._with_tail(best)
        notes: tuple[str, ...] = ()
        if doubtful:
            notes = (f"{doubtful:,} {DOUBTFUL_ENTRIES}",)
        vector = best.y if logs is None else np.exp(logs)
        is_closed = best.width <= max(ENTRYWISE, self.goals.width)
        history = tuple(self.history)
        return PerronPair(self._padded(best), vector, history, best.y, notes, logs, is_closed)

    def polish(self) -> None:
        goals = self.goals
        self.goals = goals._replace(width=min(goals.width, max(FINE_WIDTH, self.rounding)))
        accelerate(self, ROUND, self.depth)
        self.goals = goals

    def _padded(self, point: _Iterate) -> float:
        """Return the largest ratio, with its rounding error."""
        if not self.cancels:
            return point.upper * (1 + self.rounding)
        terms = point.ratios - 2 * self.diagonal  # Their sizes, and not what is left of them.
        return float((point.ratios + self.rounding * terms).max())

    def _with_tail(self, point: _Iterate) -> tuple[Floats | None, int]:
        """Return logarithms in which the negligible entries are settled too, and how many could not
        be.
        """
        order = self.tensor.order
        y = point.y
        if point.width > self.goals.width:  # Nothing has converged, and the status says so.
            return None, 0
        if point.shortfall <= self.goals.shortfall and y.min() ** (order - 1) > EXEMPT:
            return None, 0
        wrong = power(y, order - 1) <= EXEMPT
        wrong |= self._shortfalls(point.ratios, point.value) > WRONG
        count = int(wrong.sum())
        if not count or self.progress.stopped:
            return None, count
        tail = y <= y[wrong].max() * TAIL_MARGIN ** (1 / (order - 1))
        if y[tail].max() ** (order - 1) >= WIDTH:  # These would move the other entries.
            return None, count
        from cest_cli.proofs.perron.tails import settle

        gaps = (point.value - np.broadcast_to(self.diagonal, y.shape)[tail]) / self.coupling
        logs, is_settled = settle(
            self.tensor.graph, np.log(y), tail, gaps, order - 1, self.progress
        )
        return (logs, 0) if is_settled else (None, count)

    def is_over(self) -> bool:
        best = self.best
        is_done = best.width <= self.goals.width and best.shortfall <= self.goals.shortfall
        return is_done or self.progress.stopped

    def _measure(self, y: Floats) -> _Iterate:
        """Measure a vector in place, since a large hypergraph's time goes into passes
        over memory.
        """
        powers = power(y, self.tensor.order - 1)
        ratios = self.tensor.adjacency(y)
        ratios /= powers
        if self.coupling != 1:
            ratios *= self.coupling
        ratios += self.diagonal
        masses = powers * y
        total = masses.sum()
        value = float(np.multiply(masses, ratios, out=masses).sum() / total)
        upper = float(ratios.max())
        seen = powers > EXEMPT
        if self.cancels:
            scale = 1 + abs(upper)
            shortfall = self._shortfalls(ratios, value).max(where=seen, initial=0)
        else:
            scale = upper
            shortfall = 1 - float(ratios.min(where=seen, initial=value)) / value
        point = _Iterate(y, ratios, upper, value, scale, shortfall)
        self.history.append(point.error)
        self.progress.step(len(self.history), point.error)
        return point

    def _shortfalls(self, ratios: Floats, value: float) -> Floats:
        return (value - ratios) / (abs(value) + np.maximum(-self.diagonal, 0))

    def _move_to(self, y: Floats) -> _Iterate:
        point = self.latest = self._measure(y)
        if point.error < self.best.error:
            self.best = point
        return point

    def step(self) -> tuple[Floats, Floats]:
        """Take a step of Ng, Qi and Zhou in logarithms, which stops at the floor."""
        change = self._log_step(self.latest)
        logs = np.log(self.latest.y)
        np.maximum(change, self._lowest - logs, out=change)
        logs += change
        return logs, change

    def visit(self, logs: Floats) -> None:
        logs -= logs.max()
        self._move_to(np.exp(np.maximum(logs, self._lowest, out=logs), out=logs))

    def _log_step(self, point: _Iterate) -> Floats:
        """Return the change in log y that one step makes.

        Steps on Q itself would tell two hubs apart only as fast as the ratio of their degrees.
        Taking nearly all of the diagonal to the other side, as Jacobi does, is far faster.
        """
        share = 1 + LEFT_ON_DIAGONAL if self.cancels else 1 - LEFT_ON_DIAGONAL
        removed = share * self.diagonal  # Either way, what stays behind is positive.
        change = point.ratios - removed
        change /= np.subtract(max(point.value, self.diagonal.max()), removed, out=removed)
        np.log(np.maximum(change, FLOOR, out=change), out=change)
        change *= step_exponent(self.tensor.order)
        return change

    def newton(self) -> bool:
        """Take Newton–Noda steps from the best point. False if one could not be computed."""
        from cest_cli.proofs.perron.noda import Noda

        noda = Noda(self.tensor, self.diagonal, self.progress)
        point = self.best
        root = 1 / (self.tensor.order - 1)
        for _ in range(MAX_NEWTON_STEPS):
            if self.is_over():
                break
            factors = noda.step(point.y, point.upper + point.scale * self.goals.width)
            if factors is None:
                return False
            y = point.y * factors**root
            y /= y.max()
            if y.min() < NEWTON_FLOOR**root:
                return False
            point = self._move_to(y)
        return True
