"""No H- or Z-eigenvalue of T exceeds H max of its majorant |T| in size. That of L is Q.

For |T x^k| ≤ |T| |x|^k ≤ ρ Σ |x_i|^k, and on the unit sphere that sum is at most 1. For an H
minimum the diagonal keeps its sign, which gives a better bound.
"""

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import Means


def reason(problem: Problem, *, is_closed: bool) -> str:
    """Unless its iteration has closed, the bound is not that eigenvalue, but lies beyond it."""
    if problem.sign * problem.diagonal < 0:
        least = "the least H-eigenvalue with the coupling made negative"
        return least if is_closed else f"a bound on {least}"
    return in_size(problem, is_closed=is_closed)


def in_size(problem: Problem, *, is_closed: bool) -> str:
    """Return the reason for a bound that takes every term by its size."""
    radius = f"the largest H-eigenvalue of the {problem.tensor.majorant.full_name}"
    radius = radius if is_closed else f"a bound on {radius}"
    return radius if problem.sign > 0 else f"minus {radius}"


def bound(part: Analysis, problem: Problem) -> Bound:
    pair = part.perron(problem)
    words = reason(problem, is_closed=pair.is_closed)
    return Bound(problem.sign * pair.upper, words, evidence=Means(pair.positive))
