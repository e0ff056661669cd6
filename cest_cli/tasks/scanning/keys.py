"""The values of the parameters by which lines are grouped, for all of a batch's items at once."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from cest_cli.checker.parameters import matching_number
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.scanning.entry import Group

NO_DIAMETER = 2**62
"""This is the diameter of a disconnected hypergraph, which so comes last."""

_WORD_BITS = 64


class Stopped(Exception):
    """The search for a matching was cut short."""


def keys_of(names: Sequence[str], batch: Batch, progress: Progress) -> Ints:
    """Return a row for each item, and a column for each parameter."""
    return np.column_stack(
        [
            _matchings(batch, progress) if name == "matching" else _FUNCTIONS[name](batch)
            for name in names
        ]
    )


def group_of_no_edges(names: Sequence[str]) -> Group:
    return tuple(NO_DIAMETER if name == "diameter" else 0 for name in names)


def _degrees(batch: Batch) -> Ints:
    """Return counts of edges, whatever their weights."""
    return np.bincount(batch.graph.members)


def _pendants(batch: Batch) -> Ints:
    graph = batch.graph
    is_shared = (_degrees(batch) > 1).astype(np.int64)
    contacts = np.add.reduceat(is_shared[graph.members], graph.offsets[:-1])
    return np.bincount(batch.of_edge[contacts == 1], minlength=len(batch.starts))


def _bits(batch: Batch) -> np.ndarray:
    """Return a bit for each vertex of an item, in machine words if they fit, or else
    in Python's.
    """
    places = np.arange(batch.graph.vertex_count) - batch.starts[batch.of_vertex]
    kind = np.uint64 if batch.vertex_counts.max() <= _WORD_BITS else object
    return np.ones(len(places), kind) << places.astype(kind)


def _diameters(batch: Batch) -> Ints:
    """Each round extends what every vertex reaches by one edge."""
    graph = batch.graph
    places, offsets = Incidence.of(graph.members, graph.vertex_count)
    edges_by_vertex = np.repeat(np.arange(graph.edge_count), graph.sizes)[places]
    reached = _bits(batch)
    everything = np.bitwise_or.reduceat(reached, batch.starts)
    rounds = np.zeros(len(batch.starts), np.int64)
    while True:
        unions = np.bitwise_or.reduceat(reached[graph.members], graph.offsets[:-1])
        further = np.bitwise_or.reduceat(unions[edges_by_vertex], offsets[:-1])
        has_grown = np.logical_or.reduceat(further != reached, batch.starts)
        if not has_grown.any():
            return np.where(reached[batch.starts] == everything, rounds, NO_DIAMETER)
        rounds += has_grown
        reached = further


def _matchings(batch: Batch, progress: Progress) -> Ints:
    graph = batch.graph
    masks = np.bitwise_or.reduceat(_bits(batch)[graph.members], graph.offsets[:-1]).tolist()
    items: list[list[int]] = [[] for _ in batch.starts]
    for item, mask in zip(batch.of_edge.tolist(), masks, strict=True):
        items[item].append(mask)
    return np.array([matching_number(edges, partial(_go_on, progress)) for edges in items])


def _go_on(progress: Progress, _steps: int) -> None:
    if progress.stopped:
        raise Stopped


_FUNCTIONS: dict[str, Callable[[Batch], Ints]] = {
    "edges": lambda batch: np.bincount(batch.of_edge),
    "vertices": lambda batch: batch.vertex_counts,
    "max-degree": lambda batch: np.maximum.reduceat(_degrees(batch), batch.starts),
    "diameter": _diameters,
    "pendants": _pendants,
}
