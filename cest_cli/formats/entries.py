"""Edges from the entries of an incidence matrix, vertices by edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Ints
from cest_cli.errors import InputError
from cest_cli.hypergraph.incidence import Incidence
from cest_cli.hypergraph.labels import number_integers
from cest_cli.hypergraph.phrases import Doubt, counted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option


def from_entries(
    rows: Ints, columns: Ints, values: NDArray[Any], shape: tuple[int, int], *, is_meant: bool
) -> RawEdges:
    """Each column is an edge, whose vertices are the rows with a nonzero entry.

    Unless the matrix is known to be meant so, the signs of another meaning raise doubts.
    """
    if not np.isfinite(values).all():
        entry = int(np.isfinite(values).argmin())
        raise InputError(
            f"row {rows[entry]}, column {columns[entry]}: the entry is {values[entry]}. "
            "Mark each membership with 1."
        )
    rows, columns, values = (array[values != 0] for array in (rows, columns, values))
    edges, used = number_integers(columns)
    notes: list[str] = []
    if others := np.count_nonzero(values != 1):
        note = f"Read {counted(int(others), 'value')} other than 1 as plain membership."
        advice = (
            f" If they are no weights, pass {option('--format', 'incidence')}. Give weights in "
            f"{option('--weights-file')}."
        )
        notes.append(note if is_meant else Doubt(note + advice))
    if empty := shape[1] - len(used):
        notes.append(f"Dropped {counted(empty, 'empty column')}.")
    if not is_meant and _is_symmetric(rows, columns, shape):
        notes.append(
            Doubt(
                f"Read the {counted(shape[1], 'column')} as edges, though the pattern is "
                f"symmetric. If that is right, pass {option('--format', 'incidence')}. For a "
                "graph's adjacency matrix, save it as a 'symmetric' .mtx, or list its edges."
            )
        )
    order, offsets = Incidence.of(edges, len(used))
    return RawEdges(
        rows[order],
        offsets,
        locate=lambda edge: f"column {used[edge]}",
        declared_vertices=shape[0],
        notes=notes,
        edge_numbers=used,
    )


def _is_symmetric(rows: Ints, columns: Ints, shape: tuple[int, int]) -> bool:
    if shape[0] != shape[1] or not len(rows):
        return False
    if not np.array_equal(np.sort(rows), np.sort(columns)):  # Far cheaper than sorting pairs.
        return False
    entries = np.array([rows, columns])
    mirrored = entries[::-1]
    return np.array_equal(entries[:, np.lexsort(entries)], mirrored[:, np.lexsort(mirrored)])
