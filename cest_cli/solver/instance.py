"""A hypergraph as the solver works on it, with mean weight 1."""

import math
from fractions import Fraction

from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound
from cest_cli.errors import InputError
from cest_cli.hypergraph.model import Hypergraph, by_first_vertex, in_mean_weights, with_light_loops
from cest_cli.problems.problem import Problem
from cest_cli.tensors.backend import Backend
from cest_cli.watch import Watch

MEET = 1e-8
LIGHT_MEET = 1e-3


def as_seen_by(problem: Problem, graph: Hypergraph) -> Hypergraph:
    """A hypergraph with the same tensor, in which nothing large cancels."""
    return with_light_loops(graph) if problem.diagonal + problem.coupling == 0 else graph


class Instance:
    def __init__(self, graph: Hypergraph, backend: Backend, tol: float, watch: Watch) -> None:
        self.given = graph
        self.unit = graph.mean_weight
        self.graph = in_mean_weights(by_first_vertex(graph) if graph.uniform else graph)
        self.lightest = 1.0 if self.graph.weights is None else float(self.graph.weights.min())
        self.whole = Analysis(self.graph, backend, tol, watch)

    def tolerance(self, problem: Problem, value: float) -> float:
        return tolerance(problem, self.graph.order, self.lightest, value)

    def meets(self, problem: Problem, value: float, bound: Bound) -> bool:
        """Whether a vector with this quotient closes the interval."""
        return bound.exact or abs(bound.value - value) <= self.tolerance(problem, value)


def tolerance(problem: Problem, order: int, lightest: float, value: float) -> float:
    """How close the bounds on this eigenvalue must be for a proof, in mean weights.

    One heavy edge can make the mean weight dwarf all that matters, so the lightest counts too.
    """
    return min(MEET * problem.scale(value, order), LIGHT_MEET * (lightest + abs(value)))


def in_users_units(value: float, unit: float, outward: float = 0) -> float:
    """A bound says which way to round by the sign of `outward`."""
    scaled = value * unit + 0.0  # Adding 0 turns −0 into 0.
    if not math.isfinite(scaled):
        raise InputError("The eigenvalue overflows double precision. Scale the weights down.")
    if outward and unit != 1 and (Fraction(value) * Fraction(unit) > scaled) == (outward > 0):
        is_exact = Fraction(value) * Fraction(unit) == scaled
        return scaled if is_exact else math.nextafter(scaled, outward * math.inf)
    return scaled
