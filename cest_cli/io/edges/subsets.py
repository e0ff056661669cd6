"""Making a hypergraph uniform by replacing each larger edge with its subsets."""

import math
from decimal import Decimal

import numpy as np

from cest_cli.runtime.arrays import Ints, offsets_of
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.machine import usable_memory
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import current_progress, notices

_BYTES_PER_MEMBER = 48  # At the peak, while repeats are merged.
_WORTH_A_NOTICE = 10**7
"""So many subsets take a few seconds."""
_MEMBERS_AT_ONCE = 2**22


def with_subsets(members: Ints, offsets: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    """Return the members and offsets of the new edges, in order, and the edge that
    each comes from.
    """
    sizes = np.diff(offsets)
    distinct, kinds, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    yields = [max(1, math.comb(length, size)) for length in distinct.tolist()]
    total = sum(a * b for a, b in zip(yields, counts.tolist(), strict=True))
    _check_room(total, size, sizes)
    if total >= _WORTH_A_NOTICE:
        notices.info(
            f"{option('--subsets')} is making {total:,} edges. To leave out the largest edges, "
            f"which have up to {sizes.max():,} vertices, pass {option('--max-size')}."
        )
    progress = current_progress()
    progress.begin("Taking subsets", total)

    children = np.array(yields)[kinds]
    starts = offsets_of(children * np.minimum(sizes, size))
    result = np.empty(starts[-1], members.dtype)
    for kind, length in enumerate(distinct.tolist()):
        chosen = np.flatnonzero(kinds == kind)
        width = min(length, size)
        picks = _combinations(length, width).ravel()
        step = width * max(1, _MEMBERS_AT_ONCE // (width * len(chosen)))
        for first in range(0, len(picks), step):
            some = picks[first : first + step]
            places = starts[chosen, None] + np.arange(first, first + len(some))
            result[places] = members[offsets[chosen, None] + some]
            progress.done += places.size // width
    progress.begin("Merging repeats")
    parents = np.repeat(np.arange(len(sizes)), children)
    return result, offsets_of(np.minimum(sizes, size)[parents]), parents


def _combinations(length: int, size: int) -> Ints:
    """Return the subsets in lexicographic order.

    Those with one first member end in a tail of the shorter ones.
    """
    rows = np.arange(size - 1, length, dtype=np.int32)[:, None]
    for width in range(2, size + 1):
        longer = np.empty((math.comb(length - size + width, width), width), np.int32)
        start = 0
        for first in range(size - width, length - width + 1):
            count = math.comb(length - 1 - first, width - 1)
            longer[start : start + count, 0] = first
            longer[start : start + count, 1:] = rows[-count:]
            start += count
        rows = longer
    return rows


def _check_room(count: int, size: int, sizes: Ints) -> None:
    if count * size > min(usable_memory() // _BYTES_PER_MEMBER, np.iinfo(np.int32).max):
        spelled = f"{count:,}" if count < 10**30 else f"about {Decimal(count):.2e}"
        raise InputError(
            f"{option('--subsets')} would make {spelled} edges, which do not fit in memory. The "
            f"largest edge has {sizes.max():,} vertices. Leave out the large edges with "
            f"{option('--max-size')}, or lower {option('--order')}."
        )
