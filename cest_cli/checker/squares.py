"""A part of squares: the form less the squares must have pure powers that cover all the rest."""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb
from operator import mul
from typing import Any, NamedTuple

from . import fields
from .budget import common_denominator, product_steps
from .claim import Claim
from .failures import Malformed, require
from .powers import power
from .products import orderings, word_count
from .tensors import TensorClaim

Monomial = tuple[int, ...]
"""A monomial lists its variables in ascending order, with repeats."""

WEIGHTED = "weighted-"
KINDS = [prefix + kind for prefix in ("", WEIGHTED) for kind in ("squares", "lifted", "simplex")]
MAX_LEVEL = 8

TERM_STEPS = 30
"""It takes these steps to form a monomial, and to add to its coefficient."""
PAIR_ALLOWANCE = 200
"""Each pair of monomials in a block earns this many steps. It pays for the form's own terms too."""


class Block(NamedTuple):
    monomials: list[Monomial]
    squares: list[list[int]]
    weights: list[Fraction]


class Inequality(NamedTuple):
    """It says that form ≤ mu · Σ x_i^norm · (Σ x_i²)^((degree − norm)/2), before any level is
    added.
    """

    form: dict[Monomial, Fraction]
    mu: Fraction
    size: int
    degree: int
    norm: int


def check(claim: Claim, part: dict[str, Any]) -> None:
    level = fields.count(part, "level", MAX_LEVEL)
    is_weighted = part["kind"].startswith(WEIGHTED)
    shift = 0 if is_weighted else fields.count(part, "shift", fields.MAX_BITS)
    size = claim.size + 1 if part["kind"].endswith("lifted") else claim.size
    blocks = [_block(b, size, is_weighted) for b in fields.field(part, "blocks", list)]
    _earn_allowance(claim, blocks)

    inequality = inequality_of(claim, part["kind"])
    degree = inequality.degree + 2 * level
    has_degree = all(2 * len(m) == degree for block in blocks for m in block.monomials)
    require(has_degree, "a monomial has the wrong degree")

    # From here on every coefficient is a whole number, in units of 1/scale.
    weights = [weight / 4**shift for block in blocks for weight in set(block.weights)]
    scale = common_denominator([inequality.mu, *inequality.form.values(), *weights], claim.budget)
    terms = len(inequality.form) * comb(size + level - 1, level)
    each = TERM_STEPS + product_steps(scale.bit_length(), scale.bit_length())
    claim.budget.spend(terms * each, f"the form at level {level}")
    taken = raised({term: int(c * scale) for term, c in inequality.form.items()}, size, level)
    for block in blocks:
        _add_squares(claim, taken, block, Fraction(scale, 4**shift))
    _cover(claim, taken, int(inequality.mu * scale), size, degree, inequality.norm)


def inequality_of(claim: Claim, kind: str) -> Inequality:
    """Return the claim, after the change of variables of this kind of part."""
    k = claim.order
    plain = kind.removeprefix(WEIGHTED)
    if plain == "squares":
        require(k % 2 == 0 and claim.p in (2, k), "'squares' is for H and Z at even order")
        return Inequality(_form(claim), claim.mu, claim.size, k, int(claim.p))
    if plain == "simplex":  # Put x_i = y_i², so that the simplex is the unit sphere.
        require(claim.p == 1 and claim.is_nonnegative, "'simplex' is for p = 1")
        form = {tuple(sorted(term * 2)): value for term, value in _form(claim).items()}
        return Inequality(form, claim.mu, claim.size, 2 * k, 2)

    require(k % 2 == 1 and claim.p == 2 and claim.mu >= 0, "'lifted' is for Z at odd order")
    t = claim.size
    form = {(*term, t): value for term, value in _form(claim).items()}
    if kind == plain:  # On the unit sphere of (x, t), t T x^k reaches this share of the Z max.
        share = power(Fraction(k**k, (k + 1) ** (k + 1)), Fraction(1, 2), -1)
        return Inequality(form, claim.mu * share, t + 1, k + 1, 2)
    # That share is irrational. But (k ‖x‖² + t²)/(k + 1) is 1 where ‖x‖ and t are.
    half = (k + 1) // 2
    claim.budget.spend(TERM_STEPS * comb(t + half, half), "the form")
    for roots in combinations_with_replacement(range(t + 1), half):
        coefficient = Fraction(orderings(roots) * k ** (half - roots.count(t)), (k + 1) ** half)
        term = tuple(sorted(2 * roots))
        form[term] = form.get(term, Fraction(0)) - claim.mu * coefficient
    return Inequality(form, Fraction(0), t + 1, k + 1, 2)


def _block(record: Any, size: int, is_weighted: bool) -> Block:
    listed = fields.field(record, "monomials", list)
    rows = fields.field(record, "squares", list)
    weights = [Fraction(1)] * len(rows)
    if is_weighted:
        weights = fields.fractions(record.get("weights"), "weights")
        if len(weights) != len(rows) or any(weight < 0 for weight in weights):
            raise Malformed("'weights' must have one fraction for each square, and none below 0")
    monomials = [fields.positions(monomial, "monomials", size) for monomial in listed]
    return Block(monomials, [fields.integers(row, "squares", len(listed)) for row in rows], weights)


def _earn_allowance(claim: Claim, blocks: list[Block]) -> None:
    """An honest block repeats no monomial and has no more squares than monomials.

    Honest blocks may overlap, but hardly by more than one block of all the monomials.
    """
    allowance = 0
    for block in blocks:
        distinct = len(set(block.monomials))
        allowance += distinct**2 * (PAIR_ALLOWANCE + min(len(block.squares), distinct))
    every = len({monomial for block in blocks for monomial in block.monomials})
    claim.budget.earn(min(allowance, every**2 * (PAIR_ALLOWANCE + every)))


def _form(claim: Claim) -> dict[Monomial, Fraction]:
    """Return sign · T x^k."""
    if isinstance(claim, TensorClaim):
        return claim.form()
    k = claim.order
    terms = sum(comb(k - 1, len(edge) - 1) for edge, _ in claim.edges)
    claim.budget.spend(TERM_STEPS * k * terms, "the form")
    form = defaultdict[Monomial, Fraction](Fraction)
    for vertex, degree in enumerate(claim.degrees):
        form[(vertex,) * k] += claim.sign * claim.diagonal * degree
    for edge, weight in claim.edges:
        entry = claim.sign * claim.coupling * weight * len(edge) / word_count(len(edge), k)
        for repeats in combinations_with_replacement(edge, k - len(edge)):
            term = tuple(sorted(edge + repeats))
            form[term] += entry * orderings(term)
    return form


def raised(form: dict[Monomial, Any], size: int, level: int) -> dict[Monomial, Any]:
    """Return the polynomial times (Σ x_i²)^level."""
    result = defaultdict[Monomial, Any](int)
    for roots in combinations_with_replacement(range(size), level):
        count = orderings(roots)
        for term, value in form.items():
            result[tuple(sorted(term + 2 * roots))] += count * value
    return result


def _add_squares(claim: Claim, taken: dict[Monomial, int], block: Block, scale: Fraction) -> None:
    monomials, squares, weights = block
    if not squares:
        return
    common = common_denominator(weights, claim.budget)
    unit = int(scale / common)
    integers = [int(weight * common) for weight in weights]
    bits = max(map(fields.bits_of, squares))
    products = len(squares) * product_steps(bits, bits + fields.bits_of(integers))
    scaling = product_steps(unit.bit_length(), 2 * bits + fields.bits_of(integers))
    claim.budget.spend(len(monomials) ** 2 * (TERM_STEPS + products + scaling) // 2, "the squares")

    columns = [_trimmed(column) for column in zip(*squares, strict=True)]
    for i, column in enumerate(columns):
        weighted = list(map(mul, integers, column))
        for j in range(i + 1):
            entry = sum(map(mul, weighted, columns[j])) * (unit if i == j else 2 * unit)
            taken[tuple(sorted(monomials[i] + monomials[j]))] += entry


def _trimmed(column: tuple[int, ...]) -> list[int]:
    """Return a row without its final zeros, which add nothing to any product."""
    kept = list(column)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _cover(
    claim: Claim, taken: dict[Monomial, int], mu: int, size: int, degree: int, norm: int
) -> None:
    """Test the remainder mu · G − taken, where G = Σ x_i^norm · (Σ x_i²)^((degree − norm)/2).

    By the inequality of the means, |x^γ| ≤ Σ (γ_i/degree) x_i^degree. So a term that may be
    negative is charged to each of its factors, and the balances are in units of 1/degree.
    """
    # G is too large to list. Start as if nothing were taken, and correct that term by term.
    others = size ** ((degree - norm) // 2) - 1  # G's coefficients at a vertex, but for its own.
    balances = [degree * (mu + min(mu, 0) * others)] * size
    for term, value in taken.items():
        if term[0] == term[-1]:
            balances[term[0]] -= degree * value
            continue
        if term[::2] == term[1::2]:
            given = mu * in_denominator(term[::2], norm // 2)
            charge = max(value - given, 0) - max(-given, 0)
        else:
            charge = max(value, 0) if claim.is_nonnegative else abs(value)
        for vertex in term:
            balances[vertex] -= charge
    short = balances.index(min(balances))
    name = fields.quoted(claim.labels[short]) if short < claim.size else "t"
    require(balances[short] >= 0, f"the squares leave too much charge on the vertex {name}")


def in_denominator(roots: Monomial, half: int) -> int:
    """Return the coefficient in G of the square of this monomial."""
    starts = {roots.index(v) for v in roots if roots.count(v) >= half}
    return sum(orderings(roots[:start] + roots[start + half :]) for start in starts)
