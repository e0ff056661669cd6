"""Reading long tables, against `pandas.read_csv` and against a tenth of the rows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from harness import clock, require, row

import cest_cli

ROWS, EDGE_SIZE, REPEATS = 2_000_000, 4, 7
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
            "`pandas.read_csv` with PyArrow": _best(
                partial(pandas.read_csv, engine="pyarrow"), large
            ),
            "a tenth of the rows": _best(_read, small),
        }
        for name, theirs in others.items():
            times = (f"{1000 * seconds:.0f} ms" for seconds in (ours, theirs))
            row(
                f"A long table of 2·10^6 rows of {kind}, over {name}",
                f"{ours / theirs:.2f}",
                *times,
            )
