"""Tables as programs export them: the right reading is offered, and no wrong one is silent."""

import csv
import io
import json
import random
import zipfile

import pandas
import pyarrow
import pytest
from pyarrow import parquet
from readings import offered_readings

from cest_cli import InputError, inspect, read

TREES = ["alder", "birch", "cedar", "elder", "fig", "hazel", "ivy", "larch", "maple", "oak"]
PLACES = ["bay", "cape", "dell", "fjord", "glen", "knoll", "marsh"]


def groups(seed, count=12):
    dice = random.Random(seed)
    drawn = (dice.sample(TREES, dice.randint(2, 4)) for _ in range(count))
    return list({frozenset(edge): edge for edge in drawn}.values())


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def notes_beside_lists(edges, dice):
    def note():
        return f"This was paid for by the {dice.choice(PLACES)} trust."

    rows = [(", ".join(edge), 2000 + i, note(), note()) for i, edge in enumerate(edges)]
    return as_csv([("Makers", "Year", "Note 1", "Note 2"), *rows])


def several_lists(edges, dice):
    rows = [("; ".join(dice.sample(PLACES, 2)), "; ".join(edge)) for edge in edges]
    return as_csv([("Topics", "Makers"), *rows])


def lists_in_brackets(edges, dice):
    rows = [(f"Walk {i}", dice.sample(PLACES, 2), edge) for i, edge in enumerate(edges)]
    return as_csv([("title", "sites", "cast"), *rows])


def joined_by_a_word(edges, dice):
    return as_csv([(f"R{i}", " or ".join(e), dice.random()) for i, e in enumerate(edges)], "\t")


def shuffled_memberships(edges, dice):
    rows = [
        (9000 + 7 * i, f"arm{i}", vertex, dice.choice(["oral", "iv"]), "NA")
        for i, edge in enumerate(edges)
        for vertex in edge
    ]
    dice.shuffle(rows)
    return as_csv([("Study", "Arm", "Agent", "Route", "Remark"), *rows])


def ids_like_comments(edges, dice):
    rows = [(f"#{1000 + i}", vertex) for i, edge in enumerate(edges) for vertex in edge]
    return as_csv([("sale", "good"), *rows])


def votes(edges, dice):
    marks = [[tree, *("y" if tree in e else dice.choice("n?") for e in edges)] for tree in TREES]
    return as_csv([["who", *(f"act-{i}" for i in range(len(edges)))], *marks])


def records(edges, dice):
    rows = [{"n": i, "sites": dice.sample(PLACES, 2), "trees": e} for i, e in enumerate(edges)]
    return "".join(json.dumps(row) + "\n" for row in rows)


def authors_beside_an_empty_last_cell(edges, dice):
    rows = [("; ".join(edge), 2000 + i, "") for i, edge in enumerate(edges)]
    return as_csv([("Makers", "Yr", "Paid by"), *rows[:-1], (*rows[-1][:2], "bay trust")])


def two_columns_of_short_lists(edges, dice):
    rows = [(",".join(edge[::2]), ",".join(edge[1::2])) for edge in edges]
    return as_csv([("tail", "head"), *rows], ";")


EXPORTS = [
    authors_beside_an_empty_last_cell,
    two_columns_of_short_lists,
    notes_beside_lists,
    several_lists,
    lists_in_brackets,
    joined_by_a_word,
    shuffled_memberships,
    ids_like_comments,
    votes,
    records,
]


def as_sets(edges):
    return set(map(frozenset, edges))


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("seed", range(5))
def test_the_right_reading_is_offered(save, refusal, export, seed):
    edges = groups(seed)
    path = save(export(edges, random.Random(seed)))
    assert "cest inspect" in refusal(path, strict=True, mixed=True)
    assert as_sets(edges) in [as_sets(graph.edge_list) for graph in offered_readings(path)]


PAIRS = [(3, 9), (9, 4), (4, 7), (7, 3), (3, 4)]
TRIPLES = [(6, 0, 4), (5, 1, 3), (2, 0, 6), (3, 4, 0), (3, 0, 1), (3, 4, 2)]


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (
            'in,out,weight\n6,"0,4",7\n5,"1,3",5\n"2,0",6,5\n"3,4",0,8\n"3,0",1,5\n3,"4,2",1',
            TRIPLES,
        ),
        ("group;members\na;3,9\nb;9,4\nc;4,7\nd;7,3\ne;3,4", PAIRS),
        ("edge,nodes\nG1,3-9\nG2,9-4\nG3,4-7", PAIRS[:3]),
        ("edge\tnodes\n1\t3 9\n2\t9 4\n3\t4 7\n4\t7 3\n5\t3 4", PAIRS),
        ("id,members\n1,3 9\n2,9 4\n3,4 7", PAIRS[:3]),
        ("# league,v1,v2\n1,3,9\n1,9,4\n2,4,7\n2,7,3\n1,3,4", PAIRS),
        ("#round,Seat 1,Seat 2\n1,3,9\n1,9,4\n2,4,7\n2,7,3\n1,3,4", PAIRS),
        ("node edge face\na b c\nb c a\nc a d", [("node", "edge", "face"), "abc", "acd"]),
        ("u,v,weight\n3,9,1\n9,4,2\n4,7,1\n7,3,1\n3,4,1\nAll,,6", PAIRS),
        (
            "c0 8 11 7\nc1 10 2 9\nc2 2 8 9 5\nc3 7 2 11",
            [(8, 11, 7), (10, 2, 9), (2, 8, 9, 5), (7, 2, 11)],
        ),
        (
            'By,Yr\n"Oak, A and Fig, B and Ivy, C",2001\n"Fig, B and Oak, A",2002\n"Ivy, C",2003',
            [("Oak, A", "Fig, B", "Ivy, C"), ("Fig, B", "Oak, A"), ("Ivy, C",)],
        ),
    ],
)
def test_the_right_reading_of_a_small_table_is_offered(save, refusal, content, edges):
    path = save(content)
    assert refusal(path, strict=True, mixed=True)
    assert as_sets(edges) in [as_sets(graph.edge_list) for graph in offered_readings(path)]


@pytest.mark.parametrize(
    "content",
    [
        "PT J\nAU oak\n   fig\nTI a bay\nER\n\nPT J\nAU fig\nTI glen\nER\n\nPT J\nAU ivy\nER",
        "group member club\noak fig ivy\nfig elm oak\nivy oak elm\nelm ivy fig",
        "yr,corn,pay\n1565,41,5\n1570,5,5.05\n1575,41.5,5.08\n1580,49,5.12\n1585,47",
        "left;lift;right\n" + "frozenset({'a b'});1.2;frozenset({'c', 'd'})\n" * 3,
    ],
)
def test_other_tables_are_not_read_in_silence(save, refusal, content):
    assert refusal(save(content), strict=True, mixed=True)


def test_numbers_in_any_order_name_the_rows_of_an_incidence_table(save, refusal):
    body = "0,2.5,0\n10,1,3\n2,4,0\n7,0,1\n5,0,2"
    graph = read(save(f"gene,a,b\n{body}"), format="incidence", strict=True)
    assert graph.edge_list == [(0, 2, 10), (5, 7, 10)]
    assert "all differ" in refusal(save(f"q,a,b\n{body}"), format="incidence", strict=True)


def test_a_clear_favourite_is_used_with_a_warning(save):
    edges = groups(0)
    graph = read(save(notes_beside_lists(edges, random.Random(0))), mixed=True)
    assert as_sets(graph.edge_list) == as_sets(edges)
    assert "--vertex-columns Makers --split ','" in graph.doubts[0]


def test_rivals_are_refused(save, refusal):
    message = refusal(save(several_lists(groups(0), random.Random(0))), mixed=True)
    assert "--vertex-columns Makers --split ';'" in message
    assert "--vertex-columns Topics --split ';'" in message


def test_a_large_table_is_tried_on_a_sample_and_its_readings_hold_for_all(save):
    rows = [(f"k{i // 3}", f"n{i * i % 997}") for i in range(20_000)]
    path = save(as_csv([("trip", "who"), *rows, ("k9999", "N1"), *rows[:50]]))
    assert inspect(path)["sampled"]
    assert offered_readings(path)[0].labels[0] == "N1"


def test_the_command(cest):
    cest.write("a.csv", "no,trees,height\n1,oak|elm,0.5\n2,elm|fir|yew,2.5\n3,yew|oak,1.5\n")
    record = cest.json("inspect a.csv")
    assert not record["plain"]
    assert [(c["name"], c["kind"], c["distinct"]) for c in record["columns"]] == [
        ("no", "whole numbers", 3),
        ("trees", "lists", 3),
        ("height", "measurements", 3),
    ]
    assert record["readings"][0] == {
        "options": ["--vertex-columns", "trees", "--split", "|", "--mixed"],
        "vertices": 4,
        "edges": 3,
        "first_edge": ["elm", "oak"],
    }
    assert "--vertex-columns trees --split '|' --mixed" in cest("inspect a.csv").stdout
    assert cest.json("inspect a.csv --vertex-columns trees --split '|'")["plain"]
    assert cest.json("inspect -", stdin="1 2 3\n3 4 5\n")["readings"][0]["options"] == []
    assert "no such file" in cest("inspect absent.csv", 2).stderr


def test_json_records_are_a_table(save, edges_of):
    rows = [{"id": 1, "trees": ["a", "b"], "more": {"x": 1}}, {"id": 2, "trees": ["b", "c"]}]
    for text in json.dumps(rows, indent=1), "\n".join(map(json.dumps, rows)):
        assert edges_of(read(save(text, "a.json"), strict=True)) == [["a", "b"], ["b", "c"]]
    long = [{"trip": trip, "who": who} for trip, who in zip("ppqq", "abbc", strict=True)]
    assert read(save(json.dumps(long)), edge_column="trip", strict=True).edge_count == 2
    with pytest.raises(InputError, match="line 3, column"):
        read(save('{"a": [1, 2]}\n{"a": [2, 3]}\n{"a": [2,\n'))


def test_parquet_as_libraries_write_it(tmp_path, edges_of, refusal):
    path = tmp_path / "a.parquet"
    edges = [["a", "b"], ["b", "c"], ["a", "d"]]
    parquet.write_table(pyarrow.table({"trees": edges}), path, row_group_size=1)
    assert edges_of(read(path, strict=True)) == edges
    table = pyarrow.table({"v1": list("aba"), "v2": list("bcd"), "more": [{"x": 1}] * 3})
    encodings = {"v1": "DELTA_BYTE_ARRAY", "v2": "DELTA_LENGTH_BYTE_ARRAY"}
    parquet.write_table(table, path, use_dictionary=False, column_encoding=encodings)
    assert edges_of(read(path, strict=True)) == edges
    assert "holds a record" in refusal(path, vertex_columns="v1,more")
    frame = pandas.DataFrame({"trip": list("ppqq"), "who": list("abbc")})
    frame.to_parquet(tmp_path / "parts", partition_cols=["trip"])
    assert edges_of(read(tmp_path / "parts", edge_column="trip", strict=True)) == edges[:2]


def test_formulas_that_were_saved_as_zero(tmp_path, edges_of, refusal):
    import xlsxwriter

    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([[1, 2, "=A1+B1"], [2, 4, "=A2+B2"]]):
            sheet.write_row(row, 0, cells)
    assert "cell C1 holds a formula that was never computed" in refusal(path)
    assert edges_of(read(path, vertex_columns="1,2", strict=True)) == [[1, 2], [2, 4]]


@pytest.mark.parametrize("name", ["citation_groups.txt", "license-holders.csv", "notice.tsv"])
def test_data_in_an_archive_is_not_passed_over_for_its_name(tmp_path, refusal, name):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        for member in name, "README.txt", "LICENSE-MIT", "CITATION.cff":
            archive.writestr(member, "1 2 3\n")
    assert read(path).edge_count == 1
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("classes.txt", "4 5\n")
    assert name in refusal(path)


@pytest.mark.parametrize("name", ["citation.txt", "readme_links.txt"])
def test_a_notice_in_an_archive_is_told_from_data_by_its_lines(tmp_path, refusal, name):
    def archive_with(text):
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            archive.writestr(name, text)
            archive.writestr("other.txt", "1 2 3\n")
        return tmp_path / "a.zip"

    assert read(archive_with("Some edges\n\nPlease cite the paper.\nThank you.\n")).edge_count == 1
    assert read(archive_with("Name: oak\nNodes: 3\nEdges: 1\nLicense: CC0\n")).edge_count == 1
    assert name in refusal(archive_with("1 2\n2 3\n3 4\n4 1\n"))
