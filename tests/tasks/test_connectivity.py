import math
import subprocess
import sys
from math import comb

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from scipy.optimize import minimize

from cest_cli import connectivity, families
from cest_cli.runtime.progress import Progress, reporting_to
from cest_cli.tasks.connectivity import held, search


def rival(graph):
    """SciPy's BFGS for each vertex, on the dense tensor, where the problem is convex in x^k."""
    array, k, values = oracle.dense(graph, "laplacian"), graph.order, []
    for vertex in range(graph.vertex_count):

        def objective(z, vertex=vertex):
            x = np.insert(np.abs(z), vertex, 0)
            return x @ oracle.contract(array, x) / (x**k).sum()

        values.append(minimize(objective, np.ones(graph.vertex_count - 1)).fun)
    return min(values)


@pytest.mark.parametrize(
    ("edges", "value"),
    [
        (families.complete(4, 8).edges, comb(6, 2)),
        (families.complete(2, 5).edges, 1),
        (families.complete(3, 10).edges[1:], 7.77359975851),
        ([(1, 2, 3), (4, 5, 6)], 0),
        ([(1, 2, 3)], 1),
    ],
)
def test_known_values(edges, value):
    result = connectivity(edges)
    assert (result.status, result.connectivity) == ("proved", pytest.approx(value, abs=1e-9))
    assert result.vector[result.vertices.tolist().index(result.vertex)] == 0


@settings(max_examples=20)
@given(oracle.hypergraphs(vertices=6) | oracle.hypergraphs(mixed=True, vertices=4))
def test_it_is_proved_and_no_search_does_better(graph):
    if graph.vertex_count < 2:
        return
    result, array = connectivity(graph), oracle.dense(graph, "laplacian")
    assert result.status == "proved"
    assert result.vector @ oracle.contract(array, result.vector) == pytest.approx(
        result.connectivity, abs=1e-9
    )
    assert result.bounds.lower <= rival(graph) + 1e-12


@pytest.mark.parametrize(
    "graph", [families.path(3, 40), families.grid(3), families.sunflower(4, 300)]
)
def test_thin_hypergraphs_and_hubs_are_proved(graph):
    assert connectivity(graph).status == "proved"


def test_the_command(cest):
    cest("generate complete -k 3 -n 6 -o g.txt")
    record = cest.json("connectivity g.txt -o x.csv --expect 4 --require-proof")
    assert record["bounds"]["lower"] <= 4 <= record["bounds"]["upper"]
    assert "x.csv" in cest.files()
    assert "Analytic connectivity: 4.0000" in cest("connectivity g.txt --expect 5", 1).stdout


def test_vertices_that_nearly_tie_are_bounded_without_being_solved(monkeypatch):
    solved = []
    parts_without = held.parts_without
    monkeypatch.setattr(held, "parts_without", lambda *a: solved.append(a) or parts_without(*a))
    result = connectivity(families.icosahedron(2))
    assert (result.status, result.connectivity) == ("proved", pytest.approx(0.00427706092088))
    assert len(solved) <= 2


def test_a_stop_leaves_no_certificate_that_proves_nothing():
    with reporting_to(progress := Progress()):
        result = connectivity(families.icosahedron(1))
        progress.interrupted = True
        assert result.certificate is None


def test_vertices_that_tie_share_one_vector(monkeypatch):
    """A cycle less one vertex is a path with both ends held, whose least value is known."""
    solved = []
    original = held.parts_without
    monkeypatch.setattr(held, "parts_without", lambda *a: solved.append(a) or original(*a))
    result = connectivity(families.cycle(2, 900))
    assert result.connectivity == pytest.approx(2 - 2 * math.cos(math.pi / 900), rel=1e-6)
    assert result.status == "proved" and len(solved) < 10


def test_no_vertex_is_bounded_after_a_stop(monkeypatch):
    monkeypatch.setattr(search.VertexSearch, "_close", lambda *_: pytest.fail("it went on"))
    with reporting_to(Progress(interrupted=True)):
        stopped = connectivity(families.cycle(3, 40))
    assert stopped.status != "proved"
    assert stopped.bounds.lower == 0


@pytest.mark.parametrize("seed", range(20))
def test_a_vertex_in_all_the_edges_of_an_earlier_one_is_skipped(seed):
    graph = families.random(2 + seed % 4, 14, 4 + seed, seed)
    stars = [
        {e for e, edge in enumerate(graph.edges) if v in edge} for v in range(graph.vertex_count)
    ]
    order = sorted(range(len(stars)), key=lambda v: len(stars[v]))
    kept = [v for i, v in enumerate(order) if not any(stars[u] <= stars[v] for u in order[:i])]
    assert search._undominated(graph).tolist() == kept


def test_a_program_that_keeps_a_result_can_fork():
    program = (
        "import os\n"
        "from cest_cli import connectivity, families\n"
        "kept = connectivity(families.cycle(3, 60))\n"
        "for _ in range(2):\n"
        "    if not os.fork():\n"
        "        os._exit(0)\n"
        "    os.wait()\n"
        "    print(kept.certificate['kind'])"
    )
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", program]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "connectivity\n" * 2, "")
