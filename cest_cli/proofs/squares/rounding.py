"""Squares with whole coefficients, and the bound that they prove in spite of rounding."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import frexp, sqrt

import numpy as np

from cest_cli.proofs.bounds.bound import UNDERFLOW
from cest_cli.proofs.bounds.evidence import Evidence
from cest_cli.proofs.squares.form import Variables
from cest_cli.proofs.squares.layouts import Layout
from cest_cli.proofs.squares.program import Program
from cest_cli.runtime.arrays import EPSILON, Floats

FINE_BITS = 60
COARSE_BITS = 40
"""The largest coefficient gets this many bits.

Coarse ones make a smaller file, for a bound that is loose anyway.
"""
EXACT_BITS = 20
"""Products of numbers this short add up with no rounding, in any block that fits the memory."""


@dataclass(frozen=True, eq=False)
class Squares(Evidence):
    kind: Variables
    level: int
    shift: int
    layout: Layout
    factors: list[Floats]
    """The factors are whole numbers, for the user's unit of weight. Each column is a square."""

    def blocks(self) -> Iterator[tuple[list[list[int]], list[list[int]]]]:
        """Yield the monomials and the squares of each block that has any, for a certificate."""
        scale = 2 ** max(-self.shift, 0)  # The file's shift cannot be negative.
        for stack, factors in zip(self.layout, self.factors, strict=True):
            integers = factors.swapaxes(1, 2).astype(np.int64).tolist()
            for block, rows in zip(stack.tolist(), integers, strict=True):
                squares = [row for row in rows if any(row)]
                if scale > 1:
                    squares = [[scale * entry for entry in row] for row in squares]
                if squares:
                    yield block, squares


def certify(
    program: Program,
    factors: list[Floats],
    guess: float,
    unit: float,
    rounding: float,
    bits: int = FINE_BITS,
) -> tuple[float, Squares]:
    """Return the bound on sign · λ in mean weights, and the squares for which an exact check
    confirms it.

    `rounding` bounds the relative error in the form's coefficients.
    """
    form = program.form
    root = sqrt(unit)
    largest = max(float(np.abs(factor).max(initial=0)) for factor in factors) * root
    shift = bits - frexp(largest)[1]
    integers = [np.rint(np.ldexp(factor * root, shift)) for factor in factors]
    factors = [np.ldexp(whole, -shift) / root for whole in integers]
    entries = program.entries([_gram(factor) for factor in factors])

    errors = _summing_errors(program, factors, entries)
    errors += (rounding + 8 * EPSILON) * program.magnitudes + UNDERFLOW  # Those of F.
    errors += 4 * EPSILON * (abs(guess) * program.g)  # Those of μ G.
    mu = program.bound(program.coefficients(entries) + program.f, guess, errors)
    bound = _padded(_padded(mu) * form.factor)
    return bound, Squares(form.change, form.level, shift, program.layout, integers)


def _padded(value: float) -> float:
    """Pad a value upward, by more than the few operations behind it can have lost."""
    return value + 8 * EPSILON * abs(value)


def _summing_errors(program: Program, factors: list[Floats], entries: Floats) -> Floats:
    """Return each coefficient's error: that of its entries, and that of their sum."""
    lengths = [np.linalg.norm(factor, axis=2) for factor in factors]
    sizes = program.coefficients(program.entries([n[:, :, None] * n[:, None, :] for n in lengths]))
    terms = np.bincount(program.targets, minlength=len(sizes)) + 4
    return EPSILON * (4 * sizes + terms * program.coefficients(np.abs(entries)))


def _gram(factor: Floats) -> Floats:
    """Return L Lᵀ, with each entry right to 2ε times the lengths of its two rows.

    The leading bits of each row multiply exactly, and the rest is too small to matter.
    """
    exponents = np.frexp(np.abs(factor).max(axis=2, keepdims=True, initial=0))[1] - EXACT_BITS
    head = np.ldexp(np.rint(np.ldexp(factor, -exponents)), exponents)
    tail = factor - head
    return head @ head.swapaxes(1, 2) + (head @ tail.swapaxes(1, 2) + tail @ factor.swapaxes(1, 2))
