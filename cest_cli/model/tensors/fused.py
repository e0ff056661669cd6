"""The `numba` back end: A x^(k-1) in one compiled pass over the edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.settings import MAX_ORDER
from cest_cli.model.tensors.series import coefficient
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import prefetch, scratch, splat
from cest_cli.runtime.jit.vectors import zeros

CACHED_ENTRIES = 2**15
"""Up to this many entries, x and the product both stay in a core's own cache."""
PAIRING_DEGREE = 3
"""Below this mean degree, copying x and the product costs more than pairing them saves."""
LOOKAHEAD = 20
"""The entries of this many edges are fetched ahead, to hide the memory's latency."""

EDGE_ROWS = MAX_ORDER + 1
SERIES_ROWS = (MAX_ORDER // 2 + 1) ** 2
"""The most that (s + 1)(k − s + 1) can be."""


class UniformEdges(NamedTuple):
    edges: Ints
    weights: Floats
    """The array is empty when all weights are 1."""
    paired: Floats
    """This is room for x and the product in alternate rows, so that a vertex costs one cache miss
    and not two. Empty where the copying would cost more than it saves.
    """

    @classmethod
    def of(cls, graph: EdgeSet, lanes: int) -> UniformEdges:
        size = graph.vertex_count
        pays = size * lanes > CACHED_ENTRIES and len(graph.members) >= PAIRING_DEGREE * size
        weights = np.empty(0) if graph.weights is None else graph.weights
        return cls(graph.edges, weights, zeros(2 * size if pays else 0, lanes))

    def piece(self, first: int, last: int) -> UniformEdges:
        edges, weights, paired = self
        return UniformEdges(edges[first:last], weights[first:last], zeros(*paired.shape))

    @portable
    def multiply(self, x: Floats, out: Floats) -> None:
        edges, weights, paired = self
        if len(paired):
            for i in range(len(x)):
                paired[2 * i] = x[i]
                paired[2 * i + 1] = 0.0
            _accumulate(edges, weights, paired, paired, 1)
            for i in range(len(x)):
                out[i] = paired[2 * i + 1]
        else:
            for i in range(len(x)):
                out[i] = 0.0
            _accumulate(edges, weights, x, out, 0)


@portable
def _accumulate(edges: Ints, weights: Floats, x: Floats, out: Floats, is_paired: int) -> None:
    """Add each edge's products of all entries but one, from prefix and suffix products.

    With `is_paired` at 1, vertex v has its entry in row 2v and its product in row 2v + 1.
    """
    entries = scratch(x, EDGE_ROWS)
    prefixes = scratch(x, EDGE_ROWS)
    prefetched = len(edges) - LOOKAHEAD if is_paired else 0
    for e in range(len(edges)):
        edge = edges[e]
        if e < prefetched:
            for j in range(len(edge)):
                prefetch(x, edges[e + LOOKAHEAD][j] << 1)
        prefix = splat(x, weights[e] if len(weights) else 1.0)
        for j in range(len(edge)):
            entries[j] = x[edge[j] << is_paired]
            prefixes[j] = prefix
            prefix = prefix * entries[j]
        suffix = splat(x, 1.0)
        for j in range(len(edge) - 1, -1, -1):
            out[(edge[j] << is_paired) + is_paired] += prefixes[j] * suffix
            suffix = suffix * entries[j]


class MixedEdges(NamedTuple):
    """Edges of several sizes, by the formula in `series`."""

    members: Ints
    offsets: Ints
    weights: Floats
    """Each weight is multiplied by the coefficient of its edge's size."""
    reciprocals: Floats
    """These are 1/1, 1/2 … 1/k."""

    @classmethod
    def of(cls, graph: EdgeSet) -> MixedEdges:
        sizes = range(1, graph.order + 1)
        weights = np.array([coefficient(size, graph.order) for size in sizes])[graph.sizes - 1]
        if graph.weights is not None:
            weights *= graph.weights
        return cls(graph.members, graph.offsets, weights, 1 / np.array(sizes))

    @portable
    def multiply(self, x: Floats, out: Floats) -> None:
        members, offsets, weights, reciprocals = self
        leading = scratch(x, EDGE_ROWS)
        suffix = scratch(x, EDGE_ROWS)
        phi = scratch(x, SERIES_ROWS)
        prefixes = scratch(x, SERIES_ROWS)
        for i in range(len(out)):
            out[i] = 0.0
        for e in range(len(weights)):
            first = offsets[e]
            size = offsets[e + 1] - offsets[e]
            length = len(reciprocals) - size + 1  # Of each series. They lie end to end.

            for d in range(length):
                prefixes[d] = suffix[d] = 1.0 if d == 0 else 0.0
            leading[0] = weights[e]
            for j in range(size):
                entry = x[members[first + j]]
                at = j * length
                leading[j + 1] = leading[j] * entry
                phi[at] = 1.0
                for d in range(1, length):
                    phi[at + d] = phi[at + d - 1] * (entry * reciprocals[d])
                for d in range(length):
                    prefixes[at + length + d] = convolve(prefixes, at, phi, at, d)

            whole = prefixes[(size + 1) * length - 2] if length > 1 else splat(x, 0.0)
            trailing = splat(x, 1.0)
            for j in range(size - 1, -1, -1):
                vertex = members[first + j]
                at = j * length
                term = convolve(prefixes, at, suffix, 0, length - 1) + x[vertex] * whole
                out[vertex] += leading[j] * trailing * term
                trailing = trailing * x[vertex]
                for d in range(length - 1 if j else 0, 0, -1):
                    suffix[d] = convolve(suffix, 0, phi, at, d)


@portable
def convolve(a: Floats, a_at: int, b: Floats, b_at: int, degree: int) -> Floats:
    """Return one coefficient of the product of two series."""
    total = splat(a, 0.0)
    for d in range(degree + 1):
        total += a[a_at + d] * b[b_at + degree - d]
    return total
