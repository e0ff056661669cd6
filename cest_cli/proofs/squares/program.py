"""The semidefinite program of a form and a layout, and the bound that any squares give.

The unknowns are the entries of a Gram matrix for each block, on and below its diagonal. Each adds
to the coefficient of just one monomial, the product of its row's and its column's.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from cest_cli.proofs.squares import monomials
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.layouts import Layout
from cest_cli.runtime.arrays import Floats, Ints, distinct_rows, totals

SLACK = 1 + 1e-7
"""This factor covers the rounding in a sum of charges."""
NEWTON_STEPS = 8


class Triangle(NamedTuple):
    rows: Ints
    columns: Ints
    packed: Ints
    """The place of each entry of the full matrix."""
    flat: Ints
    """The place in the full matrix of each entry."""


@cache
def triangle(size: int) -> Triangle:
    rows, columns = np.tril_indices(size)
    packed = np.empty((size, size), np.intp)
    packed[rows, columns] = packed[columns, rows] = np.arange(len(rows))
    return Triangle(rows, columns, packed, rows * size + columns)


class Program:
    def __init__(self, form: Form, layout: Layout) -> None:
        self.form = form
        self.layout = layout
        self.triangles = [triangle(stack.shape[1]) for stack in layout]
        products, counts = [], []
        for stack, lower in zip(layout, self.triangles, strict=True):
            product = monomials.product(stack[:, lower.rows], stack[:, lower.columns])
            products.append(product.reshape(-1, form.degree))
            counts.append(np.tile(np.where(lower.rows == lower.columns, 1.0, 2.0), len(stack)))
        self.starts = np.cumsum([0, *map(len, products)])
        """Where the entries of each stack begin."""
        self.counts = np.concatenate(counts)
        """How often each entry stands in its matrix."""

        pure = monomials.pure(form.size, form.degree)
        rows, places = distinct_rows(np.vstack([*products, form.terms, pure]))
        self.rows = rows
        """Every monomial that occurs. The arrays below refer to these."""
        self.targets = places[: self.starts[-1]]
        """The monomial that each entry adds to."""
        self.pure = places[-form.size :]
        """The pure power of each variable."""
        terms = places[self.starts[-1] : -form.size]
        self.f = totals(terms, form.coefficients, len(rows))
        self.magnitudes = totals(terms, form.magnitudes, len(rows))
        self.g = form.denominator(rows)
        self.harmless = form.is_harmless(rows)
        has_all_of_g = self.g.sum() > form.denominator_total - 0.5  # Both are whole numbers.
        self.least = -np.inf if has_all_of_g else 0.0
        """No μ lies below this.

        G's other terms are harmless in μ G − F as long as μ is not negative.
        """

    def matrices(self, entries: Floats) -> list[Floats]:
        parts = np.split(entries, self.starts[1:-1])
        return [
            part.reshape(-1, len(t.rows)).take(t.packed, axis=1)
            for part, t in zip(parts, self.triangles, strict=True)
        ]

    def entries(self, matrices: list[Floats]) -> Floats:
        pairs = zip(matrices, self.triangles, strict=True)
        return np.concatenate(
            [m.reshape(len(m), -1).take(t.flat, axis=1).ravel() for m, t in pairs]
        )

    def coefficients(self, entries: Floats) -> Floats:
        return totals(self.targets, self.counts * entries, len(self.rows))

    def charges(self, sizes: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """Return what terms of these sizes cost each pure power, by |x^γ| ≤ Σ (γ_i/D) x_i^D."""
        shares = [totals(column, sizes, self.form.size) for column in self.rows[rows].T]
        return np.sum(shares, axis=0) / self.form.degree

    def bound(self, taken: Floats, guess: float, errors: Floats | float = 0.0) -> float:
        """Return the least μ at which the pure powers of μ G − taken cover the charges on them.

        Each coefficient of `taken` may be wrong by its entry of `errors`.
        """
        in_g = self.g > 0
        worst = np.where(self.harmless, taken, np.abs(taken)) + errors
        # What each pure power must pay whatever μ is. G's other terms depend on μ.
        fixed = self.charges(np.maximum(worst, 0) * ~in_g) * SLACK + worst[self.pure]
        rows = np.flatnonzero(in_g & ~monomials.is_pure(self.rows))
        g = self.g[rows]
        wanted = worst[rows]
        mu = guess
        for _ in range(NEWTON_STEPS):  # Each variable's shortfall is convex in μ.
            is_short = wanted > mu * g
            debts = fixed + self.charges(wanted * is_short, rows)
            rates = 1 + self.charges(g * is_short, rows)
            before = mu
            mu = max(float((debts / rates).max()), self.least)
            if mu == before:
                break
        # Whatever Newton's method has left, the pure powers' own share of μ pays.
        shortfall = fixed + self.charges(np.maximum(wanted - mu * g, 0), rows) * SLACK - mu
        return mu + max(float(shortfall.max()), 0)
