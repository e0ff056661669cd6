"""The format `incidence`: a table whose rows are the vertices and whose columns are the edges."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import Label, number_integers, whole_number
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.numerals import as_decimals, is_number
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables import columns, headings, rules
from cest_cli.io.tables.header import MOST_TITLES
from cest_cli.io.tables.headings import Role
from cest_cli.io.tables.vertices import as_vertices
from cest_cli.io.typed.cells import check_usable
from cest_cli.io.values import edge_weights
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, quoted

_YES = {"true", "yes", "y", "present"}
_NO = {"false", "no", "n", "absent"}
_ABSENT = {"", "-", "?", "na", "n/a", "nan", "null", "none", ".", "f", *_NO}
_PRESENT = {"x", "✓", "✔", "*", "+", "t", *_YES}


def read(source: Source) -> RawEdges:
    options = source.options
    rules.check_comments(source, source.rows)
    rows, names = _below_header(source)
    rules.check_footer(source, rows)
    width = max(rows.width, len(names))
    if rows.separator == " " and (is_short := rows.sizes < width).any():
        raise InputError(
            f"{rows.locate(int(is_short.argmax()))}: expected {width} cells, as in the longest "
            "row. Write 0 where a vertex is not in an edge."
        )
    named = columns.resolve(options.vertex_columns, names, width, options)
    if len(named) > 1 or options.split:
        raise InputError(
            "an incidence table has no lists, and at most one column of vertices. Leave out "
            f"{option('--split')}, or give {option('--vertex-columns')} one column."
        )
    chosen = columns.resolve(options.edge_column, names, width, options)
    if not named and 0 not in chosen and _has_row_names(rows, names, source):
        named = [0]
    edges = sorted({*(chosen or range(width))} - {*named})
    titles = [names[edge] if edge < len(names) else "" for edge in edges]
    cells = rows.only_columns(edges)
    check_usable(cells)
    present = _memberships(cells, source)
    vertices = np.searchsorted(cells.offsets, present, "right") - 1
    of_edge = present - cells.offsets[vertices]
    if not chosen:
        _check_columns(cells, titles, edges, np.bincount(of_edge, minlength=len(edges)), source)
    numbers, used = number_integers(of_edge)
    order, offsets = Incidence.of(numbers, len(used))
    members, labels = _named_rows(rows, named[0], vertices) if named else (vertices + 1, None)
    if empty := len(edges) - len(used):
        source.notes.append(f"Dropped {counted(empty, 'empty column')}.")
    values = replace(cells, codes=cells.codes[present], lines=cells.lines[vertices])
    weights = None
    if all(is_number(cells.spell(code)) for code in np.unique(values.codes).tolist()):
        weights = edge_weights(
            values.numbers(values.codes, "value"), numbers, source, values.locate
        )
    return RawEdges(
        members[order],
        offsets,
        labels,
        weights,
        locate=lambda edge: f"column {edges[used[edge]] + 1}",
        declared_vertices=len(rows),
        edge_names=(lambda: [titles[edge] for edge in used]) if all(titles) else None,
        edge_numbers=None if all(titles) else used + 1,
    )


def _is_tick(cell: str) -> bool:
    return cell.casefold() in _ABSENT or cell.casefold() in _PRESENT or is_number(cell)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 10]
    return len(numbers) == len(cells) > 2 and bool((np.diff(numbers) == 1).all())


def _below_header(source: Source) -> tuple[Rows, Sequence[str]]:
    rows = source.rows
    if source.typed is not None and source.typed.names is not None:
        return rows, source.typed.names
    if source.header is False:
        return rows, []
    start = 0
    while start < min(MOST_TITLES, len(rows) - 2) and _is_title(rows, start):
        start += 1
    if start:
        source.notes.append(f"Skipped {counted(start, 'title line')}.")
    names, below = rows.cells(start, rows.width), rows.between(start + 1)
    if len(below) > 1 and sorted(names) == sorted(map(str, (len(below), below.width))):
        if below.width > 2 or _is_binary(below):
            source.notes.append(f"Skipped the counts on {rows.locate(start)}.")
            return below, []
        cause = f"{rows.locate(start)} counts the rows and columns below it, but may be a vertex."
        if not source.header:
            source.doubt(f"{cause} {rules.HEADER_OR_NOT}")
    if not (source.header or _is_header(names, below)):
        return rows.between(start), []
    if not len(below):
        raise InputError("there is a header and no vertex below it. Add one row for each vertex.")
    source.notes.append(f"Skipped 1 header ({rows.locate(start)}).")
    is_short = len(names) + 1 == below.width and bool(names[0])  # As R writes it.
    return below, ["", *names] if is_short else names


def _is_title(rows: Rows, row: int) -> bool:
    cells = [cell for cell in rows.cells(row) if cell]
    is_padded = rows.sizes[row] == rows.sizes[row + 1] and not any(
        map(_is_tick, rows.cells(row + 1)[1:])
    )
    is_narrow = rows.sizes[row] + 1 < rows.width
    return not any(map(_is_tick, cells)) and (is_narrow or (len(cells) == 1 and is_padded))


def _is_header(cells: list[str], below: Rows) -> bool:
    """Tell whether this row has what no row of memberships would."""
    later = cells[1:]
    if not (later and len(below) and all(later)):
        return False
    others = below.only_columns(range(1, below.width))
    if words := {cell for cell in later if not _is_tick(cell)}:  # Roles come back below.
        return words.isdisjoint(others.spelled_words)
    if len(set(later)) < len(later):
        return False
    has_corner = not cells[0] and (below.column(0) != EMPTY).all()
    is_larger = not all(map(_is_zero_or_one, later)) and _is_binary(others) and len(later) > 1
    return has_corner or is_larger or _counts_up(cells) or _counts_up(later)


def _is_binary(cells: Rows) -> bool:
    return all(map(_is_zero_or_one, map(cells.spell, np.unique(cells.codes).tolist())))


def _is_zero_or_one(cell: str) -> bool:
    """Tell whether a cell is 0 or 1, or a word that stands for one of them."""
    return not is_number(cell) or whole_number(cell) in (0, 1)


def _has_row_names(rows: Rows, names: Sequence[str], source: Source) -> bool:
    if names and headings.role_of(names[0]) in (Role.INDEX, Role.NODE):
        return True
    cells = list(map(rows.spell, rows.column(0).tolist()))
    are_distinct = len(set(cells)) == len(cells)
    if not all(map(_is_tick, cells)):
        return are_distinct or not ({"", "0"} & {*cells} or source.options.edge_column)
    if len(cells) < 3 or not are_distinct or not all(cells):
        return False
    if _counts_up(cells) or _is_binary(rows.only_columns(range(1, rows.width))):
        return True
    if not source.options.edge_column:
        every = option("--edge-column", "1-")
        source.doubt(
            "the numbers in column 1 all differ. If they name the vertices, pass "
            f"{option('--vertex-columns', 1)}. If it is an edge, pass {every}."
        )
    return False


def _memberships(cells: Rows, source: Source) -> Ints:
    """Return the positions of the cells that mark a membership."""
    words = {code: cells.spell(code).casefold() for code in cells.used_words}
    if errors := [code for code, word in words.items() if word.startswith("#")]:
        where, cell = cells.first_of(errors)
        raise InputError(f"{where}: {quoted(cell)} marks no membership. Correct it, or empty it.")
    missing = {text.casefold() for text in source.options.missing}
    decimals = dict(zip(words, as_decimals(list(words.values()), cells.separator), strict=True))
    absent = [
        code
        for code, word in words.items()
        if word in _ABSENT or word in missing or float(decimals[code] or 1) == 0
    ]
    others = [code for code, word in words.items() if not _is_tick(word) and code not in absent]
    if others and _YES & {*words.values()} and _NO & {*words.values()}:
        where, cell = cells.first_of(others)
        source.doubt(
            f"{where}: {quoted(cell)} is neither yes nor no, as the other cells are. Replace it, "
            f"or pass it to {option('--missing')} if it is a no."
        )
    elif others:
        source.notes.append(f"Read {quoted(cells.first_of(others)[1])} and the like as membership.")
    numbers = [int(text) for text in missing if text.isascii() and text.isdigit()]
    return np.flatnonzero(~np.isin(cells.codes, [0, EMPTY, *absent, *numbers]))


def _check_columns(
    cells: Rows, titles: list[str], edges: list[int], sizes: Ints, source: Source
) -> None:
    """Refuse columns of totals or descriptions, which are no edges."""
    for place, title in enumerate(titles):
        is_total = rules.TOTAL.match(title) or titles[place:] == ["All"]  # As pandas adds it.
        is_full = sizes[place] == len(cells) > 2
        is_words = is_full and not _is_tick(cells.spell(int(cells.column(place)[0])))
        if len(edges) > 1 and (is_total or is_words or headings.role_of(title) is Role.WEIGHT):
            return source.doubt(
                f"column {edges[place] + 1} seems to describe the rows, and to be no edge. Choose "
                f"the edges with {option('--edge-column')}, as in 3- or 2-9. If a word stands "
                f"for no membership, name it with {option('--missing')}."
            )


def _named_rows(rows: Rows, column: int, vertices: Ints) -> tuple[Ints, list[Label] | None]:
    """Return the members and names of raw edges, for these rows."""
    cells = rows.only_columns([column]).filled()
    if (is_unnamed := cells.sizes == 0).any():
        raise InputError(
            f"{rows.locate(int(is_unnamed.argmax()))}: this vertex has no name. Add one, or pass "
            f"{option('--header')} if the row is a header."
        )
    firsts = np.unique(cells.codes, return_index=True)[1]
    if len(firsts) < len(cells):
        row = int(np.setdiff1d(np.arange(len(cells)), firsts)[0])
        raise InputError(
            f"{rows.locate(row)}: {quoted(cells.cells(row)[0])} names an earlier row too. Give "
            f"each vertex one row, or choose the column of names with {option('--vertex-columns')}."
        )
    raw = as_vertices(cells)
    if raw.names is None:
        return raw.members[vertices], None
    used, places = np.unique(vertices, return_inverse=True)
    return places, [raw.names[member] for member in raw.members[used].tolist()]
