"""Between p = 1, 2 and k, by Hölder's inequality: log λ^(p) is convex in 1/p."""

from dataclasses import replace

import numpy as np

from cest_cli.model.problems.h_norm import H
from cest_cli.model.problems.p_norm import p_norm
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.z_norm import Z
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Interpolation
from cest_cli.runtime.arrays import EPSILON


def anchors(problem: Problem, order: int) -> list[Problem]:
    """Return the problems on either side, for a nonnegative form.

    Empty if it is one of them itself.
    """
    p = problem.eig.exponent(order)
    if not (1 < p < order and p != 2 and problem.sign > 0 and problem.tensor.is_nonnegative):
        return []
    return [replace(problem, eig=norm) for norm in ((p_norm(1), Z) if p < 2 else (Z, H))]


def between(problem: Problem, order: int, bounds: list[ComponentBounds]) -> ComponentBounds:
    """Return the bounds on a problem from those on its anchors."""
    problems = anchors(problem, order)
    low, high = bounds
    p, p0, p1 = (each.eig.exponent(order) for each in (problem, *problems))
    share = (1 / p - 1 / p1) / (1 / p0 - 1 / p1)
    ratios = low.upper_bounds / high.upper_bounds
    upper_bounds = high.upper_bounds * ratios**share
    # An error in the exponent is magnified by the logarithm of the base.
    upper_bounds *= 1 + 16 * EPSILON * (2 + np.abs(np.log(ratios)))
    reason = f"interpolation between the bounds at p = {p0:g} and {p1:g}"
    anchored = Interpolation([(problems[0], low.evidence), (problems[1], high.evidence)])
    evidence = ComponentEvidence([(upper_bounds, anchored)])
    bound = Bound(float(upper_bounds.max()), reason)
    both = tuple(zip(problems, bounds, strict=True))
    return ComponentBounds(bound, upper_bounds, upper_bounds > 0, evidence, anchors=both)
