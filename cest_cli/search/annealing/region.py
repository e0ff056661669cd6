"""A piece of a hypergraph or a general tensor to search in, with the vector 0 outside it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, restrict
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.hypergraph.parity import peel
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import Given
from cest_cli.runtime.arrays import Flags, Floats, Ints, spans, totals
from cest_cli.search.annealing.layouts import polynomials_of, stars_of
from cest_cli.search.kernels.polynomials import Polynomials
from cest_cli.search.kernels.stars import Stars

RING_WORK = 400_000
"""Adding one ring to a ball takes this work."""
MEMBERSHIP_WORK = 30
"""Each membership at a ball's border takes this work."""
RANKING_NOISE = 1.5
"""This noise makes two balls around one vertex differ."""
MOST_LEFT = 0.95
MOST_INTERPRETED_MEMBERSHIPS = 20_000
"""Up to this size, peeling is not worth a kernel."""


class Region:
    def __init__(
        self, graph: EdgeSet, problem: Problem, within: tuple[Region, Ints | slice] | None = None
    ) -> None:
        """`within` is the region that this one is cut from, and where its vertices lie there."""
        self.graph = graph
        self.problem = problem
        self.size = graph.vertex_count
        self.degrees: Floats = within[0].degrees[within[1]] if within else self.own_degrees
        """These are the degrees in the whole, since an edge that leaves the region still counts."""
        self.diagonal: Floats = within[0].diagonal[within[1]] if within else self._own_diagonal()
        """The coefficient of each x_i^k in sign · T x^k."""
        self.has_powers: bool = (
            within[0].has_powers if within else not graph.uniform or self.is_tensor
        )
        """Whether the terms of the whole have higher powers, so that the steps need polynomials."""
        self._peeled: list[tuple[Region, Ints] | None] = []

    @property
    def is_tensor(self) -> bool:
        return isinstance(self.problem.tensor, Given)

    @cached_property
    def weights(self) -> Floats:
        """The size of each edge's weight."""
        weights = self.graph.weights
        return np.ones(self.graph.edge_count) if weights is None else np.abs(weights)

    @cached_property
    def own_degrees(self) -> Floats:
        graph = self.graph
        if not self.is_tensor:
            return graph.degrees
        return totals(graph.members, np.repeat(self.weights, graph.order), self.size)

    @cached_property
    def _is_pure(self) -> Flags:
        """Which edges are loops or pure powers."""
        members, offsets = self.graph.members, self.graph.offsets
        return members[offsets[:-1]] == members[offsets[1:] - 1]

    def _own_diagonal(self) -> Floats:
        graph = self.graph
        pure = np.flatnonzero(self._is_pure)
        entries = self.edge_sizes(pure) * (1.0 if graph.weights is None else graph.weights[pure])
        own = totals(graph.members[graph.offsets[pure]], entries.astype(float), self.size)
        problem = self.problem
        return problem.sign * (problem.diagonal * self.degrees + problem.coupling * own)

    @cached_property
    def layout(self) -> Stars | Polynomials:
        if self.has_powers:
            return polynomials_of(self.graph, self.is_tensor)
        return stars_of(self.graph, self.incidence)

    @property
    def wants_low_degrees(self) -> bool:
        return 2 * self.problem.sign * self.problem.diagonal < -abs(self.problem.coupling)

    @property
    def wants_odd_signs(self) -> bool:
        """Whether an edge does best with a negative product. Otherwise x ≥ 0 will do."""
        return not self.problem.is_nonnegative

    @cached_property
    def incidence(self) -> Incidence:
        return Incidence.of(self.graph.members, self.size)

    @cached_property
    def edges_at(self) -> Ints:
        """The edge of each membership in `incidence`."""
        graph = self.graph
        return np.repeat(np.arange(graph.edge_count, dtype=np.int32), graph.sizes)[
            self.incidence.places
        ]

    def touching(self, vertices: Ints) -> Ints:
        """Return the edges at these vertices, once for each that they hold."""
        return self.edges_at[spans(self.incidence.offsets, vertices)]

    def edge_at_each(self, vertices: Ints, rng: np.random.Generator) -> Ints:
        """Return one of the edges at each of these vertices, drawn at random."""
        offsets = self.incidence.offsets
        return self.edges_at[rng.integers(offsets[vertices], offsets[vertices + 1])]

    def edge_sizes(self, edges: Ints) -> Ints:
        return self.graph.offsets[edges + 1] - self.graph.offsets[edges]

    def members(self, edges: Ints) -> Ints:
        return self.graph.members[spans(self.graph.offsets, edges)]

    def columns(self, edges: Ints) -> Ints:
        """Return edges as columns of k vertices, in which a short edge repeats its last."""
        offsets = self.graph.offsets
        places = offsets[edges] + np.arange(self.graph.order)[:, None]
        return self.graph.members[np.minimum(places, offsets[edges + 1] - 1)].astype(np.intp)

    def peeled(self, is_compiled: bool) -> tuple[Region, Ints] | None:
        """Return what is left when edges with a vertex of their own are peeled off in turn.

        None if that leaves nothing, or nearly everything.
        """
        if not self._peeled:
            edges = np.flatnonzero(~self._is_pure)
            is_large = len(self.graph.members) > MOST_INTERPRETED_MEMBERSHIPS
            left = peel(restrict(self.graph, edges)[0], is_compiled and is_large)[1]
            is_useful = 0 < len(left) <= MOST_LEFT * len(edges)
            self._peeled.append(self._restrict(edges[left]) if is_useful else None)
        return self._peeled[0]

    def core(self, sizes: Floats, edge_count: int) -> tuple[Region, Ints]:
        """Return so many edges, chosen by the size of their smallest entries, and where they lie
        here.
        """
        smallest = np.minimum.reduceat(sizes[self.graph.members], self.graph.offsets[:-1])
        return self._restrict(np.sort(np.argpartition(-smallest, edge_count - 1)[:edge_count]))

    def ball(self, core: Ints, size: int, rng: np.random.Generator) -> tuple[Region, Ints, int]:
        """Return the core and the vertices most tightly tied to it, about `size` in all.

        Returns the region of the edges among them, where its vertices lie here, and the work done.
        """
        inside = np.unique(core)
        work = 0
        while True:
            edges, held = np.unique(self.touching(inside), return_counts=True)
            work += RING_WORK + 3 * self.size + MEMBERSHIP_WORK * self.graph.order * len(edges)
            closed = held == self.edge_sizes(edges)
            if closed.all() or (len(inside) >= size and closed.any()):
                return *self._restrict(edges[closed]), work
            room = min(size - len(inside), max(3 * len(inside), size // 4))
            ring = self._ring(inside, edges[~closed], held[~closed], max(room, 1), rng)
            inside = np.union1d(inside, ring)

    def _ring(
        self, inside: Ints, border: Ints, held: Ints, room: int, rng: np.random.Generator
    ) -> Ints:
        """Return the vertices of the border edges to admit next, about `room` of them.

        An edge counts only once it is whole, so edges are ranked, by their weakest newcomer.
        """
        graph = self.graph
        columns = self.columns(border)
        ties = held**2.0 * self.weights[border]
        affinity = totals(columns.ravel(), np.tile(ties, graph.order), self.size)
        if self.wants_low_degrees:
            affinity /= self.degrees
        affinity[inside] = np.inf
        weakest = affinity[columns].min(axis=0) * rng.uniform(1, RANKING_NOISE, len(border))

        best_edge = np.full(self.size, -1.0)
        for column in columns:
            np.maximum.at(best_edge, column, weakest)
        best_edge[inside] = -1
        newcomers = np.flatnonzero(best_edge >= 0)
        least = np.sort(best_edge[newcomers])[-room:][0]
        return newcomers[best_edge[newcomers] >= least]

    def _restrict(self, edges: Ints) -> tuple[Region, Ints]:
        part, vertices = restrict(self.graph, edges)
        return Region(part, self.problem, (self, vertices)), vertices
