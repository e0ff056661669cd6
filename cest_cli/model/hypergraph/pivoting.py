"""An order for lazy elimination, in which few vertices must be free.

A vertex is *open* until it is freed or decided. An edge with one open vertex decides that vertex,
which is its *pivot*. Where there is no such edge, one with the fewest open vertices frees all of
them but its pivot.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Ints, offsets_of
from cest_cli.runtime.jit import call_on_numbers, portable

SAMPLES = 32
"""The edge that frees vertices is the most promising of so many. That saves a fifth of them."""
STRIDE = 1_000_003


class Order(NamedTuple):
    """Each edge in turn decides the sign of its pivot. One with the pivot −1 decides none."""

    edges: Ints
    pivots: Ints


class _State(NamedTuple):
    members: Ints
    offsets: Ints
    edges_at: Ints
    starts: Ints
    """The edges at the vertex v are `edges_at[starts[v]:starts[v + 1]]`."""
    is_open: Ints
    open_counts: Ints
    """This counts each edge's open vertices, and is −1 once the edge is taken."""
    stacks: Ints
    bottoms: Ints
    tops: Ints
    """There is a stack of edges for each count. An entry is stale once its count has fallen."""


def pivoting(graph: EdgeSet, most_free: int, compiled: bool) -> tuple[Order, Ints]:
    """Return the order and the free vertices. It is unfinished if there are `most_free` of them."""
    size = graph.vertex_count
    sizes = graph.sizes
    incidence = Incidence.of(graph.members, size)
    bottoms = offsets_of(np.bincount(sizes)[::-1].cumsum()[::-1])
    state = _State(
        members=graph.members,
        offsets=graph.offsets,
        edges_at=np.repeat(np.arange(graph.edge_count, dtype=np.int32), sizes)[incidence.places],
        starts=incidence.offsets,
        is_open=np.ones(size, np.int8),
        open_counts=sizes.astype(np.int32),
        stacks=np.empty(bottoms[-1], np.int32),
        bottoms=bottoms,
        tops=bottoms[:-1].copy(),
    )
    order = Order(*np.empty((2, graph.edge_count), np.int32))
    free = np.empty(min(size, most_free), np.int32)
    return order, free[: call_on_numbers(_take_edges, state, order, free, compiled=compiled)]


@portable
def _take_edges(state: _State, order: Order, free: Ints) -> int:
    for edge in range(len(order.edges)):
        _push(state, edge)
    free_count = 0
    for taken in range(len(order.edges)):
        edge = _pop(state, taken)
        count = state.open_counts[edge]
        state.open_counts[edge] = -1
        order.edges[taken] = edge
        order.pivots[taken] = -1
        for place in range(state.offsets[edge], state.offsets[edge + 1]):
            vertex = state.members[place]
            if state.is_open[vertex]:
                _close(state, vertex)
                count -= 1
                if count == 0:
                    order.pivots[taken] = vertex
                elif free_count == len(free):
                    return free_count
                else:
                    free[free_count] = vertex
                    free_count += 1
    return free_count


@portable
def _close(state: _State, vertex: int) -> None:
    state.is_open[vertex] = 0
    for at in range(state.starts[vertex], state.starts[vertex + 1]):
        edge = state.edges_at[at]
        if state.open_counts[edge] > 0:
            state.open_counts[edge] -= 1
            _push(state, edge)


@portable
def _push(state: _State, edge: int) -> None:
    count = state.open_counts[edge]
    state.stacks[state.tops[count]] = edge
    state.tops[count] += 1


@portable
def _pop(state: _State, turn: int) -> int:
    """Return an edge with the fewest open vertices."""
    stacks = state.stacks
    count = 0
    while True:
        top = state.tops[count] - 1
        if top < state.bottoms[count]:
            count += 1
        else:
            state.tops[count] = top
            if state.open_counts[stacks[top]] == count:
                break
    best = top
    highest = -1
    for sample in range(SAMPLES if count > 1 else 0):
        place = top - (turn + sample) * STRIDE % (top + 1 - state.bottoms[count])
        if state.open_counts[stacks[place]] == count:
            promise = _promise(state, stacks[place])
            if promise > highest:
                best, highest = place, promise
    edge: int = stacks[best]
    stacks[best] = stacks[top]
    return edge


@portable
def _promise(state: _State, edge: int) -> int:
    """Score the edges at its open vertices, by how near each is to deciding a vertex."""
    promise = 0
    for place in range(state.offsets[edge], state.offsets[edge + 1]):
        vertex = state.members[place]
        if state.is_open[vertex]:
            first = state.starts[vertex]
            for at in range(first, min(state.starts[vertex + 1], first + SAMPLES)):
                promise += 1 + (256 >> 2 * min(state.open_counts[state.edges_at[at]], 5))
    return promise
