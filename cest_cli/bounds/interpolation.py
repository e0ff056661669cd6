"""Between p = 1, 2 and k, by Hölder's inequality: log λ^(p) is convex in 1/p."""

from dataclasses import replace

import numpy as np

from cest_cli.arrays import EPSILON
from cest_cli.bounds.bound import Bound, Verdict
from cest_cli.bounds.evidence import Grounds, Interpolation
from cest_cli.problems.h_norm import H
from cest_cli.problems.p_norm import p_norm
from cest_cli.problems.problem import Problem
from cest_cli.problems.z_norm import Z


def anchors(problem: Problem, order: int) -> list[Problem]:
    """The problems on either side, for a nonnegative form. Empty if it is one of them itself."""
    p = problem.eig.exponent(order)
    if not (1 < p < order and p != 2 and problem.sign > 0 and problem.tensor.is_nonnegative):
        return []
    return [replace(problem, eig=norm) for norm in ((p_norm(1), Z) if p < 2 else (Z, H))]


def between(problem: Problem, order: int, verdicts: list[Verdict]) -> Verdict:
    """From the verdicts on its anchors."""
    problems = anchors(problem, order)
    low, high = verdicts
    p, p0, p1 = (each.eig.exponent(order) for each in (problem, *problems))
    share = (1 / p - 1 / p1) / (1 / p0 - 1 / p1)
    ceilings = high.ceilings * (low.ceilings / high.ceilings) ** share
    ceilings *= 1 + 16 * EPSILON * (2 + np.abs(np.log(low.ceilings / high.ceilings)))
    bound = Bound(
        float(ceilings.max()), f"interpolation between the bounds at p = {p0:g} and {p1:g}"
    )
    evidence = Interpolation(
        [(each, v.grounds) for each, v in zip(problems, verdicts, strict=True)]
    )
    return Verdict(bound, ceilings, ceilings > 0, Grounds([(ceilings, evidence)]))
