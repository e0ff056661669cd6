"""When each iteration of a proof has done what it can.

No rule here bears on whether a bound holds, only on how soon it is found. Judge a change by
`benchmarks/proofs.py`. All values are of F/G. The *target* is the μ that would end the proof.
"""

from dataclasses import dataclass, field

import numpy as np

REACHED = 1e-13
"""A distance from the cone, relative to μ, that is only rounding."""
FLAT_SLOPE = 4e-3
"""Below this slope the distance has a minimum above 0, so the face is empty."""
WORTHWHILE_FALL = 0.6
"""A distance or a width that does not fall to this share within a few rounds has stalled."""
PATIENCE = 2
"""A facial reduction gets so many rounds for that fall."""
CLOSE_ENOUGH = 1 / 4
"""Where the target cannot be reached, a bound may pass μ by this share of μ's own miss."""

STALL_ROUNDS = 6
"""So many rounds of splitting come before a stall is believed, and between tries at closing in."""
RECENT_ROUNDS = 3
WIDE = 0.03
"""A bound that stalls this share above the target is not worth closing in on."""
NARROW = 1e-3
"""A bound within this share of the target is worth closing in on at once."""
SOLVED = 1 / 50
"""A relaxation is solved when its bound is within this share of the gap that it must leave."""
ROUNDING = 1e-9
"""This share of the target is only rounding."""


def is_interior_over(gap: float, mu: float, target: float) -> bool:
    """Tell whether the relaxation is too weak after all, or all that is left is rounding."""
    return gap < SOLVED * max(mu - target, ROUNDING * abs(target))


@dataclass
class ReductionRounds:
    """The distance from the cone after each round of `facial_reduction`."""

    mu: float
    distances: list[float] = field(default_factory=list)

    def is_reached(self, distance: float) -> bool:
        return distance < REACHED * abs(self.mu)

    def is_hopeless(self, slope: float) -> bool:
        if slope < FLAT_SLOPE:
            return True
        if len(self.distances) <= PATIENCE:
            return False
        return not self.distances[-1] < WORTHWHILE_FALL * self.distances[-1 - PATIENCE]

    def is_close_enough(self, bound: float, target: float) -> bool:
        return bound - self.mu < CLOSE_ENOUGH * (self.mu - target)


@dataclass
class SplittingRounds:
    """These are the estimate of the least μ, and the μ that is proved, after each round of
    splitting.
    """

    target: float
    estimates: list[float] = field(default_factory=list)
    bounds: list[float] = field(default_factory=list)
    closed_in_at: int = 0
    """The round of the last try at closing in, or 0."""

    @property
    def count(self) -> int:
        return len(self.bounds)

    @property
    def gap(self) -> float:
        """By how much this relaxation seems to miss the target."""
        return self.estimates[-1] - self.target

    @property
    def width(self) -> float:
        """By how much the best bound misses it."""
        return min(self.bounds) - self.target

    @property
    def drift(self) -> float:
        return float(np.ptp(self.estimates[-RECENT_ROUNDS:]))

    @property
    def is_too_weak(self) -> bool:
        """Whether the estimate has come to rest clearly above the target."""
        if self.count < 2 or not self.drift < self.gap / 2:
            return False
        return self.count > 2 or self.width < 2 * self.gap  # Two rounds need the bound's word too.

    @property
    def is_stalled(self) -> bool:
        if self.count < STALL_ROUNDS:
            return False
        earlier_width = min(self.bounds[:-RECENT_ROUNDS]) - self.target
        return self.width > WORTHWHILE_FALL * earlier_width

    @property
    def wants_stronger(self) -> bool:
        """Whether a stronger relaxation is the better buy."""
        is_past_closing_in = self.closed_in_at > 0 or self.width > WIDE * abs(self.target)
        return self.is_too_weak or (self.is_stalled and is_past_closing_in)

    def wants_closing_in(self, is_effort_low: bool) -> bool:
        if self.count < self.closed_in_at + STALL_ROUNDS:
            return False
        is_last_chance = is_effort_low and not self.closed_in_at
        return self.is_stalled or is_last_chance or self.width < NARROW * abs(self.target)

    def is_solved(self, best_bound: float, least_mu: float) -> bool:
        """Tell whether more rounds would gain next to nothing. No μ can go below `least_mu`."""
        if self.count < 2:
            return False
        if least_mu >= self.bounds[-1] - ROUNDING * abs(self.target):
            return True
        return best_bound - self.estimates[-1] + self.drift < SOLVED * self.gap
