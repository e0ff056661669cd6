"""What the cells of a column are: labels, or something that no one would name a vertex by."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum

from cest_cli.files.cells import ITEM_MARK, UNUSABLE_MARK
from cest_cli.files.text.numerals import is_number, readings
from cest_cli.formats.tables.lists import is_list

ABSENT = {
    "",
    "false",
    "f",
    "no",
    "n",
    "na",
    "n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "-",
    "–",
    ".",
    "?",
}
PRESENT = {"true", "t", "yes", "y", "x", "×", "✓", "✔", "*", "+", "•"}
"""The words of an incidence table, in lower case."""
PLACEHOLDERS = {"na", "n/a", "<na>", "nan", "null", "none", "-1", "-"}

_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d|\d\d?[/.-]\d\d?[/.-]\d{2,4}\b|\d\d?:\d\d(:\d\d)?$")
_FRAGMENT = re.compile(r"[,;:]$|^[^\[({]*[\])}]\W*$|^['\"]?[\[({][^\])}]*$")
_MOST_WORDS = 5
"""In a label. Names of people, places and genes seldom have more."""


class Kind(StrEnum):
    EMPTY = "empty"
    WHOLE = "whole numbers"
    WORD = "labels"
    MEASUREMENT = "measurements"
    DATE = "dates"
    SENTENCE = "sentences"
    LIST = "lists"
    FRAGMENT = "pieces of text"
    """With the punctuation of a list or a sentence that was split in the wrong places."""
    UNUSABLE = "records or formulas"


LABELS = (Kind.WHOLE, Kind.WORD)
NUMBERS = (Kind.WHOLE, Kind.MEASUREMENT)


def kind_of_cell(cell: str) -> Kind:
    if cell.isalpha():
        return Kind.WORD
    if UNUSABLE_MARK in cell:
        return Kind.UNUSABLE
    if cell.startswith(ITEM_MARK) or is_list(cell):
        return Kind.LIST
    if cell[0] in "0123456789+-." and is_number(cell):
        values = [value for value in readings(cell) if value is not None]
        return Kind.WHOLE if values[0].is_integer() else Kind.MEASUREMENT
    if _DATE.match(cell):
        return Kind.DATE
    if cell.count(" ") >= _MOST_WORDS:
        return Kind.SENTENCE
    return Kind.FRAGMENT if _FRAGMENT.search(cell) else Kind.WORD


def kind_of(cells: Sequence[str]) -> Kind:
    """That of most of the distinct cells. One fraction makes measurements of whole numbers."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    telling = [cell for cell in distinct if cell.casefold() not in PLACEHOLDERS]
    counts = Counter(map(kind_of_cell, telling or distinct))
    if not counts:
        return Kind.EMPTY
    if counts[Kind.MEASUREMENT]:
        counts[Kind.MEASUREMENT] += counts.pop(Kind.WHOLE, 0)
    kind, count = counts.most_common(1)[0]
    if kind in NUMBERS and 10 * count < 9 * counts.total():
        return Kind.WORD  # Labels of which some happen to be numbers.
    return kind


def is_tick(cell: str) -> bool:
    """Whether it could say if a vertex is in an edge."""
    return cell.casefold() in ABSENT or cell.casefold() in PRESENT or is_number(cell)
