"""That two lines of a scan have the same value, because their vertices can be coloured alike.

If all vertices of one colour see the same weights on the same lists of colours, a Perron vector
is constant on colours, and serves both hypergraphs. If each colour has one vertex in each, they
are isomorphic, and that settles any problem.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any

from . import algebraic, fields
from .budget import Budget
from .claim import Claim
from .extremes import Shown
from .failures import require
from .parts import MEMBERSHIP_STEPS
from .problems import Problem


def check(problem: Problem, line: Shown, winner: Shown, record: Any, budget: Budget) -> None:
    sides = fields.field(record, "line", dict), fields.field(record, "winner", dict)
    require(line.graph.order == winner.graph.order, "lines of two orders are said to be the same")
    claims = []
    counts = []
    surroundings = set()
    for shown, side in zip((line, winner), sides, strict=True):
        claim = _coloured_part(problem, shown, side, budget)
        colours = fields.integers(side.get("colours"), "colours", claim.size)
        surroundings |= set(zip(colours, algebraic.surroundings_of(claim, colours), strict=True))
        claims.append(claim)
        counts.append(Counter(colours))
    is_alike = len(surroundings) == len(counts[0]) and counts[0].keys() == counts[1].keys()
    require(is_alike, "two vertices of one colour have different surroundings")

    if max(*counts[0].values(), *counts[1].values()) == 1:
        return
    order = line.graph.order
    if claims[0].p > order:
        require(counts[0] == counts[1], "above p = k the classes must be equally large")
        return
    require(claims[0].p == order, "only a Perron vector is constant on colours")
    for claim, side in zip(claims, sides, strict=True):
        algebraic.require_perron_signs(claim, side)


def _coloured_part(problem: Problem, shown: Shown, side: dict[str, Any], budget: Budget) -> Claim:
    """Return the components that are listed.

    In an H problem, some that cannot win may be left out.
    """
    graph = shown.graph
    budget.spend(MEMBERSHIP_STEPS * graph.order * len(graph.edges), "the colours")
    labels = fields.labels(side)
    positions = {vertex: place for place, vertex in enumerate(graph.places(labels))}
    edges = []
    for edge, weight in graph.edges:
        inside = sorted(positions[vertex] for vertex in edge if vertex in positions)
        require(len(inside) in (0, len(edge)), "the coloured vertices are not whole components")
        if inside:
            edges.append((tuple(inside), weight))
    claim = problem.claim(replace(graph, labels=list(labels), edges=edges), Fraction(0), budget)
    left_out = set(range(graph.size)) - positions.keys()
    is_harmless = not left_out or (claim.p == claim.order and left_out <= shown.beaten)
    require(edges and is_harmless, "a component that is left out may give the extreme")
    return claim
