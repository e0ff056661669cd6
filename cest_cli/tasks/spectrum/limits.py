"""The sizes past which a whole spectrum is refused. Its cost grows exponentially."""

from math import comb

from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.tasks.spectrum.macaulay import row_count

MOST_MATRIX_ROWS = 300
MOST_ROWS = 10**7
MOST_ENTRIES = 3 * 10**7
"""Macaulay's matrix may have so many rows and entries, and then takes about 2 GB."""
MOST_WORK = 1.2e12
"""The determinants may take so many multiplications, which is about ten minutes of one core."""
MOST_EIGENVECTORS = 5000
MOST_TERMS = 2 * 10**6
"""The Z-eigenvectors times the monomials of degree k − 2 may be so many."""

_INSTEAD = "`cest solve` finds the largest and the smallest eigenvalue at any size."


def eigenvector_count(size: int, order: int) -> int:
    """Return how many complex Z-eigenvectors a generic tensor has, up to scale."""
    return sum((order - 1) ** j for j in range(size))


def check_size(size: int, order: int, *, is_h: bool) -> None:
    """Find the largest size that is allowed, since the counts for a large one are astronomical."""

    def fits(n: int) -> bool:
        if order == 2:
            return n <= MOST_MATRIX_ROWS
        if is_h:
            return row_count(n, order) <= MOST_ROWS
        count = eigenvector_count(n, order)
        return count <= MOST_EIGENVECTORS and count * comb(n + order - 3, n - 1) <= MOST_TERMS

    if (most := next((n - 1 for n in range(1, size + 1) if not fits(n)), None)) is not None:
        raise UsageError(
            f"The whole {'H' if is_h else 'Z'}-spectrum at order {order} is limited to {most} "
            f"vertices, and this has {size:,}. {_INSTEAD}"
        )


def check_entries(size: int, order: int, terms: list[int]) -> None:
    """The rows of the form i are the monomials that no earlier power divides."""
    degree = size * (order - 2) + 1
    entries = sum(
        count * (-1) ** j * comb(i, j) * comb(degree - (j + 1) * (order - 1) + size - 1, size - 1)
        for i, count in enumerate(terms)
        for j in range(min(i + 1, degree // (order - 1)))
    )
    if entries > MOST_ENTRIES:
        raise UsageError(
            f"The characteristic polynomial needs a matrix with {entries:,} entries, and the limit "
            f"is {MOST_ENTRIES:,}. {_INSTEAD}"
        )


def check_digits(digits: float, most: int) -> None:
    if digits > most:
        raise UsageError(
            f"The characteristic polynomial may have coefficients of {digits:,.0f} digits, and the "
            f"limit is {most:,}. Give weights, entries and {option('--alpha')} with fewer digits. "
            f"{_INSTEAD}"
        )


def check_blocks(rows: int, work: float) -> None:
    if work > MOST_WORK:
        raise UsageError(
            f"The characteristic polynomial needs the determinant of a block of {rows:,} rows. "
            f"That takes {work:.0e} multiplications, and the limit is {MOST_WORK:.0e}. {_INSTEAD}"
        )
