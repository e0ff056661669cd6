"""Typed values as cells, and cells that hold several vertices."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from cest_cli.io.cell_codes import EMPTY, Vocabulary
from cest_cli.io.edges.labels import number_integers
from cest_cli.io.rows import Rows
from cest_cli.io.text.brackets import split_pasted
from cest_cli.runtime.arrays import Ints, offsets_of, spans
from cest_cli.runtime.errors import InputError

ITEM_MARK = "\x01"
"""This mark comes before each item of a cell that held a list."""
UNUSABLE_MARK = "\x05"
"""This mark comes before the reason why a cell has no value, which is an error if it is used."""

_LIST = re.compile(r"\[.*\]|\{[^:]*\}|\(.*,.*\)|frozenset\(.*\)|c\(.*,.*\)", re.DOTALL)


def spell(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        items = (_spell_item(item).strip() for item in value)
        return "".join(ITEM_MARK + item for item in items) or ITEM_MARK
    if isinstance(value, dict):
        return f"{UNUSABLE_MARK}a cell holds a record. Give each of its fields a column."
    return "" if value is None else str(value)


def _spell_item(item: Any) -> str:
    if isinstance(item, list | np.ndarray):
        return f"{UNUSABLE_MARK}a cell holds a list of lists. Give each edge a row."
    return str(item) if isinstance(item, tuple) else spell(item)


def check_usable(rows: Rows) -> None:
    if rows.separator is not None or UNUSABLE_MARK not in rows.words.marks:
        return
    if wrong := [code for code in rows.used_words if UNUSABLE_MARK in rows.spell(code)]:
        where, cell = rows.first_of(wrong)
        raise InputError(f"{where}: {cell.split(UNUSABLE_MARK)[1].split(ITEM_MARK)[0]}")


def is_list(cell: str) -> bool:
    return cell.startswith(ITEM_MARK) or bool(_LIST.fullmatch(cell))


def holds_lists(rows: Rows, codes: Ints) -> bool:
    """Tell whether each of these cells that is not empty is a typed list, or one in brackets."""
    first = next((int(code) for code in codes if code != EMPTY), EMPTY)
    if not is_list(rows.spell(first)):
        return False
    return all(map(is_list, map(rows.spell, np.unique(codes[codes != EMPTY]).tolist())))


def items_of(cell: str, mark: str | None, *, in_brackets: bool = False) -> list[str]:
    if cell.startswith(ITEM_MARK):
        return cell.split(ITEM_MARK)[1:]
    if (in_brackets or mark == ",") and _LIST.fullmatch(cell):
        inner = split_pasted(cell.replace("\n", " "))
        if len(inner) > 1:
            raise InputError("a cell holds a list of lists. Give each edge a row.")
        return list(map(inner.spell, inner.codes.tolist()))
    return [cell] if mark is None else cell.split(None if mark == " " else mark)


def split_cells(rows: Rows, mark: str | None, *, in_brackets: bool) -> Rows:
    """Return the same rows, with the items of each cell that is a list in its place."""
    has_typed_lists = rows.separator is None and ITEM_MARK in rows.words.marks
    if not (rows.has_words and (mark or in_brackets or has_typed_lists)):
        return rows
    words = np.flatnonzero(rows.codes < 0)
    places, distinct = number_integers(rows.codes[words])
    lists = [items_of(cell, mark, in_brackets=in_brackets) for cell in rows.words.take(~distinct)]
    vocabulary = Vocabulary()
    items = vocabulary.codes(item for items in lists for item in items)
    bounds = offsets_of(np.fromiter(map(len, lists), np.int64))
    sizes = np.ones(len(rows.codes), np.int64)
    sizes[words] = np.diff(bounds)[places]
    codes = np.repeat(rows.codes, sizes)
    codes[codes < 0] = items[spans(bounds, places)]
    offsets = offsets_of(sizes)[rows.offsets]
    return replace(rows, codes=codes, offsets=offsets, words=vocabulary.words)
