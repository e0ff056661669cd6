"""The limits that every line's value must keep."""

import math
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from cest_cli.errors import UsageError
from cest_cli.messages import option
from cest_cli.scanning.entry import Entry
from cest_cli.solver.status import Tolerance

CLEARLY = 3
"""A counterexample's bound is sought this many tolerances beyond the gate."""


class _Gate(NamedTuple):
    """sign · λ must not exceed the limit."""

    sign: float
    limit: float


class Gates:
    def __init__(self, at_most: float | None, at_least: float | None) -> None:
        self._gates: list[_Gate] = []
        for flag, sign, value in ("--at-most", 1.0, at_most), ("--at-least", -1.0, at_least):
            if value is None:
                continue
            if not (isinstance(value, Real) and math.isfinite(value)):
                raise UsageError(f"{option(flag)} is {value!r}. It must be a finite number.")
            self._gates.append(_Gate(sign, sign * value))

    def may_break(self, lower: Any, upper: Any, tolerance: Tolerance) -> Any:
        """Whether some of the interval lies beyond a gate. It takes numbers or arrays alike."""
        is_beyond: Any = np.zeros(len(lower), bool) if isinstance(lower, np.ndarray) else False
        for sign, limit in self._gates:
            is_beyond |= (upper if sign > 0 else -lower) > limit + tolerance.at(limit)
        return is_beyond

    def must_break(self, lower: Any, upper: Any, tolerance: Tolerance) -> Any:
        """Whether all of it does."""
        return self.may_break(upper, lower, tolerance)

    def passes(self, entry: Entry) -> bool:
        return not self.may_break(entry.lower, entry.upper, entry.tolerance)

    def fails(self, entry: Entry) -> bool:
        return bool(self.must_break(entry.lower, entry.upper, entry.tolerance))

    def seems_to_fail(self, entry: Entry) -> bool:
        """Whether the value found breaks a gate."""
        return bool(self.may_break(entry.eigenvalue, entry.eigenvalue, entry.tolerance))

    def deciding_ceiling(self, entry: Entry, sign: float) -> float | None:
        """A ceiling on sign · λ whose proof would decide this line, if it is open.

        A gate on that side is then passed, and one on the other side broken.
        """
        if self.passes(entry) or self.fails(entry):
            return None
        attained, bound = (entry.lower, entry.upper) if sign > 0 else (-entry.upper, -entry.lower)
        ceilings = []
        for gate in self._gates:
            if gate.sign == sign and bound > gate.limit:
                ceilings.append(gate.limit)
            elif gate.sign != sign and attained < -gate.limit:
                ceilings.append(-gate.limit - CLEARLY * entry.tolerance.at(gate.limit))
        return min(ceilings, default=None)
