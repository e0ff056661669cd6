from itertools import combinations

import pytest
from certified import assert_certified

from cest_cli import Hypergraph, solve
from cest_cli.proofs.bounds import cliques


@pytest.mark.parametrize("work", [0, 150], ids=["at once", "midway"])
def test_past_the_limit_on_work_the_bound_still_holds(work, monkeypatch):
    """By Motzkin and Straus, a graph whose largest clique has 5 vertices has the value 4/5."""
    monkeypatch.setattr(cliques, "MAX_WORK", work)
    edges = [*combinations(range(5), 2), (4, 5), (5, 6), (6, 7), *combinations(range(10, 13), 2)]
    graph = Hypergraph.from_edges(edges, [3] * len(edges))
    result = solve(graph, p=1, restarts=8)
    assert result.eigenvalue == pytest.approx(3 * 4 / 5)
    assert result.bounds.upper == pytest.approx(3 * 5 / 6)  # A vertex and its five neighbours.
    assert result.status == "best found"
    assert_certified(graph, result)


def test_a_clique_of_the_shadow_that_holds_no_edge():
    """Each pair of the four lies in an edge of its own, so one edge is the best."""
    edges = [(a, b, 10 + place) for place, (a, b) in enumerate(combinations(range(4), 2))]
    graph = Hypergraph.from_edges(edges)
    result = solve(graph, p=1)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(3 / 27))
    assert_certified(graph, result)
