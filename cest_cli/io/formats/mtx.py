"""The `mtx` format: a Matrix Market incidence matrix, or a symmetric matrix of a graph."""

import re

import numpy as np

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.numbering import positive_ids, refuse_weights
from cest_cli.io.output.target import Target
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text import printing
from cest_cli.io.values import from_entries
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.reals import Reals

_BANNER = re.compile(
    rb"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    rb"(real|double|(?:unsigned-)?integer|pattern)\s+(general|symmetric)\b",
    re.IGNORECASE,
)
_INCIDENCE = b"% incidence matrix\n"
_SCIPY_CHECKS_BELOW = 100  # rows, and then marks whatever matrix happens to be symmetric.


def read(source: Source) -> RawEdges:
    banner = _BANNER.match(source.text)
    if banner is None:
        raise InputError(
            "line 1: expected a banner such as '%%MatrixMarket matrix coordinate pattern "
            "general'. Save a real, integer or pattern matrix that is general or symmetric."
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    rows = source.rows.filled()
    symmetric = symmetry == b"symmetric"
    sizes = rows.between(0, 1).integers("a size").tolist()
    body = rows.between(1)
    if len(sizes) != (2 if layout == b"array" else 3) or min(sizes) < 0:
        raise InputError(
            f"{rows.locate(0)}: expected the numbers of rows, of columns and, for a coordinate "
            "matrix, of entries. Correct the line."
        )
    height, width = sizes[:2]
    if symmetric and height != width:
        raise InputError(f"{rows.locate(0)}: a symmetric matrix is square. Declare it general.")

    if layout == b"array":
        _check_entries(body, height * (height + 1) // 2 if symmetric else height * width, 1)
        i, j, values = _array_entries(body, height, symmetric)
    else:
        _check_entries(body, sizes[2], 2 if field == b"pattern" else 3)
        i, j, values = _coordinate_entries(body, height, width, field == b"pattern")
    named = source.options.format
    if symmetric and named != "incidence":
        are_marks = np.isin(values.doubles, (0, 1)).all() and values.fit_doubles
        if named is None and height < _SCIPY_CHECKS_BELOW and are_marks:
            source.doubt(
                "the banner says symmetric, which SciPy writes for a small incidence matrix too. "
                f"If it is one, pass {option('--format', 'incidence')}. For a graph, pass "
                f"{option('--format', 'mtx')}."
            )
        return _graph(body, i, j, values, height, weighted=field != b"pattern")
    if symmetric:
        below = np.flatnonzero(i != j)
        i, j, values = np.r_[i, j[below]], np.r_[j, i[below]], values[np.r_[: len(i), below]]
    is_meant = source.text.startswith(b"\n" + _INCIDENCE, banner.end())
    return from_entries(i, j, values, (height, width), source, is_meant=is_meant)


def _check_entries(body: Rows, promised: int, cells: int) -> None:
    if len(body) != promised:
        raise InputError(
            f"the size line promises {counted(promised, 'value')}, but the file holds "
            f"{len(body):,}. Correct that line, or fetch the file again if it is cut short."
        )
    if (wrong := body.sizes != cells).any():
        raise InputError(
            f"{body.locate(int(wrong.argmax()))}: the banner calls for "
            f"{counted(cells, 'number')} on each line. Correct the line or the banner."
        )


def _array_entries(body: Rows, height: int, symmetric: bool) -> tuple[Ints, Ints, Reals]:
    """Dense values run down the columns, from the diagonal if the matrix is symmetric."""
    j, i = np.triu_indices(height) if symmetric else np.divmod(np.arange(len(body)), height or 1)
    return i + 1, j + 1, body.numbers(body.codes, "value")


def _coordinate_entries(
    body: Rows, height: int, width: int, is_pattern: bool
) -> tuple[Ints, Ints, Reals]:
    values = Reals(np.ones(len(body)))
    if not is_pattern:
        values = body.numbers(body.column(2), "value")
        body = body.without_cells(body.offsets[1:] - 1)
    i, j = body.integers("an index").reshape(-1, 2).T
    if (outside := (i < 1) | (i > height) | (j < 1) | (j > width)).any():
        entry = int(outside.argmax())
        raise InputError(
            f"{body.locate(entry)}: the entry ({i[entry]}, {j[entry]}) is outside the "
            f"{height} × {width} matrix. Count from 1, or correct the size line."
        )
    return i, j, values


def _graph(body: Rows, i: Ints, j: Ints, values: Reals, size: int, *, weighted: bool) -> RawEdges:
    entries = np.flatnonzero(values.doubles)
    numbers = body.lines[entries]
    loops = (i == j)[entries]
    why = " (an edge of a graph, since the banner says symmetric)"
    return RawEdges(
        np.column_stack([i[entries], j[entries]]).ravel(),
        2 * np.arange(len(entries) + 1),
        weights=values[entries] if weighted else None,
        locate=lambda edge: f"line {numbers[edge]}{why if loops[edge] else ''}",
        declared_vertices=size,
    )


def write(graph: Hypergraph, target: Target) -> list[str]:
    ids, notes = positive_ids(graph, "Matrix Market")
    members = printing.label_cells(ids)[graph.members]
    if graph.weights is not None and (graph.sizes == 2).all():
        kind = "real symmetric"
        shape = (ids[-1], ids[-1], graph.edge_count)
        columns = [members[1::2], members[::2], printing.weight_cells(graph.given_weights)]
    else:
        refuse_weights(graph, "A Matrix Market incidence matrix")
        kind = "pattern general"
        shape = (ids[-1], graph.edge_count, len(members))
        edges = printing.label_cells(np.arange(1, graph.edge_count + 1))
        columns = [members, np.repeat(edges, graph.sizes)]
    banner = f"%%MatrixMarket matrix coordinate {kind}\n".encode()
    may_be_graph = kind == "pattern general" and shape[0] == shape[1]
    top = [banner, _INCIDENCE if may_be_graph else b"", f"{' '.join(map(str, shape))}\n".encode()]
    target.write(top, printing.lines_of_columns(*columns))
    return notes
