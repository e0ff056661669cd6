"""What the attempts on one machine share."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.tensor_kind import Given
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Ints
from cest_cli.search.annealing.objective import Objective, precision_for
from cest_cli.search.annealing.region import Region
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent

MOST_INTERPRETED_MEMBERSHIPS = 10_000


class Strategy(Enum):
    """How runs find their candidates, which depends on where good vectors live."""

    SPREAD = "Chains over a whole component: H, Z minima with a diagonal, and general tensors."
    LOCAL = "Chains on a few vertices, where the Z-eigenvectors of A live."
    DENSE_GROUPS = "An ascent to a dense group, for p below k."
    GUESSES = "Proposals as they are, where `steps` has no equation for one entry."


SWEEPING = Strategy.SPREAD, Strategy.LOCAL
"""NumPy has sweeps only for uniform hypergraphs."""


@dataclass
class SearchSpace(Job):
    unsettled: Ints
    """The components to search."""
    is_featureless: bool = False
    """Whether the best vector is spread evenly over so many vertices that all runs end alike.

    Then only their length counts.
    """

    @cached_property
    def components(self) -> Components[EdgeSet]:
        return Components(self.graph)

    @cached_property
    def whole(self) -> Region:
        return Region(self.graph, self.problem)

    @cached_property
    def _parts(self) -> dict[int, tuple[Region, Ints | slice]]:
        return {0: (self.whole, slice(None))} if self.components.count == 1 else {}

    def part(self, component: int) -> tuple[Region, Ints | slice]:
        """Return a component, and where its vertices lie in the whole."""
        if component not in self._parts:
            graph, vertices = self.components.part(component)
            self._parts[component] = Region(graph, self.problem, (self.whole, vertices)), vertices
        return self._parts[component]

    @cached_property
    def _objectives(self) -> dict[Region, Objective]:
        return {}

    def objective(self, region: Region) -> Objective:
        """Return the objective on the whole or on a component, which many attempts ask for."""
        if region not in self._objectives:
            self._objectives[region] = self.new_objective(region)
        return self._objectives[region]

    @cached_property
    def _precision(self) -> type:
        """One precision for all regions, so that a search needs one set of kernels."""
        return precision_for(self.whole)

    def new_objective(self, region: Region) -> Objective:
        return Objective(region, self.backend.compiled, self._precision)

    @cached_property
    def promising_vertices(self) -> Ints:
        """The vertices of unsettled components, the most promising first."""
        graph = self.graph
        promise = self.whole.degrees
        if self.whole.wants_low_degrees:  # Then the neighbours' degrees count as much.
            promise = 1 / graph.degrees
            for _ in range(2):
                means = np.add.reduceat(promise[graph.members], graph.offsets[:-1]) / graph.sizes
                totals = np.bincount(graph.members, np.repeat(means, graph.sizes))
                promise = (promise + totals / np.bincount(graph.members)) / 2
        order = np.argsort(-promise, kind="stable")
        return order[np.isin(self.components.of_vertex[order], self.unsettled)]

    @cached_property
    def promising_edges(self) -> Ints:
        """The edges of unsettled components, the most promising for a local optimum first.

        A Z-eigenvector gains most from edges that have all but one vertex in common. Where
        that ties, the degrees decide.
        """
        graph = self.graph
        weights = self.whole.weights
        starts = graph.offsets[:-1]
        # The sum of random marks names a set of vertices: here, the rest of an edge.
        marks = np.random.default_rng(0).integers(2**55, size=graph.vertex_count)[graph.members]
        rests = np.repeat(np.add.reduceat(marks, starts), graph.sizes) - marks
        rests = np.unique(rests, return_inverse=True)[1]
        own = (weights / weights.max()) ** 2
        each = np.repeat(own, graph.sizes)
        promise = own + np.add.reduceat(np.bincount(rests, each)[rests] - each, starts)
        degrees = np.add.reduceat(np.log(self.whole.degrees[graph.members]), starts)
        order = np.lexsort((-degrees, -promise))
        return order[np.isin(self.components.of_edge[order], self.unsettled)]

    @cached_property
    def large_edges(self) -> Ints:
        """The edges of unsettled components that have over half the order's size, largest first.

        The term of a smaller edge is nearly a power of its entries' sum, which cannot be negative.
        """
        sizes = self.graph.sizes
        edges = np.flatnonzero(2 * sizes > self.graph.order)
        edges = edges[np.isin(self.components.of_edge[edges], self.unsettled)]
        return edges[np.argsort(-sizes[edges], kind="stable")]

    @property
    def can_splice(self) -> bool:
        """Splicing is for H problems, and without a compiler it loops in Python."""
        is_quick = self.backend.compiled or len(self.graph.members) <= MOST_INTERPRETED_MEMBERSHIPS
        is_h = self.strategy is Strategy.SPREAD and self.problem.is_h_at(self.graph.order)
        return is_quick and is_h and self.whole.wants_odd_signs

    @cached_property
    def strategy(self) -> Strategy:
        strategy = strategy_of(self)
        lacks_sweeps = self.whole.has_powers and not self.backend.compiled
        return Strategy.GUESSES if lacks_sweeps and strategy in SWEEPING else strategy


def strategy_of(job: Job) -> Strategy:
    graph = job.graph
    problem = job.problem
    if ascent.suits(Tensor(graph, problem, job.backend)):
        return Strategy.DENSE_GROUPS
    k = graph.order
    if k == 2 or not (problem.is_h_at(k) or problem.is_z_at(k)):
        return Strategy.GUESSES
    if problem.is_h_at(k) or isinstance(problem.tensor, Given):
        return Strategy.SPREAD
    diagonal = problem.sign * problem.diagonal
    if diagonal > 0 and graph.uniform:
        return Strategy.GUESSES
    return Strategy.SPREAD if diagonal < 0 else Strategy.LOCAL
