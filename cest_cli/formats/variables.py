"""Edges from named arrays, as NumPy and MATLAB files hold them."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import offsets_of
from cest_cli.errors import InputError
from cest_cli.files.limits import check_content
from cest_cli.formats.entries import from_entries
from cest_cli.formats.matrices import about_matrix, from_table
from cest_cli.formats.numbering import with_names
from cest_cli.formats.source import Source
from cest_cli.hypergraph.labels import as_label
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import Doubt, counted, listed, quoted
from cest_cli.hypergraph.raw import RawEdges, from_array
from cest_cli.messages import option
from cest_cli.rationals import as_fraction
from cest_cli.reals import Reals

Variables = Mapping[str, Any]
"""NumPy arrays by name. MATLAB's may also be sparse matrices, or 1-D arrays of cells."""

PYTORCH_NAME = "hyperedge_index"

_EXTRAS = ("weights", "labels")
_EXACT_WEIGHTS = "exact_weights"
_WEIGHTS = re.compile(r"((hyper)?edge_?)?(w|wts?|weights?)", re.IGNORECASE)


def from_variables(variables: Variables, source: Source, *, first_id: int) -> RawEdges:
    """Read `members` with `offsets`, or else the one variable that can hold the edges."""
    if "edges" not in variables and {"members", "offsets"} <= variables.keys():
        used = ["members", "offsets"]
        refuse_layout(source, "'members' with 'offsets'")
        raw = _from_offsets(*(_dense(variables[name]) for name in used))
    else:
        name = _name_of_edges(variables)
        used = [name]
        value = variables[name]
        if _is_sparse(value) or _is_cells(value):
            refuse_layout(source, quoted(name))
        if _is_sparse(value):
            entries = value.tocoo()
            is_meant = source.options.format is not None
            raw = from_entries(
                entries.row + 1, entries.col + 1, entries.data, entries.shape, is_meant=is_meant
            )
        elif _is_cells(value):
            raw = _from_cells(value)
        else:
            in_last_column = source.options.weighted and "weights" not in variables
            raw = _from_matrix(value, name, source, first_id, in_last_column)
    others = {name: value for name, value in variables.items() if name not in used}
    return with_extras(raw, others, source, first_id)


def refuse_layout(source: Source, what: str) -> None:
    flags = source.options.table_flags
    if source.options.format == "pairs":
        flags.append(option("--format", "pairs"))
    if flags:
        raise InputError(f"{flags[0]} is for tables, and {what} is none. Leave it out.")


def with_extras(raw: RawEdges, others: Variables, source: Source, first_id: int) -> RawEdges:
    """Take the weights and labels from the other variables, and account for the rest."""
    count = len(raw.offsets) - 1
    notes = list(raw.notes)
    unused = dict(others)
    fitting = [n for n in others if _WEIGHTS.fullmatch(n) and _is_vector(others[n], count)]
    if "weights" in others:
        weights = unused.pop("weights")
        raw = replace(raw, weights=_weights(weights, count), revised=_is_sparse(weights))
    elif len(fitting) == 1 and raw.weights is None:
        raw = replace(raw, weights=_weights(unused.pop(fitting[0]), count), revised=True)
        notes.append(f"Read {quoted(fitting[0])} as the weights of the edges.")
    if raw.weights is not None and _EXACT_WEIGHTS in unused:
        raw = replace(raw, weights=_with_all_digits(raw.weights, unused.pop(_EXACT_WEIGHTS)))
    labels = unused.pop("labels", None)
    if unused:
        note = f"Ignored {counted(len(unused), 'other array')} ({listed(sorted(unused))})."
        may_matter = any(v.dtype.kind in "biuf" and math.prod(v.shape) > 1 for v in unused.values())
        advice = (
            " If one holds the edges or their weights, name it 'edges' or 'weights'. "
            f"If none does, pass {option('--format', 'mat' if first_id else 'npz')}."
        )
        notes.append(Doubt(note + advice) if may_matter and not source.options.format else note)
    raw = replace(raw, notes=notes)
    if labels is not None and len(raw.members):
        raw = _labelled(raw, _dense(labels).ravel().tolist(), first_id)
    return raw


def _is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def _is_cells(value: Any) -> bool:
    return value.dtype == object and value.ndim == 1


def _is_vector(value: Any, length: int) -> bool:
    return value.dtype.kind in "iuf" and value.shape in ((length,), (length, 1), (1, length))


def _dense(value: Any) -> NDArray[Any]:
    if not _is_sparse(value):
        return value
    check_content(8 * math.prod(value.shape))
    return value.toarray()


def _name_of_edges(variables: Variables) -> str:
    for name in "edges", PYTORCH_NAME:
        if name in variables:
            return name
    arrays = {n: v for n, v in variables.items() if n not in _EXTRAS}
    arrays = {n: v for n, v in arrays.items() if v.ndim == 2 or _is_cells(v)}
    # MATLAB stores scalars and vectors as matrices too.
    names = (
        [name for name, value in arrays.items() if _is_cells(value) or min(value.shape) > 1]
        or [name for name, value in arrays.items() if max(value.shape) > 1]
        or list(arrays)
    )
    dense = [name for name in names if isinstance(arrays[name], np.ndarray)]
    if len(dense) == 1:
        edges = arrays[dense[0]]
        names = [name for name in names if not _may_derive(arrays[name], edges)]
    if len(names) == 1:
        return names[0]
    found = ", ".join(f"{quoted(name)} {array.shape}" for name, array in variables.items())
    raise InputError(
        f"{'several arrays' if names else 'no array'} could hold the edges (found: "
        f"{found or 'nothing'}). Save an m × k array with one edge a row, or a sparse incidence "
        "matrix, under the name 'edges'."
    )


def _may_derive(matrix: Any, edges: NDArray[Any]) -> bool:
    """Whether a sparse matrix fits these edges, as their incidence or adjacency matrix."""
    if not _is_sparse(matrix) or edges.dtype.kind not in "iuf" or not edges.size:
        return False
    height, width = matrix.shape
    if edges.max() != height:
        return False
    is_incidence = (width, matrix.nnz) == (len(edges), edges.size)
    return is_incidence or (height == width and not (matrix != matrix.T).nnz)


def _from_cells(cells: NDArray[Any]) -> RawEdges:
    """A cell array with one edge in each cell."""
    from cest_cli.files.mat_files import simplify

    edges = [simplify(np.asarray(cell)).ravel().astype(object) for cell in cells]
    return from_array(np.concatenate(edges), offsets_of(np.array([len(edge) for edge in edges])))


def _from_matrix(
    matrix: NDArray[Any], name: str, source: Source, first_id: int, weighted: bool
) -> RawEdges:
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(
            f"the array {quoted(name)} has shape {matrix.shape}. "
            f"Save an m × k array, one edge a row, or pass {option('--as-tensor')} for a tensor."
        )
    options = source.options
    if name == PYTORCH_NAME or options.table_flags or options.format in ("pairs", "incidence"):
        return from_table(matrix, source, first_id, is_index=name == PYTORCH_NAME)
    if not options.format:
        source.notes += about_matrix(matrix)
    weights = None
    padding = first_id - 1
    if weighted:
        weights = _weights(matrix[:, -1], len(matrix))
        matrix = matrix[:, :-1]
    if _is_padded(matrix, padding):
        filled = matrix != padding
        raw = from_array(matrix[filled], offsets_of(filled.sum(axis=1)))
        note = f"Read {counted(int((~filled).sum()), 'trailing cell')} of {padding} as padding."
        return replace(raw, weights=weights, notes=[note])
    if not source.options.format and _is_padded(matrix, foreign := -first_id):
        source.notes.append(
            Doubt(
                f"Read {foreign} as a vertex, though it only ever ends a row. If it pads short "
                f"edges, pad with {padding}. If it is a vertex, pass "
                f"{option('--format', 'edges')}."
            )
        )
    raw = from_array(matrix.ravel(), np.arange(len(matrix) + 1) * matrix.shape[1])
    return replace(raw, weights=weights)


def _is_padded(matrix: NDArray[Any], padding: int) -> bool:
    """Whether this number is below every id, and only ever fills up the ends of short rows."""
    if matrix.dtype.kind not in "iuf" or matrix.shape[1] < 3 or matrix[:, -1].min() != padding:
        return False
    blank = matrix == padding
    trailing = not blank[:, 0].any() and not (blank[:, :-1] & ~blank[:, 1:]).any()
    return trailing and bool(matrix.min() == padding)


def _from_offsets(members: NDArray[Any], offsets: NDArray[Any]) -> RawEdges:
    members = members.ravel()
    offsets = offsets.ravel()
    if not (
        offsets.dtype.kind in "iuf"
        and len(offsets) > 1
        and (offsets[0], offsets[-1]) == (0, len(members))
        and (offsets[1:] >= offsets[:-1]).all()
        and (offsets == offsets.astype(np.int64)).all()
    ):
        raise InputError(
            f"'offsets' must be whole numbers that rise from 0 to {len(members)}, the length of "
            "'members'. Save where each edge starts, and then where the last one ends."
        )
    return from_array(members, offsets.astype(np.int64))


def _weights(value: Any, edge_count: int) -> Reals:
    array = _dense(value)
    if array.dtype.kind not in "biuf" or array.size != edge_count:
        raise InputError(
            f"the weights are {counted(array.size, 'value')} of type {array.dtype.name} for "
            f"{counted(edge_count, 'edge')}. Save one real number for each edge."
        )
    return Reals.of(array)


def _with_all_digits(weights: Reals, spelled: Any) -> Reals:
    """As `edge_variables` saves them. They must still be those that the doubles round."""
    fractions = [as_fraction(str(text)) for text in _dense(spelled).ravel().tolist()]
    with suppress(OverflowError):
        if None not in fractions and np.array_equal(np.array(fractions, float), weights.doubles):
            return Reals.of(fractions)
    raise InputError(f"{_EXACT_WEIGHTS!r} does not agree with 'weights'. Correct it, or delete it.")


def _labelled(raw: RawEdges, labels: list[object], first_id: int) -> RawEdges:
    if raw.names is None:
        low = int(raw.members.min())
        high = int(raw.members.max())
        if (low, high) == (1 - first_id, len(labels) - first_id):
            first_id = low
            note = f"Counted the {counted(len(labels), 'label')} from {low}, as the edges do."
            raw = replace(raw, notes=[*raw.notes, note])
        if first_id <= low and high < first_id + len(labels):
            return with_names(raw, dict(enumerate(map(as_label, labels), first_id)))
    raise InputError(
        f"with {counted(len(labels), 'label')}, the edges must hold positions from {first_id} "
        f"to {first_id + len(labels) - 1}. Correct the edges, or leave 'labels' out."
    )


def edge_variables(
    graph: Hypergraph, vertices: NDArray[Any], text: type = str
) -> dict[str, NDArray[Any]]:
    """The arrays that hold the edges and their weights, with these values for the vertices.

    `text` is the type of array in which the format keeps strings.
    """
    members = vertices[graph.members]
    sizes = graph.sizes
    variables = {"members": members, "offsets": graph.offsets}
    if sizes.min() == sizes.max():
        variables = {"edges": members.reshape(graph.edge_count, -1)}
    if graph.weights is not None:
        variables["weights"] = graph.weights
    if not graph.given_weights.fit_doubles:
        variables[_EXACT_WEIGHTS] = np.array(list(map(str, graph.given_weights.fractions())), text)
    return variables
