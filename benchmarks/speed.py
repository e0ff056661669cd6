"""Speed and memory, as ratios measured side by side. `make bench` runs this.

Rows on real data need CEST_DATA, a folder laid out as docs/performance.md says.
"""

import argparse
import contextlib
import json
import sys
import tempfile
from functools import partial
from itertools import combinations
from pathlib import Path

import bare
import numpy as np
import plain
import tables
from harness import CEST, DATA, best_of, clock, heading, ratio, require, row, timed

from cest_cli import rank, read, solve
from cest_cli.runtime.machine import usable_cores

HERE = Path(__file__).resolve().parent
PEERS = sys.executable, HERE / "peers.py"
baseline = HERE / "plain.py"


def generate(name: str, family: str) -> str:
    if not Path(name).exists():
        timed(CEST, "generate", *family.split(), "-o", name)
    return name


def tags() -> str | None:
    if DATA is None:
        print("Skipping a row on tags-ask-ubuntu, since CEST_DATA is unset.", file=sys.stderr)
        return None
    source = DATA / "uniform" / "tags-ask-ubuntu-k4.txt"
    timed(CEST, "convert", source, "tags.npz", "--largest-component")
    return "tags.npz"


def solving(file: str, options: str = "") -> tuple[object, ...]:
    return CEST, "solve", file, "--json", *options.split()


def running_plain(file: str, options: str) -> tuple[object, ...]:
    return sys.executable, baseline, file, *options.split()


def per_iteration(title: str, file: str, starts: int, plain_starts: int, max_iter: int) -> None:
    """Plain takes its starts one after another, so a few tell its time per iteration."""
    options = f"--method cest --restarts {starts} -o x.npy --max-iter"
    timed(*solving(file, f"{options} 1"))
    ours = timed(*solving(file, f"{options} {max_iter}")).record
    line = f"adjacency H max --restarts {plain_starts} --max-iter {max_iter}"
    theirs = timed(*running_plain(file, line)).record

    edges = np.load(file)["edges"]
    values = (
        ours["eigenvalue"],
        -plain.Quotient(edges, "adjacency", "H", "max")(np.load("x.npy"))[0],
    )
    require(bool(np.isclose(*values, rtol=1e-10)), "the quotient", values)
    if max_iter == 5000:  # Otherwise neither has converged.
        values = ours["eigenvalue"], theirs["eigenvalue"]
        require(bool(np.isclose(*values, rtol=1e-8)), title, values)

    seconds = ours["seconds"]["solve"] / ours["iterations"]
    ratio(
        f"Iteration against plain: {title}, {starts} starts",
        seconds,
        theirs["seconds"] / theirs["iterations"],
    )
    threads = min(usable_cores(), starts)
    floor = bare.seconds_per_iteration(edges, min(4, starts // threads), threads)
    ratio("… over a bare pass through the same arrays", seconds, floor, theirs_over_ours=False)


def iterations() -> None:
    if file := tags():
        per_iteration("tags-ask-ubuntu", file, 100, 3, 5000)
    file = generate("six.npz", "random -k 6 -n 20000 -m 60000")
    per_iteration("random, k = 6, m = 60,000", file, 100, 2, 300)
    file = generate("large.npz", "random -k 4 -n 1000000 -m 2000000")
    per_iteration("random, k = 4, m = 2·10^6", file, 4, 1, 60)


def grid() -> None:
    file = generate("grid.npz", "grid -s 4")
    ours = best_of(4, *solving(file, "--type L --method cest"))
    theirs = best_of(2, *running_plain(file, "laplacian H max"))
    peer = timed(*PEERS, "pymanopt", file, "x.npy")
    quotient = plain.Quotient(np.load(file)["edges"], "laplacian", "H", "max")
    values = ours.record["eigenvalue"], theirs.record["eigenvalue"], -quotient(np.load("x.npy"))[0]
    require(np.ptp(values) < 1e-7, "the grid", values)
    ratio("Process against plain: grid, s = 4, 100 starts", ours.seconds, theirs.seconds)
    ratio("… against Pymanopt's conjugate gradients", ours.seconds, peer.seconds)


def sunflower() -> None:
    file = generate("sunflower.npz", "sunflower -k 4 --degree 1000000")
    ours = best_of(3, *solving(file, "--type L --require-proof"))
    theirs = timed(*running_plain(file, "laplacian H max --restarts 1"))
    values = ours.record["eigenvalue"], theirs.record["eigenvalue"]
    require(bool(np.isclose(*values, rtol=1e-8)), "the sunflower", values)
    ratio(
        "Process to proved against one plain start: sunflower, Δ = 10^6",
        ours.seconds,
        theirs.seconds,
    )
    memory = f"{ours.megabytes / theirs.megabytes:.2f}"
    row(
        "… peak memory, over plain's",
        memory,
        f"{ours.megabytes:.0f} MB",
        f"{theirs.megabytes:.0f} MB",
    )


def centrality() -> None:
    if (file := tags()) is None:
        return
    process = best_of(4, *solving(file, "--require-proof"))
    call = min(timed(*PEERS, "cest", file, "ours.npy").record["seconds"] for _ in range(4))
    for name in "XGI", "Hypergraphx":
        theirs = timed(*PEERS, name.lower(), file, "theirs.npy")
        error = np.abs(np.load("theirs.npy") / np.load("ours.npy") - 1).max()
        require(error < 1e-7, f"the centrality with {name}", [error])
        ratio(
            f"Process against {name}: centrality of tags-ask-ubuntu",
            process.seconds,
            theirs.seconds,
        )
        ratio("… the first call in a process, alone", call, theirs.record["seconds"])


def node_edge() -> None:
    """Both get their own hypergraph beforehand. XGI's default scores are the roots of ours."""
    if DATA is None:
        return
    import xgi

    graph = read(DATA / "mixed" / "NDC-substances.txt", mixed=True, largest_component=True)
    peer = partial(xgi.node_edge_centrality, xgi.Hypergraph(graph.edge_list), max_iter=10_000)
    ours = rank(graph, "node-edge")[0].scores
    for tol in np.logspace(-6, -16, 11):  # The loosest at which every score agrees.
        scores = peer(tol=tol)[0]
        squares = np.array([scores[label] for label in graph.labels.tolist()]) ** 2
        if (error := np.abs(squares / squares.sum() / ours - 1).max()) < 1e-7:
            break
    require(error < 1e-7, "node-edge with XGI", [error])
    times = [(clock(rank, graph, "node-edge"), clock(peer, tol=tol)) for _ in range(5)]
    ratio("Node-edge against XGI: NDC-substances", *np.min(times, axis=0))


def reading() -> None:
    file = generate("large.txt", "random -k 4 -n 1000000 -m 2000000")
    graph = read(file)
    require(np.array_equal(graph.labels[graph.edges], np.loadtxt(file, dtype=int)), "the edges")
    times = [(clock(read, file), clock(np.loadtxt, file, dtype=int)) for _ in range(4)]
    ratio(
        "Reading 2·10^6 edges, over `numpy.loadtxt`", *np.min(times, axis=0), theirs_over_ours=False
    )


def starting() -> None:
    small = generate("small.txt", "grid -s 2")
    for title, command, imports in [
        ("`cest --help`, over importing NumPy", [CEST, "--help"], "numpy"),
        (
            "A small proved solve, over importing `scipy.sparse`, click and `rich.table`",
            [CEST, "solve", small, "--type", "L", "--require-proof"],
            "scipy.sparse, click, rich.table",
        ),
    ]:
        other = sys.executable, "-c", f"import {imports}"
        times = [(timed(*command).seconds, timed(*other).seconds) for _ in range(10)]
        ratio(title, *np.min(times, axis=0), theirs_over_ours=False)


def scaling() -> None:
    files = [
        generate(f"{m}.npz", f"random -k 4 -n {m // 2} -m {m}") for m in (4 * 10**6, 4 * 10**5)
    ]
    large, small = (best_of(3, *solving(file, "--require-proof")) for file in files)
    title = "Process for 4·10^6 random edges, over 4·10^5: H max of A"
    ratio(title, large.seconds, small.seconds, theirs_over_ours=False)
    seconds = [timing.record["seconds"]["solve"] for timing in (large, small)]
    ratio("… the solve alone", *seconds, theirs_over_ours=False)


def scanning() -> None:
    """The loop is timed on the first 2,000 lines, and without its imports or reading."""
    triples = list(combinations(range(1, 9), 3))
    choices = np.random.default_rng(0).random((100_000, len(triples))).argsort(axis=1)[:, :10]
    graphs = [[triples[i] for i in choice] for choice in choices.tolist()]
    lines = [json.dumps(graph, separators=(",", ":")) + "\n" for graph in graphs]
    for name, text in ("few", lines[:2000]), ("many", lines), ("most", lines * 10):
        Path(f"{name}.txt").write_text("".join(text))
    values: list[float] = []
    loop = clock(values.extend, (solve(graph).eigenvalue for graph in graphs[:2000]))
    best = [line["eigenvalue"] for line in timed(CEST, "scan", "few.txt", "--json").record["best"]]
    require(np.allclose(best, sorted(values)[:-11:-1], rtol=1e-10), "the best lines")
    ours, most = best_of(3, CEST, "scan", "many.txt"), timed(CEST, "scan", "most.txt")
    ratio("Scanning 10^5 random 3-graphs, against a loop over `solve`", ours.seconds, 50 * loop)
    sizes = (f"{timing.megabytes:.0f} MB" for timing in (most, ours))
    row("… peak memory for 10^6 lines, over 10^5", f"{most.megabytes / ours.megabytes:.2f}", *sizes)
    Path("some.txt").write_text("".join(lines[:8000]))
    loop = clock(list, (solve(graph, lagrangian=True) for graph in graphs[:100]))
    ours = timed(CEST, "scan", "some.txt", "--lagrangian")
    ratio("Scanning 8,000 for their Lagrangians, against such a loop", ours.seconds, 80 * loop)


def ranking() -> None:
    if DATA is None:
        return
    file = DATA / "uniform" / "tags-ask-ubuntu-k4.txt"
    ours = best_of(4, CEST, "rank", file, "--by", "H", "--by", "Z", "--by", "clique")
    title = "Ranking tags-ask-ubuntu by H, Z and clique, over `solve` for H"
    ratio(title, ours.seconds, best_of(4, CEST, "solve", file).seconds, theirs_over_ours=False)


def compiling() -> None:
    file = generate("medium.txt", "random -k 4 -n 150 -m 400")
    for title, options in [
        ("a proof", "--backend numba"),
        ("`--method cest`", "--backend numba --method cest"),
        ("a search", "--backend numba --min --proof-time 0"),
    ]:
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (timed(*solving(file, options), NUMBA_CACHE_DIR=cache) for _ in range(2))
        title = f"First compiled run, over the second: {title}"
        ratio(title, cold.seconds, warm.seconds, theirs_over_ours=False)


if __name__ == "__main__":
    groups = [iterations, grid, sunflower, centrality, node_edge, reading, starting]
    groups += [
        tables.long_tables,
        scaling,
        compiling,
        scanning,
        ranking,
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[group.__name__ for group in groups])
    parser.add_argument("--plain", type=Path, default=baseline, help="another baseline script")
    given = parser.parse_args()
    baseline = given.plain.resolve()
    heading("Measure", "Ratio", "cest", "The other")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for group in groups:
            if group.__name__ in (given.only or [group.__name__]):
                group()
