"""The `konect` format: `% bip …`, then `left right [weight [time]]`. The left is the vertex."""

import re
from dataclasses import replace

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables.grouping import grouped
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import counted

_TOP = re.compile(rb"\s*%[ \t]*(bip|a?sym)(?:[ \t]+[a-z]+)?[ \t]*\n(?:%[ \t]*([0-9]{1,18})\s)?")


def fits(source: Source) -> bool:
    """A graph with no further columns is an edge list anyway."""
    top = _TOP.match(source.text)
    return top is not None and (top[1] == b"bip" or source.rows.width > 2)


def read(source: Source) -> RawEdges:
    top = _TOP.match(source.text)
    rows = source.rows.filled()
    kind = top[1] if top else b"bip"
    if rows.sizes.min() < 2:
        raise InputError(
            f"{rows.locate(int(rows.sizes.argmin()))}: expected two numbers. "
            "Correct the line, or fetch the file again if it is cut short."
        )
    values = rows.numbers(rows.column(2), "weight") if rows.sizes.max() > 2 else None
    listed = len(rows) if values is None else max(len(rows), values.doubles.sum())
    if top and top[2] and listed < int(top[2]):
        raise InputError(
            f"the header declares {counted(int(top[2]), 'line')}, but the file holds "
            f"{len(rows):,}. Correct the header, or fetch the file again if it is cut short."
        )
    are_ones = values is not None and (values.doubles == 1).all() and values.fit_doubles
    if are_ones and not source.options.weighted:
        values = None
    if kind != b"bip":
        notes = ["Read the directed graph as undirected."] if kind == b"asym" else []
        return replace(
            _vertices(rows, 0, 1), weights=values, notes=notes, doubts_twins=kind == b"sym"
        )
    edges = rows.only_columns([1])
    edges.integers("an edge's number")
    raw = replace(_vertices(rows, 0), weights=values)
    return grouped(raw, edges, [0], source, are_weights=False)


def _vertices(rows: Rows, *columns: int) -> RawEdges:
    cells = rows.only_columns(columns)
    return RawEdges(cells.integers("a vertex"), cells.offsets, locate=rows.locate)
