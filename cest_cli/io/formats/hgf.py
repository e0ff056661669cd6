"""The `hgf` format of SimpleHypergraphs.jl: `vertices edges`, then cells of `vertex=value`."""

import re

import numpy as np

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.numbering import numbered_from_one
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text.splitting import split
from cest_cli.io.values import edge_weights
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.reals import Reals

_TOP = re.compile(rb'\s*+(?:""".*?"""\s*+)?([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*\n', re.DOTALL)
_FIRST_CELL = re.compile(rb"\s*[0-9]+=")
_LINES = re.compile(rb"(?:\s*+[0-9]++=[^\s=,;|\"#%]++)*+\s*+")


def fits(source: Source) -> bool:
    top = _TOP.match(source.text)
    return top is not None and _FIRST_CELL.match(source.text, top.end()) is not None


def read(source: Source) -> RawEdges:
    if (top := _TOP.match(source.text)) is None:
        raise InputError("expected the numbers of vertices and of edges first. Add that line.")
    vertex_count = int(top[1])
    edge_count = int(top[2])
    body = source.text[top.end() :]
    above = b"\n" * top[0].count(b"\n")
    if (sound := _LINES.match(body)) and sound.end() < len(body):
        line = len(above) + body.count(b"\n", 0, sound.end()) + 1
        raise InputError(f"line {line}: expected cells such as 3=true or 3=1.5. Correct the line.")
    cells = body.replace(b"=true", b" 1").replace(b"=false", b" 0").replace(b"=", b" ")
    rows = split(above + cells.replace(b"\t", b" "), " ").rows
    if not len(rows) <= edge_count <= len(body.splitlines()):  # An empty edge is an empty line.
        raise InputError(
            f"the header declares {counted(edge_count, 'edge')}, but the file lists "
            f"{len(rows):,}. Correct the header, or fetch the file again if it is cut short."
        )
    vertices = rows.without_cells(np.arange(1, len(rows.codes), 2))
    members = numbered_from_one(vertices, vertex_count, "HGF")
    weights = _weights(rows, source) if len(rows) else None
    return RawEdges(members, vertices.offsets, None, weights, rows.locate, vertex_count)


def _weights(rows: Rows, source: Source) -> Reals | None:
    """The values belong to the memberships, so they are the edges' only on request."""
    cells = rows.without_cells(np.arange(0, len(rows.codes), 2))
    edges = np.repeat(np.arange(len(rows)), cells.sizes)
    cells = cells.one_cell_each()
    values = cells.numbers(cells.codes, "value")
    if not (values.doubles.all() or source.options.format or source.options.weighted):
        source.doubt(
            f"{cells.locate(int(np.abs(values.doubles).argmin()))}: a value is false or 0. If that "
            f"vertex is a member all the same, pass {option('--format', 'hgf')}. If not, delete it."
        )
    return edge_weights(values, edges, source, cells.locate)
