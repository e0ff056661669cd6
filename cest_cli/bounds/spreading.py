"""The bound on a whole hypergraph, from those on its components."""

import numpy as np

from cest_cli.arrays import EPSILON, Floats
from cest_cli.problems.problem import Problem


def over_components(problem: Problem, order: int, ceilings: Floats) -> float:
    """The largest ceiling, unless the extreme gains by spreading over the components.

    If a component holds the share t of Σ |x_i|^p, it adds t^(k/p) times its value. The best shares
    give (Σ λ_c^q)^(1/q), with q = p/(p − k).
    """
    top = float(ceilings.max())
    sizes = problem.sign * ceilings
    if len(ceilings) == 1 or not problem.spreads_at(order) or sizes.min() <= 0:
        return top
    p = problem.eig.exponent(order)
    total = float(np.sum((ceilings / top) ** (p / (p - order))) ** ((p - order) / p))
    return top * total + 64 * order * EPSILON * abs(top * total)
