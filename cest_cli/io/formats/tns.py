"""The `tns` format of FROSTT: the indices and the value of each entry of a sparse tensor."""

import math
from dataclasses import replace

import numpy as np

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.edges.sets import repeated_rows
from cest_cli.io.numerals import is_number
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.reals import Reals

_AS_TENSOR = f"For the tensor itself, pass {option('--as-tensor')}."


def entry_rows(source: Source) -> Rows:
    """Return the rows below any header."""
    rows = source.rows.filled()
    if len(rows) > 1 and not any(map(is_number, rows.cells(0))):
        source.notes.append(f"Skipped 1 header ({rows.locate(0)}).")
        return rows.between(1)
    return rows


def read(source: Source) -> RawEdges:
    rows = entry_rows(source)
    if (wrong := (rows.sizes != rows.sizes[-1]) | (rows.sizes < 3)).any():
        raise InputError(
            f"{rows.locate(int(wrong.argmax()))}: each line of a FROSTT tensor has as many "
            "indices as the others, and then a value. Correct it, or pass "
            f"{option('--format', 'edges')}."
        )
    order = int(rows.sizes[0]) - 1
    numbers = rows.numbers(rows.column(order), "value")
    values = numbers.doubles
    cells = rows.only_columns(range(order))
    raw = RawEdges(cells.integers("an index"), cells.offsets, None, numbers, rows.locate)
    indices = raw.members.reshape(-1, order)
    edges = np.sort(indices, axis=1)
    repeats, originals = repeated_rows(edges)
    if (is_negative := values < 0).any():
        raise InputError(
            f"{rows.locate(int(is_negative.argmax()))}: the value is negative, as no weight of an "
            f"edge can be. {_AS_TENSOR}"
        )
    if _is_symmetric(indices, numbers, repeats, originals):
        return _one_of_each(raw, edges, numbers, np.unique(originals))
    is_plain = not len(repeats) and (edges[:, 1:] > edges[:, :-1]).all()
    if not (source.options.weighted or source.options.unweighted) and not (
        is_plain and (values == 1).all()
    ):
        raise InputError(
            "this FROSTT tensor is no whole adjacency tensor, which has every permutation of "
            f"each edge. If each line is an edge and its weight, pass {option('--weighted')}. "
            f"{_AS_TENSOR}"
        )
    if len(repeats) and not source.options.format:
        source.doubt(
            f"{rows.locate(int(repeats[0]))}: this entry permutes the indices of another. If each "
            f"is an edge, and all modes number the same vertices, pass "
            f"{option('--format', 'tns')}. {_AS_TENSOR}"
        )
    return replace(raw, doubts_repeats=source.options.format is None)


def _is_symmetric(indices: Ints, values: Reals, repeats: Ints, originals: Ints) -> bool:
    """Tell whether every edge is there in each of its orders, with one value."""
    edge_count = len(indices) - len(repeats)
    firsts = np.arange(len(indices))
    firsts[repeats] = originals
    return (
        len(indices) == edge_count * math.factorial(indices.shape[1])
        and not len(repeated_rows(indices)[0])
        and not values.differ_from(firsts).any()
    )


def _one_of_each(raw: RawEdges, edges: Ints, values: Reals, chosen: Ints) -> RawEdges:
    order = edges.shape[1]
    scale = math.factorial(order - 1)
    with np.errstate(over="ignore"):
        weights = Reals(scale * values.doubles[chosen])
    note = f"An edge's weight is {scale} times its entries."
    if np.isfinite(weights.doubles).all():
        kinds, entries = values[chosen].distinct()
        weights = Reals.of([scale * entry for entry in entries])[kinds]
    return replace(
        raw,
        members=edges[chosen].ravel(),
        offsets=raw.offsets[: len(chosen) + 1],
        weights=weights,
        locate=lambda edge: raw.locate(int(chosen[edge])),
        notes=[f"Read a whole symmetric tensor. {note}"],
    )
