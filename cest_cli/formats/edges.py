"""The `edges` format: one edge a line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import Grid
from cest_cli.files.target import Target
from cest_cli.files.text import lines
from cest_cli.files.text.rows import PLAIN_DIGITS, Rows
from cest_cli.formats import layout
from cest_cli.formats.detection import detect
from cest_cli.formats.foreign import about_ending
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.plain import comments, labels, margins
from cest_cli.formats.plain.objection import Objection
from cest_cli.formats.plain.verdict import objections_to
from cest_cli.formats.source import Source
from cest_cli.formats.tables import first_row, headings, lists
from cest_cli.formats.tables.counts import could_be_edge, starts_with_counts
from cest_cli.formats.tables.table import AS_WRITTEN, NO_HEADER, may_have_header
from cest_cli.formats.tables.vertices import (
    as_vertices,
    refuse_adjacency_matrix,
    refuse_incidence_matrix,
    weights_in,
)
from cest_cli.formats.vouching import reads_back, source_of
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, quoted
from cest_cli.hypergraph.raw import ABOUT_REPEATS, RawEdges
from cest_cli.messages import option
from cest_cli.reals import Reals


class _Cells(NamedTuple):
    rows: Rows
    """With the cells of vertices alone, empty ones too."""
    weights: Reals | None
    columns: list[int] | None
    """Where those cells are in the file. None if they are the items of lists."""


def read(source: Source) -> RawEdges:
    options = source.options
    if not source.is_vouched_for and not len(source.rows):
        source.notes += comments.about_comments(source)
    if options.columns or options.split or lists.typed_columns(source.nonempty_body()):
        table = layout.headed_table(source)
        return layout.read_layout(table, layout.chosen_layout(table, source), source)

    body = source.nonempty_body()
    source.notes += source.table.notes
    if not source.is_vouched_for:
        refuse_adjacency_matrix(body, source.table.names)
        source.notes += [*about_ending(source), *margins.about_several_lists(source)]
        source.notes += [*comments.about_comments(source), *margins.about_total(body)]
    cells = _vertex_cells(source)
    if cells.weights is None:
        cells = cells._replace(rows=_below_counts(cells.rows, source))
    if cells.weights is None and options.weighted:
        cells = _Cells(*_split_off_weights(cells.rows), cells.columns)
    if not source.is_vouched_for:
        source.notes += _about_columns(cells, source)

    rows = cells.rows.filled()
    is_marked = source.text.startswith(NO_HEADER)
    if not is_marked:
        refuse_incidence_matrix(rows)
    raw = as_vertices(rows, may_end_in_weights=cells.weights is None and not is_marked)
    raw = replace(raw, weights=cells.weights)
    if source.is_vouched_for:
        return raw
    if _is_headless(source) and len(rows) == len(body):
        source.notes += margins.about_first_row(rows, raw)
    source.notes += labels.about_cells(rows, raw)
    as_edges = option("--format", "edges")
    about_repeats = f"{ABOUT_REPEATS} To count each once, pass {as_edges}."
    return replace(raw, to_keep_case=as_edges, about_repeats=about_repeats)


def _is_headless(source: Source) -> bool:
    """Whether no header was found, and the user has not said that there is none."""
    return not source.table.names and may_have_header(source.text, source.options.header)


def _about_columns(cells: _Cells, source: Source) -> list[Objection]:
    if cells.columns is None:
        return []
    rows = cells.rows
    names = source.table.names
    if _is_headless(source) and first_row.is_heading(source.table.body):
        names = source.table.body.cells(0)  # It stays an edge, but would spoil every likeness.
        rows = rows.between(1)
    return objections_to(rows, names, cells.columns, trusts_header=bool(source.options.header))


def _below_counts(rows: Rows, source: Source) -> Rows:
    """The rows less a first one that counts the others. `--format edges` keeps any edge."""
    options = source.options
    is_typed = source.grid is not None and bool(source.grid.names)
    if is_typed or not may_have_header(source.text, options.header):
        return rows
    if not starts_with_counts(filled := rows.filled(), options.weighted):
        return rows
    if not options.weighted and could_be_edge(filled, mixed=options.mixed):
        if options.format == "edges":
            return rows
        if not source.is_vouched_for:
            cause = f"{rows.locate(0)} counts the vertices and edges below it, but could be an edge"
            source.notes.append(Objection(cause, as_read={"header": True}))
    source.notes.append(
        f"Skipped 1 line that counts the vertices and edges ({rows.locate(0)}). "
        "If it is an edge, pass --no-header."
    )
    return rows.between(1)


def _vertex_cells(source: Source) -> _Cells:
    """As far as the header tells, with any weights that it shows."""
    rows = source.table.body
    names = source.table.names
    weighted = source.options.weighted
    weight = headings.weight_column(names)
    listing = lists.list_column(rows, names)
    if weight is None and weighted and listing is not None:
        weight = len(names) - 1
    weights = None if weight is None else weights_in(rows, weight, len(names))
    if listing is not None:
        ignored = [i for i in range(len(names)) if i not in (listing, weight)]
        source.notes.append(
            f"Read {counted(len(rows), 'list')} under {quoted(names[listing])} as edges."
        )
        layout.note_ignored(ignored, [listing], source.table, source)
        return _Cells(lists.unpack(rows, listing), weights, None)
    ignored = _columns_without_vertices(rows, names, weighted and weights is None)
    kept = [column for column in range(rows.sizes.max()) if column not in (*ignored, weight)]
    layout.note_ignored(ignored, kept, source.table, source)
    if ignored or weight is not None:
        rows = rows.without_cells(_cells_in(rows, ignored, weight))
    return _Cells(rows, weights, kept)


def _cells_in(rows: Rows, columns: list[int], weight_column: int | None) -> Ints:
    starts = rows.offsets[:-1]
    chosen = np.zeros(len(rows.codes), bool)
    for column in columns:
        chosen[starts[rows.sizes > column] + column] = True
    if weight_column is not None:
        chosen[starts + np.minimum(weight_column, rows.sizes - 1)] = True
    return np.flatnonzero(chosen)


def _columns_without_vertices(rows: Rows, names: Sequence[str], keep_last: bool) -> list[int]:
    """The columns that the header gives to row numbers, times and the like."""
    vertices = headings.vertex_columns(names)
    if len(vertices) < 2:
        return [0] if names and not names[0] else []
    kept = {*vertices, headings.weight_column(names)}
    if keep_last:
        kept.add(len(names) - 1)
    if names[0] and headings.is_index(names[0]) and rows.repeats_in(0):
        kept.add(0)  # Values that repeat do not name rows.
    return [column for column in range(len(names)) if column not in kept]


def _split_off_weights(rows: Rows) -> tuple[Rows, Reals]:
    rows = rows.filled()
    if rows.sizes.min() < 2:
        raise InputError(
            f"{rows.locate(int(rows.sizes.argmin()))}: {option('--weighted')} needs vertices and "
            "then a weight. Complete the line, or leave the option out."
        )
    last = rows.offsets[1:] - 1
    return rows.without_cells(last), rows.numbers(rows.codes[last], "weight")


def write(graph: Hypergraph, target: Target) -> list[str]:
    """A first line vouches for edges that could be mistaken for something else."""
    separator = target.separator
    has_words = graph.labels.dtype == object
    is_plain = not has_words and 0 <= graph.labels[0] <= graph.labels[-1] < 10**PLAIN_DIGITS
    top = b""
    mark = NO_HEADER
    if graph.weights is not None:
        names = [*(f"v{i + 1}" for i in range(graph.sizes.max())), "weight\n"]
        top = separator.join(names).encode()
        mark = AS_WRITTEN
    pieces = [top, *_lines(graph, separator)]
    if is_plain and not top:  # The cells are at hand, so the text need not be split again.
        numbers = np.arange(1, graph.edge_count + 1)
        rows = Rows(graph.labels[graph.members], graph.offsets, numbers, [""], separator)
        source = Source.of_cells(Grid(rows), ReadOptions(), pieces[1])
    else:
        source = source_of(b"".join(pieces))
    is_clear = reads_back(source, _read_unasked, graph.edge_count)
    target.write(pieces if is_clear else [mark, *pieces])
    return lines.unwritable_notes(graph.labels)


def _read_unasked(source: Source) -> RawEdges:
    if detect(source) != "edges":
        raise InputError("this would be read in another format.")
    return read(source)


def _lines(graph: Hypergraph, separator: str) -> Iterator[bytes]:
    cells = lines.as_cells(graph.labels, separator)[graph.members]
    offsets = graph.offsets
    if graph.weights is not None:
        weights = lines.weight_cells(graph.given_weights)
        cells, offsets = lines.insert_cells(cells, offsets, weights, first=False)
    return lines.format_rows(cells, offsets, separator)
