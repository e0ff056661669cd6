"""An algebraic number, as the one root of a polynomial in an interval.

A polynomial is a list of coefficients, highest first. Nothing here needs it to be irreducible.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

from . import fields
from .budget import Budget, product_steps
from .failures import Malformed, require

MAX_DEGREE = 512

Polynomial = Sequence[int | Fraction]


@dataclass(frozen=True)
class Root:
    polynomial: tuple[int, ...]
    lower: Fraction
    upper: Fraction

    @classmethod
    def of(cls, value: Fraction) -> "Root":
        return cls((value.denominator, -value.numerator), value, value)

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    @property
    def bits(self) -> int:
        """The length of its longest whole number."""
        return bits_of([*self.polynomial, self.lower, self.upper])

    @property
    def is_isolated(self) -> bool:
        """Whether the polynomial crosses 0 in the interval, and is monotone there."""
        is_monotone = self.sign_of(derivative(self.polynomial)) != 0
        return self._crosses(self.lower, self.upper) and is_monotone

    def sign_of(self, polynomial: Polynomial) -> int:
        """Return the sign that a polynomial has on the whole interval, or 0 if this test cannot
        tell.
        """
        radius = (self.upper - self.lower) / 2
        farthest = max(abs(self.lower), abs(self.upper))
        steepest = value_at([abs(c) for c in derivative(polynomial)], farthest)
        middle = value_at(polynomial, self.lower + radius)
        if abs(middle) <= radius * steepest:
            return 0
        return 1 if middle > 0 else -1

    def is_same(self, other: "Root") -> bool:
        """Each interval has one root, so one that lies in both is that of both."""
        lower = max(self.lower, other.lower)
        upper = min(self.upper, other.upper)
        return self.polynomial == other.polynomial and self._crosses(lower, upper)

    def halved(self) -> "Root":
        """Return the same root, in one half of the interval."""
        middle = (self.lower + self.upper) / 2
        if self._crosses(self.lower, middle):
            return Root(self.polynomial, self.lower, middle)
        return Root(self.polynomial, middle, self.upper)

    def times(self, sign: int) -> "Root":
        if sign > 0:
            return self
        return Root(tuple(mirrored(self.polynomial)), -self.upper, -self.lower)

    def to_dict(self) -> dict[str, Any]:
        return {"polynomial": list(self.polynomial), "interval": [str(self.lower), str(self.upper)]}

    def _crosses(self, lower: Fraction, upper: Fraction) -> bool:
        ends = value_at(self.polynomial, lower), value_at(self.polynomial, upper)
        return lower <= upper and min(ends) <= 0 <= max(ends)


def read_root(record: Any, budget: Budget) -> Root:
    polynomial = fields.integers(fields.field(record, "polynomial", list), "polynomial")
    interval = fields.fractions(fields.field(record, "interval", list), "interval")
    if not 1 <= len(polynomial) - 1 <= MAX_DEGREE or polynomial[0] <= 0:
        raise Malformed(f"'polynomial' must have a degree from 1 to {MAX_DEGREE}, and lead above 0")
    if len(interval) != 2:
        raise Malformed("'interval' must be two fractions")
    root = Root(tuple(polynomial), *interval)
    budget.spend(evaluation_steps(root), "the polynomial")
    require(root.is_isolated, "the interval is not shown to hold just one root")
    return root


def evaluation_steps(root: Root) -> int:
    """Return the steps for a few values at its ends, whose length grows with each power, and for
    one `shifted`.
    """
    bits = bits_of([root.lower, root.upper])
    return root.degree * (root.degree + 50) * product_steps(bits, root.degree * bits) // 4


def bits_of(values: Polynomial) -> int:
    """Return the bits of the longest numerator or denominator."""
    return fields.bits_of([n for value in values for n in (value.numerator, value.denominator)])


def value_at(polynomial: Polynomial, x: Fraction) -> Fraction:
    """Evaluate a polynomial by Horner's rule in whole numbers, which spares a greatest common
    divisor at each step.
    """
    scale = lcm(*(c.denominator for c in polynomial))
    total = 0
    denominator = 1
    for coefficient in polynomial:
        denominator *= x.denominator
        total = total * x.numerator + int(coefficient * scale) * denominator
    return Fraction(total, scale * denominator)


def derivative(polynomial: Polynomial) -> list[Any]:
    degree = len(polynomial) - 1
    return [(degree - place) * c for place, c in enumerate(polynomial[:-1])]


def mirrored(polynomial: Sequence[int]) -> list[int]:
    """Return the polynomial whose roots are minus these, with the same lead."""
    return [-c if place % 2 else c for place, c in enumerate(polynomial)]


def shifted(polynomial: Polynomial, x: Fraction) -> list[int]:
    """Return the coefficients of P(x + t) in t, each times some positive number."""
    scale = lcm(*(c.denominator for c in polynomial))
    result = [int(c * scale) * x.denominator**place for place, c in enumerate(polynomial)]
    for end in range(len(result), 1, -1):
        for place in range(1, end):
            result[place] += x.numerator * result[place - 1]
    return result


def is_largest(root: Root) -> bool:
    """Tell whether no root is larger, by Descartes' rule of signs.

    It can tell whenever no root has a larger real part.
    """
    return min(shifted(root.polynomial, root.upper)) >= 0


def divided(
    polynomial: Polynomial, divisor: Sequence[int]
) -> tuple[list[Fraction], list[Fraction]]:
    """Return the quotient and the remainder."""
    rest = list(map(Fraction, polynomial))
    terms = [(place, c) for place, c in enumerate(divisor) if place and c]
    steps = max(len(rest) - len(divisor) + 1, 0)
    for first in range(steps):
        rest[first] /= divisor[0]
        if rest[first]:
            for place, coefficient in terms:
                rest[first + place] -= rest[first] * coefficient
    return rest[:steps], rest[steps:]
