"""Tables whose columns have roles: naming the edge, holding vertices, or giving the weight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cest_cli.arrays import Flags
from cest_cli.errors import InputError
from cest_cli.files.text.rows import EMPTY, Rows
from cest_cli.formats.plain import comments, margins
from cest_cli.formats.plain.objection import Force, Objection, strong_if
from cest_cli.formats.plain.verdict import objections_to
from cest_cli.formats.recasting import without_case
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, first_row, headings, lists
from cest_cli.formats.tables.grouping import first_disagreement, grouped, number_edges
from cest_cli.formats.tables.profile import Profile, apart_from_lists
from cest_cli.formats.tables.table import Table, may_have_header
from cest_cli.formats.tables.vertices import as_vertices, weights_in
from cest_cli.hypergraph.phrases import Doubt, counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option
from cest_cli.reals import Reals

_SAMPLE_ROWS = 500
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
    options = source.options
    if not source.is_vouched_for:
        source.notes += [*comments.about_comments(source), *margins.about_total(body)]
    if table.names or options.header is not None or not may_have_header(source.text, None):
        return table
    if not first_row.is_heading(body):
        lone = _lone_rows(body, source) if first_row.is_apart(body) else None
        if lone is None or not lone[0] or lone.all():
            return table
        if lone[1:].any() and not source.is_vouched_for:
            cause = f"{body.locate(0)} was taken for a header, but could be an edge of one vertex"
            source.notes.append(Objection(cause, as_read={"header": True}))
    note = f"Skipped 1 header ({body.locate(0)}). If it is data, pass --no-header."
    return Table(body.between(1), body.cells(0), [*table.notes, note])


def _lone_rows(rows: Rows, source: Source) -> Flags | None:
    """Which rows would be an edge of one vertex, as a header would. None if they cannot be."""
    options = source.options
    if options.split:
        top = rows.top(_SAMPLE_ROWS)
        glue = options.split if options.split == rows.separator else ""
        return np.array([options.split not in glue.join(top.cells(i)) for i in range(len(top))])
    width = int(rows.sizes.max())
    keys = columns.resolve(options.edge_column, (), width, options)
    if options.format == "pairs" and not keys and width > 1:
        keys = [1]
    if not keys or (rows.column(keys[0]) == EMPTY).any():
        return None
    edges, _ = number_edges(rows, keys[:1])
    return np.bincount(edges)[edges] == 1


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
    note_ignored(ignored, kept, table, source)
    return kept


def note_ignored(ignored: Sequence[int], kept: Sequence[int], table: Table, source: Source) -> None:
    if not ignored:
        return
    titles = ", ".join(quoted(table.names[i]) if table.names[i] else "unnamed" for i in ignored)
    source.notes.append(f"Ignored {counted(len(ignored), 'column')} without vertices: {titles}.")
    if not source.options.format and not source.is_vouched_for:
        source.notes += margins.about_ignored(ignored, kept, table, source)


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
    cells = lists.split_cells(cells, options.split, in_brackets=not layout.keys)
    if not source.is_vouched_for:
        source.notes += _objections(replace(table, body=rows), layout, source)
    is_guessed = not options.vertex_columns and len(layout.vertices) > 1
    raw = as_vertices(cells, may_end_in_weights=is_guessed and weights is None)
    raw = replace(without_case(raw) if options.ignore_case else raw, weights=weights)
    if layout.keys:
        if weights is not None and _may_ignore(weights, rows, layout, source):
            raw = replace(raw, weights=None)
        raw = grouped(raw, rows, layout.keys)
    if source.is_vouched_for:
        return raw
    if not table.names and options.header is None:
        source.notes += margins.about_lone_first_row(table.body, raw)
    return replace(raw, to_keep_case=_confirmation(layout, source))


def _objections(table: Table, layout: ColumnRoles, source: Source) -> list[Objection]:
    """To what the options leave open: which columns hold vertices, and whether cells are lists."""
    options = source.options
    profile = Profile(table.body.top(_SAMPLE_ROWS), table.names)
    chosen = [c for c in profile.columns if c.number in layout.vertices and c.count]
    if not options.split and (listing := next((c for c in chosen if c.mark), None)):
        cause = f"{listing.title} holds lists, such as {quoted(listing.example)}"
        return [Objection(cause, strong_if(listing.never_repeats))]
    if options.vertex_columns or len(chosen) < 2 or options.split == table.body.separator:
        return []
    if options.split or lists.typed_columns(table.body):
        main = max(chosen, key=lambda column: len(column.items(options.split)))
        strays = apart_from_lists(chosen, options.split, main)
        force = Force.SLIGHT if options.split else Force.STRONG
        return [
            Objection(f"{c.title} has few items in common with the rest", force) for c in strays
        ]
    keys = [column for column in profile.columns if column.number in layout.keys]
    if len(keys) == 1 and keys[0].distinct < keys[0].count - 1:
        fixed = [column for column in chosen if column.is_fixed_by(keys[0])]
        if 0 < len(fixed) < len(chosen):
            return [Objection(f"{fixed[0].title} is the same on all the rows of an edge")]
    cells = table.body.only_columns(layout.vertices)
    return objections_to(cells, table.names, layout.vertices, trusts_header=True)


def _confirmation(layout: ColumnRoles, source: Source) -> str:
    """The options which say that this very reading is right."""
    as_edges = option("--format", "edges")
    if not layout.keys or source.options.edge_column:
        return as_edges
    keys, vertices = (columns.as_argument(part, ()) for part in (layout.keys, layout.vertices))
    return f"{as_edges} {option('--edge-column', keys)} {option('--vertex-columns', vertices)}"


def _may_ignore(weights: Reals, rows: Rows, layout: ColumnRoles, source: Source) -> bool:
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
