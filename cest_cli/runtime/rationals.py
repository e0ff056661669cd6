"""What the user typed, as a fraction, and the doubles on either side of a fraction."""

import math
import re
import sys
from decimal import Context, Decimal, Inexact
from enum import Enum
from fractions import Fraction
from numbers import Rational, Real

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
LONGEST = 1000
"""A number or an expression may have this many characters."""

SAFE_DIGITS = 15
"""A decimal with no more digits is the shortest one that gives its double."""

Number = float | Fraction | str
"""A real number as a keyword takes it."""

_NUMBER = re.compile(rf"\s*([+-]?{DECIMAL})\s*(?:/\s*({DECIMAL})\s*)?")


def as_fraction(value: object) -> Fraction | None:
    """Read a fraction from a number, or from text such as "0.1" or "1/3".

    None if it is no finite number.
    """
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real):
        return shortest_decimal(float(value)) if math.isfinite(value) else None
    text = str(value) if isinstance(value, str | Decimal) else ""
    if len(text) > LONGEST or (number := _NUMBER.fullmatch(text)) is None:
        return None
    denominator = Fraction(number[2] or 1)
    return Fraction(number[1]) / denominator if denominator else None


def shortest_decimal(value: float) -> Fraction:
    """Return the shortest decimal that gives this double, so that 0.1 is 1/10.

    A double too small to be normal has lost digits, and stands for itself.
    """
    return Fraction(value) if abs(value) < sys.float_info.min else Fraction(repr(value))


def is_decimal(value: Fraction) -> bool:
    """Tell whether its double stands for it, as that of 1/10 does and that of 1/3 does not."""
    return shortest_decimal(float(value)) == value


def written(value: Fraction) -> str:
    """Write a fraction as 0.1 or as 1/3, so that it loses nothing."""
    return repr(float(value)).removesuffix(".0") if is_decimal(value) else str(value)


def as_decimal(value: Fraction) -> Decimal | None:
    """Return the same number with all its digits, or None if they never end."""
    digits = value.numerator.bit_length() + value.denominator.bit_length() + 1
    context = Context(digits)
    quotient = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    return None if context.flags[Inexact] else quotient


class Rounding(Enum):
    DOWN = -1
    NEAREST = 0
    UP = 1

    @property
    def opposite(self) -> "Rounding":
        return Rounding(-self.value)

    def of(self, exact: Fraction | float) -> float:
        """Return a double on this side of the number. Raises OverflowError if there is none."""
        if isinstance(exact, float):
            return exact
        nearest = float(exact)
        if (exact - Fraction(nearest)) * self.value > 0:
            nearest = math.nextafter(nearest, self.value * math.inf)
        if math.isinf(nearest):
            raise OverflowError
        return nearest + 0.0  # Adding 0 turns −0 into 0.
