"""Tables whose columns have roles: naming the edge, holding vertices, or giving the weight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cest_cli.arrays import Floats
from cest_cli.errors import InputError
from cest_cli.files.text.rows import Rows
from cest_cli.formats.doubts import strays
from cest_cli.formats.doubts.cells import about_ignored, about_total
from cest_cli.formats.recasting import without_case
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, first_row, headings, lists
from cest_cli.formats.tables.grouping import first_disagreement, grouped, number_edges
from cest_cli.formats.tables.table import Table, may_have_header
from cest_cli.formats.tables.vertices import as_vertices, weights_in
from cest_cli.hypergraph.phrases import Doubt, counted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_OPEN_RANGE = option("--vertex-columns", "'2-'")


@dataclass(frozen=True)
class ColumnRoles:
    """Columns count from 0."""

    keys: Sequence[int]
    """Rows that agree in these are one edge. With none, each row is an edge."""
    vertices: Sequence[int]
    weight: int | None
    """-1 stands for the last cell of each row."""


def headed_table(source: Source) -> Table:
    """The table, where its columns are known to have roles and so are likely to have names."""
    body = source.nonempty_body()
    table = source.table
    if not source.is_vouched_for:
        source.notes += about_total(body, source.options)
    is_open = source.options.header is None and may_have_header(source.text, None)
    if table.names or not is_open or not first_row.is_heading(body, source.options.split):
        return table
    note = f"Skipped 1 header ({body.locate(0)}). If it is data, pass --no-header."
    return Table(body.between(1), body.cells(0), [*table.notes, note])


def chosen_layout(table: Table, source: Source, keys: Sequence[int] = ()) -> ColumnRoles:
    """What the options say. The other columns hold vertices, unless their names say otherwise."""
    options = source.options
    names = table.names
    width = max(int(table.body.sizes.max()), len(names))
    keys = columns.resolve(options.edge_column, names, width, options) or keys
    vertices = columns.resolve(options.vertex_columns, names, width, options)
    is_open = not vertices or columns.is_open(options.vertex_columns)
    if shared := {*keys} & {*vertices}:
        raise InputError(
            f"column {min(shared) + 1} cannot both name the edges and hold vertices. Take it out "
            f"of {option('--vertex-columns')}."
        )
    weight = headings.weight_column(names)
    if weight in keys or (weight in vertices and not is_open):
        weight = None
    if weight is None and options.weighted:
        weight = len(names) - 1 if table.body.sizes.max() <= len(names) else -1
        last = weight % width
        if last in keys or (last in vertices and not is_open):
            raise InputError(
                f"{option('--weighted')} takes the last column, which has another role here. Head "
                "the column of weights 'weight', or leave the option out."
            )
    may_overflow = not is_open and 0 < len(names) < width
    if may_overflow and (wide := table.body.filled().sizes > len(names)).any():
        raise InputError(
            f"{table.body.locate(int(wide.argmax()))} has more cells than the header has names. "
            f"Quote any cell that holds the separator, or give a range: {_OPEN_RANGE}."
        )
    free = [column for column in vertices or range(width) if column not in (*keys, weight)]
    if not vertices:
        free = _not_described(free, table, source)
    if not free:
        raise InputError("no column is left for the vertices. Check the separator and the options.")
    return ColumnRoles(keys, free, weight)


def _not_described(free: list[int], table: Table, source: Source) -> list[int]:
    names = table.names
    if listing := [c for c in lists.typed_columns(table.body) if c in free]:
        ignored = [column for column in free if column not in listing]
    else:
        likely = headings.vertex_columns(names)
        ignored = [column for column in free if column < len(names) and column not in likely]
    kept = [column for column in free if column not in ignored]
    if not kept:
        return free
    source.notes += about_ignored(ignored, kept, table, source)
    return kept


def read_layout(table: Table, layout: ColumnRoles, source: Source) -> RawEdges:
    rows = table.body
    options = source.options
    source.notes += table.notes
    weights = None
    if layout.weight is not None:
        weights = weights_in(rows, layout.weight, len(table.names))
        if layout.weight in (-1, len(table.names) - 1) and rows.sizes.min() < rows.sizes.max():
            rows = rows.without_cells(rows.offsets[1:] - 1)
        elif layout.weight == -1:
            layout = replace(layout, vertices=[c for c in layout.vertices if c < rows.sizes[0] - 1])
    cells = rows.only_columns(layout.vertices).filled()
    as_written = "" if source.is_vouched_for else _confirmation(layout, source)
    if as_written:
        shown = replace(table, body=rows)
        source.notes += strays.about_layout(
            shown, layout.keys, layout.vertices, options, as_written
        )
    cells = lists.split_cells(cells, options.split, in_brackets=not layout.keys)
    is_guessed = not options.vertex_columns and len(layout.vertices) > 1
    raw = as_vertices(cells, may_end_in_weights=is_guessed and weights is None)
    raw = replace(without_case(raw) if options.ignore_case else raw, weights=weights)
    if layout.keys:
        if weights is not None and _may_ignore(weights, rows, layout, source):
            raw = replace(raw, weights=None)
        raw = grouped(raw, rows, layout.keys)
    if not table.names and options.header is None and not source.is_vouched_for:
        source.notes += first_row.about_header(table.body, raw)
    return replace(raw, to_keep_case=as_written)


def _confirmation(layout: ColumnRoles, source: Source) -> str:
    """The options which say that this very reading is right."""
    as_edges = option("--format", "edges")
    if not layout.keys or source.options.edge_column:
        return as_edges
    keys, vertices = (columns.as_argument(part, ()) for part in (layout.keys, layout.vertices))
    return f"{as_edges} {option('--edge-column', keys)} {option('--vertex-columns', vertices)}"


def _may_ignore(weights: Floats, rows: Rows, layout: ColumnRoles, source: Source) -> bool:
    """In a list of memberships, values that differ within an edge are not its weight."""
    options = source.options
    if options.weighted or (options.edge_column and options.format != "pairs"):
        return False
    if first_disagreement(weights, *number_edges(rows, layout.keys)) is None:
        return False
    note = f"Ignored {counted(len(rows), 'incidence weight')}: they differ within an edge."
    source.notes.append(
        note
        if options.format
        else Doubt(f"{note} If that is right, pass {option('--format', 'pairs')}.")
    )
    return True
