"""A dense array as a table, which has every layout that text has."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.errors import InputError
from cest_cli.files.cells import grid_of
from cest_cli.formats.entries import from_entries
from cest_cli.formats.registry import reader_named
from cest_cli.formats.source import Source
from cest_cli.hypergraph.phrases import Doubt
from cest_cli.hypergraph.raw import RawEdges, from_array
from cest_cli.messages import option

_SAMPLE_ROWS = 2000


def from_table(matrix: NDArray[Any], source: Source, first_id: int, *, is_index: bool) -> RawEdges:
    """With `is_index`, it is known to be PyTorch Geometric's: vertices above their edges."""
    options = source.options
    usual = "pairs" if is_index else "edges"
    layout = options.format if options.format in ("pairs", "incidence") else usual
    if layout == "incidence" and matrix.dtype.kind in "biuf" and not options.table_flags:
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
        return from_entries(
            rows + first_id, columns + first_id, values, matrix.shape, is_meant=True
        )
    if is_index and len(matrix) != 2:
        raise InputError(f"a hyperedge index has 2 rows, not {len(matrix):,}. Save its transpose.")
    if layout == "pairs" and len(matrix) == 2:
        # Sorted by edge, as the weights that go with an index are.
        matrix = matrix.T[np.argsort(matrix[1], kind="stable")]
    if matrix.dtype.kind == "f" and not options.table_flags:
        vertices = matrix[:, :2].ravel()
        from_array(vertices, np.arange(0, len(vertices) + 1, 2))  # Refuses fractions.
    table = Source.of_cells(grid_of(list(matrix.T), ()), replace(options, header=False))
    table.notes = source.notes
    return reader_named(layout).read(table)


def about_matrix(matrix: NDArray[Any]) -> list[str]:
    """Doubts about an array that is read with one edge a row."""
    if matrix.dtype.kind not in "iuf" or matrix.shape[1] < 3:
        return []
    top = np.sort(matrix[:_SAMPLE_ROWS], axis=1)
    repeats = ((top[:, 1:] == top[:, :-1]) & (top[:, 1:] > top.min())).any(axis=1)
    if len(matrix) == 2 and len(np.unique(matrix[1])) < matrix.shape[1] and matrix.min() >= 0:
        meaning = "it has vertices above their edges, as in PyTorch Geometric"
        name = "pairs"
    elif repeats.mean() > 0.5 or (len(top) > 2 and (top[:, 1] == 0).mean() > 0.5):
        meaning = "its rows are vertices and its columns edges"
        name = "incidence"
    else:
        return []
    return [
        Doubt(
            "Read each of the array's rows as one edge, though they repeat their values. If "
            f"{meaning}, pass {option('--format', name)}. If it is an edge list as written, pass "
            f"{option('--format', 'edges')}."
        )
    ]
