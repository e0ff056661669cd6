"""What the public functions make of their arguments, and how they hand back results."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from itertools import takewhile
from traceback import walk_stack
from typing import Any, TypeVar

import numpy as np

from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import PathName
from cest_cli.io.reading import load_object, rebuild
from cest_cli.model.hypergraph.edge_set import E
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import Subject
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import CestWarning, UsageError
from cest_cli.runtime.messages import Message, PythonMessage
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.progress import Progress

R = TypeVar("R")


def as_hypergraph(
    function: str, value: Any, reading: ReadOptions, weights: Any = None
) -> Hypergraph:
    """Return the hypergraph that was given to the public function with this name."""
    graph = as_any_hypergraph(function, value, reading, weights)
    check_order(graph)
    return graph


def as_any_hypergraph(
    function: str, value: Any, reading: ReadOptions, weights: Any = None
) -> Hypergraph:
    """Return the hypergraph that was given, even if its edges are too large for a tensor."""
    if isinstance(value, SymmetricTensor):
        raise UsageError(f"{function}() needs a hypergraph, and this is a general tensor.")
    if isinstance(value, Hypergraph):
        return rebuild(value, weights, reading)
    return with_warnings(load_object(value, weights, reading))


def as_subject(function: str, value: Any, reading: ReadOptions, weights: Any = None) -> Subject:
    """Return the hypergraph or the general tensor that was given."""
    if isinstance(value, Hypergraph) or not (
        isinstance(value, SymmetricTensor) or reading.as_tensor
    ):
        return as_hypergraph(function, value, reading, weights)
    reading.check_for_tensor()
    if weights is not None:
        raise UsageError("weights are for edges, and this is a tensor. Leave them out.")
    if isinstance(value, SymmetricTensor):
        return value
    return SymmetricTensor.from_array(value, symmetrize=reading.symmetrize)


def of_any_sizes(function: str, value: Any, reading: ReadOptions) -> Hypergraph:
    """Return the hypergraph that was given to a function that makes no tensor of it."""
    if not isinstance(value, Hypergraph) and reading.order is None:
        reading = replace(reading, mixed=True)
    return as_any_hypergraph(function, value, reading)


def as_reading(function: str, keywords: Mapping[str, Any]) -> ReadOptions:
    _check_keywords(function, keywords, ReadOptions)
    return ReadOptions.among(keywords)


def split_keywords(function: str, keywords: Mapping[str, Any]) -> tuple[ReadOptions, Settings]:
    """Sort a function's further keywords into those of `read` and the settings."""
    _check_keywords(function, keywords, ReadOptions, Settings)
    return ReadOptions.among(keywords), Settings.among(keywords)


def as_list(given: Any) -> list[Any]:
    """Return the values of a keyword that takes one or several."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def as_path(given: PathName | None) -> str | None:
    return None if given is None else os.fsdecode(given)


def with_warnings(graph: E) -> E:
    """Issue each doubt as a warning, at the caller's own line."""
    for doubt in graph.doubts:
        text = Message(doubt).in_python
        if graph.source is not None:
            text = f"{printable(graph.source)}: {text}"
        warnings.warn(text, CestWarning, stacklevel=_depth_in_package())
    return graph


def _depth_in_package() -> int:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe(1)))
    return 1 + len(list(takewhile(lambda name: name.startswith("cest_cli."), modules)))


def as_vector(keyword: str, value: Any, graph: Subject) -> Floats:
    """Return a vector from numbers in the order of the vertices, from a mapping of labels, or from
    a file.
    """
    if isinstance(value, str | os.PathLike):
        from cest_cli.io.vectors import read_vector

        return read_vector(value, graph)
    if isinstance(value, Mapping) and len(value) == graph.vertex_count:
        value = [value.get(label, np.nan) for label in graph.labels.tolist()]
    try:
        vector = np.array(value, float)
    except (TypeError, ValueError):
        vector = np.empty(0)
    if (
        vector.shape != (size := graph.vertex_count,)
        or not np.isfinite(vector).all()
        or not vector.any()
    ):
        raise UsageError(f"{keyword} must be {size} finite numbers, one a vertex, and not all 0.")
    return vector


def _check_keywords(function: str, keywords: Mapping[str, Any], *kinds: type) -> None:
    known = {field.name for kind in kinds for field in fields(kind)}
    if unknown := keywords.keys() - known:
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")


def with_keywords(result: R) -> R:
    """Return a copy whose notes name Python's keywords in place of the command's flags."""
    notes = {
        name: type(texts)(map(PythonMessage, texts))
        for name in ("notes", "warnings", "doubts")
        if (texts := getattr(result, name, None))
    }
    return replace(result, **notes)  # type: ignore[type-var]


def delivered(result: R, progress: Progress) -> R:
    """Return the result for Python's callers, or raise the error that came after it was made."""
    result = with_keywords(result)
    progress.raise_failure([result])
    return result
