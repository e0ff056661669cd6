from math import comb, cos, pi

import numpy as np
import oracle
import pytest
from scipy.optimize import brentq
from scipy.sparse.linalg import eigsh

from cest_cli import Hypergraph, families, solve
from cest_cli.model.problems.problem import ALL_PROBLEMS
from cest_cli.model.tensors import factorisation
from cest_cli.proofs.bounds import matrix


def sunflower_root(k, degree):
    return brentq(
        lambda v: (1 - v) ** (k - 1) * (v - degree) + degree, degree, degree + 1, xtol=1e-13
    )


def shuffled(graph, seed=0):
    names = np.random.default_rng(seed).permutation(graph.vertex_count)
    return Hypergraph.from_edges(names[graph.edges], weights=graph.weights)


def chained(*graphs):
    """The last vertex of each is the first of the next."""
    firsts = np.cumsum([0] + [graph.vertex_count - 1 for graph in graphs])
    return Hypergraph.from_edges(
        np.vstack([g.edges + first for g, first in zip(graphs, firsts, strict=False)])
    )


def assert_proved(result, value):
    assert result.status == "proved"
    assert result.eigenvalue == pytest.approx(value, rel=1e-9, abs=1e-11)
    slack = 1e-11 * abs(value)  # The published values have twelve digits.
    assert result.bounds.lower - slack <= value <= result.bounds.upper + slack


KNOWN = [
    (families.squid(4), "A H min", -1.332002986696),
    (families.grid(1), "L H max", 4.63436529301),
    (families.grid(4), "L H max", 7.86481845034),
    (families.grid(3), "Q Z min", 0),
    (families.sunflower(4, 1000), "L H max", sunflower_root(4, 1000)),
    (families.sunflower(6, 10), "L H max", sunflower_root(6, 10)),
    (families.sunflower(5, 32), "A H max", 2),
    (families.sunflower(2, 9), "A H min", -3),
    (families.petersen(4), "A H min", -2),
    (families.petersen(20), "Q H min", 1),
    (families.petersen(6), "L H max", 5),
    (families.icosahedron(0), "L Z max", 5),
    (families.icosahedron(2), "Q Z max", 6),
    (families.complete(5, 7), "Q Z max", 15),
    (families.complete(3, 7), "A H max", 15),
    (families.complete(3, 7), "L H min", 0),
    (families.complete(4, 8), "A Z max", 4 * comb(8, 4) / 8**2),
    (families.complete(3, 3), "A Z min", -(3**-0.5)),
    (families.path(4, 500), "A H min", -((2 * cos(pi / 502)) ** 0.5)),
    (families.path(2, 3000), "A Z max", 2 * cos(pi / 3002)),
    (families.cycle(2, 1001), "A H min", -2 * cos(pi / 1001)),
    (families.cycle(2, 1001), "Q H min", 2 - 2 * cos(pi / 1001)),
]


@pytest.mark.parametrize(("graph", "problem", "value"), KNOWN)
def test_known_values_are_proved_under_any_labels(graph, problem, value):
    assert_proved(solve(graph, *problem.split()), value)
    assert_proved(solve(shuffled(graph), *problem.split()), value)


@pytest.mark.parametrize("problem", ALL_PROBLEMS, ids=str)
@pytest.mark.parametrize("size", [30, 600])
def test_order_two_agrees_with_lapack(problem, size):
    edges = families.random(2, size, 2 * size).edges
    graph = Hypergraph.from_edges(edges, weights=np.linspace(0.5, 3, len(edges)))
    values = np.linalg.eigvalsh(oracle.dense(graph, problem.tensor))
    result = solve(graph, problem.tensor, problem.eig, problem.end)
    assert result.status == "proved"
    assert result.eigenvalue == pytest.approx(values[-1 if problem.end == "max" else 0], abs=1e-9)


@pytest.mark.parametrize("separator", [10, 1600], ids=["dense", "sparse"])
def test_the_blowup_of_a_random_graph(separator, monkeypatch):
    monkeypatch.setattr(factorisation, "MAX_SEPARATOR", separator)
    base = families.random(2, 1200, 7000)
    least = np.linalg.eigvalsh(oracle.dense(base, "signless"))[0]
    assert_proved(solve(shuffled(families.blowup(base, 4)), "Q", "H", "min"), least)


@pytest.mark.parametrize("separator", [10, 1600], ids=["dense", "sparse"])
def test_a_wrong_vector_from_arpack_is_never_called_proved(separator, monkeypatch):
    monkeypatch.setattr(factorisation, "MAX_SEPARATOR", separator)
    monkeypatch.setattr(matrix, "_least_vector", lambda m, *_: eigsh(m, 2, which="SA")[1][:, 1])
    graph = families.random(2, 500, 3000)
    result = solve(graph, "A", "H", "min")
    assert result.status == "best found"
    assert result.bounds.lower <= np.linalg.eigvalsh(oracle.dense(graph, "adjacency"))[0]


@pytest.mark.parametrize("separator", [10, 1600], ids=["iterative", "direct"])
def test_newton_steps_close_the_bracket_on_a_grid(separator, monkeypatch):
    monkeypatch.setattr(factorisation, "MAX_SEPARATOR", separator)
    graph = families.grid(6)
    result = solve(graph, "Q")
    y = result.vector
    ratios = (
        graph.degrees + np.bincount(graph.members, np.repeat(y[graph.edges].prod(axis=1), 4)) / y**4
    )
    assert result.status == "proved"
    assert ratios == pytest.approx(result.eigenvalue, rel=1e-8)


def test_a_tail_on_which_the_perron_vector_underflows():
    short, long = (chained(families.complete(4, 12), families.path(4, m)) for m in (20, 2000))
    assert_proved(solve(long), solve(short).eigenvalue)


def test_a_bound_cut_short_still_holds():
    result = solve(families.path(4, 500), time_limit=1e-9)
    assert result.status != "proved"
    assert result.bounds.lower <= (2 * cos(pi / 502)) ** 0.5 <= result.bounds.upper


def test_the_degree_theorem_is_not_applied_at_order_three():
    result = solve([(1, 2, 3)], "Q", "Z", "max")
    assert result.eigenvalue == pytest.approx(2 / 3**0.5, abs=1e-10)


def test_theorems_for_uniform_edges_are_not_applied_to_mixed_ones():
    graph = Hypergraph.from_edges([(1, 2, 3, 4), (4, 5), (5,)], mixed=True)
    for problem in ALL_PROBLEMS:
        result = solve(graph, problem.tensor, problem.eig, problem.end, restarts=4, backend="scipy")
        for word in "largest degree", "odd-bipartite", "blow-up", "flattened", "means":
            assert word not in result.bounds.reason


def test_components_give_the_best_and_say_where_the_vector_is_zero():
    result = solve([(1, 2, 3, 4), (11, 12, 13, 14), (14, 15, 16, 17)])
    assert_proved(result, 2**0.25)
    assert not result.vector[:4].any()
    assert result.notes == (
        "The hypergraph has 2 components. The eigenvector is zero on 1 of them.",
    )


def test_tied_components_give_the_first_and_say_so():
    edges = [
        (100 * c + a, 100 * c + b, 100 * c + 7, 100 * c + d)
        for c in range(300)
        for a, b, d in [(1, 2, 3), (4, 5, 6)]
    ]
    result = solve(edges, "A", "H", "min")
    assert_proved(result, -(2**0.25))
    assert np.flatnonzero(result.vector).tolist() == list(range(7))
    assert any("not unique" in note for note in result.notes)
