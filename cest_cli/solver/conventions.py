"""A p-spectral radius as the literature states it, and a Lagrangian's support."""

from collections import defaultdict
from fractions import Fraction
from math import factorial, isfinite, prod
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import Given
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.records import Record

SIMPLE = 500
"""The largest denominator of a weight that is tried."""
MOST_EXACT = 200
"""A support of more vertices is not tried."""
RECOGNISED = 1e-7
"""How far a weight may lie from its fraction."""
LARGEST_DENOMINATOR = 10**15
"""The value's denominator may be this large.

Edge weights that are no simple fractions give larger ones.
"""


class Conventions(Record):
    """A p-spectral radius in the other conventions of the literature."""

    polynomial: float
    """The maximum of Σ w Π x, which at p = 1 is the Lagrangian."""
    nikiforov: float | None
    """This is k! times `polynomial`, as Nikiforov defines it. None if it overflows."""


class ExactSupport(Record):
    """A Lagrangian's vector in fractions, which is exactly a stationary point."""

    lagrangian: str
    """The value at these weights, as a fraction."""
    weights: list[str]
    """The weight of each vertex of the support."""


class Support(Record):
    """The vertices with positive weights in the vector of a Lagrangian."""

    vertices: list[Any]
    """The labels of the vertices."""
    weights: list[float]
    """The weight of each vertex of the support."""
    exact: ExactSupport | None
    """The weights as fractions, if simple ones are exactly stationary."""


def conventions_of(problem: Problem, order: int, value: float) -> Conventions | None:
    if "p" not in problem.eig.parameters or isinstance(problem.tensor, Given):
        return None
    scaled = value * factorial(order - 1)
    return Conventions(polynomial=value / order, nikiforov=scaled if isfinite(scaled) else None)


def support_of(problem: Problem, graph: EdgeSet, x: Floats) -> Support | None:
    """Return, at p = 1, the vertices and their weights, with simple fractions where those are
    exact.
    """
    if problem.eig.exponent(graph.order) != 1:
        return None
    used = np.flatnonzero(x > 0)
    return Support(
        vertices=graph.labels[used].tolist(),
        weights=x[used].tolist(),
        exact=_as_fractions(graph, x, used) if isinstance(graph, Hypergraph) else None,
    )


def _as_fractions(graph: Hypergraph, x: Floats, used: Ints) -> ExactSupport | None:
    y = {v: Fraction(x[v]).limit_denominator(SIMPLE) for v in used[:MOST_EXACT].tolist()}
    if sum(y.values()) != 1 or any(abs(y[v] - x[v]) > RECOGNISED for v in y):
        return None
    # On the simplex, an optimum has no slope above that which all of its support shares.
    slopes = defaultdict[int, Fraction](Fraction)
    near = np.flatnonzero((x[graph.edges] > 0).sum(axis=1) >= graph.order - 1)
    weights = graph.given_weights[near].fractions()
    for edge, weight in zip(graph.edges[near].tolist(), weights, strict=True):
        for vertex in edge:
            slopes[vertex] += weight * prod(y.get(v, Fraction(0)) for v in edge if v != vertex)
    value = max(slopes.values(), default=Fraction(0))
    if any(slopes[vertex] != value for vertex in y) or value.denominator > LARGEST_DENOMINATOR:
        return None
    return ExactSupport(lagrangian=str(value / graph.order), weights=[*map(str, y.values())])
