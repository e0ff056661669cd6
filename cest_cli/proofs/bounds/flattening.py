"""Z-eigenvalues of A are bounded by those of a matrix, the flattening.

It is the adjacency matrix M of a graph that joins the two sides of every split of an edge into
h = ⌊k/2⌋ vertices and the rest. Give each side S the entry u_S = Π_{i∈S} x_i. Then A x^k is a
multiple of uᵀ M u, and Maclaurin's inequality bounds the length of u.
"""

from itertools import combinations
from math import comb, sqrt
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph, from_matrix
from cest_cli.runtime.arrays import Ints, distinct_rows

REASON = "an eigenvalue of the tensor flattened into a matrix"
MAX_SPLITS = 2 * 10**6
"""The flattening may have this many edges. More would cost more than the search."""


class Flattening(NamedTuple):
    graph: Hypergraph
    sides: list[Ints]
    """The graph's vertices are the rows of these arrays, in turn."""
    factor: float
    """The c with c λmin(M) ≤ A x^k ≤ c λmax(M)."""


def flatten(graph: Hypergraph) -> Flattening | None:
    """Return the flattening, or None if it is too large."""
    k = graph.order
    n = graph.vertex_count
    h = k // 2
    lefts = comb(k - 1, h - 1) if k % 2 == 0 else comb(k, h)
    if lefts * graph.edge_count > MAX_SPLITS:
        return None
    sides, pairs = _splits(graph)
    weights = None if graph.weights is None else np.repeat(graph.weights, lefts)
    length = sqrt(comb(n, h) / n**h) * sqrt(comb(n, k - h) / n ** (k - h))
    matrix = from_matrix(pairs, int(pairs.max()) + 1, weights)
    return Flattening(matrix, sides, k / comb(k, h) * length)


def _splits(graph: Hypergraph) -> tuple[list[Ints], Ints]:
    """Return the distinct sides, and the numbers of the two sides of each split."""
    k = graph.order
    h = k // 2
    lefts = list(combinations(range(k), h))
    if k % 2 == 0:  # The sides are equally large, so each split would come twice.
        lefts = [side for side in lefts if side[0] == 0]
    rights = [[j for j in range(k) if j not in side] for side in lefts]
    left = graph.edges[:, lefts].reshape(-1, h)
    right = graph.edges[:, rights].reshape(-1, k - h)
    if k % 2 == 0:
        sides, numbers = distinct_rows(np.vstack([left, right]))
        return [sides], numbers.reshape(2, -1).T
    small, of_left = distinct_rows(left)
    large, of_right = distinct_rows(right)
    return [small, large], np.column_stack([of_left, len(small) + of_right])
