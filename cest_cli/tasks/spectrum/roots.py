"""The roots of the characteristic polynomial's irreducible factors."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import fmpq_poly, fmpz_poly

from cest_cli.checker.numerals import described, spelled, spelled_near
from cest_cli.checker.roots import Root
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.requested import Exact

WIDTH = Fraction(1, 2**60)
"""A real root's interval is at most this share of it."""
FAR_BITS = 14
"""Doubles can tell whose eigenvector a vector is if the roots are this far apart."""
MOST_RANKED_DEGREE = 24
"""Above this degree it would take too long to call a root the largest or the smallest."""


def real_roots(factor: tuple[int, ...]) -> Iterator[Root]:
    """Halve intervals until Descartes' rule of signs counts one root or none in each.

    Arb takes a hundred times as long, since it encloses the complex roots too.
    """
    if len(factor) == 2:
        yield Root.of(Fraction(-factor[1], factor[0]))
        return
    polynomial = fmpq_poly(list(reversed(factor)))
    # Fujiwara's bound on the roots. No root is a fraction, so none lies at an interval's end.
    bits = max((abs(c) // factor[0]).bit_length() // j + 2 for j, c in enumerate(factor) if j)
    waiting = [(Fraction(0), Fraction(2**bits)), (Fraction(-(2**bits)), Fraction(0))]
    while waiting:
        lower, upper = waiting.pop()
        changes = _sign_changes(polynomial, lower, upper)
        if changes == 1:
            root = Root(factor, lower, upper)
            while root.upper - root.lower > WIDTH * abs(root.lower + root.upper):
                root = narrowed(root, (root.upper - root.lower) / 2**16)
            yield root
        elif changes:
            waiting += pairwise((lower, (lower + upper) / 2, upper))


def _sign_changes(polynomial: Any, lower: Fraction, upper: Fraction) -> int:
    """Map the interval onto the positive numbers, and count there."""
    on_unit = polynomial(fmpq_poly([balls.rational(lower), balls.rational(upper - lower)]))
    mapped = fmpz_poly(on_unit.numer().coeffs()[::-1])(fmpz_poly([1, 1]))
    signs = [c > 0 for c in mapped.coeffs() if c]
    return sum(a != b for a, b in pairwise(signs))


def narrowed(root: Root, width: Fraction) -> Root:
    polynomial = fmpq_poly(list(reversed(root.polynomial)))
    lower, upper = root.lower, root.upper
    is_rising = polynomial(balls.rational(lower)) < 0
    while upper - lower > width:
        middle = (lower + upper) / 2
        if (polynomial(balls.rational(middle)) < 0) == is_rising:
            lower = middle
        else:
            upper = middle
    return Root(root.polynomial, lower, upper)


def set_apart(root: Root, factors: Iterable[tuple[int, ...]], unit: Fraction) -> tuple[Root, int]:
    """Return bits b for which no other root, real or not, lies within unit / 2^b of this one.

    The root comes back far narrower than that. Pellet's test counts the roots in the disc.
    """
    bits = FAR_BITS
    while True:
        radius = unit / 2**bits
        root = narrowed(root, radius / 2**FAR_BITS)
        disc = fmpq_poly([balls.rational(root.lower), balls.rational(radius)])
        if all(_has_roots(factor, disc, factor == root.polynomial) for factor in factors):
            return root, bits
        bits *= 2


def _has_roots(factor: tuple[int, ...], disc: Any, count: int) -> bool:
    sizes = list(map(abs, fmpq_poly(list(reversed(factor)))(disc).numer().coeffs()))
    return bool(2 * sizes[count] > sum(sizes))


def as_exact(root: Root) -> Exact:
    return Exact(described(root, spelled if root.degree <= MOST_RANKED_DEGREE else spelled_near))


def complex_roots(factor: list[int]) -> list[complex]:
    """Return the roots that are not real."""
    with balls.precision(0):
        found = fmpz_poly(factor[::-1]).complex_roots()
    return [complex(root) for root, _ in found if not root.imag.is_zero()]
