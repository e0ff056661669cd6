"""What kind of thing a cell holds, by its spelling alone."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import whole_number
from cest_cli.io.numerals import is_number
from cest_cli.io.rows import Rows
from cest_cli.runtime.arrays import Ints

_DATE = re.compile(
    r"([0-9]{4}([-/.])[0-9]{1,2}\2[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\3[0-9]{4}"
    r"|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}|[0-9]{1,2}-[A-Z][a-z]{2}(-[0-9]{2,4})?)([T ][0-9:.+Z APM-]+)?"
    r"|[0-9]{1,2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?"
)
_RATIO = re.compile(r"[0-9]+/[0-9]+|[+-]?[0-9]+([.,][0-9]+)? ?%")
_LETTER = re.compile(r"[^\W\d_]")
_OPENS_AS_NUMBER = frozenset("0123456789+-.")


class Kind(IntEnum):
    EMPTY = 0
    INTEGER = 1
    """An integer is spelled as 7 or 07."""
    WHOLE = 2
    """A whole number with a point is spelled as 7.0."""
    WORD = 3
    FRACTION = 4
    NEGATIVE = 5
    DATE = 6


NUMBERS = Kind.INTEGER, Kind.WHOLE, Kind.FRACTION, Kind.NEGATIVE


def kind_of(cell: str) -> Kind:
    if cell[:1] not in _OPENS_AS_NUMBER:
        return Kind.WORD if cell else Kind.EMPTY
    if (whole := whole_number(cell)) is not None:
        is_integer = cell.removeprefix("+").isdigit()
        return Kind.NEGATIVE if whole < 0 else Kind.INTEGER if is_integer else Kind.WHOLE
    if cell.isdigit() and cell.isascii():  # It is too long for a number.
        return Kind.INTEGER
    if _DATE.fullmatch(cell):
        return Kind.DATE
    return Kind.FRACTION if is_number(cell) or _RATIO.fullmatch(cell) else Kind.WORD


def is_word(cell: str) -> bool:
    """Tell whether it may be part of a title or a header, which several numbers in a
    cell are not.
    """
    return kind_of(cell) is Kind.WORD and _LETTER.search(cell) is not None


def of_words(rows: Rows) -> NDArray[Any]:
    """Return the kind of each word that the rows use, by its place. Others count as empty."""
    kinds = np.zeros(len(rows.words), np.int8)
    places = ~rows.word_codes
    kinds[places] = Kind.WORD
    opens_as_number = np.isin(np.arange(256), list(map(ord, _OPENS_AS_NUMBER)))
    numeric = places[opens_as_number[rows.words.initials(places)]]
    kinds[numeric] = list(map(kind_of, rows.words.take(numeric))) if len(numeric) else []
    return kinds


def of_cells(codes: Ints, words: NDArray[Any]) -> NDArray[Any]:
    """Return the kind of each cell, from the kinds of the words."""
    return np.where(codes < 0, words[~np.minimum(codes, EMPTY)], np.int8(Kind.INTEGER))


def are_numbers(rows: Rows, codes: Ints) -> bool:
    """Tell whether these cells are numbers, dates or empty, and not all empty."""
    if not rows.has_words and rows.is_rectangular:
        return len(codes) > 0 and bool(codes[0] != EMPTY)
    first = next((code for code in codes[:100].tolist() if code != EMPTY), EMPTY)
    if kind_of(rows.spell(first)) is Kind.WORD or (codes == EMPTY).all():
        return False
    words = map(rows.spell, np.unique(codes[codes < EMPTY]).tolist())
    return all(kind_of(word) is not Kind.WORD for word in words)


def word_for(cells: Sequence[str]) -> str:
    """Return what to call a column of these kinds."""
    kinds = set(map(kind_of, cells))
    if not kinds:
        return "empty"
    if kinds <= {Kind.INTEGER, Kind.WHOLE}:
        return "whole numbers"
    return "numbers" if kinds <= {*NUMBERS} else "dates" if kinds == {Kind.DATE} else "labels"
