"""If a vertex set meets every edge oddly, negating x on it swaps A with −A, and L with Q."""

from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.elimination import Parity
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.parity import unsatisfied
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds import radius
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import Means
from cest_cli.runtime.arrays import Flags, Floats


def applies(graph: Hypergraph, problem: Problem) -> bool:
    wanted = attains_zero(problem) or attains_radius(problem, graph.order)
    return wanted and graph.uniform and graph.order % 2 == 0


def attains_zero(problem: Problem) -> bool:
    """Tell whether the signs turn the problem into a minimum of L."""
    return not problem.is_nonnegative and problem.sign < 0 and problem.tensor.is_balanced


def attains_radius(problem: Problem, order: int) -> bool:
    """Tell whether they turn it into a Perron problem."""
    return not problem.is_nonnegative and problem.is_h_at(order)


def bound(part: Analysis, problem: Problem) -> Bound | None:
    if not applies(part.graph, problem) or part.signs().parity is not Parity.SOLVED:
        return None
    return mirror(part, problem, part.signs().is_negative)


def from_signs(whole: Analysis, problem: Problem, vector: Floats) -> Bound | None:
    """Return the bound 0 if a vector's signs are odd-bipartite, where elimination had given up."""
    if not (attains_zero(problem) and applies(whole.graph, problem)):
        return None
    part, vertices = whole.part(int(whole.components.of_vertex[np.abs(vector).argmax()]))
    side = vector[vertices] < 0
    if unsatisfied(part.graph, side).any():
        return None
    bound = mirror(part, problem, side)
    signs = np.zeros(len(vector))
    signs[vertices] = bound.vector
    return replace(bound, vector=signs)


def mirror(part: Analysis, problem: Problem, side: Flags) -> Bound:
    """Return the bound and its vector, given such a set."""
    if attains_zero(problem):
        name = problem.tensor.full_name
        reason = f"the {name} has no negative eigenvalue, and odd-bipartite signs attain 0"
        return Bound(0.0, reason, np.where(side, -1.0, 1.0), exact=True, evidence=Means())
    pair = part.perron(problem)
    reason = radius.reason(problem, is_closed=pair.is_closed)
    return Bound(
        problem.sign * pair.upper,
        f"{reason}, which odd-bipartite signs attain" if pair.is_closed else reason,
        np.where(side, -pair.vector, pair.vector),
        history=pair.history,
        notes=pair.notes,
        evidence=Means(pair.positive),
    )
