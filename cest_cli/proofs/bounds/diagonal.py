"""A tensor with no coupling is diagonal, and its extremes are those of its entries."""

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.spreading import best_spread, over_components
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import Theorem
from cest_cli.runtime.arrays import EPSILON


def bounds(whole: Analysis, problem: Problem) -> ComponentBounds | None:
    """Each vertex is in effect a component."""
    if problem.coupling:
        return None
    graph = whole.graph
    k = graph.order
    objectives = problem.sign * problem.diagonal * graph.degrees
    upper_bounds = whole.components.maxima(objectives)
    rounding = whole.rounding
    spreads = problem.spreads_at(k)
    if spreads:
        p = problem.eig.exponent(k)
        vector = np.exp(best_spread(objectives, p, k).log_scales)
        by_component = np.argsort(whole.components.of_vertex, kind="stable")
        parts = np.split(objectives[by_component], np.cumsum(whole.components.vertex_counts)[:-1])
        upper_bounds = np.array([best_spread(part, p, k).objective for part in parts])
        rounding += k * len(objectives) * EPSILON
    else:
        vector = np.zeros(len(objectives))
        vector[objectives.argmax()] = 1

    is_exact = graph.weights is None and problem.diagonal == 1 and not spreads
    if not is_exact:
        upper_bounds += np.abs(upper_bounds) * rounding
    value = problem.sign * over_components(problem, k, upper_bounds)
    bound = Bound(value, "the tensor is diagonal", vector, is_exact)
    return ComponentBounds.settled(bound, upper_bounds, Theorem("diagonal"))
