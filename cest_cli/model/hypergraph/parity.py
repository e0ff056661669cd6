"""Odd-bipartiteness: is there a vertex set that meets every edge an odd number of times?

That is the system M s = 1 over GF(2), for the edge-by-vertex incidence matrix M. An edge with a
vertex of its own can always be satisfied last, so such edges are peeled off first. What is left
goes to lazy Gaussian elimination (Genuzio, Ottaviano and Vigna), with Python ints as bit rows.
"""

from enum import Enum

import numpy as np

from cest_cli.model.hypergraph.edge_set import by_size, restrict
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Flags, Ints
from cest_cli.runtime.jit import call, portable
from cest_cli.runtime.progress import Progress

MAX_CORE = 4 * 10**6
"""The test gives up if more memberships than this are left after peeling."""
MAX_BITS = 4 * 10**9
"""The rows of the elimination may hold this many bits."""
MAX_STEPS = 3 * 10**7
BITS_PER_STEP = 4096
"""A row addition counts as one more step for every so many bits."""


class Parity(Enum):
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"
    """A work limit came first."""


def odd_side(graph: Hypergraph, compiled: bool, progress: Progress) -> Flags | Parity:
    """Return flags for the vertices of such a set, or why there are none."""
    members = graph.members
    offsets = graph.offsets
    count = graph.vertex_count
    degrees = np.bincount(members).astype(np.int32)
    order, pivots = np.empty((2, graph.edge_count), np.int32)
    work = np.zeros(count, np.int32), np.empty(count, np.int32)
    peeled = call(_peel, members, offsets, degrees, *work, order, pivots, compiled=compiled)

    side = np.zeros(count, np.int8)
    if peeled < graph.edge_count:
        left = np.ones(graph.edge_count, bool)
        left[order[:peeled]] = False
        core, vertices = restrict(graph, np.flatnonzero(left))
        solution = _eliminate(core, progress)
        if isinstance(solution, Parity):
            return solution
        side[vertices] = solution
    call(_unpeel, members, offsets, order[:peeled], pivots, side, compiled=compiled)
    return side.view(bool)


def is_odd_side(graph: Hypergraph, side: Flags) -> bool:
    return all(np.logical_xor.reduce(side[edges], axis=1).all() for edges, _ in by_size(graph))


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


@portable
def _unpeel(members: Ints, offsets: Ints, order: Ints, pivots: Ints, side: Ints) -> int:
    for step in range(len(order) - 1, -1, -1):
        parity = 1
        for place in range(offsets[order[step]], offsets[order[step] + 1]):
            parity ^= side[members[place]]
        side[pivots[step]] = parity
    return 0


def _eliminate(core: Hypergraph, progress: Progress) -> list[int] | Parity:
    """Express every vertex through a few free ones, then solve the small dense system on those.

    A row is an affine form: bit 0 is the constant, and bit j is the j-th free vertex.
    """
    if len(core.members) > MAX_CORE:
        return Parity.UNKNOWN
    incidence = Incidence.of(core.members, core.vertex_count)
    edges_at = np.repeat(np.arange(core.edge_count), core.sizes)[incidence.places].tolist()
    starts = incidence.offsets.tolist()
    members = core.members.tolist()
    offsets = core.offsets.tolist()
    unknowns = core.sizes.tolist()
    # Edges by their count of unknown vertices. An entry is stale once that count has fallen.
    queues: list[list[int]] = [[] for _ in range(max(unknowns) + 1)]
    for edge in np.argsort(np.add.reduceat(core.degrees[core.members], core.offsets[:-1])).tolist():
        queues[unknowns[edge]].append(edge)

    forms: dict[int, int] = {}
    system = System()
    free = 0
    while (size := next((size for size, queue in enumerate(queues) if queue), None)) is not None:
        edge = queues[size].pop()
        if unknowns[edge] != size:
            continue
        unknowns[edge] = -1
        row = 1
        open_vertices = []
        for vertex in members[offsets[edge] : offsets[edge + 1]]:
            if vertex in forms:
                row ^= forms[vertex]
            else:
                open_vertices.append(vertex)
        for vertex in open_vertices:
            if vertex == open_vertices[-1]:
                forms[vertex] = row
            else:
                free += 1
                forms[vertex] = 1 << free
                row ^= 1 << free
            for other in edges_at[starts[vertex] : starts[vertex + 1]]:
                if unknowns[other] > 0:
                    unknowns[other] -= 1
                    queues[unknowns[other]].append(other)
        if not open_vertices and not system.add(row):
            return Parity.IMPOSSIBLE
        if system.steps > MAX_STEPS or free * len(forms) > MAX_BITS or progress.stopped:
            return Parity.UNKNOWN
    solution = system.solution()
    return [(forms[vertex] & solution).bit_count() & 1 for vertex in range(core.vertex_count)]


class System:
    """Affine forms that must all be 0, in echelon form."""

    def __init__(self) -> None:
        self.rows: dict[int, int] = {}
        self.steps = 0

    def add(self, row: int) -> bool:
        """Add a row, and return False if it contradicts the others."""
        rows = self.rows
        steps = 0
        cost = 1 + row.bit_length() // BITS_PER_STEP
        while (leading := row.bit_length()) in rows:
            row ^= rows[leading]
            steps += cost
        self.steps += steps
        if leading > 1:
            rows[leading] = row
        return leading != 1

    def solution(self) -> int:
        solution = 1
        for leading in sorted(self.rows):
            solution |= ((self.rows[leading] & solution).bit_count() & 1) << (leading - 1)
        return solution
