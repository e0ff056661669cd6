"""One limit on the work for a whole certificate, so that a small file cannot ask for hours.

Work is counted in steps of about a tenth of a microsecond, before it is done. The limit grows with
what an honest certificate of the same hypergraph and the same blocks would need.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from .failures import Malformed

BASE = 2 * 10**7
WORD_BITS = 64
WORD_PRODUCTS = 50
"""One step of the budget pays for this many products of machine words."""


class Budget:
    def __init__(self) -> None:
        self._left = BASE

    def earn(self, steps: int) -> None:
        self._left += steps

    def spend(self, steps: int, task: str) -> None:
        self._left -= steps
        if self._left < 0:
            raise Malformed(f"{task} would take far more work than an honest certificate needs")


def product_steps(bits: int, other_bits: int) -> int:
    """Return the steps that it takes to multiply two numbers of these lengths."""
    return 1 + (1 + bits // WORD_BITS) * (1 + other_bits // WORD_BITS) // WORD_PRODUCTS


def common_denominator(values: Iterable[Fraction], budget: Budget) -> int:
    """Long denominators with no common factor would make it, and all that follows, enormous."""
    denominators = {value.denominator for value in values}
    common = 1
    for denominator in denominators:
        common = lcm(common, denominator)
        budget.spend(product_steps(common.bit_length(), common.bit_length()), "the fractions")
    return common
