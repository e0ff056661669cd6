"""The two polynomials F and G of one component, whose quotient is to be bounded from above.

F is sign · T x^k and G is B x^k, each times (Σ x_i²)^level. If μ G − F is never negative, then μ
bounds sign · λ.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from math import comb, factorial

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, by_size
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.series import coefficient
from cest_cli.proofs.squares import monomials
from cest_cli.runtime.arrays import Flags, Floats, Ints, distinct_rows, orderings, totals

MAX_DEGREE = 16
"""Above this degree, even a handful of variables has too many monomials."""


class Variables(StrEnum):
    """How a vector x gives the variables of its form. Each is a kind of part in a certificate."""

    PLAIN = "squares"
    LIFTED = "lifted"
    """At odd order, x and one more variable, which makes the degree even."""
    SIMPLEX = "simplex"
    """At p = 1 the square roots of x, which turn the simplex into the sphere."""


@dataclass(frozen=True, eq=False)
class Form:
    size: int
    terms: Ints
    coefficients: Floats
    """These are the coefficients of F."""
    magnitudes: Floats
    """These are F's coefficients with every part made positive, to which rounding errors are
    relative.
    """
    power: int
    """G is Σ x_i^power times a power of Σ x_i²."""
    nonnegative: bool
    """Whether it is enough to bound the quotient on x ≥ 0."""
    change: Variables = Variables.PLAIN
    factor: float = 1.0
    """This is sign · λ over the largest F/G."""
    level: int = 0

    @property
    def degree(self) -> int:
        return self.terms.shape[1]

    @property
    def is_z(self) -> bool:
        """Whether G is a power of Σ x_i²."""
        return self.power == 2

    def denominator(self, rows: Ints) -> Floats:
        """Return the coefficients of these monomials in G."""
        even = np.flatnonzero(monomials.is_even(rows))
        result = np.zeros(len(rows))
        roots = rows[even, ::2]
        half = self.power // 2
        if half == 1:
            result[even] = orderings(roots)
            return result
        for first in range(roots.shape[1] - half + 1):  # Take out x_i^power, for each i in turn.
            starts = roots[:, first] != (roots[:, first - 1] if first else -1)
            fits = starts & (roots[:, first] == roots[:, first + half - 1])
            rest = np.delete(roots, np.s_[first : first + half], axis=1)
            result[even] += fits * orderings(rest)
        return result

    @property
    def denominator_total(self) -> float:
        """The sum of G's coefficients."""
        return float(self.size) ** (1 + (self.degree - self.power) // 2)

    def plus(self, rows: Ints, values: Floats, kept: Flags) -> Form:
        """Return the chosen terms of F, with others added."""
        terms, places = distinct_rows(np.vstack([self.terms[kept], rows]))
        sums = totals(places, np.concatenate([self.coefficients[kept], values]))
        return replace(self, terms=terms, coefficients=sums, magnitudes=np.abs(sums))

    def is_harmless(self, rows: Ints) -> Flags:
        """Tell whether a positive multiple of each monomial is never negative, where
        that matters.
        """
        return monomials.is_even(rows) | self.nonnegative

    def raised(self) -> Form:
        """Return the form at the next level."""
        squares = monomials.pure(self.size, 2)
        rows = monomials.product(self.terms[:, None], squares).reshape(-1, self.degree + 2)
        terms, places = distinct_rows(rows)
        return replace(
            self,
            terms=terms,
            coefficients=totals(places, self.coefficients.repeat(self.size)),
            magnitudes=totals(places, self.magnitudes.repeat(self.size)),
            level=self.level + 1,
        )

    def variables(self, x: Floats) -> Floats:
        """Return the variables for a vector of the problem, with unit length."""
        if self.change is Variables.LIFTED:
            x = np.append(x, np.linalg.norm(x) / (self.degree - 2 * self.level - 1) ** 0.5)
        elif self.change is Variables.SIMPLEX:
            x = np.sqrt(np.abs(x))
        return x / np.linalg.norm(x)

    def vector(self, y: Floats) -> Floats:
        """Return the inverse of `variables`."""
        if self.change is Variables.LIFTED:
            return y[:-1] * np.copysign(1, y[-1])
        return y * y if self.change is Variables.SIMPLEX else y


def term_count(graph: EdgeSet, problem: Problem) -> float:
    """Return how many terms the form has, or inf if there is none. Nothing is built."""
    k = graph.order
    exponent = problem.eig.exponent(k)
    degree = 2 * k if exponent == 1 else k + k % 2
    if exponent not in (1, 2) and (exponent != k or k % 2):
        return np.inf
    if degree > MAX_DEGREE:
        return np.inf
    counts = np.bincount(graph.sizes)
    return sum(int(count) * comb(k - 1, size - 1) for size, count in enumerate(counts) if count)


def form_of(graph: EdgeSet, problem: Problem) -> Form:
    k = graph.order
    exponent = problem.eig.exponent(k)
    form = _tensor_form(graph, problem)
    if exponent == 1:
        terms = form.terms.repeat(2, axis=1)
        return replace(form, terms=terms, change=Variables.SIMPLEX, nonnegative=False)
    if k % 2 == 0:
        return replace(form, power=int(exponent))
    # The largest t · T x^k on the unit sphere of (x, t) is a fixed share of the Z max.
    terms = np.column_stack([form.terms, np.full(len(form.terms), form.size, np.int32)])
    factor = (k + 1) ** ((k + 1) / 2) / k ** (k / 2)
    return replace(form, size=form.size + 1, terms=terms, change=Variables.LIFTED, factor=factor)


def _tensor_form(graph: EdgeSet, problem: Problem) -> Form:
    """Return sign · T x^k, term by term, over ‖x‖₂^k."""
    k = graph.order
    rows = [monomials.pure(graph.vertex_count, k)]
    values = [problem.diagonal * graph.degrees]
    for edges, weights in by_size(graph):
        s = edges.shape[1]  # The terms of an edge are those that use all of its vertices.
        patterns = monomials.product(np.arange(s, dtype=np.int32), monomials.every(s, k - s))
        shares = orderings(patterns) * (coefficient(s, k) / factorial(k - 1))
        if weights is None:
            weights = np.ones(len(edges))
        rows.append(edges[:, patterns].reshape(-1, k))
        values.append(problem.coupling * np.outer(weights, shares).ravel())
    terms, places = distinct_rows(np.vstack(rows))
    parts = problem.sign * np.concatenate(values)
    magnitudes = totals(places, np.abs(parts))
    used = magnitudes > 0
    return Form(
        size=graph.vertex_count,
        terms=terms[used],
        coefficients=totals(places, parts)[used],
        magnitudes=magnitudes[used],
        power=2,
        nonnegative=problem.is_nonnegative,
    )
