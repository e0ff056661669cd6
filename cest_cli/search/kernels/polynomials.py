"""The edges at each vertex as a polynomial in its entry t, for mixed sizes and general tensors.

A term of a general tensor adds w t^m times the product of its other entries y. In the notation of
`series`, an edge of size s adds to the coefficient of t^m / m!, for m from 1 to k − s + 1,

    w s (k−1)!/α · Π y · [z^(k−s+1−m)] Π φ(y z).
"""

from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.tensors.fused import EDGE_ROWS, convolve
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, highest, power, scratch, splat


class Polynomials(NamedTuple):
    """A *row* is an edge at a vertex. Those of one vertex go by their counts of other entries."""

    vertices: Ints
    """The vertices are in the order of a sweep, which is that of the next two arrays too."""
    diagonal: Floats
    offsets: Ints
    """A vertex's rows with j other entries lie between its columns j − 1 and j."""
    row_firsts: Ints
    """The place in `others` at which each row begins, and where the last ends."""
    others: Ints
    weights: Floats
    """There is a weight for each row."""
    has_series: int
    reciprocals: Floats
    """These are 1/1, 1/2 … 1/k."""

    @property
    def star_rows(self) -> Ints:
        return np.append(self.offsets[:, 0], len(self.weights))

    @portable
    def group_count(self) -> int:
        return len(self.vertices)

    @portable
    def edge_size(self) -> int:
        return len(self.offsets[0])

    @portable
    def group(self, number: int) -> tuple[Any, Any]:
        return self.vertices[number], self.diagonal[number]

    @portable
    def pull(self, number: int, x: Floats, is_hot: bool, room: Floats) -> tuple[Any, Lanes]:
        """A row's own pull is its part that a flip would reverse, over t."""
        k = self.edge_size()
        powers = scratch(x, EDGE_ROWS)
        powers[1] = 1.0
        room[0] = room[1] = 0.0
        for m in range(2, k):
            room[m] = 0.0
            powers[m] = powers[m - 1] * x[self.vertices[number]]
            if self.has_series:
                powers[m] = powers[m] * self.reciprocals[m - 1]

        squares = splat(x, 0.0)
        offsets = self.offsets[number]
        at = self.row_firsts[offsets[0]]
        for count in range(1, k):
            if self.has_series:
                squares += _add_rows(self, x, offsets, at, count, 1, powers, room)
            else:
                squares += _add_rows(self, x, offsets, at, count, k - count, powers, room)
            at += count * (offsets[count] - offsets[count - 1])

        factor = 1.0
        for m in range(2, k if self.has_series else 0):
            factor *= self.reciprocals[m - 1]
            room[m] = room[m] * factor
        return room, squares

    @portable
    def total(self, values: Lanes) -> Lanes:
        return values

    @portable
    def replacing(
        self, star: int, x: Floats, column: Floats, new: float, coupling: float, strains: Floats
    ) -> float:
        """Return how much a new entry would change its edges' terms. No strains are estimated."""
        coefficients = self.pull(star, column, False, scratch(column, EDGE_ROWS))[0]
        old = x[self.vertices[star]]
        change = splat(column, 0.0)
        for m in range(1, self.edge_size()):
            change += coefficients[m] * (power(new, m) - power(old, m))
        return coupling * highest(change)


@portable
def _add_rows(
    layout: Polynomials,
    x: Floats,
    offsets: Ints,
    at: int,
    count: int,
    lowest: int,
    powers: Floats,
    out: Floats,
) -> Lanes:
    """Add the rows with this many other entries, from the power `lowest` of t on.

    Returns the sum of the squares of their pulls.
    """
    series = scratch(x, EDGE_ROWS)
    phi = scratch(x, EDGE_ROWS)
    spare = layout.edge_size() - count - lowest
    squares = splat(x, 0.0)
    series[0] = phi[0] = 1.0
    for row in range(offsets[count - 1], offsets[count]):
        y = x[layout.others[at]]
        product = layout.weights[row] * y
        for d in range(1, spare + 1):
            series[d] = series[d - 1] * (y * layout.reciprocals[d])
        for j in range(1, count):
            y = x[layout.others[at + j]]
            product = product * y
            for d in range(1, spare + 1):
                phi[d] = phi[d - 1] * (y * layout.reciprocals[d])
            for d in range(spare, 0, -1):
                series[d] = convolve(series, 0, phi, 0, d)
        at += count
        pull = splat(x, 0.0)
        for d in range(spare + 1):
            term = product * series[spare - d]
            out[lowest + d] += term
            if d % 2 == 0:
                pull += term * powers[lowest + d]
        squares += pull * pull
    return squares
