import gzip
import json
import subprocess
import sys

import numpy as np
import pytest
from scipy import io, sparse

from cest_cli import read
from cest_cli.io import limits
from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import input_files, load
from cest_cli.runtime.errors import InputError

EDGES = [[1, 2, 3, 4], [4, 5, 6, 7]]
BODY = "1 2 3 4\n4 5 6 7\n"
INCIDENCE = np.array([[vertex in edge for edge in EDGES] for vertex in range(1, 8)], float)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("2 7\n" + BODY, ""),
        ("2 7\n1 2 3 4 2\n4 5 6 7\n", "repeated vertex once in 1 edge"),
        ("2 9\n" + BODY, "2 declared vertices"),
        ("3 7\n1 2 3 4\n5\n4 5 6 7\n", "1 edge not of size 4"),
        ("% a\n2 7  10 \n1 2 3 4\n% b\n4 5 6 7\n" + "1\n" * 7 + "% c\n", "7 vertex weights"),
    ],
)
def test_hmetis(save, edges_of, content, note):
    graph = read(save(content, "a.hgr"), order=4)
    assert edges_of(graph) == EDGES
    assert len(graph.notes) == bool(note)
    assert note in "".join(graph.notes)


@pytest.mark.parametrize("name", ["a.hgr", "a"])
def test_hmetis_edge_weights(save, edges_of, name):
    graph = read(save("2 7 11\n3 1 2 3 4\n5 4 5 6 7\n" + "1\n" * 7, name))
    assert (edges_of(graph), graph.weights.tolist()) == (EDGES, [3, 5])


@pytest.mark.parametrize(
    ("name", "content", "part"),
    [
        ("a.hgr", "2 7\n0 1 2 3\n3 4 5 6\n", "line 2: vertex 0"),
        ("a.hgr", "3 7\n" + BODY, "3 edges, but is followed by 2 lines"),
        ("a.hgr", f"{10**12} 7\n" + BODY, "1,000,000,000,000 edges"),
        ("a.hgr", "3 7\n5\n" + BODY, "mixed sizes"),
        ("a.hgr", BODY, "not an hMETIS header"),
        ("a.hgr", "4 5\n2 3 4\n1 3\n1 2 4\n1 3\n", "METIS graph"),
        ("a.hgr", "4 4 1\n2 1 4 1\n1 1 3 1\n2 1 4 1\n1 1 3 1\n", "METIS graph"),
        ("a.mtx", f"%%MatrixMarket matrix coordinate pattern general\n2 2 {10**12}\n", "promises"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n", "line 3"),
        ("a.mtx", "%%MatrixMarket matrix coordinate complex general\n1 1 0\n", "banner"),
        ("a.mat", b"MATLAB 7.3 MAT-file" + bytes(600), "7.3"),
        ("a.json", '{"incidences": [\n{', "line 2"),
        ("a.json", '{"incidences": []}', "no edges"),
        ("a.json", '{"incidences": [{"edge": 1}]}', "'node' is missing"),
        pytest.param("a.json", '{"metadata":' + "[" * 200_000, "nests", id="nested"),
        ("a-nverts.txt", "2\n", "a-simplices.txt is missing"),
    ],
)
def test_refusals(save, refusal, name, content, part):
    assert part in refusal(save(content, name))


def test_hif(save, edges_of):
    document = {
        "incidences": [
            {"edge": edge, "node": node, "direction": "head"}
            for edge, node in [("x", "a"), (1, "b"), ("x", "b"), (1, "c")]
        ],
        "edges": [{"edge": 1, "weight": 2}, {"edge": "x", "attrs": {"weight": 3}}],
        "nodes": [{"node": "unused"}],
    }
    graph = read(save(json.dumps(document), "no-extension"))
    assert (edges_of(graph), graph.weights.tolist()) == ([["a", "b"], ["b", "c"]], [3, 2])
    assert len(graph.notes) == 2


def test_xgi_json(save, edges_of):
    document = {"edge-dict": {"0": list("1234"), "1": list("4567")}, "node-data": {"1": {}}}
    graph = read(save(json.dumps(document), "a.json"))
    assert (edges_of(graph), graph.notes) == (EDGES, ())


@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
def test_matrix_market(tmp_path, edges_of, kind):
    io.mmwrite(tmp_path / "a.mtx", kind(INCIDENCE))
    assert edges_of(read(tmp_path / "a.mtx")) == EDGES
    io.mmwrite(tmp_path / "a.mtx", kind(np.array([[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]])))
    graph = read(tmp_path / "a.mtx")
    assert (edges_of(graph), graph.weights.tolist()) == ([[1, 2], [2, 3]], [2, 0.5])


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_sparse_npz(tmp_path, edges_of, layout):
    sparse.save_npz(tmp_path / "a.npz", sparse.coo_array(INCIDENCE).asformat(layout))
    assert edges_of(read(tmp_path / "a.npz")) == [[0, 1, 2, 3], [3, 4, 5, 6]]


@pytest.mark.parametrize("dtype", ["i1", ">i4", "u8", "f2", "f8", "U3", "S3"])
def test_numpy_types(tmp_path, edges_of, dtype):
    np.savez_compressed(tmp_path / "a.npz", np.asfortranarray(np.array(EDGES).astype(dtype)))
    assert edges_of(read(tmp_path / "a.npz")) == EDGES


@pytest.mark.parametrize(
    ("arrays", "part"),
    [
        ({"edges": np.array([[1, 2], [3]], object)}, "pickled"),
        ({"edges": [[1, 2], [3, np.nan]]}, "edge 2"),
        ({"edges": [[1, 2, 0.5]]}, "--weighted"),
        ({"edges": EDGES, "weights": [1, -1]}, "negative"),
        ({"edges": EDGES, "weights": [1]}, "for 2 edges"),
        ({"edges": EDGES, "labels": ["a", "b"]}, "positions"),
        ({"a": EDGES, "b": EDGES}, "several"),
        ({"members": [1, 2], "offsets": [0, 3]}, "offsets"),
    ],
)
def test_npz_refusals(tmp_path, refusal, arrays, part):
    np.savez(tmp_path / "a.npz", **arrays)
    assert part in refusal(tmp_path / "a.npz")


def test_truncated_arrays(tmp_path, save, refusal):
    np.savez(tmp_path / "a.npz", edges=EDGES)
    np.save(tmp_path / "a.npy", EDGES)
    assert "not a whole" in refusal(save((tmp_path / "a.npz").read_bytes()[:-30], "b.npz"))
    assert "cut short" in refusal(save((tmp_path / "a.npy").read_bytes()[:-8], "b.npy"))


def test_matlab(tmp_path, edges_of):
    path, cells = tmp_path / "a.mat", np.array([np.array([1.0, 2]), np.array([2.0, 3, 4])], object)
    for variables, edges in [
        ({"G": np.array(EDGES, float), "k": 4}, EDGES),
        ({"G": np.array(EDGES), "about": {"name": "two edges", "year": 2}}, EDGES),
        ({"H": sparse.csc_array(INCIDENCE)}, EDGES),
        ({"E": cells}, [[1, 2], [2, 3, 4]]),
        ({"E": [[1.0, 2, 0], [2, 3, 4]]}, [[1, 2], [2, 3, 4]]),
        ({"E": [[1.0, 2], [2, 3]], "labels": ["c", "bb", "a"]}, [["bb", "c"], ["a", "bb"]]),
    ]:
        io.savemat(path, variables, do_compression=True)
        assert edges_of(read(path, mixed=True)) == edges


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        ("1 New York\n2 c#\n3\t7 up\n", ["7 up", "New York", "c#"]),
        ("New York\nc#\n7 up\n", ["7 up", "New York", "c#"]),
        ("1 a\n2 a\n", ["3", "a (1)", "a (2)"]),
    ],
)
def test_scholp(tmp_path, save, names, labels):
    files = [
        save("2\n2\n", "x-nverts.txt"),
        save(gzip.compress(b"1\n2\n2\n3\n"), "x-simplices.txt.gz"),
        save(names, "x-node-labels.txt"),
    ]
    for path in (tmp_path, *files[:2]):
        assert read(path).labels.tolist() == labels
        assert input_files(path, ReadOptions()) == files


def test_compressed_content_is_limited(save, refusal, monkeypatch):
    monkeypatch.setattr(limits, "_WORKING_FACTOR", limits.largest_content() // 1000)
    assert "memory" in refusal(save(gzip.compress(b"1 2\n" * 100_000)))


def test_imports_stay_light(tmp_path, save):
    np.savez(tmp_path / "a.npz", edges=EDGES)
    script = (
        "import sys, cest_cli.io.options; assert 'numpy' not in sys.modules\n"
        "from cest_cli import read\n"
        "[read(path) for path in sys.argv[1:]]; assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, save(BODY), tmp_path / "a.npz"], check=True)


@pytest.mark.parametrize("name", ["email-Enron", "ibm01.hgr", "ibm01.weight.hgr"])
def test_published_data(data, edges_of, name):
    graph = read(data / "published" / name, order=4)
    reference = read(data / "uniform" / f"{name.partition('.')[0]}-k4.txt")
    assert sorted(edges_of(graph)) == sorted(edges_of(reference))


def test_published_names(data):
    graph = read(data / "published" / "tags-ask-ubuntu", order=4)
    assert graph.edge_count == 39158
    assert {"c#", "14.04"} <= set(graph.labels)


def test_hif_test_suite(data):
    for path in (data / "hif-tests" / "compliant").iterdir():
        assert load(path, ReadOptions(), for_tensor=False).edge_count <= 1
    for path in (data / "hif-tests" / "non-compliant").iterdir():
        try:
            assert load(path, ReadOptions(), for_tensor=False).notes
        except InputError as error:
            assert path.name in str(error)


def test_a_sparse_adjacency_matrix_is_refused(tmp_path, refusal):
    triangle = sparse.csr_array(1 - np.eye(3))
    sparse.save_npz(tmp_path / "a.npz", triangle)
    io.savemat(tmp_path / "a.mat", {"A": triangle})
    for name in "a.npz", "a.mat":
        assert "symmetric in its pattern" in refusal(tmp_path / name)
