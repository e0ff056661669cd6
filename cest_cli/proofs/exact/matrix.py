"""The largest eigenvalue of a symmetric matrix of fractions."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_mat, fmpz_poly

from cest_cli.checker import algebraic, extremes, fields
from cest_cli.checker.roots import Root, bits_of, shifted
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.proofs.certificates import records
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.component import ComponentValue, ExactEvidence
from cest_cli.proofs.exact.perron import Perron
from cest_cli.proofs.exact.temple import Entries, Temple
from cest_cli.proofs.exact.value import Allowance, bits_in
from cest_cli.runtime.words import Json

SMALL = 100
"""A small matrix has at most this many rows.

Up to here the characteristic polynomial is the quickest way to everything.
"""
MOST_CHARACTERISTIC = 500
"""At this many rows the characteristic polynomial takes seconds, and cannot be cut short."""
CHARACTERISTIC_SECONDS = 5.0
"""It takes this long at `MOST_CHARACTERISTIC` rows of short entries.

It goes as the fourth power of the size.
"""
MOST_DENSE = 4000
"""An eigendecomposition in double precision takes at most this many rows."""
SHORT_BITS = 8
MOST_NEWTON_STEPS = 10_000
"""While a cluster of eigenvalues is not resolved, each of these steps gains a bit or less."""
MOST_ALONE_BITS = 3000


def entries_of(
    graph: Hypergraph, weights: ExactWeights, diagonal: Fraction, coupling: Fraction
) -> Entries:
    """Return the entries of diagonal · D + coupling · A, for edges of two vertices or one."""
    entries = defaultdict[tuple[int, int], Fraction](Fraction)
    firsts = graph.members[graph.offsets[:-1]].tolist()
    lasts = graph.members[graph.offsets[1:] - 1].tolist()
    for first, last, weight in zip(firsts, lasts, weights.tolist(), strict=True):
        for i, j in {(first, last), (last, first)}:
            entries[i, i] += diagonal * weight
            entries[i, j] += coupling * weight
    return entries


class Matrix(ComponentValue):
    def __init__(self, entries: Entries, upper_bound: Fraction, perron: Perron | None) -> None:
        """`perron` is the same value, where the matrix has a Perron vector."""
        self._entries = entries
        self._size = 1 + max(i for i, _ in entries)
        self._perron = perron
        self._found: Root | None = None
        self._polynomial: Any = None
        floor = max(entries[i, i] for i in range(self._size))
        super().__init__(floor, upper_bound)
        if perron is not None:
            self.tighten(perron.lower, perron.upper)

    @property
    def key(self) -> Hashable | None:
        return self._perron and self._perron.key

    def colouring(self) -> Json | None:
        return self._perron.colouring() if self._perron else None

    def evidence(self, sign: int, bits: int, effort: Allowance) -> ExactEvidence | None:
        edge_count = len(self._entries) // 2
        is_checkable = (
            algebraic.characteristic_steps(self._size, edge_count) <= extremes.MOST_EXACT_ALLOWANCE
        )
        is_short = self._found is None or self._found.bits <= fields.MAX_BITS
        if self._perron is not None and not (self._found and is_checkable and is_short):
            if self._found and is_short:
                self._perron.root(effort)
            self._perron.narrow(max(self.width, self.size / 2**bits), effort)
            return self._perron.evidence(sign, bits, effort)
        if not is_checkable or (root := self.root(effort)) is None:
            return None
        if root.bits > fields.MAX_BITS:
            return None
        root = self._within(root, bits)
        # No other eigenvalue may lie in the interval, which the minimal polynomial cannot see.
        while not self._is_alone(root) and bits < MOST_ALONE_BITS:
            bits *= 2
            self.narrow(self.size / 2**bits, effort)
            root = self._within(root, bits)
        part = records.characteristic(root.times(sign))
        return ExactEvidence(part, root.upper, root.lower)

    def evidence_of_bounds(self, bits: int, effort: Allowance) -> ExactEvidence | None:
        if self._perron is None:
            return None
        self._perron.narrow(max(self.width, self.size / 2**bits), effort)
        return self._perron.by_ratios(bits)

    def _is_alone(self, root: Root) -> bool:
        others = self._characteristic // fmpz_poly(list(reversed(root.polynomial)))
        return min(shifted([int(c) for c in reversed(others.coeffs())], root.lower)) > 0

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        if self._perron is not None:
            self._perron.narrow(width, effort)
            self.tighten(self._perron.lower, self._perron.upper)
        elif SMALL < self._size <= MOST_DENSE and not self._found:
            self._temple.narrow(self, width, effort)
        if self.width > width and self._can_expand(effort):
            self._by_newton(width, effort)

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        if self._found is None and self._can_expand(effort):
            self._found = balls.minimal_root(self._characteristic, self, effort)
        if self._found is None and self._perron is not None:
            self._found = self._perron.root(effort, most_degree)
        return self._found

    def _can_expand(self, effort: Allowance) -> bool:
        if self._polynomial is not None:
            return True
        seconds = CHARACTERISTIC_SECONDS * (self._size / MOST_CHARACTERISTIC) ** 4
        seconds *= max(1, bits_of(list(self._entries.values())) / SHORT_BITS)
        most = effort.seconds_left if effort.is_timed else CHARACTERISTIC_SECONDS
        return not effort.is_over and seconds <= min(most, effort.seconds_left)

    @property
    def _characteristic(self) -> Any:
        """The characteristic polynomial, with integer coefficients and each root once."""
        if self._polynomial is None:
            self._polynomial = self._expanded()
        return self._polynomial

    def _expanded(self) -> Any:
        matrix = fmpq_mat(self._size, self._size)
        for place, entry in self._entries.items():
            matrix[place] = balls.rational(entry)
        polynomial = balls.whole_polynomial(matrix.charpoly())
        return polynomial // polynomial.gcd(polynomial.derivative())

    def _by_newton(self, width: Fraction, effort: Allowance) -> None:
        """All roots are real. So from above, a step falls short, and d such steps go too far."""
        polynomial = self._characteristic
        derivative = polynomial.derivative()
        degree = polynomial.degree()
        cancelled = polynomial.height_bits() + degree * abs(bits_in(self.size))
        with balls.precision(2 * bits_in(self.size / width) + cancelled):
            for _ in range(MOST_NEWTON_STEPS):
                x = balls.ball(self.upper).upper()
                step = polynomial(x) / derivative(x)
                if not step.is_finite():
                    return
                self.tighten(balls.below(x - degree * step), balls.above(x - step))
                if self.width <= width or effort.is_over:
                    return

    @cached_property
    def _temple(self) -> Temple:
        return Temple(self._entries, self._size)
