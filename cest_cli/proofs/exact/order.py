"""Which of two values is larger. Narrowing tells different ones apart, and a tie needs a proof."""

from enum import Enum
from fractions import Fraction

from cest_cli.proofs.exact.value import ANY_DEGREE, Allowance, Value

STAGES = (80, 0), (256, 4), (1024, 12), (4096, ANY_DEGREE), (16384, 0)
"""The bits to narrow to, and then the degree up to which both polynomials are sought.

The two take turns, since either may be cheap where the other would go on for long.
"""


class Order(Enum):
    LESS = -1
    EQUAL = 0
    GREATER = 1
    UNKNOWN = None

    def times(self, sign: float) -> "Order":
        """Return the order of both values times this sign."""
        return self if sign > 0 or self.value is None else Order(-self.value)


def compare(a: Value, b: Value, effort: Allowance) -> Order:
    order = by_bounds(a, b)
    for bits, degree in STAGES:
        if order is not Order.UNKNOWN:
            return order
        if (key := a.key) is not None and key == b.key:
            return Order.EQUAL
        width = max(a.size, b.size) / 2**bits
        for value in a, b:
            if not value.narrow(width, effort) and value.root(effort) is None:
                return by_bounds(a, b)
        order = by_bounds(a, b)
        if order is Order.UNKNOWN and degree and _have_one_root(a, b, effort, degree):
            return Order.EQUAL
    return by_bounds(a, b)


def are_within(a: Value, b: Value, distance: float, effort: Allowance) -> bool:
    """Tell whether they are shown to lie so close together."""
    if not distance or max(a.lower - b.upper, b.lower - a.upper) > distance:
        return False
    for value in a, b:
        value.narrow(Fraction(distance) / 8, effort)
    return max(a.upper - b.lower, b.upper - a.lower) <= distance


def by_bounds(a: Value, b: Value) -> Order:
    if a.upper < b.lower:
        return Order.LESS
    if a.lower > b.upper:
        return Order.GREATER
    return Order.EQUAL if a.width == b.width == 0 else Order.UNKNOWN


def _have_one_root(a: Value, b: Value, effort: Allowance, degree: int) -> bool:
    first = b.root(effort, degree)  # That of a gate, where there is one, is the cheaper.
    second = first and a.root(effort, degree)
    return bool(first and second and first.is_same(second))
