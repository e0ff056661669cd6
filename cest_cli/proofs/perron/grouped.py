"""One step of Collatz and Wielandt, for many disjoint hypergraphs at once and any p ≥ k.

With r_i = (T y^(k-1))_i / y_i^(p-1) for a positive y of unit p-norm, the maximum of a nonnegative T
on the p-sphere lies between the mean of r under the weights y^p, which is the quotient of y, and
k/p times the largest r plus 1 − k/p times that mean.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple, Protocol

import numpy as np

from cest_cli.proofs.perron.iteration import FLOOR, step_exponent
from cest_cli.runtime.arrays import EPSILON, Floats, Ints, totals
from cest_cli.runtime.jit.lanes import power


class DisjointParts(Protocol):
    """Sets of vertices that no edge joins: components, or the items of a batch."""

    @property
    def of_vertex(self) -> Ints: ...

    @property
    def vertex_counts(self) -> Ints: ...

    def maxima(self, values: Floats) -> Floats: ...


class Bracket(NamedTuple):
    """A bracket has an entry for each group. Neither end is padded for rounding."""

    lower: Floats
    upper: Floats
    means: Floats
    """These are the means of the ratios."""
    masses: Floats
    """A mass is Σ y_i^p."""


class Ratios:
    """These are the ratios of a positive vector, scaled so that each group's largest entry is 1."""

    def __init__(
        self,
        groups: DisjointParts,
        multiply: Callable[[Floats], Floats],
        y: Floats,
        order: int,
        p: float,
    ) -> None:
        """`multiply` gives T y^(k-1)."""
        self._groups = groups
        self._order = order
        self._p = p
        self.y = np.maximum(y / groups.maxima(y).take(groups.of_vertex), FLOOR ** (1 / p))
        self._powers = power(self.y, order - 1) if p == order else self.y ** (p - 1)
        self.values = multiply(self.y) / self._powers

    @property
    def masses(self) -> Floats:
        """The mass y_i^p of each vertex."""
        return self._powers * self.y

    def next_vector(self) -> Floats:
        """Return the next vector by the iteration of Ng, Qi and Zhou, which makes the ratios of a
        component equal.
        """
        return self.y * np.maximum(self.values, FLOOR) ** step_exponent(self._p)

    def bracket(self) -> Bracket:
        homes = self._groups.of_vertex
        share = self._order / self._p
        own = self.masses
        masses = totals(homes, own)
        means = totals(homes, own * self.values) / masses
        tops = share * self._groups.maxima(self.values) + (1 - share) * means
        to_unit_norm = masses ** (1 - share)
        return Bracket(means * to_unit_norm, tops * to_unit_norm, means, masses)


def plain_steps(
    groups: DisjointParts, multiply: Callable[[Floats], Floats], y: Floats, order: int, p: float
) -> Iterator[Ratios]:
    """Yield the ratios of y, and then of each vector that the iteration leads to, without end."""
    while True:
        ratios = Ratios(groups, multiply, y, order, p)
        yield ratios
        y = ratios.next_vector()


def after(steps: int, iteration: Iterator[Ratios]) -> Ratios:
    return next(islice(iteration, steps, None))


def bracket_rounding(groups: DisjointParts, ratio_rounding: Any) -> Floats:
    """Return a bound on the relative error of either end, from that of one ratio.

    The mean takes two sums over a group's vertices, and a few operations follow them.
    """
    return 2 * ratio_rounding + (2 * groups.vertex_counts + 16) * EPSILON
