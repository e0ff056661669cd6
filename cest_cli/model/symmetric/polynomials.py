"""Reading a homogeneous polynomial, in exact fractions.

FLINT expands a power sooner, but takes over ten times as long on a sparse form in many variables.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import NoReturn

from cest_cli.model.expressions import BadExpression, evaluate
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted

MAX_PRODUCTS = 2 * 10**6
"""Expanding may take this many products of two terms, beyond those that the text writes out."""
MAX_BITS = 3000
"""A coefficient's numerator or denominator may have this many bits."""

_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]")

Polynomial = dict[tuple[str, ...], Fraction]
"""A polynomial maps the sorted variables of each term, with repeats, to its coefficient."""


def homogeneous_form(text: str) -> tuple[list[str], dict[tuple[int, ...], Fraction]]:
    """Return the variables in their natural order, and the terms by places among those."""
    arithmetic = _Polynomials(MAX_PRODUCTS + len(text) * MAX_ORDER)
    text = re.sub("#.*", "", text)
    try:
        polynomial = evaluate(text, arithmetic)
    except BadExpression as error:
        line = text.count("\n", 0, error.place) + 1
        column = error.place - text.rfind("\n", 0, error.place)
        raise InputError(
            f"line {line}, column {column}: the form {error}. Write one such as "
            "x^4 + y^4 - 3/2*x^2*y^2."
        ) from None
    polynomial = {term: value for term, value in polynomial.items() if value}
    _check_degrees(polynomial)
    variables = sorted(arithmetic.variables, key=_natural)
    places = {variable: place for place, variable in enumerate(variables)}
    form = {tuple(sorted(map(places.__getitem__, t))): value for t, value in polynomial.items()}
    return variables, dict(sorted(form.items()))


def _natural(name: str) -> list[tuple[int, str]]:
    """Return a key for sorting, by which x2 comes before x10."""
    return [(len(part) * part.isdigit(), part) for part in re.split("([0-9]+)", name)]


def _check_degrees(polynomial: Polynomial) -> None:
    if not polynomial:
        return
    degrees = Counter(map(len, polynomial))
    usual = max(degrees, key=lambda degree: (degrees[degree], degree))
    odd = next((term for term in polynomial if len(term) != usual), None)
    if odd is not None:
        other = next(term for term in polynomial if len(term) == usual)
        raise InputError(
            f"the form is not homogeneous: {_spelled(other)} has degree {usual}, and "
            f"{_spelled(odd)} has degree {len(odd)}. Correct it, or multiply the lower terms by "
            "powers of one more variable. A product needs its *, as in x*y."
        )
    if usual < 2:
        raise InputError(
            f"the form has degree {usual}, and a tensor needs 2 or more. Write products as x*y."
        )


def powers_in(term: Iterable[str]) -> list[str]:
    """Return `x^2` and `y`, for the variables x, x and y."""
    return [name if power == 1 else f"{name}^{power}" for name, power in Counter(term).items()]


def _spelled(term: tuple[str, ...]) -> str:
    return quoted("*".join(powers_in(term))) if term else "the constant"


class _Polynomials:
    """The arithmetic of polynomials, within limits on their size."""

    def __init__(self, most_products: int) -> None:
        self._products_left = most_products
        self.variables: set[str] = set()

    def number(self, value: Fraction) -> Polynomial:
        return {(): _checked(value)}

    def variable(self, name: str) -> Polynomial:
        if _SUPERSCRIPT.search(name):
            raise BadExpression(f"has {quoted(name)} where a power such as x^2 should come")
        if name.casefold() in ("nan", "inf"):
            raise BadExpression(f"has {quoted(name)} where a finite decimal should come")
        self.variables.add(name)
        return {(name,): Fraction(1)}

    def function(self, name: str) -> NoReturn:
        raise BadExpression(f"has a bracket after {quoted(name)}, and there are no functions")

    def apply(self, sign: str, left: Polynomial, right: Polynomial) -> Polynomial:
        if sign in "+-":
            if left == {(): 0}:  # That is how a sign alone is parsed, and it adds no term.
                left = {}
            for term, value in right.items():
                left[term] = _checked(left.get(term, 0) + (value if sign == "+" else -value))
            return left
        if sign == "*":
            return self._times(left, right)
        constant = right.get(()) if len(right) == 1 else None
        if sign == "/":
            if not constant:
                raise BadExpression("may only divide by a number other than 0")
            return self._times(left, {(): 1 / constant})
        if constant is None or constant.denominator > 1 or not 0 <= constant <= MAX_ORDER:
            raise BadExpression(f"has an exponent that is no whole number from 0 to {MAX_ORDER}")
        return reduce(self._times, [left] * int(constant), self.number(Fraction(1)))

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self._products_left -= len(left) * len(right)
        if self._products_left < 0:
            raise BadExpression(f"takes over {MAX_PRODUCTS:,} products to expand")
        if max(map(len, left)) + max(map(len, right)) > MAX_ORDER:
            raise BadExpression(f"has a degree above the limit of {MAX_ORDER}")
        product = defaultdict[tuple[str, ...], Fraction](Fraction)
        for term, value in left.items():
            for other, factor in right.items():
                product[tuple(sorted(term + other))] += value * factor
        return {term: _checked(value) for term, value in product.items()}


def _checked(value: Fraction) -> Fraction:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise BadExpression(f"has a coefficient of over {MAX_BITS:,} bits")
    return value
