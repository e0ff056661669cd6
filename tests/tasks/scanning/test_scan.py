import gzip
import json
import shutil
import signal
import subprocess
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from command import parse
from hypothesis import given
from hypothesis import strategies as st

from cest_cli import CestError, InputError, UsageError, scan, solve
from cest_cli.io import chunks
from cest_cli.io.one_line import bulk
from cest_cli.io.one_line.single import Notation
from cest_cli.io.options import ReadOptions


def random_lines(count, vertices, edges, sizes, seed=0):
    stream = np.random.default_rng(seed)
    pool = [list(e) for size in sizes for e in combinations(range(1, vertices + 1), size)]
    return [[pool[i] for i in stream.choice(len(pool), edges, False)] for _ in range(count)]


@pytest.mark.parametrize("lowest", [False, True])
@pytest.mark.parametrize(
    ("sizes", "problem"),
    [
        ([3], {}),
        ([2], {"tensor": "Q"}),
        ([2], {"end": "min"}),
        ([2, 3, 4], {"alpha": 0.3}),
        ([3], {"p": 4.5}),
        ([3], {"eig": "Z", "end": "min"}),
        ([3], {"p": 1}),
        ([4], {"tensor": "L"}),
    ],
)
def test_the_best_are_those_that_solve_gives(sizes, problem, lowest, monkeypatch, save):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 256)
    lines = random_lines(14, 7, 5, sizes)
    values = [solve(e, mixed=True, proof_time=0, **problem).eigenvalue for e in lines]
    path, wanted = save("\n".join(map(json.dumps, lines))), sorted(values, reverse=not lowest)
    found = scan(path, best=3, lowest=lowest, mixed=True, proof_time=0.3, jobs=1, **problem)
    assert (found.hypergraphs, found.errors, found.finished) == (14, 0, True)
    assert [entry["eigenvalue"] for entry in found.best] == pytest.approx(wanted[:3], rel=1e-8)
    for entry in found.best:
        bounds, value = entry["bounds"], values[entry["line"] - 1]
        assert bounds["lower"] - 1e-9 <= value <= bounds["upper"] + 1e-9
        assert entry["edges"] == lines[entry["line"] - 1]


_TOKENS = st.sampled_from(
    ["[", "]", "],[", ",", " ", "1", "2", "03", "1234567", "a", "-", "[[", "]]"]
)
_EDGES = st.lists(st.lists(st.integers(0, 12), max_size=4), max_size=4)
_GRAPHS = st.builds(nx.gnp_random_graph, st.integers(1, 7), st.just(0.4), st.integers(0, 99))
_LINES = st.one_of(
    st.lists(_TOKENS, max_size=9).map("".join).map(str.encode),
    _EDGES.map(json.dumps).map(str.encode),
    st.from_regex(rb"[3-5]:[0-5]{0,9}\r?", fullmatch=True),
    _GRAPHS.map(nx.to_graph6_bytes).map(lambda line: line[10:-1]),
    _GRAPHS.map(nx.to_sparse6_bytes).map(bytes.strip),
    st.binary(max_size=4).filter(lambda line: b"\n" not in line),
)
_OPTIONS = st.fixed_dictionaries(
    {name: st.booleans() for name in ("mixed", "dual", "largest_component")}
    | {
        "order": st.sampled_from([None, None, 2, 3]),
        "duplicates": st.sampled_from(["merge", "sum"]),
    }
)


@given(st.lists(_LINES, min_size=1, max_size=25), _OPTIONS, st.sampled_from([None, None, 1, 3]))
def test_parsing_in_bulk_agrees_with_one_line_at_a_time(lines, options, bipartite):
    notation = Notation(ReadOptions(**options), bipartite)
    parsed = bulk.parse(b"\n".join(lines) + b"\n", notation, False)
    seen = [*parsed.singles, *parsed.empty]
    for batch in parsed.batches:
        for item, (line, edges) in enumerate(zip(batch.numbers, batch.edge_lists(), strict=True)):
            graph = notation.hypergraph(lines[line])
            assert graph.order == batch.graph.order
            assert sorted(graph.degrees) == sorted(batch.graph.degrees[batch.of_vertex == item])
            assert line in parsed.renamed or edges == list(map(list, graph.edge_list))
            seen.append(line)
    for number, line in enumerate(lines):
        try:
            is_skipped = notation.edges(line) is None
        except InputError:
            is_skipped = False
        assert seen.count(number) == (not is_skipped)


@given(st.integers(1, 70), st.integers(0, 99))
def test_graph6_and_sparse6_as_networkx_writes_them(size, seed):
    graph, notation = nx.gnm_random_graph(size, seed % 9, seed), Notation(ReadOptions(), None)
    for line in nx.to_graph6_bytes(graph), nx.to_sparse6_bytes(graph):
        assert sorted(map(tuple, notation.edges(line))) == sorted(graph.edges)


@pytest.mark.skipif(not shutil.which("nauty-genbg"), reason="nauty is not installed")
def test_hypertrees(cest):
    generator = ["nauty-genbg", "-q", "-c", "-d1:3", "-D7:3", "15", "7", "21:21"]
    trees = subprocess.run(generator, capture_output=True, text=True, check=True).stdout
    top = cest.json("scan - --bipartite 15 --at-most 1.92", stdin=trees)
    assert (top["hypergraphs"], top["settled"]) == (48, True)
    assert top["best"][0]["eigenvalue"] == pytest.approx(7 ** (1 / 3), rel=1e-12)
    low = cest.json("scan - --bipartite 15 --lowest --at-most 1.9", 1, stdin=trees)
    assert low["best"][0]["eigenvalue"] == pytest.approx((2 * np.cos(np.pi / 9)) ** (2 / 3))
    assert low["settled"] and all(0 in edge for edge in low["counterexample"]["edges"])


def test_gates_and_ties():
    lines = ["3:123", "4:123124134234", "[[7,8,9]]", "4:234134124123"]
    found = scan(lines, best=1, at_most=3, at_least=1)
    assert (found.counterexample, found.undecided, found.settled) == (None, None, True)
    assert [(entry["line"], entry["tied"]) for entry in found.best] == [(2, False)]
    assert (found.unique, found.margin, found.attaining) == (False, 0, [1, 2, 3, 4])
    assert scan(lines, at_most=3 - 1e-6).counterexample["line"] == 2
    assert scan(lines, at_least=1 + 1e-6).counterexample["line"] == 1


def test_proofs_decide_what_theorems_leave_open():
    lines = random_lines(4, 7, 12, [4], seed=1)
    values = [solve(edges, "L").eigenvalue for edges in lines]
    bare = scan(lines, "L", at_most=max(values), proof_time=0)
    assert (bare.counterexample, bool(bare.undecided)) == (None, True)
    found = scan(lines, "L", best=1, at_most=max(values) + 1e-7, at_least=min(values) - 1e-7)
    assert (found.counterexample, found.undecided, found.settled) == (None, None, True)
    low = scan(lines, "L", at_least=min(values) + 1e-3)
    assert low.counterexample["line"] == np.argmin(values) + 1


def test_bad_lines_are_reported_and_the_rest_is_done(cest):
    lines = [
        "# a comment",
        "[[1,2,3]",
        "",
        "[[1,2],[2,3,4]]",
        '[("a b","c"),("c","d")]',
        "[[]]",
        "B?",
    ]
    (cest.folder / "l.gz").write_bytes(gzip.compress("\r\n".join(lines).encode("utf-16")))
    done = cest("scan l.gz --json --results out.jsonl", 1)
    record = parse(done.stdout)
    assert (record["hypergraphs"], record["errors"]) == (2, 3)
    assert "line 4: the edges have mixed sizes" in done.stderr
    assert record["best"][0]["edges"] == [["a b", "c"], ["c", "d"]]
    assert [(r["line"], r.get("eigenvalue")) for r in cest.lines()] == [
        (2, None), (4, None), (5, pytest.approx(2**0.5)), (6, None), (7, 0)
    ]  # fmt: skip
    assert "no such file" in cest("scan missing.txt", 2).stderr
    assert "no hypergraphs" in cest("scan -", 2, stdin="").stderr


def test_results_do_not_depend_on_jobs_or_chunks(tmp_path, monkeypatch, save):
    path = save("\n".join(map(json.dumps, random_lines(40, 6, 4, [3]))))
    for problem in {}, {"eig": "Z", "proof_time": 0}:
        scan(path, results=tmp_path / "a", jobs=1, **problem)
        with monkeypatch.context() as patch:
            patch.setattr(chunks, "CHUNK_BYTES", 400)
            patch.setattr("cest_cli.runtime.workers.processes.WORTH_STARTING", 0)
            scan(path, results=tmp_path / "b", jobs=2, **problem)
        assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


def test_a_vertex_in_no_edge_gets_a_note_in_every_form(save):
    found = scan(save(b"4:123\rB_\r:Bf\r[[1,2]]\r"))
    assert found.hypergraphs == 4 and "on 3 lines (first: line 1)" in found.notes[0]


def test_weights_and_repeats():
    assert scan(["[[1,2,3],[3,2,1]]"]).best[0]["eigenvalue"] == pytest.approx(1)
    assert scan(["[[1,2,3],[3,2,1]]"], duplicates="sum").best[0]["weights"] == [2]
    assert scan(["[[1,2,0.5]]", "[[1,2,3]]"], weighted=True).best[0]["eigenvalue"] == pytest.approx(
        3
    )
    assert "weighted=True" in str(CestError(scan(["[[1,2,0.5]]"]).bad_lines[0]["error"]))
    with pytest.raises(UsageError, match="one hypergraph"):
        scan([], sheet="a")


def test_ctrl_c_reports_the_best_so_far_while_the_pipe_is_silent(cest):
    process = cest.start("scan - --json --at-most 9")
    process.stdin.write("3:123\n4:123124\nbad!\n")
    process.stdin.flush()
    assert "line 3" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    process.wait(60)
    record = parse(cest.finish(process, 130).stdout)
    assert (record["hypergraphs"], record["settled"], record["best"][0]["line"]) == (2, False, 2)


def test_a_scan_that_solves_no_line_keeps_the_earlier_results(tmp_path):
    results = tmp_path / "r.jsonl"
    scan(["[[1,2]]"], results=results)
    before = results.read_text()
    assert scan(["garbage here"], results=results).errors == 1
    assert results.read_text() == before
