"""This release side by side with earlier ones, which each get an environment of their own.

It is built from the clone, as `.venv-0.1.0` and so on, in the clone or in the folder CEST_PREVIOUS.
"""

import csv
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from io import BytesIO
from itertools import combinations
from pathlib import Path

import numpy as np
from harness import CEST, DATA, Timing, best_of, ratio, require, row, timed

COMMITS = {"0.1.0": "f0c133f", "0.2.0": "49d8cf1"}
ROOT = Path(__file__).resolve().parents[1]
LOOP = """
import json, sys, time
from cest_cli import solve
lines = [json.loads(line) for line, _ in zip(open(sys.argv[1]), range(int(sys.argv[2])))]
solve(lines[0])
began = time.perf_counter()
values = [solve(edges).eigenvalue for edges in lines]
print(json.dumps({"seconds": time.perf_counter() - began, "values": values}))
"""


@cache
def programs_of(release: str) -> Path:
    home = Path(os.environ.get("CEST_PREVIOUS") or ROOT) / f".venv-{release}"
    if not (home / "bin" / "cest").exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMITS[release]])
        with tempfile.TemporaryDirectory() as source:
            with tarfile.open(fileobj=BytesIO(archive)) as files:
                files.extractall(source, filter="data")
            subprocess.check_call([sys.executable, "-m", "venv", home])
            subprocess.check_call([home / "bin" / "pip", "install", "--quiet", source])
    return home / "bin"


def _pair(file: object, problem: str, *more: str) -> tuple[list[object], list[object]]:
    tensor, eig, end = problem.split()
    line = [
        "solve",
        file,
        "--type",
        tensor,
        "--eig",
        eig,
        f"--{end}",
        "--json",
        "--no-output",
        *more,
    ]
    return [CEST, *line, "--proof-time", "0"], [programs_of("0.1.0") / "cest", *line]


def _loss(problem: str, ours: Timing, theirs: Timing) -> float:
    values = ours.record["eigenvalue"], theirs.record["eigenvalue"]
    return (1 if "max" in problem else -1) * (values[1] - values[0]) / (abs(values[1]) or 1)


def mixed() -> None:
    """The generated one has 1,700 vertices, and a third of its edges have 10 or more."""
    stream = np.random.default_rng(0)
    shares = 1 / np.arange(20, 1720)
    vertices = stream.choice(1700, (85_000, 60), p=shares / shares.sum()).tolist()
    sizes = np.minimum(1 + stream.geometric(1 / 8, 85_000), 25).tolist()
    with open("mixed.txt", "w", newline="") as file:
        edges = (list(dict.fromkeys(own))[:size] for own, size in zip(vertices, sizes, strict=True))
        csv.writer(file, delimiter=" ").writerows(edges)
    files = {"85,000 generated edges of up to 25 vertices": "mixed.txt"}
    files |= {"NDC-substances": DATA / "mixed" / "NDC-substances.txt"} if DATA else {}
    for name, file in files.items():
        ours, theirs = (best_of(3, *line) for line in _pair(file, "A H max", "--mixed"))
        require(abs(_loss("max", ours, theirs)) < 1e-9, name)
        seconds = (timing.record["seconds"]["solve"] for timing in (ours, theirs))
        ratio(f"H max of A with `--mixed`, the solve against 0.1.0's: {name}", *seconds)


def scanning() -> None:
    """The loop is timed on the first 2,000 lines, and without its imports or reading."""
    triples = [json.dumps(edge, separators=(",", ":")) for edge in combinations(range(1, 9), 3)]
    choices = np.random.default_rng(0).random((100_000, len(triples))).argsort(axis=1)[:, :10]
    lines = [f"[{','.join([triples[i] for i in choice])}]\n" for choice in choices.tolist()]
    for name, text in ("few", lines[:2000]), ("many", lines), ("most", lines * 10):
        Path(f"{name}.txt").write_text("".join(text))
    theirs = timed(programs_of("0.1.0") / "python", "-c", LOOP, "few.txt", 2000).record
    best = [
        entry["eigenvalue"] for entry in timed(CEST, "scan", "few.txt", "--json").record["best"]
    ]
    require(np.allclose(best, sorted(theirs["values"])[:-11:-1], rtol=1e-10), "the best lines")
    ours, most = best_of(3, CEST, "scan", "many.txt"), timed(CEST, "scan", "most.txt")
    title = "Scanning 10^5 random 3-graphs, against a loop over 0.1.0's `solve`"
    ratio(title, ours.seconds, 50 * theirs["seconds"])
    sizes = (f"{timing.megabytes:.0f} MB" for timing in (most, ours))
    row("… peak memory for 10^6 lines, over 10^5", f"{most.megabytes / ours.megabytes:.2f}", *sizes)


def ranking() -> None:
    if DATA is None:
        return
    file = DATA / "uniform" / "tags-ask-ubuntu-k4.txt"
    ours = best_of(4, CEST, "rank", file, "--by", "H", "--by", "Z", "--by", "clique")
    theirs = best_of(4, programs_of("0.1.0") / "cest", "solve", file)
    title = "Ranking tags-ask-ubuntu by H, Z and clique, over 0.1.0's `solve` for H"
    ratio(title, ours.seconds, theirs.seconds, theirs_over_ours=False)
