"""No clean list is refused, and Python's objects are read as files are."""

import random
import warnings
from itertools import chain, pairwise

import networkx
import pandas
import polars
import pytest
from command import ROOT

from cest_cli import (
    CestWarning,
    Hypergraph,
    InputError,
    connectivity,
    families,
    info,
    inspect,
    rank,
    read,
    solve,
    verify,
)

TREES = [
    "alder",
    "birch",
    "cedar",
    "elder",
    "fig",
    "hazel",
    "ivy",
    "larch",
    "maple",
    "oak",
    "pine",
    "rowan",
    "teak",
    "willow",
    "yew",
]


def text_of(edges, separator=" "):
    return "".join(separator.join(map(str, edge)) + "\n" for edge in edges)


def as_sets(edges):
    return set(map(frozenset, edges))


@pytest.mark.parametrize("labels", [range(15), range(1, 16), range(7, 1500, 100), TREES])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_connected_random_list_is_read(save, labels, is_sorted):
    rng = random.Random(0)
    for _ in range(100):
        size = rng.randint(2, 4)
        pool = labels[: rng.randint(8, 15)]
        edges = [rng.sample(pool, size) for _ in range(rng.randint(6, 22))]
        edges = sorted(map(sorted, edges)) if is_sorted else edges
        separator = rng.choice(" ,\t")
        is_like_pandas = separator != " " and edges[0] == list(range(size))
        if (
            networkx.is_connected(networkx.Graph(chain(*map(pairwise, edges))))
            and not is_like_pandas
        ):
            assert as_sets(read(save(text_of(edges, separator))).edge_list) == as_sets(edges)


@pytest.mark.parametrize("k", [2, 3, 4, 6])
@pytest.mark.parametrize("m", [3, 4, 7, 12])
def test_structured_lists_of_numbers_are_plain(save, k, m):
    tight_path = [range(i, i + k) for i in range(1, m + 1)]
    tight_cycle = [[(i + j) % (m + k) + 1 for j in range(k)] for i in range(m + k)]
    made = [make(k, m).edge_list for make in (families.sunflower, families.path, families.cycle)]
    for edges in tight_path, tight_cycle, *made:
        assert as_sets(read(save(text_of(edges))).edge_list) == as_sets(edges)


def test_the_samples_are_plain():
    for path in [*(ROOT / "sample_graphs").glob("*.txt"), ROOT / "sample_graphs" / "recipes.csv"]:
        assert inspect(path)["plain"]


@pytest.mark.parametrize(
    "content",
    [
        "source,target,time\na,b,7\nb,c,9\n",
        "# FromNode\tToNode\na\tb\nb\tc\n",
        "#### two edges ####\na b\nb c\n",
        "first,second\n1,2\n2,3\n",
        "v1 v2\nv1 v2\nv2 v3\n",
        "P1 id,P2 id\n1,2\n2,3\n",
        '"(0, 1)","(0, 2)"\n"(0, 2)","(1, 2)"\n',
    ],
)
def test_untidy_but_plain(save, content):
    graph = read(save(content))
    assert (graph.vertex_count, graph.edge_count) == (3, 2)


@pytest.mark.parametrize(
    "content",
    [
        "# such as [[7, 8]]\n[[1, 2], [2, 3]]\n",
        "[[1, 2],\n [2, 3]]\n",
        "[frozenset({1, 2}), frozenset({2, 3})]\n",
    ],
)
def test_one_list_of_edges_is_no_doubt(save, content):
    assert as_sets(read(save(content)).edge_list) == as_sets([(1, 2), (2, 3)])


@pytest.mark.parametrize(
    "content",
    [
        "# hub leaf1 leaf2\n1 2 3\n1 4 5\n1 6 7",
        "# parent1 parent2 child\noak fig ivy\nfig ivy elm\nivy elm oak",
        "# P3 x P3\n1 2 3\n4 5 6\n1 4 7",
        "# v1 v2 v3\tweight\n1\t2\t3\t5\n2\t3\t4\t1\n1\t3\t5\t4",
        '"milk, whole",jam,tea\nmilk,tea,egg\njam,egg,milk',
        "USD EUR GBP\nEUR GBP CHF\nALL EUR USD",
    ],
)
def test_remarks_and_labels_that_only_resemble_something_else(save, content):
    assert set(read(save(content)).sizes) == {3}


@pytest.mark.parametrize("options", [{"weighted": True}, {"vertex_columns": "1,2"}])
def test_options_settle_a_header_in_a_comment(save, refusal, options):
    path = save("# src dst count\n1 2 5\n2 3 1\n1 3 4\n3 4 2\n")
    assert "column of weights" in refusal(path)
    assert read(path, **options).order == 2


def test_a_file_of_nothing_but_such_comments(cest):
    cest.write("a.csv", '#1,"#2"\n#2,#3\n')
    assert "--no-comments" in cest("info a.csv", 2).stderr
    assert cest.json("info a.csv --no-comments --strict")["edges"] == 2


@pytest.mark.parametrize("ending", ["obj", "off", "cnf", "adjlist", "graph", "bib", "ris", "nbib"])
def test_the_name_of_another_format_is_refused(save, refusal, ending):
    path = save("1 2 3\n3 4 5\n", f"a.{ending}")
    assert "its name is that of" in refusal(path)
    assert read(path, format="edges").edge_count == 2


@pytest.mark.parametrize(
    ("content", "part"),
    [
        ("v 0.1 0.2 0.3\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ"),
        ("mtllib a.mtl\n#g body\nv 0.1 0.2 0.3\nv 1 0 0\n", "OBJ"),
        ("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF"),
        ("1 -2 3 0\n2 3 4 0\n-1 4 5 0\n1 2 5 0\n", "CNF"),
        ("@article{a,\n author = {A and B},\n}\n", "BibTeX"),
        ("TY  - JOUR\nAU  - A\nAU  - B\nER  - \n", "RIS"),
        ("p htd 4 2\n1 2 3\n1 3 4\n", "'p hs'"),
    ],
)
def test_what_is_known_to_be_something_else_is_refused(save, refusal, content, part):
    assert part in refusal(save(content), mixed=True)


def test_a_third_number_in_a_dimacs_graph(save, refusal):
    path = save("p edge 4 2\ne 1 2 3\ne 2 3 4\n")
    assert "--weighted" in refusal(path)
    assert read(path, weighted=True).weights.tolist() == [3, 4]


def test_a_doubt_is_a_warning_in_python(save):
    with pytest.warns(CestWarning, match="ignore_case=True") as caught:
        graph = read(save("egg Salt\nsalt ham\nham egg\n"), strict=False)
    assert caught[0].filename == __file__
    with pytest.warns(CestWarning, match="listed twice"):
        solve([(1, 1, 2), (2, 3)], strict=False)
    with warnings.catch_warnings(action="error"):
        solve(graph)  # It has been said.


@pytest.mark.parametrize("library", [pandas, polars])
def test_a_frame_is_always_read_as_read_reads_it(library):
    frame = library.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [3, 4]})
    assert solve(frame).eigenvalue == pytest.approx(5)
    assert Hypergraph.from_edges(frame).weights.tolist() == [3, 4]
    long = library.DataFrame({"trip": list("ppqq"), "who": list("abbc")})
    assert rank(long, "degree", edge_column="trip").items == ["a", "b", "c"]
    assert info(long, edge_column="trip", dual=True)["vertices"] == 2


def test_raw_edges_take_the_keywords_of_read():
    edges = [(1, 2), (1, 2), (2, 3, 4)]
    assert rank(edges, mixed=True).items == [1, 2, 3, 4]
    assert rank(edges, order=2).items == [1, 2]
    assert solve(edges, order=2, duplicates="sum").eigenvalue == pytest.approx(2)
    assert connectivity(edges, order=2).connectivity == pytest.approx(1)
    assert verify(edges, [1, 1], order=2).verified
    assert solve([(1, 2, 3.5)], weighted=True).eigenvalue == pytest.approx(3.5)
    assert info([("p", 1), ("p", 2), ("q", 2), ("q", 3)], edge_column=1)["edges"] == 2
    with pytest.raises(InputError, match='format="edges"'):
        solve([(1, 1, 2)])
    assert solve([(1, 1, 2)], format="edges").eigenvalue == pytest.approx(1)
    with pytest.raises(TypeError, match="solve"):
        solve(edges, duplicate="sum")


@pytest.mark.parametrize("kind", [networkx.MultiGraph, networkx.MultiDiGraph])
def test_a_view_of_parallel_edges_keeps_its_weights(kind):
    graph = kind([(1, 2, {"weight": 2}), (1, 2, {"weight": 3}), (2, 3, {"weight": 7})])
    for view in graph.edges(), graph.edges(keys=True), graph.edges:
        assert Hypergraph.from_edges(view).weights.tolist() == [5, 7]


@pytest.mark.parametrize("options", [{"vertex_columns": 2}, {"edge_column": 1}])
@pytest.mark.parametrize("first", ["ann;bob", "eve;fay", "ann"])
def test_a_first_row_of_lists_is_no_header(save, options, first):
    path = save(f"d1,{first}\nd2,cat;bob\nd3,cat;ann\nd4,dan;ann;cat\nd5,bob;dan\n")
    assert read(path, split=";", mixed=True, header=False, **options).edge_count == 5


def test_one_column_of_lists(save):
    body = "2;4;5;7\n1;3\n1;2;6\n3;4\n"
    for text in body, f"tags\n{body}":
        assert read(save(text), split=";", mixed=True).edge_count == 4


def test_labels_with_dots_recur_as_others_do(save):
    pairs = (2, 3), (3, 7), (2, 7), (6, 7), (6, 2)
    assert read(save("".join(f"10.0.0.{a},10.0.0.{b}\n" for a, b in pairs))).doubts == ()


def test_records_in_python_are_a_table():
    rows = [{"trip": "x", "who": ["a", "b"]}, {"trip": "y", "who": ["b", "c"]}]
    assert Hypergraph.from_edges(rows).edge_list == [("a", "b"), ("b", "c")]
