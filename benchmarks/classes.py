"""What listing a class costs: beside igraph alone, beside nauty, and for ten times the members.

python benchmarks/classes.py [--large]
"""

import argparse
import shutil
import time
from itertools import islice

import igraph
from harness import CEST, Timing, best_of, duration, heading, require, row, timed

from cest_cli import families

HYPERTREES = {8: 126, 12: 9_676, 14: 98_473}
"""3-uniform ones by their edges, from OEIS A003081."""
K4_FREE = 1_295_600
SAMPLE = 2000


def hypertrees(edges: int, *more: str) -> Timing:
    timing = best_of(2, CEST, "generate", "all", "-k", 3, "-m", edges, "--cycles", 0, *more)
    count = len(timing.output.splitlines())
    require(count == HYPERTREES[edges], "the number of hypertrees", [count])
    return timing


def one_labelling(edges: int) -> float:
    """Seconds to build the incidence graph of one hypertree in igraph, and to label it."""
    size = 2 * edges + 1
    colours = [0] * size + [1] * edges
    trees = islice(families.every(3, edges, cycles=0, jobs=1), 0, 10 * SAMPLE, 10)
    graphs = [[(v - 1, size + i) for i, edge in enumerate(tree) for v in edge] for tree in trees]
    rounds = []
    for _ in range(5):
        began = time.perf_counter()
        for pairs in graphs:
            igraph.Graph(size + edges, pairs).canonical_permutation(color=colours)
        rounds.append((time.perf_counter() - began) / len(graphs))
    return min(rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="the K4-free 3-graphs on 7 vertices")
    is_large = parser.parse_args().large
    heading("Measure", "Ratio", "cest", "The other")
    large = hypertrees(14)
    alone = one_labelling(14)
    for cores, timing in ("all cores", large), ("one core", hypertrees(14, "--jobs", "1")):
        each = timing.seconds / HYPERTREES[14]
        title = f"Each hypertree with 14 edges on {cores}, over one labelling in igraph"
        row(title, f"{each / alone:.1f}", duration(each), duration(alone))
    small = hypertrees(12)
    memories = (f"{timing.megabytes:.0f} MB" for timing in (large, small))
    row(
        "Peak memory, over that for 12 edges", f"{large.megabytes / small.megabytes:.2f}", *memories
    )
    if shutil.which("nauty-genbg"):
        ours = hypertrees(8).seconds
        theirs = timed("nauty-genbg", "-q", "-c", "-d1:3", "-D8:3", 17, 8, "24:24").seconds
        row(
            "Hypertrees with 8 edges, over `nauty-genbg`",
            f"{ours / theirs:.2f}",
            *map(duration, (ours, theirs)),
        )
    if is_large:
        timing = timed(
            CEST, "generate", "all", "-k", 3, "-n", 7, "--forbid", "4:123124134234", "--count"
        )
        require(int(timing.output) == K4_FREE, "the K4-free 3-graphs", [timing.output])
        row(f"The {K4_FREE:,} K₄-free 3-graphs on 7 vertices", "", duration(timing.seconds), "")


if __name__ == "__main__":
    main()
