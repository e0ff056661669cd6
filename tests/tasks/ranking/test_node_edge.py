"""Tudisco and Higham's centrality, and the others that take edges of any size."""

import numpy as np
import pytest
import xgi
from scipy.special import logsumexp

from cest_cli import Hypergraph, InputError, UsageError, families, rank, solve

EDGES = [(1, 2, 3), (3, 4), (4, 5, 6, 7, 8), (2, 8), (8,), (1, 5, 9)]
LARGE = [range(100), range(90, 170), (0, 200), (200, 201)]


def incidence(graph):
    return np.array([[v in edge for edge in graph.edge_list] for v in graph.labels.tolist()], float)


def perron(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return values[-1], vectors[:, -1] / vectors[:, -1].sum()


@pytest.mark.parametrize("p", [0.5, 1, 2, 10])
def test_it_agrees_with_xgi(p):
    def same(x):
        return x

    functions = same, same, lambda x: x**p, lambda x: x ** (1 / p)
    theirs = xgi.node_edge_centrality(xgi.Hypergraph(EDGES), *functions, max_iter=9000, tol=1e-14)
    for of_edges, scores in enumerate(theirs):
        ours = rank(EDGES, f"node-edge={p}", edges=bool(of_edges))[0]
        assert ours.status == "proved"
        assert ours.scores == pytest.approx([scores[key] for key in sorted(scores)], rel=1e-9)


def test_with_weights_it_is_the_perron_vector_of_b_w_bt():
    weights = np.arange(1.0, 7)
    graph = Hypergraph.from_edges(EDGES, weights, mixed=True)
    value, vector = perron(incidence(graph) * weights @ incidence(graph).T)
    ours = rank(graph, "node-edge")[0]
    assert (ours.eigenvalue, ours.scores) == (pytest.approx(value), pytest.approx(vector))


def test_a_long_path_converges():
    """B Bᵀ of a graph is its signless Laplacian."""
    ours = rank(families.path(2, 2999), "node-edge")[0]
    waves = np.sin(np.pi * (np.arange(3000) + 0.5) / 3000)
    assert (ours.status, ours.scores) == ("proved", pytest.approx(waves / waves.sum(), rel=1e-6))


@pytest.mark.parametrize("p", [1, 10])
def test_scores_below_the_least_double_are_still_ranked(p):
    edges = [range(-500, 1), *((i, i + 1) for i in range(400))]
    ours = rank(Hypergraph.from_edges(edges, [100] + [1] * 400, mixed=True), f"node-edge={p}")[0]
    assert ours.status == "proved"
    assert (np.diff(ours.ranks[500:-1]) > 0).all()
    core = np.log(ours.scores[:501])
    assert logsumexp(p * core) / p - core[0] == pytest.approx(np.log(ours.eigenvalue / 100))


def test_edges_may_be_too_large_for_a_tensor():
    graph = Hypergraph.from_edges(LARGE, mixed=True)
    shared = incidence(graph) @ incidence(graph).T
    ours = rank(graph, ["node-edge", "clique", "degree"])
    assert ours["node-edge"].scores == pytest.approx(perron(shared)[1])
    assert ours["clique"].scores == pytest.approx(perron(shared - np.diag(shared.diagonal()))[1])
    assert rank(LARGE, ["clique", "degree"], edges=True)["clique"].ranks.tolist() == [1, 2, 3, 4]
    for refused in rank, solve:
        with pytest.raises(InputError, match="max_size=64"):
            refused(graph)


def test_the_largest_component_is_ranked_and_a_stronger_one_is_named():
    ours = rank([(1, 2), (2, 3), (3, 4), (4, 5), (6, 7, 8, 9)], "node-edge", edges=True)
    assert ours[0].scores[-1] == 0
    assert "For node-edge, another component has the larger eigenvalue 4." in ours.notes


@pytest.mark.parametrize("by", ["node-edge=0", "node-edge=x", "node-edge=1e9", "nodes"])
def test_a_bad_name_is_refused(by):
    with pytest.raises(UsageError, match="by"):
        rank(EDGES, by)


@pytest.mark.parametrize("by", ["node-edge", "clique", "H"])
def test_scores_that_rounding_could_move_get_a_note(by):
    path = [(i, i + 1) for i in range(13)]
    barbell = rank(Hypergraph.from_edges(path, [1000, *[1] * 11, 1000]), by)
    assert any("weakly joined" in note for note in barbell.notes)
    assert not rank(Hypergraph.from_edges(path, [1000, *[1] * 12]), by).notes
