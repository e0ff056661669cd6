"""A result's evidence as the JSON object that `docs/certificates.md` specifies."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.h_norm import H
from cest_cli.model.problems.problem import End, Problem
from cest_cli.model.problems.tensor_kind import ADJACENCY
from cest_cli.model.tensors.whole import rounding_of
from cest_cli.proofs.bounds.evidence import (
    Cliques,
    Compared,
    ComponentEvidence,
    Definite,
    Evidence,
    Holder,
    Interpolation,
    Means,
    Proof,
    Reduction,
    Theorem,
)
from cest_cli.proofs.certificates import records
from cest_cli.proofs.squares.form import form_of
from cest_cli.proofs.squares.rounding import Squares
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.words import Json

WITNESS_BITS = 120
"""A witness keeps this many bits, since entries further below the largest do not move the quotient.
"""
MANTISSA_BITS = 53
FEW_PARTS = 1000
"""So many parts are written in a moment."""


class NoExactForm(Exception):
    pass


class Replacement(NamedTuple):
    """A part that stands in for the evidence of some components."""

    components: list[int]
    vertices: Ints
    fields: Json
    upper_bound: Fraction
    """The bound is in the user's unit."""


def document(
    proof: Proof[Any],
    problem: Problem,
    bound: Fraction,
    witness: dict[int, int],
    replacements: Sequence[Replacement] = (),
    is_over: Callable[[], bool] = lambda: False,
) -> Json | None:
    """The witness has a whole entry for some vertices. None if a part has no exact form.

    Also None if there are many parts, and the work is over before they are written.
    """
    graph = proof.graph
    writer = _Writer(proof)
    count = writer.components.count
    # Where the extreme spreads or is exact, the top bound says too little of any one component.
    with_bounds = bool(replacements) or (proof.problem.spreads_at(graph.order) and count > 1)
    replaced = {component for each in replacements for component in each.components}
    parts = []
    for component in range(count):
        if component > FEW_PARTS and is_over():
            return None
        try:
            if component not in replaced:
                parts.append(writer.part(component, with_bound=with_bounds))
        except NoExactForm:
            return None
    for _, vertices, fields, upper_bound in replacements:
        labels = graph.labels[vertices].tolist()
        parts.append(records.part(fields, labels, int(problem.sign) * upper_bound))
    evidence = records.evidence(bound, witness_record(graph, witness), parts)
    return records.extreme(problem, records.about(proof.source), evidence)


def witness_of(vector: Floats) -> dict[int, int]:
    return {
        vertex: entry for vertex, entry in enumerate(integers_of(vector, WITNESS_BITS)) if entry
    }


def witness_record(graph: EdgeSet, witness: dict[int, int]) -> Json:
    return records.witness(graph.labels[list(witness)].tolist(), list(witness.values()))


class _Writer:
    def __init__(self, proof: Proof[Any]) -> None:
        self.proof = proof
        self.components = Components(proof.graph)
        self._anchors: dict[Problem, _Writer] = {}

    def part(self, component: int, *, with_bound: bool) -> Json:
        proof = self.proof
        vertices = (
            self.components.vertex_lists[component] if self.components.count > 1 else slice(None)
        )
        upper_bound, evidence = proof.evidence.best(component, vertices)
        if isinstance(evidence, Definite):
            from cest_cli.proofs.squares.cholesky import squares_for

            graph, _ = self.components.part(component)
            form = replace(form_of(graph, proof.problem), nonnegative=False)
            evidence = squares_for(form, upper_bound, proof.unit, rounding_of(graph)) or Evidence()
        bound = (
            Fraction(proof.problem.sign * upper_bound) * Fraction(proof.unit)
            if with_bound
            else None
        )
        labels = proof.graph.labels[vertices].tolist()
        return records.part(self._method(evidence, component), labels, bound)

    def _method(self, evidence: Evidence, component: int) -> Json:
        """Return a kind of evidence as the checker takes it."""
        match evidence:
            case Squares():
                blocks = [records.block(*block) for block in evidence.blocks()]
                shift = max(evidence.shift, 0)
                return records.squares(evidence.kind.value, evidence.level, blocks, shift)
            case Means(positive=None):
                return records.theorem("means")
            case Means(positive=y) if y is not None:
                return records.ratios("means", integers_of(y))
            case Compared():
                return records.ratios("comparison", integers_of(evidence.positive))
            case Holder():
                return records.ratios("holder", integers_of(evidence.positive))
            case Theorem():
                return records.theorem(evidence.kind)
            case Cliques():
                parts = [
                    records.part(self._method(own, component), piece.labels.tolist())
                    for piece, own in evidence.pieces
                ]
                return records.cliques(parts)
            case Interpolation():
                anchors = [self._anchor(*anchor, component) for anchor in evidence.anchors]
                return records.interpolation(anchors)
            case Reduction():
                return self._reduction(evidence)
        raise NoExactForm

    def _anchor(
        self, problem: Problem, evidence: ComponentEvidence, component: int
    ) -> tuple[int, Json]:
        if problem not in self._anchors:
            proof = replace(self.proof, problem=problem, evidence=evidence)
            self._anchors[problem] = _Writer(proof)
        p = int(problem.eig.exponent(self.proof.graph.order))
        return p, self._anchors[problem].part(component, with_bound=True)

    def _reduction(self, reduction: Reduction) -> Json:
        """The graph's vertices are labelled by their places among this part's sets."""
        vertices, sets = _sets_within(reduction)
        labels = np.full(reduction.graph.vertex_count, -1)
        labels[vertices] = np.arange(len(vertices))
        tensor = self.proof.problem.tensor if reduction.kind == "blow-up" else ADJACENCY
        problem = Problem(tensor, H, End.MAX if reduction.sign > 0 else End.MIN)
        graph = replace(reduction.graph, labels=labels)
        writer = _Writer(Proof(graph, problem, reduction.evidence, self.proof.unit, graph))
        components = np.unique(writer.components.of_vertex[vertices]).tolist()
        parts = [writer.part(component, with_bound=True) for component in components]
        return records.reduction(reduction.kind, sets, parts, str(problem.end))


def _sets_within(reduction: Reduction) -> tuple[Ints, list[list[int]]]:
    """Return the graph's vertices whose sets lie in the part, and those sets as positions there."""
    own = reduction.vertices
    is_inside = []
    sets = []
    for rows in reduction.sets:
        if isinstance(own, slice):
            is_inside.append(np.ones(len(rows), bool))
        else:
            is_inside.append(np.isin(rows[:, 0], own))
            rows = np.searchsorted(own, rows[is_inside[-1]])
        sets += np.sort(rows).tolist()
    return np.flatnonzero(np.concatenate(is_inside)), sets


def integers_of(x: Floats, bits: int | None = None) -> list[int]:
    """Return the least whole numbers in the same proportions: exactly, or to this many bits."""
    mantissas, exponents = np.frexp(x)
    digits = np.ldexp(mantissas, MANTISSA_BITS).astype(np.int64)
    shifts = exponents - exponents[x != 0].min()
    if bits is not None:
        shifts -= max(0, int(shifts[x != 0].max()) + MANTISSA_BITS - bits)
    pairs = zip(digits.tolist(), shifts.tolist(), strict=True)
    integers = [m << s if s >= 0 else int(math.ldexp(m, s)) for m, s in pairs]
    divisor = math.gcd(*integers)
    return [whole // divisor for whole in integers]
