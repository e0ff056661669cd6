"""The values of the parameters by which lines are grouped, for all of a stack's layers at once."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from cest_cli.checker.parameters import matching_number
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.hypergraph.stack import Stack
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.watch import Watch
from cest_cli.tasks.scanning.entry import Group

NO_DIAMETER = 2**62
"""That of a disconnected hypergraph, which so comes last."""

_WORD_BITS = 64


class Stopped(Exception):
    """The search for a matching was cut short."""


def keys_of(names: Sequence[str], stack: Stack, watch: Watch) -> Ints:
    """A row for each layer, and a column for each parameter."""
    return np.column_stack(
        [
            _matchings(stack, watch) if name == "matching" else _FUNCTIONS[name](stack)
            for name in names
        ]
    )


def group_of_no_edges(names: Sequence[str]) -> Group:
    return tuple(NO_DIAMETER if name == "diameter" else 0 for name in names)


def _degrees(stack: Stack) -> Ints:
    """Counts of edges, whatever their weights."""
    return np.bincount(stack.graph.members)


def _pendants(stack: Stack) -> Ints:
    graph = stack.graph
    is_shared = (_degrees(stack) > 1).astype(np.int64)
    contacts = np.add.reduceat(is_shared[graph.members], graph.offsets[:-1])
    return np.bincount(stack.of_edge[contacts == 1], minlength=len(stack.starts))


def _bits(stack: Stack) -> np.ndarray:
    """One for each vertex of a layer, in machine words if they fit, or else in Python's."""
    places = np.arange(stack.graph.vertex_count) - stack.starts[stack.of_vertex]
    kind = np.uint64 if stack.vertex_counts.max() <= _WORD_BITS else object
    return np.ones(len(places), kind) << places.astype(kind)


def _diameters(stack: Stack) -> Ints:
    """Each round extends what every vertex reaches by one edge."""
    graph = stack.graph
    places, offsets = Incidence.of(graph.members, graph.vertex_count)
    edges_by_vertex = np.repeat(np.arange(graph.edge_count), graph.sizes)[places]
    reached = _bits(stack)
    everything = np.bitwise_or.reduceat(reached, stack.starts)
    rounds = np.zeros(len(stack.starts), np.int64)
    while True:
        unions = np.bitwise_or.reduceat(reached[graph.members], graph.offsets[:-1])
        further = np.bitwise_or.reduceat(unions[edges_by_vertex], offsets[:-1])
        has_grown = np.logical_or.reduceat(further != reached, stack.starts)
        if not has_grown.any():
            return np.where(reached[stack.starts] == everything, rounds, NO_DIAMETER)
        rounds += has_grown
        reached = further


def _matchings(stack: Stack, watch: Watch) -> Ints:
    graph = stack.graph
    masks = np.bitwise_or.reduceat(_bits(stack)[graph.members], graph.offsets[:-1]).tolist()
    layers: list[list[int]] = [[] for _ in stack.starts]
    for layer, mask in zip(stack.of_edge.tolist(), masks, strict=True):
        layers[layer].append(mask)
    return np.array([matching_number(edges, partial(_go_on, watch)) for edges in layers])


def _go_on(watch: Watch, _steps: int) -> None:
    if watch.stopped:
        raise Stopped


_FUNCTIONS: dict[str, Callable[[Stack], Ints]] = {
    "edges": lambda stack: np.bincount(stack.of_edge),
    "vertices": lambda stack: stack.vertex_counts,
    "max-degree": lambda stack: np.maximum.reduceat(_degrees(stack), stack.starts),
    "diameter": _diameters,
    "pendants": _pendants,
}
