"""Many small hypergraphs as one disjoint union, so that a NumPy call serves them all."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from cest_cli.arrays import Flags, Floats, Ints, offsets_of
from cest_cli.errors import InputError
from cest_cli.hypergraph.build import build
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.settings import MAX_ORDER

LABELS = 2**24
"""Above every label in a stack."""


@dataclass(frozen=True)
class Stack:
    """Layers of one order, either all uniform or none. Each has consecutive vertices."""

    graph: Hypergraph
    """A vertex's label is `width` times its layer's number, plus its own label."""
    width: int

    @cached_property
    def starts(self) -> Ints:
        """The first vertex of each layer."""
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
        """Over each layer's vertices."""
        return np.add.reduceat(values, self.starts)

    def maxima(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts)

    def only(self, kept: Flags) -> Stack:
        if kept.all():
            return self
        return Stack(restrict(self.graph, np.flatnonzero(kept[self.of_edge]))[0], self.width)

    def edge_lists(self) -> list[list[list[int]]]:
        """For each layer, its edges under their own labels."""
        labels = (self.graph.labels % self.width)[self.graph.members].tolist()
        layers: list[list[list[int]]] = [[] for _ in self.starts]
        for layer, (a, b) in zip(
            self.of_edge.tolist(), pairwise(self.graph.offsets.tolist()), strict=True
        ):
            layers[layer].append(labels[a:b])
        return layers


def stacks_of(
    numbers: Ints,
    sizes: Ints,
    labels: Ints,
    *,
    order: int | None,
    mixed: bool,
    largest_component: bool,
    **rules: Any,
) -> tuple[list[Stack], Ints, Ints]:
    """What `build` makes of each numbered list of edges, for all of them at once.

    Also returns the numbers of those that it may refuse, and of those from which it drops anything.
    """
    if not len(numbers):
        return [], numbers, numbers
    width = int(labels.max(initial=0)) + 1
    count = int(numbers.max()) + 1
    # The 2 keeps `build` from taking the first layer for an incidence matrix.
    raw = RawEdges(np.repeat(numbers * width, sizes) + labels + 2 * width, offsets_of(sizes))
    listed = np.bincount(numbers, sizes, count)
    try:
        union = build(Hypergraph, raw, order=order, mixed=mixed, for_tensor=False, **rules)
    except InputError:
        return [], np.flatnonzero(listed), numbers[:0]
    whole = Stack(replace(union, labels=union.labels - 2 * width, notes=(), doubts=()), width)
    least, most = _size_range(whole)
    is_good = (
        np.ones(len(least), bool) if order else (mixed | (least == most)) & (most <= MAX_ORDER)
    )
    if largest_component:
        whole = _largest_components(whole)
        least, most = _size_range(whole)
    orders = np.full(len(most), order) if order else most
    kinds = np.where(is_good & (orders > 1), 2 * orders + (least == orders), 0)
    # A vertex that is listed twice is rare, and `build` may see an incidence matrix in it.
    kept = np.bincount(whole.of_edge, whole.graph.sizes)
    is_altered = kept != listed[whole.numbers]
    kinds[is_altered & (whole.maxima(whole.graph.labels % width) <= 1)] = 0
    stacks = []
    for kind in np.unique(kinds[kinds > 0]).tolist():
        stack = whole.only(kinds == kind)
        stacks.append(
            stack
            if stack.graph.order == kind // 2
            else Stack(replace(stack.graph, order=kind // 2), width)
        )
    listed[whole.numbers[kinds > 0]] = 0
    return stacks, np.flatnonzero(listed), whole.numbers[is_altered & (kinds > 0)]


def _size_range(stack: Stack) -> tuple[Ints, Ints]:
    sizes = stack.graph.sizes
    count = len(stack.starts)
    least = np.full(count, sizes.max())
    most = np.full(count, sizes.min())
    if least[0] > most[0]:
        np.minimum.at(least, stack.of_edge, sizes)
        np.maximum.at(most, stack.of_edge, sizes)
    return least, most


def _largest_components(stack: Stack) -> Stack:
    parts = Components(replace(stack.graph, order=int(stack.graph.sizes.max())))
    layers = np.empty(parts.count, np.int64)
    layers[parts.of_vertex] = stack.of_vertex
    ranked = np.lexsort((-np.bincount(parts.of_edge), -parts.vertex_counts, layers))
    largest = ranked[np.flatnonzero(np.diff(layers[ranked], prepend=-1))]
    return Stack(
        restrict(stack.graph, np.flatnonzero(np.isin(parts.of_edge, largest)))[0], stack.width
    )
