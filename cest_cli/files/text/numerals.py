"""Numbers as spreadsheets write them: 1,250.25 or 1.250,25 or 1 250,25."""

import re
from collections.abc import Sequence
from typing import NamedTuple

THIN_SPACE = "\u202f"
"""Stands for the blanks between thousands in a cell with no quotes, which is never one label."""


def _numeral(decimal: str, grouping: str) -> re.Pattern[str]:
    groups = rf"[1-9][0-9]{{0,2}}(?:[{grouping}'’ \xa0\u2009{THIN_SPACE}][0-9]{{3}})+"
    return re.compile(rf"([+-]?(?:{groups}|[0-9]+))(?:[{decimal}]([0-9]+))?([eE][+-]?[0-9]+)?")


_WITH_POINT = _numeral(".", ",")
_WITH_COMMA = _numeral(",", ".")


class Readings(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma."""

    point: float | None
    comma: float | None

    @property
    def is_ambiguous(self) -> bool:
        return None not in self and self.point != self.comma


def readings(cell: str) -> Readings:
    try:
        point: float | None = float(cell)
    except ValueError:
        point = _value(_WITH_POINT.fullmatch(cell))
    return Readings(point, _value(_WITH_COMMA.fullmatch(cell)))


def _value(match: re.Match[str] | None) -> float | None:
    return None if (text := _plain(match)) is None else float(text)


def _plain(match: re.Match[str] | None) -> str | None:
    return match and f"{re.sub('[^0-9+-]', '', match[1])}.{match[2] or 0}{match[3] or ''}"


def is_number(cell: str) -> bool:
    return readings(cell) != (None, None)


def column_values(cells: Sequence[str], separator: str) -> list[str | None]:
    """Each cell as a plain decimal.

    None for one that is no number, or that is one of two and the others do not say which.
    """
    column = [readings(cell) for cell in cells]
    # A 2.0 tells nothing, as the splitter may have made it from 2,0.
    has_points = any(
        both.comma is None and both.point is not None and not re.fullmatch(r"\d+\.0+", cell)
        for cell, both in zip(cells, column, strict=True)
    )
    has_commas = any(both.point is None and both.comma is not None for both in column)
    if not has_points and not has_commas:  # Semicolons separate where commas are decimal marks.
        has_commas = separator == ";" and not any("." in cell and "," not in cell for cell in cells)

    def value(cell: str, both: Readings) -> str | None:
        if both.is_ambiguous and has_points == has_commas:
            return None
        if both.point is None or (both.is_ambiguous and has_commas):
            return _plain(_WITH_COMMA.fullmatch(cell))
        return _plain(_WITH_POINT.fullmatch(cell)) or cell

    return list(map(value, cells, column))
