"""A hypergraph as the solver works on it, with mean weight 1."""

import math
from enum import Enum
from fractions import Fraction

from cest_cli.bounds.analysis import Analysis
from cest_cli.errors import InputError
from cest_cli.hypergraph.model import Hypergraph, by_first_vertex, in_mean_weights, with_light_loops
from cest_cli.problems.problem import Problem
from cest_cli.solver.status import Tolerance
from cest_cli.tensors.backend import Backend
from cest_cli.watch import Watch


def as_seen_by(problem: Problem, graph: Hypergraph) -> Hypergraph:
    """A hypergraph with the same tensor, in which nothing large cancels."""
    return with_light_loops(graph) if problem.diagonal + problem.coupling == 0 else graph


class Instance:
    def __init__(self, graph: Hypergraph, backend: Backend, tol: float, watch: Watch) -> None:
        self.given = graph
        self.unit = graph.mean_weight
        self.graph = in_mean_weights(by_first_vertex(graph) if graph.uniform else graph)
        self.whole = Analysis(self.graph, backend, tol, watch)

    def tolerance(self, problem: Problem) -> Tolerance:
        """In mean weights."""
        return Tolerance.for_graph(problem, self.graph)


class Rounding(Enum):
    DOWN = -1
    NEAREST = 0
    UP = 1

    @property
    def opposite(self) -> "Rounding":
        return Rounding(-self.value)

    def of(self, exact: Fraction) -> float:
        """A double on this side of the fraction. Raises OverflowError if there is none."""
        nearest = float(exact)
        if (exact - Fraction(nearest)) * self.value > 0:
            nearest = math.nextafter(nearest, self.value * math.inf)
        if math.isinf(nearest):
            raise OverflowError
        return nearest + 0.0  # Adding 0 turns −0 into 0.


def in_users_units(value: float, unit: float, rounding: Rounding = Rounding.NEAREST) -> float:
    try:
        return rounding.of(Fraction(value) * Fraction(unit))
    except (OverflowError, ValueError):  # The latter for a NaN, which only an overflow leads to.
        raise InputError(
            "The eigenvalue overflows double precision. Scale the weights down."
        ) from None
