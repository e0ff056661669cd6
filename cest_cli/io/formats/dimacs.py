"""The `dimacs` format, which PACE uses too: `c` comments, `p KIND vertices edges`, the edges."""

import re

import numpy as np

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.numbering import numbered_from_one
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text.splitting import split
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted

_HYPERGRAPHS = (b"hs", b"htd")
_GRAPHS = (b"edge", b"edges", b"col", b"tw", b"td", b"ds", b"cep")
_PROBLEM = re.compile(
    rb"(?:\s*+(?:c\b|[#%%]).*)*+\s*p[ \t]+(%b)[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$"
    % b"|".join(_HYPERGRAPHS + _GRAPHS),
    re.MULTILINE,
)
_COMMENT = re.compile(rb"\n[ \t]*c.*")
_VERTEX_WEIGHT = re.compile(rb"\n[ \t]*n[ \t].*")
_EDGE_TAG = re.compile(rb"\n[ \t]*e(?=[ \t])")


def fits(source: Source) -> bool:
    return _PROBLEM.match(source.text) is not None


def read(source: Source) -> RawEdges:
    if (problem := _PROBLEM.match(source.text)) is None:
        raise InputError(
            "expected a line such as 'p hs 8 6' or 'p edge 8 6' above the edges. Add one, or "
            f"pass {option('--format', 'edges')}."
        )
    kind = problem[1]
    vertex_count = int(problem[2])
    edge_count = int(problem[3])
    body, skipped = _VERTEX_WEIGHT.subn(b"\n", _COMMENT.sub(b"\n", source.text[problem.end() :]))
    rows = split(b"\n" * problem[0].count(b"\n") + _EDGE_TAG.sub(b"\n", body)).rows.filled()
    # Some graphs count each edge from both of its ends, and list it once.
    is_counted_twice = kind in _GRAPHS and edge_count == 2 * len(rows)
    if edge_count != len(rows) and not is_counted_twice:
        raise InputError(
            f"the p line declares {counted(edge_count, 'edge')}, but the file lists "
            f"{len(rows):,}. Correct that line, or fetch the file again if it is cut short."
        )
    weights = None
    notes = [f"Skipped {counted(skipped, 'vertex weight')}."] if skipped else []
    if kind == b"htd":
        rows = _without_edge_numbers(rows)
    elif kind in _GRAPHS and len(rows) and (rows.sizes == 3).all():
        weights = rows.numbers(rows.column(2), "weight")
        rows = rows.only_columns([0, 1])
        if not (source.options.weighted or source.options.unweighted):
            source.doubt(
                f"{rows.locate(0)}: each edge has a third number, and those of a DIMACS graph have "
                f"two. If it is a weight, pass {option('--weighted')}, or {option('--unweighted')} "
                "to leave it out. If it is a vertex, write 'p hs' and drop each 'e'."
            )
    if kind in _GRAPHS and (wrong := rows.sizes != 2).any():
        raise InputError(f"{rows.locate(int(wrong.argmax()))}: expected two vertices. Correct it.")
    members = numbered_from_one(rows, vertex_count, "DIMACS")
    return RawEdges(members, rows.offsets, None, weights, rows.locate, vertex_count, notes)


def _without_edge_numbers(rows: Rows) -> Rows:
    numbers = rows.column(0)
    if not np.array_equal(np.sort(numbers), np.arange(1, len(rows) + 1)):
        raise InputError(
            f"after 'p htd', each edge starts with its own number, from 1 to {len(rows):,}, and "
            "these do not. If the lines hold only vertices, write 'p hs'."
        )
    return rows.without_cells(rows.offsets[:-1])
