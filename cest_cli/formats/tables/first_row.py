"""What speaks for a first row being no edge, where nothing has given it away as a header."""

import re
from collections.abc import Sequence

import numpy as np

from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Rows
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import Kind, kind_of_cell
from cest_cli.formats.tables.profile import MOST_COLUMNS, Column, Profile

_SAMPLE_ROWS = 100
_FEWEST_FOR_A_PATTERN = 3
_TRAITS = (re.compile("[0-9]"), re.compile("^[A-Z]"))


def is_apart(rows: Rows) -> bool:
    """Whether the first row is different words, which never recur."""
    if len(rows) < 2 or rows.offsets[1] > MOST_COLUMNS:
        return False
    cells = rows.cells(0)
    if any(map(is_number, cells)) or len(set(cells)) < len(cells):
        return False
    codes = rows.codes[: len(cells)]
    parts = (rows.top(_SAMPLE_ROWS).codes, rows.codes)  # The first rows mostly settle it.
    return not any(np.isin(part[rows.offsets[1] :], codes).any() for part in parts)


def is_heading(rows: Rows) -> bool:
    """Whether it also has headings with a meaning, or breaks the pattern of a column below it."""
    cells = rows.cells(0) if is_apart(rows) else []
    if not cells or not all(cells):
        return False
    if 2 * sum(headings.role_of(cell) is not None for cell in cells) >= len(cells):
        return True
    below = Profile(rows.top(_SAMPLE_ROWS).between(1))
    if below.is_mostly_ticks:
        return True
    return len(below.rows) >= _FEWEST_FOR_A_PATTERN and any(
        _breaks_pattern(cell, column) for cell, column in zip(cells, below.columns, strict=False)
    )


def _breaks_pattern(cell: str, column: Column) -> bool:
    if column.kind not in (Kind.WORD, Kind.EMPTY):
        is_list_of_one = column.mark is not None and _has_single_items(column.cells, column.mark)
        return kind_of_cell(cell) is Kind.WORD and not is_list_of_one
    if column.comes_in_runs and column.distinct > 2 and column.uses[column.labels[:-1]].min() > 1:
        return True  # The edges of a long table, each of which has several rows.
    return any(not trait.search(cell) and all(map(trait.search, column.cells)) for trait in _TRAITS)


def _has_single_items(cells: Sequence[str], mark: str) -> bool:
    return 2 * sum(mark not in cell for cell in cells) > len(cells)
