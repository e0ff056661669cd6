"""At α = 1 the tensor is the diagonal of the degrees."""

import numpy as np
import oracle
import pytest

from cest_cli import Hypergraph, check, solve

EDGES = {
    "matrix": [(1, 2), (2, 3), (4, 5)],
    "odd": [(1, 2, 3), (3, 4, 5), (6, 7, 8)],
    "even": [(1, 2, 3, 4), (3, 4, 5, 6), (7, 8, 9, 10)],
    "mixed": [(1, 2, 3, 4), (4, 5), (6,)],
}


def closed_form(degrees, k, eig, end):
    if end == "max":
        return degrees.max()
    if eig == "H" or k == 2:
        return degrees.min()
    return -degrees.max() if k % 2 else 1 / (1 / degrees).sum()


@pytest.mark.parametrize("weights", [None, [0.1, 0.7, 3]], ids=["plain", "weighted"])
@pytest.mark.parametrize("name", EDGES)
@pytest.mark.parametrize("problem", ["H max", "H min", "Z max", "Z min"])
def test_the_extremes_come_from_the_degrees(problem, name, weights):
    eig, end = problem.split()
    graph = Hypergraph.from_edges(EDGES[name], weights, mixed=True)
    result = solve(graph, eig=eig, end=end, alpha=1)
    assert result.status == "proved"
    assert result.eigenvalue == pytest.approx(closed_form(graph.degrees, graph.order, eig, end))
    oracle.assert_bounds_hold(graph, result, list(np.eye(graph.vertex_count)))
    checked = check(graph, result.certificate)
    assert (checked.status, checked.bound) == ("proved", pytest.approx(result.eigenvalue))
