"""Real powers of fractions, bounded from either side by whole square roots."""

from fractions import Fraction
from math import isqrt

BITS = 192
EXACT_EXPONENT = 128
"""Whole powers up to this are taken exactly."""
LEAST_BITS = 4096


def power(base: Fraction, exponent: Fraction, side: int) -> Fraction:
    """Bound base^exponent from above if `side` is 1, and from below if it is −1, for a base ≥ 0.

    A result below 2^−4096 is given as that, or as 0.
    """
    if base == 0 or exponent == 0:
        return Fraction(exponent == 0)
    if exponent.denominator == 1 and abs(exponent) <= EXACT_EXPONENT:
        return base**exponent.numerator
    if exponent.denominator == 2 and (root := _exact_root(base)) is not None:
        return power(root, 2 * exponent, side)
    if exponent < 0:
        base = 1 / base
        exponent = -exponent
    # The exponent is rounded to the side that keeps the bound, and taken a bit at a time.
    steps = _divided(exponent.numerator << BITS, exponent.denominator, side if base > 1 else -side)
    result = Fraction(1)
    square = base
    root = base
    for bit in reversed(range(BITS)):
        if steps % (2 << bit) == 0:
            break
        root = _root(root, side)
        if steps >> bit & 1:
            result = _rounded(result * root, side)
    for bit in range(BITS, steps.bit_length()):
        if steps >> bit & 1:
            result = _rounded(result * square, side)
        if bit + 1 < steps.bit_length():
            square = _rounded(square * square, side)
    return result


def _exact_root(value: Fraction) -> Fraction | None:
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    return root if root * root == value else None


def _divided(numerator: int, denominator: int, side: int) -> int:
    return numerator // denominator if side < 0 else -(-numerator // denominator)


def _rounded(value: Fraction, side: int) -> Fraction:
    size = value.numerator.bit_length() - value.denominator.bit_length()
    if size < -LEAST_BITS:
        return Fraction(1, 2**LEAST_BITS) if side > 0 else Fraction(0)
    scale = Fraction(2) ** (BITS - size)
    scaled = value * scale
    return _divided(scaled.numerator, scaled.denominator, side) / scale


def _root(value: Fraction, side: int) -> Fraction:
    size = (value.numerator.bit_length() - value.denominator.bit_length()) // 2
    scale = Fraction(2) ** (BITS - size)
    scaled = value * scale**2
    below = isqrt(scaled.numerator // scaled.denominator)
    return (below + 1 if side > 0 else below) / scale
