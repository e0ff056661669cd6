"""Lazy Gaussian elimination over GF(2), after Genuzio, Ottaviano and Vigna.

Every vertex is expressed through a few *free* ones, and only the small dense system on those is
eliminated. A *row* is such an expression, in words of bits: bit j stands for the j-th free vertex,
and the bit after the last of them for the constant 1.
"""

from enum import Enum
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.pivoting import Order, pivoting
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.jit import call, call_on_numbers, compiled_form, portable
from cest_cli.runtime.jit.lanes import count_bits
from cest_cli.runtime.progress import Progress

BITS = 63
"""Each word uses this many bits, and so stays positive."""
MAX_BITS = 4 * 10**9
"""The rows may hold this many bits."""
MAX_WORK = 5 * 10**9
"""The work is counted in words that are added, and this much takes a second or two."""
INTERPRETED_ROW_WORK = 1000
BLOCK = 32
EDGES_IN_A_CALL = 2000


class Parity(Enum):
    SOLVED = "solved"
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"
    """A limit on work came first."""


class _Rows(NamedTuple):
    """There is a row for each vertex, then an equation or zeros for each free one, then spares."""

    words: Ints
    width: int
    vertex_count: int
    free_count: int


def eliminate(graph: EdgeSet, compiled: bool, progress: Progress) -> tuple[Parity, Ints]:
    """Return whether all equations hold, and a side, 0 or 1, for each vertex."""
    size = graph.vertex_count
    side = np.zeros(size, np.int8)
    order, free = pivoting(graph, MAX_BITS // size + 1, compiled)
    if size * len(free) > MAX_BITS:
        return Parity.UNKNOWN, side
    width = len(free) // BITS + 1
    table = np.zeros((size + len(free) + BLOCK, width), np.int64)
    words, bits = np.divmod(np.arange(len(free)), BITS)
    table[free, words] = 1 << bits
    rows = _Rows(table.ravel(), width, size, len(free))

    parity = Parity.SOLVED
    system = graph.members, graph.offsets, _wants_odd(graph)
    work = 0
    for first in range(0, graph.edge_count, EDGES_IN_A_CALL):
        if work > MAX_WORK or progress.stopped:
            return Parity.UNKNOWN, side
        some = Order(*(each[first : first + EDGES_IN_A_CALL] for each in order))
        additions = call(_substitute, *system, some, rows, compiled=compiled)
        if additions < 0:
            parity = Parity.IMPOSSIBLE
            break
        work += additions * (width if compiled else INTERPRETED_ROW_WORK)
    side[free] = _solution(table[size:-BLOCK])
    fill_in(graph, order, side, compiled)
    return parity, side


def fill_in(graph: EdgeSet, order: Order, side: Ints, compiled: bool) -> None:
    """Give each pivot in turn the side that satisfies its edge."""
    call_on_numbers(
        _fill_in, graph.members, graph.offsets, _wants_odd(graph), *order, side, compiled=compiled
    )


def _wants_odd(graph: EdgeSet) -> Ints:
    is_positive = np.ones(graph.edge_count, bool) if graph.weights is None else graph.weights > 0
    return is_positive.view(np.int8)


@portable
def _substitute(members: Ints, offsets: Ints, wants_odd: Ints, order: Order, rows: _Rows) -> int:
    """Give each pivot its row, and reduce each other edge's equation by those that came before.

    Returns the rows that were added, or −1 at a contradiction.
    """
    words, width, vertex_count, free_count = rows
    additions = waiting = 0
    for step in range(len(order.edges)):
        edge = order.edges[step]
        pivot = order.pivots[step]
        row = (vertex_count + free_count + waiting if pivot < 0 else int(pivot)) * width
        words[row + width - 1] = int(wants_odd[edge]) << free_count % BITS
        for place in range(offsets[edge], offsets[edge + 1]):
            if members[place] != pivot:
                _add(words, row, int(members[place]) * width, width)
                additions += 1
        waiting += 1 if pivot < 0 else 0
        if waiting == BLOCK or step == len(order.edges) - 1:
            more = _reduce(rows, waiting)
            if more < 0:
                return -1
            additions += more
            waiting = 0
    return additions


@portable
def _reduce(rows: _Rows, count: int) -> int:
    """Reduce so many spare rows to zeros together, so that each equation is fetched only once."""
    words, width, vertex_count, free_count = rows
    additions = 0
    for word in range(width):
        for spare in range(count):
            at = (vertex_count + free_count + spare) * width + word
            while words[at]:
                column = word * BITS + count_bits((words[at] & -words[at]) - 1)
                if column == free_count:
                    return -1
                kept = (vertex_count + column) * width + word
                if not words[kept]:  # The equation is new, and adding it to itself ends the loop.
                    _add(words, kept, at, width - word)
                _add(words, at, kept, width - word)
                additions += 1
    return additions


def _add(words: Ints, target: int, source: int, count: int) -> None:
    words[target : target + count] ^= words[source : source + count]


@compiled_form(_add)
def _add_in_turn(words: Ints, target: int, source: int, count: int) -> None:
    for word in range(count):
        words[target + word] ^= words[source + word]


def _solution(equations: Ints) -> Ints:
    """Return sides of the free vertices that satisfy equations in echelon form."""
    count = len(equations)
    solution = np.zeros(count // BITS + 1, np.int64)
    solution[-1] = 1 << count % BITS
    for column in np.flatnonzero(equations.any(axis=1))[::-1].tolist():
        bit = int(np.bitwise_count(equations[column] & solution).sum()) & 1
        solution[column // BITS] |= bit << column % BITS
    words, bits = np.divmod(np.arange(count), BITS)
    return solution[words] >> bits & 1


@portable
def _fill_in(
    members: Ints, offsets: Ints, wants_odd: Ints, order: Ints, pivots: Ints, side: Ints
) -> int:
    for step in range(len(order)):
        if pivots[step] >= 0:
            edge = order[step]
            lacking = wants_odd[edge]
            for place in range(offsets[edge], offsets[edge + 1]):
                lacking ^= side[members[place]]
            side[pivots[step]] ^= lacking
    return 0
