"""Edges from Python objects: arrays, lists, and other libraries' hypergraphs."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cest_cli.io.edges.libraries import export
from cest_cli.io.edges.raw import RawEdges, from_array, from_lists
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, quoted
from cest_cli.runtime.reals import Reals


def gather(edges: Any, weights: Any) -> RawEdges:
    """Weights that are given outrank those that the object holds."""
    if (foreign := export(edges)) is None:
        raw = replace(_gather(edges), doubts_repeats=True)
    else:
        raw = _gather(foreign.edges)
        raw = replace(raw, declared_vertices=foreign.vertices, notes=foreign.notes, verbatim=True)
        if foreign.edge_ids is not None:
            raw = replace(raw, edge_names=foreign.edge_ids.copy)
        weights = foreign.weights if weights is None else weights
    return with_weights(raw, weights)


def with_weights(raw: RawEdges, weights: Any) -> RawEdges:
    if weights is None:
        return raw
    return replace(raw, weights=_gather_weights(weights, len(raw.offsets) - 1))


def _gather(edges: Any) -> RawEdges:
    if hasattr(edges, "toarray"):
        raise InputError("a sparse matrix is not a list of edges. Pass each edge's vertices.")
    names = None
    if hasattr(edges, "keys"):  # A mapping, or a pandas series.
        names = partial(tuple, list(edges.keys()))
    if hasattr(edges, "__array__"):
        edges = np.asarray(edges)
        if edges.ndim > 2:
            raise InputError(
                f"an array with {edges.ndim} axes is no list of edges. If it is a tensor, pass "
                f"{option('--as-tensor')}."
            )
        if edges.ndim == 2:
            return from_array(edges.ravel(), np.arange(len(edges) + 1) * edges.shape[1])
    return replace(from_lists(rows_in(edges)), edge_names=names)


def rows_in(edges: Any) -> list[list[Any]]:
    if isinstance(edges, Mapping):
        edges = edges.values()
    return [_items(edge, "an edge") for edge in _items(edges, "a list of edges")]


def _items(value: Any, role: str) -> list[Any]:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    if is_scalar or not isinstance(value, Iterable):
        raise InputError(
            f"{quoted(value)} is not {role}. Give edges such as [[1, 2, 3], [3, 4, 5]], "
            "or use read() for a file."
        )
    return list(value)


def _gather_weights(weights: Any, edge_count: int) -> Reals:
    try:
        values = weights if hasattr(weights, "__array__") else list(weights)
        if np.shape(values) == (edge_count,):
            return Reals.of(values)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"weights must be {counted(edge_count, 'real number')}, one for each edge: floats, whole "
        "numbers, fractions or decimals."
    )
