"""The `edges` format: one edge a line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import Grid
from cest_cli.files.target import Target
from cest_cli.files.text import lines
from cest_cli.files.text.rows import EMPTY, PLAIN_DIGITS, Rows
from cest_cli.formats import layout
from cest_cli.formats.detection import detect
from cest_cli.formats.doubts import advice
from cest_cli.formats.doubts.cells import about_cells, about_ignored, about_total
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.source import Source
from cest_cli.formats.tables import first_row, headings, lists
from cest_cli.formats.tables.counts import starts_with_counts
from cest_cli.formats.tables.table import AS_WRITTEN, NO_HEADER, may_have_header
from cest_cli.formats.tables.vertices import (
    as_vertices,
    refuse_adjacency_matrix,
    refuse_incidence_matrix,
    weights_in,
)
from cest_cli.formats.vouching import reads_back, source_of
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, doubts_among, quoted
from cest_cli.hypergraph.raw import ABOUT_REPEATS, RawEdges
from cest_cli.messages import option

_SAMPLE_ROWS = 100


def read(source: Source) -> RawEdges:
    options = source.options
    if options.columns or options.split or lists.typed_columns(source.nonempty_body()):
        table = layout.headed_table(source)
        return layout.read_layout(table, layout.chosen_layout(table, source), source)

    body = source.nonempty_body()
    names = source.table.names
    notes = source.notes
    notes += source.table.notes
    if is_suspect := not source.is_vouched_for:
        refuse_adjacency_matrix(body, names)
        notes += about_total(body, options)
    rows, weights, places = _vertex_cells(source)
    is_headless = not names and may_have_header(source.text, options.header)
    if weights is None and may_have_header(source.text, options.header):
        if starts_with_counts(rows, options.weighted):
            notes.append(
                f"Skipped 1 line that counts the vertices and edges ({rows.locate(0)}). "
                "If it is an edge, pass --no-header."
            )
            rows = rows.between(1)
        elif is_headless and is_suspect:
            notes += first_row.about_numbers(rows)
    if weights is None and options.weighted:
        rows, weights = _split_off_weights(rows)

    is_marked = source.text.startswith(NO_HEADER)
    if not is_marked:
        refuse_incidence_matrix(rows)
    if is_suspect and places:
        has_heading = is_headless and first_row.is_heading(rows)
        titles = body.cells(0) if has_heading else names
        where = advice.Places(places, titles, has_heading, bool(titles) and _has_gaps(body))
        below = rows.between(1) if has_heading else rows
        notes += advice.about_edge_list(below, where, has_weights=weights is not None)
    raw = as_vertices(rows, may_end_in_weights=weights is None and not is_marked)
    if is_suspect and not doubts_among(notes):
        notes += first_row.about_header(rows, raw) if is_headless else []
        notes += about_cells(rows, raw, source.text)
    raw = replace(raw, weights=weights)
    if not is_suspect:
        return raw
    as_edges = option("--format", "edges")
    about_repeats = f"{ABOUT_REPEATS} To count each once, pass {as_edges}."
    return replace(raw, to_keep_case=as_edges, about_repeats=about_repeats)


def _has_gaps(rows: Rows) -> bool:
    top = [rows.cells(row) for row in range(min(len(rows), _SAMPLE_ROWS))]
    gaps = {cells.index("", 1) for cells in top if "" in cells[1:]}
    return len(gaps) > 1 and 2 * sum("" in cells[1:] for cells in top) > len(top)


def _vertex_cells(source: Source) -> tuple[Rows, Floats | None, list[int]]:
    """The vertices of each row, any weights that the header shows, and the vertices' columns."""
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
        source.notes += about_ignored(ignored, [listing], source.table, source)
        return lists.unpack(rows, listing).filled(), weights, []
    ignored = _columns_without_vertices(rows, names, weighted and weights is None)
    top = rows.between(0, min(len(rows), _SAMPLE_ROWS))
    used = np.unique(top.places[top.codes != EMPTY]).tolist()
    kept = [column for column in used if column not in (*ignored, weight)]
    source.notes += about_ignored(ignored, kept, source.table, source)
    if ignored or weight is not None:
        rows = rows.without_cells(_cells_in(rows, ignored, weight))
    return rows.filled(), weights, kept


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


def _split_off_weights(rows: Rows) -> tuple[Rows, Floats]:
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
        weights = lines.weight_cells(graph.weights)
        cells, offsets = lines.insert_cells(cells, offsets, weights, first=False)
    return lines.format_rows(cells, offsets, separator)
