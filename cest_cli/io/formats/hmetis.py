"""The `hmetis` format: a header `edges vertices [1|10|11]`, the edges, then vertex weights."""

from typing import NamedTuple

import numpy as np

from cest_cli.io.edges.doubts import AS_WRITTEN
from cest_cli.io.edges.labels import whole_number
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.numbering import numbered_from_one, positive_ids
from cest_cli.io.output.target import Target
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text import printing
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, quoted

_WIDEST_HEADER = 64
"""A header has at most this many cells, empty ones included.

A longer first row is not spelled out to see.
"""


class _Header(NamedTuple):
    edges: int
    vertices: int
    has_edge_weights: bool
    has_vertex_weights: bool

    @property
    def rows_below(self) -> int:
        return self.edges + self.vertices if self.has_vertex_weights else self.edges


def _header(rows: Rows) -> _Header | None:
    if not len(rows) or rows.offsets[1] > _WIDEST_HEADER:
        return None
    match [whole_number(cell) for cell in rows.cells(0)]:
        case [int(edges), int(vertices), *code] if code in ([], [0], [1], [10], [11]):
            header = _Header(edges, vertices, code in ([1], [11]), code in ([10], [11]))
            return header if min(edges, vertices) >= 0 else None
    return None


def fits(source: Source) -> bool:
    """Tell whether a file of another name has a header that cannot well be an edge."""
    rows = source.rows
    options = source.options
    header = _header(rows)
    if header is None or header.rows_below != len(rows) - 1 or rows.separator not in (" ", "\t"):
        return False
    if source.header is not None or source.is_as_written or not header.edges:
        return False
    if options.weighted and not header.has_edge_weights:
        return False
    edges = rows.between(1, header.edges + 1).filled()
    if header.has_edge_weights:
        edges = edges.without_cells(edges.offsets[:-1])
    if not len(edges.codes) or edges.codes.min() < 1 or edges.codes.max() > header.vertices:
        return False
    could_be_edge = rows.sizes[0] in rows.sizes[1:]
    uses_all = len(np.unique(edges.codes)) == header.vertices
    has_weights = header.has_edge_weights or header.has_vertex_weights
    if not could_be_edge and (uses_all or has_weights):
        source.notes.append(f"Read {rows.locate(0)} as the header of an hMETIS file.")
        return True
    # Rule 2 deals with plain counts that have the size of an edge.
    if not could_be_edge or (has_weights and uses_all and header.vertices > 3):
        source.doubt(
            f"{rows.locate(0)} may be an edge, or the header of an hMETIS file. If it is that, "
            f"pass {option('--format', 'hmetis')}. {AS_WRITTEN}"
        )
    return False


def read(source: Source) -> RawEdges:
    rows = source.rows.filled()
    header = _header(rows)
    if header is None:
        raise InputError(
            f"{rows.locate(0)}: {quoted(' '.join(rows.cells(0)))} is not an hMETIS header, 'edges "
            f"vertices [1|10|11]'. Add one, or pass {option('--format', 'edges')}."
        )
    _check_length(rows, header)
    edges = rows.between(1, header.edges + 1)
    weights = None
    notes = []
    if header.has_vertex_weights:
        _check_vertex_weights(rows.between(header.edges + 1))
        notes.append(f"Skipped {counted(header.vertices, 'vertex weight')}.")
    _refuse_metis_graph(edges, header, rows.locate(0))
    if header.has_edge_weights:
        weights = edges.numbers(edges.column(0), "weight")
        edges = edges.without_cells(edges.offsets[:-1])
    members = numbered_from_one(edges, header.vertices, "hMETIS")
    return RawEdges(members, edges.offsets, None, weights, edges.locate, header.vertices, notes)


def _check_length(rows: Rows, header: _Header) -> None:
    if header.rows_below == len(rows) - 1:
        return
    promise = counted(header.edges, "edge")
    if header.has_vertex_weights:
        promise += f" and {counted(header.vertices, 'vertex weight')}"
    raise InputError(
        f"{rows.locate(0)}: the header declares {promise}, but is followed by "
        f"{counted(len(rows) - 1, 'line')}. Correct the header, or fetch the file again."
    )


def _check_vertex_weights(rows: Rows) -> None:
    # Some tools give each vertex several weights, but then the same number for all.
    if len(rows) and (uneven := rows.sizes != rows.sizes[-1]).any():
        raise InputError(
            f"{rows.locate(int(uneven.argmax()))}: expected a vertex weight. "
            "Correct the number of edges in the header."
        )


def _refuse_metis_graph(edges: Rows, header: _Header, where: str) -> None:
    neighbours = edges.codes
    sizes = edges.sizes
    if header.has_edge_weights:
        if (sizes % 2).any():
            return
        neighbours = neighbours[::2]
        sizes = sizes // 2
    if _is_metis_graph(neighbours, sizes, header.vertices):
        raise InputError(
            f"{where}: this is a METIS graph, with the neighbours of {len(sizes):,} vertices "
            f"joined by {header.vertices:,} edges, not an hMETIS hypergraph. List one edge a line."
        )


def _is_metis_graph(neighbours: Ints, sizes: Ints, edge_count: int) -> bool:
    """METIS has the header `vertices edges`, and lists every edge from both of its ends."""
    is_triangle = len(sizes) == edge_count == 3  # It means the same in both formats.
    if not edge_count or len(neighbours) != 2 * edge_count or is_triangle:
        return False
    owners = np.repeat(np.arange(1, len(sizes) + 1), sizes)
    forward = owners << 32 | neighbours
    backward = neighbours << 32 | owners
    return not (owners == neighbours).any() and np.array_equal(np.sort(forward), np.sort(backward))


def write(graph: Hypergraph, target: Target) -> list[str]:
    ids, notes = positive_ids(graph, "hMETIS")
    cells = printing.label_cells(ids)[graph.members]
    offsets = graph.offsets
    declared = int(ids[-1])
    code = ""
    if graph.weights is not None:
        weights = printing.weight_cells(graph.given_weights)
        code = " 1"
        cells, offsets = printing.with_cells(cells, offsets, weights, first=True)
        if not "".join(weights).isdigit():
            notes.append("Wrote weights that are not integers, which hMETIS itself does not read.")
    elif _is_metis_graph(ids[graph.members], graph.sizes, declared):
        declared += 1  # One unused vertex breaks the chance likeness.
    top = f"{graph.edge_count} {declared}{code}\n"
    target.write([top.encode()], printing.lines_of_rows(cells, offsets))
    return notes
