"""Signs by ordered-statistics decoding.

An edge is *satisfied* when the product of its entries is negative. That is a linear equation over
GF(2), and single flips are poor at solving those. So take the edges from the heaviest down, and
satisfy each whose equation is independent of those before it. Then try giving up any one or two of
these, and keep the signs that leave the least weight unsatisfied. Each trial shuffles the order a
little, and succeeds if the best signs satisfy all but two of the edges that it took.

A *move* is a set of vertices to flip. It is held as words of bits: first the edges whose signs it
changes, heaviest first, and then the vertices themselves. The table of moves has a row for each
word and a column for each move. Its last column is the current signs, with the edges that they
leave unsatisfied.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Flags, Floats, Ints
from cest_cli.runtime.jit import call, compiled_form, portable
from cest_cli.runtime.jit.lanes import count_bits

BITS = 63
"""Each word uses this many bits, and so stays positive."""
FEWEST_WORDS = 4
"""The edges take at least this many words.

All the edges of a word count alike, so few words would blur their weights.
"""
WEIGHT_STEPS = 1000


class _Table(NamedTuple):
    words: Ints
    """The rows of the table, end to end."""
    rows: int
    columns: int
    edges_in_a_word: int
    weights: Ints
    """There is a weight for each word of edges."""
    spare: Ints
    """This is room for one row."""


class Decoder:
    def __init__(self, edges: Ints, shares: Floats, is_compiled: bool) -> None:
        """Set up for edges in the order of their falling shares in the value.

        One whose share is negative is satisfied by a positive product.
        """
        self.vertices, members = np.unique(edges, return_inverse=True)
        self.shares = np.abs(shares)
        self.is_compiled = is_compiled
        self._table = _first_table(members.reshape(edges.shape), shares)

    def negatives(self, trials: int, blur: float, rng: np.random.Generator) -> Flags:
        """Return which vertices to make negative, in a column for each trial.

        The order of a trial is that of the shares, each multiplied by up to exp(`blur`).
        """
        table = self._table
        noise = rng.random((trials, len(self.shares)), np.float32)
        orders = np.argsort(-np.log(self.shares).astype(np.float32) - np.float32(blur) * noise)
        costs = np.zeros(trials, np.int64)
        found = np.zeros((trials, table.rows - len(table.weights)), np.int64)
        call(_decode, table, orders.ravel(), costs, found.ravel(), compiled=self.is_compiled)
        words, bits = np.divmod(np.arange(len(self.vertices)), BITS)
        return (found.T[words] >> bits[:, None] & 1) == 1


def trial_work(vertex_count: int, edge_count: int, is_compiled: bool) -> float:
    """Return the work of a trial, in the search's unit of work."""
    edge_words = max(FEWEST_WORDS, edge_count / BITS)
    operations = vertex_count**2 * (edge_words + 0.5 * (1 + vertex_count / BITS))
    return 30 * edge_count + operations * (0.5 if is_compiled else 4)


def _first_table(members: Ints, shares: Floats) -> _Table:
    """Each move flips one vertex, and all signs are positive."""
    edge_count = len(members)
    vertex_count = int(members.max()) + 1
    edges_in_a_word = min(BITS, -(-edge_count // FEWEST_WORDS))
    words, bits = np.divmod(np.arange(edge_count), edges_in_a_word)
    edge_rows = np.zeros((words[-1] + 1, vertex_count + 1), np.int64)
    for columns in members.T:
        np.bitwise_xor.at(edge_rows, (words, columns), 1 << bits)
    np.add.at(edge_rows[:, -1], words, (shares > 0).astype(np.int64) << bits)
    weights = np.bincount(words, np.abs(shares)) / np.bincount(words)

    vertices = np.arange(vertex_count)
    vertex_rows = np.zeros((vertices[-1] // BITS + 1, vertex_count + 1), np.int64)
    vertex_rows[vertices // BITS, vertices] = 1 << vertices % BITS
    return _Table(
        words=np.vstack([edge_rows, vertex_rows]).ravel(),
        rows=len(edge_rows) + len(vertex_rows),
        columns=vertex_count + 1,
        edges_in_a_word=edges_in_a_word,
        weights=np.ceil(WEIGHT_STEPS * weights / weights[0]).astype(np.int64),
        spare=np.zeros(vertex_count + 1, np.int64),
    )


def _decode(table: _Table, orders: Ints, costs: Ints, found: Ints) -> int:
    """For each trial's order of the edges, set the least cost and the words of its vertices."""
    trials = np.arange(len(costs))
    edge_words = len(table.weights)
    tables = np.tile(table.words.reshape(-1, table.columns), (len(trials), 1, 1))
    is_unused = np.tile(np.arange(table.columns) < table.columns - 1, (len(trials), 1))
    for edges in orders.reshape(len(trials), -1).T:
        words, bits = np.divmod(edges, table.edges_in_a_word)
        changes = tables[trials, words] >> bits[:, None] & 1
        able = (changes == 1) & is_unused
        pivots = able.argmax(axis=1)
        has_pivot = able.any(axis=1)
        changes[trials, pivots] = 0
        tables ^= (tables[trials, :, pivots] * has_pivot[:, None])[:, :, None] * changes[:, None]
        is_unused[trials, pivots] &= ~has_pivot
        if not is_unused.any():
            break
    for trial, own in enumerate(tables):
        signs = own[:, -1:].copy()
        moves = own
        moves[:, -1] = 0  # To give up fewer than two edges.
        after_one = signs ^ moves
        pair_costs = np.zeros((table.columns, table.columns), np.int64)
        for word, weight in enumerate(table.weights):
            pair_costs += weight * np.bitwise_count(after_one[word, :, None] ^ moves[word])
        first, second = np.unravel_index(pair_costs.argmin(), pair_costs.shape)
        costs[trial] = pair_costs[first, second]
        after_both = after_one[:, first] ^ moves[:, second]
        found.reshape(len(trials), -1)[trial] = after_both[edge_words:]
    return 0


@compiled_form(_decode)
def _decode_in_turn(table: _Table, orders: Ints, costs: Ints, found: Ints) -> int:
    """Each trial goes on from the table of the one before, whose moves reach the same signs."""
    columns = table.columns
    edge_words = len(table.weights)
    edge_count = len(orders) // len(costs)
    vertex_words = len(found) // len(costs)
    for trial in range(len(costs)):
        rank = 0
        for place in range(trial * edge_count, (trial + 1) * edge_count):
            rank += _satisfy(table, orders[place], rank)
        costs[trial], first, second = _best_pair(table, rank)
        for word in range(vertex_words):
            row = (edge_words + word) * columns
            found[trial * vertex_words + word] = _after(table, row, first) ^ _move(
                table, row, second
            )
    return 0


@portable
def _satisfy(table: _Table, edge: int, rank: int) -> int:
    """Make column `rank` the only one with this edge's bit, if the edge is independent of those
    of the earlier columns. Returns 1 if it is, and otherwise 0."""
    words = table.words
    columns = table.columns
    masks = table.spare
    own_row = edge // table.edges_in_a_word * columns
    bit = edge % table.edges_in_a_word
    pivot = rank
    while pivot < columns - 1 and not words[own_row + pivot] >> bit & 1:
        pivot += 1
    if pivot == columns - 1:
        return 0
    for word in range(table.rows):
        row = word * columns
        words[row + rank], words[row + pivot] = words[row + pivot], words[row + rank]
    for column in range(columns):
        masks[column] = -(words[own_row + column] >> bit & 1)
    masks[rank] = 0
    for word in range(table.rows):
        row = word * columns
        move = words[row + rank]
        if move:
            for column in range(columns):
                words[row + column] ^= move & masks[column]
    return 1


@portable
def _best_pair(table: _Table, rank: int) -> tuple[int, int, int]:
    """Return the least cost after at most two moves, and those moves. −1 stands for none."""
    words = table.words
    columns = table.columns
    costs = table.spare
    best = 2**62, -1, -1
    for first in range(-1, rank):
        # Each pair is met once, since the second move is a later one.
        start = first + 1
        for second in range(start, rank):
            costs[second] = 0
        alone = 0
        for word in range(len(table.weights)):
            row = word * columns
            weight = table.weights[word]
            unsatisfied = _after(table, row, first)
            alone += weight * count_bits(unsatisfied)
            for second in range(start, rank):
                costs[second] += weight * count_bits(unsatisfied ^ words[row + second])
        if alone < best[0]:
            best = alone, first, -1
        for second in range(start, rank):
            if costs[second] < best[0]:
                best = costs[second], first, second
    return best


@portable
def _move(table: _Table, row: int, column: int) -> int:
    return table.words[row + column] if column >= 0 else 0


@portable
def _after(table: _Table, row: int, column: int) -> int:
    """Return a word of the current signs, after one move."""
    return table.words[row + table.columns - 1] ^ _move(table, row, column)
