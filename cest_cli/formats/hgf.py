"""The `hgf` format of SimpleHypergraphs.jl: `vertices edges`, then cells of `vertex=value`."""

import re

import numpy as np

from cest_cli.errors import InputError
from cest_cli.files.text.rows import Rows
from cest_cli.files.text.splitting import split
from cest_cli.formats.numbering import numbered_from_one
from cest_cli.formats.source import Source
from cest_cli.hypergraph.phrases import Doubt, counted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option
from cest_cli.reals import Reals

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
    rows = split(above + cells.replace(b"\t", b" "))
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
    codes = rows.codes[1::2]
    sizes = rows.sizes // 2
    cells = Rows(codes, np.arange(len(codes) + 1), np.repeat(rows.lines, sizes), rows.words, " ")
    numbers = cells.numbers(codes, "value")
    values = numbers.doubles
    weights = numbers[rows.offsets[:-1] // 2]
    differs = values != np.repeat(weights.doubles, sizes)
    if source.options.weighted and differs.any():
        raise InputError(
            f"{cells.locate(int(differs.argmax()))}: the values of this edge differ. Give each "
            f"edge one, or leave out {option('--weighted')}."
        )
    if source.options.weighted:
        return weights
    if (values != 1).any():
        note = f"Read {counted(int((values != 1).sum()), 'value')} other than 1 as membership."
        advice = f" If they are the edges' weights, pass {option('--weighted')}."
        if differs.any():
            advice = ""
        if values.min() < values.max() and not source.options.format:
            note = Doubt(f"{note}{advice} To ignore them, pass {option('--format', 'hgf')}.")
        source.notes.append(note)
    return None
