"""The `npz` format: named NumPy arrays, or a SciPy sparse incidence matrix."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.errors import InputError
from cest_cli.files.numpy_files import parse_archive, save_archive, storable
from cest_cli.files.target import Target
from cest_cli.formats.entries import from_entries
from cest_cli.formats.source import Source
from cest_cli.formats.variables import (
    Variables,
    edge_variables,
    from_variables,
    refuse_layout,
    with_extras,
)
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.raw import RawEdges

_SPARSE_PARTS = {
    "format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array",
}  # fmt: skip


def read(source: Source) -> RawEdges:
    variables = parse_archive(source.content)
    if {"format", "shape", "data"} <= variables.keys():
        refuse_layout(source, "a sparse matrix")
        raw = _from_sparse(variables, is_meant=source.options.format is not None)
        others = {name: array for name, array in variables.items() if name not in _SPARSE_PARTS}
        return with_extras(raw, others, source, first_id=0)
    return from_variables(variables, source, first_id=0)


def _from_sparse(variables: Variables, *, is_meant: bool) -> RawEdges:
    try:
        height, width = map(int, variables["shape"])
        rows, columns, values = _entries(variables, (height, width))
        sound = values.dtype.kind in "biuf" and rows.shape == columns.shape == (values.size,)
        for indices, bound in ((rows, height), (columns, width)):
            sound &= indices.dtype.kind == "i" and bool(((indices >= 0) & (indices < bound)).all())
    except (KeyError, ValueError, TypeError, IndexError, OverflowError):
        sound = False
    if not sound:
        raise InputError(
            "the sparse matrix is damaged, or is not real. Save the incidence matrix, vertices "
            "by edges, with scipy.sparse.save_npz."
        )
    return from_entries(rows, columns, values.ravel(), (height, width), is_meant=is_meant)


def _entries(variables: Variables, shape: tuple[int, int]) -> tuple[NDArray[Any], ...]:
    """Rows, columns and values. The usual layouts are simple enough to spare importing SciPy."""
    layout = variables["format"].astype(str).item()
    values = variables["data"]
    if layout == "coo":
        if "coords" in variables:
            return *variables["coords"], values
        return variables["row"], variables["col"], values
    if layout in ("csr", "csc"):
        pointers = variables["indptr"]
        minor = variables["indices"]
        if pointers[-1] != len(minor):
            raise ValueError
        major = np.repeat(np.arange(len(pointers) - 1), np.diff(pointers))
        return (major, minor, values) if layout == "csr" else (minor, major, values)

    from scipy import sparse

    if layout == "dia":
        matrix = sparse.dia_array((values, variables["offsets"]), shape)
    else:
        matrix = sparse.bsr_array((values, variables["indices"], variables["indptr"]), shape)
        matrix.check_format()
    entries = matrix.tocoo()
    return entries.row, entries.col, entries.data


def write(graph: Hypergraph, target: Target) -> list[str]:
    if graph.labels.dtype == object:
        variables = edge_variables(graph, np.arange(graph.vertex_count))
        variables["labels"] = storable(graph.labels)
    else:
        variables = edge_variables(graph, graph.labels)
    save_archive(variables, target)
    return []
