"""All that the theorems say about one problem, across components."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.h_norm import H
from cest_cli.model.problems.problem import End, Problem, radius_of
from cest_cli.model.problems.tensor_kind import ADJACENCY
from cest_cli.proofs.bounds import (
    blowup,
    cliques,
    collatz_wielandt,
    diagonal,
    edge_means,
    flattening,
    holder,
    interpolation,
    largest_degree,
    matrix,
    odd_bipartite,
    radius,
    zero_minimum,
)
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.by_component import Rule, by_component
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Evidence, Means, Reduction, Theorem
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.progress import notices

# In each list the first theorem that applies is taken.
ACROSS_COMPONENTS = [diagonal.bounds, holder.bounds, cliques.bounds]
"""These theorems give every component an upper bound of its own."""
ON_THE_WHOLE: list[Rule] = [zero_minimum.attained, largest_degree.bound]
"""These theorems give a vector that meets the bound."""
ON_A_COMPONENT: list[Rule] = [
    collatz_wielandt.bound,
    odd_bipartite.bound,
    matrix.bound,
    blowup.bound,
    zero_minimum.bound,
    radius.bound,
]
"""These are for H problems and zero minima, on a connected hypergraph. The last always applies."""

MAX_FLAT_ROWS = 1500
"""Past this many rows, −λmax of the flattening stands in for its λmin."""


def apply_theorems(whole: Analysis, problem: Problem) -> ComponentBounds:
    order = whole.graph.order
    count = whole.components.count
    for theorem in ACROSS_COMPONENTS:
        if bounds := theorem(whole, problem):
            return bounds
    if anchors := interpolation.anchors(problem, order):
        return interpolation.between(problem, order, [apply_theorems(whole, a) for a in anchors])
    for rule in ON_THE_WHOLE:
        if bound := rule(whole, problem):
            upper_bounds = np.full(count, problem.sign * bound.value)
            return ComponentBounds.settled(bound, upper_bounds, bound.evidence)
    if zero_minimum.applies(problem, order):
        return by_component(whole, problem, ON_A_COMPONENT, np.zeros(count), Means())
    if problem.is_h_at(order):
        upper_bounds, evidence = collatz_wielandt.screen(whole, problem.tensor)
        return by_component(whole, problem, ON_A_COMPONENT, upper_bounds, evidence)
    assert problem.is_z_at(order), "a new norm needs a theorem of its own"
    return _least_for_z(whole, problem)


class _ZBound(NamedTuple):
    upper_bounds: Floats
    reason: str
    evidence: Evidence


def _least_for_z(whole: Analysis, problem: Problem) -> ComponentBounds:
    """No theorem gives the vector here, so take the least of the bounds that apply."""
    spectral = apply_theorems(whole, radius_of(problem.tensor))
    upper_bounds = spectral.upper_bounds
    reason = radius.in_size(problem, is_closed=not whole.progress.stopped)
    shared = list(spectral.evidence.shared)
    lowest = upper_bounds.max()
    for other in _for_uniform_z(whole, problem):
        notices.debug("Upper bound %r from %s", other.upper_bounds.max(), other.reason)
        upper_bounds = np.minimum(upper_bounds, other.upper_bounds)
        shared.append((other.upper_bounds, other.evidence))
        if other.upper_bounds.max() < lowest:
            lowest = other.upper_bounds.max()
            reason = other.reason
    return ComponentBounds(
        bound=Bound(problem.sign * float(upper_bounds.max()), reason),
        upper_bounds=upper_bounds,
        unsettled=np.ones(len(upper_bounds), bool),
        evidence=ComponentEvidence(shared, spectral.evidence.own),
    )


def _for_uniform_z(whole: Analysis, problem: Problem) -> list[_ZBound]:
    """Return the bounds that need uniform edges.

    Each is about A alone. The diagonal adds at most its share of the largest degree.
    """
    graph = whole.graph
    if not graph.uniform:
        return []
    coupling = abs(problem.coupling)
    degrees = problem.diagonal * whole.components.maxima(graph.degrees) * (1 + whole.rounding)
    opening = "the largest degree, and " if problem.diagonal else ""
    upper_bounds = degrees + coupling * edge_means.sizes(whole)
    bounds = [_ZBound(upper_bounds, opening + edge_means.REASON, Theorem("edge-means"))]
    if not whole.progress.stopped and (flat := flattening.flatten(graph)):
        wants_least = not problem.is_nonnegative and flat.graph.vertex_count <= MAX_FLAT_ROWS
        reduced = Problem(ADJACENCY, H, End.MIN if wants_least else End.MAX)
        extreme = apply_theorems(whole.derive(flat.graph), reduced)
        size = flat.factor * coupling * abs(extreme.bound.value) * (1 + 16 * EPSILON)
        evidence = Reduction("flattening", flat.graph, flat.sides, extreme.evidence, reduced.sign)
        bounds.append(_ZBound(degrees + size, opening + flattening.REASON, evidence))
    return bounds
