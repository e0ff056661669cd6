"""Macaulay's formula: the characteristic polynomial is det(λ − N) / det(λ − N′).

N has a row for each monomial m of degree n(k−2) + 1. With x_i^(k-1) the first such power that
divides m, the row holds (m / x_i^(k-1)) · (T x^(k-1))_i. N′ is N on the monomials that two or more
of the powers divide. Both are huge, but their strongly connected components are mostly small and
alike, and a determinant is the product of theirs.
"""

from collections import Counter
from collections.abc import Iterator
from math import comb
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, dijkstra

from cest_cli.runtime.arrays import Ints, compositions, offsets_of
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import Monomial


class Block(NamedTuple):
    """A strongly connected block. Its entries are numbers of coefficients, from 1."""

    size: int
    triples: bytes
    """These are the row, the column and the number of each entry, as int32."""

    @property
    def entries(self) -> Ints:
        return np.frombuffer(self.triples, np.int32).reshape(-1, 3)


class Cycle(NamedTuple):
    """A block as a shift of the diagonal, and parts that go from each class of rows to the next.

    With h parts, its polynomial is that of their product at (λ − shift)^h, times a power of
    λ − shift. The first class is the smallest.
    """

    size: int
    shift: int
    class_sizes: list[int]
    parts: list[Ints]


def row_count(size: int, order: int) -> int:
    return comb(size * (order - 1), size - 1)


def blocks_of(forms: list[dict[Monomial, int]], order: int, progress: Progress) -> Counter[Block]:
    """Return how often each block is in N, less how often it is in N′."""
    monomials = compositions(len(forms), len(forms) * (order - 2) + 1)
    is_divisible = monomials >= order - 1
    matrix = _matrix(forms, monomials, is_divisible.argmax(axis=0), order)
    blocks = Counter(dict(_distinct_blocks(matrix)))
    kept = np.flatnonzero(is_divisible.sum(axis=0) > 1)
    if len(kept) and not progress.stopped:
        blocks.subtract(dict(_distinct_blocks(matrix[kept][:, kept])))
    return Counter({block: count for block, count in blocks.items() if count})


def _matrix(forms: list[dict[Monomial, int]], monomials: Ints, firsts: Ints, order: int) -> Any:
    """A monomial is found by its key, which is the sum of random marks of its factors."""
    marks = np.random.default_rng(0).integers(2**55, size=len(forms))
    keys = sum(
        mark * powers.astype(np.int64) for mark, powers in zip(marks, monomials, strict=True)
    )
    by_key = np.argsort(keys).astype(np.int32)
    sorted_keys = np.take(keys, by_key)
    assert (np.diff(sorted_keys) > 0).all(), "two monomials have one key"

    offsets = offsets_of(np.array([len(form) for form in forms])[firsts])
    columns, numbers = np.empty((2, offsets[-1]), np.int32)
    for i, form in enumerate(forms):
        is_own = firsts[by_key] == i
        starts = offsets[by_key[is_own]]
        cofactors = sorted_keys[is_own] - (order - 1) * marks[i]
        for place, (monomial, number) in enumerate(form.items()):
            found = np.searchsorted(sorted_keys, cofactors + marks[list(monomial)].sum())
            columns[starts + place] = by_key[found]
            numbers[starts + place] = number
    return sp.csr_array((numbers, columns, offsets.astype(np.int32)), (len(firsts),) * 2)


def _distinct_blocks(matrix: Any) -> Iterator[tuple[Block, int]]:
    _, homes = connected_components(matrix, connection="strong")
    sizes = np.bincount(homes)
    places = np.empty(len(homes), np.int32)
    places[np.argsort(homes, kind="stable")] = np.arange(len(homes)) - np.repeat(
        offsets_of(sizes)[:-1], sizes
    )
    entries = matrix.tocoo()
    inside = np.flatnonzero(homes[entries.row] == homes[entries.col])
    inside = inside[np.argsort(homes[entries.row[inside]], kind="stable")]
    rows = entries.row[inside]
    triples = np.column_stack([places[rows], places[entries.col[inside]], entries.data[inside]])
    counts = np.bincount(homes[rows], minlength=len(sizes))
    if empty := np.count_nonzero(counts == 0):
        yield Block(1, b""), int(empty)

    # Blocks with equally many entries are the rows of one array. A block's entries give its size.
    starts = offsets_of(counts)
    for count in np.unique(counts[counts > 0]).tolist():
        chosen = np.flatnonzero(counts == count)
        table = triples[starts[chosen, None] + np.arange(count)].reshape(len(chosen), -1)
        whole_rows = table.view(f"V{table[0].nbytes}")
        _, firsts, copies = np.unique(whole_rows, return_index=True, return_counts=True)
        for first, copy_count in zip(firsts.tolist(), copies.tolist(), strict=True):
            yield Block(int(sizes[chosen[first]]), table[first].tobytes()), copy_count


def as_cycle(block: Block) -> Cycle:
    """Use the block's period, if its diagonal is constant. An adjacency tensor's is often k."""
    entries = block.entries
    is_diagonal = entries[:, 0] == entries[:, 1]
    diagonal = np.zeros(block.size, int)
    diagonal[entries[is_diagonal, 0]] = entries[is_diagonal, 2]
    if block.size == 1 or np.ptp(diagonal):
        return Cycle(block.size, 0, [block.size], [entries])
    rows, columns, numbers = entries[~is_diagonal].T
    graph = sp.csr_array((np.ones(len(rows)), (rows, columns)), (block.size,) * 2)
    levels = dijkstra(graph, indices=0, unweighted=True).astype(int)
    period = int(np.gcd.reduce(levels[rows] + 1 - levels[columns]))
    classes = (levels - np.bincount(levels % period).argmin()) % period
    places = np.empty(block.size, int)
    for number in range(period):
        places[classes == number] = np.arange(np.count_nonzero(classes == number))
    triples = np.column_stack([places[rows], places[columns], numbers])
    parts = [triples[classes[rows] == number] for number in range(period)]
    return Cycle(block.size, int(diagonal[0]), np.bincount(classes).tolist(), parts)
