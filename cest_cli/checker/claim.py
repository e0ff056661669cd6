"""What a part of a certificate claims, and what it can be found to prove."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple

from .budget import Budget
from .hypergraphs import Graph
from .roots import Root


@dataclass(frozen=True)
class Claim(Graph):
    """A claim says that sign · T x^k ≤ mu · ‖x‖_p^k for all x, with T = diagonal · D + coupling ·
    A.
    """

    diagonal: Fraction
    coupling: Fraction
    p: Fraction
    sign: int
    mu: Fraction
    budget: Budget

    @property
    def is_nonnegative(self) -> bool:
        """Whether |x| is at least as good as x, so that only x ≥ 0 matters."""
        is_odd_minimum = self.order % 2 == 1 and self.sign < 0 and self.p != self.order
        return self.sign * self.coupling >= 0 and not is_odd_minimum

    @property
    def is_plain(self) -> bool:
        """Whether it is about the maximum of A."""
        return self.sign == self.coupling == 1 and self.diagonal == 0

    @cached_property
    def degrees(self) -> list[Fraction]:
        """Whole numbers add up many times faster than fractions."""
        scale = lcm(*{weight.denominator for _, weight in self.edges})
        totals = [0] * self.size
        for edge, weight in self.edges:
            whole = weight.numerator * (scale // weight.denominator)
            for vertex in edge:
                totals[vertex] += whole
        return [Fraction(total, scale) for total in totals]


class Proved(NamedTuple):
    """What some parts prove together."""

    mu: Fraction
    root: Root | None
    """The extreme itself, if they give it exactly."""
    parts: list[tuple[list[int], Fraction]]
    """The vertices of each, and its own mu."""


Prover = Callable[[Claim, Any], Proved]
"""A prover checks the `parts` of a record."""
