"""Reading an expression such as (1 + sqrt(5))/2. Whatever is rational is worked out at once."""

import operator
import re
from fractions import Fraction
from typing import NamedTuple

from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import DECIMAL, LONGEST

MAX_DEPTH = 50
MAX_EXPONENT = 1000
"""Of an exponent's numerator and denominator."""
MAX_BITS = 4000
"""Of a fraction's. A certificate can hold no more."""

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

_TOKEN = re.compile(rf"\s*({DECIMAL}|\*\*|[-+*/^()]|[a-zA-Z]+|\S)")


class BadExpression(Exception):
    """Its text completes a sentence about the expression."""


class Operation(NamedTuple):
    sign: str
    """One of + - * / ^. An exponent is always a fraction."""
    left: "Tree"
    right: "Tree"


Tree = Fraction | Operation


def parse(text: str) -> Tree:
    if len(text) > LONGEST:
        raise BadExpression(f"is longer than {LONGEST} characters")
    parser = _Parser(_TOKEN.findall(text.replace("−", "-")))
    tree = parser.sum(depth=0)
    parser.expect("")
    return tree


class _Parser:
    """Each method reads the rule of its name. The empty token stands for the end."""

    def __init__(self, tokens: list[str]) -> None:
        self._tokens = ["", *reversed(["^" if token == "**" else token for token in tokens])]

    def sum(self, depth: int) -> Tree:
        tree = self._product(depth)
        while sign := self._take("+", "-"):
            tree = applied(sign, tree, self._product(depth))
        return tree

    def expect(self, token: str) -> None:
        if self._tokens[-1] != token:
            raise self._unexpected(quoted(token) if token else "an operator")
        self._take(token)

    def _product(self, depth: int) -> Tree:
        tree = self._signed(depth)
        while sign := self._take("*", "/"):
            tree = applied(sign, tree, self._signed(depth))
        return tree

    def _signed(self, depth: int) -> Tree:
        """As in print, -2^2 is −4, and 2^3^2 is 2^9."""
        if depth > MAX_DEPTH:
            raise BadExpression(f"nests more than {MAX_DEPTH} deep")
        if sign := self._take("+", "-"):
            return applied(sign, Fraction(0), self._signed(depth + 1))
        base = self._atom(depth)
        return applied("^", base, self._signed(depth + 1)) if self._take("^") else base

    def _atom(self, depth: int) -> Tree:
        if re.fullmatch(DECIMAL, self._tokens[-1]):
            return _checked(Fraction(self._tokens.pop()))
        is_root = self._take("sqrt")
        if not is_root and self._tokens[-1] != "(":
            raise self._unexpected("a number")
        self.expect("(")
        tree = self.sum(depth + 1)
        self.expect(")")
        return applied("^", tree, Fraction(1, 2)) if is_root else tree

    def _take(self, *choices: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in choices else None

    def _unexpected(self, wanted: str) -> BadExpression:
        found = f"has {quoted(self._tokens[-1])}" if self._tokens[-1] else "ends"
        return BadExpression(f"{found} where {wanted} should come")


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
