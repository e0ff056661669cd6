"""Between fractions and python-flint's numbers. A *ball* is a number with a proved error."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.value import Allowance, Value, bits_in, digits_in

GUARD_BITS = 64
"""Balls keep these bits beyond those that are wanted, for the rounding errors of long sums."""
ROOT_DIGITS = 15
MOST_ROOT_DIGITS = 1000
"""An isolating interval has the first many digits, doubled as often as it needs."""

_PRECISION = threading.RLock()

Balls = Any
"""A NumPy array of them."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Enter a context in which balls keep so many bits. It is global, so threads take turns."""
    with _PRECISION, ctx.workprec(max(bits, 0) + GUARD_BITS):
        yield


def rational(value: Fraction) -> Any:
    return fmpq(value.numerator, value.denominator)


def fraction(value: Any) -> Fraction:
    """Convert a fraction of python-flint's."""
    return Fraction(int(value.p), int(value.q))


def ball(value: Fraction) -> Any:
    return arb(rational(value))


def balls(values: list[Any]) -> Balls:
    array = np.empty(len(values), object)
    array[:] = values
    return array


def below(number: Any) -> Fraction:
    return _exactly(number.lower())


def above(number: Any) -> Fraction:
    return _exactly(number.upper())


def _exactly(point: Any) -> Fraction:
    mantissa, exponent = map(int, point.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def whole_polynomial(polynomial: Any) -> Any:
    """Return a multiple of the polynomial with whole coefficients."""
    return fmpq_poly(polynomial).numer()


def minimal_root(polynomial: Any, value: Value, effort: Allowance) -> Root | None:
    """Return the factor that vanishes within the value's bounds, with a short interval for that
    root.

    If the polynomial is known to vanish at the value, this is the value. None if it cannot.
    """
    factors = [factor for factor, _ in whole_polynomial(polynomial).factor()[1]]
    digits = ROOT_DIGITS
    while digits <= MOST_ROOT_DIGITS and value.narrow(value.size / 10 ** (digits + 1), effort):
        factors = [factor for factor in factors if _may_vanish(factor, value)]
        if not factors:
            return None
        if len(factors) == 1 and (root := _isolated(factors[0], value, digits)):
            return root
        digits *= 2
    return None


def _may_vanish(polynomial: Any, value: Value) -> bool:
    known = bits_in(value.size / value.width) if value.width else 0
    with precision(known + polynomial.height_bits()):
        return bool(polynomial(ball(value.lower).union(ball(value.upper))).contains(0))


def _isolated(factor: Any, value: Value, digits: int) -> Root | None:
    coefficients = tuple(int(c) for c in reversed(fmpz_poly(factor).coeffs()))
    if len(coefficients) == 2:
        return Root.of(Fraction(-coefficients[1], coefficients[0]))
    unit = Fraction(10) ** (digits_in(value.size) - digits)
    root = Root(coefficients, value.lower // unit * unit, -(-value.upper // unit) * unit)
    return root if root.is_isolated else None
