"""The part of a sweep that depends on the norm.

Let the *form* be the numerator of the objective, and the *mass* be Σ x^k for H and Σ x² for Z.
With N and B their values at t = x_i = 0, and c the diagonal entry, the objective is

    H: (N + c t^k + k P(t)) / (B + t^k)        Z: (N + c t^k + k P(t)) / (B + t²)^(k/2)
"""

from typing import NamedTuple, Protocol

from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, any_of, larger, power, rough_power, sqrt, where

TINY = 1e-30
"""This keeps a root or a divisor from 0, in single precision too."""
LOST = 1e-7
"""A share of a sum that single precision loses."""
NEWTON_STEPS = 30
NEWTON_TOLERANCE = 1e-2
"""Newton's method ends when its last step is this share of the root.

The error that is left is about its square.
"""


class Totals(NamedTuple):
    form: Lanes
    mass: Lanes


class SweepNorm(Protocol):
    """`rest` holds N and B, and `goal` is a positive guess at the optimum."""

    @property
    def least(self) -> float:
        """No entry is smaller, so that it can grow back and no product underflows."""

    def mass_of(self, t: Lanes, k: int) -> Lanes:
        """Return one entry's share of the mass."""

    def value(self, totals: Totals, k: int) -> Lanes: ...

    def needs_totals(self) -> bool:
        """Tell whether the methods below read them."""

    def without(self, totals: Totals, c: Lanes, edge_sum: Lanes, t: Lanes, k: int) -> Totals:
        """Return N and B, given P(t)."""

    def size(self, a: Lanes, c: Lanes, rest: Totals, goal: Lanes, k: int) -> Lanes:
        """Return the best t > 0 for P(t) = a t. Here c is never positive."""

    def complete(self, form: Floats, slope: Floats, rest: Totals, goal: Lanes, k: int) -> None:
        """Make the coefficients of c t^k + k P(t) those of the polynomial that `score` takes.

        Set those of a polynomial that has the sign of the score's slope.
        """

    def score(self, form: Lanes, t: Lanes, rest: Totals, k: int) -> Lanes:
        """Return what t is chosen to maximise."""


class HSweepNorm(NamedTuple):
    """A vector beats the value λ just if form − λ · mass is positive, and a step maximises that.

    It needs neither N nor B, so one vertex does not wait for the one before it.
    """

    least: float

    @portable
    def mass_of(self, t: Lanes, k: int) -> Lanes:
        return power(t, k)

    @portable
    def value(self, totals: Totals, k: int) -> Lanes:
        return totals.form / totals.mass

    @portable
    def needs_totals(self) -> bool:
        return False

    @portable
    def without(self, totals: Totals, c: Lanes, edge_sum: Lanes, t: Lanes, k: int) -> Totals:
        return totals

    @portable
    def size(self, a: Lanes, c: Lanes, rest: Totals, goal: Lanes, k: int) -> Lanes:
        return _root(a / (goal - c), k - 1)

    @portable
    def complete(self, form: Floats, slope: Floats, rest: Totals, goal: Lanes, k: int) -> None:
        form[0] = slope[k] = 0.0
        form[k] -= goal
        for d in range(k):
            slope[d] = (d + 1) * form[d + 1]

    @portable
    def score(self, form: Lanes, t: Lanes, rest: Totals, k: int) -> Lanes:
        return form


class ZSweepNorm(NamedTuple):
    """A step maximises the objective itself."""

    least: float
    has_diagonal: bool

    @portable
    def mass_of(self, t: Lanes, k: int) -> Lanes:
        return t * t

    @portable
    def value(self, totals: Totals, k: int) -> Lanes:
        return totals.form / power(sqrt(totals.mass), k)

    @portable
    def needs_totals(self) -> bool:
        return True

    @portable
    def without(self, totals: Totals, c: Lanes, edge_sum: Lanes, t: Lanes, k: int) -> Totals:
        form = totals.form - (c * power(t, k) + k * edge_sum)
        return Totals(form, larger(totals.mass - t * t, LOST * totals.mass))

    @portable
    def size(self, a: Lanes, c: Lanes, rest: Totals, goal: Lanes, k: int) -> Lanes:
        """The size is the positive root u of a B − N u − (k−1) a u² + c B u^(k-1)."""
        form, mass = rest
        a = a + TINY
        if self.has_diagonal:
            return _newton_root(a, c, form, mass, k)
        # Each way of writing a quadratic's root is free of cancellation for one sign of N.
        radical = sqrt(form * form + 4.0 * (k - 1) * a * a * mass)
        numerator = where(form > 0.0, 2.0 * a * mass, radical - form)
        return numerator / where(form > 0.0, form + radical, 2.0 * (k - 1) * a)

    @portable
    def complete(self, form: Floats, slope: Floats, rest: Totals, goal: Lanes, k: int) -> None:
        """With F the whole form, the slope has the sign of F′ (B + t²) − k t F."""
        form[0] = rest.form
        slope[k] = 0.0
        for d in range(k):
            slope[d] = (d + 1) * form[d + 1] * rest.mass
        for d in range(k):
            slope[d + 1] += (d - k) * form[d]

    @portable
    def score(self, form: Lanes, t: Lanes, rest: Totals, k: int) -> Lanes:
        return self.value(Totals(form, rest.mass + t * t), k)


@portable
def _newton_root(a: Lanes, c: Lanes, form: Lanes, mass: Lanes, k: int) -> Lanes:
    """The polynomial is concave, so Newton's method descends on its root from a bound above it."""
    past_pull = rough_power(2.0 * a / -c + TINY, 1.0 / (k - 1))
    past_form = rough_power(2.0 * abs(form / (c * mass)) + TINY, 1.0 / (k - 2))
    u = 1.1 * larger(past_pull, past_form)  # The tenth covers the roughness.
    for _ in range(NEWTON_STEPS):
        highest_term = c * mass * power(u, k - 2)
        height = a * mass + (highest_term - form - (k - 1) * a * u) * u
        change = height / ((k - 1) * (highest_term - 2.0 * a * u) - form)
        u = u - change
        if not any_of(change > NEWTON_TOLERANCE * u):
            break
    return u


@portable
def _root(value: Lanes, degree: int) -> Lanes:
    """Take a root to about four digits, which give the objective eight. Higher roots start further
    off.

    Halley's method is several times faster than the C library's `pow`.
    """
    value = larger(value, TINY)
    u = rough_power(value, 1.0 / degree)
    for _ in range(1 + degree // 8):
        powered = power(u, degree)
        numerator = (degree - 1) * powered + (degree + 1) * value
        u = u * (numerator / ((degree + 1) * powered + (degree - 1) * value))
    return u
