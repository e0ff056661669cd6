"""The edges at each vertex."""

from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Ints, offsets_of


class Incidence(NamedTuple):
    """Vertex v holds the memberships `places[offsets[v]:offsets[v + 1]]`, in ascending order.

    With edges in place of vertices, it gathers a list of memberships into edges.
    """

    places: Ints
    offsets: Ints

    @classmethod
    def of(cls, members: Ints, vertex_count: int) -> "Incidence":
        # Sorting packed keys is several times faster than a stable argsort.
        keys = members.astype(np.int64) << 32 | np.arange(len(members))
        keys.sort()
        keys &= 0xFFFFFFFF
        return cls(keys, offsets_of(np.bincount(members, minlength=vertex_count)))
