"""The p-spectral radius: B x^k = ‖x‖_p^k."""

import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.norm import Norm
from cest_cli.runtime.arrays import Floats, inner
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, power, raised, where
from cest_cli.runtime.jit.vectors import largest
from cest_cli.runtime.messages import option
from cest_cli.runtime.rationals import as_fraction

SUPPORT = 1e-12
"""An entry below this share of the largest counts as 0 in the residual."""


class PKernel(NamedTuple):
    """The kernel takes ψ of x over its largest entry, since a high power of x would underflow."""

    dual: float
    p: float

    @portable
    def scale(self, x: Floats) -> Lanes:
        return largest(x)

    @portable
    def psi(self, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        size = raised(abs(x) / scale, self.p - 1.0, abs(x) > 0.0)
        return where(x < 0.0, -size, size)

    @portable
    def quotient(
        self, form: Lanes, mass: Lanes, squares: Lanes, scale: Lanes, k: int
    ) -> tuple[Lanes, ...]:
        total = mass / scale
        wanted = mass > 0.0
        b = power(scale, k) * raised(total, k / self.p, wanted)
        mu = form / mass
        sizes = power(scale, k - 1) + abs(mu) * raised(total, 1.0 - 1.0 / self.p, wanted)
        return form / b, b, mu, max(float(k), self.p) / b * sizes

    @portable
    def gradient(self, diagonal: Lanes, mu: Lanes, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        return diagonal * powered - mu * self.psi(x, powered, scale)


class PNorm(Norm):
    def __init__(self, name: str, p: Fraction) -> None:
        self.exact_p = p
        self.p = float(p)

    @property
    def parameters(self) -> dict[str, Fraction]:
        return {"p": self.exact_p}

    def exponent(self, order: int) -> float:
        return self.p

    def normalised(self, x: Floats) -> Floats:
        return x / _norm(x, self.p)

    def image(self, x: Floats, order: int) -> Floats:
        top = np.abs(x).max()
        psi = np.sign(x) * (np.abs(x) / top) ** (self.p - 1)
        return psi * (_norm(x, self.p) ** order / inner(psi, x))

    def judge(self, x: Floats, product: Floats, order: int) -> tuple[float, float]:
        """Above p = k the residual is times k/p, since B x^(k-1) magnifies rounding p times.

        Near p = 1 an entry may be too small for any double. So a tiny one is in error only as far
        as it wants to be larger than tiny. At p = 1 that gives the conditions for an optimum on the
        simplex.
        """
        image = self.image(x, order)
        dual = self.p / (self.p - 1) if self.p > 1 else math.inf
        value = inner(product, x) / inner(image, x)
        errors = product - value * image
        if self.p < 2:
            balanced = value * np.abs(image).max() * SUPPORT ** (self.p - 1)
            slopes = np.maximum(np.abs(product) - balanced, 0)
            errors = np.where(np.abs(x) > SUPPORT * np.abs(x).max(), errors, slopes)
        sizes = _norm(power(x, order - 1), dual) + abs(value) * _norm(image, dual)
        return value, _norm(errors, dual) / sizes * min(1, order / self.p)

    def kernel(self, order: int) -> PKernel:
        return PKernel(min(self.p / (self.p - 1), 8.0), self.p)  # A lower dual is only stricter.

    def absolute_tolerance(self, order: int) -> float:
        return 0.0


def _norm(x: Floats, p: float) -> float:
    top = float(np.abs(x).max())
    return top and top * float(((np.abs(x) / top) ** p).sum()) ** (1 / p)


def p_norm(given: object, *, for_solving: bool = True) -> PNorm:
    p = as_fraction(given)
    if p is None or not 1 <= p <= sys.float_info.max:
        raise UsageError(f"{option('--p')} is {given}. It must be a finite number, 1 or above.")
    # Theorems apply at whole numbers.
    if for_solving and p.denominator > 1 and float(p).is_integer():
        raise UsageError(
            f"{option('--p')} is too close to {float(p):g} for double precision to tell them "
            "apart. Give fewer digits."
        )
    return PNorm("p", p)
