"""For formats that number the vertices and keep their names, if any, apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.errors import InputError, OutputError
from cest_cli.files.text.rows import Rows
from cest_cli.hypergraph.labels import Label, canonical, number_integers
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_LARGEST_ID = 2**31 - 1  # Other programs read these formats into 32-bit integers.


def numbered_from_one(rows: Rows, vertex_count: int, format_name: str) -> Ints:
    """Every cell as a vertex, of which a header has declared so many."""
    members = rows.integers("a vertex")
    if (outside := (members < 1) | (members > vertex_count)).any():
        position = int(outside.argmax())
        raise InputError(
            f"{rows.locate(rows.row_of(position))}: vertex {members[position]} is outside 1 to "
            f"{vertex_count}. {format_name} counts from 1: renumber the vertices or correct the "
            "header."
        )
    return members


def with_names(raw: RawEdges, names: dict[int, Label]) -> RawEdges:
    """Label numbered vertices. The numbers decide identity, so namesakes are kept apart."""
    members, distinct = number_integers(raw.members)
    ids = distinct.tolist()
    notes = list(raw.notes)
    if unnamed := sum(number not in names for number in ids):
        notes.append(f"Labelled {counted(unnamed, 'vertex')} without a name by number.")
    labels = canonical([names.get(number, number) for number in ids])
    if namesakes := _namesakes(labels):
        notes.append(
            f"Added their numbers to {counted(len(namesakes), 'label')} that vertices share, "
            f"such as {quoted(labels[min(namesakes)])}."
        )
    while namesakes:
        labels = [f"{name} ({ids[i]})" if i in namesakes else name for i, name in enumerate(labels)]
        namesakes = _namesakes(labels)
    declared = len(names) + unnamed
    return replace(raw, members=members, names=labels, declared_vertices=declared, notes=notes)


def _namesakes(labels: Sequence[Label]) -> set[int]:
    uses = Counter(labels)
    return {index for index, label in enumerate(labels) if uses[label] > 1}


def labels_are_ids(graph: Hypergraph) -> bool:
    labels = graph.labels
    return labels.dtype != object and bool(labels[0] >= 1 and labels[-1] <= _LARGEST_ID)


def positive_ids(graph: Hypergraph, format_name: str) -> tuple[Ints, list[str]]:
    """An id from 1 for each vertex: its own label if possible, and otherwise with a note."""
    if labels_are_ids(graph):
        return graph.labels, []
    return np.arange(1, graph.vertex_count + 1), [
        f"{format_name} cannot hold these labels, so the {counted(graph.vertex_count, 'vertex')} "
        "are numbered from 1 in sorted order."
    ]


def refuse_weights(graph: Hypergraph, format_name: str) -> None:
    """For a format that would lose them."""
    if graph.weights is not None:
        raise OutputError(
            f"{format_name} cannot hold weights, and without them the eigenvalues are others. "
            f"Write another format, such as .csv or .npz, or pass {option('--unweighted')} to "
            "leave them out."
        )
