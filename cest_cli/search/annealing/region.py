"""A piece of a hypergraph to search in, with the vector held at zero outside it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.arrays import Floats, Ints, spans, totals

RING_WORK = 400_000
"""Adding one ring to a ball takes this work."""
MEMBERSHIP_WORK = 30
"""Each membership at a ball's border takes this work."""
RANKING_NOISE = 1.5
"""This noise makes two balls around one vertex differ."""


class Region:
    def __init__(self, graph: Hypergraph, problem: Problem, degrees: Floats | None = None) -> None:
        self.graph = graph
        self.problem = problem
        self.degrees = graph.degrees if degrees is None else degrees
        """These are the degrees in the whole hypergraph, since an edge that leaves the region still
        counts.
        """
        self.size = graph.vertex_count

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

    def core(self, sizes: Floats, edge_count: int) -> tuple[Region, Ints]:
        """Return so many edges, chosen by the size of their smallest entries, and where they lie
        here.
        """
        smallest = sizes[self.graph.edges.T].min(axis=0)
        return self._restrict(np.sort(np.argpartition(-smallest, edge_count - 1)[:edge_count]))

    def ball(self, core: Ints, size: int, rng: np.random.Generator) -> tuple[Region, Ints, int]:
        """Return the core and the vertices most tightly tied to it, about `size` in all.

        Returns the region of the edges among them, where its vertices lie here, and the work done.
        """
        inside = core
        work = 0
        while True:
            edges, held = np.unique(self.touching(inside), return_counts=True)
            work += RING_WORK + 3 * self.size + MEMBERSHIP_WORK * self.graph.order * len(edges)
            closed = held == self.graph.order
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
        columns = self.graph.edges[border].T.astype(np.intp, order="C")
        ties = held**2.0 * (1 if graph.weights is None else graph.weights[border])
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
        return Region(part, self.problem, self.degrees[vertices]), vertices
