"""Reading an expression such as (1 + sqrt(5))/2. Whatever is rational is worked out at once."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from cest_cli.model.expressions import BadExpression, evaluate
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import LONGEST

MAX_EXPONENT = 1000
"""An exponent's numerator and denominator may be this large."""
MAX_BITS = 4000
"""A fraction's numerator and denominator may have this many bits.

A certificate can hold no more.
"""

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Operation(NamedTuple):
    sign: str
    """The sign is one of + - * / ^. An exponent is always a fraction."""
    left: "Tree"
    right: "Tree"


Tree = Fraction | Operation


def parse(text: str) -> Tree:
    if len(text) > LONGEST:
        raise BadExpression(f"is longer than {LONGEST} characters")
    return evaluate(text, _Constants())


class _Constants:
    """The arithmetic of fractions and their roots."""

    def number(self, value: Fraction) -> Tree:
        return _checked(value)

    def variable(self, name: str) -> Tree:
        raise BadExpression(f"has {quoted(name)} where a number should come")

    def function(self, name: str) -> Callable[[Tree], Tree]:
        if name != "sqrt":
            raise BadExpression(f"has the unknown function {quoted(name)}")
        return lambda radicand: applied("^", radicand, Fraction(1, 2))

    def apply(self, sign: str, left: Tree, right: Tree) -> Tree:
        return applied(sign, left, right)


def applied(sign: str, left: Tree, right: Tree) -> Tree:
    if sign == "^":
        return _power(left, right)
    if sign == "/" and right == 0:
        raise BadExpression("divides by 0")
    if not (isinstance(left, Fraction) and isinstance(right, Fraction)):
        return Operation(sign, left, right)
    return _checked(OPERATORS[sign](left, right))


def _power(base: Tree, exponent: Tree) -> Tree:
    if not isinstance(exponent, Fraction):
        raise BadExpression("has an exponent that is not a fraction")
    if max(abs(exponent.numerator), exponent.denominator) > MAX_EXPONENT:
        raise BadExpression(f"has an exponent with a number above {MAX_EXPONENT} in it")
    if not isinstance(base, Fraction):
        return Operation("^", base, exponent)
    if base == 0 and exponent < 0:
        raise BadExpression("divides by 0")
    if base == 0 or exponent.denominator == 1:
        return _checked(base**exponent.numerator)
    if base < 0:
        raise BadExpression("takes a root of a negative number")
    return Operation("^", base, exponent)


def _checked(value: Fraction) -> Fraction:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise BadExpression("has a number that is too long")
    return value
