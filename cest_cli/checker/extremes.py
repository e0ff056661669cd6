"""One extreme of one hypergraph: its parts give one bound, and its witness the other."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from . import algebraic, fields, parts
from .budget import Budget, common_denominator
from .claim import Claim
from .failures import require
from .hypergraphs import Graph
from .powers import power
from .problems import Problem
from .products import series_length, shares
from .roots import Root, read_root

MEMBERSHIP_ALLOWANCE = 3000
"""Each membership earns this many steps. It covers every theorem, and the search for cliques."""
EDGE_ALLOWANCE = 10**6
MOST_EXACT_ALLOWANCE = 6 * 10**7
"""Where the value is exact, these are the steps that each edge earns, and the most in all."""
MEET = Fraction(1, 10**8)
LIGHT_MEET = Fraction(1, 10**3)


@dataclass(frozen=True)
class Shown:
    """What is shown of one value."""

    graph: Graph
    lower: Fraction
    upper: Fraction
    tolerance: Fraction
    """Bounds that are this close count as a proof."""
    root: Root | None = None
    """The value itself, if it is known exactly."""
    beaten: frozenset[int] = frozenset()
    """The vertices of those parts whose own bound is worse than what is attained."""

    @property
    def meets(self) -> bool:
        return self.root is not None or self.upper - self.lower <= self.tolerance


def check(graph: Graph, problem: Problem, record: dict[str, Any], budget: Budget) -> Shown:
    """Raises Malformed or Refuted."""
    require(graph.edges, "the hypergraph has no edge")
    sign = problem.sign
    claim = problem.claim(graph, fields.fraction(record, "bound"), budget)
    earn_allowance(graph, budget, is_exact="exact" in record)
    is_odd = graph.order % 2 == 1
    is_odd_h = is_odd and problem.eig == "H"
    require(not is_odd_h or claim.is_nonnegative, "odd order has no such extreme")
    x = read_witness(graph, record, is_nonnegative=is_odd_h)

    # At odd order f(−x) = −f(x), so the parts of a Z minimum are those of the maximum.
    proved = parts.proved(replace(claim, sign=1) if is_odd and not is_odd_h else claim, record)
    require(proved.mu <= claim.mu, "the parts prove less than the bound")
    attained = sign * quotient(claim, x, -sign)
    if proved.root is not None:
        attained = max(attained, proved.root.times(sign).lower)

    unit = graph.order if problem.is_lagrangian else 1
    lower, upper = sorted(sign * objective / unit for objective in (attained, claim.mu))
    root = Root.of(lower) if lower == upper else proved.root
    if "exact" in record:
        stated = read_root(fields.field(record, "exact", dict), budget)
        require(root is not None and root.is_same(stated), "the value is not shown to be 'exact'")
        root = stated
    beaten = frozenset(v for vertices, mu in proved.parts if mu < attained for v in vertices)
    tolerance = tolerance_at(claim, attained, is_relative=problem.eig == "p") / unit
    return Shown(graph, lower, upper, tolerance, root, beaten)


def earn_allowance(graph: Graph, budget: Budget, *, is_exact: bool) -> None:
    memberships = sum(len(edge) * series_length(graph, edge) ** 2 for edge, _ in graph.edges)
    budget.earn(MEMBERSHIP_ALLOWANCE * memberships)
    common_denominator((weight for _, weight in graph.edges), budget)  # Before any are added up.
    if is_exact:
        for_matrix = algebraic.characteristic_steps(graph.size, len(graph.edges))
        budget.earn(min(EDGE_ALLOWANCE * len(graph.edges) + for_matrix, MOST_EXACT_ALLOWANCE))


def read_witness(graph: Graph, record: dict[str, Any], *, is_nonnegative: bool) -> list[int]:
    witness = fields.field(record, "witness", dict)
    labels = fields.labels(witness)
    entries = fields.integers(witness.get("entries"), "entries", len(labels))
    x = [0] * graph.size
    for vertex, entry in zip(graph.places(labels), entries, strict=True):
        x[vertex] = abs(entry) if is_nonnegative else entry
    require(any(x), "the witness is 0")
    return x


def quotient(claim: Claim, x: list[int], side: int) -> Fraction:
    """Return T x^k / ‖x‖_p^k, rounded to this side where it is irrational."""
    k = claim.order
    form = claim.coupling * total(shares(claim, x))
    if claim.diagonal:
        terms = (degree * entry**k for degree, entry in zip(claim.degrees, x, strict=True))
        form += claim.diagonal * total(terms)
    side = side if form < 0 else -side  # For the denominator.
    largest = max(map(abs, x))
    masses = (power(Fraction(abs(entry), largest), claim.p, side) for entry in x if entry)
    return form / largest**k / power(total(masses), k / claim.p, side)


def total(values: Iterable[Fraction]) -> Fraction:
    """Add the numerators of each denominator first, which is many times faster."""
    numerators = Counter[int]()
    for value in values:
        numerators[value.denominator] += value.numerator
    return sum((Fraction(above, below) for below, above in numerators.items()), Fraction(0))


def tolerance_at(claim: Claim, value: Fraction, *, is_relative: bool = False) -> Fraction:
    """Return the tolerance of a proof at this value, as `docs/method.md` defines it.

    A loop cancels in the Laplacian, so there it cannot set the scale.
    """
    weights = [abs(weight) for _, weight in claim.edges]
    if claim.diagonal + claim.coupling == 0:
        least = min((w for edge, w in claim.edges if len(edge) > 1), default=max(weights))
        weights = [w if len(edge) > 1 else min(w, least) for edge, w in claim.edges]
    is_absolute = claim.p == claim.order and not is_relative
    scale = total(weights) / len(weights) if is_absolute else Fraction(0)
    return min(MEET * (abs(value) + scale), LIGHT_MEET * (abs(value) + min(weights)))
