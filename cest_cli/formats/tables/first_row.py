"""Whether a first row of words is a header, where the rows below are words too."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Rows
from cest_cli.formats.tables import headings
from cest_cli.hypergraph.phrases import Doubt
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_SAMPLE_ROWS = 100
_BY_CHANCE = 0.05
_DIGIT, _CAPITAL = re.compile("[0-9]"), re.compile("^[A-Z]")


def _is_apart(rows: Rows) -> bool:
    """Whether the first row is words that never recur."""
    cells, codes = rows.cells(0), rows.codes[: rows.offsets[1]]
    if len(rows) < 2 or any(map(is_number, cells)) or len(set(cells)) < len(cells):
        return False
    later = rows.codes[rows.offsets[1] :]
    return not np.isin(later, codes[: len(cells)]).any()


def is_heading(rows: Rows, inner: str | None = None) -> bool:
    """Whether it is also made of usual names, or breaks the pattern of a column below it."""
    cells = rows.cells(0)
    if len(cells) > _SAMPLE_ROWS or not all(cells) or not _is_apart(rows):
        return False
    if 2 * sum(map(headings.is_usual, cells)) >= len(cells):
        return True
    below = [rows.cells(row) for row in range(1, min(len(rows), _SAMPLE_ROWS))]
    marks = [_DIGIT, _CAPITAL, *([re.compile(re.escape(inner))] if inner else [])]
    return len(below) > 2 and any(
        _comes_in_runs(column)
        or any(not mark.search(cell) and all(map(mark.search, column)) for mark in marks)
        for cell, column in zip(cells, zip(*below, strict=False), strict=False)
    )


def _comes_in_runs(column: Sequence[str]) -> bool:
    """Whether several cells each fill neighbouring rows, as the edges of a long table do."""
    runs = [len(list(run)) for _, run in groupby(column)]
    return len(runs) == len(set(column)) > 3 and min(runs[:-1]) > 1


def about_header(rows: Rows, raw: RawEdges) -> list[str]:
    """A first row that shares nothing, above edges that mostly share their vertices."""
    if raw.names is None or len(raw.offsets) < 4 or raw.offsets[1] == raw.offsets[-1]:
        return []
    if not _is_apart(rows):
        return []
    is_shared = np.bincount(raw.members)[raw.members] > 1
    shares = np.logical_or.reduceat(np.append(is_shared, False), raw.offsets[:-1])
    sizes = np.diff(raw.offsets)
    by_chance = (1 - is_shared[sizes[0] :].mean()) ** sizes[0]
    is_lonely = shares[1:].mean() >= 0.9 and by_chance < _BY_CHANCE
    stands_out = is_lonely or sizes[0] < sizes[1:].min() or is_heading(rows)
    if shares[0] or not stands_out:
        return []
    return [
        Doubt(
            f"Read {rows.locate(0)} as 1 edge, though none of its labels recurs. If it is a "
            f"header, pass {option('--header')}. If not, pass {option('--no-header')}."
        )
    ]


def about_numbers(rows: Rows) -> list[str]:
    """A first row of numbers that may name the columns, or count what is below it."""
    cells, sizes = rows.cells(0), rows.sizes
    if rows.separator != " " and headings.counts_from_zero(cells):
        other = "the header that pandas writes"
    elif len(rows) > 3 and sizes[0] != sizes[1] and _counts_below(rows):
        other = "a line of counts, being unlike the rest"
    else:
        return []
    return [
        Doubt(
            f"Read {rows.locate(0)} as 1 edge, though it may be {other}. If it is, pass "
            f"{option('--header')}. If not, pass {option('--no-header')}."
        )
    ]


def _counts_below(rows: Rows) -> bool:
    first, below = rows.codes[: rows.offsets[1]], rows.between(1)
    if first.min() < 0 or len(first) > 5:
        return False
    if below.sizes.min() == below.sizes.max():
        return len(below) in first or first.max() >= below.codes.max()
    return len(below) in first and first.max() >= below.codes.max()
