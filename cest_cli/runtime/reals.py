"""Numbers as the user gave them: doubles for solving, and fractions for exact claims."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.runtime.arrays import Flags, Floats, Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.rationals import LONGEST, SAFE_DIGITS, shortest_decimal

LARGEST_WHOLE = 2**53
"""Below this, a double holds every whole number."""


@dataclass(frozen=True, eq=False)
class Reals:
    """Some real numbers, each with its nearest double.

    A number in a text is what was typed, and a double stands for the shortest decimal that gives
    it. Fractions are made only when they are asked for, since most results never need them.
    """

    doubles: Floats
    given: NDArray[Any] | None = None
    """Each number is given as text, a fraction or a double.

    None if all the doubles stand for what was given.
    """

    @classmethod
    def of(cls, values: Any) -> Reals:
        """Take the numbers from an array or a list.

        Raises TypeError or ValueError unless all are real numbers.
        """
        array = np.asarray(values)
        if array.dtype.kind not in "biufUO":
            raise TypeError(array.dtype)
        with np.errstate(all="ignore"):
            doubles = array.astype(np.float64).ravel()
        is_binary = array.dtype.kind in "biuf" and array.itemsize <= 8
        were_doubles = hasattr(values, "dtype") and array.dtype.kind == "f"
        if is_binary and (were_doubles or np.abs(doubles).max(initial=0) < LARGEST_WHOLE):
            return cls(doubles)
        given = np.array(list(map(_plain, np.array(values, object).ravel())), object)
        return cls._checked(doubles, given)

    @classmethod
    def of_text(cls, doubles: Floats, places: Ints, texts: Sequence[str], integers: Ints) -> Reals:
        """Take the numbers from the decimals that were typed at some places, and the whole numbers
        at the others.
        """
        sizes = np.abs(doubles[places])
        longest = max(map(len, texts), default=0)
        tiny = np.flatnonzero(sizes < sys.float_info.min).tolist()
        are_normal = not any("e" in texts[place].lower() for place in tiny)
        if longest <= SAFE_DIGITS and are_normal and integers.max(initial=0) < LARGEST_WHOLE:
            return cls(doubles)
        given = (
            integers.astype(object)
            if len(places) < len(integers)
            else np.empty(len(places), object)
        )
        given[places] = texts
        if longest > LONGEST:
            raise InputError(f"a number has over {LONGEST:,} characters. Shorten it.")
        return cls._checked(doubles, given)

    @classmethod
    def _checked(cls, doubles: Floats, given: NDArray[Any]) -> Reals:
        """Refuse a number that would pass for 0."""
        for place in np.flatnonzero(doubles == 0).tolist():
            number = given[place]
            if float(number.lower().partition("e")[0]) if isinstance(number, str) else number:
                raise InputError(
                    "a number is not 0, but is below 5e-324, which double precision cannot hold. "
                    "Scale the numbers up, or set it to 0."
                )
            given[place] = 0
        return cls(doubles, given)

    def __len__(self) -> int:
        return len(self.doubles)

    def __getitem__(self, places: Any) -> Reals:
        return Reals(self.doubles[places], None if self.given is None else self.given[places])

    def differ_from(self, places: Ints) -> Flags:
        """Tell for each number whether the one at its entry of `places` is another."""
        differs: Flags = self.doubles != self.doubles[places]
        if self.given is not None:
            is_unsure = ~differs & np.isfinite(self.doubles) & (self.given != self.given[places])
            for row in np.flatnonzero(is_unsure).tolist():
                differs[row] = _fraction(self.given[row]) != _fraction(self.given[places[row]])
        return differs

    def distinct(self) -> tuple[Ints, list[Fraction]]:
        """Return the place of each number among the distinct fractions, and those fractions."""
        if self.given is None:
            doubles, kinds = np.unique(self.doubles, return_inverse=True)
            return kinds, list(map(shortest_decimal, doubles.tolist()))
        places: dict[Fraction, int] = {}
        known: dict[tuple[type, Any], int] = {}  # A double equals a fraction that it does not mean.
        listed = []
        for number in self.given.tolist():
            if (key := (type(number), number)) not in known:
                known[key] = places.setdefault(_fraction(number), len(places))
            listed.append(known[key])
        return np.array(listed, np.intp), list(places)

    def fractions(self) -> list[Fraction]:
        kinds, values = self.distinct()
        return [values[kind] for kind in kinds.tolist()]

    @cached_property
    def fit_doubles(self) -> bool:
        """Whether each double stands for just the number that was given."""
        return self.given is None or all(
            number == repr(double) or _fraction(number) == shortest_decimal(double)
            for number, double in zip(self.given.tolist(), self.doubles.tolist(), strict=True)
        )


def _plain(number: Any) -> str | Fraction | float:
    if isinstance(number, float | np.float32 | np.float16 | np.bool_):
        return float(number)
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    text = str(number)
    try:
        Decimal(text)
    except InvalidOperation:
        raise ValueError(text) from None
    if len(text) > LONGEST:
        raise ValueError(text)
    return text


def _fraction(number: str | int | Fraction | float) -> Fraction:
    if isinstance(number, float):
        return shortest_decimal(number)
    return Fraction(Decimal(number) if isinstance(number, str) else number)
