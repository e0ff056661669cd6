"""Against a real scheduler and two worker processes, on the loopback address."""

import json
import os
import signal
import socket
import subprocess
from contextlib import suppress
from types import SimpleNamespace

import distributed
import pytest
from command import BIN, TWO, parse, wait_until


@pytest.fixture
def start_cluster(tmp_path_factory):
    """Its folder is not the client's, so no file is shared."""
    folder = tmp_path_factory.mktemp("cluster")
    processes, contact = [], folder / "scheduler.json"

    def dask(*arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        line = [BIN / "dask", *arguments, *common]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen(line, cwd=folder, start_new_session=True, **quiet))

    def start(count, options=("--no-nanny",)):
        dask("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for _ in range(count):
            dask("worker", address, "--nthreads", "1", *options)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

        def wait_for(condition):
            with distributed.Client(address, set_as_default=False) as client:
                wait_until(lambda: condition(client))

        return SimpleNamespace(
            address=address, scheduler=processes[0], workers=processes[1:], wait_for=wait_for
        )

    yield start
    for process in processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def is_busy(client):
    return all(any("work" in key for key in keys) for keys in client.processing().values())


def has_returned_runs(client):
    def count(dask_worker):
        return dask_worker.state.executed_count

    return sum(client.run(count).values()) > 4


def test_a_cluster_gives_the_local_results_even_when_a_worker_dies(cest, start_cluster):
    cluster = start_cluster(2)
    cest("generate random -k 4 -n 300 -m 1500 -o g.txt")
    remote = f"--scheduler {cluster.address}"

    cest.write("a.txt")  # On workers that have run nothing yet.
    cest(f"batch a.txt --method cest --results first.jsonl {remote} --expect {TWO}")

    search = "solve g.txt --min --restarts 16"
    assert cest.json(f"{search} {remote}")["found"] == cest.json(search)["found"]

    cest.write("lines.txt", "5:123345\n4:123124\n[[1,2,3],[1,4,5],[1,6,7]]\n")
    for scan in "scan lines.txt", "scan lines.txt --eig Z --best 1":
        assert cest.json(f"{scan} {remote}")["best"] == cest.json(scan)["best"]

    cest(f"batch a.txt missing.txt --results out.jsonl {remote}", 1)
    (line,) = [line for line in cest.lines() if "error" not in line]
    assert cest.json(f"verify a.txt {line['vector_file']}")["eigenvalue"] == pytest.approx(TWO)

    restarts = "solve g.txt --min --method cest --restarts 600 --json"
    process = cest.start(f"{restarts} {remote}")
    cluster.wait_for(is_busy)
    cluster.workers[0].kill()
    assert process.poll() is None
    record, local = parse(cest.finish(process).stdout), parse(cest(restarts).stdout)
    assert (record["runs"], record["eigenvalue"]) == (600, local["eigenvalue"])

    process = cest.start(f"solve g.txt --min --method cest --time-limit 600 --json {remote}")
    cluster.wait_for(is_busy)
    process.send_signal(signal.SIGINT)
    assert parse(cest.finish(process, 130).stdout)["runs"] > 0


def test_an_unreachable_scheduler_is_a_clear_error(cest):
    cest.write("g.txt")
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        done = cest(f"solve g.txt --scheduler {address}", 2)
    assert done.stderr.startswith(f"Error: No Dask scheduler answers at {address}")


@pytest.mark.parametrize(
    ("victim", "number"),
    [("scheduler", signal.SIGSTOP), ("scheduler", signal.SIGKILL), ("worker", signal.SIGKILL)],
    ids=["frozen", "killed", "no worker"],
)
def test_a_cluster_that_fails_leaves_the_best_run_so_far(cest, start_cluster, victim, number):
    cluster = start_cluster(1)
    cest("generate squid -o g.txt")
    process = cest.start(
        f"solve g.txt --min --method cest --time-limit 8 --json --scheduler {cluster.address}"
    )
    cluster.wait_for(has_returned_runs)
    (cluster.workers[0] if victim == "worker" else cluster.scheduler).send_signal(number)
    record = parse(cest.finish(process, 2).stdout)
    assert record["eigenvalue"] == pytest.approx(-1.332002986696)
    assert record["runs"] >= 100
    assert cluster.address in record["notes"][-1]
    cest("verify g.txt g.adjacency-H-min.csv")


def test_extremes_prints_what_it_had_when_the_cluster_fails(cest, start_cluster):
    cluster = start_cluster(1)
    cest("generate random -k 4 -n 12 -m 40 -o g.txt")
    process = cest.start(f"extremes g.txt --restarts 9999999 --json --scheduler {cluster.address}")
    cluster.wait_for(is_busy)
    cluster.scheduler.kill()
    results = parse(cest.finish(process, 2).stdout)["results"]
    assert [result["problem"]["end"] for result in results] == ["max", "min"]
    assert results[0]["status"] == "proved"


DIES_ON_FIVE_VERTICES = """
import os
from cest_cli.solver.solver import Solver

def dask_setup(worker):
    solve = Solver.solve
    Solver.solve = lambda self, *a: os._exit(1) if self.graph.vertex_count == 5 else solve(self, *a)
"""


def test_a_job_that_kills_its_workers_is_one_error_line(cest, start_cluster, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    cest.write("preload.py", DIES_ON_FIVE_VERTICES)
    cluster = start_cluster(1, ("--preload", cest.folder / "preload.py"))
    cest.write("fatal.txt", "1 2 3\n3 4 5\n")
    for name in "abc":
        cest.write(f"{name}.txt")
    cest(f"batch a.txt fatal.txt b.txt c.txt --results out.jsonl --scheduler {cluster.address}", 1)
    errors = {line["hypergraph"]["file"]: "error" in line for line in cest.lines()}
    assert errors == {"a.txt": False, "fatal.txt": True, "b.txt": False, "c.txt": False}
