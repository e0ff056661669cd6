"""What a theorem leaves behind, so that a certificate can be written if one is wanted."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from cest_cli.model.hypergraph.edge_set import E, EdgeSet
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.arrays import Floats, Ints


class Evidence:
    def on(self, vertices: Ints | slice) -> Evidence:
        """Restrict evidence about a whole hypergraph to one of its components."""
        return self


@dataclass(frozen=True, eq=False)
class Means(Evidence):
    """A positive vector whose Collatz–Wielandt ratios give the bound. None is all ones."""

    positive: Floats | None = None

    def on(self, vertices: Ints | slice) -> Means:
        return self if self.positive is None else Means(self.positive[vertices])


@dataclass(frozen=True, eq=False)
class Compared(Evidence):
    """A positive vector whose ratios bound a general tensor, with its terms taken by
    their sizes.
    """

    positive: Floats

    def on(self, vertices: Ints | slice) -> Compared:
        return Compared(self.positive[vertices])


@dataclass(frozen=True)
class Theorem(Evidence):
    """A theorem that needs nothing but the hypergraph has only its name as evidence."""

    kind: str


class Definite(Evidence):
    """At order 2, the matrix less the bound has a Cholesky factor."""


@dataclass(frozen=True, eq=False)
class Reduction(Evidence):
    """The bound is a multiple of that on a graph, whose vertices are sets of these."""

    kind: str
    graph: Hypergraph
    sets: list[Ints]
    """The rows of these arrays, in turn."""
    evidence: ComponentEvidence
    sign: float
    """This is the sign of the graph's problem.

    Its tensor is this one for a blow-up, and otherwise A.
    """
    vertices: Ints | slice = field(default_factory=lambda: slice(None))

    def on(self, vertices: Ints | slice) -> Reduction:
        return Reduction(self.kind, self.graph, self.sets, self.evidence, self.sign, vertices)


@dataclass(frozen=True, eq=False)
class ComponentEvidence:
    """The evidence for each component's upper bound."""

    shared: list[tuple[Floats, Evidence]] = field(default_factory=list)
    """Upper bounds on every component, each with evidence about the whole."""
    own: dict[int, tuple[float, Evidence]] = field(default_factory=dict)
    """For some components, an upper bound with evidence about that component alone."""

    def best(self, component: int, vertices: Ints | slice) -> tuple[float, Evidence]:
        """Return the lowest upper bound on one component, which has these vertices, and its
        evidence.
        """
        own = self.own.get(component, (np.inf, Evidence()))
        if self.shared:
            upper_bounds, evidence = min(self.shared, key=lambda claim: claim[0][component])
            if upper_bounds[component] <= own[0]:
                return float(upper_bounds[component]), evidence.on(vertices)
        return own


@dataclass(frozen=True, eq=False)
class Proof(Generic[E]):
    """All that a certificate is written from. It is in mean weights, and `unit` is the user's."""

    graph: E
    problem: Problem
    evidence: ComponentEvidence
    unit: float
    source: E
    """This is the subject as the user gave it. Its vertices are those of `graph`."""


@dataclass(frozen=True, eq=False)
class Holder(Evidence):
    """A positive vector whose ratios give the bound on a p-spectral radius."""

    positive: Floats

    def on(self, vertices: Ints | slice) -> Holder:
        return Holder(self.positive[vertices])


@dataclass(frozen=True, eq=False)
class Cliques(Evidence):
    """Evidence on those cliques of the shadow that Maclaurin's inequality does not settle."""

    pieces: list[tuple[EdgeSet, Evidence]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Interpolation(Evidence):
    """The evidence for the bounds at a lower and at a higher p."""

    anchors: list[tuple[Problem, ComponentEvidence]]
