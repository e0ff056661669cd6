"""A value as text, with no digit beside a proof that the bounds do not support."""

import math
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import Any

from cest_cli.checker.numerals import decimal
from cest_cli.runtime.words import Json, Status
from cest_cli.solver.result import Bounds

DIGITS = 12


def digits(value: float, count: int = DIGITS) -> str:
    return f"{value:#.{count}g}".replace(".e", "e").rstrip(".") if value else "0"


def proved_digits(value: float, lower: float, upper: float) -> str | None:
    """Return as many digits as are right to one unit in the last place, wherever the true value
    lies.
    """
    if not value:
        return "0" if lower == upper else None
    for count in range(DIGITS, 0, -1):
        shown = Decimal(f"{value:.{count - 1}e}")
        unit = Fraction(10) ** int(shown.as_tuple().exponent)
        if Fraction(upper) - unit <= Fraction(shown) <= Fraction(lower) + unit:
            return digits(value, count)
    return None


def value_text(value: float, status: str | None, bounds: Any, factor: float = 1) -> str:
    """Return the value times a factor.

    Beside a proof it has only proved digits, or is an interval.
    """
    if status != Status.PROVED or bounds is None:
        return digits(value * factor)
    lower, upper = (bounds[end] * factor for end in ("lower", "upper"))
    if factor != 1:
        lower, upper = math.nextafter(lower, -math.inf), math.nextafter(upper, math.inf)
    shown = proved_digits(value * factor, lower, upper) if math.isfinite(upper) else None
    return shown or f"in {Bounds(lower, upper, '').interval(2)}"


def shown_value(record: Json, name: str = "eigenvalue") -> str:
    """Return the value of a result's JSON as text."""
    return value_text(record[name], record["status"], record["bounds"])


def rounded_up(margin: float) -> str:
    return decimal(Fraction(margin), 2, ROUND_CEILING)


def within(margin: float) -> str:
    """Return the end of a sentence whose claim holds only up to a margin."""
    return f", to within {rounded_up(margin)}" if margin else ""
