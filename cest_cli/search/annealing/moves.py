"""Ways to propose vectors: from nothing, or by disturbing a good one. Each is a column."""

from collections.abc import Callable

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit.lanes import power
from cest_cli.search.annealing.region import Region

BACKGROUNDS = 16
"""Starts on edges share so many draws of their small entries, which cost more than the climb."""

# Each is a range to draw from, since no one value suits every hypergraph.
DEGREE_LEANS = 0, 1.5
"""This power of the degrees, over k, shapes a start. At 1 it is the Perron vector of a star."""
JITTER = 0.9, 1
BACKGROUND_SIZES = 0.1, 0.01
GROWN_SIZES = 0.4, 1
FLATTENING_POWERS = 0.1, 0.7

LEAST_DEGREE = 1e-30
"""A degree is at least this share of the largest, so that a negative power fits single precision.
"""
MOST_FLIPPED = 5
MOST_PRUNED = 3
PRUNED_SIZE = 1e-3


class Moves:
    def __init__(self, region: Region, count: int, rng: np.random.Generator) -> None:
        self.region = region
        self.count = count
        self.rng = rng
        self._columns = np.arange(count)

    def anywhere(self) -> Floats:
        """Propose vectors all over the region, leaning toward the degrees that the
        problem favours.
        """
        region = self.region
        lean = self.rng.uniform(*DEGREE_LEANS, self.count) / region.graph.order
        degrees = np.maximum(region.degrees / region.degrees.max(), LEAST_DEGREE)[:, None]
        x = degrees ** (-lean if region.wants_low_degrees else lean)
        return self._scrambled(x * self.rng.uniform(*JITTER, x.shape))

    def at_vertex(self, vertex: int) -> Floats:
        """Propose a vector: large at a vertex, half that on some of its edges, and
        small elsewhere.
        """
        region = self.region
        rng = self.rng
        edges = rng.permutation(region.touching(np.array([vertex])))
        x = np.full((region.size, 1), rng.choice(BACKGROUND_SIZES))
        x[region.members(edges[: rng.choice([1, 3, len(edges)])])] = 0.5
        x[vertex] = 1
        return self._scrambled(x)[:, 0]

    def on_edges(self, edges: Ints) -> Floats:
        """Propose vectors that are large on one edge each, and small elsewhere."""
        region = self.region
        rng = self.rng
        sizes = 10 ** rng.uniform(-2, 0, min(self.count, BACKGROUNDS)) / region.size**0.5
        backgrounds = self._scrambled(np.tile(sizes, (region.size, 1)))
        x = backgrounds.take(self._columns % len(sizes), axis=1)
        places = region.members(edges), np.repeat(self._columns, region.edge_sizes(edges))
        x[places] = np.sign(x[places])
        return x

    def disturbed(self, x: Floats) -> Floats:
        """Disturb a vector by one kind of move, drawn at random."""
        moves: list[Callable[[Floats], Floats]] = [self._pruned, self._grown, self._flattened]
        if self.region.wants_odd_signs:  # On real data, toppling finds most of the better optima.
            moves += [self._flipped] + [self._toppled] * 4
        return moves[self.rng.integers(len(moves))](x / np.abs(x).max())

    def _scrambled(self, x: Floats) -> Floats:
        """Give the vectors random signs.

        Dense data often do best with few negative ones, so their share varies.
        """
        if not self.region.wants_odd_signs:
            return x
        shares = np.minimum(0.5, self.rng.random(x.shape[1]))
        return np.where(self.rng.random(x.shape) < shares, -x, x)

    def _flipped(self, x: Floats) -> Floats:
        """Flip the signs of a few large entries."""
        return self._with_some_multiplied(x, -1.0, MOST_FLIPPED)

    def _toppled(self, x: Floats) -> Floats:
        """Flip a few of the very largest entries, with the small ones too shrunken to flip them
        back.
        """
        return self._flipped(x * x * x)

    def _pruned(self, x: Floats) -> Floats:
        """Let a few large entries vanish."""
        return self._with_some_multiplied(x, PRUNED_SIZE, MOST_PRUNED)

    def _grown(self, x: Floats) -> Floats:
        """Make a few edges beside large entries large."""
        region = self.region
        rng = self.rng
        each = 2 ** int(rng.integers(4))
        edges = region.edge_at_each(self._large_entries(x, self.count * each), rng)
        columns = np.repeat(np.repeat(self._columns, each), region.edge_sizes(edges))
        members = region.members(edges)
        sizes = np.maximum(np.abs(x[members]), rng.uniform(*GROWN_SIZES, self.count)[columns])
        grown = np.tile(x[:, None], self.count)
        grown[members, columns] = np.copysign(sizes, x[members])
        return grown

    def _flattened(self, x: Floats) -> Floats:
        """Give the small entries a say again."""
        exponents = self.rng.uniform(*FLATTENING_POWERS, self.count)
        return np.copysign(np.abs(x[:, None]) ** exponents, x[:, None])

    def _with_some_multiplied(self, x: Floats, factor: float, most: int) -> Floats:
        columns = np.repeat(self._columns, self.rng.integers(1, most + 1, self.count))
        changed = np.tile(x[:, None], self.count)
        changed[self._large_entries(x, len(columns)), columns] *= factor
        return changed

    def _large_entries(self, x: Floats, count: int) -> Ints:
        """Return vertices drawn in proportion to x²."""
        totals = np.cumsum(power(x, 2))
        return np.searchsorted(totals, totals[-1] * self.rng.random(count))
