"""What speaks for a first row being no edge, where nothing has given it away as a header."""

import re

import numpy as np

from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Rows
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import Kind, kind_of_cell
from cest_cli.formats.tables.lists import items_of
from cest_cli.formats.tables.profile import MOST_COLUMNS, Column, Profile

_SAMPLE_ROWS = 100
_FEWEST_FOR_A_PATTERN = 3
_TRAITS_OF_LABELS = re.compile("[0-9]"), re.compile("^[A-Z]")
_TRAITS_OF_HEADINGS = re.compile("_"), re.compile("[a-z][A-Z]"), re.compile("^[A-Z]")


def is_apart(rows: Rows) -> bool:
    """Whether the first row is different words, which never recur and are no lists."""
    if len(rows) < 2 or rows.offsets[1] > MOST_COLUMNS:
        return False
    cells = rows.cells(0)
    if any(map(is_number, cells)) or len(set(cells)) < len(cells):
        return False
    codes = rows.codes[: len(cells)]
    parts = (rows.top(_SAMPLE_ROWS).codes, rows.codes)  # The first rows mostly settle it.
    if any(np.isin(part[rows.offsets[1] :], codes).any() for part in parts):
        return False
    if not rows.is_plain and any(rows.words.count(cell) > 1 for cell in filter(None, cells)):
        return False  # Words such as 10.0.0.1 get a new code each time.
    return not any(map(_is_like_the_lists, cells, _below(rows).columns))


def _below(rows: Rows) -> Profile:
    return Profile(rows.top(_SAMPLE_ROWS).between(1))


def _is_like_the_lists(cell: str, column: Column) -> bool:
    """A heading may have a blank or a dash in it, but none of the items."""
    if column.mark is None:
        return False
    items = items_of(cell, column.mark)
    is_list = len(items) > 1 and column.mark in "|;"
    return is_list or not {*items}.isdisjoint(column.items(column.mark))


def is_heading(rows: Rows) -> bool:
    """Whether it also has usual headings, or breaks the pattern of the rows below it."""
    cells = rows.cells(0) if is_apart(rows) else []
    if not cells or not all(cells):
        return False
    if 2 * sum(map(headings.is_usual, cells)) >= len(cells):
        return True
    below = _below(rows)
    if below.is_mostly_ticks:
        return True
    if len(below.rows) < _FEWEST_FOR_A_PATTERN:
        return False
    others = [cell for column in below.columns for cell in column.cells]
    for trait in _TRAITS_OF_HEADINGS:
        if len(cells) > 1 and all(map(trait.search, cells)) and not any(map(trait.search, others)):
            return True
    return any(map(_breaks_pattern, cells, below.columns))


def _breaks_pattern(cell: str, column: Column) -> bool:
    if column.mark is not None:
        return column.mark not in cell and all(column.mark in other for other in column.cells)
    if column.kind not in (Kind.WORD, Kind.EMPTY):
        is_word = [kind_of_cell(other) is Kind.WORD for other in (cell, *column.cells) if other]
        return is_word[0] and not any(is_word[1:])
    if column.comes_in_runs and column.distinct > 2 and column.uses[column.labels[:-1]].min() > 1:
        return True  # The edges of a long table, each of which has several rows.
    return any(
        not trait.search(cell) and all(map(trait.search, column.cells))
        for trait in _TRAITS_OF_LABELS
    )
