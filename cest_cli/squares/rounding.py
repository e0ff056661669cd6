"""Squares with whole coefficients, and the bound that they prove in spite of rounding."""

from dataclasses import dataclass
from math import frexp, sqrt

import numpy as np

from cest_cli.arrays import EPSILON, Floats
from cest_cli.bounds.bound import UNDERFLOW
from cest_cli.bounds.evidence import Evidence
from cest_cli.squares.layouts import Layout
from cest_cli.squares.program import Program
from cest_cli.words import Record

FINE_BITS = 60
COARSE_BITS = 40


@dataclass(frozen=True, eq=False)
class Squares(Evidence):
    kind: str
    level: int
    shift: int
    layout: Layout
    factors: list[Floats]
    """Whole numbers, for the user's unit of weight. Each column is a square."""

    def part(self) -> Record:
        blocks = []
        scale = 2 ** max(-self.shift, 0)
        for stack, factors in zip(self.layout, self.factors, strict=True):
            rows = factors.swapaxes(1, 2).astype(np.int64).tolist()
            if scale > 1:  # The file's shift cannot be negative.
                rows = [[[scale * c for c in row] for row in each] for each in rows]
            pairs = zip(
                stack.tolist(), ([row for row in each if any(row)] for each in rows), strict=True
            )
            blocks += [
                {"monomials": block, "squares": squares} for block, squares in pairs if squares
            ]
        return {
            "kind": self.kind,
            "level": self.level,
            "shift": max(self.shift, 0),
            "blocks": blocks,
        }


def certify(
    program: Program,
    factors: list[Floats],
    guess: float,
    unit: float,
    rounding: float,
    bits: int = FINE_BITS,
) -> tuple[float, Squares]:
    """The bound on sign · λ in mean weights, and the squares for which an exact check confirms it.

    `rounding` bounds the relative error in the form's coefficients.
    """
    form = program.form
    root = sqrt(unit)
    largest = max(float(np.abs(factor).max(initial=0)) for factor in factors) * root
    shift = bits - frexp(largest)[1]
    wholes = [np.rint(np.ldexp(factor * root, shift)) for factor in factors]
    factors = [np.ldexp(whole, -shift) / root for whole in wholes]
    lengths = [np.linalg.norm(factor, axis=2) for factor in factors]
    entries = program.entries([_gram(factor) for factor in factors])
    sizes = program.coefficients(program.entries([n[:, :, None] * n[:, None, :] for n in lengths]))
    terms = np.bincount(program.targets, minlength=len(sizes)) + 4
    errors = EPSILON * (4 * sizes + terms * program.coefficients(np.abs(entries)))
    errors += (rounding + 8 * EPSILON) * program.magnitudes + UNDERFLOW
    errors += 4 * EPSILON * (abs(guess) * program.g)
    mu = program.bound(program.coefficients(entries) + program.f, guess, errors)
    bound = (mu + 8 * EPSILON * abs(mu)) * form.factor
    return bound + 8 * EPSILON * abs(bound), Squares(
        form.kind, form.level, shift, program.layout, wholes
    )


def _gram(factor: Floats) -> Floats:
    """L Lᵀ, with each entry right to 2ε times the lengths of its two rows.

    The leading 20 bits of each row multiply exactly, and the rest is too small to matter.
    """
    exponents = np.frexp(np.abs(factor).max(axis=2, keepdims=True, initial=0))[1] - 20
    head = np.ldexp(np.rint(np.ldexp(factor, -exponents)), exponents)
    tail = factor - head
    return head @ head.swapaxes(1, 2) + (head @ tail.swapaxes(1, 2) + tail @ factor.swapaxes(1, 2))
