"""Signs that make every edge's term w Π x negative. A hypergraph with them is odd-bipartite.

That is a linear system over GF(2), with an equation for each edge. An edge with a vertex of its own
can always be satisfied last, so such edges are peeled off first. The *core* that is left goes to
`elimination`.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, restrict
from cest_cli.model.hypergraph.elimination import Parity, eliminate, fill_in
from cest_cli.model.hypergraph.pivoting import Order
from cest_cli.runtime.arrays import Flags, Ints
from cest_cli.runtime.jit import call_on_numbers, portable
from cest_cli.runtime.progress import Progress


class Signs(NamedTuple):
    parity: Parity
    is_negative: Flags
    """These signs suit every edge if that is possible, and otherwise some independent ones."""


def odd_signs(graph: EdgeSet, compiled: bool, progress: Progress) -> Signs:
    """Solve the system. No edge may hold a vertex twice."""
    peeled, core_edges = peel(graph, compiled)
    side = np.zeros(graph.vertex_count, np.int8)
    parity = Parity.SOLVED
    if len(core_edges):
        core, vertices = restrict(graph, core_edges)
        parity, side[vertices] = eliminate(core, compiled, progress)
    if parity is not Parity.UNKNOWN:
        fill_in(graph, Order(peeled.edges[::-1].copy(), peeled.pivots[::-1].copy()), side, compiled)
    return Signs(parity, side.view(bool))


def unsatisfied(graph: EdgeSet, is_negative: Flags) -> Flags:
    """Return the edges whose terms are positive."""
    is_odd = np.logical_xor.reduceat(is_negative[graph.members], graph.offsets[:-1])
    return ~is_odd if graph.weights is None else is_odd == (graph.weights < 0)


def peel(graph: EdgeSet, compiled: bool) -> tuple[Order, Ints]:
    """Return the edges that can be peeled off in turn, and those of the core."""
    count = graph.vertex_count
    degrees = np.bincount(graph.members, minlength=count).astype(np.int32)
    edges, pivots = np.empty((2, graph.edge_count), np.int32)
    room = np.zeros(count, np.int32), np.empty(count, np.int32)
    arguments = graph.members, graph.offsets, degrees, *room, edges, pivots
    peeled = call_on_numbers(_peel, *arguments, compiled=compiled)
    is_left = np.ones(graph.edge_count, bool)
    is_left[edges[:peeled]] = False
    return Order(edges[:peeled], pivots[:peeled]), np.flatnonzero(is_left)


@portable
def _peel(
    members: Ints,
    offsets: Ints,
    degrees: Ints,
    edge_of: Ints,
    ready: Ints,
    order: Ints,
    pivots: Ints,
) -> int:
    """Remove edges at vertices of degree 1, listing them and those vertices. Returns how many.

    `edge_of` holds the XOR of a vertex's remaining edges, which at degree 1 is the edge.
    """
    for edge in range(len(offsets) - 1):
        for place in range(offsets[edge], offsets[edge + 1]):
            edge_of[members[place]] ^= edge
    waiting = peeled = 0
    for vertex in range(len(degrees)):
        if degrees[vertex] == 1:
            ready[waiting] = vertex
            waiting += 1
    while waiting:
        waiting -= 1
        pivot = ready[waiting]
        if degrees[pivot] == 1:
            last = edge_of[pivot]
            order[peeled] = last
            pivots[peeled] = pivot
            peeled += 1
            for place in range(offsets[last], offsets[last + 1]):
                member = members[place]
                edge_of[member] ^= last
                degrees[member] -= 1
                if degrees[member] == 1:
                    ready[waiting] = member
                    waiting += 1
    return peeled
