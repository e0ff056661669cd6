"""The bound on a whole hypergraph, from those on its components."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.arrays import EPSILON, Floats


def over_components(problem: Problem, order: int, ceilings: Floats) -> float:
    """The largest ceiling, unless the extreme gains by spreading over the components."""
    p = problem.eig.exponent(order)
    top = float(ceilings.max())
    if len(ceilings) == 1 or not problem.spreads_at(order) or top * (p - order) <= 0:
        return top
    total = best_spread(ceilings[ceilings != 0], p, order).merit
    # The powers magnify each rounding error up to k times.
    return total + 64 * order * EPSILON * abs(total)


class Spread(NamedTuple):
    merit: float
    log_scales: Floats
    """Of the factor for each part's vector, which has unit p-norm."""


def best_spread(merits: Floats, p: float, order: int) -> Spread:
    """The best way to share a vector among disjoint parts, whose merits have the sign of p − k.

    If a part holds the share t of Σ |x_i|^p, it adds t^(k/p) times its merit. The best shares go as
    the merits to the power q = p/(p − k), and give (Σ merit^q)^(1/q).
    """
    top = float(merits.max())
    relative = merits / top
    total = float(np.sum(relative ** (p / (p - order))) ** ((p - order) / p))
    return Spread(top * total, np.log(relative) / (p - order))
