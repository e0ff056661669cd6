"""Whole numbers that combine some reals to 0, by lattice reduction. The result is only a guess."""

from typing import Any

from flint import fmpz_mat

SIGNIFICANT_BITS = 40
"""Any reals have a relation that uses up all their bits. A true one is shorter by this many."""


def relation(numbers: list[Any], bits: int) -> list[int] | None:
    """Return a relation for balls that are good to so many bits of the largest."""
    scale = 2**bits / max(abs(number).mid() for number in numbers)
    rows = [
        [int(i == j) for j in range(len(numbers))] + [(number * scale).mid().floor().unique_fmpz()]
        for i, number in enumerate(numbers)
    ]
    *shortest, residual = map(int, fmpz_mat(rows).lll(delta=0.9).tolist()[0])
    length = max(map(abs, [*shortest, residual])).bit_length()
    return shortest if length * len(numbers) < bits - SIGNIFICANT_BITS else None
