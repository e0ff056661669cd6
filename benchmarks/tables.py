"""Reading long tables, against `pandas.read_csv` and against a tenth of the rows."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import CEST, best_of, clock, ratio, require, row
from previous import programs_of

import cest_cli

ROWS, EDGE_SIZE, REPEATS = 2_000_000, 4, 3
KINDS = {"numbers": "{},{}\n", "names": "paper{},author{}\n"}


def write_long_table(path: Path, kind: str, rows: int) -> Path:
    """Edges of four memberships, over a tenth as many vertices as rows."""
    papers = np.arange(rows) // EDGE_SIZE
    authors = np.random.default_rng(0).integers(rows // 10, size=rows)
    lines = map(KINDS[kind].format, papers.tolist(), authors.tolist())
    path.write_text("paper,author\n" + "".join(lines))
    return path


def _read(path: Path) -> cest_cli.Hypergraph:
    return cest_cli.read(path, edge_column="paper", mixed=True)


def _best(function: Callable[[Path], object], path: Path) -> float:
    return min(clock(function, path) for _ in range(REPEATS))


def long_tables() -> None:
    """Prints rows of: what is measured, the ratio, and the two times."""
    import pandas

    for kind in KINDS:
        large = write_long_table(Path(f"long-{kind}.csv"), kind, ROWS)
        small = write_long_table(Path(f"short-{kind}.csv"), kind, ROWS // 10)
        counts = _read(large).vertex_count, pandas.read_csv(large)["author"].nunique()
        require(counts[0] == counts[1], "the number of vertices", counts)
        ours = _best(_read, large)
        others = {
            "`pandas.read_csv`": _best(pandas.read_csv, large),
            "a tenth of the rows": _best(_read, small),
        }
        for name, theirs in others.items():
            times = (f"{1000 * seconds:.0f} ms" for seconds in (ours, theirs))
            row(
                f"A long table of 2·10^6 rows of {kind}, over {name}",
                f"{ours / theirs:.2f}",
                *times,
            )


def inspecting() -> None:
    """`inspect` beside one reading, and the reading of a plain list beside release 0.2.0."""
    for kind in KINDS:
        path = write_long_table(Path(f"{kind}.csv"), kind, ROWS // 2)
        ours = best_of(REPEATS, CEST, "inspect", path)
        reading = best_of(REPEATS, CEST, "info", path, "--edge-column", "paper")
        title = f"`inspect` on 10^6 rows of {kind}, over `info`"
        ratio(title, ours.seconds, reading.seconds, theirs_over_ours=False)
    cest_cli.write(cest_cli.families.random(4, ROWS // 20, ROWS // 2), "plain.txt")
    ours, reading = (best_of(REPEATS, CEST, name, "plain.txt") for name in ("inspect", "info"))
    before = best_of(REPEATS, programs_of("0.2.0") / "cest", "info", "plain.txt")
    title = "`inspect` on a plain list of 10^6 edges, over `info`"
    ratio(title, ours.seconds, reading.seconds, theirs_over_ours=False)
    ratio("… `info`, over 0.2.0's", reading.seconds, before.seconds, theirs_over_ours=False)
