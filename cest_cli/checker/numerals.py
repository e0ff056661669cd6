"""Numbers as an author would write them. Each text follows from the number, and is never read."""

from collections.abc import Callable, Sequence
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
)
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from .roots import Root, is_largest

LARGEST_TRIAL_DIVISOR = 1000
"""Squares of divisors up to this one are taken out of a square root."""
NEAR_DIGITS = 12
MOST_HALVINGS = 100
PLAIN_FROM = -4
"""A number with a lower decimal exponent is written with one."""


class Spelling(NamedTuple):
    text: str
    latex: str

    def bracketed(self) -> "Spelling":
        if self.text.isdigit():
            return self
        return Spelling(f"({self.text})", rf"\left({self.latex}\right)")


_X = Spelling("x", "x")


def described(root: Root, spell: Callable[[Root], Spelling] | None = None) -> dict[str, Any]:
    """Return the root as the field `exact` of the JSON."""
    return root.to_dict() | (spell or spelled)(root)._asdict()


def decimal(value: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """Return the value as text, with so many significant digits, final zeros included."""
    if value == 0:
        return "0"
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    exponent = rounded.adjusted()
    if PLAIN_FROM <= exponent < digits:
        return f"{rounded:.{digits - 1 - exponent}f}"
    mantissa, _ = f"{rounded:.{digits - 1}e}".split("e")
    return f"{mantissa}e{exponent:+03d}"


def spelled_whole(number: int) -> str:
    """`str` refuses more than 4,300 digits."""
    return str(Decimal(number))


def spelled(root: Root) -> Spelling:
    """Spell the root in radicals, if it is a root of a number of degree 1 or 2."""
    stride = gcd(*(root.degree - place for place, c in enumerate(root.polynomial) if c))
    inner = root.polynomial[::stride]
    if len(inner) > 3:
        return _as_root(root)
    if stride > 1 and root.upper < 0:
        text, latex = spelled(root.times(-1))
        return Spelling(f"-{text}", f"-{latex}")
    if len(inner) == 2:
        value = Fraction(-inner[1], inner[0])
        if stride == 2:
            return _quadratic(0, 1, value.numerator * value.denominator, value.denominator)
        base = _quadratic(value.numerator, 0, 1, value.denominator)
    else:
        a, b, c = inner
        # The polynomial is monotone on the interval, so that lies on one side of its vertex.
        side = 1 if 2 * a * root.lower**stride + b > 0 else -1
        base = _quadratic(-b, side, b * b - 4 * a * c, 2 * a)
    if stride == 1:
        return base
    if stride == 2:
        return Spelling(f"sqrt({base.text})", rf"\sqrt{{{base.latex}}}")
    text, latex = base.bracketed()
    return Spelling(f"{text}^(1/{stride})", f"{latex}^{{1/{stride}}}")


def _quadratic(whole: int, factor: int, radicand: int, denominator: int) -> Spelling:
    """Return (whole + factor √radicand) / denominator, in lowest terms."""
    for divisor in range(2, LARGEST_TRIAL_DIVISOR):
        if divisor**2 > radicand:
            break
        while radicand % divisor**2 == 0:
            radicand //= divisor**2
            factor *= divisor
    common = gcd(whole, factor, denominator)
    whole, factor, denominator = (number // common for number in (whole, factor, denominator))

    text = latex = spelled_whole(whole)
    if factor:
        lead = f"{whole} {'+' if factor > 0 else '-'} " if whole else "-" if factor < 0 else ""
        size = "" if abs(factor) == 1 else spelled_whole(abs(factor))
        text = f"{lead}{size}{'*' if size else ''}sqrt({spelled_whole(radicand)})"
        latex = rf"{lead}{size}\sqrt{{{spelled_whole(radicand)}}}"
    if denominator == 1:
        return Spelling(text, latex)
    if whole and factor:
        return Spelling(f"({text})/{denominator}", rf"\frac{{{latex}}}{{{denominator}}}")
    sign = "-" if latex.startswith("-") else ""
    return Spelling(
        f"{text}/{denominator}", rf"{sign}\frac{{{latex.removeprefix('-')}}}{{{denominator}}}"
    )


def _as_root(root: Root) -> Spelling:
    text, latex = spelled_polynomial(root.polynomial, _X)
    for end, sign in ("largest", 1), ("smallest", -1):
        if is_largest(root.times(sign)):
            opening = f"the {end} root of "
            return Spelling(opening + text, rf"\text{{{opening}}}{latex}")
    if root.polynomial[-1] == 0 and root.lower <= 0 <= root.upper:
        return Spelling("0", "0")
    return spelled_near(root)


def spelled_near(root: Root) -> Spelling:
    text, latex = spelled_polynomial(root.polynomial, _X)
    where, near = _located(root)
    return Spelling(
        f"the root of {text} {where} {near}",
        rf"\text{{the root of }}{latex}\text{{ {where} }}{near}",
    )


def _located(root: Root) -> tuple[str, str]:
    """A certificate's interval may be wide, so it is halved until its ends share their digits."""
    for _ in range(MOST_HALVINGS):
        if (near := decimal(root.lower, NEAR_DIGITS)) == decimal(root.upper, NEAR_DIGITS):
            return "near", near
        root = root.halved()
    lower = decimal(root.lower, NEAR_DIGITS, ROUND_FLOOR)
    return "in", f"[{lower}, {decimal(root.upper, NEAR_DIGITS, ROUND_CEILING)}]"


def spelled_polynomial(coefficients: Sequence[int | Fraction], variable: Spelling) -> Spelling:
    """The coefficients come highest first, and the first is positive."""
    text = latex = ""
    for exponent, coefficient in reversed(list(enumerate(reversed(coefficients)))):
        if not coefficient:
            continue
        if text:
            text += " + " if coefficient > 0 else " − "
            latex += " + " if coefficient > 0 else " - "
        size = abs(Fraction(coefficient))
        if size.denominator > 1:
            text += f"{size} " if exponent else str(size)
            latex += rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
        elif size > 1 or not exponent:
            text += str(size)
            latex += str(size)
        if exponent:
            text += variable.text if exponent == 1 else f"{variable.text}^{exponent}"
            latex += variable.latex if exponent == 1 else f"{variable.latex}^{{{exponent}}}"
    return Spelling(text, latex)
