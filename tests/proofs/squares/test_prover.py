from itertools import combinations

import numpy as np
import oracle
import pytest
from certified import assert_certified

from cest_cli import Hypergraph, families, solve
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.squares import cone, cores, effort, levels, monomials, piece_proof
from cest_cli.proofs.squares.form import form_of
from cest_cli.proofs.squares.metric import Metric
from cest_cli.search.methods import ascent


def test_equal_components_share_one_sum_of_squares(monkeypatch):
    block = families.random(4, 7, 14)
    graph = Hypergraph.from_edges(np.vstack([block.edges + 7 * copy for copy in range(3)]))
    begun = []
    steps = piece_proof.PieceProof.step
    monkeypatch.setattr(piece_proof.PieceProof, "step", lambda p: begun.append(p) or steps(p))
    result = solve(graph, end="min")
    wanted = oracle.search(oracle.dense(block, "adjacency"), result.problem)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(wanted))
    assert len(set(begun)) == 1
    assert_certified(graph, result)


def test_components_that_differ_only_in_weight_do_not():
    block = families.random(4, 7, 14)
    weights = np.r_[np.ones(14), 0.9, np.ones(12), 1.1]
    graph = Hypergraph.from_edges(np.vstack([block.edges, block.edges + 7]), weights)
    result = solve(graph, end="min")
    parts = Hypergraph.from_edges(block.edges, weights[14:]), block
    wanted = min(oracle.search(oracle.dense(part, "adjacency"), result.problem) for part in parts)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(wanted))
    assert_certified(graph, result)


@pytest.mark.parametrize("options", [{"eig": "Z"}, {"eig": "H", "p": 1}], ids=["lifted", "simplex"])
def test_a_change_of_variables_keeps_the_quotient_and_can_be_undone(options):
    graph = families.random(3, 6, 9)
    problem = Problem.parse("A", end="max", **options)
    form = form_of(graph, problem)
    x = np.random.default_rng(0).random(6)
    x /= np.linalg.norm(x, options.get("p", 2))
    y = form.variables(x)
    wanted = x @ oracle.contract(oracle.dense(graph, "adjacency"), x)
    assert form.factor * form.coefficients @ y[form.terms].prod(axis=1) == pytest.approx(wanted)
    for back in form.vector(y), form.vector(-y):
        assert back / back.sum() == pytest.approx(x / x.sum())
        assert back.min() > 0


def test_many_cliques_are_searched_with_few_full_ascents(monkeypatch):
    graph = families.random(3, 25, 200)
    edges = set(graph.edge_list)
    assert any(set(combinations(four, 3)) <= edges for four in combinations(range(1, 26), 4))
    ascents = []
    finish = ascent.finish
    monkeypatch.setattr(ascent, "finish", lambda *given: ascents.append(1) or finish(*given))
    assert solve(graph, lagrangian=True).eigenvalue == pytest.approx(4 / 4**3, rel=1e-12)
    assert 0 < len(ascents) < 1000


def test_a_proof_on_a_clique_hands_the_search_a_better_vector():
    """The heavy edge beats equal weights on the first three, but not their Lagrangian of 4/81."""
    edges = [(0, 1, 2), (0, 1, 3), (0, 2, 3), (3, 4, 5), (5, 6, 7)]
    graph = Hypergraph.from_edges(edges, [1, 1, 1, 1, 1.3])
    result = solve(graph, p=1, start=[0] * 5 + [1] * 3)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(3 * 4 / 81))
    assert_certified(graph, result)


@pytest.mark.parametrize("problem", ["A H min", "Q Z min"])
def test_a_larger_core_resumes_from_the_same_polynomial(problem, monkeypatch):
    monkeypatch.setattr(levels, "MOST_MONOMIALS", 0)
    monkeypatch.setattr(cores, "SMALLEST_CORE", 14)
    monkeypatch.setattr(cores, "FIRST_CORE", 14)
    monkeypatch.setattr(cone, "BATCHED", 10)  # Smaller blocks are never replaced.
    monkeypatch.setattr(effort, "DEFAULT_WORK", 4e8)
    resumed = []
    carried = Metric.carried

    def watched(metric, earlier, point):
        moved = carried(metric, earlier, point)
        resumed.append((polynomial(earlier, point), polynomial(metric, moved)))
        return moved

    def polynomial(metric, point):
        """At one x, with the metric's scales taken out."""
        halves = (monomials.values(stack, x) for stack in metric.program.layout)
        pairs = zip(halves, metric.matrices(point), strict=True)
        return sum(np.einsum("bi,bij,bj", half, gram, half) for half, gram in pairs)

    monkeypatch.setattr(Metric, "carried", watched)
    graph = families.random(4, 9, 25)
    x = np.random.default_rng(0).standard_normal(9)
    result = solve(graph, *problem.split(), restarts=16)
    assert resumed
    for before, after in resumed:
        assert after == pytest.approx(before)
    assert result.bounds.lower <= oracle.search(
        oracle.dense(graph, result.problem.tensor), result.problem
    )
    assert_certified(graph, result)


def test_with_no_memory_for_squares_the_theorems_bound_stands(monkeypatch):
    monkeypatch.setattr(effort, "MAX_BYTES", 0)
    graph = families.complete(4, 5)  # Its spectral radius is its degree.
    result = solve(graph, end="min")
    assert (result.status, result.bounds.lower) == ("best found", pytest.approx(-4))
    assert_certified(graph, result)
