"""Making a hypergraph uniform by replacing each larger edge with its subsets."""

import math
from decimal import Decimal
from itertools import chain, combinations

import numpy as np

from cest_cli.arrays import Ints, offsets_of
from cest_cli.errors import InputError
from cest_cli.machine import usable_memory
from cest_cli.messages import option

_BYTES_PER_MEMBER = 48  # At the peak, while repeats are merged.


def with_subsets(members: Ints, offsets: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    """The members and offsets of the new edges, in order, and the edge that each comes from."""
    sizes = np.diff(offsets)
    distinct, kinds, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    yields = [max(1, math.comb(length, size)) for length in distinct.tolist()]
    _check_room(sum(a * b for a, b in zip(yields, counts.tolist(), strict=True)), size, sizes)

    children = np.array(yields)[kinds]
    parents = np.repeat(np.arange(len(sizes)), children)
    starts = offsets_of(children * np.minimum(sizes, size))
    result = np.empty(starts[-1], members.dtype)
    for kind, length in enumerate(distinct.tolist()):
        chosen = np.flatnonzero(kinds == kind)
        picks = np.fromiter(
            chain.from_iterable(combinations(range(length), min(length, size))), int
        )
        result[starts[chosen, None] + np.arange(len(picks))] = members[
            offsets[chosen, None] + picks
        ]
    return result, offsets_of(np.minimum(sizes, size)[parents]), parents


def _check_room(count: int, size: int, sizes: Ints) -> None:
    if count * size > min(usable_memory() // _BYTES_PER_MEMBER, np.iinfo(np.int32).max):
        spelled = f"{count:,}" if count < 10**30 else f"about {Decimal(count):.2e}"
        raise InputError(
            f"{option('--subsets')} would make {spelled} edges, which do not fit in memory. The "
            f"largest edge has {sizes.max():,} vertices. Remove the large edges, or lower "
            f"{option('--order')}."
        )
