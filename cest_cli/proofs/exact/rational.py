"""Proving that an extreme is a fraction: a rational vector attains it, and a certificate's bound
is that very fraction. The checker decides both, so nothing here has to be trusted.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np

from cest_cli.checker import extremes, parts, theorems
from cest_cli.checker.budget import Budget
from cest_cli.checker.claim import Claim
from cest_cli.checker.cliques import Shadow
from cest_cli.checker.failures import Malformed, Refuted
from cest_cli.checker.numerals import described
from cest_cli.checker.problems import read_problem
from cest_cli.checker.roots import Root
from cest_cli.model.expressions import BadExpression
from cest_cli.model.hypergraph.edge_set import edges_within, restrict
from cest_cli.proofs.bounds.evidence import Proof
from cest_cli.proofs.certificates import records
from cest_cli.proofs.certificates.document import FEW_PARTS, witness_record
from cest_cli.proofs.certificates.hypergraphs import checkers_graph
from cest_cli.proofs.exact.expression import Expression
from cest_cli.proofs.exact.parsing import Tree, applied
from cest_cli.proofs.exact.value import Allowance, Value
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.words import Json

if TYPE_CHECKING:
    from cest_cli.proofs.exact.squares import Piece

DENOMINATOR = 1000
"""The largest in the ratio of two entries of a vector."""
CLOSE = 1e-6
"""The ratio of two entries may lie this far from its fraction."""
FLAT_DENOMINATOR = 12
FLAT_CLOSE = 0.01
"""These limits are for an extreme so flat, as that of (x − 2y)^4, that its vector has few digits.
"""
BOUND_DENOMINATOR = 10**6
MOST_MERGED = 200
"""A larger support of a Lagrangian is not made a clique."""


class Rational:
    def __init__(self, proof: Proof[Any], certificate: Json, effort: Allowance) -> None:
        """Start from a certificate in double precision."""
        self._proof = proof
        self._certificate = certificate
        self._effort = effort
        graph = checkers_graph(proof.source)
        self._claim = read_problem(certificate).claim(graph, Fraction(0), Budget())
        self._pieces: dict[tuple[Any, ...], Piece | None] = {}

    def quotient(self, witness: dict[int, int], side: int) -> Fraction:
        """Return a witness's quotient, rounded to this side, where it is irrational."""
        x = [witness.get(vertex, 0) for vertex in range(self._claim.size)]
        return extremes.quotient(self._afresh(self._claim), x, side)

    def witnesses(self, vector: Floats, *, may_search: bool) -> Iterator[dict[int, int]]:
        """Yield rational vectors that may be as good as this one.

        The simplest comes first. Near a flat extreme, a finer one would fit the errors.
        """
        vectors = [vector]
        if self._claim.p == 1:
            vectors.append(self._on_a_clique(vector))
        if rough := _simple(vector, FLAT_DENOMINATOR, FLAT_CLOSE):
            yield rough
        yield from filter(None, map(_simple, vectors))
        if not may_search:
            return
        top = int(np.abs(vector).argmax())
        labels = self._proof.graph.labels
        for own in (part["vertices"] for part in self._certificate["parts"]):
            if self._claim.labels[top] in own and (piece := self._piece(own)):
                places = np.flatnonzero(np.isin(labels, piece.graph.labels)).tolist()
                flip = -1 if self._is_mirrored else 1
                for simple in filter(None, map(_simple, piece.optima())):
                    yield {places[vertex]: flip * entry for vertex, entry in simple.items()}

    def certificate(
        self, witness: dict[int, int], value: Fraction, *, may_search: bool
    ) -> Json | None:
        """Return a certificate that no vector does better than this one, whose quotient is the
        value.
        """
        claim = replace(self._claim, mu=self._claim.sign * value)
        if self._is_mirrored:
            claim = replace(claim, sign=1)
        listed = self._certificate["parts"]
        if len(listed) > 1 and claim.mu * (claim.p - claim.order) > 0:
            # The parts together allow more than any one of them, so one must be about them all.
            listed = [records.part(records.theorem(listed[0]["kind"]), claim.labels)]
        _, edges = parts.divided(claim, [part["vertices"] for part in listed])
        exact_parts = list[Json]()
        for part, own in zip(listed, edges, strict=True):
            if len(exact_parts) > FEW_PARTS and self._effort.is_over:
                return None
            on_part = replace(claim, labels=part["vertices"], edges=own)
            if (exact := self._part(on_part, part, may_search)) is None:
                return None
            exact_parts.append(exact)
        divisor = self._proof.problem.divisor(claim.order)
        evidence = records.evidence(value, witness_record(self._proof.graph, witness), exact_parts)
        return self._certificate | evidence | {"exact": described(Root.of(value / divisor))}

    def spread(self, vector: Floats, *, may_search: bool) -> tuple[Value, Json] | None:
        """Return the extreme, its bound and its parts, if it spreads over components with
        fractions.

        Its vector is irrational, since each component is scaled by a root of its share.
        """
        claim = self._claim
        listed = self._certificate["parts"]
        side = 1 if claim.p > claim.order else -1
        if len(listed) == 1 or claim.p == claim.order or self._is_mirrored:
            return None
        if side < 0 and any(claim.sign * Fraction(part.get("bound", 0)) >= 0 for part in listed):
            return None
        objectives = []
        exact_parts = []
        divided = parts.divided(claim, [part["vertices"] for part in listed])
        for part, vertices, edges in zip(listed, *divided, strict=True):
            own = replace(claim, labels=part["vertices"], edges=edges)
            if (
                self._effort.is_over
                or (objective := self._objective(own, vector[vertices])) is None
            ):
                return None
            if (exact := self._part(replace(own, mu=objective), part, may_search)) is None:
                return None
            objectives.append(objective)
            exact_parts.append(exact | {"bound": str(claim.sign * objective)})
        if (value := _spread_value(claim, objectives, side)) is None:
            return None
        bound = claim.sign * theorems.together(claim, objectives)
        return value, {"bound": str(bound), "parts": exact_parts}

    def _objective(self, claim: Claim, vector: Floats) -> Fraction | None:
        """Return the signed objective of a rational vector near this one, if it is a fraction."""
        witness = {0: 1} if claim.size == 1 else _simple(vector) if vector.any() else None
        if witness is None:
            return None
        x = [witness.get(vertex, 0) for vertex in range(claim.size)]
        below, above = (extremes.quotient(self._afresh(claim), x, side) for side in (-1, 1))
        return claim.sign * below if below == above else None

    @property
    def _is_mirrored(self) -> bool:
        """At odd order, the parts of a Z minimum are those of the maximum."""
        return self._claim.sign != self._proof.problem.sign

    def _part(self, claim: Claim, part: Json, may_search: bool) -> Json | None:
        """Return the part as it is if that will do, or with simpler numbers, or else
        new squares.
        """
        part = {name: value for name, value in part.items() if name != "bound"}
        for candidate in part, _simplified(part):
            if self._holds(claim, candidate):
                return candidate
        if not may_search or self._effort.is_over:
            return None
        if part["kind"] == "cliques":
            return self._on_cliques(claim, part)
        if (piece := self._piece(claim.labels)) is None:
            return None
        candidates = piece.parts(self._afresh(claim))
        return next((candidate for candidate in candidates if self._holds(claim, candidate)), None)

    def _on_cliques(self, claim: Claim, part: Json) -> Json | None:
        shadow = Shadow(self._afresh(claim))
        known = {tuple(piece["vertices"]): piece for piece in part["parts"]}
        pieces: list[Json] = []
        try:
            cliques = sorted(set(map(tuple, shadow.large_cliques())), key=lambda c: (-len(c), c))
        except Malformed:
            return None
        for clique in cliques:
            if any(set(clique) <= set(piece["vertices"]) for piece in pieces):
                continue
            earlier = known.get(clique, records.part(records.theorem("means"), list(clique)))
            if (piece := self._part(shadow.piece(list(clique)), earlier, may_search=True)) is None:
                return None
            pieces.append(piece)
        return part | {"parts": pieces}

    def _piece(self, labels: list[Any]) -> "Piece | None":
        """Return the piece on these labels, or None if it is too large."""
        from cest_cli.proofs.exact.squares import Piece

        if tuple(labels) not in self._pieces:
            proof = self._proof
            is_inside = np.isin(proof.graph.labels, np.array(labels, proof.graph.labels.dtype))
            graph, _ = restrict(proof.graph, edges_within(proof.graph, is_inside))
            is_small = graph.edge_count > 0 and Piece.is_small(graph, proof.problem)
            piece = Piece(graph, proof.problem, proof.unit, self._effort) if is_small else None
            self._pieces[tuple(labels)] = piece
        return self._pieces[tuple(labels)]

    def _holds(self, claim: Claim, part: Json) -> bool:
        try:
            parts.proved(self._afresh(claim), {"parts": [part]})
        except (Malformed, Refuted):
            return False
        return True

    def _afresh(self, claim: Claim) -> Claim:
        """Return the claim with the budget that a certificate of its own would have."""
        budget = Budget()
        extremes.earn_allowance(claim, budget, is_exact=True)
        return replace(claim, budget=budget)

    def _on_a_clique(self, x: Floats) -> Floats:
        """An optimum loses nothing if one vertex takes the weight of one in no edge with it."""
        support = np.flatnonzero(x > CLOSE * x.max()).tolist()
        if len(support) > MOST_MERGED:
            return x
        x = x.copy()
        edges = self._proof.graph.edges
        for kept, dropped in combinations(support, 2):
            inside = edges[(x[edges] > CLOSE * x.max()).all(axis=1)]
            is_shared = ((inside == kept).any(axis=1) & (inside == dropped).any(axis=1)).any()
            if x[kept] and not is_shared:
                x[kept] += x[dropped]
                x[dropped] = 0
        return x


def _spread_value(claim: Claim, objectives: list[Fraction], side: int) -> Value | None:
    """Return the value of `best_spread` as an expression. None if the numbers grow too long."""
    exponent = claim.p / (claim.p - claim.order)
    total: Tree = Fraction(0)
    try:
        for objective, count in Counter(
            objective for objective in objectives if side * objective > 0
        ).items():
            term = applied("*", Fraction(count), applied("^", abs(objective), exponent))
            total = applied("+", total, term)
        tree = applied("*", Fraction(claim.sign * side), applied("^", total, 1 / exponent))
        return Value(tree, tree) if isinstance(tree, Fraction) else Expression(tree)
    except BadExpression:
        return None


def _simple(
    x: Floats, denominator: int = DENOMINATOR, close: float = CLOSE
) -> dict[int, int] | None:
    """Return whole numbers in the proportions of the entries, if those are simple fractions."""
    ratios = x / np.abs(x).max()
    distinct, places = np.unique(ratios.round(12), return_inverse=True)
    fractions = []
    for ratio in distinct.tolist():
        fractions.append(Fraction(ratio).limit_denominator(denominator))
        if abs(fractions[-1] - ratio) > close:
            return None
    common = lcm(*(fraction.denominator for fraction in fractions))
    integers = [int(fraction * common) for fraction in fractions]
    return {
        vertex: integers[place] for vertex, place in enumerate(places.tolist()) if integers[place]
    }


def _simplified(part: Json) -> Json:
    """Return a theorem's part with simple fractions for its vectors and its inner bounds."""
    part = dict(part)
    if "bound" in part:
        part["bound"] = str(Fraction(part["bound"]).limit_denominator(BOUND_DENOMINATOR))
    if "entries" in part:
        top = max(part["entries"])
        simple = _simple(np.array([entry / top for entry in part["entries"]]))
        if simple and len(simple) == len(part["entries"]):
            part["entries"] = list(simple.values())
    if "parts" in part:
        part["parts"] = list(map(_simplified, part["parts"]))
    return part
