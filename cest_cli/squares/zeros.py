"""The optimal vectors of a form, to rounding, and the directions in which it is flat there."""

from typing import Any

import numpy as np

from cest_cli.arrays import Flags, Floats, Ints
from cest_cli.squares import monomials
from cest_cli.squares.form import Form

MAX_SUPPORT = 700
WHOLE = 40
"""Up to this size, flat directions are sought off the support too."""
ZERO = 1e-6
TIE = 1e-10


class Zeros:
    """At the extreme μ, these are the zeros of μ G − F."""

    def __init__(self, form: Form) -> None:
        self.form = form
        self.value = -np.inf
        self.points: list[Floats] = []
        self._flats: list[Floats] = []

    def offer(self, x: Floats) -> bool:
        """Polish a vector, and keep it if it is among the best. Tells whether it was new."""
        x = np.abs(x) if self.form.nonnegative else x
        if self._knows(x):
            return False
        x, value, flats = _polished(self.form, x)
        if not value >= self.value - TIE * abs(value) or (
            value <= self.value + TIE * abs(value) and self._knows(x)
        ):
            return False
        if value > self.value + TIE * abs(value):
            self.points = []
            self._flats = []
        self.value = max(self.value, value)
        self.points.append(x)
        self._flats.append(flats)
        return True

    def _knows(self, x: Floats) -> bool:
        return bool(self.points) and np.abs(np.array(self.points) @ x).max() > 1 - 1e-9

    def images(self, stack: Ints) -> Floats:
        """Columns that each block's Gram matrix must send to 0.

        They are the monomials at each zero, and their derivatives along its flat directions.
        """
        columns = [monomials.values(stack, np.column_stack(self.points))]
        for x, flats in zip(self.points, self._flats, strict=True):
            if flats.size:
                moved: Any = x[:, None] + 1e-20j * flats
                columns.append(1e20 * monomials.values(stack, moved).imag)
        return np.concatenate(columns, axis=2)

    def is_flat(self, rows: Ints) -> Flags:
        """Whether each monomial vanishes at every zero, and its gradient too."""
        flat = np.ones(len(rows), bool)
        reaches = (
            np.abs(x) + np.abs(f).sum(axis=1) for x, f in zip(self.points, self._flats, strict=True)
        )
        for absent in {(reach < ZERO).tobytes() for reach in reaches}:
            flat &= np.frombuffer(absent, np.int8)[rows].sum(axis=1) >= 2
        return flat


def _polished(form: Form, x: Floats) -> tuple[Floats, float, Floats]:
    """By Newton's method. Returns the unit vector, its value and its flat directions."""
    x = x / np.linalg.norm(x)
    is_whole = len(x) <= WHOLE and not form.nonnegative
    support = np.flatnonzero((np.abs(x) > (ZERO if form.power == 2 else 0)) | is_whole)
    inside = np.isin(form.terms, support).all(axis=1)
    terms = np.searchsorted(support, form.terms[inside])
    coefficients = form.coefficients[inside]
    start = y = x[support]
    value = first = _quotient(form, terms, coefficients, y)
    if len(support) > MAX_SUPPORT:
        return x, value, np.empty((len(x), 0))
    for _ in range(40):
        gradient, hessian = _derivatives(form, terms, coefficients, y)
        curvatures, axes = np.linalg.eigh(hessian)
        size = np.abs(curvatures).max() + abs(value)
        if np.linalg.norm(gradient) <= 2e-15 * size:
            break
        bent = np.abs(curvatures) > 1e-11 * size
        y = y - axes[:, bent] @ (axes[:, bent].T @ gradient / curvatures[bent])
        y /= np.linalg.norm(y)
    value = _quotient(form, terms, coefficients, y)
    if not value >= first - TIE * abs(first):  # Newton's method went to some other point.
        y = start
        value = first
        curvatures = curvatures + np.inf
    flat = axes[:, np.abs(curvatures) < 1e-7 * size]
    flat = flat - np.outer(y, y @ flat)
    flat = flat[:, np.linalg.norm(flat, axis=0) > 0.1] * ((np.abs(y) > ZERO) | is_whole)[:, None]
    x, flats = np.zeros(len(x)), np.zeros((len(x), flat.shape[1]))
    x[support] = y
    flats[support] = flat
    return x, value, flats


def _quotient(form: Form, terms: Ints, coefficients: Floats, x: Floats) -> float:
    mass = float((x**form.power).sum()) ** (form.degree / form.power)
    return float(coefficients @ monomials.values(terms, x)) / mass


def _derivatives(form: Form, terms: Ints, coefficients: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Of F − μ G along the unit sphere, where μ is the quotient at x."""
    size = len(x)
    degree = form.degree
    power = form.power
    entries = x[terms]
    hessian = np.zeros(size * size)
    for a in range(degree):
        for b in range(a):
            rest = np.delete(entries, [a, b], axis=1).prod(axis=1)
            hessian += np.bincount(
                terms[:, a] * size + terms[:, b], coefficients * rest, size * size
            )
    matrix = hessian.reshape(size, size) + hessian.reshape(size, size).T
    image = matrix @ x / (degree - 1)
    powers = x ** (power - 1)
    multiplier = image @ x / (powers @ x)
    matrix -= np.diag(multiplier * (power - 1) * x ** (power - 2))
    tangent = np.eye(size) - np.outer(x, x)
    return image - multiplier * powers, tangent @ matrix @ tangent
