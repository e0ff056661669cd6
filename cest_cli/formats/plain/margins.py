"""In a plain list, nothing that could be data was dropped, and nothing else was kept."""

from collections.abc import Iterator, Sequence

import numpy as np

from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.pasted import has_several_lists
from cest_cli.files.text.rows import EMPTY, Rows
from cest_cli.formats.plain.objection import Objection, strong_if
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, first_row, headings
from cest_cli.formats.tables.headings import Role
from cest_cli.formats.tables.kinds import NUMBERS, Kind
from cest_cli.formats.tables.profile import Column, Profile
from cest_cli.formats.tables.table import Table
from cest_cli.hypergraph.phrases import Doubt, quoted
from cest_cli.hypergraph.raw import RawEdges

_LONGEST_FOOTER = 4
_SAMPLE_ROWS = 500
_BY_CHANCE = 0.05
_FEWEST_TO_SHOW_ORDER = 8


def about_several_lists(source: Source) -> Iterator[Doubt]:
    if source.dialect.separator is None and has_several_lists(source.text):
        yield Doubt(
            "The file has several lists of edges, which were joined into one hypergraph. If each "
            "line is a hypergraph of its own, use `cest scan`."
        )


def total_row(rows: Rows) -> int | None:
    """A row that starts with Total, at the end or just above a few remarks."""
    for row in range(max(1, len(rows) - _LONGEST_FOOTER), len(rows)):
        cells = rows.cells(row)
        first = next((place for place, cell in enumerate(cells) if cell), None)
        if first is not None and (headings.is_total(cells[first]) or _is_margin(rows, row)):
            code = rows.codes[rows.offsets[row] + first]
            if np.count_nonzero(rows.codes == code) == 1:
                return row
    return None


def _is_margin(rows: Rows, row: int) -> bool:
    """Whether it is the last, and like `All,,40` below rows with no gap."""
    cells = rows.cells(row)
    if row < len(rows) - 1 or all(cells) or is_number(cells[0]) or not is_number(cells[-1]):
        return False
    return bool(cells[0]) and EMPTY not in rows.top(min(row, _SAMPLE_ROWS)).codes


def about_total(rows: Rows) -> Iterator[Objection]:
    if (row := total_row(rows)) is not None:
        word = next(filter(None, rows.cells(row)))
        yield Objection(f"{rows.locate(row)} starts with {quoted(word)}, as a footer does")


def about_ignored(
    ignored: Sequence[int], kept: Sequence[int], table: Table, source: Source
) -> Iterator[Objection]:
    """Columns that were left out, though they could hold vertices or weights."""
    if not ignored:
        return
    options = source.options
    profile = Profile(table.body.top(_SAMPLE_ROWS), table.names)
    vertices = [column for column in profile.columns if column.number in kept]
    has_weights = options.weighted or options.weights_file is not None
    has_weights = has_weights or headings.weight_column(table.names) is not None
    as_read = {"vertex_columns": columns.as_text(kept, table.names)}
    for column in (column for column in profile.columns if column.number in ignored):
        if _could_be_vertices(column, vertices):
            cause = f"{column.title} was ignored, but could hold vertices"
            yield Objection(cause, strong_if(all(map(_is_prose, vertices))), as_read)
        elif _could_be_weights(column, vertices) and not has_weights:
            yield Objection(f"{column.title} was ignored, but could hold weights", as_read=as_read)


def _is_prose(column: Column) -> bool:
    """A numbered series of notes is no series of vertices. `source` and `target` may be titles."""
    is_named_so = headings.role_of(column.name) in (Role.END, Role.NODE)
    return not is_named_so and not column.holds_labels


def _could_be_vertices(column: Column, vertices: list[Column]) -> bool:
    if any(other.kind is Kind.LIST for other in vertices):  # The lists are whole edges.
        return False
    if headings.role_of(column.name) is not None:  # It keeps its meaning, if the cells let it.
        is_words = column.kind is Kind.WORD and column.name != ""
        return is_words and any(map(column.shares_pool_with, vertices)) and not column.never_repeats
    return (column.holds_labels or column.kind is Kind.LIST) and not column.is_constant


def _could_be_weights(column: Column, vertices: list[Column]) -> bool:
    role = headings.role_of(column.name)
    has_lists = any(other.kind is Kind.LIST for other in vertices)
    return column.kind in NUMBERS and (
        role is Role.AMOUNT or (role is None and (not has_lists or column.name == "w"))
    )


def about_first_row(rows: Rows, raw: RawEdges) -> Iterator[Objection]:
    """A first row that was read as an edge, though it may be a header or a line of counts."""
    if _is_header_of_pandas(rows):
        other = "the header that pandas writes"
    elif _may_count_the_rest(rows):
        other = "a line of counts"
    else:
        yield from about_lone_first_row(rows, raw)
        return
    yield Objection(f"{rows.locate(0)} may be {other}", as_read={"header": False})


def about_lone_first_row(rows: Rows, raw: RawEdges) -> Iterator[Objection]:
    if _stands_alone(rows, raw):
        cause = f"{rows.locate(0)} may be a header, as none of its labels recurs"
        yield Objection(cause, as_read={"header": False})


def _is_header_of_pandas(rows: Rows) -> bool:
    """`0,1,2,3`, unless it starts a sorted list whose vertices count from 0."""
    if rows.separator == " " or not headings.counts_from_zero(rows.cells(0)):
        return False
    if np.count_nonzero(rows.codes == 0) == 1:
        return True
    firsts = rows.top(_SAMPLE_ROWS).column(0)
    return len(rows) >= _FEWEST_TO_SHOW_ORDER and (np.diff(firsts) < 0).mean() > 1 / 4


def _may_count_the_rest(rows: Rows) -> bool:
    first = rows.codes[: rows.offsets[1]]
    if len(rows) < 4 or rows.sizes[0] == rows.sizes[1] or first.min() < 0 or len(first) > 5:
        return False
    below = rows.between(1)
    counts_rows = len(below) in first
    counts_vertices = first.max() >= below.codes.max()
    if below.width is not None:
        return counts_rows or counts_vertices
    return counts_rows and counts_vertices and len(first) < 4


def _stands_alone(rows: Rows, raw: RawEdges) -> bool:
    """Whether it shares no label, above edges that mostly share theirs or are spelled otherwise."""
    if raw.names is None or len(raw.offsets) < 4 or not first_row.is_apart(rows):
        return False
    if first_row.is_heading(rows) or _is_only_series(rows):
        return True
    sizes = np.diff(raw.offsets)
    is_shared = np.bincount(raw.members)[raw.members[sizes[0] :]] > 1
    if not len(is_shared):
        return False
    by_chance = (1 - is_shared.mean()) ** sizes[0]
    return by_chance < _BY_CHANCE or sizes[0] < sizes[1:].min()


def _is_only_series(rows: Rows) -> bool:
    """Whether the first row is like `first, second` or `P1, P2`, and no label below is."""
    first, *others = set(map(headings.pattern, rows.cells(0)))
    if others or rows.sizes[0] < 2:
        return False
    below = rows.top(_SAMPLE_ROWS).between(1)
    labels = map(below.spell, np.unique(below.codes).tolist())
    return not any(headings.pattern(label) == first for label in labels)
