import gzip
import io
import sys

import pytest

from cest_cli import inspect, read
from cest_cli.io import options
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.errors import UsageError

EDGES = [[1, 2, 3, 4], [4, 5, 6, 7]]
CLEAN = "1 2 3 4\n4 5 6 7\n"
CSV = "1,2,3,4\n4,5,6,7\n"

SILENT = [
    CLEAN,
    CLEAN.rstrip(),
    CLEAN.replace("\n", "\r\n"),
    CLEAN.replace("\n", "\r"),
    *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16")),
    gzip.compress(CLEAN.encode(), mtime=0),
    *(CLEAN.replace(" ", mark) for mark in ("\t", ",", ";", ", ", " ; ", "\xa0", "   ", "|")),
    "1 2 3 4 {}\n4 5 6 7 {}\n",
    '"1","2","3","4"\n"4", "5", 6, "7" # last\n',
    "1,2,3,4,,\n,,,,,\n4,5,,6,7,\n",
    "sep=;\n1;2;3;4\n;;;\n4;5;6;7\n",
    '# one, "two\n\n% three\n1 2 3 4 # four\n  // five\n4 5 6 7 # six\n',
    "[1, 2, 3, 4],\n[4, 5, 6, 7],\n",
    "{1,2,3,4}\n{4,5,6,7}\n",
    "(1, 2, 3, 4)\n(4, 5, 6, 7) # last\n",
    "[[1, 2, 3, 4], [4, 5, 6, 7]]",
    "[\n [\n  1,\n  2,\n  3,\n  4\n ],\n [4, 5, 6, 7]\n]",
    "edges = np.array([[1, 2, 3, 4],\n   [4, 5, 6, 7]], dtype=int32)",
    "[[1 2 3 4]\n [4 5 6 7]]",
    "[frozenset({np.int64(1), 2, 3, 4}), frozenset({4, 5, 6, 7})]",
    "1 2 3 4;\n4 5 6 7;\n",
    "1, 2, 3, 4;\n4, 5, 6, 7;\n",
    "E = [1 2 3 4;\n4 5 6 7];\n",
    "E = [\n1 2 3 4\n4 5 6 7\n];\n",
    "1.000e+00 2.0 3 04\n04 5 +6.000000000000000000e+00 7.\n",
]

NOTED = [
    ("My hypergraph, in its version 2\n" + CLEAN, "title"),
    ("Some edges with no weights\n" + CLEAN, "title"),
    ("Two edges\n\n" + CSV, "title"),
    ("Squid,,,\n" + CSV, "title"),
    ("first second third fourth\n" + CLEAN, "header"),
    ("Results\nv1,v2,v3,v4\n" + CSV, "title"),
    ("7 2\n" + CLEAN, "counts"),
    ("7 2 4\n" + CLEAN, "counts"),
    ("2 7\n" + CLEAN, "hMETIS"),
    (",0,1,2,3\n0,1,2,3,4\n1,4,5,6,7\n", "1 column"),
    (" 0 1 2 3\n0 1 2 3 4\n1 4 5 6 7\n", "1 column"),
    ('"","V1","V2","V3","V4"\n"1",1,2,3,4\n"2",4,5,6,7\n', "1 column"),
    (CLEAN + "7 6 5 4\n", "1 repeated edge"),
]


@pytest.mark.parametrize("content", SILENT)
def test_untidy_text_reads_as_the_clean_file(save, edges_of, content):
    graph = read(save(content))
    assert (edges_of(graph), graph.weights, graph.notes) == (EDGES, None, ())


@pytest.mark.parametrize(("content", "note"), NOTED)
def test_what_is_skipped_is_noted(save, edges_of, content, note):
    graph = read(save(content))
    assert edges_of(graph) == EDGES
    assert note in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("c# a#1\nNA null\n", [["a#1", "c#"], ["NA", "null"]]),
        ("source,target\nNew York, Rome\n", [["New York", "Rome"]]),
        (
            '"Lee, Ann","say ""hi"""\n"two\nlines",b\n',
            [["Lee, Ann", 'say "hi"'], ["b", "two\nlines"]],
        ),
        ("v1 v2 v3\nv3 v4 v5\n", [["v1", "v2", "v3"], ["v3", "v4", "v5"]]),
        (",first,second\n0,a,b\n1,b,c\n", [["a", "b"], ["b", "c"]]),
        ("e\u0301 b\n\xe9 c\n", [["b", "é"], ["c", "é"]]),
        ("[['a b', 'c'], [\"\\u00e9\", 'c']]", [["a b", "c"], ["c", "é"]]),
        ("07 a\n7 a\n", [["07", "a"], ["7", "a"]]),
        ("9007199254740993 9007199254740992.0\n", [[2**53, 2**53 + 1]]),
        (f"{2**70} -1\n", [[-1, 2**70]]),
        ("1 2\n2 3\n", [[1, 2], [2, 3]]),
        ("1 2 {}\n2 3 {}\n", [[1, 2], [2, 3]]),
        ("edges,nodes\nx,1\ny,2\nx,2\ny,3\n", [[1, 2], [2, 3]]),
        (",node_id,edge_id\n0,a,7\n1,b,7\n", [["a", "b"]]),
    ],
)
def test_labels(save, edges_of, content, edges):
    path = save(content)
    graph = read(path) if inspect(path)["plain"] else read(path, format="edges")
    assert edges_of(graph) == edges


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("1 2 0.5\n2 3 2\n3 4 0\n", {"weighted": True}),
        ("3 2\n1 2 0.5\n2 3 2\n", {"weighted": True}),
        ("1;2;0,5\n2;3;2\n", {"weighted": True}),
        ("source,target,count\n1,2,0.5\n2,3,2\n", {"weighted": True}),
        ("Weight,a,b\n0.25,1,2\n2,2,3\n0.25,2,1\n", {}),
        (",0,1,weight\n0,1,2,0.5\n1,2,3,2\n", {}),
        ("# u v weight\n1 2 0.5\n2 3 2\n", {}),
        ("edge,node,weight\na,1,0.5\na,2,0.5\nb,2,2\nb,3,2\n", {}),
        ("1 a 0.5\n2 a 0.5\n2 b 2\n3 b 2\n", {"format": "pairs", "weighted": True}),
    ],
)
def test_weights(save, edges_of, content, settings):
    graph = read(save(content), **settings)
    assert (edges_of(graph), graph.weights.tolist()) == ([[1, 2], [2, 3]], [0.5, 2])


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ("", ["empty"]),
        ("1,2,3,4\n4 5 6 7\n", ["line 1", "--separator"]),
        ("1 2\t3 4\n\t4  5 6\t7 \n", ["line 1", "several numbers"]),
        (CLEAN.encode("utf-32"), ["--encoding utf-32"]),
        ("Some edges with weights\n" + CLEAN, ["header"]),
        ("# nothing\n\n", ["only comments"]),
        ("v1,v2\n", ["header", "--no-header"]),
        ("1 2\n2 2\n2 3\n", ["line 2", "loop", "--order 2", "--mixed"]),
        (CLEAN + "\n1 2 3\n", ["1 of size 3, 2 of size 4", "line 4"]),
        ("1\n2\n", ["every edge would have one vertex"]),
        ("1 2 1\n2 3 0.5\n", ["line 2", "--weighted"]),
        ("a b 0.5\n", ["line 1", "--weighted"]),
        ("a,b,weight\n1,2,-1\n", ["line 2", "negative"]),
        ("a,b,weight\n1,2,1\n2,3,1\n3,4,\n", ["line 4", "missing"]),
        ("1 2\n3 nan\n", ["line 2", "'nan'"]),
        ("#N/A,2\n3,4\n", ["line 1", "--no-comments"]),
        ("1,2\n3,4\n5 6,7\n", ["line 3", "several numbers"]),
        ('a,b\n"c,d\n', ["line 2", "quote"]),
        ("1 2 {'weight': 3}\n", ["NetworkX"]),
        ("1 0 1\n0 1 1\n", ["incidence matrix"]),
        (",e1,e2,e3\na,1,0,1\nb,1,1,0\n", ["incidence matrix"]),
        ("name,p,q,r\na,True,False,True\nb,True,True,False\n", ["--format incidence"]),
        ("[[1, 2],\n ...,\n [3, 4]]", ["line 2", "left out"]),
        ("[[1, 2],\n[3, 4", ["line 2", "never closes"]),
        pytest.param("[" * 200_000, ["nest"], id="nested"),
        pytest.param(" ".join(map(str, range(5000))), ["5,000 vertices", "64"], id="wide"),
        (b"\x89PNG\r\n\x1a\n\0\0", ["not UTF-8"]),
        ("é ü\n".encode() + b"a \xe9\n", ["line 2", "--encoding"]),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-6], ["gzip"]),
        ("a,b,weight\n1,2,1\n1,3,1\n1,2,\x1b[2J\n", ["\\x1b[2J"]),
    ],
)
def test_refusals(save, refusal, content, parts):
    message = refusal(save(content))
    assert [part for part in parts if part not in message] == []


def test_no_header_keeps_every_line(save, edges_of):
    assert edges_of(read(save("a b\n1 2\n"), header=False)) == [["a", "b"], ["1", "2"]]


def test_line_numbers_hold_across_blocks(save, refusal):
    body = "".join(f"{i} {i + 1}\n" for i in range(1, 300_000))
    assert "line 300002 " in refusal(save(f"# top\n\n{body}1 2 3\n"))


def test_options(save, edges_of):
    path = save("1 2\n2 1\n5 6 7\n7 8\n" + " ".join(map(str, range(100, 200))))
    assert read(path, order=2, duplicates="sum").weights.tolist() == [2, 1]
    largest = read(path, order=5, mixed=True, largest_component=True)
    assert (edges_of(largest), largest.order) == ([[5, 6, 7], [7, 8]], 5)
    assert read(save("да b\n".encode("cp1251")), encoding="cp1251").labels[1] == "да"


def test_standard_input(monkeypatch, edges_of):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CSV.encode()))))
    graph = read("-")
    assert (edges_of(graph), graph.source) == (EDGES, "-")


def test_missing_file(tmp_path, refusal):
    assert "no such file" in refusal(tmp_path / "absent.txt")


@pytest.mark.parametrize(
    "wrong",
    [
        {"format": "xls"},
        {"order": 1},
        {"order": MAX_ORDER + 1},
        {"duplicates": "x"},
        {"encoding": "hex"},
    ],
)
def test_options_check_themselves(wrong):
    assert options.ReadOptions(order=MAX_ORDER).order == MAX_ORDER
    with pytest.raises(UsageError):
        options.ReadOptions(**wrong)


@pytest.mark.parametrize("ending", ["hif", "npz", "mat", "mtx"])
def test_an_empty_file_is_called_empty_under_any_name(save, refusal, ending):
    assert "is empty" in refusal(save("", f"graph.{ending}"))


WORDS = [["a", "b", "c"], ["b", "c", "d"], ["a", "d", "e"]]


@pytest.mark.parametrize(
    "content",
    [
        "Unnamed: 0,v1,v2,v3\n0,a,b,c\n1,b,c,d\n2,a,d,e\n",
        "Gene A,Gene B,Gene C\na,b,c\nb,c,d\na,d,e\n",
        "edge_id,gene\n1,a\n1,b\n1,c\n2,b\n2,c\n2,d\n3,a\n3,d\n3,e\n",
        "gene,year,group\na,9,p\nb,9,p\nc,9,p\nb,9,q\nc,9,q\nd,9,q\na,9,r\nd,9,r\ne,9,r\n",
        "paper,authors\n" + "".join(f'p{i},"{edge}"\n' for i, edge in enumerate(WORDS)),
        "edge,nodes\n" + "".join(f'{i},"{tuple(edge)}"\n' for i, edge in enumerate(WORDS)),
        str(dict(enumerate(WORDS))),
        'list(c("a","b","c"), c("b","c","d"), c("a","d","e"))',
    ],
)
def test_exports_with_text_labels(save, edges_of, content):
    assert edges_of(read(save(content))) == WORDS


def test_a_title_about_edges_does_not_declare_memberships(save, edges_of):
    assert edges_of(read(save("Edge list\n1 2\n1 3\n2 3\n"))) == [[1, 2], [1, 3], [2, 3]]


@pytest.mark.parametrize(
    "content", ["1 2\n1 3\n1 4\n", "1 2\n2 3\n3 4\n", "a b\nb c\nc a\n", "NA a b\na c NA\n"]
)
def test_a_plain_edge_list_raises_no_doubt(save, content):
    assert read(save(content)).notes == ()


def test_pairs_say_which_column_they_took_for_the_nodes(save):
    graph = read(save("author,paper\n1,7\n2,7\n"), format="pairs")
    assert "'author' as nodes and 'paper' as edges" in " ".join(graph.notes)
