"""All that the theorems say about one problem, across components."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cest_cli.arrays import EPSILON, Floats
from cest_cli.bounds import (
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
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound, Verdict
from cest_cli.bounds.evidence import Evidence, Grounds, Means, Reduction, Theorem
from cest_cli.problems.h_norm import H
from cest_cli.problems.problem import End, Problem, radius_of
from cest_cli.problems.tensor_kind import ADJACENCY
from cest_cli.tensors.tensor import Tensor

Rule = Callable[[Analysis, Problem], Bound | None]

ACROSS_COMPONENTS = [diagonal.verdict, holder.verdict, cliques.verdict]
# In each list the first theorem that applies is taken. One on the whole must give the vector.
ON_THE_WHOLE: list[Rule] = [zero_minimum.attained, largest_degree.bound]
ON_A_COMPONENT: list[Rule] = [
    collatz_wielandt.bound,
    odd_bipartite.bound,
    matrix.bound,
    blowup.bound,
    zero_minimum.bound,
]

TIE = 1e-9
"""Relative. Components whose values are this close attain the same eigenvalue."""
MAX_VISITS = 3000
"""Components that theorems are tried on. The others keep their first ceilings."""
MAX_FLAT_ROWS = 1500
"""Past this, −λmax of the flattening stands in for its λmin."""


def apply_theorems(whole: Analysis, problem: Problem) -> Verdict:
    order = whole.graph.order
    for theorem in ACROSS_COMPONENTS:
        if verdict := theorem(whole, problem):
            return verdict
    if anchors := interpolation.anchors(problem, order):
        return interpolation.between(problem, order, [apply_theorems(whole, a) for a in anchors])
    if bound := _first(ON_THE_WHOLE, whole, problem):
        ceilings = np.full(whole.components.count, problem.sign * bound.value)
        return Verdict(bound, ceilings, ceilings < -np.inf, Grounds([(ceilings, bound.evidence)]))
    if zero_minimum.applies(problem, order):
        return _by_component(whole, problem, np.zeros(whole.components.count), Means())
    if not problem.is_h_at(order):
        assert problem.is_z_at(order), "a new norm needs a theorem of its own"
        return _bound_z(whole, problem)
    return _by_component(whole, problem, *collatz_wielandt.screen(whole, problem.tensor))


def _first(theorems: list[Rule], analysis: Analysis, problem: Problem) -> Bound | None:
    return next(filter(None, (theorem(analysis, problem) for theorem in theorems)), None)


def _by_component(whole: Analysis, problem: Problem, first: Floats, evidence: Evidence) -> Verdict:
    """Visit the components that can win, most promising first, tightening their ceilings."""
    components = whole.components
    sign = problem.sign
    ceilings = first.copy()
    unsettled = np.ones(components.count, bool)
    bounds: dict[int, Bound] = {}
    attained: dict[int, float] = {}
    best = -np.inf
    tied = False
    for index in np.lexsort((components.vertex_counts, -ceilings))[:MAX_VISITS].tolist():
        slack = TIE * abs(best) if attained else 0
        # One component that can only tie is worth a look, to say that the vector is not unique.
        if ceilings[index] < (best + slack if tied else best - slack):
            break
        if bounds and whole.watch.stopped:
            break
        part, _ = whole.part(index)
        bound = bounds[index] = _first(ON_A_COMPONENT, part, problem) or radius.bound(part, problem)
        ceilings[index] = min(ceilings[index], sign * bound.value)
        if bound.vector is not None:
            unsettled[index] = False
            value = sign * bound.value
            if components.count > 1 and not bound.exact:
                value = sign * Tensor(part.graph, problem, part.backend).measure(bound.vector)[0]
            if attained and value >= best - slack:
                tied = value <= best + slack
            attained[index] = value
            best = max(best, value)
            if tied and bound.exact:
                break

    top = int(ceilings.argmax())
    far = Bound(sign * float(ceilings[top]), bounds.get(top, next(iter(bounds.values()))).reason)
    if attained:
        slack = TIE * abs(best)
        winner = min(index for index, value in attained.items() if value >= best - slack)
        if ceilings[top] <= ceilings[winner] + slack:
            far = replace(bounds[winner], value=far.value)
        far = _with_vector(far, whole, winner, bounds[winner], tied)
        unsettled &= ceilings > best + slack
    own = {index: (sign * bound.value, bound.evidence) for index, bound in bounds.items()}
    return Verdict(far, ceilings, unsettled, Grounds([(first, evidence)], own))


def _with_vector(far: Bound, whole: Analysis, component: int, own: Bound, tied: bool) -> Bound:
    """The bound on the whole, with one component's vector and zeros elsewhere."""
    vector = np.zeros(whole.graph.vertex_count)
    vector[whole.part(component)[1]] = own.vector
    note = "The eigenvector is not unique: at least 2 components attain this eigenvalue."
    logs = own.logs if whole.components.count == 1 else None
    return replace(
        far, vector=vector, history=own.history, notes=own.notes + (note,) * tied, logs=logs
    )


def _bound_z(whole: Analysis, problem: Problem) -> Verdict:
    """No theorem gives the vector here, so take the least of the bounds that apply."""
    graph = whole.graph
    components = whole.components
    coupling = abs(problem.coupling)
    spectral = apply_theorems(whole, radius_of(problem.tensor))
    options = [
        (
            spectral.ceilings,
            "minus " * (problem.sign < 0) + radius.reason(radius_of(problem.tensor)),
        )
    ]
    shared = list(spectral.grounds.shared)
    if graph.uniform:
        own = problem.diagonal * components.maxima(graph.degrees) * (1 + whole.rounding)
        added = "the largest degree, and " if problem.diagonal else ""
        options.append((own + coupling * edge_means.sizes(whole), added + edge_means.REASON))
        shared.append((options[-1][0], Theorem("edge-means")))
        if not whole.watch.stopped and (flat := flattening.flatten(graph)):
            matrix_graph, sides, factor = flat
            is_low = not problem.is_nonnegative and matrix_graph.vertex_count <= MAX_FLAT_ROWS
            reduced = Problem(ADJACENCY, H, End.MIN if is_low else End.MAX)
            extreme = apply_theorems(whole.derive(matrix_graph), reduced)
            size = factor * coupling * abs(extreme.bound.value) * (1 + 16 * EPSILON)
            options.append((own + size, added + flattening.REASON))
            evidence = Reduction("flattening", matrix_graph, sides, extreme.grounds, reduced.sign)
            shared.append((options[-1][0], evidence))
    ceilings = np.min([ceiling for ceiling, _ in options], axis=0)
    reason = min(options, key=lambda option: option[0].max())[1]
    bound = Bound(problem.sign * float(ceilings.max()), reason)
    return Verdict(bound, ceilings, ceilings > -np.inf, Grounds(shared, spectral.grounds.own))
