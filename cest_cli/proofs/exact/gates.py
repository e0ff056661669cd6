"""A limit that a value must keep: `--at-most` or `--at-least`. It passes only by proof.

`Gate.decide` decides the limits of `solve`, `connectivity`, `scan` and `check`. A scan first
lets through the lines whose bounds in doubles clear the limit.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

import numpy as np

from cest_cli.checker.numerals import decimal
from cest_cli.model.expressions import BadExpression
from cest_cli.proofs.exact.order import Order, are_within, compare
from cest_cli.proofs.exact.parsing import parse
from cest_cli.proofs.exact.value import Allowance, Value
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import Number, Rounding
from cest_cli.runtime.records import Record
from cest_cli.runtime.words import Word

EXCESS_DIGITS = 2

Limits = Number | list[Number] | tuple[Number, ...] | None
"""A keyword gives one limit, several that must all be kept, or none."""


class Outcome(Word):
    PASSED = "passed"
    BROKEN = "broken"
    OPEN = "open"


class GateResult(Record):
    """What became of one `at_most` or `at_least`."""

    side: str
    """The side is either "at most" or "at least"."""
    limit: str
    """The limit as it was given."""
    outcome: str
    """The outcome is one of "passed", "broken" and "open"."""
    excess: list[str]
    """Two decimals between which the value lies beyond the limit. Negative ones mean room."""
    within_last_digit: bool
    """Whether other last digits of the weights could turn the outcome."""


class Decision(NamedTuple):
    outcome: Outcome
    excess: Value
    """By how much the value passes the limit. It is negative if there is room."""
    is_equal: bool = False
    within_last_digit: bool = False
    """Whether other last digits of the weights could turn the outcome."""


@dataclass(frozen=True)
class Gate:
    sign: int
    """This times the value must not exceed this times the limit."""
    text: str
    limit: Value

    @property
    def side(self) -> str:
        return "at most" if self.sign > 0 else "at least"

    def decide(self, value: Value, effort: Allowance, last_digit: float = 0.0) -> Decision:
        """`last_digit` is how far the rounding of the weights could move the value."""
        order = compare(value, self.limit, effort).times(self.sign)
        if order is Order.EQUAL:
            return Decision(Outcome.PASSED, Value(Fraction(0), Fraction(0)), is_equal=True)
        decision = self.by_bounds(value)
        if decision.outcome is Outcome.OPEN or not are_within(
            value, self.limit, last_digit, effort
        ):
            return decision
        return self.by_bounds(value)._replace(within_last_digit=True)

    def by_bounds(self, value: Value) -> Decision:
        """Return what the bounds on the value show, as they stand."""
        larger, smaller = (value, self.limit) if self.sign > 0 else (self.limit, value)
        excess = Value(larger.lower - smaller.upper, larger.upper - smaller.lower)
        if excess.upper <= 0:
            return Decision(Outcome.PASSED, excess)
        return Decision(Outcome.BROKEN if excess.lower > 0 else Outcome.OPEN, excess)

    def record(self, decision: Decision) -> GateResult:
        excess = [
            decimal(decision.excess.lower, EXCESS_DIGITS, ROUND_FLOOR),
            decimal(decision.excess.upper, EXCESS_DIGITS, ROUND_CEILING),
        ]
        return GateResult(
            side=self.side,
            limit=self.text,
            outcome=decision.outcome.value,
            margin=0.0,  # The JSON never loses a field.
            excess=excess,
            within_last_digit=decision.within_last_digit,
        )


class _Limit(NamedTuple):
    """sign · λ surely passes up to `near`, and surely breaks the gate above `far`."""

    sign: int
    near: float
    far: float

    @classmethod
    def of(cls, gate: Gate) -> _Limit:
        near = gate.limit.lower if gate.sign > 0 else -gate.limit.upper
        far = gate.limit.upper if gate.sign > 0 else -gate.limit.lower
        return cls(gate.sign, Rounding.DOWN.of(near), Rounding.UP.of(far))

    def most(self, lower: Any, upper: Any) -> Any:
        return upper if self.sign > 0 else -lower

    def least(self, lower: Any, upper: Any) -> Any:
        return lower if self.sign > 0 else -upper


class GatesInDoubles:
    """A first look at many values, which shows those that `Gate.decide` must see.

    Where a method takes the bounds on a value, they may be numbers or arrays.
    """

    def __init__(self, gates: Sequence[Gate]) -> None:
        self._limits = list(map(_Limit.of, gates))

    def may_break(self, lower: Any, upper: Any) -> Any:
        return _any([limit.most(lower, upper) > limit.near for limit in self._limits], lower)

    def must_break(self, lower: Any, upper: Any) -> Any:
        return _any([limit.least(lower, upper) > limit.far for limit in self._limits], lower)

    def may_equal(self, lower: Any, upper: Any) -> Any:
        """Tell whether the value may be that of a gate."""
        flags = [
            (limit.least(lower, upper) <= limit.far) & (limit.most(lower, upper) >= limit.near)
            for limit in self._limits
        ]
        return _any(flags, lower)

    def are_clear_of(self, lower: float, upper: float) -> bool:
        """Tell whether the value passes them all, and equals none."""
        return not (self.may_break(lower, upper) or self.may_equal(lower, upper))

    def are_near(self, value: float, slack: float) -> bool:
        return any(
            limit.near - slack <= limit.sign * value <= limit.far + slack for limit in self._limits
        )

    def upper_bound_to_pass(self, sign: float) -> float:
        """Return the upper bound on sign · λ that the gates on that side set."""
        return min((limit.near for limit in self._limits if limit.sign == sign), default=np.inf)

    def deciding_upper_bound(
        self, lower: float, upper: float, sign: float, room: Callable[[float], float]
    ) -> float | None:
        """Return an upper bound on sign · λ whose proof would decide the gates, if they are open.

        A gate on that side is then passed, and one on the other side broken. A proof may stop
        short, so the upper bound leaves it some `room`.
        """
        if self.must_break(lower, upper):
            return None
        upper_bounds = []
        for limit in self._limits:
            if limit.most(lower, upper) > limit.near:
                upper_bound = limit.near if limit.sign == sign else -limit.far
                upper_bounds.append(upper_bound - room(limit.far))
        return min(upper_bounds, default=None)


def _any(flags: list[Any], like: Any) -> Any:
    if not isinstance(like, np.ndarray):
        return any(flags)
    return np.logical_or.reduce([np.zeros(len(like), bool), *flags])


def worst_of(decisions: Iterable[Decision]) -> Decision:
    """Return the decision with the worst outcome, and of those the one that may pass its limit
    most.
    """
    ranks = {Outcome.PASSED: 0, Outcome.OPEN: 1, Outcome.BROKEN: 2}
    return max(decisions, key=lambda decision: (ranks[decision.outcome], decision.excess.upper))


def gates_of(at_most: Limits, at_least: Limits) -> tuple[Gate, ...]:
    gates = []
    for flag, sign, given in ("--at-most", 1, at_most), ("--at-least", -1, at_least):
        if given is not None:
            limits = given if isinstance(given, list | tuple) else [given]
            gates += [Gate(sign, _as_text(limit), read_value(flag, limit)) for limit in limits]
    return tuple(gates)


def read_value(flag: str, given: Number) -> Value:
    """Read a value from a number, or from an expression as text."""
    text = _as_text(given)
    try:
        tree = parse(text)
        if isinstance(tree, Fraction):
            if abs(tree) >= sys.float_info.max:
                raise BadExpression("is too large")
            return Value(tree, tree)
        from cest_cli.proofs.exact.expression import Expression

        return Expression(tree)
    except BadExpression as error:
        raise UsageError(
            f"{option(flag)} is {quoted(text)}, which {error}. It must be a finite number, or an "
            "expression of + - * / ^, brackets and sqrt, such as 5^(1/3) or (1+sqrt(5))/2."
        ) from None


def _as_text(given: Number) -> str:
    is_float = isinstance(given, Real) and not isinstance(given, Rational)
    try:
        return repr(float(given)) if is_float else str(given).strip()
    except ValueError:
        raise UsageError("A limit has thousands of digits. Shorten it.") from None
