"""Carrying one vertex's vector over to another from which the hypergraph looks the same.

In a symmetric hypergraph many vertices tie, and each needs a bound with all the digits. A vector
that is carried over gives that at once. It is only a start, so a false likeness does no harm.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Floats, Ints


class Likeness:
    def __init__(self, graph: Hypergraph, vertex: int, vector: Floats) -> None:
        self._graph = graph
        size = graph.vertex_count + graph.edge_count
        edges = np.repeat(np.arange(graph.vertex_count, size, dtype=np.int32), graph.sizes)
        links = sp.csr_array((np.ones(len(edges)), (graph.members, edges)), (size, size))
        self._links = links + links.T
        self._degree = graph.degrees[vertex]
        order, self._view = self._seen_from(vertex)
        self._entries = vector[order]

    def start_for(self, vertex: int) -> Floats | None:
        """Return the vector as this vertex would have it, or None if it sees something else."""
        if self._graph.degrees[vertex] != self._degree:
            return None
        order, view = self._seen_from(vertex)
        if not np.array_equal(view, self._view):
            return None
        start = np.empty(len(order))
        start[order] = self._entries
        return start

    def _seen_from(self, vertex: int) -> tuple[Ints, Floats]:
        """Return the vertices by their distances and degrees, and those in that order."""
        graph = self._graph
        distances = dijkstra(self._links, indices=vertex, unweighted=True)[: graph.vertex_count]
        view = np.stack([graph.degrees, distances])
        order = np.lexsort(view)
        return order, view[:, order]
