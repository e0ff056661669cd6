"""Formats that are known by a mark: read with no option, or refused by name."""

import json
from contextlib import suppress
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cest_cli import InputError, read

EDGES = [[1, 2, 3], [2, 4, 5]]
HYPERGRAPHX = [
    {"hypergraph_type": "Hypergraph"},
    {"type": "edge", "interaction": EDGES[0], "weight": 2},
    {"type": "edge", "interaction": EDGES[1], "metadata": {"weight": 3}},
]
WHOLE_TENSOR = "".join(
    f"{i} {j} {k} {value}\n"
    for edge, value in zip(EDGES, (1, 1.5), strict=True)
    for i, j, k in permutations(edge)
)
PLAIN = [
    ("a.gmt", "first set\t\t1\t2\t3\t\nsecond\tabout it, briefly\t2\t4\t5\n"),
    ("out.a", "% bip unweighted\n% 6 5 2\n1 1\n2 1\n2 2\n3 1\n4 2\n5 2\n"),
    ("a.hgr", "c top\np hs 5 2\n1 2 3\nc between\n2 4 5\n"),
    ("a.hgr", "p htd 5 2\n1 1 2 3\n2 2 4 5\n"),
    ("a.txt", "% top\nr(1,2,\n  3), % first\nc (2, 4, 5).\n"),
    ("a.txt", '"""two\nlines"""\n5 3\n1=true 2=true 3=true\n\n2=true 4=true 5=true\n'),
    ("a.txt", "5:123245\n"),
    ("a.json", json.dumps({"x": EDGES[0], "y": EDGES[1]})),
    ("a.txt", json.dumps({"nodes": [1, 2], "edges": EDGES})),
    ("a.tns", "1 2 3 1.0\n2 4 5 1.0\n"),
]
WEIGHTED = [
    ("a.json", json.dumps(HYPERGRAPHX), {}),
    ("a.json", json.dumps({"edges": EDGES, "weights": [2, 3]}), {}),
    ("a.tns", WHOLE_TENSOR, {}),
    ("a.tns", "1 2 3 2\n2 4 5 3\n", {"weighted": True}),
    ("a.hgf", "5 2\n1=2.0 2=2.0 3=2.0\n2=3.0 4=3.0 5=3.0\n", {"weighted": True}),
    ("a", "% bip posweighted\n1 1 2\n2 1 2\n3 1 2\n2 2 3\n4 2 3\n5 2 3\n", {"weighted": True}),
]


@pytest.mark.parametrize(("name", "content"), PLAIN)
def test_read_with_no_option(save, edges_of, name, content):
    for text in content, "\ufeff" + content.replace("\n", "\r\n"):
        graph = read(save(text, name), strict=True)
        assert (edges_of(graph), graph.weights) == (EDGES, None)


@pytest.mark.parametrize(("name", "content", "options"), WEIGHTED)
def test_weights_are_read_or_doubted(save, edges_of, name, content, options):
    graph = read(save(content, name), strict=True, **options)
    assert (edges_of(graph), graph.weights.tolist()) == (EDGES, [2, 3])
    if options:
        with pytest.raises(InputError, match="weighted=True"):
            read(save(content, name), strict=True)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("c x\np edge 3 2\ne 1 2\nn 1 7\ne 2 3\n", {}),
        ("% sym unweighted\n1 2 1 900\n2 3 1 905\n", {}),
        ("3:1223", {"order": 2}),
        ("{12, 23}", {"format": "flagmatic"}),
    ],
)
def test_graphs(save, edges_of, content, options):
    assert edges_of(read(save(content), strict=True, **options)) == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    ("content", "part"),
    [
        ("1 5 2 6\n1 2 3\n2 4 5\n", "PaToH"),
        ("0 5 2 6 3\n7 0 1 2\n7 1 3 4\n1 1 1 1 1\n", "PaToH"),
        ('*vertices 3 2\n1 "a"\n*edges\n1 3\n', "two-mode"),
        ("*Hyperedges\n1 1 2\n", "sections"),
        ("sptensor\n2\n3 3\n1\n1 2 1.0\n", "sptensor"),
        ("AdjacencyHypergraph\n2\n2\n1\n2\n", "Hygra"),
        ("Ch\n", "graph6"),
        ("a b c\na 0 1 1\nb 1 0 0\nc 1 0 0\n", "adjacency table"),
        ("0 2 3\n2 0 4\n3 4 0\n", "adjacency table"),
        ("(1, 1)\t(1, 2)\n(1, 2)\t(2, 2)\n", "tuples"),
        ("[((1, 1), (1, 2)), ((1, 2), (2, 2))]", "tuples"),
        ("D := BlockDesign(5, [[1, 2, 3], [2, 4, 5]]);", "code"),
        ("xgi.Hypergraph([\n[1, 2, 3],\n[2, 4, 5]])", "code"),
        ("[range(1, 4), range(2, 5)]", "code"),
        ("{1:3, [2 4 5]}", "range"),
        ("[[1..3], [2, 4, 5]]", "range"),
        ("p hs 5 3\n1 2 3\n2 4 5\n", "cut short"),
        (f"p hs 5 {10**15}\n1 2 3\n", "cut short"),
        ("p hs 4 1\n1 2 5\n", "line 2: vertex 5"),
        ("% bip unweighted\n% 9 5 2\n1 1\n2 1\n", "cut short"),
        ("r(1,2,3),\ns(2,4", "cut short"),
        ("5 3\n1=true 2=true\n", "cut short"),
        ("5:12324", "--order"),
        ("5:123\n5:245\n", "one Flagmatic string"),
        ('{"nodes": [{"id": 1}], "links": []}', "neither"),
    ],
)
def test_refusals(save, refusal, content, part):
    assert part in refusal(save(content), mixed=True)


@pytest.mark.parametrize(("name", "content"), [case[:2] for case in PLAIN + WEIGHTED])
@given(
    changes=st.lists(st.tuples(st.integers(0, 999), st.text('019 \n\t=:.,()[]"-ce%', max_size=2))),
    cut=st.integers(0, 400),
)
def test_damage_gives_a_hypergraph_or_our_error(save, name, content, changes, cut):
    pieces = list(content)
    for position, text in changes[:3]:
        pieces[position % len(pieces)] = text
    with suppress(InputError):
        assert read(save("".join(pieces[:cut]), name), mixed=True).degrees.min() > 0
