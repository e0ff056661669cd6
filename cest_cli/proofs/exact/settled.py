"""The value of a problem that a Perron vector or a matrix settles, and its certificate."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cest_cli.checker.numerals import described
from cest_cli.checker.roots import Root
from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.hypergraph.elimination import Parity
from cest_cli.model.hypergraph.model import Hypergraph, from_matrix
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds import blowup, odd_bipartite
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.proofs.bounds.evidence import Proof
from cest_cli.proofs.certificates import records
from cest_cli.proofs.certificates.document import Replacement, document
from cest_cli.proofs.exact.component import ComponentValue, ExactEvidence
from cest_cli.proofs.exact.extreme import Extreme
from cest_cli.proofs.exact.matrix import Matrix, entries_of
from cest_cli.proofs.exact.perron import Perron
from cest_cli.proofs.exact.quotient import Coefficients, EquitableQuotient
from cest_cli.proofs.exact.temple import Entries
from cest_cli.proofs.exact.value import Allowance, bits_in
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.words import Json

RULED_OUT = Fraction(1, 10**9)
"""A component whose upper bound lies this share below what is attained keeps its evidence."""
CERTIFICATE_BITS = 64, 128, 256, 512, 1024, 1600
"""These precisions are tried in turn, until the evidence tells the components apart."""
SPARE_BITS = 16


class _Piece(NamedTuple):
    components: list[int]
    """A piece has one component, or all of them where the extreme spreads."""
    vertices: Ints
    value: ComponentValue


def settled_value(
    whole: Analysis, bounds: ComponentBounds, proof: Proof[Hypergraph], attained: Fraction
) -> "Settled | None":
    """Return the value that theorems settle, or None if a component that needs a search could win.

    `attained` is a signed objective.
    """
    graph = proof.source
    problem = proof.problem
    weights = ExactWeights.of(graph)
    homes = whole.components.of_vertex
    if problem.eig.exponent(graph.order) > graph.order:
        assert bounds.bound.logs is not None
        value = Perron(
            EquitableQuotient.of(graph, weights, _tensor(problem, graph)), bounds.bound.logs
        )
        everything = _Piece(list(range(whole.components.count)), np.arange(len(homes)), value)
        return Settled(proof, [everything])

    threshold = float((attained - RULED_OUT * abs(attained)) / Fraction(proof.unit))
    of_edge = homes[graph.members[graph.offsets[:-1]]]  # The source's edges have their own order.
    by_component = np.split(
        np.argsort(of_edge, kind="stable"), np.cumsum(np.bincount(of_edge))[:-1]
    )
    known: dict[tuple[bytes, ...], ComponentValue | None] = {}  # Real data has many that are alike.
    pieces = []
    for component in np.flatnonzero(bounds.upper_bounds >= threshold).tolist():
        edges = by_component[component]
        part, vertices = restrict(graph, edges)
        shape = part.members.tobytes(), part.offsets.tobytes(), weights.kinds[edges].tobytes()
        if shape not in known:
            upper_bound = Fraction(bounds.upper_bounds[component]) * Fraction(proof.unit)
            analysis, _ = whole.part(component)
            known[shape] = _objective(analysis, part, weights.only(edges), problem, upper_bound)
        if (objective := known[shape]) is None:
            return None
        pieces.append(_Piece([component], vertices, objective))
    return Settled(proof, pieces)


def _objective(
    part: Analysis,
    graph: Hypergraph,
    weights: ExactWeights,
    problem: Problem,
    upper_bound: Fraction,
) -> ComponentValue | None:
    """Return the signed objective of one component, by the first theorem that settles it."""
    tensor = _tensor(problem, graph)
    coupling = int(problem.sign) * problem.tensor.exact_coupling
    perron = None
    if problem.is_nonnegative:
        perron = Perron(EquitableQuotient.of(graph, weights, tensor), part.perron(problem).all_logs)
    elif odd_bipartite.applies(graph, problem) and part.signs().parity is Parity.SOLVED:
        odd = part.signs().is_negative
        perron = Perron(
            EquitableQuotient.of(graph, weights, tensor), part.perron(problem).all_logs, odd
        )
    if graph.order == 2:
        return Matrix(entries_of(graph, weights, tensor.diagonal, coupling), upper_bound, perron)
    if perron is None and (found := blowup.classes_of(graph)) is not None:
        classes, pairs = found
        entries = entries_of(from_matrix(pairs, len(classes)), weights, tensor.diagonal, coupling)
        return _BlowUp(entries, upper_bound, classes)
    return perron


def _tensor(problem: Problem, graph: Hypergraph) -> Coefficients:
    diagonal = int(problem.sign) * problem.tensor.exact_diagonal
    coupling = abs(problem.tensor.exact_coupling)
    return Coefficients(diagonal, coupling, problem.exact_exponent(graph.order), {})


class _BlowUp(Matrix):
    def __init__(self, entries: Entries, upper_bound: Fraction, classes: Ints) -> None:
        super().__init__(entries, upper_bound, None)
        self._classes = classes

    def evidence(self, sign: int, bits: int, effort: Allowance) -> ExactEvidence | None:
        if (inner := super().evidence(sign, bits, effort)) is None:
            return None
        on_graph = records.part(inner.fields, list(range(len(self._classes))))
        sets = np.sort(self._classes).tolist()
        return inner._replace(fields=records.reduction("blow-up", sets, [on_graph], None))


class Settled(Extreme):
    def __init__(self, proof: Proof[Hypergraph], pieces: list[_Piece]) -> None:
        self._proof = proof
        self._pieces = pieces
        self._objectives = list({id(piece.value): piece.value for piece in pieces}.values())
        self._exact: Root | None = None
        super().__init__(int(proof.problem.sign), self._objectives)

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        self._exact = self._exact or super()._root(effort, most_degree)
        return self._exact

    def certificates(self, effort: Allowance, *, is_precise: bool) -> Iterator[Json | None]:
        """Yield a certificate that states the root if that is known, and then one with only the
        bounds.

        With `is_precise`, their bounds are as close as these. None is evidence that is too large.
        """
        if self._exact is not None:
            for objective in self.contenders:  # Each that ties must have its own proof of the root.
                objective.root(effort)
        yield self._certificate(lambda v, bits: v.evidence(self.sign, bits, effort), is_precise)
        yield self._certificate(lambda v, bits: v.evidence_of_bounds(bits, effort), is_precise)

    def _certificate(
        self, evidence_of: Callable[[ComponentValue, int], ExactEvidence | None], is_precise: bool
    ) -> Json | None:
        known = bits_in(self.size / self.width) + SPARE_BITS if self.width else 0
        for bits in CERTIFICATE_BITS:
            if is_precise and bits < min(known, CERTIFICATE_BITS[-1]):
                continue
            evidence = {}
            for objective in self._objectives:
                if (own := evidence_of(objective, bits)) is None:
                    return None
                evidence[id(objective)] = own
            if self._tells_apart(evidence):
                break
        return self._document(evidence)

    @property
    def winning_components(self) -> list[int]:
        """The components that the bounds have not ruled out."""
        contenders = set(map(id, self.contenders))
        return [
            c for piece in self._pieces if id(piece.value) in contenders for c in piece.components
        ]

    def colourings(self) -> dict[Hashable, list[tuple[Ints, Json]]]:
        """Return, by key, the vertices and the colouring of each component that may win."""
        colourings = defaultdict(list)
        for _, vertices, objective in self._pieces:
            if objective in self.contenders and (colouring := objective.colouring()):
                colourings[objective.key].append((vertices, colouring))
        return colourings

    def _tells_apart(self, evidence: dict[int, ExactEvidence]) -> bool:
        attained = max(own.attained for own in evidence.values())
        beaten = (objective for objective in self._objectives if objective not in self.contenders)
        return all(evidence[id(objective)].upper_bound < attained for objective in beaten)

    def _document(self, evidence: dict[int, ExactEvidence]) -> Json | None:
        own = [evidence[id(piece.value)] for piece in self._pieces]
        replacements = [
            Replacement(piece.components, piece.vertices, each.fields, each.upper_bound)
            for piece, each in zip(self._pieces, own, strict=True)
        ]
        best = max(range(len(own)), key=lambda place: own[place].attained)
        vertices = self._pieces[best].vertices.tolist()
        # With an exact part, any vector will do for a witness.
        witness = dict(zip(vertices, own[best].witness or [1], strict=False))
        bound = self.sign * max(each.upper_bound for each in own)
        record = document(self._proof, self._proof.problem, bound, witness, replacements)
        tied = [evidence[id(objective)] for objective in self.contenders]
        if record and self._exact and not any(each.witness for each in tied):
            record["exact"] = described(self._exact)
        return record
