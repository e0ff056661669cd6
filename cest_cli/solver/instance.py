"""A hypergraph or a general tensor as the solver works on it, with the mean weight 1."""

import sys
from fractions import Fraction
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.model import (
    Hypergraph,
    by_first_vertex,
    in_mean_weights,
)
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject, scaled
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.solver.status import Tolerance

LEAST_SOUND = 1e-270
"""This bound is in mean weights.

Weights that underflow cannot move a larger bound by a rounding error.
"""
LEAST_ENTRY = 1e-280
"""A general tensor with a smaller entry, in mean weights, is refused."""


class Instance:
    def __init__(self, given: Subject, backend: Backend, tol: float, progress: Progress) -> None:
        self.given = given
        self.unit = given.mean_weight
        self.whole: Whole[Any]
        """The scaled subject. Only a hypergraph's is an `Analysis`, which its theorems need."""
        if isinstance(given, Hypergraph):
            graph = in_mean_weights(by_first_vertex(given) if given.uniform else given)
            self.whole = Analysis(graph, backend, tol, progress)
        elif np.abs(given.signed_weights).min() / self.unit >= LEAST_ENTRY:
            self.whole = Whole(scaled(given), backend, tol, progress)
        else:
            raise InputError(
                f"Some entries are over {1 / LEAST_ENTRY:.0e} times smaller than others, which "
                "double precision cannot hold. Set them to 0."
            )

    @property
    def graph(self) -> Subject:
        return self.whole.graph

    @property
    def analysis(self) -> Analysis:
        assert isinstance(self.whole, Analysis), "a general tensor has no analysis"
        return self.whole

    @property
    def is_hypergraph(self) -> bool:
        return isinstance(self.given, Hypergraph)

    @property
    def is_exact(self) -> bool:
        """Whether these weights times the unit are just the fractions that the user's stand for."""
        weights = self.given.weights
        if weights is None:
            return True
        are_equal = self.is_hypergraph and bool((weights == self.unit).all())
        return are_equal and self.given.given_weights.distinct()[1] == [Fraction(self.unit)]

    def tolerance(self, problem: Problem) -> Tolerance:
        """Return the tolerance of a proof, in mean weights."""
        return Tolerance.for_graph(problem, self.graph)

    def refuse_if_lost(self, bound: float) -> None:
        """A weight that underflows in mean weights is raised, which only a tiny bound feels."""
        if not self.is_hypergraph:
            return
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
