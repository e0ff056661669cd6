"""The edges at each vertex, laid out for sweeps over all the vertices.

A sweep visits *groups* of vertices that share no edge, so that a group can take its steps together.
Compiled, each vertex is a group. A call of NumPy costs as much as thousands of entries, so there
the groups are the classes of a colouring.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints, offsets_of, spans
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, prefetch, splat

NEAR_VERTICES = 2**17
"""Up to this many vertices, the processor's cache holds a chain."""
STARS_AHEAD = 8
ROWS_AHEAD = 64
"""With more vertices, entries are fetched this far ahead, which halves the time of a sweep."""
MOST_DENSE_ROWS = 8
"""Up to this many rows, a dense product is over before a sparse one has begun."""


class SweepLayout(Protocol):
    """The lanes that these methods take and give have a row for each vertex of the group."""

    def group_count(self) -> int: ...

    def edge_size(self) -> int: ...

    def group(self, number: int) -> tuple[Any, Any]:
        """Return a group's vertices, as an index into x, and their entries of the diagonal."""

    def pull(self, number: int, x: Floats, is_hot: bool, room: Floats) -> tuple[Any, Lanes]:
        """Return its vertices' pulls, and if `is_hot` the sum of the squares of each edge's pull.

        A pull that is a polynomial is put in `room`.
        """

    def total(self, values: Lanes) -> Lanes:
        """Return the sum over a group."""


class Stars(NamedTuple):
    """The compiled layout. The star of a vertex is the rest of each of its edges."""

    vertices: Ints
    """The vertices are in the order of a sweep, which is that of `offsets` and `diagonal` too."""
    offsets: Ints
    others: Ints
    weights: Floats
    """There is a weight for each row of `others`. Empty when all are 1."""
    diagonal: Floats

    @portable
    def group_count(self) -> int:
        return len(self.vertices)

    @portable
    def edge_size(self) -> int:
        return len(self.others[0]) + 1

    @portable
    def group(self, number: int) -> tuple[Any, Any]:
        return self.vertices[number], self.diagonal[number]

    @portable
    def pull(self, number: int, x: Floats, is_hot: bool, room: Floats) -> tuple[Any, Lanes]:
        total = squares = splat(x, 0.0)  # The compiler drops the squares where they go unused.
        if len(x) > NEAR_VERTICES:
            self.fetch_ahead(number, x)
        for row in range(self.offsets[number], self.offsets[number + 1]):
            others = self.others[row]
            term = x[others[0]]
            for j in range(1, len(others)):
                term = term * x[others[j]]
            if len(self.weights):
                term = term * self.weights[row]
            total += term
            squares += term * term
        return total, squares

    @portable
    def fetch_ahead(self, number: int, x: Floats) -> None:
        prefetch(x, self.vertices[min(number + STARS_AHEAD, len(self.vertices) - 1)])
        end = min(self.offsets[number + 1] + ROWS_AHEAD, len(self.others))
        for row in range(self.offsets[number] + ROWS_AHEAD, end):
            others = self.others[row]
            for j in range(len(others)):
                prefetch(x, others[j])

    @portable
    def total(self, values: Lanes) -> Lanes:
        return values

    @property
    def star_rows(self) -> Ints:
        return self.offsets

    @property
    def row_firsts(self) -> Ints:
        return np.arange(len(self.others) + 1) * (self.edge_size() - 1)

    @portable
    def replacing(
        self, star: int, x: Floats, column: Floats, new: float, coupling: float, strains: Floats
    ) -> float:
        """Return how much a new entry would change its edges' terms, and strain their vertices."""
        total = 0.0
        step = coupling * (new - x[self.vertices[star]])
        for row in range(self.offsets[star], self.offsets[star + 1]):
            others = self.others[row]
            change = step * (self.weights[row] if len(self.weights) else 1.0)
            for j in range(len(others)):
                change *= x[others[j]]
            total += change
            for j in range(len(others)):
                strains[others[j]] += change
        return total


class _Colour(NamedTuple):
    vertices: Ints
    diagonal: Floats
    others: Ints
    """The rest of each edge at these vertices, as columns."""
    sums: Any
    """The matrix that adds up a term for each edge at a vertex, with its weight."""
    sums_of_squares: Any
    """This matrix adds up the terms with the weights squared."""


class Colouring:
    """The layout for NumPy."""

    def __init__(self, stars: Stars) -> None:
        self._edge_size = stars.edge_size()
        colours = _greedy_colours(stars)
        self._colours = [
            _colour_class(stars, np.flatnonzero(colours == colour))
            for colour in range(colours.max() + 1)
        ]

    def group_count(self) -> int:
        return len(self._colours)

    def edge_size(self) -> int:
        return self._edge_size

    def group(self, number: int) -> tuple[Any, Any]:
        colour = self._colours[number]
        return colour.vertices, colour.diagonal

    def pull(self, number: int, x: Floats, is_hot: bool, room: Floats) -> tuple[Any, Lanes]:
        colour = self._colours[number]
        terms = x.take(colour.others, axis=0).prod(axis=0)
        pulls = colour.sums @ terms
        return pulls, colour.sums_of_squares @ (terms * terms) if is_hot else pulls

    def total(self, values: Lanes) -> Lanes:
        return values.sum(axis=0)


def _greedy_colours(stars: Stars) -> Ints:
    """Return, for each star, the first colour that no earlier neighbour has."""
    colours = np.full(len(stars.vertices), -1)
    for number, vertex in enumerate(stars.vertices.tolist()):
        neighbours = stars.others[stars.offsets[number] : stars.offsets[number + 1]]
        taken = set(colours[neighbours].ravel().tolist())
        colours[vertex] = min(set(range(len(taken) + 1)) - taken)
    return colours[stars.vertices]


def _colour_class(stars: Stars, numbers: Ints) -> _Colour:
    from scipy.sparse import csr_array  # The compiled search does not wait for this.

    rows = spans(stars.offsets, numbers)
    weights = stars.weights[rows] if len(stars.weights) else np.ones(len(rows), stars.weights.dtype)
    offsets = offsets_of(np.diff(stars.offsets)[numbers])
    sums = csr_array((weights, np.arange(len(rows)), offsets))
    if len(numbers) <= MOST_DENSE_ROWS:
        sums = sums.toarray()
    return _Colour(
        vertices=stars.vertices[numbers],
        diagonal=stars.diagonal[numbers, None],
        others=np.ascontiguousarray(stars.others[rows].T),
        sums=sums,
        sums_of_squares=sums * sums,
    )
