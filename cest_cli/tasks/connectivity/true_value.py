"""The connectivity as an exact value: the least of a Perron value for each vertex held at 0."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import edges_within, restrict
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.proofs.exact.extreme import Extreme
from cest_cli.proofs.exact.quotient import Coefficients, EquitableQuotient
from cest_cli.proofs.exact.value import Lazy, Value
from cest_cli.solver.instance import Instance
from cest_cli.tasks.connectivity import held
from cest_cli.tasks.connectivity.held import Part

if TYPE_CHECKING:
    from cest_cli.proofs.exact.perron import Perron


class Objective(NamedTuple):
    part: Part
    value: Value
    """Minus the least quotient on the part, in the user's unit."""


class HeldValues:
    def __init__(self, source: Hypergraph, instance: Instance) -> None:
        self.source = source
        self.instance = instance
        self._objectives: dict[int, list[Objective]] = {}

    def least(self, lowers: dict[int, float], upper: float) -> Value | None:
        """Return the least value, from a bound below each candidate's value, and one above the
        least, in mean weights.

        None on a stop.
        """
        vertices = np.array([vertex for vertex, lower in lowers.items() if lower <= upper])
        objectives = []
        for estimate in held.estimates(self.instance.analysis, vertices, upper):
            if self.instance.analysis.progress.stopped:
                return None
            if estimate.lower <= upper:
                objectives += [objective.value for objective in self.objectives(estimate.vertex)]
        return Extreme(-1, objectives)

    def objectives(self, vertex: int) -> list[Objective]:
        """Return a value for each component of what is left without the vertex."""
        if vertex not in self._objectives:
            lost, alone = self._losses(vertex)
            objectives = []
            for part in held.parts_without(self.instance.analysis, vertex):
                if part.vertices[0] in alone:
                    degree = min(lost[each] for each in alone)
                    objectives.append(Objective(part, Value(-degree, -degree)))
                else:
                    objectives.append(Objective(part, self._lazy(part, lost)))
            self._objectives[vertex] = objectives
        return self._objectives[vertex]

    @cached_property
    def _weights(self) -> ExactWeights:
        return ExactWeights.of(self.source)

    def _losses(self, vertex: int) -> tuple[dict[int, Fraction], set[int]]:
        """Return the weight of the edges that each other vertex shares with it, and who has no
        others.
        """
        graph = self.source
        kinds, values = self._weights
        touches = np.logical_or.reduceat(graph.members == vertex, graph.offsets[:-1])
        lost = defaultdict[int, Fraction](Fraction)
        for edge in np.flatnonzero(touches).tolist():
            for member in graph.members[graph.offsets[edge] : graph.offsets[edge + 1]].tolist():
                lost[member] += values[kinds[edge]]
        del lost[vertex]
        return lost, lost.keys() - set(graph.members[~np.repeat(touches, graph.sizes)].tolist())

    def _lazy(self, part: Part, lost: dict[int, Fraction]) -> Lazy:
        unit = Fraction(self.instance.unit)
        lower = Fraction(max(part.lower, 0.0)) * unit
        return Lazy(-Fraction(part.upper) * unit, -lower, partial(self._perron, part, lost))

    def _perron(self, part: Part, lost: dict[int, Fraction]) -> "Perron":
        from cest_cli.proofs.exact.perron import Perron

        graph = self.source
        edges = edges_within(graph, np.isin(np.arange(graph.vertex_count), part.vertices))
        own = {place: lost[v] for place, v in enumerate(part.vertices.tolist()) if v in lost}
        tensor = Coefficients(Fraction(-1), Fraction(1), Fraction(graph.order), own)
        quotient = EquitableQuotient.of(
            restrict(graph, edges)[0], self._weights.only(edges), tensor
        )
        return Perron(quotient, part.logs)
