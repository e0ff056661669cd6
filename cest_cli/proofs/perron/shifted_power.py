"""The nonnegative eigenvector that a shifted power iteration reaches, with its exact zeros.

For p < k it solves A x^(k-1) = λ x^[p-1] with ‖x‖_p = 1. Some entries fade for ever. Which do is
decided by the edges. If j entries of an edge are ε and the others are positive, they gain ε^j and
cost ε^p, so they stay positive when j < p.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.backend import Adjacency, Backend, work_of
from cest_cli.model.tensors.logarithms import LEAST_LOG
from cest_cli.runtime.arrays import TINY, Flags, Floats, inner, totals
from cest_cli.runtime.progress import Progress

SETTLED = 1e-11
"""The relative error of each large entry's equation."""
GROWING = 1e-3
"""A small entry that still grows by this share a step could yet lead somewhere else."""
LARGE = 1e-4
"""Entries with x^(p-1) above this share of the largest are settled by the iteration itself."""
FLOOR = 1e-60
"""No x^(p-1) falls below this, so that nothing underflows while it fades."""
PULL = SETTLED**1.5
"""Fading entries with more of Σ x^p than this still move the large ones."""

SLOW = 1e-2
WINDOW = 30
"""Below that error, the drift of the logarithms is measured over so many steps."""
SLOW_DECAY = 0.5
"""A drift that keeps more than this share from one window to the next is followed ahead."""
LONGEST_LEAP = 0.3
"""No logarithm leaps by more than this."""

FEWEST_STEPS = 2000
MOST_STEPS = 20_000
MOST_WORK = 2e9
"""The work is counted in multiplications. It decides the steps between those limits."""


class FixedPoint(NamedTuple):
    value: float
    logs: Floats
    is_settled: bool


class ShiftedPower:
    def __init__(
        self, graph: Hypergraph, backend: Backend, p: float, rounding: float, progress: Progress
    ) -> None:
        self._graph = graph
        self._adjacency = Adjacency(graph, backend)
        self._p = p
        self._rounding = rounding
        self._progress = progress

    def from_start(self, start: Floats) -> FixedPoint:
        p = self._p
        self._progress.begin("Iterating")
        x, value, is_settled = self._large_entries(start)
        large = self._is_large(x)
        logs = _supported(self._graph, p, value, np.where(large, np.log(x), -np.inf))
        if is_settled and (x[np.isinf(logs)] ** p).sum() > PULL:
            x, value, is_settled = self._large_entries(x * np.isfinite(logs))
            logs[large] = np.log(x[large])
        if (small := np.isfinite(logs) & ~large).any():
            from cest_cli.proofs.perron.tails import settle

            logs, is_tail_settled = settle(self._graph, logs, small, value, p - 1, self._progress)
            is_settled &= is_tail_settled
        return FixedPoint(value, logs, is_settled)

    def _is_large(self, x: Floats) -> Flags:
        return (x / x.max()) ** max(self._p - 1, 1) > LARGE

    def _large_entries(self, x: Floats) -> tuple[Floats, float, bool]:
        """Return the vector, its value, and whether it has settled."""
        p = self._p
        shift = max(1, 1 / (p - 1))
        least = FLOOR ** (1 / max(p - 1, 1))
        marks: list[Floats] = []
        for step in range(int(np.clip(MOST_WORK / work_of(self._graph), FEWEST_STEPS, MOST_STEPS))):
            x = np.maximum(x / x.max(), least)
            x /= (x**p).sum() ** (1 / p)
            product = _keeping_ties(x, self._adjacency(x), 2 * self._rounding)
            value = inner(product, x)
            large = self._is_large(x)
            errors = product / (value * x ** (p - 1)) - 1
            error = float(np.abs(errors[large]).max())
            self._progress.step(step, error)
            is_settled = error <= max(SETTLED, 4 * self._rounding) and errors.max() < GROWING
            if is_settled or self._progress.stopped:
                break
            if error < SLOW and step % WINDOW == 0:
                marks.append(np.log(x))
            if len(marks) == 3:
                earlier, later = np.diff(marks, axis=0) * large
                x = x * np.exp(_leap(earlier, later))
                marks.clear()
            x = x * (1 + errors + shift) ** (1 / (p - 1))
        return x, value, bool(is_settled)


def _leap(earlier: Floats, later: Floats) -> Floats:
    """Return a leap ahead along a slow drift of the logarithms, as far as Aitken's rule says that
    it will go.

    Where a fading entry's ratio tends to 1, it would shrink only as a root of the step count.
    """
    rate = inner(earlier, later) / (inner(earlier, earlier) + TINY)
    reach = rate / max(1 - rate, TINY) if rate > SLOW_DECAY else 0.0
    return later * min(reach, LONGEST_LEAP / (np.abs(later).max() + TINY))


def _keeping_ties(x: Floats, product: Floats, rounding: float) -> Floats:
    """Equal entries whose products differ only by rounding get their mean.

    A symmetric vector is often unstable, so the order of a sum would otherwise pick a winner.
    """
    order = np.lexsort((product, x))
    entries = x[order]
    products = product[order]
    is_new = (np.diff(entries) != 0) | (np.diff(products) > rounding * products[1:])
    classes = np.append(0, np.cumsum(is_new))
    product[order] = (totals(classes, products) / np.bincount(classes))[classes]
    return product


def _supported(graph: Hypergraph, p: float, value: float, logs: Floats) -> Floats:
    """Fill in every edge that lacks fewer than p entries, again and again, from that edge alone.

    Those are too small if anything. From below they settle in a few steps, and from above in many.
    """
    members = graph.members
    starts = graph.offsets[:-1]
    sizes = graph.sizes
    own = (0.0 if graph.weights is None else np.log(graph.weights)) - np.log(value)
    while True:
        entries = logs[members]
        is_zero = np.isinf(entries)
        lacking = np.add.reduceat(is_zero, starts, dtype=np.int32)
        can_fill = (lacking > 0) & (lacking < np.minimum(p, sizes))
        if not can_fill.any():
            return logs
        largest = np.maximum.reduceat(np.maximum(entries, LEAST_LOG), starts)
        terms = own + np.add.reduceat(np.where(is_zero, 0, entries), starts)
        terms += (graph.order - sizes) * (largest - np.log(graph.order))
        guesses = np.maximum(terms / np.where(can_fill, p - lacking, 1), LEAST_LOG)
        filled = is_zero & np.repeat(can_fill, sizes)
        np.maximum.at(logs, members[filled], np.repeat(guesses, sizes)[filled])
