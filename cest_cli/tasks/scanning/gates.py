"""The gates in double precision, which show what lines need a closer look."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cest_cli.proofs.exact.gates import Gate
from cest_cli.runtime.rationals import Rounding
from cest_cli.tasks.scanning.entry import Entry

CLEARLY = 3
"""A bound is sought so many tolerances beyond what it must clear, since a proof may stop short."""


class _Limit(NamedTuple):
    """sign · λ surely passes up to `near`, and surely breaks the gate above `far`."""

    sign: int
    near: float
    far: float

    @classmethod
    def of(cls, gate: Gate) -> "_Limit":
        near = gate.limit.lower if gate.sign > 0 else -gate.limit.upper
        far = gate.limit.upper if gate.sign > 0 else -gate.limit.lower
        return cls(gate.sign, Rounding.DOWN.of(near), Rounding.UP.of(far))

    def most(self, lower: Any, upper: Any) -> Any:
        return upper if self.sign > 0 else -lower

    def least(self, lower: Any, upper: Any) -> Any:
        return lower if self.sign > 0 else -upper


class Gates:
    """Where a method takes the bounds on a value, they may be numbers or arrays."""

    def __init__(self, gates: Sequence[Gate]) -> None:
        self._limits = list(map(_Limit.of, gates))

    def may_break(self, lower: Any, upper: Any) -> Any:
        return _any([limit.most(lower, upper) > limit.near for limit in self._limits], lower)

    def must_break(self, lower: Any, upper: Any) -> Any:
        return _any([limit.least(lower, upper) > limit.far for limit in self._limits], lower)

    def may_equal(self, lower: Any, upper: Any) -> Any:
        """Whether the value may be that of a gate."""
        flags = [
            (limit.least(lower, upper) <= limit.far) & (limit.most(lower, upper) >= limit.near)
            for limit in self._limits
        ]
        return _any(flags, lower)

    def are_clear_of(self, entry: Entry) -> bool:
        """Whether the line passes them all, and equals none."""
        return not (
            self.may_break(entry.lower, entry.upper) or self.may_equal(entry.lower, entry.upper)
        )

    def are_near(self, entry: Entry) -> bool:
        """Whether the value found lies within the tolerance of one of them."""
        slack = entry.tolerance.at(entry.eigenvalue)
        return any(
            limit.near - slack <= limit.sign * entry.eigenvalue <= limit.far + slack
            for limit in self._limits
        )

    def ceiling_to_pass(self, sign: float) -> float:
        """The one on sign · λ that the gates on that side set."""
        return min((limit.near for limit in self._limits if limit.sign == sign), default=np.inf)

    def deciding_ceiling(self, entry: Entry, sign: float) -> float | None:
        """A ceiling on sign · λ whose proof would decide this line, if it is open.

        A gate on that side is then passed, and one on the other side broken.
        """
        if self.must_break(entry.lower, entry.upper):
            return None
        ceilings = []
        for limit in self._limits:
            tolerance = entry.tolerance.at(limit.far)
            if limit.most(entry.lower, entry.upper) > limit.near:
                ceiling = limit.near if limit.sign == sign else -limit.far
                ceilings.append(ceiling - CLEARLY * tolerance)
        return min(ceilings, default=None)


def _any(flags: list[Any], like: Any) -> Any:
    if not isinstance(like, np.ndarray):
        return any(flags)
    return np.logical_or.reduce([np.zeros(len(like), bool), *flags])
