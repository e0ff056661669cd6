"""Numbers as spreadsheets write them: 1,250.25 or 1.250,25 or 1 250,25."""

import re
from collections.abc import Sequence


def _numeral(decimal: str, grouping: str) -> re.Pattern[str]:
    groups = rf"[1-9][0-9]{{0,2}}(?:[{grouping}'’ \xa0\u2009\u202f][0-9]{{3}})+"
    return re.compile(rf"([+-]?(?:{groups}|[0-9]+))(?:[{decimal}]([0-9]+))?([eE][+-]?[0-9]+)?")


_WITH_POINT = _numeral(".", ",")
_WITH_COMMA = _numeral(",", ".")
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|(?i:[+-]?(nan|inf))")


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (_PLAIN, _WITH_POINT, _WITH_COMMA))


def as_decimals(cells: Sequence[str], separator: str | None) -> list[str | None]:
    """Return a column's cells as plain decimals.

    None stands for a cell that is no number, or that may be two and the others do not say which.
    """
    pairs = [(_plain(_WITH_POINT, cell), _plain(_WITH_COMMA, cell)) for cell in cells]
    pairs = [(c if _PLAIN.fullmatch(c) else a, b) for c, (a, b) in zip(cells, pairs, strict=True)]
    has_points = any(point and not comma for point, comma in pairs)
    has_commas = any(comma and not point for point, comma in pairs)
    if not (has_points or has_commas):  # Semicolons separate where commas are decimal marks.
        has_commas = separator == ";" and not any("." in cell and "," not in cell for cell in cells)

    def decimal(point: str | None, comma: str | None) -> str | None:
        if not (point and comma) or float(point) == float(comma):
            return point or comma
        return None if has_points == has_commas else point if has_points else comma

    return [decimal(*pair) for pair in pairs]


def _plain(numeral: re.Pattern[str], cell: str) -> str | None:
    match = numeral.fullmatch(cell)
    return match and f"{re.sub('[^0-9+-]', '', match[1])}.{match[2] or 0}{match[3] or ''}"
