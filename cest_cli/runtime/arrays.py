"""Array types, and the few operations on arrays that every layer needs."""

from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

EPSILON = 2.0**-52
"""The gap between 1 and the next double."""
TINY = 1e-300
"""This is added to a divisor that may be 0. It changes no other."""


def offsets_of(sizes: Ints) -> Ints:
    """Return where each of the consecutive runs with these sizes starts, and where the
    last ends.
    """
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def spans(offsets: Ints, chosen: Ints) -> Ints:
    """Return the positions `offsets[i]:offsets[i + 1]` of every chosen i, one run after another."""
    starts = offsets[chosen]
    sizes = offsets[chosen + 1] - starts
    packed = offsets_of(sizes)
    return np.repeat(starts - packed[:-1], sizes) + np.arange(packed[-1])


def inner(a: Floats, b: Floats) -> float:
    """Return the inner product, summed pairwise so that its error grows as log n on any thread
    count.
    """
    return float((a * b).sum())


def length(a: Floats) -> float:
    return inner(a, a) ** 0.5


def unit(x: Floats) -> Floats:
    scaled = x / np.abs(x).max()
    scaled /= length(scaled)
    return scaled


def largest_entries(vector: Floats, count: int) -> Ints:
    """Return the places of the largest entries by size, with ties in the order of the vertices."""
    sizes = np.abs(vector)
    count = min(count, len(vector))
    candidates = np.flatnonzero(sizes >= np.partition(sizes, -count)[-count])
    return candidates[np.argsort(-sizes[candidates], kind="stable")[:count]]


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows in ascending order, and the place of each row among them."""
    keys = np.zeros(len(rows), np.int64)
    base = int(rows.max(initial=0)) + 1
    for column in rows.T:
        if int(keys.max(initial=0)) >= 2**62 // base:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    kept, places = np.unique(keys, return_inverse=True)
    unique = np.empty((len(kept), rows.shape[1]), rows.dtype)
    unique[places] = rows
    return unique, places


def totals(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """Return the sum of the values in each group."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def orderings(rows: Ints) -> Floats:
    """Return, for each row in ascending order, how many distinct orders it has."""
    counts = np.full(len(rows), float(factorial(rows.shape[1])))
    run = np.ones(len(rows))
    for before, column in zip(rows.T, rows.T[1:], strict=False):
        run = np.where(column == before, run + 1, 1)
        counts /= run
    return counts


def compositions(size: int, total: int) -> Ints:
    """Return, as columns, all the ways to write the total as a sum of so many whole numbers.

    The total must be below 128.
    """
    columns = np.array([[total]], np.int8)
    for _ in range(size - 1):  # The last entry is split in two, in every way.
        ways = columns[-1].astype(int) + 1
        columns = np.repeat(columns, ways, axis=1)
        rest = (np.arange(ways.sum()) - np.repeat(ways.cumsum() - ways, ways)).astype(np.int8)
        columns = np.vstack([columns[:-1], columns[-1] - rest, rest])
    return columns
