"""The formats `npy`, `npz` and `mat`: edges in named arrays."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.io.edges.doubts import AS_WRITTEN
from cest_cli.io.edges.labels import as_label
from cest_cli.io.edges.raw import RawEdges, from_array
from cest_cli.io.formats import array_files
from cest_cli.io.formats.array_files import is_sparse
from cest_cli.io.formats.numbering import refuse_weights
from cest_cli.io.limits import check_content
from cest_cli.io.names import stem_of
from cest_cli.io.output.target import Target
from cest_cli.io.source import Source
from cest_cli.io.tables import headings, incidence, layout
from cest_cli.io.tables.headings import Role
from cest_cli.io.typed import tables as typed
from cest_cli.io.values import from_entries
from cest_cli.io.vertex_names import with_names
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.arrays import offsets_of
from cest_cli.runtime.errors import InputError, OutputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, listed, printable, quoted
from cest_cli.runtime.rationals import as_fraction
from cest_cli.runtime.reals import Reals

Arrays = Mapping[str, Any]
"""A file's arrays are kept by name.

They may be sparse matrices, and MATLAB's may be 1-D arrays of cells.
"""

_PYTORCH_NAME = "hyperedge_index"
_EXACT_WEIGHTS = "exact_weights"
_EXTRAS = "weights", "labels", _EXACT_WEIGHTS
_WEIGHTS = re.compile(r"((hyper)?edge_?)?(w|wts?|weights?)", re.IGNORECASE)


def read(source: Source) -> RawEdges:
    """Read `members` with `offsets`, or else the one array that can hold the edges."""
    arrays = array_files.load(source.content.data, str(source.format))
    if source.format == "npy" and stem_of(source.content.name) == _PYTORCH_NAME:
        arrays = {_PYTORCH_NAME: arrays["edges"]}
    first_id = int(source.format == "mat")
    has_offsets = "edges" not in arrays and {"members", "offsets"} <= arrays.keys()
    used = ["members", "offsets"] if has_offsets else [_name_of_edges(arrays)]
    others = {name: value for name, value in arrays.items() if name not in used}
    value = arrays[used[0]]
    options = source.options
    if is_matrix := not (has_offsets or is_sparse(value) or _is_cells(value)):
        has_weights = any(
            _may_be_weights(n) and _is_vector(v, len(value)) for n, v in others.items()
        )
        has_weights = has_weights or "weights" in others
        raw = _from_matrix(value, used[0], source, options.weighted and not has_weights)
    elif options.table_flags or options.format == "pairs":
        raise InputError(f"{quoted(used[0])} is no table. Leave out the options for tables.")
    elif has_offsets:
        raw = _from_offsets(_dense(value).ravel(), _dense(arrays["offsets"]).ravel())
    elif is_sparse(value):
        entries = value.tocoo()
        rows, columns = (index.astype(np.int64) + first_id for index in (entries.row, entries.col))
        raw = from_entries(rows, columns, _reals(entries.data), entries.shape, source)
    else:
        edges = [array_files.simplify(cell).ravel().astype(object) for cell in value]
        raw = from_array(np.concatenate(edges), offsets_of(np.array(list(map(len, edges)))))
        raw = replace(raw, doubts_repeats=options.format is None)
    return _with_extras(raw, others, source, first_id, has_columns=is_matrix)


def _may_be_weights(name: str) -> bool:
    is_amount = headings.role_of(name.removesuffix("s")) is Role.AMOUNT
    return is_amount or name in ("val", "vals", "data") or bool(_WEIGHTS.fullmatch(name))


def _is_cells(value: Any) -> bool:
    return value.dtype == object and value.ndim == 1


def _is_vector(value: Any, length: int) -> bool:
    return value.dtype.kind in "iuf" and value.shape in ((length,), (length, 1), (1, length))


def _dense(value: Any) -> NDArray[Any]:
    if not is_sparse(value):
        return value
    check_content(8 * math.prod(value.shape))
    return value.toarray()


def _reals(array: NDArray[Any]) -> Reals:
    if array.dtype.kind not in "biuf":
        raise InputError(f"some values are of the type {array.dtype.name}. Save real numbers.")
    return Reals.of(array)


def _name_of_edges(arrays: Arrays) -> str:
    for name in "edges", _PYTORCH_NAME:
        if name in arrays:
            return name
    fitting = {
        n: v for n, v in arrays.items() if n not in _EXTRAS and (v.ndim == 2 or _is_cells(v))
    }
    # MATLAB stores scalars and vectors as matrices too.
    names = (
        [name for name, value in fitting.items() if _is_cells(value) or min(value.shape) > 1]
        or [name for name, value in fitting.items() if max(value.shape) > 1]
        or list(fitting)
    )
    if len(names) == 1:
        return names[0]
    found = ", ".join(f"{quoted(name)} {array.shape}" for name, array in arrays.items())
    raise InputError(
        f"{'several arrays' if names else 'no array'} could hold the edges (found: "
        f"{found or 'nothing'}). Save an m × k array with one edge a row, or a sparse incidence "
        "matrix, under the name 'edges'."
    )


def _from_matrix(
    matrix: NDArray[Any], name: str, source: Source, ends_in_weights: bool
) -> RawEdges:
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(
            f"the array {quoted(name)} has shape {matrix.shape}. Save an m × k array, one edge a "
            f"row, or pass {option('--as-tensor')} for a tensor."
        )
    options = source.options
    if name == _PYTORCH_NAME or options.table_flags or options.format in ("pairs", "incidence"):
        return _from_table(matrix, source, is_index=name == _PYTORCH_NAME)
    if options.format is None and len(matrix) == 2 < matrix.shape[1] and _both_repeat(matrix):
        source.doubt(
            "both rows repeat their numbers, as in PyTorch Geometric's hyperedge index. If the "
            f"first has the vertices and the second their edges, pass {option('--format', 'pairs')}"
            f". If each column is an edge, save the transpose. {AS_WRITTEN}"
        )
    if options.format is None and _are_columns(matrix, name):
        source.doubt(
            f"the rows of {quoted(name)} seem to be the first vertices of the edges, the second "
            f"and so on. If each column is an edge, save the transpose. {AS_WRITTEN}"
        )
    weights = _reals(matrix[:, -1]) if ends_in_weights else None
    matrix = matrix[:, :-1] if ends_in_weights else matrix
    padding, foreign = (0, -1) if source.format == "mat" else (-1, 0)
    if options.format is None and _is_padded(matrix, foreign):
        source.doubt(
            f"{foreign} only ever ends a row. If it pads short edges, pass "
            f"{option('--missing', foreign)}. {AS_WRITTEN}"
        )
    is_filled = matrix != padding if _is_padded(matrix, padding) else np.ones(matrix.shape, bool)
    if gaps := matrix.size - int(is_filled.sum()):
        source.notes.append(f"Read {counted(gaps, 'trailing cell')} of {padding} as padding.")
    raw = from_array(matrix[is_filled], offsets_of(is_filled.sum(axis=1)))
    return replace(raw, weights=weights, doubts_repeats=options.format is None)


def _are_columns(matrix: NDArray[Any], name: str) -> bool:
    """Tell whether it is wide, and all its rows would be one edge or it is PyTorch's
    list of links.
    """
    if not 1 < len(matrix) < matrix.shape[1] or matrix.dtype.kind not in "iuf":
        return False
    return name == "edge_index" or bool((np.sort(matrix) == np.sort(matrix[0])).all())


def _both_repeat(matrix: NDArray[Any]) -> bool:
    return matrix.dtype.kind in "iuf" and all(len(np.unique(row)) < len(row) for row in matrix)


def _is_padded(matrix: NDArray[Any], padding: int) -> bool:
    """Tell whether this number is below every id, and only ever fills up the ends of short rows."""
    if matrix.dtype.kind not in "iuf" or matrix.shape[1] < 3 or matrix[:, -1].min() != padding:
        return False
    blank = matrix == padding
    is_trailing = not blank[:, 0].any() and not (blank[:, :-1] & ~blank[:, 1:]).any()
    return is_trailing and bool(matrix.min() == padding)


def _from_table(matrix: NDArray[Any], source: Source, *, is_index: bool) -> RawEdges:
    """Read edges from a table.

    With `is_index` it is PyTorch Geometric's: vertices above their edges.
    """
    options = source.options
    name = options.format if options.format in ("pairs", "incidence") else None
    name = name or ("pairs" if is_index else "edges")
    if name == "incidence" and matrix.dtype.kind in "biuf" and not options.table_flags:
        rows, columns = np.nonzero(matrix)
        first_id = int(source.format == "mat")
        values = Reals.of(matrix[rows, columns])
        return from_entries(rows + first_id, columns + first_id, values, matrix.shape, source)
    if is_index and len(matrix) != 2:
        raise InputError(f"a hyperedge index has 2 rows, not {len(matrix):,}. Save its transpose.")
    if name == "pairs" and len(matrix) == 2:  # By edge, as the weights that go with it are.
        matrix = matrix.T[np.argsort(matrix[1], kind="stable")]
    padding = 0 if source.format == "mat" else -1
    ends = range(3, min(matrix.shape[1], MAX_ORDER) + 1)
    is_open = name == "edges" and options.format is None and str(padding) not in options.missing
    if is_open and any(_is_padded(matrix[:, :end], padding) for end in ends):
        source.doubt(
            f"{padding} may pad edges. If so, pass {option('--missing', padding)}. {AS_WRITTEN}"
        )
    table = Source.of_table(typed.of_columns(matrix.T, None), replace(options, header=False))
    table.notes, table.format, table.is_bracketed = source.notes, name, True
    return (incidence if name == "incidence" else layout).read(table)


def _from_offsets(members: NDArray[Any], offsets: NDArray[Any]) -> RawEdges:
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


def _with_extras(
    raw: RawEdges, others: dict[str, Any], source: Source, first_id: int, *, has_columns: bool
) -> RawEdges:
    """Take the weights and the labels from the other arrays, and account for the rest.

    If the edges have columns, `--weighted` means the last, unless an array's name suits weights.
    """
    options = source.options
    count = len(raw.offsets) - 1
    labels = others.pop("labels", None)
    fitting = [name for name, value in others.items() if _is_vector(value, count)]
    named = ["weights"] if "weights" in others else list(filter(_WEIGHTS.fullmatch, fitting))
    likely = [name for name in fitting if _may_be_weights(name) or not has_columns]
    named = named or (likely if options.weighted else [])
    if len(named) == 1:
        weights = _reals(_dense(others.pop(named[0])))
        if len(weights) != count:
            raise InputError(
                f"there are {counted(len(weights), 'weight')} for {counted(count, 'edge')}. Save "
                "one real number for each edge."
            )
        if _EXACT_WEIGHTS in others:
            weights = _with_all_digits(weights, others.pop(_EXACT_WEIGHTS))
        raw = replace(raw, weights=weights)
    elif (
        fitting
        and count > 1
        and raw.weights is None
        and not (options.unweighted or options.weights_file)
    ):
        or_option = f" or pass {option('--weighted')}" if likely == fitting[:1] else ""
        source.doubt(
            f"the array {quoted(fitting[0])} has a number for each edge. If it holds their "
            f"weights, name it 'weights'{or_option}. If not, pass "
            f"{option('--unweighted')}."
        )
    matrices = [
        n for n, v in others.items() if v.ndim == 2 and min(v.shape) > 1 and not is_sparse(v)
    ]
    if matrices and options.format is None:
        source.doubt(
            f"the array {quoted(matrices[0])} may hold further edges. Save all of them under the "
            f"name 'edges', or pass {option('--format', source.format)} to leave it out."
        )
    if others:
        source.notes.append(
            f"Ignored {counted(len(others), 'other array')} ({listed(sorted(others))})."
        )
    if labels is None or not len(raw.members):
        return raw
    return _labelled(raw, _dense(labels).ravel().tolist(), first_id)


def _with_all_digits(weights: Reals, spelled: Any) -> Reals:
    """Return the weights with all their digits, as `write` saves them.

    They must still be those that the doubles round.
    """
    fractions = [as_fraction(str(text)) for text in _dense(spelled).ravel().tolist()]
    with suppress(OverflowError):
        if None not in fractions and np.array_equal(np.array(fractions, float), weights.doubles):
            return Reals.of(fractions)
    raise InputError(f"{_EXACT_WEIGHTS!r} does not agree with 'weights'. Correct it, or delete it.")


def _labelled(raw: RawEdges, labels: list[object], first_id: int) -> RawEdges:
    if raw.names is None:
        low, high = int(raw.members.min()), int(raw.members.max())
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


def write(graph: Hypergraph, target: Target, kind: str) -> list[str]:
    positions = np.arange(graph.vertex_count)
    vertices: NDArray[Any]
    if kind == "mat":
        vertices = positions + 1.0
    else:
        vertices = positions if graph.labels.dtype == object and kind == "npz" else graph.labels
    members = vertices[graph.members]
    arrays: dict[str, NDArray[Any]] = {"members": members, "offsets": graph.offsets}
    if np.ptp(graph.sizes) == 0:
        arrays = {"edges": members.reshape(graph.edge_count, -1)}
    if kind == "npy":
        refuse_weights(graph, "An .npy file")
        if "edges" not in arrays:
            raise OutputError(
                f"{printable(target.path)}: .npy cannot hold edges of mixed sizes. Write an .npz "
                f"file, or keep one size with {option('--order')}."
            )
    if graph.weights is not None:
        arrays["weights"] = graph.weights
    if not graph.given_weights.fit_doubles:
        arrays[_EXACT_WEIGHTS] = np.array(graph.given_weights.fractions(), object)
    if not np.array_equal(vertices, graph.labels):
        arrays["labels"] = graph.labels
    array_files.save(arrays, target, kind)
    return []
