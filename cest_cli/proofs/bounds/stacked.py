"""Bounds for every layer of a stack at once, in NumPy.

They are those of `collatz_wielandt`, `holder` and `radius`, without the acceleration that a large
hypergraph needs. A layer's steps depend on no other layer, so neither do its bounds.
"""

from collections.abc import Callable

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.stack import Stack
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
from cest_cli.runtime.watch import Watch

ROUNDS = 1, 2, 4, 8, 8, 8, 16, 16, 32, 64, 128
"""Steps between the times at which layers are dropped."""
WHOLE_ROUNDS = 3
"""Most layers are gone after so many, before it pays to find their components."""
MOST_ROWS = 64
"""A larger graph is left to the theorems, one at a time."""
LAPACK_ERRORS = 16
"""Its eigenvalues are right to this many times n ε times the norm."""

Wanted = Callable[[Floats, Floats], Flags]
"""From the bounds of all layers, to those for which they are still too far apart."""


def rounding(stack: Stack) -> Floats:
    """A bound on the relative error of each layer's quotient, whatever the other layers are."""
    of_a_ratio = rounding_for(np.bincount(stack.of_edge), stack.graph.order, is_uniform=False)
    return bracket_rounding(stack, of_a_ratio)


def radii(
    stack: Stack, tensor: TensorKind, p: float, wanted: Wanted, watch: Watch
) -> tuple[Floats, Floats]:
    """Below and above the maximum of a nonnegative tensor on the p-sphere, for p ≥ k."""
    order = stack.graph.order
    errors = rounding(stack)
    lower = np.zeros(len(errors))
    upper = np.full(len(errors), np.inf)
    layers = np.arange(len(errors))
    y = stack.graph.degrees ** (1 / p)
    for number, steps in enumerate(ROUNDS):
        groups: DisjointParts = stack
        if p == order and number >= WHOLE_ROUNDS:
            groups = Components(stack.graph)  # Those that all but tie would take for ever to part.
        multiply = product_with(stack.graph, tensor)
        ratios = after(steps - 1, plain_steps(groups, multiply, y, order, p))
        bracket = ratios.bracket()
        below = stack.maxima(bracket.lower.take(groups.of_vertex))
        above = stack.maxima(bracket.upper.take(groups.of_vertex))
        lower[layers] = np.maximum(lower[layers], below * (1 - errors[layers]))
        upper[layers] = np.minimum(upper[layers], above * (1 + errors[layers]))

        is_open = wanted(lower, upper)[layers] & (above - below > FINE_WIDTH * above)
        if not is_open.any() or watch.stopped:
            break
        layers = layers[is_open]
        y = ratios.next_vector()[is_open[stack.of_vertex]]
        stack = stack.only(is_open)
    return lower, upper


def of_regular(stack: Stack, tensor: TensorKind) -> Floats | None:
    """H max of a nonnegative tensor on the regular layers, exactly. It is NaN on the others."""
    row_sum = tensor.exact_diagonal + tensor.exact_coupling
    if stack.graph.weights is not None or row_sum.denominator > 1:
        return None
    largest = stack.maxima(stack.graph.degrees)
    is_regular = largest == -stack.maxima(-stack.graph.degrees)
    return np.where(is_regular, int(row_sum) * largest, np.nan)


def matrix_extremes(stack: Stack, diagonal: float, coupling: float) -> tuple[Floats, Floats]:
    """Below and above the largest eigenvalue of graphs, by LAPACK, which is backward stable."""
    counts = stack.vertex_counts
    lower = np.full(len(counts), -np.inf)
    upper = np.full(len(counts), np.inf)
    norms = (abs(diagonal) + abs(coupling)) * stack.maxima(stack.graph.degrees)
    errors = LAPACK_ERRORS * EPSILON * counts * norms
    for size in np.unique(counts[counts <= MOST_ROWS]).tolist():
        chosen = counts == size
        values = np.linalg.eigvalsh(_matrices(stack.only(chosen), diagonal, coupling))[:, -1]
        lower[chosen] = values - errors[chosen]
        upper[chosen] = values + errors[chosen]
    return lower, upper


def _matrices(stack: Stack, diagonal: float, coupling: float) -> Floats:
    """The lower triangles of layers with equally many vertices."""
    graph = stack.graph
    size = int(stack.vertex_counts[0])
    matrices = np.zeros((len(stack.starts), size, size))
    first, second = (graph.edges - stack.starts[stack.of_edge, None]).T
    weights = 1.0 if graph.weights is None else graph.weights
    matrices[stack.of_edge, second, first] = coupling * weights
    matrices[:, np.arange(size), np.arange(size)] = diagonal * graph.degrees.reshape(-1, size)
    return matrices
