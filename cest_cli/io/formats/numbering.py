"""For formats that number the vertices from 1, or hold no weights."""

import numpy as np

from cest_cli.io.rows import Rows
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError, OutputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted

_LARGEST_ID = 2**31 - 1  # Other programs read these formats into 32-bit integers.


def numbered_from_one(rows: Rows, vertex_count: int, format_name: str) -> Ints:
    """Return every cell as a vertex, of which a header has declared so many."""
    members = rows.integers("a vertex")
    if (outside := (members < 1) | (members > vertex_count)).any():
        position = int(outside.argmax())
        raise InputError(
            f"{rows.locate_cell(position)}: vertex {members[position]} is outside 1 to "
            f"{vertex_count}. {format_name} counts from 1: renumber the vertices or correct the "
            "header."
        )
    return members


def labels_are_ids(graph: Hypergraph) -> bool:
    labels = graph.labels
    return labels.dtype != object and bool(labels[0] >= 1 and labels[-1] <= _LARGEST_ID)


def positive_ids(graph: Hypergraph, format_name: str) -> tuple[Ints, list[str]]:
    """Return an id from 1 for each vertex: its own label if possible, and otherwise with a note."""
    if labels_are_ids(graph):
        return graph.labels, []
    return np.arange(1, graph.vertex_count + 1), [
        f"{format_name} cannot hold these labels, so the {counted(graph.vertex_count, 'vertex')} "
        "are numbered from 1 in sorted order."
    ]


def refuse_weights(graph: Hypergraph, format_name: str) -> None:
    """Refuse weights for a format that would lose them."""
    if graph.weights is not None:
        raise OutputError(
            f"{format_name} cannot hold weights, and without them the eigenvalues are others. "
            f"Write another format, such as .csv or .npz, or pass {option('--unweighted')} to "
            "leave them out."
        )
