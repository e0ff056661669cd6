"""The analytic connectivity: the least L x^k / Σ x_i^k over x ≥ 0 with some entry 0."""

from fractions import Fraction
from typing import Any

from . import extremes, fields
from .budget import Budget
from .claim import Claim
from .extremes import Shown
from .failures import Malformed, require
from .hypergraphs import Graph
from .problems import Problem
from .products import shares

_LEAST_OF_L = Problem("laplacian", "H", -1)


def check(graph: Graph, record: dict[str, Any], budget: Budget) -> Shown:
    lower = fields.fraction(record, "bound")
    claim = _LEAST_OF_L.claim(graph, lower, budget)
    extremes.earn_allowance(graph, budget, is_exact=False)
    x = extremes.read_witness(graph, record, is_nonnegative=True)
    require(not all(x), "the witness has no entry 0")
    if lower > 0:  # L x^k is never negative on x ≥ 0.
        _check_each_vertex(claim, record, lower)
    upper = extremes.quotient(claim, x, 1)
    return Shown(graph, lower, upper, extremes.tolerance_at(claim, upper))


def _check_each_vertex(claim: Claim, record: dict[str, Any], lower: Fraction) -> None:
    """Check the bound of Collatz and Wielandt on the others, with each vertex held at 0 in turn."""
    vertices = claim.places(fields.labels(record))
    require(len(vertices) == claim.size, "'vertices' does not list every vertex")
    vectors = fields.field(record, "held", list)
    if len(vectors) != claim.size:
        raise Malformed("'held' must have one vector for each vertex")
    for held, listed in zip(vertices, vectors, strict=True):
        y = [0] * claim.size
        for vertex, entry in zip(
            vertices, fields.integers(listed, "held", claim.size), strict=True
        ):
            y[vertex] = entry
        name = fields.quoted(claim.labels[held])
        is_positive = y[held] == 0 and min(y) == 0 and y.count(0) == 1
        require(is_positive, f"the vector for {name} is not 0 there and positive elsewhere")
        extremes.earn_allowance(claim, claim.budget, is_exact=False)
        for i, share in enumerate(shares(claim, y)):
            is_enough = share <= (claim.degrees[i] - lower) * y[i] ** claim.order
            require(is_enough, f"with {name} at 0, a ratio lies below the bound")
