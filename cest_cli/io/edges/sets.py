"""Edges as sets: sorting their vertices, and finding the edges that are equal."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from cest_cli.runtime.arrays import Ints, offsets_of

_BLOCK = 1 << 16  # Entries handled at once, so that temporaries stay in cache.
_WIDEST_NETWORK = 6  # Above this size a sorting network loses to NumPy's sort of each row.


def common_size(offsets: Ints) -> int | None:
    """Return the size of every edge, if there are edges and they all have one size."""
    if len(offsets) < 2 or offsets[-1] != (len(offsets) - 1) * offsets[1]:
        return None
    return int(offsets[1]) if (np.diff(offsets) == offsets[1]).all() else None


def as_sets(members: Ints, offsets: Ints) -> tuple[Ints, Ints]:
    """Return the same edges with their vertices ascending and distinct. May reorder `members`."""
    if not _steps(members, offsets, np.less_equal).any():
        return members, offsets
    size = common_size(offsets)
    if size is None:
        keys = np.repeat(np.arange(len(offsets) - 1) << 32, np.diff(offsets)) | members
        keys.sort()
        members = keys.astype(np.int32)
    else:
        _sort_rows(members.reshape(-1, size))
    repeats = np.flatnonzero(_steps(members, offsets, np.equal))
    if not len(repeats):
        return members, offsets
    return np.delete(members, repeats), offsets - np.searchsorted(repeats, offsets)


def _steps(members: Ints, offsets: Ints, relation: np.ufunc) -> NDArray[np.bool_]:
    """Tell whether each member stands in this relation to the one before it in its edge."""
    holds = np.empty(len(members) + 1, bool)
    relation(members[1:], members[:-1], out=holds[1:-1])
    holds[offsets] = False
    return holds


def _sort_rows(edges: Ints) -> None:
    size = edges.shape[1]
    if size > _WIDEST_NETWORK:
        edges.sort(axis=1)
        return
    for start in range(0, len(edges), _BLOCK // size):
        block = edges[start : start + _BLOCK // size]
        columns = list(block.T.copy())
        for i, j in combinations(range(size), 2):
            left = columns[i]
            right = columns[j]
            columns[i] = np.minimum(left, right)
            columns[j] = np.maximum(left, right)
        for i, column in enumerate(columns):
            block[:, i] = column


def find_repeats(members: Ints, offsets: Ints) -> tuple[Ints, Ints]:
    """Return the edges that equal an earlier one, and the first edge that each of them equals."""
    size = common_size(offsets)
    if size is not None:
        return repeated_rows(members.reshape(-1, size))
    sizes = np.diff(offsets)
    by_size = np.argsort(sizes.astype(np.min_scalar_type(sizes.max(initial=0))), kind="stable")
    repeats = [by_size[:0]]
    originals = [by_size[:0]]
    counts = np.bincount(sizes)
    bounds = offsets_of(counts)
    for size in np.flatnonzero(counts > 1).tolist():
        chosen = by_size[bounds[size] : bounds[size + 1]]
        later, first = repeated_rows(members[offsets[chosen, None] + np.arange(size)])
        repeats.append(chosen[later])
        originals.append(chosen[first])
    return np.concatenate(repeats), np.concatenate(originals)


def repeated_rows(rows: Ints, seed: int = 0) -> tuple[Ints, Ints]:
    """Group rows by hash and confirm each match. Rows that only collided go round again."""
    index_bits = np.uint64(len(rows).bit_length())
    index_mask = (np.uint64(1) << index_bits) - np.uint64(1)
    # With the row's number in the low bits, one plain sort does the work of a stable argsort.
    keys = _hashes(rows, seed)
    keys &= ~index_mask
    keys |= np.arange(len(rows), dtype=np.uint64)
    keys.sort()
    followers = np.flatnonzero((keys[1:] ^ keys[:-1]) <= index_mask) + 1
    starts_run = np.diff(followers, prepend=-1) != 1
    leaders = np.maximum.accumulate(np.where(starts_run, followers - 1, 0))
    later = (keys[followers] & index_mask).astype(np.int64)
    first = (keys[leaders] & index_mask).astype(np.int64)
    equal = np.ones(len(later), bool)
    differences = np.flatnonzero(rows.take(later, axis=0) != rows.take(first, axis=0))
    equal[differences // rows.shape[1]] = False
    if equal.all():
        return later, first
    collided = np.sort(later[~equal])
    more_later, more_first = repeated_rows(rows[collided], seed + 1)
    return (
        np.concatenate([later[equal], collided[more_later]]),
        np.concatenate([first[equal], collided[more_first]]),
    )


def _hashes(rows: Ints, seed: int) -> NDArray[np.uint64]:
    """Hash each row by a dot product modulo 2^64 with scrambled multipliers.

    The high bits are good.
    """
    size = rows.shape[1]
    multipliers = np.arange(seed * size + 1, (seed + 1) * size + 1, dtype=np.uint64)
    for _ in range(3):
        multipliers *= np.uint64(0x9E3779B97F4A7C15)
        multipliers ^= multipliers >> np.uint64(29)
    hashes = np.empty(len(rows), np.uint64)
    step = _BLOCK // size + 1
    for start in range(0, len(rows), step):
        block = rows[start : start + step].astype(np.uint64)
        np.matmul(block, multipliers, out=hashes[start : start + step])
    return hashes
