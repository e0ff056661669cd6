import numpy as np
import oracle
import pytest
from certified import assert_certified
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import Hypergraph, families, solve

ENDS = [(eig, end) for eig in "HZ" for end in ("max", "min")]


def test_the_squid():
    result = solve(families.squid(4), alpha=0.8, end="min")
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(0.668379057, abs=1e-9))
    assert result.to_dict()["problem"] == {"type": "alpha", "eig": "H", "end": "min", "alpha": 0.8}
    assert_certified(families.squid(4), result)


@pytest.mark.parametrize(("eig", "end"), ENDS)
@pytest.mark.parametrize(
    "graph", [families.squid(4), families.random(4, 7, 12), families.petersen(2)]
)
def test_zero_is_a_and_a_half_is_half_of_q(graph, eig, end):
    for alpha, tensor, factor in (0, "A", 1), (0.5, "Q", 2):
        ours, plain = solve(graph, eig=eig, end=end, alpha=alpha), solve(graph, tensor, eig, end)
        assert (factor * ours.eigenvalue, ours.status) == (
            pytest.approx(plain.eigenvalue),
            plain.status,
        )


def test_z_max_is_a_share_of_the_largest_degree_only_from_one_over_k():
    graph = families.complete(4, 4)
    assert solve(graph, eig="Z", alpha=0.25).eigenvalue == pytest.approx(0.25)
    assert solve(graph, eig="Z", alpha=0.2).eigenvalue == pytest.approx(0.25)


@settings(max_examples=25)
@given(
    oracle.hypergraphs(vertices=6) | oracle.hypergraphs(mixed=True, vertices=4),
    st.sampled_from([1e-9, 0.1, 0.3, 0.6, 0.9, 1]),
)
def test_no_bound_is_false_and_no_search_does_better(brief, graph, alpha):
    for eig, end in ENDS:
        if graph.order % 2 and (eig, end) == ("H", "min") and alpha < 1:
            continue
        result = solve(graph, eig=eig, end=end, alpha=alpha, restarts=32)
        other = oracle.search(oracle.dense(graph, result.problem.tensor), result.problem, 3)
        assert result.problem.sign * (other - result.eigenvalue) <= 1e-8 * graph.degrees.max()
        assert result.status != "not converged"
        oracle.assert_bounds_hold(graph, result, list(np.eye(graph.vertex_count)))
        assert_certified(graph, result)


def test_a_hub_does_not_cost_the_proof_of_a_minimum():
    graph = Hypergraph.from_edges(families.sunflower(4, 2000).edges)
    assert solve(graph, alpha=0.7, end="min").status == "proved"
