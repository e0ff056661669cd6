import numpy as np
import pytest

from cest_cli import Hypergraph
from cest_cli.io.text.printing import lines_of_values
from cest_cli.io.vectors import EXTENSIONS, check_vector_path, read_vector, write_vector
from cest_cli.runtime.errors import InputError, UsageError

GRAPH = Hypergraph.from_edges([[-1, 2, 30]])


def test_doubles_of_every_exponent_read_back_exactly():
    tens = np.array([float(f"1e{exponent}") for exponent in range(-323, 309)])
    edges = np.concatenate([tens, np.ldexp(1.0, np.arange(-1074, 1024))])
    random = np.random.default_rng(0).integers(0, 0x7FF << 52, 50_000).view(float)
    values = np.concatenate([edges, np.nextafter(edges, 0), np.nextafter(edges, np.inf), random])
    for some in values, values[::10]:  # PyArrow prints many, and Python few.
        labels = np.arange(len(some)) * 2**45 - 2**61
        rows = [line.split(b",") for line in b"".join(lines_of_values(labels, some, ",")).split()]
        assert [int(label) for label, _ in rows] == labels.tolist()
        assert [float(value) for _, value in rows] == some.tolist()


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize(
    "labels",
    [[-1, 0, 7], [1, 2**70], ["=1+1", "'=1+1", "-a", "#b", 'c,"d"', "e\nf", "é", "07", "7", "\1x"]],
)
def test_round_trip(tmp_path, extension, labels):
    graph, path = Hypergraph.from_edges([labels]), tmp_path / f"x{extension}"
    vector = np.random.default_rng(0).normal(size=len(labels))
    write_vector(path, graph.labels, vector, 1.5)
    assert np.array_equal(read_vector(path, graph), vector)


def test_layout(tmp_path):
    write_vector(tmp_path / "x.csv", GRAPH.labels, np.array([0.5, -0.1, 0]), 2)
    assert (tmp_path / "x.csv").read_text().split() == [
        "vertex,value",
        "-1,0.5",
        "2,-0.1",
        "30,0.0",
    ]
    write_vector(tmp_path / "x.csv", np.array(["=A1"], object), np.ones(1), 2)
    assert "'=A1" in (tmp_path / "x.csv").read_text()
    write_vector(tmp_path / "x.npz", GRAPH.labels, np.ones(3), 2.0)
    with np.load(tmp_path / "x.npz") as arrays:
        assert (arrays["vertex"].tolist(), arrays["eigenvalue"]) == ([-1, 2, 30], 2)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffvertex;value\r\n30;3\r\n-1;0,5\r\n2;-2,0E+00\r\n;\r\n",
        ",vertex,value\n0,2.0,-2\n1,-1,0.5\n2,30,3\n",
        "0.5\n-2\n3\n",
    ],
)
def test_other_programs_may_save_it(save, content):
    assert read_vector(save(content, "x.csv"), GRAPH).tolist() == [0.5, -2, 3]


@pytest.mark.parametrize(
    ("content", "part"),
    [
        ("-1,1\n2,1\n", "'30' is missing"),
        ("-1,1\n2,1\n31,1\n", "line 3: '31' is not a vertex"),
        ("-1,1\n2,1\n2,1\n30,1\n", "line 3: vertex '2' is repeated"),
        ("1\n2\n", "2 values"),
        ("-1,1\n2,nan\n30,1\n", "finite"),
        ("-1,0\n2,0\n30,0\n", "every value is 0"),
        ("vertex,value\n", "no values"),
    ],
)
def test_refusals(save, content, part):
    with pytest.raises(InputError, match=rf"x\.csv: .*{part}"):
        read_vector(save(content, "x.csv"), GRAPH)


def test_unknown_extension():
    with pytest.raises(UsageError, match=r"\.csv"):
        check_vector_path("x.xlsx")
