"""At p = 1 some optimum lies on a clique of the shadow, so it is enough to bound each of those."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import Any

from cest_cli.checker import fields
from cest_cli.checker.claim import Claim, Edge, Malformed, require
from cest_cli.checker.reductions import Proved

MAX_STEPS = 10**8


def check(claim: Claim, part: dict[str, Any], proved: Proved) -> None:
    """Each maximal clique must be too small to pass the bound, or lie within one of the parts."""
    require(claim.p == 1 and claim.is_plain and claim.is_uniform, "'cliques' is for p = 1")
    k = claim.order
    heaviest = max(weight for _, weight in claim.edges)
    neighbours: list[set[int]] = [set() for _ in claim.labels]
    led: list[list[tuple[Edge, Fraction]]] = [[] for _ in claim.labels]
    for edge, weight in claim.edges:
        led[min(edge, key=claim.degrees.__getitem__)].append((edge, weight))
        for a, b in combinations(edge, 2):
            neighbours[a].add(b)
            neighbours[b].add(a)

    def within(vertices: set[int]) -> list[tuple[Edge, Fraction]]:
        return [pair for vertex in vertices for pair in led[vertex] if vertices.issuperset(pair[0])]

    def is_too_small(size: int, weight: Fraction) -> bool:  # By Maclaurin's inequality.
        return weight * k * comb(size, k) <= claim.mu * max(size, 1) ** k

    places = {str(label): place for place, label in enumerate(claim.labels)}
    covered = []
    for piece in fields.field(part, "parts", list):
        labels = fields.labels(piece)
        require(all(str(label) in places for label in labels), "a clique leaves its component")
        numbers = {places[str(label)]: number for number, label in enumerate(labels)}
        edges = [(tuple(sorted(numbers[v] for v in e)), w) for e, w in within(set(numbers))]
        require(edges, "a clique holds no edge")
        own = replace(claim, labels=list(labels), edges=edges)
        require(proved(own, {"parts": [piece]}) <= claim.mu, "a clique's bound passes this one")
        covered.append(set(numbers))

    # Bron and Kerbosch's search: a clique, the vertices that may join it, and those already tried.
    stack = [(set[int](), set(range(claim.size)), set[int]())]
    steps = 0
    while stack:
        clique, able, done = stack.pop()
        if (steps := steps + 10 + len(able) + len(covered)) > MAX_STEPS:
            raise Malformed("there are too many cliques to check")
        if is_too_small(len(clique) + len(able), heaviest):
            continue
        if able:
            pivot = max(able | done, key=lambda vertex: len(able & neighbours[vertex]))
            for vertex in sorted(able - neighbours[pivot], key=lambda v: len(neighbours[v])):
                stack.append(
                    (clique | {vertex}, able & neighbours[vertex], done & neighbours[vertex])
                )
                able.remove(vertex)
                done.add(vertex)
        elif not done and (edges := within(clique)):
            used = {v for edge, _ in edges for v in edge}
            weight = max(w for _, w in edges)
            is_bounded = is_too_small(len(used), weight) or any(used <= each for each in covered)
            require(is_bounded, f"a clique at the vertex {claim.labels[min(used)]!r} has no bound")
