"""What a theorem returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Evidence
from cest_cli.runtime.arrays import Flags, Floats, Ints
from cest_cli.search.bests import ComponentBests

UNDERFLOW = 1e-290
"""The most that an eigenvalue moves, in mean weights, when terms or weights underflow."""


@dataclass(frozen=True)
class Bound:
    value: float
    """No eigenvalue lies beyond this value. It is already padded for rounding."""
    reason: str
    vector: Floats | None = field(default=None, repr=False)
    """An eigenvector that should meet it, if the theorem gives one."""
    exact: bool = False
    """Whether the vector attains the value exactly, and not only in the limit."""
    history: tuple[float, ...] = field(default=(), repr=False)
    """The error after each iteration that went into the vector."""
    notes: tuple[str, ...] = ()
    has_other_vectors: bool = False
    """Whether the theorem shows that its vector is not unique, as one of the notes then says."""
    evidence: Evidence = field(default_factory=Evidence, repr=False)
    logs: Floats | None = field(default=None, repr=False)
    """These are the logarithms of a positive vector, if some of its entries may have underflowed.
    """


@dataclass(frozen=True)
class ComponentBounds:
    """All that is known of a problem's bound, component by component."""

    bound: Bound
    """This bound is for the whole hypergraph, with the best vector that any theorem gave."""
    upper_bounds: Floats
    """For each component, the most that its signed objective can be."""
    unsettled: Flags
    """The components that need a search."""
    evidence: ComponentEvidence
    cover: Cover | None = None
    """At p = 1, the cliques that are bounded one by one."""
    anchors: tuple[tuple[Problem, ComponentBounds], ...] = ()
    """The problems that this bound is interpolated from, if it is, with their own bounds."""
    bests: ComponentBests | None = None
    """For a general tensor, the vector that gave each component's bound."""

    @classmethod
    def settled(cls, bound: Bound, upper_bounds: Floats, evidence: Evidence) -> ComponentBounds:
        """Return the bounds from a theorem whose vector meets the bound, so that nothing needs a
        search.
        """
        unsettled = np.zeros(len(upper_bounds), bool)
        return cls(bound, upper_bounds, unsettled, ComponentEvidence([(upper_bounds, evidence)]))


@dataclass(frozen=True)
class Cover:
    """Sets of vertices, one of which holds an optimum unless that is at most its `floors` entry."""

    sets: list[Ints]
    upper_bounds: Floats
    floors: Floats
    """There is one floor for each component."""
