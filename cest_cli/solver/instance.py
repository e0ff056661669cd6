"""A hypergraph as the solver works on it, with mean weight 1."""

import sys
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.model import (
    Hypergraph,
    by_first_vertex,
    in_mean_weights,
    with_light_loops,
)
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.watch import Watch
from cest_cli.solver.status import Tolerance

LEAST_SOUND = 1e-270
"""In mean weights. Weights that underflow cannot move a larger bound by a rounding error."""


def as_seen_by(problem: Problem, graph: Hypergraph) -> Hypergraph:
    """A hypergraph with the same tensor, in which nothing large cancels."""
    return with_light_loops(graph) if problem.diagonal + problem.coupling == 0 else graph


class Scaled(ABC):
    """What concluding a result needs, of a hypergraph or a general tensor."""

    given: EdgeSet
    unit: float
    graph: EdgeSet
    """In that unit."""
    whole: Whole[Any]

    def tolerance(self, problem: Problem) -> Tolerance:
        """In mean weights."""
        return Tolerance.for_graph(problem, self.graph)

    @property
    @abstractmethod
    def is_exact(self) -> bool:
        """Whether these weights times the unit are just the fractions that the user's stand for."""


class Instance(Scaled):
    given: Hypergraph
    graph: Hypergraph
    whole: Analysis

    def __init__(self, graph: Hypergraph, backend: Backend, tol: float, watch: Watch) -> None:
        self.given = graph
        self.unit = graph.mean_weight
        self.graph = in_mean_weights(by_first_vertex(graph) if graph.uniform else graph)
        self.whole = Analysis(self.graph, backend, tol, watch)

    @property
    def is_exact(self) -> bool:
        weights = self.given.weights
        if weights is None:
            return True
        are_equal = bool((weights == self.unit).all())
        return are_equal and self.given.given_weights.distinct()[1] == [Fraction(self.unit)]

    def refuse_if_lost(self, bound: float) -> None:
        """A weight that underflows in mean weights is raised, which only a tiny bound feels."""
        weights = self.graph.weights
        least = sys.float_info.min
        if weights is not None and 0 < abs(bound) < LEAST_SOUND and weights.min() <= least:
            raise InputError(
                "The value depends on weights that are over 1e300 times lighter than the mean, "
                "which double precision cannot hold. Bring the weights closer together."
            )
        is_tiny = bound != 0 and abs(bound) * self.unit < LEAST_SOUND
        if is_tiny and not (given := self.given.given_weights)[given.doubles < least].fit_doubles:
            raise InputError(
                "The value depends on weights below 1e-308, whose digits double precision cannot "
                "hold. Scale the weights up."
            )


def in_users_units(value: float, unit: float, rounding: Rounding = Rounding.NEAREST) -> float:
    try:
        return rounding.of(Fraction(value) * Fraction(unit))
    except (OverflowError, ValueError):  # The latter for a NaN, which only an overflow leads to.
        raise InputError(
            "The eigenvalue overflows double precision. Scale the weights down."
        ) from None
