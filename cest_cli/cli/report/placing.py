"""Where to draw the vertices of a small hypergraph, so that distances follow its own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from scipy.sparse.csgraph import shortest_path

from cest_cli.runtime.arrays import Floats, Ints

_STARTS = 6
_STEPS = 150
_WIDEST_PETAL = np.pi / 3
_SHARE_OF_A_SLOT = 0.5
_SPARE_SLOTS = 0.8
_BETWEEN_COMPONENTS = 2.5
"""Components lie this much further apart than any two vertices within one."""


def positions(edges: Sequence[Sequence[int]], count: int) -> Floats:
    """Return a row for each vertex, with neighbours about 1 apart.

    Pendant edges would crowd round a hub, so they are fanned out in the room that the rest leaves.
    """
    degrees = np.bincount([vertex for edge in edges for vertex in edge])
    core = []
    petals = defaultdict[int, list[list[int]]](list)
    for edge in edges:
        shared = [vertex for vertex in edge if degrees[vertex] > 1]
        if len(shared) == 1:
            petals[shared[0]].append([vertex for vertex in edge if vertex not in shared])
        else:
            core.append(edge)
    inner = sorted({*petals, *chain(*core)})
    points = np.zeros((count, 2))
    if len(inner) > 1:
        points[inner] = _by_stress([np.searchsorted(inner, edge) for edge in core], len(inner))
    for hub, own in petals.items():
        spans = [
            points[[v for v in edge if v != hub]] - points[hub] for edge in core if hub in edge
        ]
        for petal, (middle, room) in zip(own, _slots(spans, len(own)), strict=True):
            half = min(_WIDEST_PETAL, _SHARE_OF_A_SLOT * room) / 2 if len(petal) > 1 else 0
            angles = middle + np.linspace(-half, half, len(petal))
            points[petal] = points[hub] + np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def _slots(spans: list[Floats], count: int) -> Iterator[tuple[float, float]]:
    """Yield the middle and the width of so many angles, shared among the gaps between
    these edges.
    """
    taken = []
    for span in spans:
        directions = span[:, 0] + 1j * span[:, 1]
        middle = np.angle(directions.sum())
        turns = np.angle(directions * np.exp(-1j * middle))
        taken.append((middle + turns.min(), middle + turns.max()))
    starts, ends = np.array(sorted(taken) or [(0.0, 0.0)]).T
    gaps = np.append(starts[1:], starts[0] + 2 * np.pi) - ends
    shares = np.zeros(len(gaps), int)
    for _ in range(count):
        shares[np.argmax(gaps / (shares + 1))] += 1
    for end, gap, share in zip(ends, gaps, shares, strict=True):
        width = gap / (share + _SPARE_SLOTS if spans else share)
        first = end + (gap - width * (share - 1)) / 2
        yield from ((first + width * slot, width) for slot in range(share))


def _by_stress(edges: Sequence[Ints], count: int) -> Floats:
    """Place the vertices by their stress, with the longest axis level."""
    is_joined = np.zeros((count, count), bool)
    for edge in edges:
        is_joined[np.ix_(edge, edge)] = True
    distances = shortest_path(is_joined, directed=False, unweighted=True)
    is_finite = np.isfinite(distances)
    distances[~is_finite] = distances[is_finite].max() + _BETWEEN_COMPONENTS
    rng = np.random.default_rng(0)
    starts = [_scaled_classically(distances), *rng.normal(size=(_STARTS - 1, count, 2))]
    jitter = rng.normal(scale=0.05, size=(count, 2))  # Twins would start in one place.
    found = [_majorised(start + jitter, distances) for start in starts]
    best, _ = min(found, key=lambda pair: pair[1])
    centred = best - best.mean(axis=0)
    return centred @ np.linalg.svd(centred, full_matrices=False)[2].T


def _scaled_classically(distances: Floats) -> Floats:
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    return vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))


def _majorised(points: Floats, distances: Floats) -> tuple[Floats, float]:
    """Return the points that majorisation reaches, with their stress.

    The method is that of Gansner, Koren and North (2004).
    """
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_STEPS):
        gaps = np.linalg.norm(points[:, None] - points, axis=2)
        pulls = weights * distances / np.maximum(gaps, 1e-9)
        points = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ points
    return points, float((weights * (gaps - distances) ** 2).sum())
