import csv
from itertools import combinations

import numpy as np
import oracle
import pytest
from command import ROOT
from hypothesis import given, settings
from scipy.stats import spearmanr

from cest_cli import Hypergraph, UsageError, families, rank, read, solve


def products(graph, x):
    """A x^(k-1), by a loop over the edges."""
    out = np.zeros(len(x), x.dtype)
    for edge in graph.edges.tolist():
        for vertex in edge:
            out[vertex] += np.prod([x[other] for other in edge if other != vertex])
    return out


def clique_vector(graph):
    matrix, place = np.zeros((graph.vertex_count,) * 2), graph.labels.tolist().index
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    for edge, weight in zip(graph.edge_list, weights, strict=True):
        for a, b in combinations(map(place, edge), 2):
            matrix[a, b] = matrix[b, a] = matrix[a, b] + weight
    values, vectors = np.linalg.eigh(matrix)
    return values[-1], vectors[:, -1] / vectors[:, -1].sum()


@pytest.mark.parametrize(
    ("name", "value", "zeros"),
    [("email-Enron", 0.861619242146, 96), ("contact-high-school", 0.927781148782, 208)],
)
def test_real_data_entry_by_entry(data, name, value, zeros):
    graph = read(data / "uniform" / f"{name}-k4.txt", largest_component=True)
    ranked = rank(graph, ["H", "Z", "clique", "p=3", "p=2.5", "p=6"])
    assert ranked["Z"].eigenvalue == pytest.approx(value, abs=1e-11)
    assert np.count_nonzero(ranked["Z"].scores == 0) == zeros
    assert ranked["clique"].scores == pytest.approx(clique_vector(graph)[1], rel=1e-6, abs=1e-15)
    for by, p in ("H", 4), ("Z", 2), ("p=3", 3), ("p=2.5", 2.5), ("p=6", 6):
        x = ranked[by].scores.astype(np.longdouble)
        x /= (x**p).sum() ** (1 / p)
        held, wanted = x > 1e-300, ranked[by].eigenvalue * x ** (p - 1)
        assert np.abs(products(graph, x)[held] / wanted[held] - 1).max() < 1e-8
        missing = (x[graph.edges] == 0).sum(axis=1)
        assert ((missing == 0) | (missing >= p)).all()  # Or raising those zeros would gain.


def test_z_keeps_the_symmetry_of_a_sunflower():
    edges = [(0, *range(4 * i + 1, 4 * i + 5)) for i in range(4)]
    z = rank(edges, "Z")["Z"]
    assert z.scores == pytest.approx([2 / 18] + [1 / 18] * 16, rel=1e-9)
    assert (z.ranks.tolist(), z.status) == ([1] + [2] * 16, "best found")
    assert z.eigenvalue < solve(edges, eig="Z", proof_time=0).eigenvalue


def test_z_settles_where_entries_fade_slowly():
    z = rank(families.random(3, 300, 600), "Z")["Z"]
    assert (z.status, z.eigenvalue) == ("best found", pytest.approx((2 / 3) ** 0.5, rel=1e-10))
    assert np.count_nonzero(z.scores) == 4  # Two edges that share two vertices.


def test_scores_below_the_least_double_are_still_ranked():
    tail = [(2 * i, 2 * i + 1, 2 * i + 2) for i in range(150)]
    graph = Hypergraph.from_edges([(-2, -1, 0), *tail], [1e4] + [1] * 150)
    h = rank(graph)["H"]
    assert h.scores.min() > 0
    assert (np.diff(h.ranks[2:-1:2]) > 0).all()


def test_components():
    edges = [(1, 2, 3, 4), (4, 5, 6, 7), (7, 8, 9, 10), *combinations(range(20, 25), 4)]
    ranked = rank(edges, ["H", "clique", "Z", "p=5"])
    for by in "H", "clique", "Z":
        assert not ranked[by].scores[10:].any()
    assert ranked["H"].eigenvalue == pytest.approx(solve(edges[:3]).eigenvalue)
    assert ranked["p=5"].scores.min() > 0
    notes = " ".join(ranked.notes)
    assert 'by="p=5"' in notes and "For H, another component has the larger eigenvalue 4." in notes
    mixed = rank([(1, 2), (2, 3, 4), (7, 8, 9)], "node-edge")
    assert 'by="p=4" with mixed=True' in " ".join(mixed.notes)


@settings(max_examples=25)
@given(oracle.hypergraphs(mixed=True))
def test_mixed_sizes_against_dense_tensors(graph):
    from cest_cli.model.hypergraph.components import Components

    if Components(graph).count > 1 or graph.sizes.max() < 2:
        return
    ranked, array = rank(graph, ["H", "Z", "clique", "degree"]), oracle.dense(graph, "adjacency")
    x, z = ranked["H"].scores, ranked["Z"].scores / np.linalg.norm(ranked["Z"].scores)
    wanted = ranked["H"].eigenvalue * x ** (graph.order - 1)
    assert oracle.contract(array, x) == pytest.approx(wanted, rel=1e-7, abs=0)
    assert oracle.contract(array, z) == pytest.approx(ranked["Z"].eigenvalue * z, rel=1e-7, abs=0)
    value, vector = clique_vector(graph)
    assert ranked["clique"].eigenvalue == pytest.approx(value)
    assert ranked["clique"].scores == pytest.approx(vector, abs=1e-9)
    for (a, b), correlation in ranked.correlations.items():
        if correlation is not None:
            assert correlation == pytest.approx(spearmanr(ranked[a].scores, ranked[b].scores)[0])
    shares = rank(graph, edges=True)["H"].scores
    for edge, share in zip(graph.edge_list, shares, strict=True):
        alone = Hypergraph.from_edges([edge], order=graph.order, mixed=True)
        own = x[np.isin(graph.labels, edge)]
        weight = 1 if graph.weights is None else graph.weights[graph.edge_list.index(edge)]
        term = weight * own @ oracle.contract(oracle.dense(alone, "adjacency"), own)
        assert share == pytest.approx(term / (x @ wanted), rel=1e-6)


def test_a_lagrangian_ranks_its_support():
    ranked = rank([*combinations(range(4), 3), (3, 4, 5)], "p=1")["p=1"]
    assert ranked.scores == pytest.approx([0.25] * 4 + [0, 0], abs=1e-8)
    assert ranked.ranks.tolist() == [1, 1, 1, 1, 5, 5]


@pytest.mark.parametrize("by", ["pagerank", "p=", "p=0.5", "p=nan", 5])
def test_an_unknown_centrality_is_refused(by):
    with pytest.raises(UsageError, match="by is"):
        rank(families.squid(4), by)


def test_the_command(cest):
    cest.write("g.csv", 'Ann Lee,=1+1,"c,d"\n"c,d",e,f\n')
    line = "rank g.csv --no-header --by degree --by h --by p=5 --top 2 -o s.csv"
    record = cest.json(f"{line} --plot r.png")
    assert [(r["by"], r["status"]) for r in record["rankings"]] == [
        ("degree", None), ("H", "proved"), ("p=5", "proved")
    ]  # fmt: skip
    assert record["rankings"][0]["top"][0] == {
        "vertex": "c,d", "score": pytest.approx(1 / 3), "rank": 1, "tied": False
    }  # fmt: skip
    header, *rows = csv.reader((cest.folder / "s.csv").read_text().splitlines())
    assert header == ["vertex", "degree", "H", "p=5"] and rows[0][0] == "'=1+1"
    assert sum(float(row[2]) for row in rows) == pytest.approx(1)
    assert cest.files()["r.png"].startswith(b"\x89PNG")
    assert "2=" in cest(line).stdout
    edges = cest.json(f"rank {ROOT}/sample_graphs/grid.txt --edges")["rankings"][0]["top"]
    assert len(edges[0]["edge"]) == 4
    assert ".csv or .tsv" in cest("rank g.csv -o s.npz", 2).stderr
