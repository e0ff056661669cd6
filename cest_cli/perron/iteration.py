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

from cest_cli.arrays import EPSILON, Floats
from cest_cli.jit.lanes import power
from cest_cli.perron.anderson import Anderson
from cest_cli.tensors.backend import work_of
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch

WIDTH = 1e-11
"""The relative width at which the bracket counts as closed, apart from rounding."""
ENTRYWISE = 1e-8
"""How far any ratio may fall short, so that small entries are accurate enough to rank."""
FLOOR = 1e-100
"""Of y_i^(k-1). Raising an entry lowers its own ratio, so a floor does not spoil the bracket."""
EXEMPT = 1e20 * FLOOR
"""Entries with y_i^(k-1) below this are left to `tails`."""
TAIL_MARGIN = 1e20
NEWTON_FLOOR = 1e-280

REMOVED = 0.999
DEPTH = 6
HISTORY_BYTES = 2**27
ROUND = 40
MAX_ROUNDS = 400
MAX_WORK = 2e10
MAX_NEWTON_STEPS = 60


class Perron(NamedTuple):
    upper: float
    """Padded for rounding."""
    vector: Floats
    history: tuple[float, ...]
    positive: Floats
    """The vector whose ratios give `upper`. It differs from `vector` only in negligible entries."""
    notes: tuple[str, ...]
    logs: Floats | None
    """Of the vector, if its smallest entries were settled in logarithms."""


class Point(NamedTuple):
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


def perron(tensor: Tensor, diagonal: Floats, rounding: float, tol: float, watch: Watch) -> Perron:
    """Of diag(diagonal) + |coupling| · A. A negative diagonal is a nonnegative one, shifted."""
    return _Refinement(tensor, diagonal, rounding, tol, watch).finish()


def first_guess(tensor: Tensor) -> Floats:
    """Exact for regular hypergraphs, and for A on stars."""
    degrees = tensor.graph.degrees
    return np.maximum(degrees / degrees.max(), FLOOR) ** (1 / tensor.order)


def step_exponent(order: int) -> float:
    """The power of r by which a step multiplies y. At k = 2 a full step would oscillate."""
    return 1 / max(order - 1, 1.5)


class _Refinement:
    def __init__(
        self, tensor: Tensor, diagonal: Floats, rounding: float, tol: float, watch: Watch
    ) -> None:
        self.tensor = tensor
        self.diagonal = diagonal
        self.rounding = rounding
        self.watch = watch
        self.coupling = abs(tensor.problem.coupling)
        self.cancelled = max(0.0, -float(diagonal.min()))
        # No entry of the residual then exceeds half the tolerance.
        self.shortfall = max(min(ENTRYWISE, tol / 2) / (1 + self.cancelled), rounding)
        self.width = max(min(WIDTH, tol / 2), rounding, 8 * EPSILON * self.cancelled)
        self.history: list[float] = []
        first = np.ones(tensor.graph.vertex_count) if self.cancelled else first_guess(tensor)
        self.best = self.latest = self._measure(first)

    def finish(self) -> Perron:
        rounds = min(MAX_ROUNDS, max(4, int(MAX_WORK / ROUND / work_of(self.tensor.graph))))
        newton_helps = True
        for number in range(rounds):
            before = self.best.error
            self._accelerate()
            if self._over():
                break
            if number and self.best.error > before / 10:
                if newton_helps:
                    newton_helps = self._newton()
                if self.best.width <= self.width:  # Proved. Only far-off tails are unsettled.
                    break
        logs, doubtful = self._with_tail(self.best)
        vector = self.best.y if logs is None else np.exp(logs)
        note = f"{doubtful:,} of the eigenvector's smallest entries may have no correct digit."
        upper = self.best.upper * (1 + self.rounding)
        if self.cancelled:  # The errors are relative to the terms, and not to what is left of them.
            terms = self.best.ratios - 2 * self.diagonal
            upper = float((self.best.ratios + self.rounding * terms).max())
        return Perron(
            upper, vector, tuple(self.history), self.best.y, (note,) * (doubtful > 0), logs
        )

    def _with_tail(self, point: Point) -> tuple[Floats | None, int]:
        """Logarithms in which the negligible entries are settled too, and how many could not be."""
        order = self.tensor.order
        y = point.y
        unsettled = point.shortfall > self.shortfall
        if not unsettled and y.min() ** (order - 1) > EXEMPT:
            return None, 0
        wrong = (power(y, order - 1) <= EXEMPT) | (
            self._shortfalls(point.ratios, point.value) > 1e-6
        )
        if not wrong.any() or self.watch.stopped or point.width > self.width:
            return None, 0 if point.width > self.width else int(wrong.sum())
        from cest_cli.perron.tails import settle

        # The neighbours of a wrong entry are wrong too, so take all that are nearly as small.
        tail = y <= y[wrong].max() * TAIL_MARGIN ** (1 / (order - 1))
        logs = None
        if y[tail].max() ** (order - 1) < WIDTH:
            gaps = (point.value - np.broadcast_to(self.diagonal, y.shape)[tail]) / self.coupling
            logs = settle(self.tensor.graph, y, tail, gaps, order - 1, self.watch)
        return logs, int(wrong.sum()) if logs is None else 0

    def _over(self) -> bool:
        closed = self.best.width <= self.width and self.best.shortfall <= self.shortfall
        return closed or self.watch.stopped

    def _measure(self, y: Floats) -> Point:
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
        if self.cancelled:
            shortfall = self._shortfalls(ratios, value).max(where=seen, initial=0)
        else:
            shortfall = 1 - float(ratios.min(where=seen, initial=value)) / value
        point = Point(
            y, ratios, upper, value, 1 + abs(upper) if self.cancelled else upper, shortfall
        )
        self.history.append(point.error)
        self.watch.step(len(self.history), point.error)
        return point

    def _shortfalls(self, ratios: Floats, value: float) -> Floats:
        return (value - ratios) / (abs(value) + np.maximum(-self.diagonal, 0))

    def _visit(self, y: Floats) -> Point:
        point = self.latest = self._measure(y)
        if point.error < self.best.error:
            self.best = point
        return point

    def _accelerate(self) -> None:
        """A round of Ng–Qi–Zhou steps, each extrapolated from the last few."""
        order = self.tensor.order
        lowest = math.log(FLOOR) / (order - 1)
        mixer = Anderson(max(2, min(DEPTH, HISTORY_BYTES // (2 * self.best.y.nbytes))))
        for _ in range(ROUND):
            if self._over():
                break
            change = self._log_step(self.latest)
            logs = np.log(self.latest.y)
            np.maximum(change, lowest - logs, out=change)
            logs += change
            logs = mixer.extrapolate(logs, change)
            logs -= logs.max()
            self._visit(np.exp(np.maximum(logs, lowest, out=logs), out=logs))

    def _log_step(self, point: Point) -> Floats:
        """The change in log y that one step makes.

        Steps on Q itself would tell two hubs apart only as fast as the ratio of their degrees.
        Taking nearly all of the diagonal to the other side, as Jacobi does, is far faster.
        """
        removed = (2 - REMOVED if self.cancelled else REMOVED) * self.diagonal
        change = point.ratios - removed
        change /= np.subtract(max(point.value, self.diagonal.max()), removed, out=removed)
        np.log(np.maximum(change, FLOOR, out=change), out=change)
        change *= step_exponent(self.tensor.order)
        return change

    def _newton(self) -> bool:
        """Take Newton–Noda steps from the best point. False if one could not be computed."""
        from cest_cli.perron.noda import Noda

        noda = Noda(self.tensor, self.diagonal, self.watch)
        point = self.best
        root = 1 / (self.tensor.order - 1)
        for _ in range(MAX_NEWTON_STEPS):
            if self._over():
                break
            factors = noda.step(point.y, point.upper + point.scale * self.width)
            if factors is None:
                return False
            y = point.y * factors**root
            y /= y.max()
            if y.min() < NEWTON_FLOOR**root:
                return False
            point = self._visit(y)
        return True
