"""No H- or Z-eigenvalue of T exceeds H max of its majorant |T| in size. That of L is Q.

For |T x^k| ≤ |T| |x|^k ≤ ρ Σ |x_i|^k, and on the unit sphere that sum is at most 1. For an H
minimum the diagonal keeps its sign, which gives a better bound.
"""

from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound
from cest_cli.bounds.evidence import Means
from cest_cli.problems.problem import Problem


def reason(problem: Problem) -> str:
    if problem.sign * problem.diagonal < 0:
        return "the least H-eigenvalue with the coupling made negative"
    return in_size(problem)


def in_size(problem: Problem) -> str:
    """The reason for a bound that takes every term by its size."""
    radius = f"the largest H-eigenvalue of the {problem.tensor.majorant.full_name}"
    return radius if problem.sign > 0 else f"minus {radius}"


def bound(part: Analysis, problem: Problem) -> Bound:
    pair = part.perron(problem)
    return Bound(problem.sign * pair.upper, reason(problem), evidence=Means(pair.positive))
