"""H-eigenvalues: B x^k = Σ x_i^k."""

from typing import NamedTuple

import numpy as np

from cest_cli.model.problems.norm import Norm
from cest_cli.runtime.arrays import Floats, inner
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import Lanes, power, raised, splat


class HKernel(NamedTuple):
    dual: float

    @portable
    def scale(self, x: Floats) -> Lanes:
        return splat(x, 1.0)

    @portable
    def psi(self, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        return powered

    @portable
    def quotient(
        self, form: Lanes, mass: Lanes, squares: Lanes, scale: Lanes, k: int
    ) -> tuple[Lanes, ...]:
        f = form / mass
        return f, mass, f, k * (1.0 + abs(f)) * raised(mass, -1.0 / k, mass > 0.0)

    @portable
    def gradient(self, diagonal: Lanes, mu: Lanes, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        return (diagonal - mu) * powered


class HNorm(Norm):
    def exponent(self, order: int) -> float:
        return order

    def image(self, x: Floats, order: int) -> Floats:
        return power(x, order - 1)

    def judge(self, x: Floats, product: Floats, order: int) -> tuple[float, float]:
        # At odd order Σ x^k can vanish, but |x| gives the same λ for every eigenvector.
        powers = power(x, order - 1)
        probe = np.abs(x) if order % 2 else x
        mass = inner(powers, probe)
        value = inner(product, probe) / mass
        dual = order / (order - 1)
        errors = np.abs(product - value * powers)
        errors **= dual
        return value, float(errors.sum() / mass) ** (1 / dual) / (1 + abs(value))

    def kernel(self, order: int) -> HKernel:
        return HKernel(order / (order - 1))

    def absolute_tolerance(self, order: int) -> float:
        return 1.0

    def changes_sign(self, order: int) -> bool:
        return order % 2 == 1


H = HNorm("H")
