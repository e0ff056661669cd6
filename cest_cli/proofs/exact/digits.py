"""Digits that are proved."""

from typing import NamedTuple

from cest_cli.checker.numerals import decimal
from cest_cli.proofs.exact.value import Allowance, Value, digits_in

MAX_DIGITS = 10_000
SPARE_DIGITS = 3, 20, 100
"""These spare digits are tried in turn.

More are needed only for a value that lies close to where its rounding turns.
"""
ZERO_BITS = 64, 256, 1024, 4096
"""These precisions are tried in turn, to tell a tiny value from 0."""


class Digits(NamedTuple):
    text: str | None
    length: int


def digits_of(value: Value, wanted: int, effort: Allowance) -> Digits:
    """Return so many significant digits, rounded to nearest. Fewer if the bounds share fewer."""
    for bits in ZERO_BITS:
        if value.lower <= 0 <= value.upper and not value.narrow(value.size / 2**bits, effort):
            break
    for spare in SPARE_DIGITS:
        is_narrowed = value.narrow(value.size / 10 ** (wanted + spare), effort)
        if not is_narrowed or _shared(value, wanted):
            break
    if not _shared(value, wanted):
        value.root(effort)  # A fraction has all its digits, even halfway between two roundings.

    if value.width == 0:
        return Digits(_shared(value, wanted), wanted)
    known = digits_in(value.size / value.width) + 1
    for count in range(min(wanted, known), 0, -1):
        if text := _shared(value, count):
            return Digits(text, count)
    return Digits(None, 0)


def _shared(value: Value, count: int) -> str | None:
    text = decimal(value.lower, count)
    return text if text == decimal(value.upper, count) else None
