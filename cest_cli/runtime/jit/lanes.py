"""What kernels may do with lanes, beyond arithmetic, comparisons, `abs`, `&`, `|` and `~`.

These definitions give the meaning. `lowering` gives the machine code.
"""

from typing import Any

import numpy as np

from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.jit.marks import compiled_form, portable

Lanes = Any
"""One number for each run."""

LCG_MODULUS = 2.0**31 - 1
LCG_MULTIPLIER = 48271
"""The modulus and the multiplier of Park and Miller's generator of random numbers."""


def splat(like: Floats, value: float) -> Lanes:
    """Return the value in every lane of an array's rows."""
    return np.full(like.shape[-1], value, like.dtype)


def where(flags: Flags, chosen: Lanes, other: Lanes) -> Lanes:
    return np.where(flags, chosen, other)


def any_of(flags: Flags) -> bool:
    return bool(flags.any())


def highest(values: Lanes) -> float:
    """Return the largest over the lanes, leaving out NaN."""
    return float(np.fmax.reduce(values))


def copysign(sizes: Lanes, signs: Lanes) -> Lanes:
    return np.copysign(sizes, signs)


def count_bits(word: int) -> int:
    """Count the bits of a 64-bit word that is not negative."""
    return int(word).bit_count()


def sqrt(values: Lanes) -> Lanes:
    return np.sqrt(values)


def floor(values: Lanes) -> Lanes:
    return np.floor(values)


def raised(values: Lanes, exponent: float, wanted: Flags) -> Lanes:
    """Return a real power of doubles.

    It is slow, so lanes that do not want it skip it and get 0.
    """
    return np.power(values, exponent, out=np.zeros_like(values), where=wanted)


def rough_power(values: Lanes, exponent: Lanes) -> Lanes:
    """Return a root of positive numbers to within about 6%, which compiled takes a few cycles."""
    return values**exponent


def scratch(like: Floats, rows: int) -> Floats:
    """Return room for a constant number of rows on the stack.

    Under constant indices they are registers.
    """
    return np.empty((rows, like.shape[-1]), like.dtype)


def prefetch(array: Floats, row: int) -> None:
    """Hint that a row will be needed soon."""


def larger(a: Lanes, b: Lanes) -> Lanes:
    """Return the larger of a and b, and b where a is NaN."""
    return np.fmax(a, b)


@compiled_form(larger)
def _larger(a: Lanes, b: Lanes) -> Lanes:
    return where(a > b, a, b)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    """Return the smaller of a and b, and b where a is NaN."""
    return np.fmin(a, b)


@compiled_form(smaller)
def _smaller(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)


@portable
def power(base: Lanes, exponent: int) -> Lanes:
    """Return a whole power of at least 0, by squaring, which is many times faster than `**`."""
    if exponent == 0:
        return base * 0.0 + 1.0
    while not exponent & 1:
        base = base * base
        exponent >>= 1
    result = base
    exponent >>= 1
    while exponent:
        base = base * base
        if exponent & 1:
            result = result * base
        exponent >>= 1
    return result


@portable
def roll(random_state: Lanes) -> Lanes:
    """Return the next state of a linear congruential generator, from 1 to LCG_MODULUS − 1.

    Exact in doubles.
    """
    product = LCG_MULTIPLIER * random_state
    return product - LCG_MODULUS * floor(product / LCG_MODULUS)
