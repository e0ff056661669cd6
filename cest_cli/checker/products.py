"""The adjacency tensor, applied to a vector of whole numbers.

An edge of size s stands for the words of length k that use all of its vertices and no others. If
there are α of them, each has the entry w s/α. A uniform edge has k! words, each with w/(k−1)!.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import comb, factorial, lcm, prod

from . import fields
from .budget import common_denominator, product_steps
from .claim import Claim
from .hypergraphs import Edge, Graph


@cache
def word_count(size: int, order: int) -> int:
    return sum((-1) ** j * comb(size, j) * (size - j) ** order for j in range(size + 1))


def orderings(monomial: Edge) -> int:
    return factorial(len(monomial)) // prod(factorial(monomial.count(v)) for v in set(monomial))


def shares(claim: Claim, x: list[int]) -> list[Fraction]:
    """Return x_i (A x^(k-1))_i for each vertex. Together they are A x^k."""
    k = claim.order
    _spend(claim, x)
    totals = [0] * claim.size
    scale = common_denominator((weight for _, weight in claim.edges), claim.budget)
    words = k * lcm(*{word_count(len(edge), k) for edge, _ in claim.edges})
    for edge, weight in claim.edges:
        whole = weight.numerator * (scale // weight.denominator)
        entries = [x[v] for v in edge]
        if len(edge) == k:
            terms = [whole * words * prod(entries)] * k
        else:
            entry = whole * len(edge) * (words // k // word_count(len(edge), k))
            terms = [entry * total for total in _word_sums(entries, k)]
        for vertex, term in zip(edge, terms, strict=True):
            totals[vertex] += term
    return [Fraction(total, scale * words) for total in totals]


def series_length(graph: Graph, edge: Edge) -> int:
    return graph.order - len(edge) + 1


def _spend(claim: Claim, x: list[int]) -> None:
    bits = claim.order * fields.bits_of(x)
    products = sum(len(edge) * series_length(claim, edge) ** 2 for edge, _ in claim.edges)
    claim.budget.spend(products * product_steps(bits, bits), "a vector")


def _word_sums(entries: list[int], order: int) -> Iterator[int]:
    """Return, for each vertex, the sum of the words' products, each times how often the vertex is
    in it.

    A set of s vertices is kept as (s, sums), where sums[d] is over its words of length s + d.
    """
    spare = range(order - len(entries) + 1)

    def joined(a: tuple[int, list[int]], b: tuple[int, list[int]]) -> tuple[int, list[int]]:
        return a[0] + b[0], [shuffled(a, b, d) for d in spare]

    def shuffled(a: tuple[int, list[int]], b: tuple[int, list[int]], d: int) -> int:
        return sum(comb(a[0] + b[0] + d, a[0] + j) * a[1][j] * b[1][d - j] for j in range(d + 1))

    empty = 0, [int(d == 0) for d in spare]
    singles = [(1, [entry ** (d + 1) for d in spare]) for entry in entries]
    before = accumulate(singles[:-1], joined, initial=empty)
    after = reversed(list(accumulate(reversed(singles[1:]), joined, initial=empty)))
    for (_, powers), left, right in zip(singles, before, after, strict=True):
        counted = 1, [(d + 1) * powers[d] for d in spare]
        yield shuffled(joined(left, right), counted, spare[-1])
