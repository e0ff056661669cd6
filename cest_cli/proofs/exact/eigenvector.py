"""A Perron vector in exact arithmetic, which proves that a guessed root is the spectral radius.

Its entries x may need k-th roots that the root's field lacks. The shares of Lu and Man do not.
Here a *share* is the product of x over an edge, divided by x_v^k for one of its vertices. On each
edge they multiply to 1, and at each vertex their weighted sum is λ less the diagonal. On a tree
those two rules give them all. Elsewhere, some are recognised from their digits.
"""

from collections import Counter
from fractions import Fraction
from math import gcd, prod
from typing import Any, NamedTuple

from flint import fmpq_poly

from cest_cli.checker.roots import Root, bits_of
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.balls import Balls
from cest_cli.proofs.exact.component import ComponentValue
from cest_cli.proofs.exact.quotient import EquitableQuotient
from cest_cli.proofs.exact.relations import relation
from cest_cli.proofs.exact.value import Allowance, outward

SPARE_BITS = 150
SHARE_TRIES = 4
"""A share is tried this often, each time with twice the bits."""
MOST_RECOGNISED = 60
"""Without a time, at most this many shares are recognised."""
SIGN_BITS = 64, 128, 256, 512, 1024, 2048, 3000
"""Intervals of these precisions are tried, on which to show that each number is positive."""

Element = Any
"""A polynomial in λ, modulo its minimal one."""
Place = tuple[int, int]
"""A kind of edge, by its number, and one of its classes."""


class Radius(ComponentValue):
    """What this needs of a spectral radius."""

    quotient: EquitableQuotient
    y: Balls
    """The vector on the classes, about as precise as the bounds are."""


class Eigenvector(NamedTuple):
    minimal: Root
    root: Root
    """This is the minimal root in an interval on which the numbers below are seen to be positive.
    """
    powers: list[list[Fraction]]
    """This has x^k for each class, as a polynomial in λ."""
    products: dict[tuple[int, ...], list[Fraction]]
    """This has the product of x over each kind of edge."""

    @property
    def bits(self) -> int:
        """The length of its longest whole number."""
        return max(self.root.bits, *map(bits_of, (*self.powers, *self.products.values())))

    def listed(self, sign: int) -> tuple[list[list[str]], dict[tuple[int, ...], list[str]]]:
        """Return the powers and the products for a certificate, whose variable is sign · λ."""

        def listed(number: list[Fraction]) -> list[str]:
            return [str(c * sign ** (len(number) - 1 - j)) for j, c in enumerate(number)]

        products = {kind: listed(value) for kind, value in self.products.items()}
        return list(map(listed, self.powers)), products


def exact_eigenvector(
    value: Radius, root: Root, stride: int, effort: Allowance
) -> Eigenvector | None:
    """Return the exact eigenvector, or None unless the root is proved to be the value.

    The shares over λ lie in ℚ(λ^stride).
    """
    shares = _Shares(value, root, stride)
    if not shares.find(effort) or not shares.are_balanced():
        return None
    if (vector := shares.vector()) is None:
        return None
    powers = list(map(_coefficients, vector[0]))
    products = dict(zip(value.quotient.kinds, map(_coefficients, vector[1]), strict=True))
    for bits in SIGN_BITS:
        value.narrow(value.size / 2**bits, effort)
        lower, upper = outward(value.lower, value.upper, bits)
        narrow = Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
        if narrow.is_isolated and all(narrow.sign_of(n) > 0 for n in (*powers, *products.values())):
            return Eigenvector(root, narrow, powers, products)
    return None


def _coefficients(element: Element) -> list[Fraction]:
    return [balls.fraction(c) for c in reversed(element.coeffs())]


class _Shares:
    def __init__(self, value: Radius, root: Root, stride: int) -> None:
        quotient = value.quotient
        self._value = value
        self._quotient = quotient
        self._stride = stride
        self._modulus = fmpq_poly(list(reversed(root.polynomial)))
        self._x = fmpq_poly([0, 1]) % self._modulus
        self._counts = [Counter(kind) for kind in quotient.kinds]
        self._factors: list[dict[int, Any]] = [{} for _ in quotient.sizes]
        """For each class, the weight that one of its vertices has in each kind of edge."""
        for number, counts in enumerate(self._counts):
            for own, count in counts.items():
                weight = quotient.weights[number] * count / quotient.sizes[own]
                self._factors[own][number] = balls.rational(weight)
        self._known: dict[Place, Element] = {}

    def find(self, effort: Allowance) -> bool:
        places = [(number, own) for number, counts in enumerate(self._counts) for own in counts]
        self._deduce(places)
        recognised = 0
        for place in places:
            if place in self._known:
                continue
            recognised += 1
            if effort.is_over or (recognised > MOST_RECOGNISED and not effort.is_timed):
                return False
            if (share := self._recognised(place, effort)) is None:
                return False
            self._known[place] = share
            self._deduce(self._neighbours(place))
        return True

    def are_balanced(self) -> bool:
        """Tell whether both rules hold everywhere."""
        at_edges = all(self._product(number) == 1 for number in range(len(self._counts)))
        return at_edges and not any(self._shortfall(own) for own in range(len(self._factors)))

    def vector(self) -> tuple[list[Element], list[Element]] | None:
        """Return the powers and the products that have these shares. None if there are none."""
        powers = {0: fmpq_poly([1])}
        products: dict[int, Element] = {}
        waiting = [0]
        for own in waiting:
            for number in self._factors[own]:
                product = self._known[number, own] * powers[own] % self._modulus
                if products.setdefault(number, product) != product:
                    return None
                for other in self._counts[number].keys() - powers.keys():
                    powers[other] = self._over(product, self._known[number, other])
                    waiting.append(other)
        return [powers[c] for c in sorted(powers)], [products[n] for n in sorted(products)]

    def _neighbours(self, place: Place) -> list[Place]:
        number, own = place
        return [(number, c) for c in self._counts[number]] + [(n, own) for n in self._factors[own]]

    def _deduce(self, places: list[Place]) -> None:
        """Deduce each share that is the last one unknown at its class or on its edge, and so on."""
        waiting = list(places)
        while waiting:
            number, own = place = waiting.pop()
            if place in self._known:
                continue
            if all((n, own) in self._known for n in self._factors[own] if n != number):
                self._known[place] = self._shortfall(own) / self._factors[own][number]
            elif self._counts[number][own] == 1 and self._is_last_on_edge(place):
                self._known[place] = self._over(fmpq_poly([1]), self._product(number))
            else:
                continue
            waiting += self._neighbours(place)

    def _is_last_on_edge(self, place: Place) -> bool:
        number, own = place
        return all((number, c) in self._known for c in self._counts[number] if c != own)

    def _shortfall(self, own: int) -> Element:
        """Return what the known shares at a class lack."""
        factors = self._factors[own].items()
        total = sum(f * self._known[n, own] for n, f in factors if (n, own) in self._known)
        return self._x - balls.rational(self._quotient.diagonal[own]) - total

    def _product(self, number: int) -> Element:
        """Return the product of the known shares on a kind of edge."""
        product = fmpq_poly([1])
        for own in self._quotient.kinds[number]:
            product = product * self._known.get((number, own), 1) % self._modulus
        return product

    def _over(self, dividend: Element, divisor: Element) -> Element:
        """Divide modulo the polynomial. A divisor of 0 gives 0, and then the rules fail."""
        return dividend * divisor.xgcd(self._modulus)[1] % self._modulus

    def _recognised(self, place: Place, effort: Allowance) -> Element | None:
        """Recognise a share.

        Times the minimal polynomial's derivative, it has far shorter coefficients.
        """
        number, own = place
        value = self._value
        step = gcd(self._modulus.numer().deflation()[1], self._stride)
        polynomial = fmpq_poly(self._modulus.coeffs()[::step])
        degree = polynomial.degree()
        bits = SPARE_BITS + (degree + 2) * (polynomial.numer().height_bits() + degree)
        for _ in range(SHARE_TRIES):
            if not value.narrow(value.size / 2 ** (bits + balls.GUARD_BITS), effort):
                return None
            with balls.precision(bits + balls.GUARD_BITS):
                radius = balls.ball(value.middle)
                base = radius**step
                share = prod(value.y[list(self._quotient.kinds[number])])
                share /= value.y[own] ** self._quotient.order * radius
                scaled = share * polynomial.derivative().numer()(base)
                found = relation([scaled, *(base**j for j in range(degree))], bits)
            if found is not None and found[0]:
                in_base = fmpq_poly([0, 1]) ** step
                numerator = fmpq_poly(found[1:])(in_base) * self._x / -found[0]
                return self._over(numerator, polynomial.derivative()(in_base) % self._modulus)
            bits *= 2
        return None
