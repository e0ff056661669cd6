"""Parts that reduce the claim to others: about a graph on sets of these vertices, or another p."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import Any

from . import fields
from .claim import Claim, Prover
from .failures import Malformed, require
from .hypergraphs import MAX_ORDER, Edge
from .powers import power
from .roots import Root

SPLIT_STEPS = 30
SET_ALLOWANCE = 3000
"""Each set that is listed earns this many steps. An honest flattening has a few splits for each."""


def blow_up(claim: Claim, part: dict[str, Any], proved: Prover) -> Root | None:
    """Each edge is two of some disjoint sets of k/2 vertices. The extremes are the graph's."""
    sets = _sets(claim, part)
    half = claim.order // 2
    home = {vertex: number for each, number in sets.items() for vertex in each}
    is_partition = len(home) == claim.size == half * len(sets) and {*map(len, sets)} == {half}
    require(
        is_partition and claim.p == 2 * half == claim.order, "the sets are no blow-up's classes"
    )
    edges = [
        (tuple(sorted({home[vertex] for vertex in edge})), weight) for edge, weight in claim.edges
    ]
    require(
        claim.is_uniform and all(len(edge) == 2 for edge, _ in edges), "an edge is not two sets"
    )
    graph = replace(claim, labels=list(sets.values()), edges=edges, order=2, p=Fraction(2))
    on_graph = proved(graph, part)
    require(on_graph.mu <= claim.mu, "the graph's bound passes this one")
    return on_graph.root


def flattening(claim: Claim, part: dict[str, Any], proved: Prover) -> None:
    """A x^k is k/C(k,h) times a form of the graph that joins the two sides of each split."""
    sets = _sets(claim, part)
    k = claim.order
    n = claim.size
    h = claim.order // 2
    require(claim.p == 2 and claim.is_uniform, "'flattening' is for Z on uniform edges")
    claim.budget.spend(SPLIT_STEPS * comb(k, h) * len(claim.edges), "the flattening")
    splits = {}
    for edge, weight in claim.edges:
        for left in combinations(edge, h):
            right = tuple(vertex for vertex in edge if vertex not in left)
            require(left in sets and right in sets, "a side of an edge is not among the sets")
            splits[tuple(sorted((sets[left], sets[right])))] = weight
    # The largest eigenvalue bounds both ends, and the least only the lower one.
    sign = -1 if part.get("end") == "min" else 1
    require(sign > 0 or k % 2 or claim.sign * claim.coupling < 0, "it bounds the other end")
    graph = replace(
        claim,
        labels=list(sets.values()),
        edges=list(splits.items()),
        order=2,
        diagonal=Fraction(0),
        coupling=Fraction(1),
        sign=sign,
    )
    size = abs(claim.coupling) * max(proved(graph, part).mu, Fraction(0)) * k / comb(k, h)
    lengths = Fraction(comb(n, h) * comb(n, k - h), n**k)  # By Maclaurin's inequality.
    room = claim.mu - claim.diagonal * max(claim.degrees)
    require(room >= 0 and room**2 >= size**2 * lengths, "the flattening's bound passes this one")


def interpolation(claim: Claim, part: dict[str, Any], proved: Prover) -> None:
    """By Hölder's inequality, the logarithm of the p-spectral radius is convex in 1/p."""
    if len(anchors := fields.field(part, "anchors", list)) != 2:
        raise Malformed("'anchors' must be a list of two")
    low, high = (Fraction(fields.count(anchor, "p", MAX_ORDER)) for anchor in anchors)
    require(claim.is_plain and 1 <= low < claim.p < high, "p does not lie between the anchors")
    share = (1 / claim.p - 1 / high) / (1 / low - 1 / high)
    first, second = (
        proved(replace(claim, p=p), a).mu for p, a in zip((low, high), anchors, strict=True)
    )
    bound = power(first, share, 1) * power(second, 1 - share, 1)
    require(bound <= claim.mu, "the anchors' bounds pass this one")


def _sets(claim: Claim, part: dict[str, Any]) -> dict[Edge, int]:
    listed = [
        fields.positions(each, "sets", claim.size) for each in fields.field(part, "sets", list)
    ]
    if len(set(listed)) < len(listed) or any(len(set(each)) < len(each) for each in listed):
        raise Malformed("'sets' must be distinct sets")
    claim.budget.earn(SET_ALLOWANCE * len(listed))
    return {each: number for number, each in enumerate(listed)}
