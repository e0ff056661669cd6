import doctest
import inspect
import pkgutil
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from command import ROOT

import cest_cli
from cest_cli import CestError, Hypergraph, Result, SymmetricTensor, families, read, solve, verify
from cest_cli.model.settings import Settings

EXPORTED = [getattr(cest_cli, name) for name in cest_cli.__all__]
FUNCTIONS = [
    *filter(inspect.isfunction, EXPORTED),
    *{name: getattr(families, name) for name in families.__all__}.values(),
    Hypergraph.from_edges,
    *(getattr(SymmetricTensor, f"from_{kind}") for kind in ("array", "entries", "polynomial")),
    Result.to_dict,
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_every_function_documents_its_arguments_and_its_example_runs(
    function, tmp_path, monkeypatch
):
    for name in inspect.signature(function).parameters.keys() - {"self"}:
        assert f"{name}: " in function.__doc__
    (tmp_path / "sample_graphs").symlink_to(ROOT / "sample_graphs")
    monkeypatch.chdir(tmp_path)
    names = dict(vars(sys.modules[function.__module__]))
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, "example", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0 == failed


def test_solve_documents_every_setting():
    assert [name for name in vars(Settings()) if f" {name}: " not in solve.__doc__] == []


def test_to_dict_is_the_commands_json(cest):
    path = ROOT / "sample_graphs" / "grid.txt"
    printed = cest.json(f"solve {path} --type L --top 2 --no-output")
    record = solve(read(path), "L").to_dict(top=2)
    assert record | {"seconds": None} == printed | {"seconds": None}


def test_errors_name_the_keyword():
    for call in (
        lambda: solve([(1, 2), (1, 2, 3)]),
        lambda: solve([(1, 2)], max_iter=0),
        lambda: solve([(1, 2, 3)], end="min"),
        lambda: families.cycle(2, 2),
    ):
        with pytest.raises(CestError) as error:
            call()
        assert " -" not in f" {error.value}"


def test_verify_names_rounding_only_where_the_vector_is_rounded():
    graph = families.squid(4)
    x = solve(graph).vector
    for rounded in x.round(3), [float(f"{entry:.2e}") for entry in x]:
        assert "rounded" in verify(graph, rounded).notes[0]
    for wrong in x + np.sin(np.arange(13)) / 1000, np.ones(13):
        assert (verify(graph, wrong).verified, verify(graph, wrong).notes) == (False, ())
    assert verify(graph, dict(zip(graph.labels.tolist(), x, strict=True))).verified


def weighted(kind):
    graph = kind(nx.grid_2d_graph(2, 3).edges)
    for number, (*_, data) in enumerate(graph.edges(data=True)):
        data["weight"] = number + 1
    return graph


@pytest.mark.parametrize(
    "view",
    [
        lambda g: g,
        lambda g: g.edges,
        lambda g: g.edges(data=True),
        lambda g: g.edges(data="weight"),
    ],
    ids=["graph", "edges", "data", "weight"],
)
@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(3, 3),
        weighted(nx.Graph),
        weighted(nx.DiGraph),
        nx.MultiGraph([(1, 2), (1, 2), (2, 3)]),
        nx.Graph([(7, "7"), ("7", "07"), ("07", "a")]),
        nx.Graph([("7", "07"), ("07", "8")]),
    ],
    ids=["pairs", "weighted", "directed", "parallel", "unlike", "digits"],
)
def test_a_networkx_graph_has_its_matrixs_eigenvalue(graph, view):
    largest = np.linalg.eigvalsh(nx.to_numpy_array(graph.to_undirected()))[-1]
    assert solve(view(graph)).eigenvalue == pytest.approx(largest)


def test_what_holds_no_edges_is_refused():
    with pytest.raises(CestError, match="NodeView"):
        solve(nx.grid_2d_graph(2, 2).nodes)


@pytest.mark.parametrize("library", ["xgi", "hypernetx", "hypergraphx"])
def test_other_libraries_hypergraphs_keep_their_weights(library):
    module, edges = pytest.importorskip(library), {"a": [1, 2, 3], "b": [3, 4, 5]}
    if library == "xgi":
        graph = module.Hypergraph(edges)
        graph.set_edge_attributes({"a": 5, "b": 7}, name="weight")
    elif library == "hypernetx":
        graph = module.Hypergraph(edges, edge_properties={"a": {"weight": 5}, "b": {"weight": 7}})
    else:
        graph = module.Hypergraph([*map(tuple, edges.values())], weighted=True, weights=[5, 7])
    assert solve(graph).eigenvalue == pytest.approx((5**3 + 7**3) ** (1 / 3))


def test_hypernetx_s_default_weights_do_not_add_up():
    """It gives every edge the weight 1. This stands in for its class, which is slow to install."""

    class Hypergraph:
        __module__ = "hypernetx.classes"
        nodes = (1, 2, 3)

        def __init__(self):
            self.incidence_dict = {"a": [1, 2, 3], "b": [1, 2, 3]}
            edge = SimpleNamespace(properties={"weight": 1, "misc_properties": {}})
            self.edges = dict.fromkeys("ab", edge)

    assert solve(Hypergraph()).eigenvalue == pytest.approx(1)


def test_no_module_hides_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(cest_cli.__path__)}
    assert modules & set(cest_cli.__all__) == {"families"}
