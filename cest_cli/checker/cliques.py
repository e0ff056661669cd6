"""At p = 1 some optimum lies on a clique of the shadow, so it is enough to bound each of those."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import Any

from . import fields
from .claim import Claim, Prover
from .failures import require
from .hypergraphs import Edge

BRANCH_STEPS = 20


def check(claim: Claim, part: dict[str, Any], proved: Prover) -> None:
    """Each maximal clique must be too small to pass the bound, or lie within one of the parts."""
    require(claim.p == 1 and claim.is_plain and claim.is_uniform, "'cliques' is for p = 1")
    require(claim.edges, "'cliques' needs an edge")
    shadow = Shadow(claim)
    covered = []
    for piece in fields.field(part, "parts", list):
        own = shadow.piece(fields.labels(piece))
        require(own.edges, "a clique holds no edge")
        is_within = proved(own, {"parts": [piece]}).mu <= claim.mu
        require(is_within, "a clique's bound passes this one")
        covered.append(set(map(str, own.labels)))
    for labels in shadow.large_cliques():
        claim.budget.spend(len(covered), "the cliques")
        clique = set(map(str, labels))
        is_bounded = any(clique <= piece for piece in covered)
        require(is_bounded, f"a clique at the vertex {fields.quoted(labels[0])} has no bound")


class Shadow:
    """The graph that joins every two vertices of an edge."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._places = {str(label): place for place, label in enumerate(claim.labels)}
        self._neighbours: list[set[int]] = [set() for _ in claim.labels]
        self._edges_at: list[list[tuple[Edge, Fraction]]] = [[] for _ in claim.labels]
        """Each edge with its weight, under its vertex of least degree."""
        for edge, weight in claim.edges:
            self._edges_at[min(edge, key=claim.degrees.__getitem__)].append((edge, weight))
            for a, b in combinations(edge, 2):
                self._neighbours[a].add(b)
                self._neighbours[b].add(a)

    def piece(self, labels: list[Any]) -> Claim:
        """Return the claim on the edges among these vertices."""
        is_inside = all(str(label) in self._places for label in labels)
        require(is_inside, "a clique leaves its component")
        numbers = {self._places[str(label)]: number for number, label in enumerate(labels)}
        edges = [(tuple(sorted(numbers[v] for v in e)), w) for e, w in self._within(set(numbers))]
        return replace(self._claim, labels=list(labels), edges=edges)

    def large_cliques(self) -> Iterator[list[Any]]:
        """Yield the labels that the edges within each maximal clique use, if they could pass the
        bound.

        It is Bron and Kerbosch's search. A branch is a clique, the vertices that may join it, and
        those that have been tried.
        """
        claim = self._claim
        neighbours = self._neighbours
        heaviest = max(weight for _, weight in claim.edges)
        stack = [(set[int](), set(range(claim.size)), set[int]())]
        while stack:
            clique, candidates, tried = stack.pop()
            claim.budget.spend(BRANCH_STEPS + len(candidates) + len(tried), "the cliques")
            if self._is_too_small(len(clique) + len(candidates), heaviest):
                continue
            if candidates:
                pivot = max(candidates | tried, key=lambda v: len(candidates & neighbours[v]))
                for v in sorted(candidates - neighbours[pivot], key=lambda v: len(neighbours[v])):
                    stack.append((clique | {v}, candidates & neighbours[v], tried & neighbours[v]))
                    candidates.remove(v)
                    tried.add(v)
            elif not tried and (edges := self._within(clique)):
                used = sorted({vertex for edge, _ in edges for vertex in edge})
                if not self._is_too_small(len(used), max(weight for _, weight in edges)):
                    yield [claim.labels[vertex] for vertex in used]

    def _within(self, vertices: set[int]) -> list[tuple[Edge, Fraction]]:
        nearby = [pair for vertex in vertices for pair in self._edges_at[vertex]]
        self._claim.budget.spend(len(nearby), "the cliques")
        return [(edge, weight) for edge, weight in nearby if vertices.issuperset(edge)]

    def _is_too_small(self, size: int, weight: Fraction) -> bool:
        """Tell whether a clique is too small to pass the bound, by Maclaurin's inequality."""
        k = self._claim.order
        return weight * k * comb(size, k) <= self._claim.mu * max(size, 1) ** k
