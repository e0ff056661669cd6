"""From entries as they are listed, or from a full array, to one entry for each set of indices."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NamedTuple

import numpy as np

from cest_cli.arrays import EPSILON, Flags, Floats, Ints, distinct_rows, orderings, totals
from cest_cli.errors import InputError
from cest_cli.hypergraph.phrases import quoted
from cest_cli.hypergraph.raw import Locator
from cest_cli.messages import option
from cest_cli.rationals import shortest_decimal
from cest_cli.settings import MAX_ORDER

MAX_INDICES = 10**7
MAX_CELLS = 2 * 10**7
"""Of a full array."""

_ROUNDING_ERRORS = 1000
"""Entries that differ by so many, relative to the largest, are equal to rounding."""
_ROUNDING_ERRORS_OF_SINGLES = 8


class Listing(NamedTuple):
    indices: Ints
    """A row for each entry, from 1."""
    values: Floats
    locate: Locator | None = None
    """Where the user can find a row, if not by its indices alone."""
    exact: Sequence[Fraction] | None = None
    """The values, if some were given with more digits than a double has."""


class Entries(NamedTuple):
    size: int
    rows: Ints
    """Distinct, each in ascending order and from 0."""
    values: Floats | Sequence[Fraction]
    """None is 0."""
    notes: Sequence[str]


def of_objects(entries: Any, values: Any) -> Listing:
    try:
        rows = list(entries.items() if isinstance(entries, Mapping) else entries)
        if values is None:
            values = [row[-1] for row in rows]
            rows = [row[0] if np.ndim(row[0]) else row[:-1] for row in rows]
        if not rows:
            raise InputError("there are no entries. Give one, as in {(1, 1, 2): 0.5}.")
        lengths = list(map(len, rows))
        if (odd := next((i for i, n in enumerate(lengths) if n != lengths[0]), None)) is not None:
            raise InputError(
                f"entry {odd + 1} has {lengths[odd]} indices, and the first has {lengths[0]}. "
                "Give each as many."
            )
        indices = np.array(rows, float).reshape(len(rows), -1)
        numbers = _reals(values).reshape(len(rows))
    except InputError:
        raise
    except (TypeError, ValueError, IndexError, OverflowError):
        raise InputError(
            "entries must be whole indices, each with one real value, as in {(1, 1, 2): 0.5}."
        ) from None
    if (wrong := (indices != np.floor(indices)).any(axis=1)).any():
        raise InputError(f"entry {wrong.argmax() + 1}: an index is no whole number. Correct it.")
    wholes = indices.clip(-1, 2**62).astype(np.int64)
    return Listing(wholes, numbers, lambda i: f"entry {i + 1}", _exactly(values, numbers))


def _exactly(given: Any, doubles: Floats) -> list[Fraction] | None:
    """None if the doubles stand for just what was given."""
    if np.asarray(given).dtype.kind != "O" and np.abs(doubles).max(initial=0) < 2**53:
        return None
    if not np.isfinite(doubles).all():
        return None
    return [
        Fraction(value) if isinstance(value, Rational | Decimal) else shortest_decimal(double)
        for value, double in zip(np.array(given, object).ravel(), doubles.tolist(), strict=True)
    ]


def _reals(values: Any) -> Floats:
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise InputError(f"the entries must be real numbers, not {array.dtype.name}.")
    return array.astype(np.float64)


def check_shape(shape: Sequence[int]) -> None:
    described = " × ".join(map(str, shape)) or "a single number"
    if len(shape) < 2 or len(set(shape)) > 1 or not shape[0]:
        raise InputError(
            f"the array is {described}. A symmetric tensor has two or more axes, all of one length."
        )
    if shape[0] ** len(shape) > MAX_CELLS:
        raise InputError(
            f"the array is {described}, above the limit of {MAX_CELLS:,} cells. List the entries "
            "with sorted indices in a .tns file."
        )


def of_array(given: Any, *, symmetrize: bool) -> Entries:
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(
            f"the array is ragged: {_where_ragged(given)}. Make it n × … × n."
        ) from None
    check_shape(array.shape)
    rounding = _ROUNDING_ERRORS * EPSILON
    if array.dtype.kind == "f" and array.itemsize < 8:
        rounding = _ROUNDING_ERRORS_OF_SINGLES * float(np.finfo(array.dtype).eps)
    as_given = array
    try:
        array = _reals(array)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError("the array holds something other than real numbers. Correct it.") from None
    indices = np.argwhere(array).astype(np.int32) + 1
    values = array[array != 0]
    listing = Listing(indices, values, exact=_exactly(as_given[array != 0], values))
    _check_values(listing)
    return _Groups(listing).as_full_array(len(array), rounding, symmetrize)


def _where_ragged(nested: Any) -> str:
    """The first part whose length is not that of the whole, or that is a number too early."""
    level: list[tuple[str, Any]] = [("", nested)]
    while level:
        lengths = [len(part) if hasattr(part, "__len__") else None for _, part in level]
        for (place, _), length in zip(level, lengths, strict=True):
            if length != lengths[0]:
                return f"{place} has length {length or 0}, and {level[0][0]} has {lengths[0] or 0}"
        if lengths[0] is None or isinstance(level[0][1], str):
            break
        level = [(f"{place}[{i}]", item) for place, part in level for i, item in enumerate(part)]
    return "its parts differ in shape"


def of_listing(listing: Listing, size: int | None = None, *, symmetrize: bool) -> Entries:
    """Each set of indices comes once, and stands for all its orders, or comes in each of them."""
    if size is not None and not (isinstance(size, Integral) and size > 0):
        raise InputError(f"size is {quoted(size)}. Give the number of indices.")
    indices = listing.indices
    if not 2 <= indices.shape[1] <= MAX_ORDER:
        raise InputError(
            f"each entry has {indices.shape[1]} indices. The order must be from 2 to {MAX_ORDER}."
        )
    _check_values(listing)
    most = MAX_INDICES if size is None else min(size, MAX_INDICES)
    if (wrong := ((indices < 1) | (indices > most)).any(axis=1)).any():
        raise InputError(
            f"{_named(listing, int(wrong.argmax()))}: indices count from 1, up to the limit of "
            f"{most:,}. Renumber them."
        )
    if size is not None and size > MAX_INDICES:
        raise InputError(f"size is {quoted(size)}, above the limit of {MAX_INDICES:,}.")
    _, places = distinct_rows(indices)
    if (counts := np.bincount(places)).max() > 1:
        first, second = np.flatnonzero(places == counts.argmax())[:2].tolist()
        raise InputError(
            f"{_valued(listing, first)}, and is listed again as {_valued(listing, second)}. "
            "Keep one of them."
        )
    return _Groups(listing).as_listed(size or int(indices.max()), symmetrize)


def _check_values(listing: Listing) -> None:
    if not (is_finite := np.isfinite(listing.values)).all():
        raise InputError(f"{_valued(listing, int(is_finite.argmin()))}. Give a finite number.")


def _named(listing: Listing, row: int) -> str:
    place = f" ({listing.locate(row)})" if listing.locate else ""
    return f"T{listing.indices[row].tolist()}{place}"


def _valued(listing: Listing, row: int) -> str:
    return f"{_named(listing, row)} is {listing.values[row].item()!r}"


class _Groups:
    """The listed entries, by their sorted indices."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        values = listing.values
        self._rows, self._places = distinct_rows(np.sort(listing.indices, axis=1) - 1)
        self._counts = np.bincount(self._places, minlength=len(self._rows))
        self._orders = orderings(self._rows)
        self._least = np.full(len(self._rows), np.inf)
        self._most = np.full(len(self._rows), -np.inf)
        np.minimum.at(self._least, self._places, values)
        np.maximum.at(self._most, self._places, values)
        self._largest = float(np.abs(values).max(initial=0))

    def as_listed(self, size: int, symmetrize: bool) -> Entries:
        rounding = _ROUNDING_ERRORS * EPSILON
        lacks_orders = (self._counts > 1) & (self._counts < self._orders)
        notes = self._about_symmetry(lacks_orders, rounding, symmetrize)
        return self._entries(size, np.where(self._counts > 1, self._orders, 1), notes)

    def as_full_array(self, size: int, rounding: float, symmetrize: bool) -> Entries:
        lacks_orders = self._counts < self._orders
        notes = self._about_symmetry(lacks_orders, rounding, symmetrize)
        return self._entries(size, self._orders, notes)

    def _gaps(self, has_zeros: Flags) -> Floats:
        least = np.where(has_zeros, np.minimum(self._least, 0), self._least)
        most = np.where(has_zeros, np.maximum(self._most, 0), self._most)
        with np.errstate(over="ignore"):
            return most - least

    def _means(self, over: Floats) -> Floats:
        """A value that all the orders have stays just as it is."""
        means = totals(self._places, self._listing.values / over[self._places], len(over))
        return np.where((self._least == self._most) & (self._counts == over), self._most, means)

    def _entries(self, size: int, over: Floats, notes: Sequence[str]) -> Entries:
        """Each is the sum of its listed values, over this many."""
        if (exact := self._listing.exact) is None:
            values = self._means(over)
            return Entries(size, self._rows[values != 0], values[values != 0], notes)
        means = [Fraction(0)] * len(over)
        for place, value in zip(self._places.tolist(), exact, strict=True):
            means[place] += value / int(over[place])
        rows = self._rows[[mean != 0 for mean in means]]
        return Entries(size, rows, list(filter(None, means)), notes)

    def _about_symmetry(self, has_zeros: Flags, rounding: float, symmetrize: bool) -> list[str]:
        gaps = self._gaps(has_zeros)
        if gaps.max(initial=0) <= rounding * self._largest:
            return []
        worst = self._worst_pair(int(gaps.argmax()), has_zeros)
        if not symmetrize:
            raise InputError(
                f"the tensor is not symmetric: {worst}. Correct them, or pass "
                f"{option('--symmetrize')} to take the mean over all orders."
            )
        return [f"Took the mean over all orders wherever they differ, as here: {worst}."]

    def _worst_pair(self, group: int, has_zeros: Flags) -> str:
        listing = self._listing
        rows = np.flatnonzero(self._places == group)
        cells = [(listing.values[row], _valued(listing, row)) for row in rows.tolist()]
        if has_zeros[group]:
            listed = set(map(tuple, listing.indices[rows].tolist()))
            orders = _orders_of((self._rows[group] + 1).tolist())
            absent = next(order for order in orders if order not in listed)
            cells.append((0.0, f"T{list(absent)} is 0"))
        return f"{max(cells)[1]}, but {min(cells)[1]}"


def _orders_of(indices: list[int]) -> Iterator[tuple[int, ...]]:
    if not indices:
        yield ()
    for first in dict.fromkeys(indices):
        rest = list(indices)
        rest.remove(first)
        yield from ((first, *order) for order in _orders_of(rest))
