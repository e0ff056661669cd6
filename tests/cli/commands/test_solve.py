import os
import pty
import resource
import select
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from command import TWO, TWO_EDGES, parse

from cest_cli import Hypergraph, solve
from cest_cli.cli.report import text
from cest_cli.model.problems.problem import Problem

HARD = "generate random -k 4 -n 300 -m 1500 -o hard.txt"


def test_the_json_has_the_released_fields(cest):
    cest.write("g.txt")
    record = cest.json("solve g.txt --type a --eig h --max")
    assert record["hypergraph"] == {
        "file": "g.txt",
        "vertices": 7,
        "edges": 2,
        "order": 4,
        "components": 1,
    }
    assert record["problem"] == {"type": "adjacency", "eig": "H", "end": "max"}
    assert (record["schema"], record["status"], record["notes"]) == (1, "proved", [])
    assert record["bounds"]["lower"] <= TWO <= record["bounds"]["upper"]
    assert record["found"][0].keys() == {"eigenvalue", "runs", "iterations", "residual"}
    assert record["seconds"].keys() == {"read", "solve"}
    assert (
        record["settings"].items()
        >= {"method": "auto", "backend": "scipy", "seed": 0, "memory": 5}.items()
    )
    assert record["vector_file"] == "g.adjacency-H-max.csv"
    assert {"residual", "runs", "iterations", "evaluations"} < record.keys()


def test_the_eigenvalue_printed_is_the_quotient_of_the_vector_written(cest):
    cest.write("g.txt")
    printed = float(
        cest("solve g.txt --method cest --restarts 1 --max-iter 2 --quiet -o v.csv", 3).stdout
    )
    x = np.loadtxt(cest.folder / "v.csv", delimiter=",", skiprows=1)[:, 1]
    assert printed == pytest.approx(4 * (x[:4].prod() + x[3:].prod()) / (x**4).sum(), rel=1e-13)
    refuted = cest("verify g.txt v.csv", 1)
    assert "is not an H-eigenvector" in refuted.stdout and "--type or --eig" in refuted.stderr
    assert cest("verify g.txt v.csv --eig H", 1).stderr == ""


@pytest.mark.parametrize("ending", ["csv", "tsv", "npz", "npy", "mat"])
def test_a_saved_vector_verifies_and_restarts(cest, ending):
    cest.write("g.txt", "=a b c d\nd e f g\n")
    cest(f"solve g.txt -o v.{ending}")
    assert cest.json(f"verify g.txt v.{ending} --type A --eig H")["eigenvalue"] == pytest.approx(
        TWO
    )
    again = cest.json(f"solve g.txt --method cest --start v.{ending} --no-output")
    assert (again["runs"], again["iterations"]) == (1, 0)


def test_quiet_prints_the_eigenvalue_and_the_top_entries_alone(cest):
    cest.write("g.txt")
    done = cest("solve g.txt --type A --type adjacency --quiet --top 1")
    (eigenvalue,), (label, entry) = (line.split("\t") for line in done.stdout.splitlines())
    assert (float(eigenvalue), label, done.stderr) == (pytest.approx(TWO), "4", "")
    assert float(entry) == pytest.approx(TWO / (6 + TWO**2) ** 0.5)


def test_a_proved_value_far_below_the_mean_weight_is_shown_with_its_interval(cest):
    cest.write("g.txt", "1 2 1e20\n2 3 1\n1 3 1\n")
    assert "The true value lies in" in cest("solve g.txt --weighted --type Q --min").stdout


def test_text_in_a_pipe_is_clean_and_labels_stay_text(cest):
    done = cest("solve - --top 7 --format edges", stdin="[bold]a b c \x1b[31md\n\x1b[31md e f g\n")
    assert "Largest H-eigenvalue of the adjacency tensor: 1.18920711500\nProved" in done.stdout
    assert "[bold]a" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    assert "stdin.adjacency-H-max.csv" in cest.files()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.txt", "missing.txt"),
        ("solve empty.txt", "empty.txt"),
        ("solve ragged.txt", "--mixed"),
        ("solve g.txt --eta 1", "--eta"),
        ("solve g.txt --tol nan", "--tol"),
        ("solve g.txt --expect nan", "--expect"),
        ("solve g.txt --jobs 0", "--jobs"),
        ("solve g.txt --max --min", "takes one problem"),
        ("solve g.txt --type L --type signless", "takes one problem"),
        ("solve g.csv -o g.csv", "is an input"),
        ("solve g.txt -o nowhere/v.csv", "cannot be written"),
        ("solve g.txt -o v.xlsx", ".csv"),
        ("solve g.txt --plot p.gif", ".png"),
        ("solve g.txt --method nqz --min", "only the largest"),
        ("solve odd.txt --min", "odd order"),
        ("convert g.txt g.txt", "is an input"),
        ("generate petersen -k 3 -o p.txt", "even"),
    ],
)
def test_a_refusal_names_the_cause_and_changes_no_file(cest, line, cause):
    inputs = {
        "g.txt": TWO_EDGES,
        "g.csv": "1,2\n",
        "empty.txt": "",
        "ragged.txt": TWO_EDGES + "1 9\n",
    }
    for name, content in {**inputs, "odd.txt": "1 2 3\n", "g.adjacency-H-max.csv": "old"}.items():
        cest.write(name, content)
    before, done = cest.files(), cest(line, 2)
    assert cause in done.stderr
    assert (done.stdout, cest.files()) == ("", before)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("2 7\n1 2 3 4 4\n4 5 6 7\n", ""),
        ("3 7\n1 2 3 4\n5\n4 5 6 7\n", "--order 4"),
        ("2 9\n1 2 3 4\n4 5 6 7\n", ""),
        ("2 7 10\n1 2 3 4\n% a\n4 5 6 7\n" + "1\n" * 7 + "% b\n", ""),
    ],
)
def test_untidy_hmetis_gives_the_clean_value_with_a_note(cest, content, options):
    cest.write("g.hgr", content)
    record = cest.json(f"solve g.hgr {options}")
    assert record["eigenvalue"] == pytest.approx(TWO)
    assert record["notes"]


def test_gates(cest):
    cest.write("g.txt")
    cest("solve g.txt --expect 1.189207115 --require-proof")
    cest("solve g.txt --expect 1.19 --expect-tol 1e-3")
    assert "expected 1.19 but found 1.189207115" in cest("solve g.txt --expect 1.19", 1).stderr
    assert "best found" in cest("solve g.txt --method nqz --require-proof", 1).stderr


def on_a_terminal(cest, line, until, **options):
    """Start the command, and return it with what it drew by the time that `until` appeared."""
    screen, terminal = pty.openpty()
    process, drawn = cest.start(line, stderr=terminal, **options), b""
    deadline = time.monotonic() + 120
    while until not in drawn and process.poll() is None and time.monotonic() < deadline:
        if select.select([screen], [], [], 0.1)[0]:
            drawn += os.read(screen, 4096)
    return process, drawn


@pytest.mark.parametrize(("number", "method"), [(signal.SIGINT, "auto"), (signal.SIGTERM, "cest")])
def test_a_signal_saves_the_best_so_far(cest, number, method):
    cest(HARD)
    line = f"solve hard.txt --min --method {method} --restarts 1000000 --json -o v.csv"
    environment = {**os.environ, "TERM": "xterm-256color", "NO_COLOR": "1"}
    process, drawn = on_a_terminal(cest, line, b"Best so far -", env=environment)
    process.send_signal(number)
    record = parse(process.communicate(timeout=120)[0])
    assert process.returncode == 130
    assert b"Best so far -" in drawn
    assert b"38;" not in drawn  # The escape that sets a colour.
    assert "Interrupted" in record["notes"][-1]
    checked = cest.json("verify hard.txt v.csv --tol 100")
    assert checked["eigenvalue"] == pytest.approx(record["eigenvalue"], rel=1e-12)


def test_a_closed_pipe_loses_nothing(cest):
    cest.write("g.txt")
    reader, writer = os.pipe()
    os.close(reader)
    assert "1.189207115" in cest("solve g.txt -o v.csv", stdout=writer).stderr
    cest("verify g.txt v.csv")
    assert cest("generate grid -s 6", stdout=writer).stderr == ""


def test_a_full_disk_keeps_the_old_vector_and_reports_the_eigenvalue(cest):
    cest.write("g.txt")
    cest.write("v.csv", "old")
    before = cest.files()
    done = cest(
        "solve g.txt -o v.csv",
        2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)),
        env={name: value for name, value in os.environ.items() if "COVERAGE" not in name},
    )
    assert "1.18920711500" in done.stdout
    assert "v.csv cannot be written" in done.stderr
    assert cest.files() == before


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [("--help", "numpy"), ("solve g.txt --type L", "llvmlite"), ("solve g.txt", "matplotlib")],
)
def test_small_jobs_import_nothing_heavy(cest, arguments, unwanted):
    cest.write("g.txt")
    line = [sys.executable, "-X", "importtime", "-m", "cest_cli", *arguments.split()]
    imports = subprocess.run(
        line, cwd=cest.folder, capture_output=True, text=True, check=True
    ).stderr
    assert "click" in imports
    assert unwanted not in imports


def test_kernels_are_compiled_once_and_a_damaged_cache_heals(cest):
    cest.write("g.txt")

    def compiles(cache):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(cest.folder / cache)}
        done = cest("solve g.txt --backend numba --expect 1.189207115", env=environment)
        return "Compiling" in done.stderr

    assert [compiles("cache"), compiles("cache")] == [True, False]
    for path in cest.folder.glob("cache/cest/*/*.o"):
        path.write_bytes(path.read_bytes()[:-100])
    assert compiles("cache")
    assert compiles("g.txt/cannot-exist")


@pytest.mark.parametrize(("line", "stream"), [("solve -", 0), ("convert g.txt -", 1)])
def test_a_closed_standard_stream_is_refused(cest, line, stream):
    cest.write("g.txt")
    assert "closed" in cest(line, 2, preexec_fn=lambda: os.close(stream)).stderr


def test_a_plot_changes_no_result(cest):
    cest(HARD)
    line = "solve hard.txt --min --method cest --restarts 8"
    plain, traced = cest.json(line), cest.json(f"{line} --plot p.png")
    assert (plain["found"], plain["iterations"]) == (traced["found"], traced["iterations"])


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_descriptor_is_written_through(cest, name):
    cest.write("g.txt")
    cest.write("all.txt", "8 9\n")
    (cest.folder / "link").symlink_to("/dev/stdout")
    with open(cest.folder / "all.txt", "a") as appending:
        cest(f"convert g.txt {name} --to edges", stdout=appending)
    assert (cest.folder / "all.txt").read_text() == "8 9\n" + TWO_EDGES


def test_a_terminal_that_hangs_up_saves_the_best_so_far(cest):
    cest(HARD)
    screen, terminal = pty.openpty()
    line = "solve hard.txt --min --restarts 1000000 --backend scipy -o v.csv"
    process, drawn = (
        cest.start(line, stdout=terminal, stderr=terminal, env={**os.environ, "TERM": "xterm"}),
        b"",
    )
    os.close(terminal)
    while b"/1000000" not in drawn:
        drawn += os.read(screen, 4096)
    os.close(screen)
    time.sleep(0.3)
    process.send_signal(signal.SIGHUP)
    assert process.wait(120) == 130
    assert cest.json("verify hard.txt v.csv --tol 100")["eigenvalue"] < 0


def test_top_never_prints_a_negative_zero():
    record = solve([(1, 2)]).to_dict(top=1) | {"top": [{"vertex": 1, "value": -1e-14}]}
    record["hypergraph"]["file"] = "g.txt"
    assert "-0.0" not in text.solution(record, Problem.parse(), Hypergraph.from_edges([(1, 2)]))


def test_help_defines_the_eigenvalues_and_puts_common_options_first(cest):
    page = cest("solve --help").stdout
    assert "1/(k−1)!" in page
    assert page.index("Input:") < page.index("Output:") < page.index("--eta")
