"""Files with more in them than edges, where the wrong part is easily taken or one is lost."""

import json

import numpy as np
import pytest
from scipy import io, sparse

from cest_cli import Hypergraph, read, solve, write

EDGES = [[1, 2, 3], [3, 4, 5]]
H = sparse.csc_array(np.array([[v in edge for edge in EDGES] for v in range(1, 6)], float))
CELLS = np.empty(2, object)
CELLS[:] = [np.array(edge, float) for edge in EDGES]


@pytest.fixture
def matlab(tmp_path):
    def matlab(**variables):
        io.savemat(tmp_path / "a.mat", variables)
        return tmp_path / "a.mat"

    return matlab


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f8"])
def test_padding_of_any_type(matlab, edges_of, dtype):
    graph = read(matlab(E=np.array([[1, 2, 3], [3, 4, 0]], dtype)), mixed=True)
    assert edges_of(graph) == [[1, 2, 3], [3, 4]]


def test_matlabs_padding_in_a_numpy_file_is_refused(tmp_path, refusal):
    np.savez(tmp_path / "a.npz", edges=[[1, 2, 3], [3, 4, 0]])
    assert "--missing 0" in refusal(tmp_path / "a.npz")
    assert read(tmp_path / "a.npz", missing=0, mixed=True).edge_list == [(1, 2, 3), (3, 4)]


@pytest.mark.parametrize("edges", [H, CELLS, np.array(EDGES)], ids=["sparse", "cells", "dense"])
@pytest.mark.parametrize("name", ["w", "W", "weights", "edge_weight"])
@pytest.mark.parametrize("kind", [np.array, sparse.csc_array])
def test_a_vector_beside_the_edges_holds_their_weights(matlab, edges_of, edges, name, kind):
    graph = read(matlab(G=edges, k=3, **{name: kind([[2.0, 5.0]])}))
    assert (edges_of(graph), graph.weights.tolist(), graph.doubts) == (EDGES, [2, 5], ())


def test_weights_beside_a_sparse_npz(tmp_path):
    parts = {"format": "csc", "shape": H.shape, "data": H.data, "indices": H.indices}
    np.savez(tmp_path / "a.npz", **parts, indptr=H.indptr, w=[2, 5])
    value = solve(read(tmp_path / "a.npz")).eigenvalue
    assert value == pytest.approx((2**3 + 5**3) ** (1 / 3))


def test_other_variables_are_refused(matlab, refusal):
    assert "'H' (5, 2), 'X' (5, 3)" in refusal(matlab(H=H, X=np.arange(15.0).reshape(5, 3)))
    assert "'strength'" in refusal(path := matlab(H=H, strength=[2, 5]))
    assert read(path, weighted=True).weights.tolist() == [2, 5]
    assert read(path, unweighted=True).weights is None
    assert "'Problem' is a MATLAB struct" in refusal(matlab(Problem={"A": H}))


def test_a_small_symmetric_matrix_may_be_an_incidence_matrix(tmp_path, refusal):
    io.mmwrite(path := tmp_path / "a.mtx", sparse.coo_array(1 - np.eye(5)), symmetry="symmetric")
    assert "--format incidence" in refusal(path)
    for format, order in ("incidence", 4), ("mtx", 2):
        graph = read(path, format=format)
        assert (graph.order, graph.doubts) == (order, ())
        assert solve(graph).eigenvalue == pytest.approx(4)
    write(Hypergraph.from_edges([[2, 3], [1, 3], [1, 2]]), path)
    assert read(path).doubts == ()


def hif(edges):
    incidences = [{"edge": e, "node": v} for e, edge in enumerate(edges) for v in edge]
    return json.dumps({"incidences": incidences})


def test_json_strings_that_spell_one_number_stay_apart(save):
    assert read(save(hif([["01", "1", 2]]))).labels.tolist() == ["01", "1", "2"]
    assert read(save('{"edge-dict": {"a": ["1e1", "10"]}}')).vertex_count == 2
    assert read(save(hif([["1", "2"]]))).labels.tolist() == [1, 2]


@pytest.mark.parametrize(("own", "weights", "doubts"), [((1, 1), [2, 5], 0), ((3, 4), [3, 4], 1)])
def test_hif_with_two_weights(save, own, weights, doubts):
    edges = [{"edge": e, "weight": own[e], "attrs": {"weight": (2, 5)[e]}} for e in (0, 1)]
    graph = read(
        save(hif(EDGES).removesuffix("}") + f', "edges": {json.dumps(edges)}}}'), strict=False
    )
    assert (graph.weights.tolist(), len(graph.doubts)) == (weights, doubts)


def test_the_weights_of_incidences_may_be_those_of_their_edges(save, refusal):
    document = json.loads(hif(EDGES))
    for incidence in document["incidences"]:
        incidence["weight"] = 2 + incidence["edge"]
    assert "--unweighted" in refusal(path := save(json.dumps(document)))
    assert read(path, weighted=True).weights.tolist() == [2, 3]
    document["edges"] = [{"edge": 0, "weight": 1}, {"edge": 1, "weight": 1}]
    assert read(save(json.dumps(document))).weights is None
