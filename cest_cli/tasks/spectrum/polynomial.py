"""The characteristic polynomial in irreducible factors, from the blocks of Macaulay's matrices.

A large block's polynomial is found modulo primes. No root exceeds the largest sum of a row, which
bounds the coefficients and so the primes that are needed. If the blocks have far more rows than the
result has roots, they are divided modulo each prime, and only the quotient is recovered.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import count, islice
from math import lcm, log2, prod
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from cest_cli.proofs.exact.requested import MOST_WRITTEN_DIGITS
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.tasks.spectrum import limits
from cest_cli.tasks.spectrum.forms import Form
from cest_cli.tasks.spectrum.macaulay import Cycle, as_cycle, blocks_of

Factors = Counter[tuple[int, ...]]
"""This maps the coefficients of each irreducible factor, highest first, to its multiplicity."""

SMALL_ROWS = 60
"""FLINT takes a block of up to so many rows over the integers."""
PRIME_BITS = 62


class _Quotient(NamedTuple):
    """A monic polynomial to recover: a product of powers of blocks and of known factors."""

    cycles: list[tuple[Cycle, int]]
    known: Factors
    degree: int
    power: int
    """This is how often it divides the characteristic polynomial."""


def characteristic(forms: list[Form], order: int, pool: Pool, progress: Progress) -> Factors | None:
    """Return the factors, or None if a stop comes first."""
    size = len(forms)
    forms = _shortest_first(forms)
    limits.check_entries(size, order, list(map(len, forms)))
    scale = lcm(*(c.denominator for form in forms for c in form.values()))
    radius = int(scale * max(sum(map(abs, form.values()), Fraction(0)) for form in forms))
    numbers = {0: 0}
    numbered = [
        {monomial: numbers.setdefault(int(c * scale), len(numbers)) for monomial, c in form.items()}
        for form in forms
    ]
    values = list(numbers)

    progress.begin("Splitting the matrix")
    blocks = blocks_of(numbered, order, progress)
    if progress.stopped:
        return None
    degree = size * (order - 1) ** (size - 1)
    longest = min(degree, max(block.size for block in blocks))
    large = [(as_cycle(block), power) for block, power in blocks.items() if block.size > SMALL_ROWS]
    apart = [_Quotient([(cycle, 1)], Factors(), cycle.size, power) for cycle, power in large]
    together = [_Quotient(large, Factors(), degree, 1)]
    quotients = min(apart, together, key=partial(_work, radius))
    limits.check_blocks(max(block.size for block in blocks), _work(radius, quotients))
    limits.check_digits(longest * log2(scale + radius) / log2(10), MOST_WRITTEN_DIGITS)

    factors = Factors()
    small = [(block, power) for block, power in blocks.items() if block.size <= SMALL_ROWS]
    progress.begin("Taking small determinants", len(small))
    for block, power in small:
        if progress.stopped:
            return None
        matrix = _filled(fmpz_mat(block.size, block.size), block.entries, values)
        _multiply(factors, matrix.charpoly(), power)
        progress.done += 1
    if quotients is together:
        quotients, factors = [together[0]._replace(known=factors)], Factors()
    progress.begin("Taking determinants", sum(_prime_count(radius, each) for each in quotients))
    for quotient in quotients:
        if (polynomial := _recovered(quotient, values, radius, pool, progress)) is None:
            return None
        _multiply(factors, polynomial, quotient.power)
    assert min(factors.values()) >= 0, "the determinants do not divide"
    return Factors({_unscaled(factor, scale): power for factor, power in factors.items() if power})


def _shortest_first(forms: list[Form]) -> list[Form]:
    """Renumber the indices. The first forms fill the most rows, so the blocks come out smaller."""
    ranked = sorted(range(len(forms)), key=lambda i: len(forms[i]))
    return [{tuple(map(ranked.index, m)): c for m, c in forms[i].items()} for i in ranked]


def _prime_count(radius: int, quotient: _Quotient) -> int:
    return int((quotient.degree * log2(1 + radius) + 1) / (PRIME_BITS - 0.1)) + 1


def _work(radius: int, quotients: list[_Quotient]) -> float:
    """Return about how many multiplications they take."""
    return sum(
        _prime_count(radius, quotient) * (quotient.degree**2 + cycle.class_sizes[0] ** 3)
        for quotient in quotients
        for cycle, _ in quotient.cycles
    )


def _multiply(factors: Factors, polynomial: Any, power: int) -> None:
    for factor, multiplicity in polynomial.factor()[1]:
        factors[tuple(map(int, reversed(factor.coeffs())))] += power * multiplicity


def _unscaled(factor: tuple[int, ...], scale: int) -> tuple[int, ...]:
    polynomial = fmpz_poly(list(reversed(factor)))(fmpz_poly([0, scale]))
    return tuple(int(c // polynomial.content()) for c in reversed(polynomial.coeffs()))


def _filled(matrix: Any, entries: Any, values: list[int]) -> Any:
    for row, column, number in entries.tolist():
        matrix[row, column] = values[number]
    return matrix


def _primes() -> Iterator[int]:
    return (odd for odd in count(2**PRIME_BITS - 1, -2) if fmpz(odd).is_prime())


def _recovered(
    quotient: _Quotient, values: list[int], radius: int, pool: Pool, progress: Progress
) -> Any:
    """Join the residues by the Chinese remainder theorem. Return None if a stop comes first."""
    primes = list(islice(_primes(), _prime_count(radius, quotient)))
    modulus = prod(primes)
    total = fmpz_poly()
    waiting = len(primes)
    for prime, residues in pool.map(_modulo, ((quotient, values, p) for p in primes), progress):
        total += fmpz_poly(residues) * (modulus // prime * pow(modulus // prime, -1, prime))
        waiting -= 1
        progress.done += 1
    half = modulus // 2
    return None if waiting else fmpz_poly([(c + half) % modulus - half for c in total.coeffs()])


def _modulo(
    quotient: _Quotient, values: list[int], prime: int, _: Progress
) -> tuple[int, list[int]]:
    def polynomial(coefficients: list[int]) -> Any:
        return nmod_poly(coefficients, prime)

    powers = [(polynomial(list(reversed(f))), power) for f, power in quotient.known.items()]
    for cycle, power in quotient.cycles:
        shapes = zip(cycle.class_sizes, cycle.class_sizes[1:] + cycle.class_sizes[:1], strict=True)
        first, *others = (
            _filled(nmod_mat(*shape, prime), part, values)
            for shape, part in zip(shapes, cycle.parts, strict=True)
        )
        shifted = polynomial([-values[cycle.shift], 1])
        inner = prod(others, start=first).charpoly().compose(shifted ** len(cycle.parts))
        powers.append((inner * shifted ** (cycle.size - inner.degree()), power))
    above = prod((each**power for each, power in powers if power > 0), start=polynomial([1]))
    below = prod((each**-power for each, power in powers if power < 0), start=polynomial([1]))
    whole, remainder = divmod(above, below)
    assert not remainder and whole.degree() == quotient.degree, "the determinants do not divide"
    return prime, list(map(int, whole.coeffs()))
