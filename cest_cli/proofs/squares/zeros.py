"""The optimal vectors of a form, to rounding, and the directions in which it is flat there."""

from typing import Any

import numpy as np

from cest_cli.proofs.squares import monomials
from cest_cli.proofs.squares.form import Form
from cest_cli.runtime.arrays import Flags, Floats, Ints

MAX_SUPPORT = 700
"""A vector on more variables is not polished, since each step takes a dense Hessian apart."""
WHOLE = 40
"""Up to this size, flat directions are sought off the support too."""
ZERO = 1e-6
"""An entry of a unit vector."""
TIE = 1e-10
"""This distance is relative. Values this close are equally good."""
CANCELLED = 1e-15
"""Near 0, values tie within this share of the largest coefficient."""
PARALLEL = 1 - 1e-9
"""The cosine above which two vectors are one."""
IMAGINARY_STEP = 1e-20
"""A step along i gives a derivative with no cancellation, so it can be this small."""

NEWTON_STEPS = 40
STATIONARY = 2e-15
BENT = 1e-11
FLAT = 1e-7
"""These shares of the Hessian are a gradient that is rounding, a curvature that Newton's method can
use, and one that counts as none.
"""
ALONG_SPHERE = 0.1
"""A flat axis with less of its length along the sphere is only the vector itself."""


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
        if not value >= self.value - tie(self.form, value):
            return False
        if value > self.value + tie(self.form, value):
            self.points = []
            self._flats = []
        elif self._knows(x):
            return False
        self.value = max(self.value, value)
        self.points.append(x)
        self._flats.append(flats)
        return True

    def _knows(self, x: Floats) -> bool:
        return bool(self.points) and np.abs(np.array(self.points) @ x).max() > PARALLEL

    def images(self, stack: Ints) -> Floats:
        """Return columns that each block's Gram matrix must send to 0.

        They are the monomials at each zero, and their derivatives along its flat directions.
        """
        columns = [monomials.values(stack, np.column_stack(self.points))]
        for x, flats in zip(self.points, self._flats, strict=True):
            if flats.size:
                moved: Any = x[:, None] + 1j * IMAGINARY_STEP * flats
                columns.append(monomials.values(stack, moved).imag * (1 / IMAGINARY_STEP))
        return np.concatenate(columns, axis=2)

    def is_flat(self, rows: Ints) -> Flags:
        """Tell whether each monomial vanishes at every zero, and its gradient too."""
        absences = set()  # Many zeros share a support.
        for x, flats in zip(self.points, self._flats, strict=True):
            absences.add((np.abs(x) + np.abs(flats).sum(axis=1) < ZERO).tobytes())
        flat = np.ones(len(rows), bool)
        for is_absent in absences:
            flat &= np.frombuffer(is_absent, np.int8)[rows].sum(axis=1) >= 2
        return flat


def tie(form: Form, value: float) -> float:
    return max(TIE * abs(value), CANCELLED * float(np.abs(form.coefficients).max(initial=0)))


def _polished(form: Form, x: Floats) -> tuple[Floats, float, Floats]:
    """Return the nearby optimum as a unit vector, its value, and its flat directions as columns."""
    x = x / np.linalg.norm(x)
    is_whole = len(x) <= WHOLE and not form.nonnegative
    if is_whole:
        support = np.arange(len(x))
    else:  # Small entries of an H-eigenvector are not about to vanish.
        support = np.flatnonzero(np.abs(x) > (ZERO if form.is_z else 0))
    inside = np.isin(form.terms, support).all(axis=1)
    terms = np.searchsorted(support, form.terms[inside])
    coefficients = form.coefficients[inside]
    first = _quotient(form, terms, coefficients, x[support])
    if len(support) > MAX_SUPPORT:
        return x, first, np.empty((len(x), 0))

    y, axes = _newton(form, terms, coefficients, x[support], first)
    value = _quotient(form, terms, coefficients, y)
    if not value >= first - tie(form, first):  # Newton's method went to some other point.
        y = x[support]
        value = first
        axes = axes[:, :0]
    axes = axes - np.outer(y, y @ axes)
    axes = axes[:, np.linalg.norm(axes, axis=0) > ALONG_SPHERE]
    if not is_whole:
        axes[np.abs(y) <= ZERO] = 0

    polished = np.zeros(len(x))
    polished[support] = y
    flats = np.zeros((len(x), axes.shape[1]))
    flats[support] = axes
    return polished, value, flats


def _newton(
    form: Form, terms: Ints, coefficients: Floats, y: Floats, value: float
) -> tuple[Floats, Floats]:
    """Return a stationary point on the sphere, and the axes along which the Hessian is
    flat there.
    """
    for _ in range(NEWTON_STEPS):
        gradient, hessian = _derivatives(form, terms, coefficients, y)
        curvatures, axes = np.linalg.eigh(hessian)
        size = np.abs(curvatures).max() + abs(value)
        if np.linalg.norm(gradient) <= STATIONARY * size:
            break
        bent = np.abs(curvatures) > BENT * size
        y = y - axes[:, bent] @ (axes[:, bent].T @ gradient / curvatures[bent])
        y /= np.linalg.norm(y)
    return y, axes[:, np.abs(curvatures) < FLAT * size]


def _quotient(form: Form, terms: Ints, coefficients: Floats, x: Floats) -> float:
    mass = float((x**form.power).sum()) ** (form.degree / form.power)
    return float(coefficients @ monomials.values(terms, x)) / mass


def _derivatives(form: Form, terms: Ints, coefficients: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Return the gradient and the Hessian of F − μ G along the unit sphere, where μ is the quotient
    at x.
    """
    size = len(x)
    degree = form.degree
    power = form.power
    entries = x[terms]
    hessian = np.zeros(size * size)
    for a in range(degree):
        for b in range(a):
            rest = np.delete(entries, [a, b], axis=1).prod(axis=1)
            places = terms[:, a] * size + terms[:, b]
            hessian += np.bincount(places, coefficients * rest, size * size)
    matrix = hessian.reshape(size, size) + hessian.reshape(size, size).T
    image = matrix @ x / (degree - 1)
    powers = x ** (power - 1)
    multiplier = image @ x / (powers @ x)
    matrix -= np.diag(multiplier * (power - 1) * x ** (power - 2))
    tangent = np.eye(size) - np.outer(x, x)
    return image - multiplier * powers, tangent @ matrix @ tangent
