"""Rows of cells from typed values, so that every source of a table looks as text does."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Ints
from cest_cli.errors import InputError
from cest_cli.files.text.rows import EMPTY, PLAIN_DIGITS, Rows, Vocabulary

ITEM_MARK = "\x1f"
"""Comes before each item of a cell that held a list."""
UNUSABLE_MARK = "\x1e"
"""Comes before the reason why a cell has no value. It is an error only if its column is used."""

Values = NDArray[Any] | list[Any]


class Grid(NamedTuple):
    """A table that was never text."""

    rows: Rows
    names: Sequence[str] | None = None
    """Of the columns. None if the first rows may hold them, as in a workbook."""
    notes: Sequence[str] = ()


def missing_library(kind: str) -> InputError:
    return InputError(
        f"reading {kind} needs the extra 'tables'. In a clone, run: pip install '.[tables]'"
    )


def spell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip().encode(errors="backslashreplace").decode()
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return "".join(ITEM_MARK + spell(item) for item in value)
    if isinstance(value, dict):
        return f"{UNUSABLE_MARK}a cell holds a record. Give each of its fields a column."
    return "" if value is None else str(value)


def check_usable(rows: Rows, codes: Ints) -> None:
    """Refuse these cells of the rows if one of them has no value."""
    if rows.unit == "line" or UNUSABLE_MARK not in "".join(rows.words):
        return
    for cell in map(rows.spell, np.unique(codes[codes < 0])[::-1].tolist()):
        if UNUSABLE_MARK in cell:
            raise InputError(cell.split(UNUSABLE_MARK)[1].rstrip(ITEM_MARK))


def encode(values: Values, vocabulary: Vocabulary) -> Ints:
    """The code of each cell of a column."""
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iuf":
        items = values.tolist() if isinstance(values, np.ndarray) else values
        return np.array([vocabulary[spell(item)] for item in items], np.int64)
    with np.errstate(all="ignore"):
        codes = values.astype(np.int64)
    others = np.flatnonzero((codes != values) | (codes < 0) | (codes >= 10**PLAIN_DIGITS))
    codes[others] = encode(values[others].tolist(), vocabulary)
    return codes


def rows_of(columns: Sequence[Ints], vocabulary: Vocabulary) -> Rows:
    """The rows across these columns of codes, less the empty ones."""
    if not columns or not len(columns[0]):
        raise InputError("the table has no rows, so there are no edges.")
    codes = np.column_stack(columns)
    filled = np.flatnonzero((codes != EMPTY).any(axis=1))
    offsets = np.arange(len(filled) + 1) * len(columns)
    return Rows(codes[filled].ravel(), offsets, filled + 1, vocabulary.words, "\t", "row")


def grid_of(columns: Sequence[Values], names: Sequence[str]) -> Grid:
    vocabulary = Vocabulary()
    return Grid(rows_of([encode(column, vocabulary) for column in columns], vocabulary), names)
