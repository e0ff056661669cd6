"""The nonnegative eigenvector that a shifted power iteration reaches, with its exact zeros.

For p < k it solves A x^(k-1) = λ x^[p-1] with ‖x‖_p = 1. Some entries fade for ever. Which do is
decided by the edges. If j entries of an edge are ε and the others are positive, they gain ε^j and
cost ε^p, so they stay positive when j < p.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Flags, Floats, inner, totals
from cest_cli.bounds.analysis import Analysis
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.tensors.backend import Adjacency, work_of

SETTLED = 1e-11
LARGE = 1e-4
"""Entries with x^(p-1) above this share of the largest are settled by the iteration itself."""
SLOW = 1e-2
WINDOW = 30
LONGEST_LEAP = 0.3
"""Below this error the drift is measured over so many steps, and followed at most so far."""
FLOOR = 1e-60
LEAST_LOG = -1e250
MOST_STEPS = 20_000
FEWEST_STEPS = 2000
MOST_WORK = 2e9


class FixedPoint(NamedTuple):
    value: float
    logs: Floats
    is_settled: bool


def iterate(part: Analysis, p: float, start: Floats) -> FixedPoint:
    part.watch.begin("Iterating")
    steps = int(np.clip(MOST_WORK / work_of(part.graph), FEWEST_STEPS, MOST_STEPS))
    x, value, is_settled = _large_entries(part, p, start, steps)
    large = _is_large(x, p)
    logs = _supported(part.graph, p, value, np.where(large, np.log(x), -np.inf))
    if is_settled and (x[np.isinf(logs)] ** p).sum() > SETTLED**1.5:  # What fades still pulls.
        x, value, is_settled = _large_entries(part, p, x * np.isfinite(logs), steps)
        logs[large] = np.log(x[large])
    is_settled &= _small_entries(part, p, value, logs, np.isfinite(logs) & ~large, steps)
    return FixedPoint(value, logs, is_settled)


def _is_large(x: Floats, p: float) -> Flags:
    return (x / x.max()) ** max(p - 1, 1) > LARGE


def _large_entries(part: Analysis, p: float, x: Floats, steps: int) -> tuple[Floats, float, bool]:
    """The vector, its value, and whether it has settled."""
    adjacency = Adjacency(part.graph, part.backend)
    shift = max(1, 1 / (p - 1))
    least = FLOOR ** (1 / max(p - 1, 1))
    marks = list[Floats]()
    for step in range(steps):
        x = np.maximum(x / x.max(), least)
        x /= (x**p).sum() ** (1 / p)
        product = _keeping_ties(x, adjacency(x), 2 * part.rounding)
        value = inner(product, x)
        large = _is_large(x, p)
        errors = product / (value * x ** (p - 1)) - 1
        error = float(np.abs(errors[large]).max())
        part.watch.step(step, error)
        # A small entry that is still growing could yet lead somewhere else.
        is_settled = error <= max(SETTLED, 4 * part.rounding) and errors.max() < 1e-3
        if is_settled or part.watch.stopped:
            break
        if error < SLOW and step % WINDOW == 0:
            marks.append(np.log(x))
        if len(marks) == 3:
            x = x * np.exp(_leap(*np.diff(marks, axis=0) * large))
            marks = []
        x = x * (1 + errors + shift) ** (1 / (p - 1))
    return x, value, bool(is_settled)


def _leap(earlier: Floats, later: Floats) -> Floats:
    """Ahead along a slow drift of the logarithms, as far as Aitken's rule says that it will go.

    Where a fading entry's ratio tends to 1, it would shrink only as a root of the step count.
    """
    rate = inner(earlier, later) / (inner(earlier, earlier) + 1e-300)
    reach = rate / max(1 - rate, 1e-300) if rate > 0.5 else 0.0
    return later * min(reach, LONGEST_LEAP / (np.abs(later).max() + 1e-300))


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
        is_zero = np.isinf(entries := logs[members])
        lacking = np.add.reduceat(is_zero, starts, dtype=np.int32)
        if not (is_near := (lacking > 0) & (lacking < np.minimum(p, sizes))).any():
            return logs
        largest = np.maximum.reduceat(np.maximum(entries, LEAST_LOG), starts)
        terms = own + np.add.reduceat(np.where(is_zero, 0, entries), starts)
        terms += (graph.order - sizes) * (largest - np.log(graph.order))
        guesses = np.maximum(terms / np.where(is_near, p - lacking, 1), LEAST_LOG)
        filled = is_zero & np.repeat(is_near, sizes)
        np.maximum.at(logs, members[filled], np.repeat(guesses, sizes)[filled])


def _small_entries(
    part: Analysis, p: float, value: float, logs: Floats, small: Flags, steps: int
) -> bool:
    """Settle these in place and without a shift, while the large ones stay as they are."""
    if not small.any():
        return True
    from cest_cli.tensors.logarithms import LogAdjacency

    members = part.graph.members
    starts = part.graph.offsets[:-1]
    inside = np.logical_and.reduceat(np.isfinite(logs)[members], starts)
    touched = np.logical_or.reduceat(small[members], starts)
    graph, vertices = restrict(part.graph, np.flatnonzero(inside & touched))
    adjacency = LogAdjacency(graph)
    own = logs[vertices]
    free = small[vertices]
    for _ in range(steps):
        wanted = np.maximum((adjacency(own)[free] - np.log(value)) / (p - 1), LEAST_LOG)
        is_settled = (np.abs(wanted - own[free]) <= SETTLED + 1e-13 * np.abs(wanted)).all()
        own[free] = wanted
        if is_settled or part.watch.stopped:
            break
    logs[vertices] = own
    return bool(is_settled)
