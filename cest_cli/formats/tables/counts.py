"""Recognising a first row that counts the vertices and the edges below it."""

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.files.text.rows import Rows
from cest_cli.hypergraph.labels import number_integers


def starts_with_counts(rows: Rows, weighted: bool) -> bool:
    """Whether the first row is `n m`, `m n`, or one of these with the edge size."""
    counts = rows.codes[: rows.offsets[1]].tolist()
    edge_count = len(rows) - 1
    if len(counts) not in (2, 3) or not edge_count or edge_count not in counts or min(counts) < 0:
        return False
    below = rows.between(1)
    is_sized_as_an_edge = len(counts) in below.sizes
    if weighted:
        below = below.without_cells(below.offsets[1:] - 1)
    members, _ = below.labels(below.codes)
    _, labels = number_integers(members)
    if not len(labels):
        return False
    vertex_count = len(labels)
    highest = int(labels[-1])
    size = [int(below.sizes.max())] * (len(counts) - 2)
    if not is_sized_as_an_edge:
        return any(
            sorted(counts) == sorted([n, edge_count, *size]) for n in (vertex_count, highest)
        )

    # In a small graph an edge matches by chance, so ask for more: labels without gaps, and
    # either the usual order or a count that is no vertex.
    if labels[0] not in (0, 1) or highest != labels[0] + vertex_count - 1:
        return False
    if counts == [vertex_count, edge_count, *size]:
        return weighted or not _evens_the_degrees(counts, members)
    return counts == [edge_count, vertex_count, *size] and edge_count > highest


def _evens_the_degrees(first: list[int], others: Ints) -> bool:
    """Whether the hypergraph is regular just with the first row, which chance would seldom do."""
    ranks, _ = number_integers(np.append(others, first))
    return len(set(first)) == len(first) and np.ptp(np.bincount(ranks)) == 0


def could_be_edge(rows: Rows, *, mixed: bool) -> bool:
    """Whether a first row of numbers has labels in range, and a size that an edge may have."""
    first = rows.codes[: rows.offsets[1]]
    below = rows.between(1)
    members, names = below.labels(below.codes)
    may_differ = mixed or below.width is None or len(below) == 1
    if not (may_differ or len(first) == below.width):
        return False
    if len(set(first.tolist())) < len(first) or names is not None:
        return False
    return bool(first.max() <= members.max() + 1)
