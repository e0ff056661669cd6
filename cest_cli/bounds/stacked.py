"""Bounds for every layer of a stack at once, in NumPy.

They are those of `collatz_wielandt`, `holder` and `radius`, without the acceleration that a large
hypergraph needs. A layer's steps depend on no other layer, so neither do its bounds.
"""

from collections.abc import Callable

import numpy as np

from cest_cli.arrays import EPSILON, Flags, Floats, totals
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.stack import Stack
from cest_cli.jit.lanes import power
from cest_cli.perron.iteration import FLOOR, WIDTH
from cest_cli.problems.tensor_kind import TensorKind
from cest_cli.tensors.columns import adjacency
from cest_cli.watch import Watch

ROUNDS = 1, 2, 4, 8, 8, 8, 16, 16, 32, 64, 128
"""Steps between the times at which layers are dropped."""
MOST_ROWS = 64

Wanted = Callable[[Floats, Floats], Flags]
"""From the bounds of all layers, to those for which they are still too far apart."""


def rounding(stack: Stack) -> Floats:
    """As `analysis.rounding_of`, and for a sum over a layer's vertices as well."""
    order = stack.graph.order
    return EPSILON * (
        np.bincount(stack.of_edge) + 2 * stack.vertex_counts + order * (order + 8) + 32
    )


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
        # Components that all but tie would take for ever to sort themselves out.
        parts = Components(stack.graph) if p == order and number > 2 else None
        homes = stack.of_vertex if parts is None else parts.of_vertex
        maxima = stack.maxima if parts is None else parts.maxima
        graph = stack.graph
        multiply = adjacency(graph)
        for _ in range(steps):
            y = np.maximum(y / maxima(y).take(homes), FLOOR ** (1 / p))
            powers = power(y, order - 1) if p == order else y ** (p - 1)
            ratios = tensor.coupling * multiply(y) / powers
            if tensor.diagonal:
                ratios += tensor.diagonal * graph.degrees
            masses = powers * y
            y = y * np.maximum(ratios, FLOOR) ** (1 / max(p - 1, 1.5))
        mass = totals(homes, masses)
        means = totals(homes, masses * ratios) / mass
        share = order / p
        ends = means, share * maxima(ratios) + (1 - share) * means
        below, above = (stack.maxima((end * mass ** (1 - share)).take(homes)) for end in ends)
        lower[layers] = np.maximum(lower[layers], below * (1 - errors[layers]))
        upper[layers] = np.minimum(upper[layers], above * (1 + errors[layers]))
        is_open = wanted(lower, upper)[layers] & (above - below > WIDTH * above)
        if not is_open.any() or watch.stopped:
            break
        layers = layers[is_open]
        y = y[is_open[stack.of_vertex]]
        stack = stack.only(is_open)
    return lower, upper


def matrix_extremes(stack: Stack, diagonal: float, coupling: float) -> tuple[Floats, Floats]:
    """Below and above the largest eigenvalue of graphs, by LAPACK, which is backward stable."""
    graph = stack.graph
    counts = stack.vertex_counts
    values = np.full(len(counts), np.nan)
    for size in np.unique(counts[counts <= MOST_ROWS]).tolist():
        alike = stack.only(counts == size)
        matrices = np.zeros((len(alike.starts), size, size))
        places = np.arange(size)
        first, second = (alike.graph.edges - alike.starts[alike.of_edge, None]).T
        weights = 1.0 if alike.graph.weights is None else alike.graph.weights
        matrices[alike.of_edge, second, first] = coupling * weights
        matrices[:, places, places] = diagonal * alike.graph.degrees.reshape(-1, size)
        values[counts == size] = np.linalg.eigvalsh(matrices)[:, -1]
    errors = 16 * EPSILON * counts * (abs(diagonal) + abs(coupling)) * stack.maxima(graph.degrees)
    return np.fmax(values - errors, -np.inf), np.fmin(values + errors, np.inf)
