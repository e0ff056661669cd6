"""For k ≥ 4, Z max of L and of Q is the largest degree Δ, attained at a single vertex.

For T = a D + c A the proof needs only |c| ≤ (k − 1) a, and gives a Δ.
"""

from dataclasses import replace

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import Theorem


def bound(whole: Analysis, problem: Problem) -> Bound | None:
    graph = whole.graph
    k = graph.order
    if not (problem.is_z_at(k) and problem.sign > 0 and graph.uniform and k >= 4):
        return None
    if abs(problem.tensor.exact_coupling) > (k - 1) * problem.tensor.exact_diagonal:
        return None

    value = problem.diagonal * float(graph.degrees.max())
    is_exact = graph.weights is None and problem.diagonal == 1
    if not is_exact:
        value *= 1 + whole.rounding
    reason = "from order 4 on, it is the largest degree"
    if problem.diagonal != 1:
        reason += " times the diagonal's share"

    hubs = np.flatnonzero(graph.degrees >= graph.degrees.max() * (1 - whole.rounding))
    vector = np.zeros(graph.vertex_count)
    vector[hubs[0]] = 1
    note = f"The eigenvector is not unique: {len(hubs)} vertices have the largest degree."
    found = Bound(value, reason, vector, is_exact, evidence=Theorem("degree"))
    return replace(found, notes=(note,), has_other_vectors=True) if len(hubs) > 1 else found
