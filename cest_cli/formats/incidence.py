"""The `incidence` format: a table whose rows are the vertices and whose columns are the edges."""

from collections.abc import Sequence

import numpy as np

from cest_cli.arrays import Flags, Ints
from cest_cli.errors import InputError
from cest_cli.files.cells import check_usable
from cest_cli.files.text.numerals import is_number, readings
from cest_cli.files.text.rows import EMPTY, PLAIN_DIGITS, Rows
from cest_cli.formats.plain import comments, margins
from cest_cli.formats.plain.objection import FEWEST_FOR_CERTAINTY
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, headings
from cest_cli.formats.tables.headings import Role
from cest_cli.formats.tables.kinds import ABSENT, PRESENT, is_tick
from cest_cli.formats.tables.table import may_have_header
from cest_cli.formats.tables.vertices import as_vertices
from cest_cli.hypergraph.incidence import Incidence
from cest_cli.hypergraph.labels import Label
from cest_cli.hypergraph.phrases import Doubt, counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_YES = {"true", "yes", "y"}
_NO = {"false", "no", "n"}
_MOST_TITLES = 10
_EVERY_COLUMN = option("--edge-column", "'1-'")


def read(source: Source) -> RawEdges:
    options = source.options
    rows, names = _below_header(source)
    width = max(int(rows.sizes.max()), len(names))
    if rows.separator == " " and (short := rows.sizes < width).any():
        raise InputError(
            f"{rows.locate(int(short.argmax()))}: expected {width} cells, as in the longest row. "
            "Write 0 where a vertex is not in an edge."
        )
    source.notes += [*comments.about_comments(source), *margins.about_total(rows)]
    named = columns.resolve(options.vertex_columns, names, width, options)
    if len(named) > 1 or options.split or options.weighted:
        raise InputError(
            "an incidence table has no lists or weights, and at most one column of vertices. "
            f"Leave out {option('--split')} and {option('--weighted')}. Weights can come from "
            f"{option('--weights-file')}."
        )
    if not named and _has_row_names(rows, names, source):
        named = [0]
    edges = columns.resolve(options.edge_column, names, width, options)
    edges = sorted({*(edges or range(width))} - {*named})
    cells = rows.only_columns(edges)
    check_usable(cells, cells.codes)
    present = np.flatnonzero(_are_memberships(cells, source.notes))
    vertices = np.searchsorted(cells.offsets, present, "right") - 1
    of_edge = present - cells.offsets[vertices]
    order, offsets = Incidence.of(of_edge, len(edges))
    titles = [names[edge] if edge < len(names) else "" for edge in edges]
    if not options.edge_column:
        source.notes += _doubt_other_columns(cells, titles, edges, np.diff(offsets))

    members = vertices + 1
    labels = None
    if named:
        members, labels = _named_rows(rows, named[0], vertices)
    return RawEdges(
        members[order],
        offsets,
        labels,
        locate=lambda edge: f"column {edges[edge] + 1}",
        declared_vertices=len(rows),
        edge_names=(lambda: titles) if all(titles) else None,
    )


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [
        int(cell)
        for cell in cells
        if cell.isascii() and cell.isdigit() and len(cell) <= PLAIN_DIGITS
    ]
    return len(numbers) == len(cells) > 2 and (np.diff(numbers) == 1).all().item()


def _is_binary(rows: Rows, first_column: int) -> bool:
    codes = np.unique(rows.codes[rows.places >= first_column]).tolist()
    return all(
        not is_number(cell) or readings(cell).point in (0, 1) for cell in map(rows.spell, codes)
    )


def _below_header(source: Source) -> tuple[Rows, Sequence[str]]:
    rows = source.nonempty_rows()
    header = source.options.header
    if source.grid is not None and source.grid.names is not None:
        return rows, source.grid.names
    if not may_have_header(source.text, header):
        return rows, []
    start = 0
    while start < min(_MOST_TITLES, len(rows) - 2) and _is_title(rows, start):
        start += 1
    if not header and not _is_header(rows.cells(start), rows.between(start + 1)):
        return rows, []
    if start:
        source.notes.append(f"Skipped {counted(start, 'title line')}.")
    if start + 1 == len(rows):
        raise InputError("there is a header and no vertex below it. Add one row for each vertex.")
    names = rows.cells(start)
    body = rows.between(start + 1)
    is_short = rows.sizes[start] + 1 == body.sizes.max() and bool(names[0])  # As R writes it.
    return body, ["", *names] if is_short else names


def _is_title(rows: Rows, row: int) -> bool:
    cells = [cell for cell in rows.cells(row) if cell]
    if all(map(is_tick, cells)):
        return False
    below = rows.cells(row + 1)
    is_above_names = len(below) > 2 and not any(map(is_tick, below[1:]))
    return len(cells) == 1 or (is_above_names and rows.sizes[row] != rows.sizes[row + 1])


def _is_header(cells: list[str], below: Rows) -> bool:
    """Whether this row has what no row of memberships would."""
    later = cells[1:]
    if not later or not len(below) or not all(later):
        return False
    words = {cell for cell in later if not is_tick(cell)}
    if words:  # Roles, such as "chair", come back below.
        return not words & set(map(below.spell, np.unique(below.codes[below.places > 0]).tolist()))
    if len(set(later)) < len(later):
        return False
    if not cells[0] and (below.column(0) != EMPTY).all():
        return True
    is_small = {readings(cell).point for cell in later} <= {0, 1, None}
    return _counts_up(cells) or _counts_up(later) or (not is_small and _is_binary(below, 1))


def _has_row_names(rows: Rows, names: Sequence[str], source: Source) -> bool:
    if source.options.edge_column and rows.repeats_in(0):
        return False
    if names and (headings.is_index(names[0]) or headings.role_of(names[0]) is Role.NODE):
        return True
    cells = [rows.spell(code) for code in rows.column(0).tolist()]
    if not all(map(is_tick, cells)):
        return not any(cell.casefold() in ("", "0") for cell in cells) or not rows.repeats_in(0)
    if len(cells) < 3 or len(set(cells)) < len(cells) or not all(cells):
        return False
    if _counts_up(cells) or _is_binary(rows, 1) or (names and headings.is_usual(names[0])):
        return True
    may_be_chance = "0" in cells and len(cells) < FEWEST_FOR_CERTAINTY
    if not may_be_chance and not source.options.edge_column:
        source.notes.append(
            Doubt(
                "Read column 1 as an edge, though its numbers all differ. If they name the "
                f"vertices, pass {option('--vertex-columns', 1)}. If not, pass {_EVERY_COLUMN}."
            )
        )
    return False


def _are_memberships(cells: Rows, notes: list[str]) -> Flags:
    words = np.unique(cells.codes[cells.codes < 0])
    spelled = [cells.spell(code) for code in words.tolist()]
    if error := next((cell for cell in spelled if cell.startswith("#")), None):
        raise InputError(
            f"{quoted(error)} marks no membership. Correct it, or leave the cell empty."
        )
    absent = [cell.casefold() in ABSENT or 0 in readings(cell) for cell in spelled]
    present = (cells.codes != 0) & ~np.isin(cells.codes, words[np.array(absent, bool)])
    plain = [c.casefold() in PRESENT or 1 in readings(c) for c in spelled]
    others = present & (cells.codes != 1) & ~np.isin(cells.codes, words[np.array(plain, bool)])
    if others.any():
        note = f"Read {counted(int(others.sum()), 'value')} other than 1 as plain membership."
        said = {cell.casefold() for cell in spelled}
        if said & _YES and said & _NO:  # A third answer, such as "abstained", is seldom a yes.
            word = quoted(cells.spell(int(cells.codes[others.argmax()])))
            note = Doubt(f"{note} Replace {word} by yes or no, as the other cells have.")
        notes.append(note)
    return present


def _doubt_other_columns(
    cells: Rows, titles: list[str], edges: list[int], sizes: Ints
) -> list[str]:
    """Columns of totals or descriptions, which are filled in on every row."""
    odd = [
        edges[i]
        for i in range(len(edges))
        if headings.is_total(titles[i])
        or titles[i:] == ["All"]  # The margin that pandas adds.
        or headings.weight_column([titles[i]]) == 0
        or (sizes[i] == len(cells) > 2 and not is_tick(cells.spell(int(cells.column(i)[0]))))
    ]
    if not odd or len(odd) == len(edges):
        return []
    chosen = columns.as_argument([edge for edge in edges if edge not in odd], ())
    return [
        Doubt(
            f"Read column {odd[0] + 1} as an edge, though it seems to describe the rows. To leave "
            f"it out, pass {option('--edge-column', chosen)}."
        )
    ]


def _named_rows(rows: Rows, column: int, vertices: Ints) -> tuple[Ints, list[Label] | None]:
    """The members and names of raw edges, for these rows."""
    cells = rows.only_columns([column]).filled()
    if (unnamed := cells.sizes == 0).any():
        raise InputError(
            f"{rows.locate(int(unnamed.argmax()))}: this vertex has no name. Add one, or pass "
            f"{option('--header')} if the row is a header."
        )
    if cells.repeats_in(0):
        _, firsts = np.unique(cells.codes, return_index=True)
        row = int(np.setdiff1d(np.arange(len(cells)), firsts)[0])
        raise InputError(
            f"{rows.locate(row)}: {quoted(cells.cells(row)[0])} names an earlier row too. Give "
            "each vertex one row, or choose the column of names with "
            f"{option('--vertex-columns')}."
        )
    raw = as_vertices(cells, may_end_in_weights=False)
    members = raw.members
    names = raw.names
    if names is None:
        return members[vertices], None
    used, places = np.unique(vertices, return_inverse=True)
    return places, [names[member] for member in members[used].tolist()]
