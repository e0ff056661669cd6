"""A result's evidence as the JSON object that `docs/certificates.md` specifies."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.bounds.analysis import rounding_of
from cest_cli.bounds.evidence import (
    Cliques,
    Definite,
    Evidence,
    Grounds,
    Holder,
    Interpolation,
    Means,
    Reduction,
    Theorem,
)
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.problems.h_norm import H
from cest_cli.problems.problem import End, Problem
from cest_cli.problems.tensor_kind import ADJACENCY
from cest_cli.squares.form import form_of
from cest_cli.squares.rounding import Squares
from cest_cli.words import SCHEMA, Record

WITNESS_BITS = 120


class NoExactForm(Exception):
    pass


def document(proof: Writer, problem: Problem, bound: float, vector: Floats) -> Record | None:
    """None if some part of the bound has no exact form."""
    graph = proof.graph
    entries = _wholes(vector, WITNESS_BITS)
    used = [place for place, entry in enumerate(entries) if entry]
    try:
        parts = proof.parts(proof.problem.spreads_at(graph.order) and proof._components.count > 1)
    except NoExactForm:
        return None
    record = {
        "schema": SCHEMA,
        "problem": problem.to_dict(),
        "bound": str(Fraction(bound)),
        "witness": {"vertices": graph.labels[used].tolist(), "entries": [entries[i] for i in used]},
        "parts": parts,
    }
    return record | ({"input": graph._reading.options} if graph._reading else {})


@dataclass(frozen=True)
class Writer:
    """Everything is in mean weights, and `unit` is the user's."""

    graph: Hypergraph
    problem: Problem
    grounds: Grounds
    unit: float

    @cached_property
    def _components(self) -> Components:
        return Components(self.graph)

    @cached_property
    def _anchors(self) -> dict[Problem, Writer]:
        return {}

    def parts(self, with_bounds: bool, among: list[int] | None = None) -> list[Record]:
        """For every component, or for those of the given vertices."""
        homes = self._components.of_vertex
        chosen = (
            range(self._components.count) if among is None else np.unique(homes[among]).tolist()
        )
        return [self._component(index, with_bounds) for index in chosen]

    def _component(self, index: int, with_bound: bool) -> Record:
        graph, vertices = self._components.part(index)
        ceiling, evidence = self.grounds.best(index, vertices)
        if isinstance(evidence, Definite):
            from cest_cli.squares.cholesky import squares_for

            form = replace(form_of(graph, self.problem), nonnegative=False)
            evidence = squares_for(form, ceiling, self.unit, rounding_of(graph)) or Evidence()
        bound = str(Fraction(self.problem.sign * ceiling) * Fraction(self.unit))
        return self._part(graph, evidence, index) | ({"bound": bound} if with_bound else {})

    def _part(self, graph: Hypergraph, evidence: Evidence, index: int) -> Record:
        head = {"kind": "", "vertices": graph.labels.tolist()}
        match evidence:
            case Squares():
                return head | evidence.part()
            case Means(positive=y):
                return head | {"kind": "means"} | ({} if y is None else {"entries": _wholes(y)})
            case Holder(positive=y):
                return head | {"kind": "holder", "entries": _wholes(y)}
            case Theorem(kind=kind):
                return head | {"kind": kind}
            case Cliques(pieces=pieces):
                return head | {
                    "kind": "cliques",
                    "parts": [self._part(*each, index) for each in pieces],
                }
            case Interpolation(anchors=anchors):
                return head | {
                    "kind": "interpolation",
                    "anchors": [self._anchor(*a, index) for a in anchors],
                }
            case Reduction():
                return head | {"kind": evidence.kind} | self._reduction(evidence)
        raise NoExactForm

    def _anchor(self, problem: Problem, grounds: Grounds, index: int) -> Record:
        writer = self._anchors.setdefault(problem, Writer(self.graph, problem, grounds, self.unit))
        return {
            "p": int(problem.eig.exponent(self.graph.order)),
            "parts": [writer._component(index, True)],
        }

    def _reduction(self, reduction: Reduction) -> Record:
        """The graph's vertices are labelled by their sets, as positions in this part."""
        own = reduction.vertices
        sets = list[Ints]()
        among = []
        first = 0
        for rows in reduction.sets:
            inside = (
                np.arange(len(rows))
                if isinstance(own, slice)
                else np.flatnonzero(np.isin(rows[:, 0], own))
            )
            among += (first + inside).tolist()
            sets += list(
                np.sort(
                    rows[inside] if isinstance(own, slice) else np.searchsorted(own, rows[inside])
                )
            )
            first += len(rows)
        labels = np.full(first, -1)
        labels[among] = np.arange(len(among))
        tensor = self.problem.tensor if reduction.kind == "blow-up" else ADJACENCY
        problem = Problem(tensor, H, End.MAX if reduction.sign > 0 else End.MIN)
        writer = Writer(
            replace(reduction.graph, labels=labels), problem, reduction.grounds, self.unit
        )
        return {
            "sets": [each.tolist() for each in sets],
            "end": str(problem.end),
            "parts": writer.parts(True, among),
        }


def _wholes(x: Floats, bits: int | None = None) -> list[int]:
    """The least whole numbers in the same proportions: exactly, or to this many bits."""
    mantissas, exponents = np.frexp(x)
    shifts = exponents - exponents[x != 0].min()
    if bits is not None:
        shifts -= max(0, int(shifts[x != 0].max()) + 53 - bits)
    pairs = zip(np.ldexp(mantissas, 53).astype(np.int64).tolist(), shifts.tolist(), strict=True)
    wholes = [m << s if s >= 0 else int(math.ldexp(m, s)) for m, s in pairs]
    divisor = math.gcd(*wholes)
    return [whole // divisor for whole in wholes]
