"""A program in scaled variables, in which plain lengths are the right measure of a step."""

import numpy as np

from cest_cli.arrays import Floats, totals
from cest_cli.squares import cone, monomials
from cest_cli.squares.program import Program

ENTRY_WORK = 70
STEP_WORK = 1.5e5


class Metric:
    """A Gram matrix is S Ĝ S for a diagonal S, and a point lists the entries of every Ĝ.

    Those off the diagonal are times √2, so that a point's length is the Frobenius norm.
    """

    def __init__(self, program: Program, sizes: Floats) -> None:
        """`sizes` has one for each variable. A small variable's entries are the quicker to move."""
        self.program = program
        self._roots = np.sqrt(program.counts)
        self.scales = [
            monomials.orderings(stack.reshape(-1, stack.shape[2])).reshape(stack.shape[:2]) ** 0.3
            / monomials.values(stack, sizes)
            for stack in program.layout
        ]
        self.weights = self.point([s[:, :, None] * s[:, None, :] for s in self.scales])
        """What each entry of a point adds to its monomial's coefficient."""
        self.overhead = STEP_WORK + ENTRY_WORK * len(self.weights) + 10 * len(program.rows)
        self.step_work = self.overhead + sum(cone.work(*s.shape) for s in self.scales)

    def matrices(self, point: Floats) -> list[Floats]:
        return self.program.matrices(point / self._roots)

    def point(self, matrices: list[Floats]) -> Floats:
        return self.program.entries(matrices) * self._roots

    def coefficients(self, point: Floats) -> Floats:
        return totals(self.program.targets, self.weights * point, len(self.program.rows))

    def carried(self, other: "Metric", point: Floats) -> Floats:
        """A point of an earlier program. A block that is gone joins the first one that holds it."""
        layout = self.program.layout
        matrices = [np.zeros((*stack.shape[:2], stack.shape[1])) for stack in layout]
        for old, values in zip(other.program.layout, other.matrices(point), strict=True):
            if same := [i for i, stack in enumerate(layout) if stack is old]:
                matrices[same[0]] += values
                continue
            homes = [
                (m, rows)
                for stack, ms in zip(layout, matrices, strict=True)
                if stack.shape[1] >= old.shape[1]
                for m, rows in zip(ms, stack, strict=True)
            ]
            for block, value in zip(old, values, strict=True):
                for matrix, rows in homes:
                    if (places := monomials.find(block, rows)).min() >= 0:
                        matrix[np.ix_(places, places)] += value
                        break
        return self.point(matrices)

    def bound(self, point: Floats, guess: float) -> float:
        """About what the nearest semidefinite point proves."""
        nearest = point - self.point([cone.negative_parts(m) for m in self.matrices(point)])
        return self.program.bound(self.coefficients(nearest) + self.program.f, guess)

    def factors(self, point: Floats) -> list[Floats]:
        """For each stack, the L whose L Lᵀ are the nearest semidefinite Gram matrices."""
        factors = []
        for stack, scales in zip(self.matrices(point), self.scales, strict=True):
            values, vectors = np.linalg.eigh(stack)
            factor = vectors * np.sqrt(np.maximum(values, 0))[:, None, :]
            # A triangular factor has half as many numbers to store and to check.
            factor = np.swapaxes(np.linalg.qr(factor.swapaxes(1, 2), mode="r"), 1, 2)
            factors.append(factor * scales[:, :, None])
        return factors
