"""Eigenvector files: a value for each vertex, under the user's own labels."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.content import as_text, naming, read_content
from cest_cli.io.edges.labels import Label, as_label, is_text, tidy, whole_number
from cest_cli.io.formats import array_files
from cest_cli.io.names import plain_name
from cest_cli.io.numerals import is_number
from cest_cli.io.output.atomic import PathName, is_stream
from cest_cli.io.output.target import Target
from cest_cli.io.rows import Rows
from cest_cli.io.text import printing
from cest_cli.io.text.splitting import split
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.phrases import Locator, counted, printable, quoted

EXTENSIONS = (".csv", ".tsv", ".npz", ".npy", ".mat")

_ARRAYS = (".npz", ".npy", ".mat")
_MOST_TITLES = 10
_SAME_GRAPH = "Use a vector of this hypergraph, read with the same options."


def _extension(path: PathName) -> str:
    return os.path.splitext(plain_name(os.fsdecode(path)))[1]


def check_vector_path(path: PathName) -> None:
    """Raise UsageError unless the extension picks a format. Devices and pipes get CSV."""
    if _extension(path) not in EXTENSIONS and not is_stream(path):
        raise UsageError(
            f"{printable(path)}: the name tells no format for a vector. "
            f"End it in one of {', '.join(EXTENSIONS)}."
        )


def write_vector(path: PathName, labels: NDArray[Any], vector: Floats, eigenvalue: float) -> None:
    """Write atomically, in the format that the extension picks, losing no digits."""
    check_vector_path(path)
    target = Target(os.fsdecode(path))
    extension = _extension(path)
    if extension == ".npy":
        array_files.save({"vector": vector}, target, "npy")
    elif extension in _ARRAYS:
        arrays = {"vertex": labels, "vector": vector, "eigenvalue": np.array(eigenvalue)}
        array_files.save(arrays, target, extension[1:])
    else:
        separator = "\t" if extension == ".tsv" else ","
        rows = printing.lines_of_values(labels, vector, separator)
        target.write([f"vertex{separator}value\n".encode()], rows)


def read_vector(path: PathName, graph: EdgeSet) -> Floats:
    """Return the saved value of each vertex of `graph`, matched by label where the
    file has labels.
    """
    with naming(name := os.fsdecode(path)):
        content = read_content(name).data
        if (extension := _extension(path)) in _ARRAYS:
            vector = _from_arrays(array_files.load(content, extension[1:]), graph)
        else:
            vector = _from_rows(split(as_text(content, None)).rows.filled(), graph)
        if not (finite := np.isfinite(vector)).all():
            vertex = int(finite.argmin())
            raise InputError(
                f"the value of vertex {quoted(graph.labels[vertex])} is {vector[vertex]}. "
                "Every value must be a finite number."
            )
        if not vector.any():
            raise InputError("every value is 0. An eigenvector needs a nonzero entry.")
    return vector


def _from_arrays(arrays: Mapping[str, Any], graph: EdgeSet) -> Floats:
    values = np.asarray(next(iter(arrays.values())) if len(arrays) == 1 else arrays.get("vector"))
    if values.dtype.kind not in "iuf" or values.size not in values.shape:
        raise InputError("there is no vector of real numbers. Save one under the name 'vector'.")
    vector = values.astype(np.float64).ravel()
    if "vertex" not in arrays:
        return _in_vertex_order(vector, graph)
    labels = np.asarray(arrays["vertex"]).ravel()
    if len(labels) != len(vector):
        raise InputError("'vertex' and 'vector' differ in length. Save one value for each vertex.")
    names = labels if labels.dtype.kind == "i" else [as_label(name) for name in labels.tolist()]
    return _by_label(names, vector, graph, lambda row: f"entry {row + 1}")


def _from_rows(rows: Rows, graph: EdgeSet) -> Floats:
    start = 0
    while start < min(len(rows), _MOST_TITLES) and not is_number(rows.cells(start)[-1]):
        start += 1
    header = [name.casefold() for name in rows.cells(start - 1)] if start else []
    rows = rows.between(start)
    if not len(rows):
        raise InputError("there are no values. Write a vertex and its value on each line.")
    width = int(rows.sizes[0])
    has_row_numbers = width == 3 and header == ["vertex", "value"]
    widest = 3 if has_row_numbers else 2
    if (wrong := (rows.sizes != width) | (rows.sizes > widest)).any():
        raise InputError(
            f"{rows.locate(int(wrong.argmax()))}: expected a vertex and its value. "
            "Write those two on each line."
        )
    values = rows.numbers(rows.column(width - 1), "value").doubles
    if width == 1:
        return _in_vertex_order(values, graph)
    codes = rows.column(width - 2)
    names = (
        codes if codes.min() >= 0 else [printing.unescape(rows.spell(c)) for c in codes.tolist()]
    )
    return _by_label(names, values, graph, rows.locate)


def _in_vertex_order(values: Floats, graph: EdgeSet) -> Floats:
    if len(values) != graph.vertex_count:
        raise InputError(
            f"the vector has {counted(len(values), 'value')}, but the hypergraph has "
            f"{counted(graph.vertex_count, 'vertex')}. {_SAME_GRAPH}"
        )
    return values


def _by_label(
    names: Ints | Sequence[Label], values: Floats, graph: EdgeSet, locate: Locator
) -> Floats:
    vertices = _find(names, graph.labels)
    if vertices.min(initial=0) < 0:
        row = int(vertices.argmin())
        raise InputError(
            f"{locate(row)}: {quoted(names[row])} is not a vertex of the hypergraph. {_SAME_GRAPH}"
        )
    uses = np.bincount(vertices, minlength=graph.vertex_count)
    if uses.max() > 1:
        row = int(np.flatnonzero(vertices == uses.argmax())[1])
        raise InputError(f"{locate(row)}: vertex {quoted(names[row])} is repeated. Keep one value.")
    if uses.min() == 0:
        raise InputError(
            f"the vector has {counted(len(values), 'value')} for "
            f"{counted(graph.vertex_count, 'vertex')}; vertex "
            f"{quoted(graph.labels[uses.argmin()])} is missing. {_SAME_GRAPH}"
        )
    vector = np.empty(graph.vertex_count)
    vector[vertices] = values
    return vector


def _find(names: Ints | Sequence[Label], labels: NDArray[Any]) -> Ints:
    """Return the vertex with each name, or −1."""
    if isinstance(names, np.ndarray):
        if labels.dtype != object:
            places = np.searchsorted(labels, names).clip(max=len(labels) - 1)
            return np.where(labels[places] == names, places, -1)
        names = names.tolist()
    vertices: dict[Label | None, int] = {label: i for i, label in enumerate(labels.tolist())}
    if not is_text(labels):
        return np.array([vertices.get(whole_number(name), -1) for name in names], np.int64)
    for vertex, label in enumerate(labels):  # As text files spell it, and as spreadsheets re-save.
        vertices.setdefault(printing.writable(label), vertex)
        vertices.setdefault(printing.unescape(label), vertex)
    return np.array([vertices.get(tidy(name), -1) for name in names], np.int64)
