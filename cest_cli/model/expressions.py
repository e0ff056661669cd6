"""The one parser of arithmetic, for a limit such as (1 + sqrt(5))/2 and a form such as x^4 - y^4.

Python's `ast` overflows its stack on a sum of some thousand terms, and Lark takes as long to parse
a form as this takes to parse and expand it.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from itertools import chain, repeat
from typing import Generic, NamedTuple, Protocol, TypeVar

from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import DECIMAL, LONGEST

T = TypeVar("T")

MAX_DEPTH = 50

_TOKEN = re.compile(rf"(?P<number>{DECIMAL})|(?P<name>[^\W\d]\w*(?:\[[0-9]+\])?)|\*\*|\S")
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "×": "*"}


class BadExpression(Exception):
    """The text of this error completes a sentence about the expression, as "divides by 0" does."""

    place = 0
    """The position in the text up to which it was understood."""


class Arithmetic(Protocol[T]):
    """What the parts of an expression mean. Each method may raise `BadExpression`."""

    def number(self, value: Fraction) -> T: ...

    def variable(self, name: str) -> T: ...

    def function(self, name: str) -> Callable[[T], T]: ...

    def apply(self, sign: str, left: T, right: T) -> T:
        """Return the result of one of + - * / ^. The operands are not used again."""


class _Token(NamedTuple):
    kind: str | None
    text: str
    start: int


def evaluate(text: str, arithmetic: Arithmetic[T]) -> T:
    parser = _Parser(text, arithmetic)
    try:
        return parser.whole()
    except BadExpression as error:
        error.place = parser.next.start
        raise


class _Parser(Generic[T]):
    """The parser is a recursive descent, in which each method reads the rule of its name."""

    def __init__(self, text: str, arithmetic: Arithmetic[T]) -> None:
        self._arithmetic = arithmetic
        tokens = (
            _Token(found.lastgroup, _SPELLINGS.get(found[0], found[0]), found.start())
            for found in _TOKEN.finditer(text)
        )
        self._tokens = chain(tokens, repeat(_Token("end", "", len(text.rstrip()))))
        self.next = next(self._tokens)

    def whole(self) -> T:
        value = self._sum(depth=0)
        if self.next.kind != "end":
            raise self._unexpected("an operator such as + or *")
        return value

    def _sum(self, depth: int) -> T:
        value = self._product(depth)
        while sign := self._take("+", "-"):
            value = self._arithmetic.apply(sign, value, self._product(depth))
        return value

    def _product(self, depth: int) -> T:
        value = self._signed(depth)
        while sign := self._take("*", "/"):
            value = self._arithmetic.apply(sign, value, self._signed(depth))
        return value

    def _signed(self, depth: int) -> T:
        """As in print, -2^2 is −4, and 2^3^2 is 2^9."""
        arithmetic = self._arithmetic
        if depth > MAX_DEPTH:
            raise BadExpression(f"nests brackets, signs or powers more than {MAX_DEPTH} deep")
        if sign := self._take("+", "-"):
            return arithmetic.apply(sign, arithmetic.number(Fraction(0)), self._signed(depth + 1))
        base = self._atom(depth)
        return arithmetic.apply("^", base, self._signed(depth + 1)) if self._take("^") else base

    def _atom(self, depth: int) -> T:
        kind, text, _ = self.next
        if kind == "number":
            if len(text) > LONGEST:
                raise BadExpression("has a number that is too long")
            return self._arithmetic.number(Fraction(self._advance()))
        if kind != "name":
            return self._bracketed(depth)
        self._advance()
        if self.next.text != "(":
            return self._arithmetic.variable(text)
        function = self._arithmetic.function(text)
        return function(self._bracketed(depth))

    def _bracketed(self, depth: int) -> T:
        if not self._take("("):
            raise self._unexpected("a value")
        value = self._sum(depth + 1)
        if not self._take(")"):
            raise self._unexpected("an operator or a closing bracket")
        return value

    def _advance(self) -> str:
        text = self.next.text
        self.next = next(self._tokens)
        return text

    def _take(self, *choices: str) -> str | None:
        return self._advance() if self.next.text in choices else None

    def _unexpected(self, wanted: str) -> BadExpression:
        found = "ends" if self.next.kind == "end" else f"has {quoted(self.next.text)}"
        return BadExpression(f"{found} where {wanted} should come")
