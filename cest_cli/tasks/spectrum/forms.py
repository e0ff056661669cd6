"""The forms (T x^(k-1))_i, as polynomials. A *monomial* is a sorted tuple of indices."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement, pairwise
from typing import Any

import numpy as np

from cest_cli.checker.products import orderings, word_count
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.tensor_kind import TensorKind
from cest_cli.model.subjects import Subject
from cest_cli.runtime.arrays import Floats, Ints

Monomial = tuple[int, ...]
Form = dict[Monomial, Fraction]
Vectors = Any
"""These are real or complex vectors, one in each row."""


def exact_forms(graph: Subject, tensor: TensorKind) -> list[Form]:
    forms: list[Form] = [defaultdict(Fraction) for _ in range(graph.vertex_count)]
    for indices, entry in _entries(graph, tensor):
        for i in set(indices):
            rest = _without(indices, i)
            forms[i][rest] += entry * orderings(rest)
    return [{monomial: c for monomial, c in form.items() if c} for form in forms]


def _entries(graph: Subject, tensor: TensorKind) -> Iterator[tuple[Monomial, Fraction]]:
    """Yield entries with sorted indices. Those with the same indices add up."""
    k = graph.order
    edges = [tuple(graph.members[a:b].tolist()) for a, b in pairwise(graph.offsets)]
    if not isinstance(graph, Hypergraph):
        yield from zip(edges, graph.exact_values(), strict=True)
        return
    for edge, weight in zip(edges, graph.given_weights.fractions(), strict=True):
        entry = tensor.exact_coupling * weight * len(edge) / word_count(len(edge), k)
        for repeats in combinations_with_replacement(edge, k - len(edge)):
            yield tuple(sorted(edge + repeats)), entry
        for vertex in edge:
            yield (vertex,) * k, tensor.exact_diagonal * weight


def _without(monomial: Monomial, index: int) -> Monomial:
    place = monomial.index(index)
    return monomial[:place] + monomial[place + 1 :]


class Forms:
    """The forms in double precision, held by their derivatives. Euler's formula gives the rest."""

    def __init__(self, monomials: Ints, coefficients: Floats) -> None:
        """`coefficients[m, i, j]` goes with the monomial m in the derivative of form i by x_j.

        The first n monomials are the powers of single entries.
        """
        self.monomials = monomials
        self.coefficients = coefficients
        self.size = coefficients.shape[1]
        self.order = monomials.shape[1] + 2

    @classmethod
    def of(cls, forms: list[Form], order: int, unit: Fraction) -> Forms:
        """Return the forms divided by a unit. The order must be 3 or more."""
        size = len(forms)
        places = {(i,) * (order - 2): i for i in range(size)}
        terms = [
            (
                places.setdefault(_without(monomial, j), len(places)),
                i,
                j,
                power * coefficient / unit,
            )
            for i, form in enumerate(forms)
            for monomial, coefficient in form.items()
            for j, power in Counter(monomial).items()
        ]
        coefficients = np.zeros((len(places), size, size))
        for place, i, j, coefficient in terms:
            coefficients[place, i, j] = coefficient
        return cls(np.array(list(places)), coefficients)

    @cached_property
    def majorant(self) -> Forms:
        """The forms with the sizes of these coefficients."""
        return Forms(self.monomials, np.abs(self.coefficients))

    def less(self, shifts: Any) -> Forms:
        """Return the forms less a shift times x_i^(k-1)."""
        coefficients = self.coefficients.astype(np.result_type(shifts, float))
        coefficients[np.diag_indices(self.size, 3)] -= (self.order - 1) * shifts
        return Forms(self.monomials, coefficients)

    def at(self, x: Vectors) -> tuple[Vectors, Any]:
        """Return the values and the Jacobian matrices."""
        terms = x[:, self.monomials[:, 0]]
        for column in self.monomials.T[1:]:
            terms *= x[:, column]
        flat = terms @ self.coefficients.reshape(len(self.monomials), -1)
        jacobians = flat.reshape(len(x), self.size, self.size)
        return times(jacobians, x) / (self.order - 1), jacobians


def times(matrices: Any, x: Vectors) -> Vectors:
    return np.einsum("sij,sj->si", matrices, x)


def solved(matrices: Any, x: Vectors) -> Vectors:
    """Solve each system. One that is singular gives NaN, and does not stop the others."""
    try:
        return np.linalg.solve(matrices, x[..., None])[..., 0]
    except np.linalg.LinAlgError:
        if len(x) == 1:
            return x * np.nan
        half = len(x) // 2
        return np.vstack([solved(matrices[:half], x[:half]), solved(matrices[half:], x[half:])])
