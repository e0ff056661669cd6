"""Reading a homogeneous polynomial, in exact fractions."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, NoReturn

from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.rationals import DECIMAL

MAX_PRODUCTS = 2 * 10**6
"""Of two terms, beyond those that the text itself writes out."""
MAX_BITS = 3000
"""Of a coefficient's numerator or denominator."""
MAX_NESTING = 50

_TOKEN = re.compile(
    rf"(?P<skipped>\s+|#.*)|(?P<number>{DECIMAL})|(?P<variable>[^\W\d]\w*(?:\[[0-9]+\])?)|\*\*|."
)
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "×": "*"}
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]")

Polynomial = dict[tuple[str, ...], Fraction]
"""From the sorted variables of each term, with repeats, to its coefficient."""


class _Token(NamedTuple):
    kind: str | None
    text: str
    start: int


def homogeneous_form(text: str) -> tuple[list[str], dict[tuple[int, ...], Fraction]]:
    """The variables in their natural order, and the terms by places among those."""
    parser = _Parser(text)
    polynomial = {term: value for term, value in parser.whole().items() if value}
    _check_degrees(polynomial)
    variables = sorted(parser.variables, key=_natural)
    places = {variable: place for place, variable in enumerate(variables)}
    form = {tuple(sorted(map(places.__getitem__, t))): value for t, value in polynomial.items()}
    return variables, dict(sorted(form.items()))


def _natural(name: str) -> list[tuple[int, str]]:
    """So that x2 comes before x10."""
    return [(len(part) * part.isdigit(), part) for part in re.split("([0-9]+)", name)]


def _check_degrees(polynomial: Polynomial) -> None:
    if not polynomial:
        return
    degrees = Counter(map(len, polynomial))
    usual = max(degrees, key=lambda degree: (degrees[degree], degree))
    odd = next((term for term in polynomial if len(term) != usual), None)
    if odd is not None:
        other = next(term for term in polynomial if len(term) == usual)
        raise InputError(
            f"the form is not homogeneous: {_spelled(other)} has degree {usual}, and "
            f"{_spelled(odd)} has degree {len(odd)}. Correct it, or multiply the lower terms by "
            "powers of one more variable. A product needs its *, as in x*y."
        )
    if usual < 2:
        raise InputError(
            f"the form has degree {usual}, and a tensor needs 2 or more. Write products as x*y."
        )


def powers_in(term: Iterable[str]) -> list[str]:
    """`x^2` and `y`, for the variables x, x and y."""
    return [name if power == 1 else f"{name}^{power}" for name, power in Counter(term).items()]


def _spelled(term: tuple[str, ...]) -> str:
    return quoted("*".join(powers_in(term))) if term else "the constant"


class _Parser:
    """By recursive descent: a sum of products of powers."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [
            _Token(found.lastgroup, _SPELLINGS.get(found[0], found[0]), found.start())
            for found in _TOKEN.finditer(text)
            if found.lastgroup != "skipped"
        ]
        self._tokens.append(_Token("end", "", len(text.rstrip())))
        self._place = 0
        self._products_left = MAX_PRODUCTS + len(self._tokens) * MAX_ORDER
        self.variables: set[str] = set()

    def whole(self) -> Polynomial:
        polynomial = self._sum(depth=0)
        if self._next.kind != "end":
            self._fail("expected an operator such as + or *")
        return polynomial

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _take(self, *texts: str) -> str | None:
        if (text := self._next.text) not in texts:
            return None
        self._place += 1
        return text

    def _sum(self, depth: int) -> Polynomial:
        total = defaultdict[tuple[str, ...], Fraction](Fraction)
        while True:
            sign = 1
            while mark := self._take("+", "-"):
                sign = -sign if mark == "-" else sign
            for term, value in self._product(depth).items():
                total[term] = self._checked(total[term] + sign * value)
            if self._next.text not in ("+", "-"):
                return total

    def _product(self, depth: int) -> Polynomial:
        product = self._power(depth)
        while mark := self._take("*", "/"):
            sign = -1 if self._take("-") else 1
            start = self._place
            factor = {term: sign * value for term, value in self._power(depth).items()}
            if mark == "/":
                if factor.keys() != {()} or not factor[()]:
                    self._place = start
                    self._fail("expected a number other than 0 to divide by")
                factor = {(): 1 / factor[()]}
            product = self._times(product, factor)
        return product

    def _power(self, depth: int) -> Polynomial:
        base = self._atom(depth)
        if not self._take("^"):
            return base
        text = self._next.text
        if not (re.fullmatch("[0-9]{1,4}", text) and int(text) <= MAX_ORDER):
            self._fail(f"expected a whole exponent from 0 to {MAX_ORDER}")
        power: Polynomial = {(): Fraction(1)}
        for _ in range(int(text)):
            power = self._times(power, base)
        self._place += 1
        return power

    def _atom(self, depth: int) -> Polynomial:
        kind, text, _ = self._next
        if kind == "number":
            if len(text) > MAX_BITS // 4:
                self._fail("expected a number with fewer digits")
            value = self._checked(Fraction(text))
            self._place += 1
            return {(): value}
        if kind == "variable":
            self._check_variable(text)
            self._place += 1
            self.variables.add(text)
            return {(text,): Fraction(1)}
        if depth >= MAX_NESTING:
            self._fail(f"expected brackets no more than {MAX_NESTING} deep")
        if not self._take("("):
            self._fail("expected a number, a variable or a bracket")
        inner = self._sum(depth + 1)
        if not self._take(")"):
            self._fail("expected an operator or a closing bracket")
        return inner

    def _check_variable(self, name: str) -> None:
        if _SUPERSCRIPT.search(name):
            self._fail("expected a power such as x^2")
        if name.casefold() in ("nan", "inf") or self._tokens[self._place + 1].text == "(":
            self._fail("expected a variable or a finite decimal, since there are no functions")

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self._products_left -= len(left) * len(right)
        if self._products_left < 0:
            self._fail(f"expected a form that expands in under {MAX_PRODUCTS:,} products")
        if max(map(len, left)) + max(map(len, right)) > MAX_ORDER:
            self._fail(f"expected a degree within the limit of {MAX_ORDER}")
        product = defaultdict[tuple[str, ...], Fraction](Fraction)
        for term, value in left.items():
            for other, factor in right.items():
                product[tuple(sorted(term + other))] += value * factor
        return {term: self._checked(value) for term, value in product.items()}

    def _checked(self, value: Fraction) -> Fraction:
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
            self._fail(f"expected coefficients of under {MAX_BITS:,} bits")
        return value

    def _fail(self, expectation: str) -> NoReturn:
        kind, text, start = self._next
        line = self._text.count("\n", 0, start) + 1
        column = start - self._text.rfind("\n", 0, start)
        found = "the end" if kind == "end" else quoted(text)
        raise InputError(
            f"line {line}, column {column}: {expectation}, but found {found}. Write a form such "
            "as x^4 + y^4 - 3/2*x^2*y^2."
        )
