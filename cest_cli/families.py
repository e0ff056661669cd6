"""Hypergraphs of known families. Each has vertices from 1, and all but `every` give just one.

The squid, the sunflower, the Petersen blow-up, the grid and the icosahedron are those of section 6
of Chang, Chen and Qi, Computing Eigenvalues of Large Scale Sparse Tensors Arising from a
Hypergraph, 2016.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations
from numbers import Integral
from typing import Any

import numpy as np

from cest_cli.api.hypergraph import Hypergraph
from cest_cli.model.hypergraph import model
from cest_cli.model.settings import MAX_ORDER, Settings
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.progress import Progress

__all__ = [
    "blowup", "complete", "cycle", "every", "fano", "grid", "hyperstar", "icosahedron", "path",
    "petersen", "random", "squid", "sunflower", "tight_cycle", "tight_path",
]  # fmt: skip

MAX_MEMBERSHIPS = 2 * 10**8


def squid(k: int) -> Hypergraph:
    """Return the squid: k − 1 disjoint legs, and a head that holds one vertex of each and one of
    its own.

    Args:
        k: The size of every edge.

    Example:
        >>> squid(4)
        <Hypergraph: 13 vertices, 4 edges>
    """
    _check(k, k)
    legs = np.arange(k * (k - 1)).reshape(k - 1, k)
    return _numbered(np.vstack([legs, [*legs[:, 0], legs.size]]), legs.size + 1)


def sunflower(k: int, degree: int) -> Hypergraph:
    """Return edges that share one vertex and nothing else. It is also called `hyperstar`.

    Args:
        k: The size of every edge.
        degree: The number of edges.

    Example:
        >>> sunflower(3, 2).edge_list
        [(1, 2, 3), (1, 4, 5)]
    """
    _check(k, _whole("degree", degree))
    petals = np.arange(1, degree * (k - 1) + 1, dtype=np.int32).reshape(degree, k - 1)
    return _numbered(np.pad(petals, ((0, 0), (1, 0))), petals.size + 1)


hyperstar = sunflower


def blowup(graph: Any, k: int) -> Hypergraph:
    """Return a graph with each vertex replaced by k/2 vertices, as in Khan and Fan (2015).

    Args:
        graph: A `Hypergraph` of order 2, or anything that `Hypergraph.from_edges` takes.
        k: The size of every edge, which is even.

    Example:
        >>> blowup([(1, 2), (2, 3)], 4).edge_list
        [(1, 2, 3, 4), (3, 4, 5, 6)]
    """
    graph = Hypergraph.from_edges(graph)
    _check(k, graph.edge_count)
    if k % 2:
        raise UsageError(f"A blow-up has edges of even size, and k is {k}. Give an even k.")
    if graph.order != 2 or not graph.uniform:
        raise UsageError(
            f"{graph.source or 'graph'}: a blow-up needs a graph, whose edges all have 2 "
            f"vertices. Give a graph, or keep this file's pairs with {option('--order', 2)}."
        )
    half = k // 2
    edges = (graph.edges[:, :, None] * half + np.arange(half)).reshape(-1, k)
    blown_up = _numbered(edges, graph.vertex_count * half, graph.weights)
    return replace(blown_up, _given=graph._given)


def petersen(k: int) -> Hypergraph:
    """Return the blow-up of the Petersen graph.

    Args:
        k: The size of every edge, which is even.

    Example:
        >>> petersen(4)
        <Hypergraph: 20 vertices, 15 edges>
    """
    pairs = [
        pair for i in range(5) for pair in [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]
    ]
    return blowup(_numbered(np.array(pairs), 10), k)


def fano() -> Hypergraph:
    """Return the Fano plane: seven edges of size 3, with each two of the seven vertices in just
    one.

    Example:
        >>> fano()
        <Hypergraph: 7 vertices, 7 edges>
    """
    return _numbered(np.array([(i, (i + 1) % 7, (i + 3) % 7) for i in range(7)]), 7)


def grid(s: int) -> Hypergraph:
    """Return a square cut s times into quarters. Each cell's four corners are an edge.

    Args:
        s: How many times to cut.

    Example:
        >>> grid(2)
        <Hypergraph: 25 vertices, 16 edges>
    """
    _check(4, 4 ** min(_whole("s", s, 0), 32))
    at = np.arange((2**s + 1) ** 2, dtype=np.int32).reshape(2**s + 1, -1)
    corners = at[:-1, :-1], at[:-1, 1:], at[1:, :-1], at[1:, 1:]
    return _numbered(np.stack(corners, axis=-1).reshape(-1, 4), at.size)


def icosahedron(s: int) -> Hypergraph:
    """Return an icosahedron whose faces are cut s times into four. Each, with its centre, is an
    edge.

    Args:
        s: How many times to cut.

    Example:
        >>> icosahedron(0)
        <Hypergraph: 32 vertices, 20 edges>
    """
    _check(4, 20 * 4 ** min(_whole("s", s, 0), 32))
    upper = np.arange(1, 6)
    lower = np.arange(6, 11)
    next_upper = np.roll(upper, -1)
    next_lower = np.roll(lower, -1)
    bands = [
        (np.full(5, 0), upper, next_upper),
        (upper, next_upper, lower),
        (next_upper, lower, next_lower),
        (np.full(5, 11), lower, next_lower),
    ]
    faces = np.vstack([np.column_stack(band) for band in bands])
    count = 12
    for _ in range(s):
        ends = np.roll(faces, -1, axis=1)
        keys = np.minimum(faces, ends) * count + np.maximum(faces, ends)
        sides, side_of = np.unique(keys.ravel(), return_inverse=True)
        middles = count + side_of.reshape(-1, 3)
        corners = np.stack([faces, middles, np.roll(middles, 1, axis=1)], axis=-1)
        faces = np.vstack([corners.reshape(-1, 3), middles])
        count = count + len(sides)
    return _numbered(np.column_stack([faces, count + np.arange(len(faces))]), count + len(faces))


def complete(k: int, n: int) -> Hypergraph:
    """Return the complete hypergraph, whose edges are every k of n vertices.

    Args:
        k: The size of every edge.
        n: The number of vertices.

    Example:
        >>> complete(3, 5)
        <Hypergraph: 5 vertices, 10 edges>
    """
    _check(k, 1, _whole("n", n))
    _check(k, math.comb(n, k))
    return _numbered(_subsets(k, n), n)


def path(k: int, m: int) -> Hypergraph:
    """Return a loose path, in which each edge shares one vertex with the next.

    Args:
        k: The size of every edge.
        m: The number of edges.

    Example:
        >>> path(3, 2).edge_list
        [(1, 2, 3), (3, 4, 5)]
    """
    _check(k, _whole("m", m))
    return _numbered((k - 1) * np.arange(m)[:, None] + np.arange(k), m * (k - 1) + 1)


def cycle(k: int, m: int) -> Hypergraph:
    """Return a loose path whose last vertex is its first.

    Args:
        k: The size of every edge.
        m: The number of edges.

    Example:
        >>> cycle(3, 4)
        <Hypergraph: 8 vertices, 4 edges>
    """
    least = 3 if k == 2 else 2
    if _whole("m", m) < least:
        raise UsageError(f"A cycle with k = {k} needs at least {least} edges. Raise m.")
    return _numbered(path(k, m).edges % (m * (k - 1)), m * (k - 1))


def tight_path(k: int, m: int) -> Hypergraph:
    """Return a tight path, whose edges are every k consecutive vertices in a row.

    Args:
        k: The size of every edge.
        m: The number of edges.

    Example:
        >>> tight_path(3, 2).edge_list
        [(1, 2, 3), (2, 3, 4)]
    """
    _check(k, _whole("m", m))
    return _numbered(np.arange(m)[:, None] + np.arange(k), m + k - 1)


def tight_cycle(k: int, m: int) -> Hypergraph:
    """Return a tight cycle, whose edges are every k consecutive vertices on a circle.

    Args:
        k: The size of every edge.
        m: The number of edges, and of vertices.

    Example:
        >>> tight_cycle(4, 9)
        <Hypergraph: 9 vertices, 9 edges>
    """
    edges = tight_path(k, m).edges
    if m <= k:
        raise UsageError(f"A tight cycle with k = {k} needs at least {k + 1} edges. Raise m.")
    return _numbered(edges % m, m)


def random(k: int, n: int, m: int, seed: int = 0) -> Hypergraph:
    """Return m distinct edges drawn uniformly. Vertices that none of them uses are left out.

    Args:
        k: The size of every edge.
        n: The number of vertices to draw from.
        m: The number of edges.
        seed: Fixes the edges.

    Example:
        >>> random(3, 6, 15)
        <Hypergraph: 6 vertices, 15 edges>
    """
    _check(k, _whole("m", m), _whole("n", n))
    possible = math.comb(n, k)
    rng = np.random.default_rng(_whole("seed", seed, 0))
    if m > possible:
        raise UsageError(
            f"{n} vertices have only {counted(possible, 'edge')} of size {k}. Lower m."
        )
    if possible <= 2 * m:
        edges = rng.permutation(_subsets(k, n))[:m]
    else:
        edges = np.empty((0, k), np.int64)
        while len(edges) < m:
            drawn = np.vstack([edges, _draw(k, n, 2 * (m - len(edges)) if len(edges) else m, rng)])
            rows = drawn.astype(">i8").view(f"V{8 * k}").ravel()
            edges = drawn[np.sort(np.unique(rows, return_index=True)[1])[:m]]
    used, edges = np.unique(edges.ravel(), return_inverse=True)
    return replace(_numbered(edges.reshape(m, k), len(used)), labels=used.astype(np.int64) + 1)


def every(
    k: int,
    m: int | tuple[int, int] | str | None = None,
    n: int | None = None,
    *,
    connected: bool = False,
    cycles: int | None = None,
    linear: bool = False,
    max_degree: int | None = None,
    forbid: Any = None,
    maximal: bool = False,
    jobs: int | None = None,
) -> Iterator[list[list[int]]]:
    """Yield one member of each isomorphism type of a class, in a fixed order. It needs igraph.

    Args:
        k: The size of every edge. No edge is repeated.
        m: The number of edges, or the fewest and the most, as in `(4, 10)`.
        n: The number of vertices, of which some may be in no edge. Without it, none is.
        connected: Only connected members, with every vertex in an edge.
        cycles: Only connected members with m(k − 1) − n + 1 equal to this. 0 gives hypertrees.
        linear: No two edges share two vertices.
        max_degree: No vertex is in more edges.
        forbid: A hypergraph of which no member holds a copy, or a list of several. Each is a
            `Hypergraph`, a list of edges, a file, or a line as `scan` reads it.
        maximal: With `n`, only members that can take no further edge under the last three.
        jobs: Processes. The default is every core that the process may use.

    Returns:
        An iterator over lists of edges, which `scan` takes.

    References:
        McKay, Isomorph-free exhaustive generation, 1998. Junttila and Kaski, Engineering an
        efficient canonical labeling tool for large and sparse graphs, 2007.

    Example:
        >>> list(every(k=3, m=3, cycles=0))
        [[[1, 2, 3], [1, 4, 5], [1, 6, 7]], [[1, 2, 3], [1, 4, 5], [2, 6, 7]]]
    """
    from cest_cli.tasks.classes.enumeration import members_of
    from cest_cli.tasks.classes.rules import Rules

    rules = Rules.parse(
        k=k,
        m=m,
        n=n,
        connected=connected,
        cycles=cycles,
        linear=linear,
        max_degree=max_degree,
        forbid=forbid,
        maximal=maximal,
    )
    found = members_of(rules, Settings(jobs=jobs).threads, Progress(), only_count=False)
    return (json.loads(line) for members in found for line in members.lines.splitlines())


def _numbered(edges: Ints, vertex_count: int, weights: Floats | None = None) -> Hypergraph:
    return Hypergraph._of(model.from_matrix(edges, vertex_count, weights))


def _draw(k: int, n: int, count: int, rng: np.random.Generator) -> Ints:
    """Draw uniform k-subsets by Floyd's algorithm, which never rejects."""
    edges = np.empty((count, k), np.int64)
    for column, top in enumerate(range(n - k, n)):
        pick = rng.integers(top + 1, size=count)
        edges[:, column] = np.where((edges[:, :column] == pick[:, None]).any(axis=1), top, pick)
    return np.sort(edges, axis=1)


def _subsets(k: int, n: int) -> Ints:
    return np.fromiter(chain.from_iterable(combinations(range(n), k)), np.int32).reshape(-1, k)


def _whole(name: str, value: int, least: int = 1) -> int:
    if not (isinstance(value, Integral) and value >= least):
        raise UsageError(f"{name} is {value!r}. It must be a whole number, {least} or above.")
    return int(value)


def _check(k: int, edge_count: int, vertex_count: int | None = None) -> None:
    if not (isinstance(k, Integral) and 2 <= k <= MAX_ORDER):
        raise UsageError(f"k is {k}. The edge size must be from 2 to {MAX_ORDER}.")
    if vertex_count is not None and not k <= vertex_count < 2**62:
        raise UsageError(f"n is {vertex_count}. It must be at least k ({k}), and below 2^62.")
    if k * edge_count > MAX_MEMBERSHIPS:
        raise UsageError(
            f"That hypergraph would have over {MAX_MEMBERSHIPS:,} memberships, "
            "which is the limit. Ask for a smaller one."
        )
