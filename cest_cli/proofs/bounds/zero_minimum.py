"""At even k a diagonally dominant T, such as L or Q, has no negative eigenvalue. L attains 0.

On each edge k |Π x_i| ≤ Σ |x_i|^k, by the inequality of the means. At odd k that still shows that
no H-eigenvalue of L is negative.
"""

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import Means


def applies(problem: Problem, order: int) -> bool:
    has_floor = order % 2 == 0 or problem.eig.changes_sign(order)
    return problem.sign < 0 and problem.tensor.is_dominant and has_floor


def attained(whole: Analysis, problem: Problem) -> Bound | None:
    rows_cancel = problem.diagonal + problem.coupling == 0
    if not rows_cancel or not applies(problem, whole.graph.order):
        return None
    count = whole.components.count
    note = f"The eigenvector is not unique: all {count} components have the eigenvalue 0."
    return Bound(
        0.0,
        "the Laplacian has no negative eigenvalue, and the all-ones vector attains 0",
        np.ones(whole.graph.vertex_count),
        exact=True,
        evidence=Means(),
        notes=(note,) if count > 1 else (),
        has_other_vectors=count > 1,
    )


def bound(part: Analysis, problem: Problem) -> Bound | None:
    has_better = problem.is_h_at(part.graph.order) and not problem.tensor.is_balanced  # `radius`
    if has_better or not applies(problem, part.graph.order):
        return None
    return Bound(
        0.0, f"the {problem.tensor.full_name} has no negative eigenvalue", evidence=Means()
    )
