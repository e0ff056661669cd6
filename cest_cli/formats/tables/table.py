"""Guessing where the data starts: titles, a header and a column of row names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cest_cli.arrays import Flags
from cest_cli.files.cells import check_usable
from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import TICKS, Rows
from cest_cli.files.text.separators import SAMPLE_BYTES, first_row_start
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.tables import columns, headings
from cest_cli.formats.tables.lists import is_list
from cest_cli.hypergraph.phrases import counted, quoted

NO_HEADER = b"# no header\n"
"""A first line that says that every row is an edge and every cell a vertex."""
AS_WRITTEN = b"# as written\n"
"""A first line that settles every doubt, and leaves a header in force."""

_MOST_ABOVE = 10
_MOST_COLUMNS = 1000
_SAMPLE_ROWS = 100

Cells = list[str]


@dataclass(frozen=True)
class Table:
    """The rows of data, and the names of their columns if the file gives any."""

    body: Rows
    names: Sequence[str] = ()
    notes: Sequence[str] = ()


def may_have_header(text: bytes, header: bool | None) -> bool:
    return not text.startswith(NO_HEADER) if header is None else header


def find_table(rows: Rows, text: bytes, options: ReadOptions) -> Table:
    """Where columns are wanted by name, the row that has those names is the header."""
    header = options.header
    wanted = options.columns
    if not len(rows) or not may_have_header(text, header):
        return Table(rows)
    top = [rows.cells(row) for row in range(min(len(rows), _SAMPLE_ROWS))]
    start = _below_header(top, rows) or _below_words(top) or _below_title(top, rows.separator)
    if start == 1 and options.format == "edges" and not wanted and _could_be_edge(top):
        start = 0
    has_header = start > 0 and _spans_columns(top[start - 1], top[start:])
    if columns.uses_names(wanted):
        above = enumerate(top[:_MOST_ABOVE], 1)
        if row := next((row for row, cells in above if columns.are_named_by(wanted, cells)), 0):
            start, has_header, header = row, True, True
        elif columns.are_named_by(wanted, commented := last_comment(text, rows)):
            return Table(rows, commented)
        else:
            header = True  # So that the refusal can list the names that there are.
    if header and not has_header:
        start, has_header = start + (start == 0 or len(_filled(top[start - 1])) == 1), True

    check_usable(rows, rows.top(start).codes)
    body = rows.between(start) if start else rows
    notes = []
    names = top[start - 1] if has_header else _commented_header(text, rows, top[start:])
    has_row_names = _has_row_names(body, names, text)
    if has_row_names and names and len(names) < max(map(len, top[start:])):
        names = ["", *names]
    elif has_row_names:
        names = ["", *names[1:]]
    elif has_header and header is None and top[start:] and len(names) < min(map(len, top[start:])):
        names, has_header = [], False  # Too few words for a header, so a title.

    if titles := start - has_header:
        notes.append(
            f"Skipped {counted(titles, 'title line')} ({quoted(' '.join(_filled(top[0])))}). "
            "Pass --no-header to read every line as data."
        )
    if has_header and header is None and not _declares_roles(names):
        notes.append(
            f"Skipped 1 header ({rows.locate(start - 1)}: {quoted(' '.join(_filled(names)))}). "
            "If it is data, pass --no-header."
        )
    if has_header and (copies := _copies_of_header(rows, start - 1)).any():
        notes.append(f"Skipped {counted(int(copies.sum()), 'repeated header')}.")
        body = body.without_rows(copies)
    return Table(body, names, notes)


def _filled(cells: Sequence[str]) -> Cells:
    return [cell for cell in cells if cell]


def _declares_roles(names: Sequence[str]) -> bool:
    return headings.names_pairs(names) or headings.weight_column(names) is not None


def _could_be_edge(top: list[Cells]) -> bool:
    """Whether a header is only part familiar, as `head tail leg` is, above nothing but words."""
    names, *below = top
    vertices = headings.named_as_vertices(names)
    if not vertices or any(len(cells) != len(names) for cells in below):
        return False
    if any(is_number(cell) or not cell for cells in top for cell in cells):
        return False
    return any(
        column not in vertices
        and headings.role_of(name) is None
        and (len(below) < 2 or len({cells[column] for cells in below}) > 1)
        for column, name in enumerate(names)
    )


def _below_header(top: list[Cells], rows: Rows) -> int:
    """The row after a header that its names give away, or 0."""
    for row, names in enumerate(top[:_MOST_ABOVE]):
        if _names_columns(names, top[row + 1 :], rows, row):
            return row + 1 if all(_may_be_title(above, names) for above in top[:row]) else 0
    return 0


def _may_be_title(cells: Cells, names: Cells) -> bool:
    words = _filled(cells)
    return not all(map(is_number, words)) and (len(words) != len(names) or _declares_roles(names))


def _names_columns(names: Cells, below: list[Cells], rows: Rows, row: int) -> bool:
    if len(names) > _MOST_COLUMNS or headings.is_sentence(names):
        return False
    if _heads_row_numbers(names, rows.top(_SAMPLE_ROWS).between(row + 1)):
        return True
    if headings.names_pairs(names) and not any(map(is_number, names)):
        return True
    below = [cells for cells in below if cells != names]
    weight = headings.weight_column(names)
    if weight is not None and not any(map(is_number, names)):
        weights = [cells[min(weight, len(cells) - 1)] for cells in below if cells]
        if 2 * sum(map(is_number, weights)) > len(weights):
            return True
    if headings.counts_from_zero(names):  # pandas, where blanks hide the unnamed index column.
        return _is_numbered(rows.between(row + 1), 0) and {*map(len, below)} == {len(names) + 1}
    if _heads_another_kind(names, below):  # In a wide table, a heading may be some cell's value.
        return 4 * len(_recurring(names, below)) < len(names)
    is_known = headings.are_familiar(names) or headings.names_edge_and_one_more(
        names, rows.separator
    )
    return is_known and not _recurring(names, below)


def _recurring(names: Cells, below: list[Cells]) -> Cells:
    """Labels such as v1 and v2 come back in later rows, or have siblings there."""
    cells = {cell for cells in below for cell in cells}
    stems = set(map(headings.stem, cells)) - {None}
    words = [name for name in _filled(names) if not is_number(name)]
    return [word for word in words if word in cells or headings.stem(word) in stems]


def _heads_another_kind(names: Cells, below: list[Cells]) -> bool:
    """Whether a row of words heads a column of numbers, lists or ticks, or one of row names."""
    if len(below) < 2 or len(names) < 2 or any(is_number(n) or is_list(n) for n in names):
        return False
    if max(map(len, below)) != len(names):
        return False
    columns = list(zip(*below, strict=False))
    if not names[0] and all(names[1:]) and all(columns[0]):
        return True
    kinds = is_number, is_list, TICKS.__contains__
    return any(all(map(is_kind, cells)) for is_kind in kinds for cells in columns)


def _heads_row_numbers(names: Cells, below: Rows) -> bool:
    """Whether only the first name is blank, and the column under it counts the rows."""
    if len(names) < 3 or names[0] or not all(names[1:]):
        return False
    return _is_numbered(below, 0) or (len(below) > 1 and _is_numbered(below, 1))


def _below_words(top: list[Cells]) -> int:
    """The row after the words that stand above a body of numbers, or 0."""
    numeric = [all(map(is_number, _filled(cells))) for cells in top]
    if True not in numeric[: _MOST_ABOVE + 1]:
        return 0
    start = numeric.index(True)
    later = [cells for cells in top[start:] if cells not in top[:start]]
    if 10 * sum(not all(map(is_number, _filled(cells))) for cells in later) > len(later):
        return 0
    width = len(_filled(top[-1]))
    prose = [_is_prose(_filled(cells), width) for cells in top[:start]]
    same_width = sum(len(_filled(cells)) == width for cells in top[:start])
    return start if all(prose) and same_width <= 2 else 0


def _is_prose(cells: Cells, width: int) -> bool:
    """Whether a row has too many words to be an edge of numbers with a slip in it."""
    words = sum(not is_number(cell) for cell in cells)
    return 2 * words > len(cells) or (2 * words == len(cells) and len(cells) != width)


def _below_title(top: list[Cells], separator: str) -> int:
    """1 if a phrase that never recurs stands alone above rows of several cells, or else 0."""
    first, *others = map(_filled, top)
    if separator == " " or len(first) != 1 or " " not in first[0] or not others:
        return 0
    return int(all(len(cells) > 1 and first[0] not in cells for cells in others))


def _spans_columns(names: Cells, below: list[Cells]) -> bool:
    """Whether the last row above the data can be a header, as opposed to a title."""
    if headings.is_sentence(names):
        return False
    if headings.are_familiar(names) or _declares_roles(names):
        return True
    return len(names) > 1 and len(names) - max(map(len, below), default=0) in (-1, 0)


def last_comment(text: bytes, rows: Rows) -> Cells:
    """Its cells if there is one for each column, and otherwise its words."""
    start = first_row_start(text)
    line = text[max(0, start - SAMPLE_BYTES) : start].rstrip().rpartition(b"\n")[2]
    comment = line.decode(errors="ignore").lstrip("#%/ \t")
    cells = _filled([cell.strip() for cell in comment.split(rows.separator)])
    if rows.separator != " " and len(cells) == rows.top(_SAMPLE_ROWS).width:
        return cells
    return re.findall(rf"[^\s,#%/{re.escape(rows.separator)}]+", comment)


def _commented_header(text: bytes, rows: Rows, below: list[Cells]) -> Cells:
    """The names in a last comment like `# v1 v2 weight`, which is how NumPy saves a header."""
    names = last_comment(text, rows)
    fits = {*map(len, below)} == {len(names)}
    is_plain = headings.are_familiar(names) or all(len(n) == 1 for n in names[:-1])
    return names if fits and is_plain and _declares_roles(names) else []


def _has_row_names(body: Rows, names: Sequence[str], text: bytes) -> bool:
    """Whether the first column names the rows although no header says so, as R writes it."""
    if not len(body) or body.sizes.min() < 3 or (names and not names[0]):
        return False
    header_is_short = bool(names) and bool((body.sizes == len(names) + 1).all())
    line = int(body.lines[0])
    first = b"".join(text[:SAMPLE_BYTES].split(b"\n", line)[line - 1 : line])
    if header_is_short and body.separator == " " and 0 < first.count(b"\t") < len(names):
        return False  # The tabs match the header, so a cell has blanks in it.
    if header_is_short:
        suspect = first.startswith(b'"') or (
            (headings.are_familiar(names) or headings.counts_from_zero(names))
            and (_is_numbered(body, 0) or _is_numbered(body, 1))
        )
    else:
        suspect = not names and re.fullmatch(rb'"[0-9]+"[0-9\s,;.eE+-]+', first) is not None
    return suspect and not body.repeats_in(0)


def _is_numbered(rows: Rows, first: int) -> bool:
    return len(rows) > 0 and np.array_equal(rows.column(0), np.arange(len(rows)) + first)


def _copies_of_header(rows: Rows, header: int) -> Flags:
    """Which rows below repeat the header, as they do in files that were joined."""
    codes = rows.codes[rows.offsets[header] : rows.offsets[header + 1]]
    copies = np.zeros(len(rows) - header - 1, bool)
    if codes.min() >= 0:  # A row of numbers may well come back as an edge.
        return copies
    word = int(codes.argmin())
    starts = np.flatnonzero(rows.codes == codes[word]) - word
    suspects = np.searchsorted(rows.offsets, starts)
    for row in suspects[(suspects > header) & (suspects < len(rows))].tolist():
        cells = rows.codes[rows.offsets[row] : rows.offsets[row + 1]]
        copies[row - header - 1] = np.array_equal(cells, codes)
    return copies
