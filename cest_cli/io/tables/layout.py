"""The formats `edges` and `pairs`: which cells of a table are vertices, keys and weights."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.recasting import without_case
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables import columns, headings, kinds, rules
from cest_cli.io.tables.grouping import grouped
from cest_cli.io.tables.header import Headed, headed
from cest_cli.io.tables.headings import Meaning
from cest_cli.io.tables.vertices import as_vertices, vertex_cells
from cest_cli.io.typed.cells import check_usable
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, listed, quoted
from cest_cli.runtime.reals import Reals

LAST = -1
"""As a column, this stands for the last cell of each row that is not empty."""


class Layout(NamedTuple):
    """A layout says what the columns are for, and counts them from 0."""

    vertices: list[int]
    keys: list[int]
    """Rows that agree in these columns are one edge. With none, each row is one."""
    weight: int | None


def read(source: Source) -> RawEdges:
    is_list = source.is_bracketed
    rules.check_comments(source, source.rows)
    table = headed(source)
    rows = table.rows
    if not is_list:
        rules.check_footer(source, rows)
    layout = _layout(table, source)
    source.format = "pairs" if layout.keys and not source.options.columns else source.format
    weights = None
    if layout.weight is not None:
        rows, weights = _take_weights(table, layout.weight, source)
    cells = vertex_cells(rows, layout.vertices, source, are_edges=not layout.keys)
    if is_list:
        _refuse_fractions(cells, source)
    else:
        _apply_rules(cells, table, layout, source)
    cells = cells.filled()
    raw = replace(as_vertices(cells, is_as_written=source.is_as_written), weights=weights)
    if layout.keys:
        raw = without_case(raw) if source.options.ignore_case else raw
        raw = grouped(raw, rows, layout.keys, source, are_weights=True)
    if not is_list:
        rules.check_sizes(source, raw.offsets, cells)
    if source.is_as_written:
        return raw
    return replace(
        raw, doubts_repeats=not layout.keys, doubts_labels=not is_list, doubts_twins=not is_list
    )


def _layout(table: Headed, source: Source) -> Layout:
    options = source.options
    width = max(table.rows.width, len(table.names))
    meaning = table.meaning or Meaning(list(range(width)), None, None, [], True)
    weight = LAST if meaning.weight is None and options.weighted else meaning.weight
    unnamed = list(range(len(table.names), width)) if table.meaning else []
    by_header = Layout([*meaning.vertices, *unnamed], [], weight)
    edge = [] if meaning.edge is None else [meaning.edge]
    unnamed = unnamed[weight == LAST :]
    if options.columns:
        layout = _as_chosen(table, by_header, edge, source)
        _check_lengths(table, [c for c in unnamed if c not in layout.vertices], source)
        return layout
    if edge and options.format != "edges":
        _check_header(table, meaning, source)
        _check_lengths(table, unnamed, source)
        return Layout(meaning.vertices, edge, weight)
    if source.format == "pairs":
        return _of_pairs(table, meaning, weight, source)
    if table.meaning is not None:
        _check_header(table, meaning, source)
        # A series may go on, unless every row is longer, as when they have names.
        goes_on = meaning.is_series and table.rows.sizes.min() <= len(table.names)
        is_only_skipped = not meaning.is_understood and (options.header or options.tell_layout)
        if not (goes_on or is_only_skipped):
            _check_lengths(table, unnamed, source)
    return by_header._replace(vertices=sorted([*edge, *by_header.vertices]))


def _as_chosen(table: Headed, by_header: Layout, edge: list[int], source: Source) -> Layout:
    """What the options leave open is as the header says."""
    options = source.options
    width = max(table.rows.width, len(table.names))
    keys = columns.resolve(options.edge_column, table.names, width, options)
    chosen = columns.resolve(options.vertex_columns, table.names, width, options)
    if both := sorted({*keys} & {*chosen}):
        raise InputError(
            f"column {both[0] + 1} is chosen both for edges and for vertices. Choose one."
        )
    weight = by_header.weight
    if weight in keys or (weight in chosen and columns.are_named(options)):
        weight = LAST if options.weighted else None
    if options.format == "pairs" and not keys:
        keys = edge or [min({*range(width + 1)} - {*chosen})]
    others = sorted({*by_header.vertices, *edge} - {*keys}) or sorted({*range(width)} - {*keys})
    return Layout(chosen or others, keys, weight)


def _of_pairs(table: Headed, meaning: Meaning, weight: int | None, source: Source) -> Layout:
    """Unless the header says otherwise, the vertex is first."""
    rows = table.rows
    roles = list(map(headings.role_of, table.names))
    free = [*meaning.vertices, len(table.names), len(table.names) + 1] if table.meaning else [0, 1]
    edge = roles.index(headings.Role.EDGE) if headings.Role.EDGE in roles else None
    node = roles.index(headings.Role.NODE) if headings.Role.NODE in roles else None
    node = next(column for column in free if column != edge) if node is None else node
    edge = next(column for column in free if column != node) if edge is None else edge
    most = max(len(table.names), 2 if weight is None else 3)
    if (wrong := (rows.column(node) == EMPTY) | (rows.filled().sizes > most)).any():
        raise InputError(
            f"{rows.locate(int(wrong.argmax()))}: expected one vertex and one edge. Correct the "
            f"line, or pass {option('--weighted')} if a weight follows. For other columns, use "
            f"{option('--edge-column')} and {option('--vertex-columns')}."
        )
    if max(node, edge) < len(table.names):
        names = quoted(table.names[node]), quoted(table.names[edge])
        source.notes.append(f"Read {names[0]} as nodes and {names[1]} as edges.")
    return Layout([node], [edge], weight)


def _check_header(table: Headed, meaning: Meaning, source: Source) -> None:
    """Apply rule 1, and note the columns that it leaves out."""
    options = source.options
    rows, names = table.rows, table.names
    used = {*meaning.vertices, meaning.edge, meaning.weight}
    ignored = [name for column, name in enumerate(names) if column not in used]
    if meaning.amounts and not (options.unweighted or options.weights_file or options.tell_layout):
        rules.refuse(
            source,
            f"the column {quoted(names[meaning.amounts[-1]])} of the header may hold the weights. "
            f"If it does, pass {option('--weighted')}. If not, pass {option('--unweighted')}. "
            f"{columns.ways_to_read(rows, names)}",
        )
    is_settled = options.header or options.tell_layout
    is_clear = (meaning.is_understood or is_settled) and meaning.vertices
    if not is_clear or (0 not in used and _first_may_name_edges(table, meaning)):
        cause = f"this is a table, with the header {listed(names)}."
        if meaning.weight is None and kinds.are_numbers(rows, rows.column(len(names) - 1)):
            cause += f" If the last column holds weights, add {option('--weighted')}."
        rules.refuse(source, f"{cause} {columns.ways_to_read(rows, names)}")
    if ignored:
        source.notes.append(f"Ignored {counted(len(ignored), 'column')} ({listed(ignored)}).")


def _first_may_name_edges(table: Headed, meaning: Meaning) -> bool:
    """A column of ids that repeat does more than name the rows."""
    role = headings.role_of(table.names[0])
    is_id = role is headings.Role.EDGE or (
        role is headings.Role.INDEX and len(meaning.vertices) == 1
    )
    return is_id and len(np.unique(table.rows.column(0))) < len(table.rows)


def _check_lengths(table: Headed, unnamed: list[int], source: Source) -> None:
    rows = table.rows
    if unnamed and (is_long := rows.only_columns(unnamed).filled().sizes > 0).any():
        rules.refuse(
            source,
            f"{rows.locate(int(is_long.argmax()))} has more cells than the header has names. Put "
            f"quotes around a cell that holds the separator. "
            f"{columns.ways_to_read(rows, table.names)}",
        )


def _take_weights(table: Headed, column: int, source: Source) -> tuple[Rows, Reals | None]:
    """Return the rows with an empty cell in place of each weight, and the weights."""
    rows = table.rows
    positions = rows.offsets[:-1] + column
    if column == LAST:
        filled = np.flatnonzero(rows.codes != EMPTY)
        positions = filled[np.searchsorted(filled, rows.offsets[1:]) - 1]
    elif column == len(table.names) - 1 and not (table.meaning and table.meaning.has_ends):
        # The weight of a smaller edge need not line up with its heading.
        positions = np.minimum(positions, rows.offsets[1:] - 1)
    is_there = positions < rows.offsets[1:]
    codes = np.where(is_there, rows.codes.take(positions, mode="clip"), EMPTY)
    check_usable(replace(rows, codes=codes, offsets=np.arange(len(rows) + 1)))
    weights = None if source.options.unweighted else rows.numbers(codes, "weight")
    if column == LAST and (is_alone := rows.filled().sizes < 2).any():
        raise InputError(
            f"{rows.locate(int(is_alone.argmax()))}: {option('--weighted')} needs vertices and "
            "then a weight. Complete the line, or leave the option out."
        )
    if (positions == rows.offsets[1:] - 1).all():
        return rows.without_cells(positions), weights
    emptied = rows.codes.copy()
    emptied[positions[is_there]] = EMPTY
    return replace(rows, codes=emptied), weights


def _apply_rules(cells: Rows, table: Headed, layout: Layout, source: Source) -> None:
    options = source.options
    if source.is_as_written:
        return
    keys = (table.rows.column(key) for key in layout.keys)
    has_known_key = any((codes[1:] == codes[0]).any() for codes in keys)
    may_be_header = table.meaning is None and source.header is None and not has_known_key
    if may_be_header and cells.width + len(layout.keys) > 1:
        rules.check_first_row(source, cells, table.rows)
    rules.check_cells(source, cells)
    has_ends = table.meaning is not None and table.meaning.has_ends
    are_items = table.meaning is not None and len(layout.vertices) == 1  # Of a column of lists.
    if not (options.tell_layout or layout.keys or has_ends or are_items):
        rules.check_columns(source, cells, table.rows, table.names)


def _refuse_fractions(cells: Rows, source: Source) -> None:
    """In a bracketed list, as in an array, a number with a point is no label unless quoted."""
    fractions = ~np.flatnonzero(kinds.of_words(cells) == kinds.Kind.FRACTION)
    in_quotes = set(re.findall(rb"""['"]([^'"]*)['"]""", source.text)) if len(fractions) else set()
    if bare := [code for code in fractions.tolist() if cells.spell(code).encode() not in in_quotes]:
        where, cell = cells.first_of(bare)
        cause = f"{where}: the vertex {quoted(cell)} is not a whole number."
        rules.refuse(
            source, f"{cause} If each edge ends in its weight, pass {option('--weighted')}."
        )
