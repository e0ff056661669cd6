"""One entry for each set of indices: the mean of those at its orderings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cest_cli.checker.products import orderings as exact_orderings
from cest_cli.runtime.arrays import EPSILON, Flags, Floats, Ints, orderings, totals
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import Locator
from cest_cli.runtime.rationals import written
from cest_cli.runtime.reals import LARGEST_WHOLE, Reals

_MOST_ERROR = 1e-12
"""This is the largest relative error that a mean in doubles may have.

A mean whose terms cancel so far that doubles may lose more is taken in fractions.
"""
_MOST_SEARCHED = 10_000
"""Among more listed orderings, a message does not look for the one that is missing."""
_OTHER_EIGENVALUES = "The symmetrised tensor has the same form T x^k, but other eigenvalues"


@dataclass(frozen=True)
class ExactMeans:
    """The listed values, from which the exact entries are made when a claim needs them."""

    sets: Ints
    places: Ints
    """The set of each value."""
    values: Reals
    is_shared: Flags
    """This tells for each set whether its sum is shared among all its orderings."""

    def only(self, is_chosen: Flags) -> "ExactMeans":
        if is_chosen.all():
            return self
        rows = np.flatnonzero(is_chosen[self.places])
        places = (np.cumsum(is_chosen) - 1)[self.places[rows]]
        return ExactMeans(
            self.sets[is_chosen], places, self.values[rows], self.is_shared[is_chosen]
        )

    def fractions(self) -> list[Fraction]:
        kinds, values = self.values.distinct()
        pairs, counts = np.unique(self.places * np.int64(len(values)) + kinds, return_counts=True)
        means = [Fraction(0)] * len(self.sets)
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
            means[pair // len(values)] += count * values[pair % len(values)]
        for place in np.flatnonzero(self.is_shared).tolist():
            means[place] /= exact_orderings(tuple(self.sets[place].tolist()))
        return means


class Entries(NamedTuple):
    size: int
    rows: Ints
    """The rows are distinct, each in ascending order and from 0."""
    doubles: Floats
    exact: Reals | ExactMeans
    """These are the exact values of the entries."""
    error: float = 0.0
    """This is the relative error of the doubles, beyond one rounding."""
    notes: Sequence[str] = ()
    is_symmetrized: bool = False


def named(indices: Ints, row: int, locate: Locator | None) -> str:
    return f"T{indices.tolist()}" + (f" ({locate(row)})" if locate else "")


class Orderings:
    """The values that are listed at the orderings of each set of indices."""

    def __init__(
        self,
        sets: Ints,
        places: Ints,
        values: Reals,
        indices_of: Callable[[Ints], Ints],
        locate: Locator | None = None,
    ) -> None:
        """`places` has each value's set, and `indices_of` gives some values' indices, from 1."""
        self._sets = sets
        self._places = places
        self._values = values
        self._indices_of = indices_of
        self._locate = locate
        if not (is_finite := np.isfinite(values.doubles)).all():
            raise InputError(f"{self.valued(int(is_finite.argmin()))}. Give a finite number.")
        self._counts = np.bincount(places, minlength=len(sets))
        self._orders = orderings(sets)
        self._least = np.full(len(sets), np.inf)
        self._most = np.full(len(sets), -np.inf)
        np.minimum.at(self._least, places, values.doubles)
        np.maximum.at(self._most, places, values.doubles)

    def valued(self, row: int) -> str:
        name = named(self._indices_of(np.array([row]))[0], row, self._locate)
        number = self._values[row : row + 1]
        if np.isfinite(number.doubles[0]) and not number.fit_doubles:
            return f"{name} is {written(number.fractions()[0])}"
        return f"{name} is {number.doubles.item()!r}"

    def entries(
        self, size: int, rounding: float, *, symmetrize: bool, omits_zeros: bool
    ) -> Entries:
        """Without `omits_zeros`, a set that is listed once has that value at all its orderings.

        Values may differ by `rounding` times the size of those around, unless all are whole.
        """
        is_shared = (self._orders > 1) & (omits_zeros | (self._counts > 1))
        has_zeros = is_shared & (self._counts < self._orders)
        least = np.where(has_zeros, np.minimum(self._least, 0), self._least)
        most = np.where(has_zeros, np.maximum(self._most, 0), self._most)
        with np.errstate(over="ignore"):
            gaps = most - least
        means = ExactMeans(self._sets, self._places, self._values, is_shared)
        differs = gaps > 0
        differs[self._places[self._values.differ_from(self._one_of_each()[self._places])]] = True
        if not differs.any():
            kept = most != 0
            exact = Reals(most[kept]) if self._values.given is None else means.only(kept)
            return Entries(size, self._sets[kept], most[kept], exact)

        are_whole = self._are_whole()
        is_far = gaps > rounding * self._sizes_around(np.maximum(most, -least))
        is_unsymmetric = are_whole or bool(is_far.any())
        suspects = np.flatnonzero(is_far if is_far.any() else differs)
        worst = self._worst_pair(int(suspects[gaps[suspects].argmax()]), has_zeros)
        if is_unsymmetric and not symmetrize:
            raise InputError(
                f"the tensor is not symmetric: {worst}. Correct them, or pass "
                f"{option('--symmetrize')} to take the mean over all orders. "
                f"{_OTHER_EIGENVALUES} than this one."
            )
        note = f"Took the mean over all orders where they differ by rounding, as here: {worst}."
        if is_unsymmetric:
            note = (
                f"Took the mean over all orders wherever they differ, as here: {worst}. "
                f"{_OTHER_EIGENVALUES} than the one that was given."
            )
        values, kept, error = self._in_doubles(means, differs, are_whole)
        rows = self._sets[kept]
        return Entries(size, rows, values[kept], means.only(kept), error, [note], True)

    def _one_of_each(self) -> Ints:
        rows = np.zeros(len(self._sets), np.intp)
        rows[self._places] = np.arange(len(self._places))
        return rows

    def _are_whole(self) -> bool:
        """Every large double is whole, so that says nothing of what it stands for."""
        doubles = self._values.doubles
        if not (doubles == np.floor(doubles)).all():
            return False
        if self._values.given is None:
            return bool(np.abs(doubles).max() < LARGEST_WHOLE)
        return all(value.denominator == 1 for value in self._values.distinct()[1])

    def _sizes_around(self, sizes: Floats) -> Floats:
        """Return, for each set, the least among its indices of the largest entry that has the
        index.
        """
        largest = np.zeros(self._sets.max() + 1)
        for indices in self._sets.T:
            np.maximum.at(largest, indices, sizes)
        around: Floats = largest[self._sets].min(axis=1)
        return around

    def _in_doubles(
        self, means: ExactMeans, differs: Flags, are_whole: bool
    ) -> tuple[Floats, Flags, float]:
        """Return each mean, whether it is other than 0, and a bound on their relative errors."""
        doubles = self._values.doubles
        count = len(self._sets)
        sums = totals(self._places, doubles, count)
        sizes = totals(self._places, np.abs(doubles), count)
        is_inexact = differs & ~(are_whole & (sizes < LARGEST_WHOLE) & (self._values.given is None))
        with np.errstate(all="ignore"):
            errors = np.where(is_inexact, (self._counts + 1) * EPSILON * (sizes / np.abs(sums)), 0)
        values = np.where(differs, sums / self._orders, self._most)
        is_kept = np.where(differs, sums, values) != 0
        is_lost = ~(errors <= _MOST_ERROR)
        fractions = means.only(is_lost).fractions()
        values[is_lost] = list(map(float, fractions))
        is_kept[is_lost] = list(map(bool, fractions))
        return values, is_kept, float(errors[~is_lost].max(initial=0))

    def _worst_pair(self, place: int, has_zeros: Flags) -> str:
        rows = np.flatnonzero(self._places == place)
        values = self._values.doubles[rows]
        ends = values.argmax(), values.argmin()
        if ends[0] == ends[1]:  # They differ only beyond double precision, if at all.
            ends = ends[0], self._values[rows].differ_from(np.zeros_like(rows)).argmax()
        cells = [(values[i], self.valued(int(rows[i]))) for i in ends]
        if has_zeros[place]:
            absent = "another order of its indices"
            if len(rows) <= _MOST_SEARCHED:
                listed = set(map(tuple, self._indices_of(rows).tolist()))
                orders = _orders_of((self._sets[place] + 1).tolist())
                absent = f"T{list(next(order for order in orders if order not in listed))}"
            cells.append((0.0, f"{absent} is 0"))
        return f"{max(cells)[1]}, but {min(cells)[1]}"


def _orders_of(indices: list[int]) -> Iterator[tuple[int, ...]]:
    if not indices:
        yield ()
    for first in dict.fromkeys(indices):
        rest = list(indices)
        rest.remove(first)
        yield from ((first, *order) for order in _orders_of(rest))
