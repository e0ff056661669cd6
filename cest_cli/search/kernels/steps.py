"""The best value for one entry t = x_i, with all the others fixed.

The edges at i add k P(t) to the form. In a uniform hypergraph P(t) = a t, where the *pull* a sums
the products over the rest of each edge. The best t then has the sign of a, and `norms` gives its
size. With mixed sizes and in a general tensor P is a polynomial, and Newton's method looks on
both sides of 0. Either way one step can flip a sign or revive a vanished entry, and a gradient step
can do neither.
"""

from typing import Any, NamedTuple, Protocol

from cest_cli.model.tensors.fused import EDGE_ROWS
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import (
    Lanes,
    copysign,
    larger,
    rough_power,
    scratch,
    smaller,
    splat,
    sqrt,
    where,
)
from cest_cli.search.kernels.norms import TINY, SweepNorm, Totals

LEAP = 4.0
"""The most that an entry may become, the largest being about 1."""
NEWTON_STEPS = 2
"""So few steps on each side are enough, since the next sweep goes on from them."""
WIDEST_RATIO = 1e12
CLOSE = 1e-3
"""A step that moves an entry by a smaller share is always taken."""


class Step(Protocol):
    """`pull` is what the layout gives: the number a, or the coefficients of P."""

    @property
    def norm(self) -> SweepNorm: ...

    @property
    def coupling(self) -> float:
        """The factor of A in the form: 1 or −1."""

    def entry(
        self, pull: Any, kick: Lanes, c: Lanes, old: Lanes, totals: Totals, goal: Lanes, k: int
    ) -> Lanes:
        """Return the best entry, if the kick is added to the linear term of P.

        c is the diagonal entry, and `goal` is a positive guess at the optimum.
        """

    def change(self, pull: Any, old: Lanes, new: Lanes, k: int) -> Lanes:
        """Return P(new) − P(old)."""

    def share(self, pull: Any, t: Lanes, k: int) -> Lanes:
        """Return t P′(t). These add up to the form, less its diagonal."""


class LinearStep(NamedTuple):
    norm: SweepNorm
    coupling: float

    @portable
    def entry(
        self, pull: Any, kick: Lanes, c: Lanes, old: Lanes, totals: Totals, goal: Lanes, k: int
    ) -> Lanes:
        felt = self.coupling * pull + kick
        rest = self.norm.without(totals, c, self.coupling * pull * old, old, k)
        size = self.norm.size(abs(felt), c, rest, goal, k)
        return copysign(smaller(larger(size, self.norm.least), LEAP), felt)

    @portable
    def change(self, pull: Any, old: Lanes, new: Lanes, k: int) -> Lanes:
        return self.coupling * pull * (new - old)

    @portable
    def share(self, pull: Any, t: Lanes, k: int) -> Lanes:
        return self.coupling * pull * t


class PolynomialStep(NamedTuple):
    norm: SweepNorm
    coupling: float

    @portable
    def entry(
        self, pull: Any, kick: Lanes, c: Lanes, old: Lanes, totals: Totals, goal: Lanes, k: int
    ) -> Lanes:
        rest = self.norm.without(totals, c, self.coupling * _horner(pull, old, k - 1), old, k)
        form = scratch(pull, EDGE_ROWS)
        slope = scratch(pull, EDGE_ROWS)
        for d in range(1, k):
            form[d] = (k * self.coupling) * pull[d]
        form[1] += k * kick
        form[k] = c
        self.norm.complete(form, slope, rest, goal, k)

        same, other = old, -old
        for _ in range(NEWTON_STEPS):
            same = _newton_step(slope, same, self.norm.least, k)
            other = _newton_step(slope, other, self.norm.least, k)
        staying = self.norm.score(_horner(form, old, k), old, rest, k)
        moving = self.norm.score(_horner(form, same, k), same, rest, k)
        flipping = self.norm.score(_horner(form, other, k), other, rest, k)
        # Near the optimum the scores differ by rounding alone, and the step is still right.
        is_gain = (moving > staying) | (abs(same - old) < CLOSE * abs(old))
        return where(flipping > larger(moving, staying), other, where(is_gain, same, old))

    @portable
    def change(self, pull: Any, old: Lanes, new: Lanes, k: int) -> Lanes:
        return self.coupling * (_horner(pull, new, k - 1) - _horner(pull, old, k - 1))

    @portable
    def share(self, pull: Any, t: Lanes, k: int) -> Lanes:
        total = splat(pull, 0.0)
        for d in range(k - 1, 0, -1):
            total = (total + d * pull[d]) * t
        return self.coupling * total


@portable
def _newton_step(slope: Floats, t: Lanes, least: float, k: int) -> Lanes:
    """Move t toward a zero of the slope on its own side of 0, uphill.

    The terms that push it outward must balance those that push it inward. Their ratio is nearly a
    power of t, so Newton's method in logarithms gets there from far away.
    """
    outward = inward = outward_degree = inward_degree = splat(slope, 0.0)
    raised = copysign(splat(slope, 1.0), t)
    for d in range(k + 1):
        term = slope[d] * raised
        pushing = larger(term, 0.0)
        outward = outward + pushing
        inward = inward + (pushing - term)
        outward_degree = outward_degree + d * pushing
        inward_degree = inward_degree + d * (pushing - term)
        raised = raised * t
    outward = outward + TINY
    inward = inward + TINY
    degree = inward_degree / inward - outward_degree / outward
    degree = larger(degree, sqrt(abs(outward - inward) / (outward + inward)) + 1e-6)
    ratio = smaller(larger(outward / inward, 1 / WIDEST_RATIO), WIDEST_RATIO)
    return copysign(smaller(larger(abs(t) * rough_power(ratio, 1.0 / degree), least), LEAP), t)


@portable
def _horner(coefficients: Floats, t: Lanes, degree: int) -> Lanes:
    total = coefficients[degree]
    for d in range(degree - 1, -1, -1):
        total = total * t + coefficients[d]
    return total
