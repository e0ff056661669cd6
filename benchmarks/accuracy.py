"""The hits and times of `auto` beside those of `--method cest`, on a key of reference values.

    CEST_DATA=folder python benchmarks/accuracy.py

The key `answers.tsv` has the columns name, tensor, eig, end, value and basis.
The name NAME:K stands for CEST_DATA/uniform/NAME-kK.txt. The basis is `exact`, which `auto` must
also prove, `agreed`, to be matched to 1e-6, or `rough`, to 0.1%. Exits 1 if `auto` misses a row.
"""

import argparse
import csv
import sys
from collections import Counter
from pathlib import Path

from harness import DATA, heading, row

from cest_cli import UsageError, read, solve

SLACK = {"exact": 1e-8, "agreed": 1e-6, "rough": 1e-3}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--only", default="", help="rows whose name holds this text")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--methods", nargs="+", default=["auto", "cest"])
    given = parser.parse_args()
    if DATA is None:
        sys.exit("Set CEST_DATA to the folder that holds uniform/.")
    lines = Path(__file__).with_name("answers.tsv").read_text().splitlines()

    hits, tries, seconds = Counter(), Counter(), Counter()
    heading(
        "Data", "Problem", "Basis", "Reference", *(c for m in given.methods for c in (m, "", "s"))
    )
    for entry in csv.DictReader(lines, delimiter="\t"):
        if given.only not in entry["name"]:
            continue
        graph = read(DATA / "uniform" / f"{entry['name'].replace(':', '-k')}.txt")
        problem, reference = (entry["tensor"], entry["eig"], entry["end"]), float(entry["value"])
        cells = []
        for method in given.methods:
            try:
                result = solve(graph, *problem, method=method, seed=given.seed, proof_time=0)
            except UsageError:
                cells += ["", "does not apply", ""]
                continue
            gain = result.problem.sign * (result.eigenvalue - reference) / (abs(reference) or 1)
            hit = gain >= -SLACK[entry["basis"]]
            if entry["basis"] == "exact" and method == "auto":
                hit = abs(gain) <= SLACK["exact"] and result.status == "proved"
            verdict = "MISS" if not hit else f"better by {gain:.1e}" if gain > 1e-8 else "hit"
            cells += [f"{result.eigenvalue:.12g}", verdict, f"{result.seconds:.1f}"]
            hits[method] += hit
            tries[method] += 1
            seconds[method] += result.seconds
        row(entry["name"], " ".join(problem), entry["basis"], entry["value"], *cells)
    print()
    for method, count in tries.items():
        print(f"{method}: {hits[method]} of {count} in {seconds[method]:.0f} s")
    return int(hits["auto"] < tries["auto"])


if __name__ == "__main__":
    sys.exit(main())
