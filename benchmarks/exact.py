"""What exact answers cost, beside the same command without them.

python benchmarks/exact.py
"""

import json
import os
import random
import tempfile
from itertools import combinations
from pathlib import Path

from harness import CEST, DATA, best_of, duration, heading, require, row, timed

from cest_cli import families, write

EXAMPLES = {
    "path.txt": families.path(3, 4),
    "k4-minus.txt": [(1, 2, 3), (1, 2, 4), (1, 3, 4)],
    "f32.txt": [(1, 2, 3), (1, 4, 5), (2, 4, 5), (3, 4, 5)],
    "sunflower.txt": families.sunflower(4, 5),
    "squid.txt": families.squid(4),
}
SOLVE = "--json", "--no-output"
LINES = 100_000


def exact_values() -> None:
    ratios = []
    for name, graph in EXAMPLES.items():
        write(graph, name)
        for tensor in "AQ":
            line = CEST, "solve", name, "--type", tensor, *SOLVE
            exact = best_of(2, *line, "--exact")
            require(exact.record["exact"], f"an exact value for {name}")
            ratios.append(exact.seconds / best_of(2, *line).seconds)
    row("`--exact` on ten examples, over the solve without it", f"{max(ratios):.2f}× at most")


def digits() -> None:
    write(families.random(3, 12, 40), "random.txt")
    given_up = timed(CEST, "solve", "random.txt", *SOLVE, "--exact")
    require(given_up.record["exact"] is None, "giving up")
    row("`--exact` giving up on a random 3-graph of 12 vertices", duration(given_up.seconds))
    for file, count in ("random.txt", 300), (DATA / "uniform" / "email-Eu-k4.txt", 40):
        proved = best_of(2, CEST, "solve", file, *SOLVE, "--digits", count)
        require(len(proved.record["digits"]) > count, "the digits")
        row(f"{count} digits on {Path(file).stem}", duration(proved.seconds))


def scans() -> None:
    draw = random.Random(0)
    triples = list(combinations(range(9), 3))
    drawn = [draw.sample(triples, 12) for _ in range(LINES)]
    orders = (draw.sample(range(9), 9) for _ in range(LINES))
    relabelled = [[sorted(order[v] for v in edge) for edge in drawn[0]] for order in orders]
    seconds = []
    for lines in relabelled, drawn:
        Path("lines.txt").write_text("\n".join(json.dumps(x, separators=",:") for x in lines))
        seconds.append(best_of(3, CEST, "scan", "lines.txt", "--json").seconds)
    title = f"A scan of {LINES:,} relabellings of one hypergraph, over one of random hypergraphs"
    row(title, f"{seconds[0] / seconds[1]:.2f}×")


def main() -> None:
    heading("Whole process", "Measured")
    exact_values()
    digits()
    scans()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
