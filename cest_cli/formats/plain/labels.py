"""In a plain list, every cell is a label."""

import re
from collections.abc import Iterator

import numpy as np

from cest_cli.files.text.rows import EMPTY, Rows
from cest_cli.formats.plain.objection import (
    FEWEST_FOR_CERTAINTY,
    Evident,
    Force,
    Objection,
    strong_if,
)
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import PLACEHOLDERS, Kind, kind_of_cell
from cest_cli.formats.tables.marks import name_before_list
from cest_cli.formats.tables.profile import Column, Profile
from cest_cli.hypergraph.labels import whole_number
from cest_cli.hypergraph.phrases import quoted
from cest_cli.hypergraph.raw import RawEdges

_DECIMAL = re.compile(r"[0-9]+[.,][0-9]*([eE][+-]?[0-9]+)?")
_SPELLED_ROWS = 200
_FEWEST_TELLING_ROWS = 3


def about_columns(profile: Profile) -> Iterator[Objection]:
    """Columns of lists, sentences, dates, measurements or ticks."""
    rows = profile.rows
    columns = [c for c in profile.columns if c.name or 2 * c.count >= len(rows)]
    columns = [column for column in columns if column.kind is not Kind.EMPTY]
    if profile.is_mostly_ticks:
        yield Evident("the cells are a few marks, as in an incidence table", Force.STRONG)
    others = [column for column in columns if not column.holds_labels]
    for column in sorted(others, key=lambda column: column.kind is not Kind.LIST):
        peers = [other for other in columns if other is not column]
        if not _is_pool_of_long_labels(column, peers):
            cause = f"{column.title} holds {column.kind}, such as {quoted(column.example)}"
            yield Evident(cause, strong_if(_contradicts(column, peers)))
    if columns and (named := name_before_list(columns[0].cells, rows.separator)):
        yield Evident(f"each row begins with two things, such as {quoted(named)}", Force.STRONG)
    if _ends_in_decimals(rows):
        cause = "the last column has a decimal point, as the others have not"
        yield Evident(cause, strong_if(len(rows) >= FEWEST_FOR_CERTAINTY))


def _is_pool_of_long_labels(column: Column, peers: list[Column]) -> bool:
    """Titles, days and tuples do name vertices, if the other columns hold the very same ones."""
    if column.mark is not None or column.kind is Kind.UNUSABLE or not peers:
        return False
    if column.kind is Kind.FRAGMENT:
        return column.uses_elsewhere[column.labels].mean() > 1 / 2 and not column.never_repeats
    if column.kind is Kind.MEASUREMENT and not _shares_decimals(column, peers):
        return False
    return not column.is_apart and all(not peer.is_apart for peer in peers)


def _shares_decimals(column: Column, peers: list[Column]) -> bool:
    """As labels such as 2.1 do. A few whole numbers are shared by chance, or as items of `2,1`."""
    elsewhere = {cell for peer in peers for cell in peer.cells}
    cells = [cell for cell in column.cells if "," in cell] or list(filter(None, column.cells))
    has_shared_decimal = any("." in cell and cell in elsewhere for cell in cells)
    return has_shared_decimal or 2 * sum(cell in elsewhere for cell in cells) > len(cells)


def _contradicts(column: Column, peers: list[Column]) -> bool:
    """Whether the column is so unlike the rest that no list of edges would have it."""
    if len(column.profile.rows) < _FEWEST_TELLING_ROWS and column.kind is not Kind.FRAGMENT:
        return False
    if column.mark == " " and not column.name and all(peer.kind is column.kind for peer in peers):
        return False
    if column.mark is not None:  # Names with a mark in them would recur whole.
        return 2 * int(np.count_nonzero(column.uses * column.uses_elsewhere)) < column.distinct
    if column.kind is Kind.MEASUREMENT and "," in column.example and not column.is_apart:
        return False  # It may be a label, as the `2,1` of a grid is.
    if headings.role_of(column.name) is headings.Role.END:
        return False
    has_names = bool(column.name) and column.kind in (Kind.LIST, Kind.SENTENCE)
    return has_names or not peers or any(peer.kind is not column.kind for peer in peers)


def _ends_in_decimals(rows: Rows) -> bool:
    """For the last cell of each row, whichever column that is in."""
    top = rows.top(_SPELLED_ROWS).filled()
    if top.sizes.min() < 3 or top.codes[top.offsets[1:] - 1].max() >= 0:
        return False
    cells = map(top.cells, range(len(top)))
    return all(
        _DECIMAL.fullmatch(c[-1]) and not any(map(_DECIMAL.fullmatch, c[:-1])) for c in cells
    )


def about_cells(rows: Rows, raw: RawEdges) -> Iterator[Objection]:
    """Single cells that are no labels, anywhere in a list whose rows are the raw edges."""
    if padding := _padding(raw):
        yield Objection(f"{quoted(padding)} only ever ends a row, as if it stood for an empty cell")
    if (position := _lone_word(raw)) is not None:
        word = quoted(rows.spell(int(rows.codes[position])))
        yield Objection(f"{word}, {rows.locate(rows.row_of(position))}, is a word among numbers")
    if _are_runs_of_digits(rows):
        yield Objection("the one row has runs of digits, as papers write the edges {123, 145}")
    if fragment := _common_fragment(rows):
        yield Objection(f"many cells are pieces of text, such as {quoted(fragment)}")


def _padding(raw: RawEdges) -> str | None:
    last = raw.offsets[1:] - 1
    if np.diff(raw.offsets).min() < 3:
        return None
    if raw.names is None:
        suspects = {-1: "-1"}
    else:
        endings = np.flatnonzero(np.bincount(raw.members[last])).tolist()
        suspects = {member: str(raw.names[member]) for member in endings}
    for member, name in suspects.items():
        if name.casefold() in PLACEHOLDERS and (found := raw.members == member).any():
            followed = found & ~np.roll(found, -1)
            followed[last] = False
            if not followed.any():
                return name
    return None


def _lone_word(raw: RawEdges) -> int | None:
    """Where a few words stand among numbers, each once, as a remark or a slip does."""
    if raw.names is None or 2 * sum(isinstance(name, int) for name in raw.names) < len(raw.names):
        return None
    is_word = np.array([whole_number(name) is None for name in raw.names])
    if not is_word.any() or np.bincount(raw.members)[is_word].max() > 1:
        return None
    return int(is_word[raw.members].argmax())


def _are_runs_of_digits(rows: Rows) -> bool:
    cells = rows.cells(0) if len(rows) == 1 else []
    size = len(cells[0]) if len(cells) > 1 else 0
    return size > 1 and all(
        cell.isdigit() and len(set(cell)) == len(cell) == size for cell in cells
    )


def _common_fragment(rows: Rows) -> str | None:
    """Prose and tagged records have them in no one column."""
    top = rows.top(_SPELLED_ROWS)
    words = np.unique(top.codes[top.codes < EMPTY]).tolist()
    fragments = [code for code in words if kind_of_cell(top.spell(code)) is Kind.FRAGMENT]
    if len(fragments) < 2 or 5 * np.isin(top.codes, fragments).sum() < len(top):
        return None
    return top.spell(fragments[-1])
