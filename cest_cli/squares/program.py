"""The semidefinite program of a form and a layout, and the bound that any squares give.

The unknowns are the entries of a Gram matrix for each block, on and below its diagonal. Each adds
to the coefficient of just one monomial, the product of its row's and its column's.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Floats, Ints, distinct_rows, totals
from cest_cli.squares import monomials
from cest_cli.squares.form import Form
from cest_cli.squares.layouts import Layout

SLACK = 1 + 1e-7
"""Covers the rounding in a sum of charges."""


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
        pairs = list(zip(layout, self.triangles, strict=True))
        products = [
            monomials.product(s[:, t.rows], s[:, t.columns]).reshape(-1, form.degree)
            for s, t in pairs
        ]
        self.starts = np.cumsum([0, *map(len, products)])
        pure = monomials.pure(form.size, form.degree)
        self.rows, places = distinct_rows(np.vstack([*products, form.terms, pure]))
        self.targets, own, self.pure = np.split(places, [self.starts[-1], len(places) - form.size])
        self.counts = np.concatenate(
            [np.tile(2.0 - (t.rows == t.columns), len(s)) for s, t in pairs]
        )
        """How often each entry stands in its matrix."""
        self.f = totals(own, form.coefficients, len(self.rows))
        self.magnitudes = totals(own, form.magnitudes, len(self.rows))
        self.g = form.denominator(self.rows)
        self.harmless = form.is_harmless(self.rows)
        # G's other terms are harmless in μ G − F as long as μ is not negative.
        self.least = -np.inf if self.g.sum() > form.denominator_total - 0.5 else 0.0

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
        """What terms of these sizes cost each pure power, by |x^γ| ≤ Σ (γ_i/D) x_i^D."""
        shares = [totals(column, sizes, self.form.size) for column in self.rows[rows].T]
        return np.sum(shares, axis=0) / self.form.degree

    def bound(self, taken: Floats, guess: float, errors: Floats | float = 0.0) -> float:
        """The least μ at which the pure powers of μ G − taken cover the charges on them.

        Each coefficient of `taken` may be wrong by its entry of `errors`.
        """
        moving = self.g > 0
        worst = np.where(self.harmless, taken, np.abs(taken)) + errors
        need = self.charges(np.maximum(worst, 0) * ~moving) * SLACK + worst[self.pure]
        rows = np.flatnonzero(moving & ~monomials.is_pure(self.rows))
        g = self.g[rows]
        wanted = worst[rows]
        mu = guess
        for _ in range(8):  # Each vertex's shortfall is convex in μ, so this is Newton's method.
            short = wanted > mu * g
            balances = need + self.charges(wanted * short, rows), 1 + self.charges(g * short, rows)
            mu, before = max(float((balances[0] / balances[1]).max()), self.least), mu
            if mu == before:
                break
        shortfall = need + self.charges(np.maximum(wanted - mu * g, 0), rows) * SLACK - mu
        return mu + max(float(shortfall.max()), 0)
