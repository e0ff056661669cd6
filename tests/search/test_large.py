"""What the search does on large inputs, shown on ones of middle size."""

import numpy as np
import pytest
from planted import quotient

from cest_cli import Hypergraph, SymmetricTensor, families, solve
from cest_cli.search.annealing import running


def test_the_perron_vector_with_signs_is_the_proof_around_a_hub():
    edges = families.random(4, 3000, 6000).edges.tolist()
    edges += [[0, *range(i, i + 3)] for i in range(1, 900, 3)]
    graph = Hypergraph.from_edges(edges)
    result = solve(graph, "L")
    assert (result.status, result.runs) == ("proved", 1)
    assert result.eigenvalue == pytest.approx(solve(graph, "Q").eigenvalue, rel=1e-8)


@pytest.mark.parametrize("problem", ["L H max", "Q H min"])
def test_a_long_tight_cycle_avoids_its_frustrated_edges_whatever_its_labels(problem):
    count = 60_001
    labels = np.random.default_rng(0).permutation(count)
    graph = Hypergraph.from_edges(labels[families.tight_cycle(4, count).edges])
    result = solve(graph, *problem.split(), proof_time=0, restarts=1)
    assert result.eigenvalue == pytest.approx(8 if problem[0] == "L" else 0, abs=1e-7)


def test_the_search_ends_at_the_first_run_that_meets_the_bound():
    results = [solve(np.arange(160).reshape(40, 4), eig="Z", jobs=jobs) for jobs in (1, 2)]
    assert [(each.status, each.runs) for each in results] == [("proved", 1)] * 2
    assert results[0].eigenvalue == pytest.approx(1 / 4)


def test_edges_with_vertices_of_their_own_do_not_hold_the_hubs_fast():
    """Each hub has 30 such edges. Signs exist that suit all edges but one."""
    rng = np.random.default_rng(0)
    signs = rng.choice([-1, 1], 60)
    drawn = families.random(4, 60, 600).edges
    is_odd = signs[drawn].prod(axis=1) < 0
    pendant = np.arange(60, 60 + 3 * 1800).reshape(-1, 3)
    edges = np.vstack([drawn[is_odd], np.column_stack([np.arange(1800) % 60, pendant])])
    radius = solve(edges).eigenvalue
    graph = Hypergraph.from_edges(np.vstack([edges, drawn[~is_odd][:1]]))
    result = solve(graph, end="min", proof_time=0, restarts=8)
    assert result.eigenvalue == pytest.approx(quotient(graph, result.vector))
    assert result.eigenvalue < -0.99 * radius


def test_only_the_best_run_converges_where_that_is_costly(monkeypatch):
    monkeypatch.setattr(running, "MOST_FINISHING_WORK", 0)
    monkeypatch.setattr(running, "FEW_ITERATIONS", 1)
    result = solve(families.random(4, 150, 400), end="min", proof_time=0, restarts=8)
    assert (result.status, result.runs) == ("best found", 8)
    assert all(found.residual <= 1e-7 for found in result.found)


def test_p_below_two_converges_where_most_entries_are_tiny():
    rng = np.random.default_rng(0)
    shares = 1 / np.arange(1, 801)
    edges = [rng.choice(800, 3, False, shares / shares.sum()).tolist() for _ in range(8000)]
    graph = Hypergraph.from_edges(edges)
    result = solve(graph, p=1.5, proof_time=0)
    x = result.vector
    pulls = np.bincount(graph.members, np.repeat(x[graph.edges].prod(axis=1), 3))
    assert result.status == "best found"
    assert pulls == pytest.approx(result.eigenvalue * x**1.5, abs=1e-7)


@pytest.mark.parametrize("restarts", [1, 3, None])
def test_every_component_of_a_spread_minimum_gets_a_vector(restarts):
    """The least of x^4 + y^4 + x^2 y^2 on the circle is 3/4, and 20 such blocks share it."""
    text = " + ".join(f"x{i}^4 + y{i}^4 + x{i}^2*y{i}^2" for i in range(20))
    tensor = SymmetricTensor.from_polynomial(text)
    result = solve(
        tensor, eig="Z", end="min", restarts=restarts, proof_time=0, time_limit=restarts and 60
    )
    assert result.eigenvalue == pytest.approx(3 / 4 / 20)
