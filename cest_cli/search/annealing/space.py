"""What the attempts on one machine share."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Ints
from cest_cli.search.annealing.objective import Objective, precision_for
from cest_cli.search.annealing.region import Region
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent


class Strategy(Enum):
    """How runs find their candidates, which depends on where good vectors live."""

    SPREAD = "Chains over a whole component: H problems, and Z minima with a diagonal."
    LOCAL = "Chains on a few vertices, where the Z-eigenvectors of A live."
    DENSE_GROUPS = "An ascent to a dense group, for p below k."
    GUESSES = "Proposals as they are, where `steps` has no equation for one entry."


@dataclass
class SearchSpace(Job):
    graph: Hypergraph
    unsettled: Ints
    """The components to search."""

    @cached_property
    def components(self) -> Components[Hypergraph]:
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
            self._parts[component] = Region(graph, self.problem), vertices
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
        promise = self.graph.degrees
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
        weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        # The sum of random marks names a set of vertices: here, the rest of an edge.
        marks = np.random.default_rng(0).integers(2**55, size=graph.vertex_count)[graph.edges]
        rests = np.unique(marks.sum(axis=1, keepdims=True) - marks, return_inverse=True)[1]
        rests = rests.reshape(marks.shape)
        own = (weights / weights.max()) ** 2
        sharing = np.bincount(rests.ravel(), np.repeat(own, graph.order))[rests] - own[:, None]
        promise = own + sharing.sum(axis=1)
        order = np.lexsort((-np.log(graph.degrees)[graph.edges].sum(axis=1), -promise))
        return order[np.isin(self.components.of_edge[order], self.unsettled)]

    @cached_property
    def strategy(self) -> Strategy:
        return strategy_of(self)


def strategy_of(job: Job) -> Strategy:
    graph = job.graph
    problem = job.problem
    if ascent.suits(Tensor(graph, problem, job.backend)):
        return Strategy.DENSE_GROUPS
    if not graph.uniform or graph.order == 2:
        return Strategy.GUESSES
    diagonal = problem.sign * problem.diagonal
    if problem.is_h_at(graph.order):
        return Strategy.SPREAD
    if not problem.is_z_at(graph.order) or diagonal > 0:
        return Strategy.GUESSES
    return Strategy.SPREAD if diagonal < 0 else Strategy.LOCAL
