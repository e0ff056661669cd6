"""A x^(k-1) for one vector and edges of several sizes, with edges of one size in SIMD lanes.

In the terms of `series`, φ(z) = e^(z/2) σ(z) with σ(z) = sinh(z/2)/(z/2). An edge's exponentials
join into one, and σ is even, so every series that is multiplied has half the length:

    exp(x_i t) Π_{j≠i} φ(x_j t) = e^(t Σx/2) (cosh(x_i t/2) + σ(x_i t) x_i t/2) Π_{j≠i} σ(x_j t).

For x > 0 every term is still positive, which the bounds on rounding need.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, by_size
from cest_cli.model.tensors.fused import EDGE_ROWS, SERIES_ROWS, convolve
from cest_cli.model.tensors.series import coefficient
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import scratch, splat
from cest_cli.runtime.jit.vectors import zeros

WIDTH = 8


class EdgeLanes(NamedTuple):
    """The edges lie in blocks of WIDTH.

    The last of each size is filled up with edges of weight 0.
    """

    members: Ints
    """The members are ordered by block, then by place in the edge, and then by lane."""
    sizes: Ints
    weights: Floats
    """Each weight is multiplied by the coefficient of its edge's size."""
    reciprocals: Floats
    """These are 1/1, 1/2 … 1/k."""
    rows: Floats = np.empty(0)
    cells: Floats = np.empty(0)
    """These are two views of the room for one block: by rows of lanes, and by single numbers."""

    @classmethod
    def pieces(cls, graph: EdgeSet, count: int) -> list[EdgeLanes]:
        """Each has an equal share of every size."""
        groups = []
        for edges, own in by_size(graph):
            size = edges.shape[1]
            spare = -len(edges) % WIDTH
            weights = coefficient(size, graph.order) * (np.ones(len(edges)) if own is None else own)
            weights = np.append(weights, np.zeros(spare)).reshape(-1, WIDTH)
            blocks = np.concatenate([edges, edges[:1].repeat(spare, axis=0)])
            groups.append((blocks.reshape(-1, WIDTH, size).swapaxes(1, 2), weights))
        return [
            cls(
                np.concatenate([blocks[piece::count].ravel() for blocks, _ in groups]),
                np.concatenate([np.full(len(b[piece::count]), b.shape[1]) for b, _ in groups]),
                np.concatenate([weights[piece::count] for _, weights in groups]),
                1 / np.arange(1, graph.order + 1),
            )
            for piece in range(count)
        ]

    def with_own_room(self) -> EdgeLanes:
        """Return an operator for one thread's use."""
        rows = zeros(EDGE_ROWS, WIDTH)
        return self._replace(rows=rows, cells=rows.reshape(-1, 1))

    @portable
    def multiply(self, x: Floats, out: Floats) -> None:
        members, sizes, weights, reciprocals, rows, cells = self
        for i in range(len(out)):
            out[i] = 0.0
        first = 0
        for block in range(len(sizes)):
            count = sizes[block] * WIDTH
            for cell in range(count):
                cells[cell] = x[members[first + cell]]
            _shares(rows, sizes[block], weights[block], reciprocals)
            for cell in range(count):
                out[members[first + cell]] += cells[cell]
            first += count


@portable
def _shares(rows: Floats, size: int, weight: Floats, reciprocals: Floats) -> None:
    """Replace an edge's entries by what it adds to its vertices. Series are in powers of t²."""
    leading = scratch(rows, EDGE_ROWS)
    suffix = scratch(rows, EDGE_ROWS)
    exp = scratch(rows, EDGE_ROWS)
    sigma = scratch(rows, SERIES_ROWS)
    prefixes = scratch(rows, SERIES_ROWS)
    degree = len(reciprocals) - size
    length = degree // 2 + 1

    for m in range(length):
        prefixes[m] = 1.0 if m == 0 else 0.0
    leading[0] = weight
    half_sum = splat(rows, 0.0)
    for j in range(size):
        half = 0.5 * rows[j]
        at = j * length
        leading[j + 1] = leading[j] * rows[j]
        half_sum = half_sum + half
        sigma[at] = prefixes[at + length] = 1.0
        for m in range(1, length):
            step = half * half * (reciprocals[2 * m - 1] * reciprocals[2 * m])
            sigma[at + m] = sigma[at + m - 1] * step
            prefixes[at + length + m] = convolve(prefixes, at, sigma, at, m)

    exp[0] = 1.0
    odd_part = splat(rows, 0.0)
    for d in range(degree):
        exp[d + 1] = exp[d] * (half_sum * reciprocals[d])
    for m in range((degree + 1) // 2):
        odd_part += exp[degree - 1 - 2 * m] * prefixes[size * length + m]
    for m in range(length):  # The last coefficient of a product with this is the one of t^degree.
        suffix[m] = exp[degree % 2 + 2 * m]

    trailing = splat(rows, 1.0)
    for j in range(size - 1, -1, -1):
        entry = 1.0 * rows[j]  # A copy, since the row is about to be overwritten.
        at = j * length
        term = 0.5 * entry * odd_part
        for m in range(length - 1, -1, -1):
            cosh = (2 * (length - m) - 1) * sigma[at + length - 1 - m]
            with_prefix = splat(rows, 0.0)
            with_sigma = splat(rows, 0.0)
            for d in range(m + 1):
                with_prefix += suffix[m - d] * prefixes[at + d]
                with_sigma += suffix[m - d] * sigma[at + d]
            term = term + cosh * with_prefix
            suffix[m] = with_sigma
        rows[j] = leading[j] * trailing * term
        trailing = trailing * entry
