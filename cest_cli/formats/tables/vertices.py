"""Cells as vertices, and the signs that some of them were meant as something else."""

import re
from collections.abc import Sequence

import numpy as np

from cest_cli.arrays import Flags, Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import check_usable
from cest_cli.files.text.by_line import SPREADSHEET_ERROR, several_numbers
from cest_cli.files.text.lines import unescape
from cest_cli.files.text.numerals import THIN_SPACE, is_number
from cest_cli.files.text.rows import TICKS, Rows
from cest_cli.hypergraph.build import INCIDENCE_ADVICE
from cest_cli.hypergraph.labels import Label, whole_number
from cest_cli.hypergraph.phrases import counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option
from cest_cli.reals import Reals

_NOT_FINITE = re.compile(r"[+-]?(nan|inf)", re.IGNORECASE)
_MAY_BE_NUMBER = re.compile(r"\n(?:[0-9+.-]|[Nn][Aa][Nn]$|[Ii][Nn][Ff]$)", re.MULTILINE)


def as_vertices(rows: Rows, *, may_end_in_weights: bool) -> RawEdges:
    """Raw edges in which every cell of these rows is a vertex."""
    check_usable(rows, rows.codes)
    members, names = rows.labels(rows.codes)
    notes = []
    if names is not None:
        text = "\n".join(map(str, names))  # One search here spares a test of every name.
        if "'" in text:
            names = [unescape(name) if isinstance(name, str) else name for name in names]
        if "#" in text or _MAY_BE_NUMBER.search("\n" + text):
            notes = _judge_words(rows, members, names, may_end_in_weights)
    return RawEdges(members, rows.offsets, names, locate=rows.locate, notes=notes)


def weights_in(rows: Rows, column: int, width: int) -> Reals:
    """The weights in a column of a header with so many names. Column -1 ends each row."""
    codes = rows.codes[rows.offsets[1:] - 1]
    if column >= 0:  # The weights of smaller edges need not line up with the header.
        codes = np.where((rows.sizes <= column) & (column == width - 1), codes, rows.column(column))
    check_usable(rows, codes)
    return rows.numbers(codes, "weight")


def refuse_adjacency_matrix(rows: Rows, names: Sequence[str]) -> None:
    """Refuse a square table of numbers with the same names both ways, or a symmetric one."""
    if len(rows) < 3 or abs(len(rows) - rows.sizes.max()) > 1:
        return
    table = [list(names)] * bool(names) + [rows.cells(row) for row in range(len(rows))]
    down = [cells[0] if cells else "" for cells in table[1:]]
    corner = table[0][: -len(down)]  # R leaves it out, and an edge would have a vertex there.
    is_named = (
        table[0][-len(down) :] == down
        and (not is_number(corner[0]) if len(corner) == 1 else rows.sizes[-1] == len(down) + 1)
        and all(not cell or is_number(cell) for cells in table[1:] for cell in cells[1:])
    )
    body = table[-len(rows) :]
    is_symmetric = body == [list(column) for column in zip(*body, strict=False)]
    if is_named or (is_symmetric and all(row[i] in ("0", "0.0") for i, row in enumerate(body))):
        raise InputError(
            "this is a square adjacency table, which cannot be read. List the edges of the "
            "graph, one a line. If its columns are hyperedges, pass "
            f"{option('--format', 'incidence')}."
        )


def _judge_words(rows: Rows, members: Ints, names: list[Label], may_weigh: bool) -> list[str]:
    is_word = np.array([whole_number(name) is None for name in names])
    if not is_word.any():
        return []
    if may_weigh:
        _refuse_undeclared_weights(rows, members, names, is_word)
    if (spaced := np.array([THIN_SPACE in str(n) and is_number(str(n)) for n in names])).any():
        position = int(spaced[members].argmax())
        error = several_numbers(str(names[members[position]]), rows.separator)
        raise InputError(f"{rows.locate(rows.row_of(position))}: {error.message.template}")
    return _judge_stray_words(rows, members, names, is_word)


def refuse_incidence_matrix(rows: Rows) -> None:
    """Refuse a table of ticks, also where its first column holds labels."""
    if rows.sizes[0] < 3 or not TICKS.issuperset(rows.cells(0)[1:]):
        return
    cells = rows.codes if rows.sizes[0] == 3 else np.delete(rows.codes, rows.offsets[:-1])
    if TICKS.issuperset(map(rows.spell, np.unique(cells))):
        raise InputError(f"the entries are 0 or 1, or true or false, {INCIDENCE_ADVICE}")


def _refuse_undeclared_weights(
    rows: Rows, members: Ints, names: list[Label], is_word: Flags
) -> None:
    is_fraction = is_word & [
        is_number(str(name)) and not _NOT_FINITE.match(str(name)) for name in names
    ]
    last = members[rows.offsets[1:][rows.sizes > 1] - 1]
    fractions = is_fraction[members]
    only_last = 0 < is_fraction[last].sum() == fractions.sum()
    if only_last and not (is_word & ~is_fraction)[last].any():
        position = int(fractions.argmax())
        raise InputError(
            f"{rows.locate(rows.row_of(position))}: the last column holds "
            f"{quoted(names[members[position]])}, which does not look like a vertex. If that "
            f"column holds weights, pass {option('--weighted')}."
        )


def _judge_stray_words(rows: Rows, members: Ints, names: list[Label], is_word: Flags) -> list[str]:
    """Refuse failed formulas and NaN among numbers, and note a few words that make numbers text."""
    words = [str(names[index]) for index in np.flatnonzero(is_word)]
    is_error = np.array([bool(SPREADSHEET_ERROR.fullmatch(str(name))) for name in names])
    position = int((is_error if is_error.any() else is_word)[members].argmax())
    where, word = rows.locate(rows.row_of(position)), quoted(names[members[position]])
    if is_error.any() or all(map(_NOT_FINITE.fullmatch, words)):
        raise InputError(f"{where}: {word} is not a vertex. Correct it, or leave the cell empty.")
    if 2 * len(words) > len(names):
        return []
    return [
        f"Read all labels as text, because of {counted(len(words), 'label')} other than whole "
        f"numbers (first: {word}, {where})."
    ]
