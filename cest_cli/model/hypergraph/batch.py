"""Many small hypergraphs as one disjoint union, so that a NumPy call serves them all."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Flags, Floats, Ints

LABELS = 2**24
"""This number lies above every label in a batch."""


@dataclass(frozen=True)
class Batch:
    """A batch holds items, which are small hypergraphs of one order, either all uniform or none.

    Each has consecutive vertices.
    """

    graph: Hypergraph
    """A vertex's label is `width` times its item's number, plus its own label."""
    width: int

    @classmethod
    def of_one(cls, graph: Hypergraph) -> Batch:
        return cls(replace(graph, labels=np.arange(graph.vertex_count)), graph.vertex_count)

    @cached_property
    def starts(self) -> Ints:
        """The first vertex of each item."""
        return np.flatnonzero(np.diff(self.graph.labels // self.width, prepend=-1))

    @property
    def numbers(self) -> Ints:
        return self.graph.labels[self.starts] // self.width

    @cached_property
    def vertex_counts(self) -> Ints:
        return np.diff(self.starts, append=self.graph.vertex_count)

    @cached_property
    def of_vertex(self) -> Ints:
        return np.repeat(np.arange(len(self.starts)), self.vertex_counts)

    @cached_property
    def of_edge(self) -> Ints:
        return self.of_vertex.take(self.graph.members.take(self.graph.offsets[:-1]))

    def sums(self, values: Floats) -> Floats:
        """Return the sums over each item's vertices."""
        return np.add.reduceat(values, self.starts)

    def maxima(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts)

    def only(self, kept: Flags) -> Batch:
        if kept.all():
            return self
        return Batch(restrict(self.graph, np.flatnonzero(kept[self.of_edge]))[0], self.width)

    def edge_lists(self) -> list[list[list[int]]]:
        """Return, for each item, its edges under their own labels."""
        labels = (self.graph.labels % self.width)[self.graph.members].tolist()
        items: list[list[list[int]]] = [[] for _ in self.starts]
        ends = pairwise(self.graph.offsets.tolist())
        for item, (first, last) in zip(self.of_edge.tolist(), ends, strict=True):
            items[item].append(labels[first:last])
        return items
