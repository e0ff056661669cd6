"""Terms that there is no room to optimise, charged to even terms by squares with fixed weights.

For any u and v above 0, 2 |m n| ≤ (v/u) m² + (u/v) n². That is tight where |m|/|n| = u/v, so the
weights follow the best vector, and rise elsewhere until each square has about what it can bear.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.proofs.squares import monomials, sparse
from cest_cli.proofs.squares.form import Form
from cest_cli.runtime.arrays import TINY, Floats, Ints, orderings, totals

LOAD = 0.8
"""The share of what a square can bear that these terms aim to take."""
STEPS = 25
"""The iteration that raises the weights takes this many steps."""
LEAST_Z_WEIGHT = 1e-3
LEAST_H_WEIGHT = 1e-6
"""These are added to the best vector's weights, which may be 0."""
LEAST_BUDGET = 1e-9
"""A vertex whose own term already takes all of μ still gets this share of it."""


class Outer(NamedTuple):
    form: Form
    """This is the form with these squares taken from μ G − F."""
    blocks: Ints
    factors: Floats


def charge(halves: sparse.Halves, terms: Ints, mu: float) -> Outer:
    """Charge terms of a form of degree 4, or of a Z problem whose μ is positive."""
    form = halves.form
    rows = halves.rows
    if form.is_z:
        weights = _z_weights(halves, terms, mu)
        splits = halves.splits[terms]
    else:  # Every split ends at the same pure powers, so one is enough.
        weights = monomials.values(rows, _h_weights(halves, terms, mu))
        splits = halves.splits[terms, :1]
    sizes = np.repeat(form.coefficients[halves.odd[terms]] / splits.shape[1], splits.shape[1])
    splits = splits.reshape(-1, 2)
    factors = _binomials(sizes, weights[splits])
    loads = totals(splits.ravel(), (factors * factors).ravel(), len(rows))
    if not form.is_z:  # Only the pure powers have anything to pay with.
        mixed = np.flatnonzero((loads > 0) & ~monomials.is_pure(rows))
        onward = halves.pure[rows[mixed]]
        more = _binomials(loads[mixed], weights[onward])
        loads[mixed] = 0
        loads += totals(onward.ravel(), (more * more).ravel(), len(rows))
        splits = np.vstack([splits, onward])
        factors = np.vstack([factors, more])
    kept = np.ones(len(form.terms), bool)
    kept[halves.odd[terms]] = False
    rest = form.plus(rows[loads > 0].repeat(2, axis=1), loads[loads > 0], kept)
    return Outer(rest, rows[splits], factors[:, :, None])


def _binomials(coefficients: Floats, weights: Floats) -> Floats:
    """Return the (a, b) for which (a m + b n)² has the term −coefficient · m n."""
    factors = np.sqrt(np.abs(coefficients)[:, None] / 2 * weights[:, ::-1] / weights)
    factors[:, 1] *= -np.sign(coefficients)
    return factors


def _z_weights(halves: sparse.Halves, terms: Ints, mu: float) -> Floats:
    """Return a weight for each half. G has a term for its square, which pays."""
    floor = weights = halves.at_optimum + LEAST_Z_WEIGHT
    budgets = LOAD * mu * orderings(halves.rows)
    for _ in range(STEPS):
        weights = floor + halves.pulls(weights, terms) / budgets
    return weights


def _h_weights(halves: sparse.Halves, terms: Ints, mu: float) -> Floats:
    """Return a weight for each variable. Its pure power pays."""
    form = halves.form
    odd = halves.odd[terms]
    rows = form.terms[odd]
    pure = monomials.is_pure(form.terms)
    own = totals(form.terms[pure, 0], form.coefficients[pure], form.size)
    budgets = np.maximum(mu - own, LEAST_BUDGET * abs(mu) + TINY) * form.degree
    floor = weights = halves.sizes + LEAST_H_WEIGHT
    for _ in range(STEPS):
        shares = np.abs(form.coefficients[odd]) * monomials.values(rows, weights)
        loads = totals(rows.ravel(), shares.repeat(form.degree), form.size) / weights
        needed = np.minimum(loads / (LOAD * budgets), 1) ** (1 / (form.degree - 1))
        weights = np.maximum(floor, needed)
    return weights
