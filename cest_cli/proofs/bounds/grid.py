"""Bounds on the Lagrangians of many small hypergraphs at once, from their values on a grid.

The form f = Σ w Π x is multilinear. Moving weight between two entries that lie off the grid of
step 1/N, one way or the other, puts one of them on it and loses at most f_ij / (4N²). On the
simplex f_ij ≤ w/(k−2)! for the largest weight w, and n − 1 such moves reach the grid.
"""

from functools import lru_cache
from itertools import combinations
from math import comb, factorial

import numpy as np

from cest_cli.model.hypergraph.batch import Batch
from cest_cli.proofs.bounds.batched import Wanted
from cest_cli.runtime.arrays import Floats, compositions
from cest_cli.runtime.progress import Progress

MOST_VERTICES = 10
POINTS = 5_000, 100_000, 1_500_000
"""Grids of up to so many points are tried in turn, each on the items that are still wanted."""
MOST_STEPS = 100
BLOCK_ENTRIES = 2**20
PADDING = 1e-4
"""This covers sums of a few hundred positive terms in single precision."""


def lagrangians(batch: Batch, wanted: Wanted, progress: Progress) -> tuple[Floats, Floats]:
    """Return bounds below and above each uniform item's maximum of A x^k on the simplex."""
    k = batch.graph.order
    counts = batch.vertex_counts
    lower = np.zeros(len(counts))
    upper = np.full(len(counts), np.inf)
    for most_points in POINTS:
        is_open = wanted(lower, upper) & (counts <= MOST_VERTICES)
        for size in np.unique(counts[is_open]).tolist():
            if progress.stopped:
                return lower, upper
            chosen = is_open & (counts == size)
            steps = max(n for n in range(MOST_STEPS) if comb(n + size - 1, n) <= most_points)
            weights = _weights(batch.only(chosen), size)
            heaviest = weights.max(axis=1)
            best = _best_on_the_grid(weights / heaviest[:, None], size, k, steps) / steps**k
            loss = (size - 1) / (4 * steps**2 * factorial(k - 2))
            lower[chosen] = np.maximum(lower[chosen], k * heaviest * best * (1 - PADDING))
            upper[chosen] = np.minimum(upper[chosen], k * heaviest * (best + loss) * (1 + PADDING))
    return lower, upper


def _weights(batch: Batch, size: int) -> Floats:
    """Return a row for each item, with the weight of each k-subset of its vertices."""
    graph = batch.graph
    subsets = np.array(list(combinations(range(size), graph.order)))
    places = np.zeros(2**size, int)
    places[(1 << subsets).sum(axis=1)] = np.arange(len(subsets))
    masks = (1 << (graph.edges - batch.starts[batch.of_edge, None])).sum(axis=1)
    weights = np.zeros((len(batch.starts), len(subsets)))
    weights[batch.of_edge, places[masks]] = 1.0 if graph.weights is None else graph.weights
    return weights


def _best_on_the_grid(weights: Floats, size: int, order: int, steps: int) -> Floats:
    subsets = np.array(list(combinations(range(size), order)))
    points = _compositions(size, steps)
    singles = weights.astype(np.float32)
    best = np.zeros(len(weights))
    block = max(1, BLOCK_ENTRIES // max(len(weights), subsets.size))
    for first in range(0, points.shape[1], block):
        terms = points[:, first : first + block].astype(np.float32)[subsets].prod(axis=1)
        np.maximum(best, (singles @ terms).max(axis=1), out=best)
    return best


_compositions = lru_cache(maxsize=8)(compositions)
