"""Bounds for every item of a batch at once, in NumPy.

They are those of `collatz_wielandt`, `holder` and `radius`, without the acceleration that a large
hypergraph needs. An item's steps depend on no other item, so neither do its bounds.
"""

from collections.abc import Callable

import numpy as np

from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.components import Components
from cest_cli.model.problems.tensor_kind import TensorKind
from cest_cli.model.tensors.columns import product_with
from cest_cli.model.tensors.whole import rounding_for
from cest_cli.proofs.perron.grouped import (
    DisjointParts,
    after,
    bracket_rounding,
    plain_steps,
)
from cest_cli.proofs.perron.iteration import FINE_WIDTH
from cest_cli.runtime.arrays import EPSILON, Flags, Floats
from cest_cli.runtime.progress import Progress

ROUNDS = 1, 2, 4, 8, 8, 8, 16, 16, 32, 64, 128
"""These are the steps between the times at which items are dropped."""
WHOLE_ROUNDS = 3
"""Most items are gone after so many rounds, before it pays to find their components."""
MOST_ROWS = 64
"""A larger graph is left to the theorems, one at a time."""
LAPACK_ERRORS = 16
"""LAPACK's eigenvalues are right to this many times n ε times the norm."""

Wanted = Callable[[Floats, Floats], Flags]
"""This takes the bounds of all items, and flags those for which they are still too far apart."""


def rounding(batch: Batch) -> Floats:
    """Return a bound on the relative error of each item's quotient, whatever the other
    items are.
    """
    of_a_ratio = rounding_for(np.bincount(batch.of_edge), batch.graph.order, is_uniform=False)
    return bracket_rounding(batch, of_a_ratio)


def radii(
    batch: Batch, tensor: TensorKind, p: float, wanted: Wanted, progress: Progress
) -> tuple[Floats, Floats]:
    """Return bounds below and above the maximum of a nonnegative tensor on the
    p-sphere, for p ≥ k.
    """
    order = batch.graph.order
    errors = rounding(batch)
    lower = np.zeros(len(errors))
    upper = np.full(len(errors), np.inf)
    items = np.arange(len(errors))
    y = batch.graph.degrees ** (1 / p)
    for number, steps in enumerate(ROUNDS):
        groups: DisjointParts = batch
        if p == order and number >= WHOLE_ROUNDS:
            groups = Components(batch.graph)  # Those that all but tie would take for ever to part.
        multiply = product_with(batch.graph, tensor)
        ratios = after(steps - 1, plain_steps(groups, multiply, y, order, p))
        bracket = ratios.bracket()
        below = batch.maxima(bracket.lower.take(groups.of_vertex))
        above = batch.maxima(bracket.upper.take(groups.of_vertex))
        lower[items] = np.maximum(lower[items], below * (1 - errors[items]))
        upper[items] = np.minimum(upper[items], above * (1 + errors[items]))

        is_open = wanted(lower, upper)[items] & (above - below > FINE_WIDTH * above)
        if not is_open.any() or progress.stopped:
            break
        items = items[is_open]
        y = ratios.next_vector()[is_open[batch.of_vertex]]
        batch = batch.only(is_open)
    return lower, upper


def of_regular(batch: Batch, tensor: TensorKind) -> Floats | None:
    """Return H max of a nonnegative tensor on the regular items, exactly.

    It is NaN on the others.
    """
    row_sum = tensor.exact_diagonal + tensor.exact_coupling
    if batch.graph.weights is not None or row_sum.denominator > 1:
        return None
    largest = batch.maxima(batch.graph.degrees)
    is_regular = largest == -batch.maxima(-batch.graph.degrees)
    return np.where(is_regular, int(row_sum) * largest, np.nan)


def matrix_extremes(batch: Batch, diagonal: float, coupling: float) -> tuple[Floats, Floats]:
    """Return bounds below and above the largest eigenvalue of graphs, by LAPACK, which is backward
    stable.
    """
    counts = batch.vertex_counts
    lower = np.full(len(counts), -np.inf)
    upper = np.full(len(counts), np.inf)
    norms = (abs(diagonal) + abs(coupling)) * batch.maxima(batch.graph.degrees)
    errors = LAPACK_ERRORS * EPSILON * counts * norms
    for size in np.unique(counts[counts <= MOST_ROWS]).tolist():
        chosen = counts == size
        values = np.linalg.eigvalsh(_matrices(batch.only(chosen), diagonal, coupling))[:, -1]
        lower[chosen] = values - errors[chosen]
        upper[chosen] = values + errors[chosen]
    return lower, upper


def _matrices(batch: Batch, diagonal: float, coupling: float) -> Floats:
    """Return the lower triangles of items with equally many vertices."""
    graph = batch.graph
    size = int(batch.vertex_counts[0])
    matrices = np.zeros((len(batch.starts), size, size))
    first, second = (graph.edges - batch.starts[batch.of_edge, None]).T
    weights = 1.0 if graph.weights is None else graph.weights
    matrices[batch.of_edge, second, first] = coupling * weights
    matrices[:, np.arange(size), np.arange(size)] = diagonal * graph.degrees.reshape(-1, size)
    return matrices
