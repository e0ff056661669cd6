"""A part of squares: the form less the squares must have pure powers that cover all the rest."""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb, factorial, lcm, prod
from operator import mul
from typing import Any

from cest_cli.checker import fields
from cest_cli.checker.claim import Claim, Malformed, require
from cest_cli.checker.powers import power
from cest_cli.checker.products import word_count

Monomial = tuple[int, ...]
"""Its variables in ascending order, with repeats."""
Block = tuple[list[Monomial], list[list[int]]]

MAX_LEVEL = 8
MAX_TERMS = 10**7
MAX_WORK = 2 * 10**10
"""Products of 64-bit words."""


def check(claim: Claim, part: dict[str, Any]) -> None:
    k = claim.order
    kind = part["kind"]
    size = claim.size
    mu = claim.mu
    level = fields.count(part, "level", MAX_LEVEL)
    shift = fields.count(part, "shift", fields.MAX_BITS)
    blocks = _blocks(part, size + (kind == "lifted"))
    terms = size + sum(comb(k - 1, len(edge) - 1) for edge, _ in claim.edges)
    if terms * comb(size + level, level) > MAX_TERMS:
        raise Malformed(f"at level {level} the form would have over {MAX_TERMS:,} terms")

    form = _form(claim)
    norm = 2
    if kind == "squares":
        require(k % 2 == 0 and claim.p in (2, k), "'squares' is for H and Z at even order")
        norm = int(claim.p)
    elif kind == "lifted":  # On the unit sphere of (x, t), t T x^k reaches this share of the Z max.
        require(k % 2 == 1 and claim.p == 2 and mu >= 0, "'lifted' is for Z at odd order")
        mu *= power(Fraction(k**k, (k + 1) ** (k + 1)), Fraction(1, 2), -1)
        form = {(*term, size): value for term, value in form.items()}
        size = size + 1
    else:  # Put x_i = y_i², so that the simplex is the unit sphere.
        require(claim.p == 1 and claim.is_nonnegative, "'simplex' is for p = 1")
        form = {tuple(sorted(term * 2)): value for term, value in form.items()}
    degree = {"squares": k, "lifted": k + 1, "simplex": 2 * k}[kind] + 2 * level
    require(
        all(2 * len(m) == degree for ms, _ in blocks for m in ms), "a monomial has the wrong degree"
    )

    # From here on every coefficient is a whole number, in units of 1/scale.
    scale = lcm(4**shift, mu.denominator, *{value.denominator for value in form.values()})
    taken = _raised({term: int(value * scale) for term, value in form.items()}, size, level)
    _add_squares(taken, blocks, scale >> 2 * shift)
    _cover(claim, taken, int(mu * scale), size, degree, norm)


def _blocks(part: dict[str, Any], size: int) -> list[Block]:
    blocks = []
    entries = 0
    work = 0
    for block in fields.field(part, "blocks", list):
        listed = fields.field(block, "monomials", list)
        rows = fields.field(block, "squares", list)
        entries += len(listed) ** 2 // 2
        squares = [fields.wholes(row, "squares", len(listed)) for row in rows]
        words = (
            1
            + max((max(map(abs, row), default=0) for row in squares), default=0).bit_length() // 64
        )
        work += len(listed) ** 2 // 2 * len(rows) * words**2
        if entries > MAX_TERMS or work > MAX_WORK:
            raise Malformed("the blocks are too large to check")
        blocks.append(([fields.positions(m, "monomials", size) for m in listed], squares))
    if len({len(m) for listed, _ in blocks for m in listed}) > 1:
        raise Malformed("the monomials differ in degree")
    return blocks


def _form(claim: Claim) -> dict[Monomial, Fraction]:
    """sign · T x^k."""
    k = claim.order
    form = defaultdict[Monomial, Fraction](Fraction)
    for vertex, degree in enumerate(claim.degrees):
        form[(vertex,) * k] += claim.sign * claim.diagonal * degree
    for edge, weight in claim.edges:
        entry = claim.sign * claim.coupling * weight * len(edge) / word_count(len(edge), k)
        for repeats in combinations_with_replacement(edge, k - len(edge)):
            term = tuple(sorted(edge + repeats))
            form[term] += entry * _orderings(term)
    return form


def _raised(form: dict[Monomial, int], size: int, level: int) -> dict[Monomial, int]:
    """Times (Σ x_i²)^level."""
    raised = defaultdict[Monomial, int](int)
    for roots in combinations_with_replacement(range(size), level):
        count = _orderings(roots)
        for term, value in form.items():
            raised[tuple(sorted(term + 2 * roots))] += count * value
    return raised


def _add_squares(taken: dict[Monomial, int], blocks: list[Block], unit: int) -> None:
    for monomials, squares in blocks:
        columns = [_trimmed(column) for column in zip(*squares, strict=True)]
        for i, column in enumerate(columns):
            for j in range(i + 1):
                entry = sum(map(mul, column, columns[j])) * (unit if i == j else 2 * unit)
                taken[tuple(sorted(monomials[i] + monomials[j]))] += entry


def _trimmed(column: tuple[int, ...]) -> list[int]:
    """Without its final zeros, which add nothing to any product."""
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
            given = mu * _in_denominator(term[::2], norm // 2)
            charge = max(value - given, 0) - max(-given, 0)
        else:
            charge = max(value, 0) if claim.is_nonnegative else abs(value)
        for vertex in term:
            balances[vertex] -= charge
    short = balances.index(min(balances))
    name = repr(claim.labels[short]) if short < claim.size else "t"
    require(balances[short] >= 0, f"the squares leave too much charge on the vertex {name}")


def _in_denominator(roots: Monomial, half: int) -> int:
    """The coefficient in G of the square of this monomial."""
    starts = {roots.index(v) for v in roots if roots.count(v) >= half}
    return sum(_orderings(roots[:start] + roots[start + half :]) for start in starts)


def _orderings(monomial: Monomial) -> int:
    return factorial(len(monomial)) // prod(factorial(monomial.count(v)) for v in set(monomial))
