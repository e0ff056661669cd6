"""The options for tables, on every source of cells, and in combination."""

import json
import subprocess
import sys
from contextlib import suppress

import numpy as np
import openpyxl
import pandas
import polars
import pyarrow
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

from cest_cli import Hypergraph, InputError, UsageError, families, read, solve, write
from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import load

EDGES = [[1, 2, 3], [2, 4, 5]]
LONG = {
    "who": [1, 2, 2, 3, 4, 5],
    "when": [7] * 6,
    "what": list("aababb"),
    "weight": [2, 2, 3, 2, 3, 3],
}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.fixture(params=["csv", "xlsx", "parquet", "pandas", "polars"])
def table(request, tmp_path):
    def table(columns):
        frame, path = pandas.DataFrame(columns), tmp_path / f"a.{request.param}"
        if request.param in ("pandas", "polars"):
            return frame if request.param == "pandas" else polars.DataFrame(columns)
        getattr(frame, f"to_{request.param.replace('xlsx', 'excel')}")(path, index=False)
        return path

    return table


def test_every_source_has_every_layout(table, edges_of):
    graph = read(table(LONG), edge_column="what", vertex_columns="who")
    assert (edges_of(graph), graph.weights.tolist()) == (EDGES, [2, 3])
    lists = table({"id": [8, 9], "all": ["1;2;3", "2; 4; 5"]})
    assert edges_of(read(lists, vertex_columns="ALL", split=";")) == EDGES
    ticks = {"id": [1, 2, 3, 4, 5], **{f"e{e[-1]}": [v in e for v in range(1, 6)] for e in EDGES}}
    assert edges_of(read(table(ticks), format="incidence")) == EDGES
    gaps = table({"v1": [1, 2], "v2": [2, 4], "v3": [3, None]})
    assert edges_of(read(gaps, mixed=True)) == [[1, 2, 3], [2, 4]]


def test_a_column_of_lists(tmp_path, edges_of):
    columns = {"id": ["x", "y"], "members": EDGES}
    polars.DataFrame(columns).write_parquet(tmp_path / "a.parquet")
    for source in tmp_path / "a.parquet", pandas.DataFrame(columns), polars.DataFrame(columns):
        assert edges_of(read(source)) == EDGES


def test_a_crosstab(edges_of):
    frame = pandas.crosstab(pandas.Series(LONG["who"]), pandas.Series(LONG["what"]))
    assert edges_of(read(frame, format="incidence")) == EDGES
    assert edges_of(read(frame.T, format="incidence", dual=True)) == EDGES


def test_arrays(tmp_path, edges_of):
    index = np.array([[2, 1, 2, 3, 4, 5], [1, 0, 0, 0, 1, 1]])
    np.savez(tmp_path / "a.npz", hyperedge_index=index, hyperedge_weight=[2, 3])
    graph = read(tmp_path / "a.npz")
    assert (edges_of(graph), graph.weights.tolist()) == (EDGES, [2, 3])
    for array, options in [
        (index, {"format": "pairs"}),
        (index.T[[1, 2, 3, 4, 5, 0]], {"edge_column": 2}),
        ([[900, *edge] for edge in EDGES], {"vertex_columns": "2-"}),
        ([[v in edge for edge in EDGES] for v in range(6)], {"format": "incidence"}),
    ]:
        np.save(tmp_path / "a.npy", array)
        assert edges_of(read(tmp_path / "a.npy", **options)) == EDGES


def test_sheets(tmp_path, edges_of, refusal):
    path = workbook(tmp_path / "a.xlsx", Edges=[["My edges"], [], *EDGES], Other=[[8, 9]])
    assert "('Edges', 'Other'). Choose one with --sheet" in refusal(path)
    assert "no sheet 'x'" in refusal(path, sheet="x")
    assert edges_of(read(path, sheet="edges")) == EDGES
    assert "cell C1" in refusal(workbook(path, Sums=[[1, 2, "=A1+B1"]]))


@pytest.mark.parametrize("ending", ["xlsx", "parquet"])
def test_damaged_files_and_missing_libraries(tmp_path, save, refusal, monkeypatch, ending):
    path = tmp_path / f"a.{ending}"
    getattr(pandas.DataFrame(LONG), "to_excel" if ending == "xlsx" else "to_parquet")(path)
    assert "not a whole" in refusal(save(path.read_bytes()[:-40]))
    if ending == "xlsx":
        monkeypatch.setitem(sys.modules, "openpyxl", None)
        assert "pip install '.[tables]'" in refusal(path)


@pytest.mark.parametrize(
    ("separator", "cells", "weights"),
    [
        (",", ['"1,250.25"', '"2,000"'], [1250.25, 2000]),
        (";", ["1.250,25", "2.000"], [1250.25, 2000]),
        (";", ["1,250.25", "2,000"], [1250.25, 2000]),
        (";", ["1,250", "3"], [1.25, 3]),
        ("\t", ["1 250,25", "0,5"], [1250.25, 0.5]),
        (",", ["1 250", "1\xa0000\xa0000.5"], [1250, 1000000.5]),
    ],
)
def test_weights_with_thousands(save, separator, cells, weights):
    rows = [("u", "v", "weight"), ("a", "b", cells[0]), ("b", "c", cells[1])]
    text = "\n".join(map(separator.join, rows))
    assert read(save(text)).weights.tolist() == weights


@pytest.mark.parametrize(
    ("content", "options", "part"),
    [
        ('u,v,weight\na,b,"1,250"\nb,c,3\n', {}, "line 2: the weight '1,250' may have"),
        ("1,2\n4 500,3\n", {}, "line 2: '4 500' holds several numbers"),
        ("e,v,weight\na,1,2\na,2,3\n", {"edge_column": "e"}, "line 3: this edge had another"),
        ("e,v\na,1\n,2\n", {"edge_column": "e"}, "line 3: column 1 does not say"),
        ("e,v\na,1\n", {"edge_column": "x"}, "the header has 'e', 'v'"),
        ("1 2\n", {"vertex_columns": "2,3"}, "no column 3"),
        ("1 2\n", {"edge_column": 1, "vertex_columns": "1,2"}, "both"),
        ("id,all\n1,a,b\n", {"vertex_columns": "all"}, "more cells than the header"),
        ("1 2\n", {"skip_footer": 1}, "leaves none"),
        ("1 2\n", {"sheet": "a"}, "for a workbook"),
        ('{"a": [1, 2]}', {"split": "|"}, "for tables"),
        (
            " ".join(map(str, range(4000))),
            {"order": 6, "subsets": True},
            "5,667,585,757,783,866,000",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(save, refusal, content, options, part):
    assert part in refusal(save(content), **options)


@pytest.mark.parametrize(
    "wrong", [{"subsets": True}, {"split": ""}, {"skip_footer": -1}, {"names": 3}]
)
def test_options_check_themselves(wrong):
    with pytest.raises(UsageError):
        ReadOptions(**wrong)


def test_several_edge_columns(save, edges_of):
    path = save("day,room,who\n1,a,1\n1,a,2\n2,a,2\n1,b,3\n2,a,3\n1,b,1\n")
    graph = read(path, edge_column=["day", "room"])
    assert edges_of(graph) == [[1, 2], [2, 3], [1, 3]]
    assert json.loads(json.dumps(record := solve(graph).to_dict())) == record


def test_case(save, edges_of):
    path = save("egg,Butter\nbutter,salt\nsalt,EGG\n")
    assert "ignore_case=True" in read(path, header=False, strict=False).doubts[0]
    assert read(path, format="edges").vertex_count == 5
    assert read(path, ignore_case=True).labels.tolist() == ["Butter", "egg", "salt"]


def test_the_dual_comes_before_repeats_are_merged(save, edges_of):
    assert edges_of(read(save("1 2\n1 2\n2 3\n"), dual=True, mixed=True)) == [
        [1, 2],
        [1, 2, 3],
        [3],
    ]
    named = read(save("p,a,b\nq,a,b\n"), edge_column=1, dual=True, duplicates="sum")
    assert (edges_of(named), named.weights.tolist()) == ([["p", "q"]], [2])


def test_subsets_with_names_and_weights(save, edges_of, refusal):
    path, weights = save("1 2 3\n4\n2 3\n"), save("2\n9\n0.5\n", "w.txt")
    for names in "a\nb b\nc\nd\n", 'id,name\n3,c\n1,a\n2,"b b"\n4,d\n':
        graph = read(path, order=2, subsets=True, names=save(names, "n.txt"), weights_file=weights)
        assert edges_of(graph) == [["a", "b b"], ["a", "c"], ["b b", "c"]]
        assert (graph.weights.tolist(), graph.doubts) == ([2, 2, 2.5], ())
    assert "2 weights for 3 edges" in refusal(path, weights_file=save("1\n2\n", "w.txt"))
    assert "no name for 2" in refusal(path, mixed=True, names=save("a\nb\n", "n.txt"))


def test_published_subsets(data):
    graph = read(data / "published" / "tags-ask-ubuntu", order=4, subsets=True)
    assert graph.edge_count == 145_676


def test_published_files_raise_no_doubt(data):
    for path in [*(data / "uniform").iterdir(), *(data / "published").iterdir()]:
        assert load(path, ReadOptions(), for_tensor=False).doubts == ()


@pytest.mark.parametrize("k", [2, 3, 4])
def test_families_raise_no_doubt_and_need_no_mark(tmp_path, k):
    makers = families.sunflower, families.path, families.cycle, families.tight_cycle
    for graph in *(make(k, 7) for make in makers), families.complete(k, 6), families.grid(k - 1):
        write(graph, path := tmp_path / "a.txt")
        assert read(path).edge_count == len(path.read_text().splitlines())


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.pairs.csv"])
def test_formulas_stay_text(tmp_path, name):
    graph = Hypergraph.from_edges([["=1+1", "+a"], ["+a", "@b"]])
    write(graph, tmp_path / name)
    cells = pandas.read_csv(tmp_path / name, sep="[,\t]", engine="python", header=None, comment="#")
    assert not [cell for cell in cells.to_numpy().ravel() if str(cell).lstrip('"')[0] in "=+@"]
    assert read(tmp_path / name).edge_list == graph.edge_list


def test_many_names_keep_their_identity(save):
    edges = [(f"n{i}", f"a rather long name {i % 700}x", f"é{i // 3}") for i in range(70_000)]
    path = save("# top\n" + "".join(",".join(edge) + "\n" for edge in edges))
    assert read(path, format="edges").edge_list == [tuple(sorted(edge)) for edge in edges]


def test_the_command_shows_the_first_edge_and_its_doubts(cest):
    cest.write("a.csv", "k1,a,b\nk2,b,c\nk3,a,c\n")
    assert "First edge: {a, b, k1}" in cest("solve a.csv --no-output --no-strict").stdout
    assert "Warning: " in cest("info a.csv --quiet --no-strict").stderr
    assert "--edge-column 1" in cest("info a.csv --quiet", 2).stderr
    assert cest.json("info a.csv --strict --edge-column 1")["vertices"] == 3


def test_text_needs_no_library_of_tables(save):
    script = (
        "import sys, cest_cli; cest_cli.read(sys.argv[1], edge_column=1)\n"
        "assert not {'pandas', 'scipy', 'pyarrow', 'openpyxl'} & {*sys.modules}"
    )
    subprocess.run([sys.executable, "-c", script, save("a,1,2\n")], check=True)


PIECES = [*'0123 \t,,,;|"#x\n\n\n[]().-', "weight", "id", "Total", "a,b\n", "1,0,1\n", "é", "2.0"]
OPTIONS = {
    "edge_column": st.sampled_from([1, 2, "id", "1,2"]),
    "vertex_columns": st.sampled_from([1, "2-", "2,3", "b"]),
    "split": st.sampled_from("|, "),
    "format": st.sampled_from(["pairs", "incidence", "edges"]),
    "skip_footer": st.integers(0, 2),
    **dict.fromkeys(["dual", "weighted", "header", "ignore_case"], st.booleans()),
}


@given(
    pieces=st.lists(st.sampled_from(PIECES), max_size=40),
    options=st.fixed_dictionaries({}, optional=OPTIONS),
)
def test_any_table_with_any_options_gives_a_hypergraph_or_our_error(save, pieces, options):
    with suppress(InputError):
        assert read(save("".join(pieces)), mixed=True, **options).degrees.min() > 0


def test_numbers_in_any_order_name_the_rows_of_an_incidence_table(save, refusal):
    body = "0,2.5,0\n10,1,3\n2,4,0\n7,0,1\n5,0,2"
    graph = read(save(f"node,a,b\n{body}"), format="incidence")
    assert graph.edge_list == [(0, 2, 10), (5, 7, 10)]
    assert "all differ" in refusal(save(f"q,a,b\n{body}"), format="incidence")


def test_json_records_are_a_table(save, edges_of):
    rows = [{"id": 1, "trees": ["a", "b"], "more": {"x": 1}}, {"id": 2, "trees": ["b", "c"]}]
    for text in json.dumps(rows, indent=1), "\n".join(map(json.dumps, rows)):
        assert edges_of(read(save(text, "a.json"))) == [["a", "b"], ["b", "c"]]
    long = [{"trip": trip, "who": who} for trip, who in zip("ppqq", "abbc", strict=True)]
    assert read(save(json.dumps(long)), edge_column="trip").edge_count == 2
    with pytest.raises(InputError, match="line 3, column"):
        read(save('{"a": [1, 2]}\n{"a": [2, 3]}\n{"a": [2,\n'))


def test_parquet_as_libraries_write_it(tmp_path, edges_of, refusal):
    path = tmp_path / "a.parquet"
    edges = [["a", "b"], ["b", "c"], ["a", "d"]]
    parquet.write_table(pyarrow.table({"trees": edges}), path, row_group_size=1)
    assert edges_of(read(path)) == edges
    table = pyarrow.table({"v1": list("aba"), "v2": list("bcd"), "more": [{"x": 1}] * 3})
    encodings = {"v1": "DELTA_BYTE_ARRAY", "v2": "DELTA_LENGTH_BYTE_ARRAY"}
    parquet.write_table(table, path, use_dictionary=False, column_encoding=encodings)
    assert edges_of(read(path, vertex_columns="v1,v2")) == edges
    assert "holds a record" in refusal(path, vertex_columns="v1,more")
    frame = pandas.DataFrame({"trip": list("ppqq"), "who": list("abbc")})
    frame.to_parquet(tmp_path / "parts", partition_cols=["trip"])
    assert edges_of(read(tmp_path / "parts", edge_column="trip")) == edges[:2]


def test_formulas_that_were_saved_as_zero(tmp_path, edges_of, refusal):
    import xlsxwriter

    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([[1, 2, "=A1+B1"], [2, 4, "=A2+B2"]]):
            sheet.write_row(row, 0, cells)
    assert "cell C1 holds a formula that was never computed" in refusal(path)
    assert edges_of(read(path, vertex_columns="1,2")) == [[1, 2], [2, 4]]


@pytest.mark.parametrize("index", [["p", "q"], pandas.RangeIndex(8, 10)])
def test_a_named_index_counts_in_a_parquet_file(tmp_path, edges_of, index):
    frame = pandas.DataFrame({"a": [1, 2], "b": [2, 3]}, index).rename_axis("trip")
    frame.to_parquet(path := tmp_path / "a.parquet")
    graph = read(path, edge_column="trip")
    assert (edges_of(graph), graph.edge_names) == ([[1, 2], [2, 3]], list(index))
