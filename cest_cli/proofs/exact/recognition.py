"""The minimal polynomial of a spectral radius: guessed from its digits, and then proved.

A guess is proved by an eigenvector with exact entries, which `eigenvector` finds.
"""

import time
from fractions import Fraction
from functools import cached_property

from flint import fmpz_poly

from cest_cli.checker.roots import MAX_DEGREE, Root
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.eigenvector import Eigenvector, Radius, exact_eigenvector
from cest_cli.proofs.exact.relations import relation
from cest_cli.proofs.exact.value import Allowance, bits_in

DEGREES = 1, 2, 4, 8, 12, 18, 25, 32
LONGER_DEGREES = 40, 50, 64, 80, 100
"""These degrees are tried in turn. The longer ones are for when a time is given."""
SPARE_BITS = 100
MOST_BITS = 12_000
MOST_WORK = 10**7
"""Work is counted in kinds of edges times bits.

Without a time, a degree that needs more is not tried.
"""
GROWTH = 5
"""Each degree takes up to about this many times as long as the last, and cannot be cut short."""


class Recognition:
    def __init__(self, value: Radius) -> None:
        self._value = value
        self._quotient = value.quotient
        # With no diagonal, λ^k has a degree that is often k times less.
        self._stride = 1 if any(self._quotient.diagonal) else self._quotient.order
        self._tried = 0
        self._seconds = 0.0
        self.proof: Eigenvector | None = None

    def root(self, effort: Allowance, most_degree: int) -> Root | None:
        for degree in (*DEGREES, *LONGER_DEGREES) if effort.is_timed else DEGREES:
            if self.proof is not None or degree > most_degree:
                break
            if degree <= self._tried:
                continue
            if not self._can_afford(degree, effort):
                break
            began = time.monotonic()
            self.proof = self._try(degree, effort)
            self._seconds = time.monotonic() - began
            self._tried = degree
        return self.proof and self.proof.minimal

    def _can_afford(self, degree: int, effort: Allowance) -> bool:
        if effort.is_over or GROWTH * self._seconds > effort.seconds_left:
            return False
        if degree * self._stride > MAX_DEGREE:
            return False
        bits = self._bits(degree)
        return effort.is_timed or (
            bits <= MOST_BITS and bits * len(self._quotient.kinds) <= MOST_WORK
        )

    def _bits(self, degree: int) -> int:
        """No conjugate is larger than the value, so a coefficient is about its power at most."""
        return SPARE_BITS + (degree + 1) * degree * self._height

    @cached_property
    def _height(self) -> int:
        """The bits of the value, once its unit makes every weight whole."""
        quotient = self._quotient
        size = self._value.size - min([Fraction(0), *quotient.diagonal])
        return bits_in(2 + (size * quotient.denominator) ** self._stride)

    def _try(self, degree: int, effort: Allowance) -> Eigenvector | None:
        value = self._value
        bits = self._bits(degree)
        if not value.narrow(value.size / 2 ** (bits + balls.GUARD_BITS), effort):
            return None
        with balls.precision(bits + balls.GUARD_BITS):
            base = balls.ball(value.middle) ** self._stride
            guess = relation([base**j for j in range(degree + 1)], bits)
        if guess is None:
            return None
        root = balls.minimal_root(fmpz_poly(guess).inflate(self._stride), value, effort)
        return exact_eigenvector(self._value, root, self._stride, effort) if root else None
