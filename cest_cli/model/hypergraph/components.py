"""Connected components."""

from functools import cached_property
from typing import Generic

import numpy as np

from cest_cli.model.hypergraph.edge_set import E, first_vertices, restrict
from cest_cli.runtime.arrays import Floats, Ints, offsets_of


class Components(Generic[E]):
    """The components of a hypergraph, numbered in the order of their first vertices."""

    def __init__(self, graph: E) -> None:
        self.graph = graph
        roots = first_vertices(graph)
        is_root = roots == np.arange(graph.vertex_count, dtype=np.int32)
        self.count = int(np.count_nonzero(is_root))
        self.of_vertex: Ints = (
            roots if self.count == 1 else (np.cumsum(is_root, dtype=np.int32) - 1)[roots]
        )

    @cached_property
    def of_edge(self) -> Ints:
        return self.of_vertex[self.graph.members[self.graph.offsets[:-1]]]

    @cached_property
    def vertex_counts(self) -> Ints:
        return np.bincount(self.of_vertex)

    @cached_property
    def _edge_lists(self) -> tuple[Ints, Ints]:
        counts = np.bincount(self.of_edge, minlength=self.count)
        return np.argsort(self.of_edge, kind="stable"), offsets_of(counts)

    def part(self, index: int) -> tuple[E, Ints | slice]:
        """Return a component that has an edge, and where its vertices lie in the whole."""
        if self.count == 1:
            return self.graph, slice(None)
        edges, offsets = self._edge_lists
        return restrict(self.graph, edges[offsets[index] : offsets[index + 1]])

    @cached_property
    def vertex_lists(self) -> list[Ints]:
        order = np.argsort(self.of_vertex, kind="stable")
        return np.split(order, np.cumsum(self.vertex_counts)[:-1])

    def maxima(self, values: Floats) -> Floats:
        """Return the largest of the vertices' values in each component."""
        if self.count == 1:
            return values.max(keepdims=True)
        largest = np.full(self.count, -np.inf)
        np.maximum.at(largest, self.of_vertex, values)
        return largest
