"""A program in scaled variables, in which plain lengths are the right measure of a step."""

from __future__ import annotations

import numpy as np

from cest_cli.proofs.squares import cone, monomials
from cest_cli.proofs.squares.program import Program
from cest_cli.runtime.arrays import Floats, Ints, orderings, totals

STEP_WORK = 1.5e5
ENTRY_WORK = 70
MONOMIAL_WORK = 10
"""A step's work beside its eigenvalues: a fixed part, and those for each entry and monomial."""
ORDERINGS_POWER = 0.3
"""A monomial's scale grows with its multinomial coefficient. The power 1/2 would suit Z problems
and 0 would suit H problems."""


class Metric:
    """A Gram matrix is S Ĝ S for a diagonal S, and a point lists the entries of every Ĝ.

    Those off the diagonal are times √2, so that a point's length is the Frobenius norm.
    """

    def __init__(self, program: Program, sizes: Floats) -> None:
        """`sizes` has one for each variable. A small variable's entries are the quicker to move."""
        self.program = program
        self._roots = np.sqrt(program.counts)
        self.scales = [_scales(stack, sizes) for stack in program.layout]
        self.weights = self.point([s[:, :, None] * s[:, None, :] for s in self.scales])
        """What each entry of a point adds to its monomial's coefficient."""
        self.overhead = (
            STEP_WORK + ENTRY_WORK * len(self.weights) + MONOMIAL_WORK * len(program.rows)
        )
        self.step_work = self.overhead + sum(cone.work(*s.shape) for s in self.scales)

    def matrices(self, point: Floats) -> list[Floats]:
        return self.program.matrices(point / self._roots)

    def point(self, matrices: list[Floats]) -> Floats:
        return self.program.entries(matrices) * self._roots

    def coefficients(self, point: Floats) -> Floats:
        return totals(self.program.targets, self.weights * point, len(self.program.rows))

    def negative_part(self, point: Floats) -> Floats:
        """Return what keeps a point from being semidefinite."""
        return self.point([cone.negative_parts(stack) for stack in self.matrices(point)])

    def carried(self, earlier: Metric, point: Floats) -> Floats:
        """Carry over a point of an earlier program.

        A block that is gone joins the first one that holds it.
        """
        layout = self.program.layout
        matrices = [np.zeros((*stack.shape[:2], stack.shape[1])) for stack in layout]
        places = {id(stack): place for place, stack in enumerate(layout)}
        for stack, values in zip(earlier.program.layout, earlier.matrices(point), strict=True):
            if id(stack) in places:
                matrices[places[id(stack)]] += values
            else:
                for block, value in zip(stack, values, strict=True):
                    self._add_within(matrices, block, value)
        return self.point(matrices)

    def _add_within(self, matrices: list[Floats], block: Ints, value: Floats) -> None:
        for stack, own in zip(self.program.layout, matrices, strict=True):
            if stack.shape[1] < len(block):
                continue
            for rows, matrix in zip(stack, own, strict=True):
                if (places := monomials.find(block, rows)).min() >= 0:
                    matrix[np.ix_(places, places)] += value
                    return

    def bound(self, point: Floats, guess: float) -> float:
        """Return about what the nearest semidefinite point proves."""
        nearest = point - self.negative_part(point)
        return self.program.bound(self.coefficients(nearest) + self.program.f, guess)

    def factors(self, point: Floats) -> list[Floats]:
        """Return, for each stack, the L whose L Lᵀ are the nearest semidefinite Gram matrices."""
        factors = []
        for stack, scales in zip(self.matrices(point), self.scales, strict=True):
            values, vectors = np.linalg.eigh(stack)
            factor = vectors * np.sqrt(np.maximum(values, 0))[:, None, :]
            # A triangular factor has half as many numbers to store and to check.
            factor = np.swapaxes(np.linalg.qr(factor.swapaxes(1, 2), mode="r"), 1, 2)
            factors.append(factor * scales[:, :, None])
        return factors


def _scales(stack: Ints, sizes: Floats) -> Floats:
    """Return the diagonal of S for each block."""
    counts = orderings(stack.reshape(-1, stack.shape[2])).reshape(stack.shape[:2])
    return counts**ORDERINGS_POWER / monomials.values(stack, sizes)
