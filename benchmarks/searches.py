"""How good the search's values are, and how long it takes. All with `--proof-time 0`.

    python benchmarks/searches.py random
    CEST_DATA=folder python benchmarks/searches.py real
    python benchmarks/searches.py baseline annealer.c

The baseline is a C program that is built with -DK=4 and run as `EDGES 0 0.8 0.9 SECONDS SEED`. It
prints a vector for H min of A, one entry a line.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import chain, product
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np
from harness import CEST, DATA, Timing, heading, row, timed

from cest_cli import families, write

SEEDS = range(4)
REAL_SETS = "email-Enron", "contact-high-school", "NDC-substances", "email-Eu", "tags-ask-ubuntu"
REAL_PROBLEMS = "A H min", "L H max", "Q H min", "A Z max", "A Z min"
METHODS = "auto", "cest"
RANDOM_SHAPES = (4, 100, 300), (4, 200, 500), (6, 60, 150)
RANDOM_PROBLEMS = "A H min", "Q H min", "L H max", "A Z min"
LONG_SECONDS = 10
RANDOM_SIZES = (200, 500), (400, 1000), (300, 1500), (1000, 2500)
BASELINE_SECONDS = 3


def search(file: Path, problem: str, *more: object) -> Timing:
    tensor, eig, end = problem.split()
    line = CEST, "solve", file, "--type", tensor, "--eig", eig, f"--{end}", *more
    return timed(*line, "--proof-time", 0, "--json", "--no-output")


def warm_up(file: Path) -> None:
    """Fill the cache for this file's edge size."""
    for problem, method in product(("A H min", "A Z min"), METHODS):
        search(file, problem, "--restarts", 8, "--backend", "numba", "--method", method)


def shortfall(problem: str, value: float, best: float) -> float:
    """Negative where the value is better than the best."""
    return (best - value if problem.endswith("max") else value - best) / abs(best)


def random() -> None:
    """Four seeds of each method, against the best that they or a long search attain."""
    heading("k, n, m", "Problem", *(f"{m}: {c}" for m in METHODS for c in ("shortfall", "seconds")))
    shortfalls, seconds = defaultdict(list), defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for shape, problem in product(RANDOM_SHAPES, RANDOM_PROBLEMS):
            write(families.random(*shape), file := Path(folder) / "edges.txt")
            warm_up(file)
            runs = {
                method: [search(file, problem, "--seed", s, "--method", method) for s in SEEDS]
                for method in METHODS
            }
            long = search(file, problem, "--seed", len(SEEDS), "--time-limit", LONG_SECONDS)
            values = [run.record["eigenvalue"] for run in chain([long], *runs.values())]
            best = max(values) if problem.endswith("max") else min(values)
            cells = []
            for method, own in runs.items():
                short = [shortfall(problem, run.record["eigenvalue"], best) for run in own]
                shortfalls[method] += short
                seconds[method].append(geometric_mean(run.seconds for run in own))
                cells += [f"{fmean(short):.3%}", f"{seconds[method][-1]:.2f}"]
            row(shape, problem, *cells)
    for method, own in shortfalls.items():
        print(
            f"\n{method}: the mean shortfall is {fmean(own):.3%}, and the worst {max(own):.2%}. "
            f"{sum(short < 1e-8 for short in own)} of {len(own)} reach the best value. "
            f"A process takes {geometric_mean(seconds[method]):.2f} s."
        )


def real(seed: int) -> None:
    """The problems on real data that no theorem settles, against CEST alone and one thread."""
    if DATA is None:
        sys.exit("Set CEST_DATA to the folder that holds uniform/.")
    files = [DATA / "uniform" / f"{name}-k4.txt" for name in REAL_SETS]
    warm_up(files[-1])
    heading("Data", "Problem", "Seconds", "CEST alone", "Its shortfall", "Two threads gain")
    times, shortfalls = [], []
    for file, problem in product(files, REAL_PROBLEMS):
        ours = search(file, problem, "--seed", seed)
        if ours.record["status"] == "proved":
            continue
        theirs = search(file, problem, "--seed", seed, "--method", "cest")
        times.append((ours.seconds, theirs.seconds))
        shortfalls.append(shortfall(problem, *(run.record["eigenvalue"] for run in (theirs, ours))))
        is_long = ours.record["seconds"]["solve"] > 1
        gain = f"{_gain_of_a_thread(file, problem, seed):.2f}" if is_long else ""
        row(file.stem, problem, *(f"{t:.2f}" for t in times[-1]), f"{shortfalls[-1]:.0e}", gain)
    ours, theirs = (geometric_mean(column) for column in zip(*times, strict=True))
    print(
        f"\n{len(times)} searches take {ours:.2f} s, and CEST alone takes {theirs:.2f} s. It falls "
        f"short on {sum(short > 1e-8 for short in shortfalls)}, by {fmean(shortfalls):.2%} on "
        f"average, and is better by at most {-min(shortfalls):.0e}."
    )


def _gain_of_a_thread(file: Path, problem: str, seed: int) -> float:
    """The best of two for each side, in turns, since a shared machine's pace drifts."""
    seconds = [
        search(file, problem, "--seed", seed, "--jobs", jobs).record["seconds"]["solve"]
        for jobs in (1, 2, 1, 2)
    ]
    return min(seconds[0::2]) / min(seconds[1::2])


def baseline(source: Path, seed: int) -> None:
    """H min of A on random 4-graphs, with one core for each side."""
    limits = BASELINE_SECONDS, BASELINE_SECONDS / 3
    heading("Vertices", "Edges", "Baseline", *(f"Better by, in {limit:g} s" for limit in limits))
    with tempfile.TemporaryDirectory() as folder:
        program, file = Path(folder) / "baseline", Path(folder) / "edges.txt"
        flags = "-O3", "-march=native", "-ffast-math", "-DK=4"
        subprocess.check_call(["cc", *flags, source, "-o", program, "-lm"])
        for vertices, edge_count in RANDOM_SIZES:
            edges = families.random(4, vertices, edge_count, seed).edges
            np.savetxt(file, edges, fmt="%d")
            warm_up(file)
            theirs = fmean(_baseline_value(program, file, edges, own) for own in SEEDS)
            gains = []
            for limit in limits:
                options = "--jobs", 1, "--time-limit", limit
                runs = [search(file, "A H min", "--seed", own, *options) for own in SEEDS]
                ours = fmean(run.record["eigenvalue"] for run in runs)
                gains.append(f"{-shortfall('min', ours, theirs):+.2%}")
            row(vertices, edge_count, f"{theirs:.4f}", *gains)


def _baseline_value(program: Path, file: Path, edges: np.ndarray, seed: int) -> float:
    """The quotient of its vector, taken afresh in double precision."""
    output = timed(program, file, 0, 0.8, 0.9, BASELINE_SECONDS, seed).output
    x = np.array(output.split(), float)
    return 4 * x[edges].prod(axis=1).sum() / (x**4).sum()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    commands = parser.add_subparsers(dest="set", required=True)
    commands.add_parser("random")
    commands.add_parser("real").add_argument("--seed", type=int, default=0)
    against_c = commands.add_parser("baseline")
    against_c.add_argument("source", type=Path)
    against_c.add_argument("--seed", type=int, default=0, help="of the random hypergraphs")
    given = parser.parse_args()
    if given.set == "random":
        random()
    elif given.set == "real":
        real(given.seed)
    else:
        baseline(given.source, given.seed)
