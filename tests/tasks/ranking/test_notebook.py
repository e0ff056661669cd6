"""Sizes and names of edges, frames, and text that fits."""

import os
import pickle
from itertools import combinations

import pandas as pd
import pytest
from rich.cells import cell_len

import cest_cli
from cest_cli import Hypergraph, InputError, UsageError, rank, read, solve

SETS = "tiny\t\ta\nsmall\t\ta\tb\nagain\t\tb\ta\nmiddle\t\tb\tc\td\nlarge\t\ta\tc\te\tf\tg\n"


def test_edges_keep_their_names_when_some_are_left_out(save):
    graph = read(save(SETS, "sets.gmt"), mixed=True, min_size=2, max_size=4)
    assert graph.edge_names == ["small", "middle"]
    assert graph.notes[0].startswith("Dropped 2 edges with fewer than 2 or more than 4 vertices")
    assert pickle.loads(pickle.dumps(graph)).edge_names == ["small", "middle"]
    assert read(save(SETS, "sets.gmt"), order=4, subsets=True).edge_names == ["large"] * 5


def test_names_come_from_a_column_or_from_ids(tmp_path):
    frame = pd.DataFrame({"paper": [7, 9, 7, 9], "author": list("abbc")})
    graph = read(frame, edge_column="paper")
    assert graph.edge_names == [7, 9]
    cest_cli.write(graph, tmp_path / "g.hif")
    assert read(tmp_path / "g.hif").edge_names == [7, 9]
    assert Hypergraph.from_edges({"x": (1, 2), "y": (2, 3)}).edge_names == ["x", "y"]
    assert Hypergraph.from_edges(frame.groupby("paper")["author"].agg(list)).edge_names == [7, 9]
    assert Hypergraph.from_edges([(1, 2), (2, 3)]).edge_names is None


def test_sizes_that_leave_nothing_are_refused():
    with pytest.raises(InputError, match="min_size"):
        Hypergraph.from_edges([(1, 2)], min_size=3)
    with pytest.raises(UsageError, match="Swap"):
        Hypergraph.from_edges([(1, 2)], min_size=3, max_size=2)


def test_a_scan_leaves_out_sizes_too():
    found = cest_cli.scan([[(1, 2), (2, 3), (1, 2, 3)], [(1, 2)]], max_size=2)
    assert [line["eigenvalue"] for line in found.best] == pytest.approx([2**0.5, 1])


@pytest.mark.parametrize("size", [2, 3, 6, 7])
def test_subsets_come_in_order(size):
    graph = Hypergraph.from_edges([range(7)], order=size, subsets=True)
    assert graph.edge_list == list(combinations(range(7), size))


def test_the_command_shows_and_writes_names(cest):
    cest.write("sets.gmt", SETS)
    line = "rank sets.gmt --by node-edge --edges --top 2"
    text = cest(f"{line} -o scores.csv").stdout
    assert "large" in text and "2 more edges not shown" in text
    assert cest.json(line)["rankings"][0]["top"][0]["name"] == "large"
    written = pd.read_csv(cest.folder / "scores.csv")
    assert written["name"].tolist() == ["tiny", "small", "middle", "large"]


@pytest.mark.parametrize("options", ["", "--edges"])
def test_the_text_fits_80_columns(cest, options):
    labels = [f"{'漢字 long label ' * 9}{number}" for number in range(7)]
    rows = [[f"set {'n' * 90}{i}", "", *labels[i : i + 3]] for i in range(5)]
    name = "n" * 100
    cest.write(f"{name}.gmt", "".join("\t".join(row) + "\n" for row in rows))
    by = "H Z clique degree node-edge node-edge=10 p=4.00000000000001 p=5"
    text = cest(f"rank {name}.gmt --by {by.replace(' ', ' --by ')} -o {name}.csv {options}").stdout
    assert max(map(cell_len, text.splitlines())) <= 80
    assert all(each in text for each in by.split())


def test_long_labels_that_differ_in_the_middle_stay_apart(cest):
    a, b, c = (f"{'start ' * 12}{year} {'end ' * 20}end" for year in (2021, 2022, 2023))
    cest.write("g.csv", f"{a},{b}\n{b},{c}\n")
    rows = cest("rank g.csv --format edges --by degree").stdout.splitlines()[4:7]
    assert [row.split()[row.split().index("end") - 1] for row in rows] == ["2022", "2021", "2023"]


def test_notes_are_wrapped_on_a_terminal(cest, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    cest.write("g.txt", "1 2\n2 3 4\n7 8\n")
    screen, terminal = os.openpty()
    cest.start("rank g.txt --by node-edge", stderr=terminal).communicate()
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    note = shown[shown.index("Note: The hypergraph has 2 components") :].splitlines()
    assert len(note) > 1 and max(map(len, note)) <= 80


def test_z_on_one_small_edge_is_noted():
    edges = [(1, 2), (2, 3, 4, 5), (5, 6, 7, 8), (8, 9, 10, 11)]
    assert any('by="node-edge"' in note for note in rank(edges, "Z", mixed=True).notes)
    assert not any("--by" in note for note in rank(edges[1:], "Z").notes)


def test_frames_are_by_label():
    edges = {"first": ("a", "b", "c"), "second": ("c", "d", "e")}
    frame = rank(edges, ["degree", "p=4"]).to_frame()
    assert (list(frame), frame.loc["c", "degree"]) == (["degree", "p=4"], pytest.approx(1 / 3))
    assert rank(edges, edges=True).to_frame().index.tolist() == ["first", "second"]
    assert rank(edges.values(), edges=True).to_frame().index.tolist() == list(edges.values())
    assert list(rank(edges, ["p=7/2", "h"]).to_frame()) == ["p=7/2", "h"]
    assert solve(edges).to_series().idxmax() == "c"


def test_every_result_has_a_short_repr(save, tmp_path):
    edges = [(1, 2, 3), (3, 4, 5)]
    result = solve(edges)
    for each, fact in [
        (result, "1.25992104989, proved"),
        (rank(edges, ["H", "degree"]), "5 vertices by H, degree"),
        (rank(edges)[0], "proved"),
        (cest_cli.connectivity(edges), "0.245122333753"),
        (cest_cli.check(result.certificate), "verified"),
        (cest_cli.scan([edges]), "settled"),
        (cest_cli.compare(edges, restarts=2), "nqz"),
        (cest_cli.verify(edges, result.vector), "verified"),
        (cest_cli.solve_batch([save("1 2\n2 3\n")], tmp_path / "out.jsonl"), "1 proved"),
    ]:
        assert fact in repr(each) and len(repr(each)) <= 80
