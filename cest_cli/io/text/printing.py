"""Labels and numbers as the cells of a text file, in forms that read back as they were."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.edges.labels import Label, canonical
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.errors import OutputError
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.rationals import LONGEST, as_decimal
from cest_cli.runtime.reals import Reals

ROWS_AT_ONCE = 2**16
MANY_NUMBERS = 50_000
"""Fewer numbers than this are printed before PyArrow would be imported."""

_NEEDS_NO_QUOTES = re.compile(r"[\w.+@:-][\w.+@:#/&-]*")
_FORMULA = re.compile(r"'*[=+@-]")
_UNWRITABLE = re.compile("[\x00-\x08\r\x0e-\x1f\u200b\u200e\u200f\u2060\ufeff]")

Texts = NDArray[Any]
"""An array of strings."""


def unescape(cell: str) -> str:
    """A label that a spreadsheet would run as a formula is written after an apostrophe."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def writable(label: str) -> str:
    """Return the label, with the characters that a text file cannot carry spelled out."""
    return _UNWRITABLE.sub(lambda match: ascii(match[0])[1:-1], label)


def on_one_line(label: str) -> str:
    return writable(label).replace("\n", "\\n")


def as_cell(label: Label, separator: str) -> str:
    if isinstance(label, int):
        return str(label)
    text = writable(label)
    if _FORMULA.match(text) and (separator != " " or text.startswith("'")):
        text = f"'{text}"  # Only CSV and TSV go to spreadsheets.
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else in_quotes(text)


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def label_cells(labels: NDArray[Any], separator: str = " ") -> Texts:
    if labels.dtype != object:
        return np.array(list(map(str, labels.tolist())), object)
    return np.array([as_cell(label, separator) for label in labels], object)


def about_labels(labels: NDArray[Any]) -> list[str]:
    """Return notes on the labels that will not read back as they are."""
    if labels.dtype != object:
        return []
    notes = []
    if count := sum(bool(_UNWRITABLE.search(str(label))) for label in labels):
        notes.append(f"Spelled out the control characters in {counted(count, 'label')}.")
    if lost := len(labels) - len(set(canonical(labels.tolist()))):
        raise OutputError(
            f"{counted(lost, 'label')} would read back as another spelling of the same number, as "
            "07 does. To keep them apart, write HIF."
        )
    return notes


def lines_of_values(labels: NDArray[Any], values: Floats, separator: str) -> Iterator[bytes]:
    """Yield a label on each line, and then the shortest decimal of its value."""
    if len(values) < MANY_NUMBERS:
        numbers = list(map(repr, values.tolist()))
        return lines_of_columns(label_cells(labels, separator), numbers, separator=separator)
    from cest_cli.io.text.arrow import joined

    return joined(
        label_cells(labels, separator) if labels.dtype == object else labels, values, separator
    )


def weight_cells(weights: Reals) -> Texts:
    """Return each weight with all its digits, and a whole one with no point."""
    if weights.fit_doubles:
        doubles, kinds = np.unique(weights.doubles, return_inverse=True)
        cells = [cell.removesuffix(".0") for cell in map(repr, doubles.tolist())]
    else:
        kinds, fractions = weights.distinct()
        cells = list(map(_with_all_digits, fractions))
    return np.array(cells, object)[kinds]


def _with_all_digits(weight: Fraction) -> str:
    if (decimal := as_decimal(weight)) is None or len(str(decimal)) > LONGEST:
        raise OutputError(
            f"The weight near {float(weight):.6g} is a fraction that no decimal of a file can "
            "hold. Write an .npz or .mat file, or give the weights as floats."
        )
    return str(decimal)


def with_cells(cells: Texts, offsets: Ints, extra: Texts, *, first: bool) -> tuple[Texts, Ints]:
    """Return the same rows with one more cell, at the start or the end of each."""
    places = offsets[:-1] if first else offsets[1:]
    return np.insert(cells, places, extra), offsets + np.arange(len(offsets))


def lines_of_rows(cells: Texts, offsets: Ints, separator: str = " ") -> Iterator[bytes]:
    """Yield the rows as lines, in pieces. No row is empty."""
    for first, last in pairwise([*range(0, len(offsets) - 1, ROWS_AT_ONCE), len(offsets) - 1]):
        start, stop = offsets[first], offsets[last]
        marks = np.full(stop - start, separator, object)
        marks[offsets[first + 1 : last + 1] - start - 1] = "\n"
        yield "".join(np.column_stack([cells[start:stop], marks]).ravel().tolist()).encode()


def lines_of_columns(*columns: Sequence[str] | Texts, separator: str = " ") -> Iterator[bytes]:
    for first in range(0, len(columns[0]), ROWS_AT_ONCE):
        rows = zip(*(column[first : first + ROWS_AT_ONCE] for column in columns), strict=True)
        yield ("\n".join(map(separator.join, rows)) + "\n").encode()
