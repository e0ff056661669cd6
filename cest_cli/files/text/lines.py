"""Writing rows of labels and numbers as lines of text."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Ints
from cest_cli.errors import OutputError
from cest_cli.files.text.digits import CHUNK, integer_characters, squeeze
from cest_cli.hypergraph.labels import Label, canonical
from cest_cli.hypergraph.phrases import counted
from cest_cli.rationals import LONGEST, as_decimal
from cest_cli.reals import LARGEST_WHOLE, Reals

_NEEDS_NO_QUOTES = re.compile(r"[\w.+@:-][\w.+@:#/&-]*")
_FORMULA = re.compile(r"'*[=+@-]")
_UNWRITABLE = re.compile("[\x00-\x08\r\x0e-\x19\x1c-\x1f\u200b\u200e\u200f\u2060\ufeff]")


def escape(label: str) -> str:
    """The label, behind an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + label if _FORMULA.match(label) else label


def unescape(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def writable(label: str) -> str:
    """The label with the characters that a text file cannot carry spelled out."""
    return _UNWRITABLE.sub(lambda match: ascii(match[0])[1:-1], label)


def on_one_line(label: str) -> str:
    return writable(label).replace("\n", "\\n")


def as_cell(label: Label, separator: str) -> str:
    """A label in the form that reads back as it, quoted and escaped where need be."""
    if isinstance(label, int):
        return str(label)
    text = writable(label)
    if separator != " " or text.startswith("'"):  # Only CSV and TSV go to spreadsheets.
        text = escape(text)
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else '"' + text.replace('"', '""') + '"'


def unwritable_notes(labels: NDArray[Any]) -> list[str]:
    if labels.dtype != object:
        return []
    notes = []
    if count := sum(bool(_UNWRITABLE.search(str(label))) for label in labels):
        notes.append(f"Spelled out the control characters in {counted(count, 'label')}.")
    if lost := len(labels) - len(set(canonical(labels.tolist()))):
        notes.append(
            f"{counted(lost, 'label')} will read back as another spelling of the same number, "
            "as 07 does. To keep them apart, write HIF."
        )
    return notes


def as_cells(labels: NDArray[Any], separator: str) -> NDArray[Any]:
    """Labels ready for `format_rows`, which takes machine integers as they are."""
    if labels.dtype != object:
        return labels
    return np.array([as_cell(label, separator) for label in labels], object)


def weight_cells(weights: Reals) -> NDArray[Any]:
    """Weights as integers if they all are, and otherwise in their shortest exact form."""
    doubles = weights.doubles
    if not weights.fit_doubles:
        kinds, fractions = weights.distinct()
        return np.array(list(map(_with_all_digits, fractions)), object)[kinds]
    if doubles.max() < LARGEST_WHOLE and (doubles == np.floor(doubles)).all():
        return doubles.astype(np.int64)
    return np.array([repr(weight) for weight in doubles.tolist()], object)


def _with_all_digits(weight: Fraction) -> str:
    if (decimal := as_decimal(weight)) is None or len(str(decimal)) > LONGEST:
        raise OutputError(
            f"The weight near {float(weight):.6g} is a fraction that no decimal of a file can "
            "hold. Write an .npz or .mat file, or give the weights as floats."
        )
    return str(decimal)


def insert_cells(
    cells: NDArray[Any], offsets: Ints, extra: NDArray[Any], *, first: bool
) -> tuple[NDArray[Any], Ints]:
    """The same rows with one more cell, at the start or the end of each."""
    cells = cells.astype(np.result_type(cells, extra), copy=False)
    places = offsets[:-1] if first else offsets[1:]
    return np.insert(cells, places, extra), offsets + np.arange(len(offsets))


def format_columns(*columns: NDArray[Any], separator: str = " ") -> Iterator[bytes]:
    offsets = np.arange(len(columns[0]) + 1) * len(columns)
    return format_rows(np.column_stack(columns).ravel(), offsets, separator)


def format_rows(cells: NDArray[Any], offsets: Ints, separator: str = " ") -> Iterator[bytes]:
    """The lines of non-empty rows, in pieces. Cells are machine integers or Python objects."""
    enders = np.full((len(cells), 1), ord(separator), np.uint8)
    enders[offsets[1:] - 1] = ord("\n")
    for start, stop in pairwise([*range(0, len(cells), CHUNK), len(cells)]):
        if cells.dtype == object:
            pairs = zip(cells[start:stop], enders[start:stop].tobytes().decode(), strict=True)
            yield "".join([f"{cell}{ender}" for cell, ender in pairs]).encode()
        else:
            yield squeeze(integer_characters(cells[start:stop]), enders[start:stop])
