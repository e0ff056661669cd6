"""The denominator B x^k of the quotient, which decides the kind of eigenvalue."""

from abc import ABC, abstractmethod
from typing import Protocol

from cest_cli.runtime.arrays import Floats, unit
from cest_cli.runtime.jit.lanes import Lanes
from cest_cli.runtime.words import Named


class NormKernel(Protocol):
    """A norm's share of CEST's objective: a named tuple with portable methods.

    B x^(k-1) is a multiple of some ψ(x) that is taken entry by entry. The mass of x is Σ ψ(x) x.
    """

    @property
    def dual(self) -> float:
        """The exponent of the norm in which the residual is measured."""

    def scale(self, x: Floats) -> Lanes:
        """Return a size of x, if the other methods need one."""

    def psi(self, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        """Return ψ(x), given x^(k-1)."""

    def quotient(
        self, form: Lanes, mass: Lanes, squares: Lanes, scale: Lanes, k: int
    ) -> tuple[Lanes, ...]:
        """Return, from T x^k, the mass and ‖x^[k-1]‖²: f, B x^k, the μ with f B x^(k-1) = μ ψ(x),
        and the length of the gradient at which the residual is 1.
        """

    def gradient(self, diagonal: Lanes, mu: Lanes, x: Lanes, powered: Lanes, scale: Lanes) -> Lanes:
        """Return an entry's own term of the gradient, diagonal · x^(k-1) − μ ψ(x)."""


class Norm(Named, ABC):
    """On x ≥ 0, B x^k = ‖x‖_p^k for the p that `exponent` gives."""

    @abstractmethod
    def exponent(self, order: int) -> float: ...

    @abstractmethod
    def image(self, x: Floats, order: int) -> Floats:
        """Return B x^(k-1)."""

    @abstractmethod
    def judge(self, x: Floats, product: Floats, order: int) -> tuple[float, float]:
        """Return the eigenvalue that x stands for and its residual, given T x^(k-1).

        With q the exponent dual to p, the residual is free of scale:

            ‖T x^(k-1) − λ B x^(k-1)‖_q / (‖x^[k-1]‖_q + |λ| ‖B x^(k-1)‖_q)
        """

    @abstractmethod
    def kernel(self, order: int) -> NormKernel: ...

    @abstractmethod
    def absolute_tolerance(self, order: int) -> float:
        """Return how many mean weights an error in λ is measured against, beside |λ| itself."""

    def normalised(self, x: Floats) -> Floats:
        """Scale x as results give it."""
        return unit(x)

    def changes_sign(self, order: int) -> bool:
        """Tell whether B x^k does, so that the quotient has no extremes."""
        return False
