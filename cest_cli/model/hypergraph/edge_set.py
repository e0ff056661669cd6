"""The arrays of a hypergraph, and what building one needs to do with them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from cest_cli.model.hypergraph.edge_names import EdgeNames
from cest_cli.runtime.arrays import Flags, Floats, Ints, offsets_of, spans
from cest_cli.runtime.reals import Reals

E = TypeVar("E", bound="EdgeSet")

SMALL_PART = 1 / 16
"""A part with fewer members than this share of the vertices must not cost a pass over them all."""


class Reading(NamedTuple):
    """How a hypergraph was read, for the JSON of its results."""

    options: dict[str, Any]
    seconds: float
    has_attributes: bool = False
    """Whether the file said more of its vertices and edges than is kept."""


@dataclass(frozen=True, eq=False, repr=False)
class EdgeSet:
    """Distinct edges over the vertices 0 … n−1: all that the kernels and the methods need.

    In a hypergraph each edge is a set with a positive weight, and each vertex lies in some edge.
    """

    members: Ints
    """The vertices of every edge, one edge after another, ascending within each (int32)."""
    offsets: Ints
    """Edge e is `members[offsets[e]:offsets[e + 1]]` (int64)."""
    labels: NDArray[Any]
    """The user's name for each vertex: int64, or objects that are all `int` or all `str`."""
    weights: Floats | None
    """A weight for each edge, or None when every weight is 1."""
    order: int
    """The order k of the tensors, which no edge's size exceeds."""
    source: str | None = None
    """The file that it was read from."""
    notes: tuple[str, ...] = ()
    """What reading dropped, merged or guessed."""
    doubts: tuple[str, ...] = ()
    """These notes say how the file may have meant something else."""
    _reading: Reading | None = None
    _given: NDArray[Any] | None = None
    """These are the weights as they were typed, for `given_weights`.

    A copy with other weights has none.
    """
    _weight_error: float = 0.0
    """The relative error of the weights, beyond a few roundings, if they are computed means."""
    _edge_names: EdgeNames | None = None

    def __post_init__(self) -> None:
        for array in (self.members, self.offsets, self.labels, self.weights):
            if array is not None:
                array.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Hypergraph: {self.vertex_count} vertices, {self.edge_count} edges>"

    @property
    def vertex_count(self) -> int:
        return len(self.labels)

    @property
    def edge_count(self) -> int:
        return len(self.offsets) - 1

    def labels_of(self, edge: int) -> tuple[Any, ...]:
        return tuple(
            self.labels[self.members[self.offsets[edge] : self.offsets[edge + 1]]].tolist()
        )

    @property
    def uniform(self) -> bool:
        """Whether every edge has `order` vertices."""
        return len(self.members) == self.edge_count * self.order

    @property
    def edges(self) -> Ints:
        """The m × k matrix of a uniform hypergraph."""
        return self.members.reshape(self.edge_count, self.order)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def given_weights(self) -> Reals:
        """The weights, with any digits that their doubles lack."""
        return Reals(
            np.ones(self.edge_count) if self.weights is None else self.weights, self._given
        )

    @cached_property
    def degrees(self) -> Floats:
        """The total weight of the edges at each vertex."""
        weights = None if self.weights is None else np.repeat(self.weights, self.sizes)
        degrees = np.bincount(self.members, weights, self.vertex_count).astype(np.float64)
        degrees.flags.writeable = False
        return degrees

    @cached_property
    def mean_weight(self) -> float:
        if self.weights is None:
            return 1.0
        sizes = np.abs(self.weights)
        largest = sizes.max()  # Scaling by it keeps the sum finite and equal weights exact.
        return float(largest * np.mean(sizes / largest))


def by_size(graph: EdgeSet) -> Iterator[tuple[Ints, Floats | None]]:
    """Yield, for each edge size s, the matrix of the edges of that size and their weights."""
    if graph.uniform:
        yield graph.edges, graph.weights
        return
    sizes = graph.sizes
    for size in np.unique(sizes):
        chosen = np.flatnonzero(sizes == size)
        edges = graph.members[graph.offsets[chosen, None] + np.arange(size)]
        yield edges, None if graph.weights is None else graph.weights[chosen]


def edges_within(graph: EdgeSet, is_inside: Flags) -> Ints:
    """Return the edges all of whose vertices have the flag."""
    return np.flatnonzero(np.logical_and.reduceat(is_inside[graph.members], graph.offsets[:-1]))


def restrict(graph: E, edges: Ints) -> tuple[E, Ints]:
    """Return the hypergraph of the chosen edges alone, and the index in `graph` of each vertex."""
    members = graph.members[spans(graph.offsets, edges)]
    if len(members) < SMALL_PART * graph.vertex_count:
        vertices, members = np.unique(members, return_inverse=True)
    else:
        used = np.zeros(graph.vertex_count, bool)
        used[members] = True
        vertices = np.flatnonzero(used)
        members = (np.cumsum(used, dtype=np.int32) - 1)[members]
    part = replace(
        graph,
        members=members.astype(np.int32, copy=False),
        offsets=offsets_of(graph.offsets[edges + 1] - graph.offsets[edges]),
        labels=graph.labels[vertices],
        weights=None if graph.weights is None else graph.weights[edges],
        _given=None if graph._given is None else graph._given[edges],
        _edge_names=None,
    )
    return part, vertices


def first_vertices(graph: EdgeSet) -> Ints:
    """Return the least vertex that each vertex is connected to.

    Each round hooks the trees that an edge touches onto the least of their roots and then
    flattens them, as Shiloach and Vishkin do. SciPy's routine would need the incidence matrix
    and its transpose, and importing it costs more than most solves.
    """
    roots = np.arange(graph.vertex_count, dtype=np.int32)
    if graph.uniform:
        columns = graph.edges.T
    else:  # Each member paired with its edge's first has the same components.
        columns = np.stack(
            [np.repeat(graph.members[graph.offsets[:-1]], graph.sizes), graph.members]
        )
    while columns.size:
        least = reduce(np.minimum, columns)
        for column in columns:
            np.minimum.at(roots, column, least)
        while not np.array_equal(above := roots.take(roots), roots):
            roots = above
        if not roots.any():
            break
        columns = np.stack([roots.take(column) for column in columns])
        columns = columns.compress((columns != columns[0]).any(axis=0), 1)
    return roots


def largest_components(of_vertex: Ints, of_edge: Ints, of_component: Ints | None = None) -> Ints:
    """Return the component with the most vertices, then the most edges, then the lowest number.

    Given a group for each component, it is one for each group. Numbers may have gaps.
    """
    vertex_counts = np.bincount(of_vertex)
    used = np.flatnonzero(vertex_counts)
    groups = np.zeros(len(used), int) if of_component is None else of_component[used]
    ranked = np.lexsort((-np.bincount(of_edge)[used], -vertex_counts[used], groups))
    return used[ranked[np.diff(groups[ranked], prepend=-1) != 0]]
