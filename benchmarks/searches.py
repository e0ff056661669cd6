"""How good the search's values are, and how long it takes. All with `--proof-time 0`.

    CEST_DATA=folder python benchmarks/searches.py drawn searches.tsv
    CEST_DATA=folder python benchmarks/searches.py real
    python benchmarks/searches.py baseline steady_heat.c

The key of `drawn` is tab-separated, with `#` comments and the columns name, tensor, eig, end and
best. A name stands for CEST_DATA/drawn/NAME.txt, with - for each colon.

The baseline is a C program that is built with -DK=4 and run as `EDGES 0 0.8 0.9 SECONDS SEED`. It
prints a vector for H min of A, one entry a line.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np
from harness import CEST, DATA, Timing, heading, row, timed
from previous import programs_of

from cest_cli import families

SEEDS = range(4)
REAL_SETS = "email-Enron", "contact-high-school", "NDC-substances", "email-Eu", "tags-ask-ubuntu"
REAL_PROBLEMS = "A H min", "L H max", "Q H min", "A Z max", "A Z min"
RANDOM_SIZES = (200, 500), (400, 1000), (300, 1500), (1000, 2500)
BASELINE_SECONDS = 3


def search(file: Path, problem: str, *more: object, release: str | None = None) -> Timing:
    tensor, eig, end = problem.split()
    program = programs_of(release) / "cest" if release else CEST
    line = [program, "solve", file, "--type", tensor, "--eig", eig, f"--{end}", *more]
    if release != "0.1.0":  # It had no proofs.
        line += ["--proof-time", 0]
    return timed(*line, "--json", "--no-output")


def warm_up(file: Path, release: str | None = None) -> None:
    """Fill the cache for this file's edge size."""
    for problem in "A H min", "A Z min":
        search(file, problem, "--restarts", 8, "--backend", "numba", release=release)


def shortfall(problem: str, value: float, best: float) -> float:
    """Negative where the value is better than the best."""
    return (best - value if problem.endswith("max") else value - best) / abs(best)


def drawn(key: Path) -> None:
    """Against the best values known, and against 0.1.0."""
    data = DATA or key.parent / "data"
    lines = [line for line in key.read_text().splitlines() if not line.startswith("#")]
    heading("Hypergraph", "Problem", "Shortfall", "At best", "0.1.0's", "Seconds", "0.1.0's")
    table = []
    for entry in csv.DictReader(lines, delimiter="\t"):
        file = data / "drawn" / f"{entry['name'].replace(':', '-')}.txt"
        problem = " ".join(entry[name] for name in ("tensor", "eig", "end"))
        shortfalls, seconds = {}, {}
        for release in None, "0.1.0":
            warm_up(file, release)
            runs = [search(file, problem, "--seed", seed, release=release) for seed in SEEDS]
            values = [run.record["eigenvalue"] for run in runs]
            shortfalls[release] = [shortfall(problem, v, float(entry["best"])) for v in values]
            seconds[release] = geometric_mean(run.seconds for run in runs)
        hits = sum(short < 1e-8 for short in shortfalls[None])
        # A value beyond the best known counts as no shortfall, and makes up for no other.
        ours, theirs = (fmean(max(short, 0) for short in own) for own in shortfalls.values())
        table.append((ours, theirs, hits, *seconds.values()))
        times = (f"{each:.2f}" for each in seconds.values())
        row(entry["name"], problem, f"{ours:.3%}", f"{hits} of 4", f"{theirs:.3%}", *times)
    ours, theirs, hits, our_seconds, their_seconds = zip(*table, strict=True)
    print(
        f"\nThe mean shortfall is {fmean(ours):.3%}, and 0.1.0's is {fmean(theirs):.3%}. "
        f"{sum(hits)} of {len(SEEDS) * len(table)} reach the best value known or pass it. "
        f"A process takes {geometric_mean(our_seconds):.2f} s, "
        f"and 0.1.0's {geometric_mean(their_seconds):.2f} s."
    )


def real(seed: int) -> None:
    """The problems on real data that no theorem settles, against 0.2.0 and against one thread."""
    if DATA is None:
        sys.exit("Set CEST_DATA to the folder that holds uniform/.")
    files = [DATA / "uniform" / f"{name}-k4.txt" for name in REAL_SETS]
    for release in None, "0.2.0":
        warm_up(files[-1], release)
    heading("Data", "Problem", "Shortfall", "Seconds", "0.2.0's", "Two threads gain")
    times, shortfalls, gains = [], [], []
    for file in files:
        for problem in REAL_PROBLEMS:
            ours = search(file, problem, "--seed", seed)
            if ours.record["status"] == "proved":
                continue
            theirs = search(file, problem, "--seed", seed, release="0.2.0")
            times.append((ours.seconds, theirs.seconds))
            values = (run.record["eigenvalue"] for run in (ours, theirs))
            shortfalls.append(shortfall(problem, *values))
            gain = ""
            if ours.record["seconds"]["solve"] > 1:
                gains.append(_gain_of_a_thread(file, problem, seed))
                gain = f"{gains[-1]:.2f}"
            row(file.stem, problem, f"{shortfalls[-1]:.0e}", *(f"{t:.2f}" for t in times[-1]), gain)
    ours, theirs = (geometric_mean(column) for column in zip(*times, strict=True))
    print(
        f"\n{len(times)} searches take {ours:.2f} s, and 0.2.0's take {theirs:.2f} s. "
        f"Values are worse by at most {max(shortfalls):.0e}, and better by {-min(shortfalls):.0e}."
    )
    if gains:
        print(f"Two threads gain {geometric_mean(gains):.2f} on the {len(gains)} over a second.")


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
    commands.add_parser("drawn").add_argument("key", type=Path)
    commands.add_parser("real").add_argument("--seed", type=int, default=0)
    against_c = commands.add_parser("baseline")
    against_c.add_argument("source", type=Path)
    against_c.add_argument("--seed", type=int, default=0, help="of the random hypergraphs")
    given = parser.parse_args()
    if given.set == "drawn":
        drawn(given.key)
    elif given.set == "real":
        real(given.seed)
    else:
        baseline(given.source, given.seed)
