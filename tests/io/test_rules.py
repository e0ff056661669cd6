"""Each rule of `docs/formats.md` refuses its file, and the way on that it names reads it."""

import json
import shlex

import numpy as np
import pyarrow
import pytest
from command import ROOT

from cest_cli import Hypergraph, InputError, info, inspect, read, scan, solve, write
from cest_cli.cli.commands.info import command
from cest_cli.io.options import ReadOptions

PATH = [[1, 2], [2, 3], [3, 4]]
WORDS = [["a", "b"], ["b", "c"], ["c", "d"]]
LONG = "".join(f"{i % 6} {100 + i // 3}\n" for i in range(18))

RULES = [
    (1, "paper,year,author\np,1999,1\np,1999,2\n", "--edge-column 1 --vertex-columns 3", PATH[:1]),
    (1, "source,target,count\n1,2,5\n2,3,6\n3,4,5\n", "--weighted", PATH),
    (1, "source,target,count\n1,2,5\n2,3,6\n3,4,5\n", "--unweighted", PATH),
    (1, "u,v,w\n1,2,5\n2,3,6\n3,4,5\n", "--weighted", PATH),
    (2, "host,guest\na,b\nb,c\nc,d\n", "--header", WORDS),
    (2, "x,y\na,b\n", "--no-header", [["x", "y"], ["a", "b"]]),
    (2, "AKT1,AKT2\nAKT3,AKT4\n", "--no-header", [["AKT1", "AKT2"], ["AKT3", "AKT4"]]),
    (2, "source,target\na,source\n", "--header", [["a", "source"]]),
    (2, "4 3\n1 2\n2 3\n3 4\n", "--header", PATH),
    (2, "2\n1 2\n2 9\n", "--header", [[1, 2], [2, 9]]),
    (2, "3\n1 2\n2 3\n3 9\n", "--header", [[1, 2], [2, 3], [3, 9]]),
    (2, "0,1\n1,2\n2,3\n3,4\n", "--header", PATH),
    (2, 'p,"[1, 2]"\nq,"[2, 3]"\nr,"[3, 4]"\n', "--vertex-columns 2 --no-header", PATH),
    (2, "Teams\na,b\nb,c\nc,d\n", "--header", WORDS),
    (2, "3,4\na,b\nb,c\nc,d\n", "--header", WORDS),
    (2, "AKT1,AKT2\nTP53,MDM2\n", "--no-header", [["AKT1", "AKT2"], ["MDM2", "TP53"]]),
    (2, "group,team\nteam,a\n", "--format edges", [["group", "team"], ["a", "team"]]),
    (1, "from to weight\n7 1 2 5\n8 2 3 7\n9 3 4 9\n", "--vertex-columns 2-3", PATH),
    (1, "edge,node,as,weight\np,1,x,1\np,2,y,1\n", "--edge-column 1 --vertex-columns 2", [[1, 2]]),
    (3, "1 2 0.5\n2 3 1\n3 4 1\n", "--weighted", PATH),
    (3, "1 2 -1\n2 3 -1\n3 4 -1\n", "--missing -1", PATH),
    (3, "2020-01-01,1,2\n2020-01-01,2,3\n2020-01-02,3,4\n", "--vertex-columns 2-", PATH),
    (4, "1 2\t5\n2 3\t6\n3 4\t5\n", "--weighted", PATH),
    (4, "a;x,b\nb,c\nc,d\n", "--separator ,", [["a;x", "b"], *WORDS[1:]]),
    (5, "1 2 7.0\n2 3 9.0\n3 4 8.0\n", "--weighted", PATH),
    (5, "1,2,NA\n2,3,NA\nNA,3,4\n", "--missing NA", PATH),
    (6, "90000 1 2\n90020 2 3\n90080 3 4\n", "--vertex-columns 2-", PATH),
    (6, "e1 a b\ne2 b c\ne3 c d\n", "--edge-column 1", WORDS),
    (6, "up: a b\ndown: b c\n", "--edge-column 1", WORDS[:2]),
    (7, LONG, "--format pairs", [[0, 1, 2], [3, 4, 5]]),
    (8, "1 2 2\n2 3 1\n3 4 1\n", "--weighted", PATH),
    (9, "a b\n#b c\nb c\n", "--no-comments", [["a", "b"], ["#b", "c"], ["b", "c"]]),
    (10, "a b\nb c\nC d\n", "--ignore-case", WORDS),
    (10, "a b\nb c\nc. d\n", "--ignore-case", WORDS),
    (10, "a b\nb A\n", "--no-ignore-case", [["a", "b"], ["A", "b"]]),
    (11, "a,b\nb,c\nc,d\nTotal,3\n", "--skip-footer 1", WORDS),
    (12, "a-b\nb-c\nc-d\n", "--split -", WORDS),
    (12, "12\n23\n34\n", "--format flagmatic", PATH),
    (13, "a,b,weight\n1,2,3\n2,1,3\n", "--duplicates merge", [[1, 2]]),
    (14, "2 9\n1 2 3\n3 4 5\n", "--format hmetis", [[1, 2, 3], [3, 4, 5]]),
]  # fmt: skip


def keywords(words):
    """As the command's own parser understands them."""
    return vars(ReadOptions.among(command.make_context("info", ["file", *words]).params))


@pytest.mark.parametrize(
    ("rule", "text", "margin_advice", "edges"), RULES, ids=lambda v: str(v)[:24]
)
def test_a_rule_refuses_and_its_way_on_reads(
    save, refusal, edges_of, rule, text, margin_advice, edges
):
    path = save(text)
    message = refusal(path, mixed=True)
    assert margin_advice.split()[0] in message
    assert message.endswith("--format edges.")
    assert edges_of(read(path, **keywords(shlex.split(margin_advice)))) == edges
    record = inspect(path)
    assert (record["plain"], record["readings"]) == (False, [])
    assert inspect(path, strict=False)["readings"]


@pytest.mark.parametrize(
    "text", [text for rule, text, *_ in RULES if rule > 2 and rule != 7], ids=repr
)
def test_as_written_is_every_row(save, text):
    rows = sum(not line.startswith("#") for line in text.splitlines())
    is_headed = "weight" in text
    marked = save(f"# as written\n{text}", "marked.txt")
    for record in inspect(save(text), format="edges"), inspect(marked):
        assert record["readings"][0]["edges"] == (1 if is_headed else rows)


def test_edges_listed_from_both_ends_count_once_or_twice(save):
    path = save("a,b,weight\n1,2,3\n2,1,3\n")
    values = [solve(read(path, duplicates=rule)).eigenvalue for rule in ("merge", "sum")]
    assert values == pytest.approx([3, 6])


def test_a_rare_repeat_counts_once_and_a_loop_is_an_edge(save):
    graph = read(save("".join(f"{i} {i + 1}\n" for i in range(1, 21)) + "1 3 3\n"))
    assert (graph.edge_count, graph.order) == (21, 2)
    assert "repeated vertex" in graph.notes[0]
    assert read(save("1 2\n2 2\n"), mixed=True).edge_list == [(1, 2), (2,)]


def test_a_scan_refuses_only_the_line_with_a_repeat():
    lines = ["[[1,2],[2,3]]", "[[1,2,2],[2,3]]"]
    assert (scan(lines).hypergraphs, scan(lines).errors) == (1, 1)
    assert scan(lines, format="edges").errors == scan(lines, strict=False).errors == 0


def test_a_rule_looks_at_the_whole_of_a_large_file(save, refusal):
    body = "".join(f"{i} {i + 1}\n" for i in range(1, 200_000))
    assert "line 200000: '2.5'" in refusal(save(f"{body}1 2.5\n"))


def test_inspect_shows_the_columns_of_a_table(cest):
    cest.write("a.csv", "no,trees,height\n1,oak|elm,0.5\n2,elm|fir|yew,2.5\n3,yew|oak,1.5\n")
    record = cest.json("inspect a.csv")
    assert [(c["name"], c["kind"], c["distinct"]) for c in record["columns"]] == [
        ("no", "whole numbers", 3),
        ("trees", "labels", 3),
        ("height", "numbers", 3),
    ]
    assert "--vertex-columns COLUMN --split ';'" in cest("inspect a.csv").stdout
    record = cest.json("inspect a.csv --vertex-columns trees --split '|'")
    assert record["readings"] == [
        {"options": [], "vertices": 4, "edges": 3, "first_edge": ["elm", "oak"]}
    ]
    assert cest.json("inspect -", stdin="1 2 3\n3 4 5\n")["plain"]
    assert "no such file" in cest("inspect absent.csv", 2).stderr


def test_a_list_that_an_earlier_release_wrote_with_no_mark(refusal):
    path = ROOT / "tests" / "stored" / "0.3.0" / "complete-bipartite.txt"
    assert "--format edges" in refusal(path)
    assert solve(read(path, format="edges")).eigenvalue == pytest.approx(20**0.5)


def test_names_and_attributes_in_json(save, tmp_path):
    nodes = {"1": {"name": "oak"}, "2": {"name": "elm"}}
    path = save(json.dumps({"node-data": nodes, "edge-dict": {"0": ["1", "2"]}}), "a.json")
    assert "names=FILE" in read(path).notes[0]
    assert read(path, names=path).edge_list == [("elm", "oak")]
    assert "attributes are not kept" in write(read(path), tmp_path / "b.json")[0]
    assert write(read(tmp_path / "b.json"), tmp_path / "c.json") == []


@pytest.mark.parametrize(
    "text",
    [
        "tensor\n2\n2 2\n0\n3\n3\n0\n",
        "sptensor\n2\n2 2\n2\n1 2 3\n2 1 3\n",
        "matrix\n2\n2 2\n0 3\n3 0\n",
    ],
)
def test_the_tensor_toolbox(save, refusal, text):
    assert solve(read(save(text, "a.tns"), as_tensor=True)).eigenvalue == pytest.approx(3)
    assert refusal(save(text[:-3], "a.tns"), as_tensor=True)


def test_an_entry_that_an_sptensor_does_not_list_is_zero(save, refusal):
    assert "T[2, 1] is 0" in refusal(save("sptensor\n2\n2 2\n1\n1 2 3\n"), as_tensor=True)


def test_the_made_up_cases(data):
    def agrees(name, counts, words=()):
        record = info(read(folder / name, **keywords([*words, "--mixed"])))
        degree = counts[2] or record["max_degree"]
        return [record["vertices"], record["edges"], record["max_degree"]] == pytest.approx(
            [*counts[:2], degree]
        )

    if not (folder := data.parent / "inputs").exists():
        pytest.skip("The cases are not beside the data.")
    for name, case in json.loads((folder / "expected.json").read_text()).items():
        if case.get("options"):
            assert agrees(name, case["counts"], case["options"]), name
        try:
            assert case["need"] == "options" or agrees(name, case["counts"]), name
        except InputError:
            assert case["need"] != "read", name


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("My path\n{a,b}\n{b,c}\n{c,d}\n", {}),
        ("a\tb\t{}\nb\tc\t{}\nc\td\t{}\n", {}),
        ("a b,\nb c,\nc d,\n", {}),
        ("# Node 1,Node 2,weight\na,b,7\nb,c,5\nc,d,5\n", {}),
        ("# src dst weight\na b 7\nb c 5\nc d 5\n", {"format": "edges"}),
        ("# src dst timestamp\na b 7\nb c 5\nc d 5\n", {}),
        ("# edge node\n1 a\n1 b\n2 b\n2 c\n3 c\n3 d\n", {}),
        ('"from" "to"\n"1" "a" "b"\n"3" "b" "c"\n"4" "c" "d"\n', {}),
        ("  source target\n0      a      b\n1      b      c\n2      c      d\n", {}),
        (""",0\n0,"['a', 'b']"\n1,"['b', 'c']"\n2,"['c', 'd']"\n""", {}),
        ("""edges\n"['a', 'b']"\n"['b', 'c']"\n"['c', 'd']"\n""", {}),
        ("Source,Target,Type,Id,Weight\na,b,U,0,1\nb,c,U,1,1\nc,d,U,2,1\n", {}),
        ("a,b\t5\nb,c\t6\nc,d\t7\n", {"weighted": True}),
        ("a b\t5\nb c\t6\nc d\t7\n", {"weighted": True}),
        ("a,b 5\nb,c 6\nc,d 7\n", {"weighted": True, "split": ","}),
        ("a,1,0,NA\nb,1,1,0\nc,0,1,1\nd,0,0,1\n", {"format": "incidence"}),
        ("4,4\na,1,0,0\nb,1,1,0\nc,0,1,1\nd,0,0,1\n", {"format": "incidence"}),
        ("a;b,5\nb;c,6\nc;d,7\n", {"split": ";", "weighted": True}),
    ],
)
def test_a_path_as_programs_save_it(save, edges_of, text, options):
    assert edges_of(read(save(text), **options)) == WORDS


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("e1: a, b\ne2: b, c\n", {"header": False}, "open with its name"),
        ("1. a, b\n2. c, b\n", {}, "open with its name"),
        ("[a,b,c],5\n[b,c,d],1\n[a,c,e],2\n", {"weighted": True}, "opens a bracket"),
        ("edges = [[1,2],[2,3]]\nweights = [5,6]\n", {}, "line 2"),
        ("source,target,weight\n1,2,3\n2,3\n", {}, "line 3: the weight is missing"),
        ("source,target,count,score\n1,2,7,3\n", {}, "'score' of the header may hold"),
        ("Teams\nhost,guest\na,b\nb,c\n", {"header": True}, "Delete the title"),
        ("a,b 5\na,c 6\nc,d 7\n", {}, "a number follows each row"),
        ("a,b\t5\na,c\t6\n", {"separator": ","}, "second separator"),
        ("3 3 0\n1 5 6 7\n2 6 7 8\n3 5 8 9\n", {}, "counts the rows"),
        ("".join(f"{i} {i * i % 7} {7 + i * i % 5}\n" for i in range(20)), {}, "numbers the rows"),
        ("".join(f"{900 + i % 7} {905 + i % 5} {i % 9}\n" for i in range(20)), {}, "another scale"),
        ('{"node1": [1, 2], "node2": [2, 3], "weight": [5, 6]}', {}, "a table's columns"),
        ("2 1\n1=true 2=false\n", {}, "false or 0"),
        ("% sym\n1 2 3\n2 1 3\n", {}, "--duplicates"),
        ("a b c\n0 1 2 3\n1 4 5 6\n", {}, "header"),
    ],
)
def test_what_would_be_misread_is_refused(save, refusal, text, options, cause):
    assert cause in refusal(save(text), mixed=True, **options)


def test_what_weighted_means_beside_other_arrays(tmp_path, refusal):
    np.savez(path := tmp_path / "a.npz", edges=[[1, 2, 5], [2, 3, 6]], years=[1999, 2001])
    assert "--weighted" not in refusal(path)
    assert read(path, weighted=True).weights.tolist() == [5, 6]
    np.savez(path, edges=[[1, 2], [2, 3]], vals=[5, 6])
    assert "--weighted" in refusal(path)
    assert read(path, weighted=True).weights.tolist() == [5, 6]


def test_arrays_whose_rows_are_no_edges(tmp_path, refusal):
    np.savez(path := tmp_path / "a.npz", edge_index=[[0, 1, 2], [1, 2, 3]])
    assert "transpose" in refusal(path)
    np.save(path := tmp_path / "a.npy", [[1, 2, -1, 7], [2, 3, 4, 8]])
    assert "--missing -1" in refusal(path, vertex_columns="1-3", mixed=True)


def test_tables_in_python(edges_of):
    records = [{"source": 1, "target": 2}, {"source": 2, "target": 3, "label": "x"}]
    for table in records, pyarrow.table({"source": [1, 2], "target": [2, 3]}):
        assert edges_of(Hypergraph.from_edges(table)) == PATH[:2]


def test_a_heading_above_names_is_none_of_them(save):
    assert read(save("1 2\n"), names=save("name\na\nb\n", "n.txt")).edge_list == [("a", "b")]
