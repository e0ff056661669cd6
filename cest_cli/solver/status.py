"""When two bounds make a proof. Every status is decided here, for every command."""

from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.words import Status

MEET = 1e-8
"""The paper's criterion of accuracy."""
LIGHT_MEET = 1e-3
"""One heavy edge can make the mean weight dwarf all that matters, so the lightest counts too."""
CLEARLY = 3
"""A bound is sought so many tolerances beyond what it must clear, since a proof may stop short."""


class Tolerance(NamedTuple):
    """How close the bounds on a value must be. Its methods take numbers or arrays alike."""

    absolute: float
    """An error is measured against this, beside the value itself."""
    lightest: float
    """The least weight of an edge."""

    @classmethod
    def for_graph(cls, problem: Problem, graph: EdgeSet) -> "Tolerance":
        """Return the tolerance in the unit of the graph's weights."""
        lightest = 1.0 if graph.weights is None else float(np.abs(graph.weights).min())
        return cls(problem.eig.absolute_tolerance(graph.order) * graph.mean_weight, lightest)

    def capped(self) -> "Tolerance":
        """Return a tolerance for comparing values, which heavy edges must not widen
        with the value.
        """
        return self._replace(absolute=min(self.absolute, LIGHT_MEET / MEET * self.lightest))

    def at(self, value: Any) -> Any:
        size = abs(value)
        least = min if isinstance(size, float) else np.minimum  # A scan asks for every line.
        return least(MEET * (size + self.absolute), LIGHT_MEET * (size + self.lightest))

    def room(self, value: float) -> float:
        """Return how far beyond this value a bound should be sought, so as to clear it surely."""
        return CLEARLY * self.at(value)

    def is_met(self, attained: Any, bound: Any) -> Any:
        """Tell whether a value that a vector attains is close enough to a bound that
        none can pass.
        """
        return abs(bound - attained) <= self.at(attained)


def status_of(
    attained: float, bound: float | None, tolerance: Tolerance, *, is_eigenpair: bool = True
) -> Status:
    """Both values must already be padded for their rounding errors."""
    if not is_eigenpair:
        return Status.NOT_CONVERGED
    if bound is not None and tolerance.is_met(attained, bound):
        return Status.PROVED
    return Status.BEST_FOUND
