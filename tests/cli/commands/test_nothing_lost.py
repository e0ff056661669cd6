"""No command destroys a result that it was not told to replace, or loses finished work."""

import os
import signal
import sys
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner
from command import TWO, parse, wait_until

from cest_cli import CestError, connectivity, extremes, families, rank, read, scan
from cest_cli.cli.group import cest as command
from cest_cli.proofs.exact import requested
from cest_cli.runtime.workers import processes
from cest_cli.solver.solver import Solver
from cest_cli.tasks.ranking.ranks import Ranking
from cest_cli.tasks.scanning.run import ScanRun

VECTOR = "g.adjacency-H-max"


def test_the_default_name_holds_the_newest_vector_and_earlier_ones_move(cest):
    for name, text in ("a", "1 2\n"), ("b", "3 4\n"), ("c", "5 6\n"):
        cest.write(f"{name}/g.txt", text)
        cest(f"solve {name}/g.txt")
    assert "Moved" not in cest("solve c/g.txt").stderr
    firsts = {name: text.split()[1][:1] for name, text in cest.files().items()}
    assert firsts == {f"{VECTOR}.1.csv": b"1", f"{VECTOR}.2.csv": b"3", f"{VECTOR}.csv": b"5"}
    cest(f"solve a/g.txt -o {VECTOR}.csv")
    assert len(cest.files()) == 3


def test_commands_side_by_side_each_keep_their_vector(cest):
    for number in range(4):
        cest.write(f"{number}/g.txt", f"{number} 9\n")
    for process in [cest.start(f"solve {number}/g.txt") for number in range(4)]:
        cest.finish(process)
    assert len(set(cest.files().values())) == len(cest.files()) == 4


def test_a_batch_keeps_a_result_that_it_replaces(cest):
    cest.write("g.txt", "1 2 3\n2 3 4\n1 2 3 4\n")
    for order, code in (3, 0), (4, 0), (5, 1):
        cest(f"batch g.txt --order {order} --results out.jsonl", code)
    kept = cest.lines("out.jsonl.replaced")
    assert [line["eigenvalue"] for line in kept] == pytest.approx([2 ** (2 / 3), 1])
    for line, order in zip(kept, (3, 4), strict=True):
        cest(f"verify g.txt {line['vector_file']} --order {order}")


@pytest.mark.parametrize("name", ["out.npy", "out.mtx", "out-nverts.txt"])
def test_weights_are_left_out_only_on_request(cest, name):
    cest.write("g.csv", "v1,v2,v3,weight\n1,2,3,5\n3,4,5,2\n")
    assert "--unweighted" in cest(f"convert g.csv {name}", 2).stderr
    assert list(cest.files()) == ["g.csv"]
    cest(f"convert g.csv {name} --unweighted")
    copy = read(cest.folder / name)
    assert (copy.edge_list, copy.weights) == ([(1, 2, 3), (3, 4, 5)], None)


def test_an_empty_scan_leaves_the_old_results(cest):
    cest.write("r.jsonl", "old")
    cest("scan - --results r.jsonl", 2, stdin="# nothing\n")
    assert cest.files() == {"r.jsonl": b"old"}


@pytest.mark.parametrize(
    "line",
    [
        "scan g.txt --results x.svg --plot ./x.svg",
        "scan g.txt --results x.json --certificate x.json",
        "solve g.txt -o link.csv --certificate x.json",
        "connectivity g.txt -o link.csv --certificate x.json",
        "solve g.txt -o a.csv -o b.csv",
    ],
)
def test_two_outputs_cannot_share_a_file(cest, line):
    cest.write("g.txt")
    (cest.folder / "link.csv").symlink_to("x.json")
    assert "one" in cest(line, 2).stderr
    assert list(cest.files()) == ["g.txt"]


def test_an_output_does_not_replace_the_report(cest):
    cest.write("g.txt")
    with open(cest.folder / "x.csv", "w") as report:
        assert "its own file" in cest("solve g.txt -o x.csv", 2, stdout=report).stderr


@pytest.mark.parametrize(
    ("full", "other"), [("--certificate", "--results"), ("--results", "--certificate")]
)
@pytest.mark.parametrize("count", [1, 200])
def test_a_full_disk_costs_a_scan_only_that_output(cest, full, other, count):
    cest.write("l.txt", "[[1,2],[2,3]]\n" + "[[1,2]]\n" * count)
    done = cest(f"scan l.txt {full} /dev/full {other} kept.json", 2)
    assert "Settled: line 1" in done.stdout and "No space" in done.stderr
    assert "/dev/full" not in done.stdout and cest.files()["kept.json"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_a_signal_to_a_scans_workers_leaves_the_best_so_far(cest, number):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("one core has no workers")
    graphs = (families.random(3, 7, 12, seed).edge_list for seed in range(3000))
    cest.write("l.txt", "".join(f"{edges}\n" for edges in graphs))
    process = cest.start("scan l.txt --lagrangian --results r.jsonl --jobs 2 --json")
    parent = psutil.Process(process.pid)
    wait_until(parent.children)
    for each in parent.children() + [parent] * (number != signal.SIGKILL):
        each.send_signal(number)
    record = parse(cest.finish(process, 2 if number == signal.SIGKILL else 130).stdout)
    assert record["best"] and not record["finished"]
    assert len(cest.lines("r.jsonl")) == record["hypergraphs"]


def test_workers_start_whatever_is_on_the_path(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, Path("elsewhere")])
    monkeypatch.setattr(processes, "WORTH_STARTING", -1)
    found = scan(["4:123124", "3:123"], lagrangian=True, jobs=2)
    assert found.best[0]["eigenvalue"] == pytest.approx(1 / 27)


def fail_at(monkeypatch, owner, name, call, error):
    """The function raises the error from this call on."""
    original = getattr(owner, name)
    calls = iter(range(call - 1))

    def failing(*arguments, **keywords):
        if next(calls, None) is None:
            raise error
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, failing)


def test_a_fault_has_its_own_exit_code_and_leaves_the_result(monkeypatch, save):
    fail_at(monkeypatch, requested, "digits_of", 1, ZeroDivisionError())
    path = save("1 2 3 4\n4 5 6 7\n")
    output = path.with_suffix(".csv")
    done = CliRunner().invoke(command, f"solve {path} -o {output} --digits 20 --at-most 1 --json")
    assert (done.exit_code, output.exists()) == (70, True)
    assert parse(done.stdout)["eigenvalue"] == pytest.approx(TWO)
    assert "A fault in cest: ZeroDivisionError" in done.stderr


@pytest.mark.parametrize(
    ("owner", "name", "call", "work", "value"),
    [
        (Solver, "solve", 2, extremes, lambda kept: kept.eigenvalue),
        (Ranking, "of", 2, lambda g: rank(g, ["H", "Z"]), lambda kept: kept["H"].eigenvalue),
        (ScanRun, "_prove_leaders", 1, lambda g: scan([g]), lambda k: k.best[0]["eigenvalue"]),
        (requested, "digits_of", 1, lambda g: connectivity(g, digits=20), lambda k: k.connectivity),
    ],
)
def test_a_late_failure_carries_the_work_before_it(monkeypatch, owner, name, call, work, value):
    """One edge has the spectral radius 1, and the connectivity 1."""
    fail_at(monkeypatch, owner, name, call, MemoryError())
    with pytest.raises(CestError, match="Out of memory") as error:
        work([(1, 2, 3, 4)])
    assert list(map(value, error.value.results)) == [pytest.approx(1)]
