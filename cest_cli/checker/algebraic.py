"""Parts that give the extreme on their vertices exactly, as a root of a polynomial."""

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from math import lcm
from operator import mul
from typing import Any

from . import fields, roots
from .budget import product_steps
from .claim import Claim
from .failures import Malformed, require
from .hypergraphs import Edge
from .roots import Root

FRACTION_STEPS = 30
"""A product of fractions costs this many products of whole numbers."""
SUMS_IN_A_STEP = 3

Number = list[Fraction]
"""A polynomial in the root, of lower degree than the root's own."""


def perron(claim: Claim, part: dict[str, Any]) -> Root:
    """A positive eigenvector belongs to the spectral radius, by Perron and Frobenius.

    Its entries may need k-th roots that the field lacks. So the part gives their k-th powers, and
    their product over each edge, for classes of vertices with equal entries.
    """
    root = _read_root(claim, part)
    require(claim.p == claim.order and claim.is_uniform, "'perron' is for H on uniform edges")
    require_perron_signs(claim, part)
    field = _Field(claim, root)
    powers = [field.positive(each) for each in fields.field(part, "powers", list)]
    classes = fields.integers(part.get("classes"), "classes", claim.size)
    fields.positions(classes, "classes", len(powers))

    products = {}
    for record in fields.field(part, "products", list):
        kind = fields.positions(fields.field(record, "classes", list), "classes", len(powers))
        if len(kind) != claim.order or kind in products:
            raise Malformed("each of the 'products' must be for another list of k classes")
        products[kind] = field.positive(record.get("value"))
        whole = field.product([powers[c] for c in kind])
        is_root = field.are_equal(field.product([products[kind]] * claim.order), whole)
        require(is_root, "a product is not the k-th root of its classes' powers")

    for own, surroundings in set(zip(classes, surroundings_of(claim, classes), strict=True)):
        require(all(kind in products for kind, _ in surroundings), "an edge has no product")
        degree = sum(weight for _, weight in surroundings)
        pulls = field.combination([(abs(claim.coupling) * w, products[e]) for e, w in surroundings])
        gap = [Fraction(claim.sign), -claim.sign * claim.diagonal * degree]
        is_solved = field.are_equal(pulls, field.product([gap, powers[own]]))
        require(is_solved, "the eigenvector's equation fails at a vertex")
    return root


def require_perron_signs(claim: Claim, record: dict[str, Any]) -> None:
    """Unless the problem is nonnegative, negating x on the set `odd` must make it so."""
    if claim.is_nonnegative:
        return
    odd = set(fields.positions(record.get("odd"), "odd", claim.size))
    meets_oddly = all(len(odd.intersection(edge)) % 2 for edge, _ in claim.edges)
    is_even = claim.order % 2 == 0 and claim.is_uniform
    require(is_even and meets_oddly, "'odd' does not meet every edge oddly")


def surroundings_of(claim: Claim, classes: list[int]) -> list[frozenset[tuple[Edge, Fraction]]]:
    """Return, for each vertex, the total weight of its edges with each list of classes."""
    totals = [defaultdict[Edge, Fraction](Fraction) for _ in claim.labels]
    for edge, weight in claim.edges:
        kind = tuple(sorted(classes[vertex] for vertex in edge))
        for vertex in edge:
            totals[vertex][kind] += weight
    return [frozenset(own.items()) for own in totals]


def characteristic(claim: Claim, part: dict[str, Any]) -> Root:
    """At order 2, the root is one of the characteristic polynomial's, and none lies beyond it."""
    root = _read_root(claim, part)
    require(claim.order == claim.p == 2, "'characteristic' is for matrices")
    largest = root.times(claim.sign)
    rest, remainder = roots.divided(_characteristic(claim), largest.polynomial)
    require(not any(remainder), "the polynomial does not divide the characteristic one")
    while not any((further := roots.divided(rest, largest.polynomial))[1]):
        rest = further[0]
    is_beyond_rest = min(roots.shifted(rest, largest.lower)) > 0
    require(roots.is_largest(largest) and is_beyond_rest, "an eigenvalue may lie beyond the root")
    return root


def _read_root(claim: Claim, part: dict[str, Any]) -> Root:
    root = roots.read_root(part, claim.budget)
    require(root.times(claim.sign).upper <= claim.mu, "the root's interval passes the bound")
    return root


def characteristic_steps(size: int, edge_count: int) -> int:
    """Return the steps that a characteristic polynomial takes, if the weights are short."""
    return size * size * (size + 2 * edge_count) // SUMS_IN_A_STEP


def _characteristic(claim: Claim) -> list[Fraction]:
    """Return the characteristic polynomial of sign · T, by the recurrence of Faddeev
    and LeVerrier.
    """
    rows = [{i: claim.diagonal * degree} for i, degree in enumerate(claim.degrees)]
    for edge, weight in claim.edges:
        for i in edge:
            j = edge[0] + edge[-1] - i  # The other end, or i again for a loop.
            rows[i][j] = rows[i].get(j, Fraction(0)) + claim.coupling * weight
    scale = lcm(*{entry.denominator for row in rows for entry in row.values()})
    integers = [{j: int(claim.sign * scale * entry) for j, entry in row.items()} for row in rows]
    bits = fields.bits_of([entry for row in integers for entry in row.values()])
    each = product_steps(bits, bits * claim.size)
    claim.budget.spend(each * characteristic_steps(claim.size, len(claim.edges)), "the matrix")

    matrix = [[int(i == j) for j in range(claim.size)] for i in range(claim.size)]
    coefficients = [1]
    for step in range(1, claim.size + 1):
        matrix = [_combined(row, matrix) for row in integers]
        coefficients.append(-sum(row[i] for i, row in enumerate(matrix)) // step)
        for i, row in enumerate(matrix):
            row[i] += coefficients[-1]
    return [Fraction(c, scale**place) for place, c in enumerate(coefficients)]


def _combined(factors: dict[int, int], matrix: list[list[int]]) -> list[int]:
    """Return the sum of some rows, each times its factor."""
    columns = zip(*(matrix[j] for j in factors), strict=True)
    return [sum(map(mul, factors.values(), column)) for column in columns]


class _Field:
    """Arithmetic modulo the root's polynomial. What is equal there is equal at the root."""

    def __init__(self, claim: Claim, root: Root) -> None:
        self._budget = claim.budget
        self._root = root

    def positive(self, listed: Any) -> Number:
        number = fields.fractions(listed, "powers and products")
        if not 1 <= len(number) <= self._root.degree:
            raise Malformed(
                "a number must have from 1 to as many coefficients as the root's degree"
            )
        self._spend(len(number), number, [self._root.lower ** len(number)])
        require(self._root.sign_of(number) > 0, "a power or a product is not shown to be positive")
        return number

    def product(self, numbers: list[Number]) -> Number:
        return reduce(self._times, numbers)

    def combination(self, terms: list[tuple[Fraction, Number]]) -> Number:
        total = [Fraction(0)] * self._root.degree
        for factor, number in terms:
            for place, coefficient in enumerate(number, len(total) - len(number)):
                total[place] += factor * coefficient
        return total

    def are_equal(self, first: Number, second: Number) -> bool:
        return not any(self.combination([(Fraction(1), first), (Fraction(-1), second)]))

    def _times(self, first: Number, second: Number) -> Number:
        left = [(i, a) for i, a in enumerate(first) if a]
        right = [(j, b) for j, b in enumerate(second) if b]
        reducing = (len(left) + len(right)) * sum(map(bool, self._root.polynomial))
        self._spend(len(left) * len(right) + reducing, first, second)
        product = [Fraction(0)] * (len(first) + len(second) - 1)
        for i, a in left:
            for j, b in right:
                product[i + j] += a * b
        return roots.divided(product, self._root.polynomial)[1]

    def _spend(self, products: int, first: Number, second: Number) -> None:
        each = FRACTION_STEPS * product_steps(roots.bits_of(first), roots.bits_of(second))
        self._budget.spend(products * each, "the eigenvector")
