"""What the public functions make of their arguments."""

import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from itertools import takewhile
from traceback import walk_stack
from typing import Any

import numpy as np

from cest_cli.io.options import ReadOptions
from cest_cli.io.reading import load_object
from cest_cli.model.hypergraph.edge_set import E
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.model.settings import Settings
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import CestWarning, UsageError, as_failure
from cest_cli.runtime.messages import Message
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.watch import Watch, current_watch
from cest_cli.runtime.workers.opening import open_pool
from cest_cli.runtime.workers.pool import Pool
from cest_cli.solver.subjects import Subject


def as_hypergraph(
    function: str, value: Any, options: Mapping[str, Any], weights: Any = None
) -> Hypergraph:
    """`options` are keywords of `read`, as they were given to this public function."""
    graph = as_any_hypergraph(function, value, options, weights)
    check_order(graph)
    return graph


def as_any_hypergraph(
    function: str, value: Any, options: Mapping[str, Any], weights: Any = None
) -> Hypergraph:
    """The same, with edges that may be too large for a tensor."""
    reading = as_reading(function, options)
    if isinstance(value, SymmetricTensor):
        raise UsageError(f"{function}() needs a hypergraph, and this is a general tensor.")
    if not isinstance(value, Hypergraph):
        return with_warnings(load_object(value, weights, reading))
    if weights is not None or reading != ReadOptions():
        raise UsageError(
            "weights and the keywords of read() apply to a frame or a list of edges, and this is "
            "already a Hypergraph. Pass them to read()."
        )
    return value


def as_subject(
    function: str, value: Any, options: Mapping[str, Any], weights: Any = None
) -> Subject:
    """The same, for a function that takes a general tensor too."""
    reading = as_reading(function, options)
    if not (isinstance(value, SymmetricTensor) or reading.as_tensor):
        return as_hypergraph(function, value, options, weights)
    reading.check_for_tensor()
    if weights is not None:
        raise UsageError("weights are for edges, and this is a tensor. Leave them out.")
    if isinstance(value, SymmetricTensor):
        return value
    return SymmetricTensor.from_array(value, symmetrize=reading.symmetrize)


def of_any_sizes(function: str, value: Any, options: Mapping[str, Any]) -> Hypergraph:
    """For a function that needs no tensor, and so no word on mixed sizes."""
    if not isinstance(value, Hypergraph) and options.get("order") is None:
        options = {**options, "mixed": True}
    return as_any_hypergraph(function, value, options)


def as_reading(function: str, keywords: Mapping[str, Any]) -> ReadOptions:
    _check_keywords(function, keywords, ReadOptions)
    return ReadOptions.among(keywords)


def split_keywords(
    function: str, keywords: Mapping[str, Any]
) -> tuple[Mapping[str, Any], Settings]:
    """For a function whose further keywords are those of `read` and the settings."""
    return vars(ReadOptions.among(keywords)), as_settings(function, keywords, ReadOptions)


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
    """From numbers in the order of the vertices, from a mapping of labels, or from a file."""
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


def as_settings(function: str, keywords: Mapping[str, Any], *others: type) -> Settings:
    """Refuses a keyword that is neither a setting nor a field of one of the other classes."""
    _check_keywords(function, keywords, Settings, *others)
    return Settings.among(keywords)


def _check_keywords(function: str, keywords: Mapping[str, Any], *kinds: type) -> None:
    known = {field.name for kind in kinds for field in fields(kind)}
    if unknown := keywords.keys() - known:
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")


@contextmanager
def working(settings: Settings, results: Sequence[Any]) -> Iterator[tuple[Pool, Watch]]:
    """An error that comes after some of the work is done is raised with what `results` holds."""
    watch = current_watch()
    try:
        with open_pool(settings) as pool:
            yield pool, watch
    except Exception as error:
        if not results:
            raise
        watch.failure = as_failure(error)
    if watch.failure is not None:
        watch.failure.results = results
        raise watch.failure
