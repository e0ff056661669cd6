"""Z-eigenvalues of A are bounded by those of a matrix, the flattening.

It is the adjacency matrix M of a graph that joins the two sides of every split of an edge into
h = ⌊k/2⌋ vertices and the rest. Give each side S the entry u_S = Π_{i∈S} x_i. Then A x^k is a
multiple of uᵀ M u, and Maclaurin's inequality bounds the length of u.
"""

from itertools import combinations
from math import comb, sqrt

import numpy as np

from cest_cli.arrays import Ints, distinct_rows
from cest_cli.hypergraph.model import Hypergraph, from_matrix

REASON = "an eigenvalue of the tensor flattened into a matrix"
MAX_SPLITS = 2 * 10**6


def flatten(graph: Hypergraph) -> tuple[Hypergraph, list[Ints], float] | None:
    """That graph, its sides, and c with c λmin(M) ≤ A x^k ≤ c λmax(M). None if it is too large."""
    k = graph.order
    n = graph.vertex_count
    h = graph.order // 2
    even = k == 2 * h
    if comb(k, h) // (2 if even else 1) * graph.edge_count > MAX_SPLITS:
        return None
    lefts = [side for side in combinations(range(k), h) if side[0] == 0 or not even]
    rights = [[j for j in range(k) if j not in side] for side in lefts]
    left = graph.edges[:, lefts].reshape(-1, h)
    right = graph.edges[:, rights].reshape(-1, k - h)
    sides = list[Ints]()
    numbers = []
    for rows in [np.vstack([left, right])] if even else [left, right]:
        unique, places = distinct_rows(rows)
        numbers.append(places + sum(map(len, sides)))
        sides.append(unique)
    pairs = np.concatenate(numbers).reshape(2, -1).T
    weights = None if graph.weights is None else np.repeat(graph.weights, len(lefts))
    length = sqrt(comb(n, h) / n**h) * sqrt(comb(n, k - h) / n ** (k - h))
    return from_matrix(pairs, int(pairs.max()) + 1, weights), sides, k / comb(k, h) * length
