"""The edges of many lines, as they are listed."""

from typing import NamedTuple

import numpy as np

from cest_cli.io.edges.labels import number_integers
from cest_cli.io.edges.raw import dual_of
from cest_cli.io.edges.sets import as_sets
from cest_cli.model.hypergraph.batch import LABELS
from cest_cli.runtime.arrays import Flags, Ints, offsets_of


class Listed(NamedTuple):
    """The edges of one line lie together."""

    lines: Ints
    """This has the line of each edge."""
    sizes: Ints
    labels: Ints

    @classmethod
    def joined(cls, parts: list["Listed"]) -> "Listed":
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def only(self, edges: Flags) -> "Listed":
        if edges.all():
            return self
        members = np.repeat(edges, self.sizes)
        return Listed(self.lines[edges], self.sizes[edges], self.labels[members])

    def lines_with_repeats(self) -> Ints:
        """Return the lines in which an edge lists a vertex twice."""
        offsets = offsets_of(self.sizes)
        _, as_set = as_sets(self.labels.astype(np.int32), offsets)
        if as_set is offsets:
            return self.lines[:0]
        return np.unique(self.lines[np.diff(as_set) < self.sizes])

    def dual(self) -> "Listed":
        """Return the duals.

        Each vertex becomes the edge of the numbers of the edges that hold it.
        """
        is_head = np.diff(self.lines, prepend=-1) != 0
        heads = np.flatnonzero(is_head)[np.cumsum(is_head) - 1]
        vertices, keys = number_integers(np.repeat(self.lines, self.sizes) * LABELS + self.labels)
        holders, offsets = dual_of(vertices, self.sizes, len(keys))
        return Listed(keys // LABELS, np.diff(offsets), holders - heads[holders] + 1)
