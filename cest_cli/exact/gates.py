"""A limit that a value must keep: `--at-most` or `--at-least`."""

from __future__ import annotations

import math
import re
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import NamedTuple

from cest_cli.errors import UsageError
from cest_cli.exact.order import Order, compare
from cest_cli.exact.parsing import BadExpression, parse
from cest_cli.exact.value import Effort, Value
from cest_cli.hypergraph.phrases import quoted
from cest_cli.messages import option
from cest_cli.rationals import DECIMAL, Number, Rounding
from cest_cli.words import Record, Word

ROUNDED_FROM = 10
"""A decimal with so many significant digits was rounded by someone."""
LEAST_ULPS = 4
"""Its gate moves outward by half a unit of its last digit, or by so many ulps if that is more."""


class Outcome(Word):
    PASSED = "passed"
    BROKEN = "broken"
    OPEN = "open"


class Decision(NamedTuple):
    outcome: Outcome
    margin: Fraction = Fraction(0)
    """The most by which the bounds let a value that passed break the gate as it was typed."""
    is_equal: bool = False
    needed_moving: bool = False


@dataclass(frozen=True)
class Gate:
    sign: int
    """This times the value must not exceed this times the limit."""
    text: str
    typed: Value
    limit: Value
    """The same, unless it has been moved outward."""

    @property
    def side(self) -> str:
        return "at most" if self.sign > 0 else "at least"

    @property
    def is_moved(self) -> bool:
        return self.limit is not self.typed

    def record(self, decision: Decision) -> Record:
        return {
            "side": self.side,
            "limit": self.text,
            "outcome": decision.outcome.value,
            "margin": Rounding.UP.of(decision.margin),
        }

    def decide(self, value: Value, effort: Effort, tolerance: float = 0) -> Decision:
        """A value that cannot be told from the limit passes if it is within the tolerance."""
        if _overshoot(value, self.typed, self.sign) < 0:
            return Decision(Outcome.PASSED)
        order = compare(value, self.limit, effort).times(self.sign)
        if order is Order.GREATER:
            return Decision(Outcome.BROKEN)
        is_within = order is not Order.UNKNOWN or _overshoot(value, self.limit, self.sign) <= 0
        if not is_within and _overshoot(value, self.limit, self.sign) > tolerance:
            return Decision(Outcome.OPEN)
        if self.is_moved:
            order = compare(value, self.typed, effort).times(self.sign)
        if order in (Order.LESS, Order.EQUAL):
            return Decision(Outcome.PASSED, is_equal=order is Order.EQUAL and not self.is_moved)
        margin = max(_overshoot(value, self.typed, self.sign), Fraction(0))
        return Decision(Outcome.PASSED, margin, needed_moving=self.is_moved and margin > 0)

    @property
    def about_moving(self) -> str:
        shift = float(abs(self.limit.lower - self.typed.lower))
        return (
            f"{self.text} has {ROUNDED_FROM} or more digits, so it counts as rounded. The gate "
            f"passes only because it was moved outward, by {shift:.1e}. Give a fraction or an "
            "expression for an exact gate."
        )


def worst_of(decisions: list[Decision]) -> Decision:
    """What several decisions come to together."""
    outcomes = {decision.outcome for decision in decisions}
    return Decision(
        next(o for o in (Outcome.BROKEN, Outcome.OPEN, Outcome.PASSED) if o in outcomes),
        max(decision.margin for decision in decisions),
        is_equal=any(decision.is_equal for decision in decisions),
        needed_moving=any(decision.needed_moving for decision in decisions),
    )


def gates_of(at_most: Number | None, at_least: Number | None) -> tuple[Gate, ...]:
    given = ("--at-most", 1, at_most), ("--at-least", -1, at_least)
    return tuple(_gate(flag, sign, value) for flag, sign, value in given if value is not None)


def read_value(flag: str, given: Number) -> Value:
    """From a number, or from an expression as text."""
    text = _as_text(given)
    try:
        tree = parse(text)
        if isinstance(tree, Fraction):
            if abs(tree) >= sys.float_info.max:
                raise BadExpression("is too large")
            return Value(tree, tree)
        from cest_cli.exact.expression import Expression

        return Expression(tree)
    except BadExpression as error:
        raise UsageError(
            f"{option(flag)} is {quoted(text)}, which {error}. It must be a finite number, or an "
            "expression of + - * / ^, brackets and sqrt, such as 5^(1/3) or (1+sqrt(5))/2."
        ) from None


def _as_text(given: Number) -> str:
    is_float = isinstance(given, Real) and not isinstance(given, Rational)
    return repr(float(given)) if is_float else str(given).strip()


def _gate(flag: str, sign: int, given: Number) -> Gate:
    typed = read_value(flag, given)
    text = _as_text(given)
    if "." not in text or not re.fullmatch(rf"[+-]?{DECIMAL}", text):
        return Gate(sign, text, typed, typed)
    _, digits, exponent = Decimal(text).as_tuple()
    if len(digits) < ROUNDED_FROM:
        return Gate(sign, text, typed, typed)
    half_unit = Fraction(10) ** int(exponent) / 2
    moved = typed.lower + sign * max(half_unit, LEAST_ULPS * Fraction(math.ulp(float(text))))
    return Gate(sign, text, typed, Value(moved, moved))


def _overshoot(value: Value, limit: Value, sign: int) -> Fraction:
    return value.upper - limit.lower if sign > 0 else limit.upper - value.lower
