"""A tensor with no coupling is diagonal, and its extremes are those of its entries."""

import numpy as np

from cest_cli.arrays import EPSILON, Floats
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound, Verdict
from cest_cli.bounds.evidence import Grounds, Theorem
from cest_cli.bounds.spreading import over_components
from cest_cli.problems.problem import Problem


def verdict(whole: Analysis, problem: Problem) -> Verdict | None:
    """Each vertex is in effect a component."""
    graph = whole.graph
    components = whole.components
    if problem.coupling:
        return None
    values = problem.sign * problem.diagonal * graph.degrees
    vector: Floats = np.eye(1, len(values), int(values.argmax()))[0]
    ceilings = components.maxima(values)
    if spreads := problem.spreads_at(graph.order):
        p = problem.eig.exponent(graph.order)
        vector = (values / values.max()) ** (1 / (p - graph.order))
        shares = (values / ceilings[components.of_vertex]) ** (p / (p - graph.order))
        ceilings *= np.bincount(components.of_vertex, shares) ** (1 - graph.order / p)
    exact = graph.weights is None and problem.diagonal == 1 and not spreads
    ceilings += (
        np.abs(ceilings)
        * (whole.rounding + graph.order * len(values) * spreads * EPSILON)
        * (not exact)
    )
    far = problem.sign * over_components(problem, graph.order, ceilings)
    bound = Bound(far, "the tensor is diagonal", vector, exact)
    return Verdict(bound, ceilings, ceilings < -np.inf, Grounds([(ceilings, Theorem("diagonal"))]))
