"""The bound on a whole hypergraph, from those on its components."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.arrays import EPSILON, Floats


def over_components(problem: Problem, order: int, upper_bounds: Floats) -> float:
    """Return the largest upper bound, unless the extreme gains by spreading over the components."""
    p = problem.eig.exponent(order)
    top = float(upper_bounds.max())
    if len(upper_bounds) == 1 or not problem.spreads_at(order) or top * (p - order) <= 0:
        return top
    total = best_spread(upper_bounds[upper_bounds != 0], p, order).objective
    # The powers magnify each rounding error up to k times.
    return total + 64 * order * EPSILON * abs(total)


class Spread(NamedTuple):
    objective: float
    log_scales: Floats
    """These are the logarithms of the factors for the parts' vectors, which have unit p-norm."""


def best_spread(objectives: Floats, p: float, order: int) -> Spread:
    """Return the best way to share a vector among disjoint parts, whose signed objectives have the
    sign of p − k.

    If a part holds the share t of Σ |x_i|^p, it adds t^(k/p) times its signed objective. The best
    shares go as the signed objectives to the power q = p/(p − k), and give (Σ signed
    objective^q)^(1/q).
    """
    top = float(objectives.max())
    relative = objectives / top
    total = float(np.sum(relative ** (p / (p - order))) ** ((p - order) / p))
    return Spread(top * total, np.log(relative) / (p - order))
