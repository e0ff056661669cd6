"""Z-eigenvalues: B x^k = ‖x‖₂^k."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.norm import Norm
from cest_cli.runtime.arrays import Floats, inner, length
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, power, splat, sqrt


class ZKernel(NamedTuple):
    dual: float

    @portable
    def scale(self, x: Floats) -> Lanes:
        return splat(x, 1.0)

    @portable
    def psi(self, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        return x

    @portable
    def quotient(
        self, form: Lanes, mass: Lanes, squares: Lanes, scale: Lanes, k: int
    ) -> tuple[Lanes, ...]:
        radius = sqrt(mass)
        b = power(radius, k)
        f = form / b
        return f, b, f * b / mass, k / b * (sqrt(squares) + abs(f) * b / radius)

    @portable
    def gradient(self, diagonal: Lanes, mu: Lanes, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        return diagonal * powered - mu * x


class ZNorm(Norm):
    def exponent(self, order: int) -> float:
        return 2

    def image(self, x: Floats, order: int) -> Floats:
        return np.float64(length(x)) ** (order - 2) * x

    def judge(self, x: Floats, product: Floats, order: int) -> tuple[float, float]:
        radius = length(x)
        along = inner(product, x) / radius
        error = length(product - along / radius * x)
        return along / radius ** (order - 1), error / (length(power(x, order - 1)) + abs(along))

    def kernel(self, order: int) -> ZKernel:
        return ZKernel(2.0)

    def absolute_tolerance(self, order: int) -> float:
        """Z-eigenvalues shrink as n grows, so only a relative error means anything. At order 2
        they are the H-eigenvalues, and are judged as those are."""
        return float(order == 2)


Z = ZNorm("Z")
