"""A part of a certificate that proves a fraction itself, by weighted squares."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np

from cest_cli.checker import squares
from cest_cli.checker.claim import Claim
from cest_cli.checker.squares import Inequality, Monomial
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.certificates import records
from cest_cli.proofs.exact import gram
from cest_cli.proofs.exact.gram import Block
from cest_cli.proofs.exact.value import Allowance
from cest_cli.proofs.squares import effort as work
from cest_cli.proofs.squares import layouts, monomials
from cest_cli.proofs.squares.form import Form, Variables, form_of, term_count
from cest_cli.proofs.squares.optima import Optima
from cest_cli.proofs.squares.zeros import Zeros, tie
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.words import Json
from cest_cli.search.finishing import finish_all
from cest_cli.search.run import Start

LEVELS = 0, 1, 2
MOST_MONOMIALS = 1500
"""More monomials than this could not give a program that `gram` takes."""
TIGHT = 1e-9
"""This distance is relative.

A piece whose best vector comes this close to the fraction attains it.
"""
DESCENTS = Settings(max_iter=300)


class Piece:
    """A component or a clique. Its hypergraph has the weights of the problem, over the unit."""

    def __init__(self, graph: EdgeSet, problem: Problem, unit: float, effort: Allowance) -> None:
        self.graph = graph
        self._problem = problem
        self._unit = unit
        self._effort = effort
        self._form = form_of(graph, problem)
        self._tensor = Tensor(graph, problem, Backend("scipy"))
        self._optima = Optima(self._form, work.Effort(effort.progress), self._descend, seed=0)
        # A symmetric start leads to a symmetric optimum, which is the likeliest to be rational.
        self._optima.offer(self._descend([np.ones(graph.vertex_count)]))
        self._optima.sample()

    @staticmethod
    def is_small(graph: EdgeSet, problem: Problem) -> bool:
        half = graph.order if problem.eig.exponent(graph.order) == 1 else (graph.order + 1) // 2
        has_form = term_count(graph, problem) < np.inf
        return has_form and comb(graph.vertex_count + half - 1, half) <= MOST_MONOMIALS

    def optima(self) -> list[Floats]:
        return [self._form.vector(point) for point in self._optima.zeros.points]

    def parts(self, claim: Claim) -> Iterator[Json]:
        """Yield a part for each level at which squares are found.

        The checker has the last word on it.
        """
        zeros = self._optima.zeros
        unit = self._form.factor * self._unit
        objective = zeros.value * unit
        closeness = max(TIGHT * abs(claim.mu), unit * tie(self._form, 0.0))
        if objective > claim.mu + closeness:
            return
        is_tight = objective >= claim.mu - closeness
        kind = squares.WEIGHTED + self._form.change
        inequality = squares.inequality_of(claim, kind)
        form = self._form
        for level in LEVELS:
            if comb(form.size + form.degree // 2 - 1, form.degree // 2) > MOST_MONOMIALS:
                return
            polynomial = _difference(inequality, level)
            layouts_to_try = [_blocks(form, polynomial, zeros if is_tight else None, claim.order)]
            if not form.nonnegative:
                if is_tight:  # Some zeros may have too few digits.
                    layouts_to_try.append(_blocks(form, polynomial, None, claim.order))
                layouts_to_try = [_usable(blocks, polynomial) for blocks in layouts_to_try]
            for blocks in filter(None, layouts_to_try):
                if (found := gram.sum_of_squares(polynomial, blocks, self._effort)) is not None:
                    yield records.part(records.squares(kind, level, found), claim.labels)
            form = form.raised()

    def _descend(self, vectors: list[Floats]) -> list[Floats]:
        starts = [Start(0, index, x) for index, x in enumerate(vectors)]
        runs = list(finish_all(self._tensor, starts, DESCENTS, self._effort.progress))
        runs.sort(key=lambda run: -self._problem.sign * run.value)
        return [run.vector for run in runs if run.vector is not None and np.isfinite(run.value)]


def _difference(inequality: Inequality, level: int) -> dict[Monomial, Fraction]:
    """Return the side of the inequality that must not be negative, at this level."""
    form, mu, size, degree, norm = inequality
    difference = {term: -value for term, value in form.items()}
    for roots in combinations_with_replacement(range(size), degree // 2):
        term = tuple(sorted(2 * roots))
        difference[term] = difference.get(term, 0) + mu * squares.in_denominator(roots, norm // 2)
    return {term: c for term, c in squares.raised(difference, size, level).items() if c}


def _blocks(
    form: Form, polynomial: dict[Monomial, Fraction], zeros: Zeros | None, order: int
) -> list[Block] | None:
    """Return the blocks, each on the polynomials that vanish at the zeros.

    None if those have no rational basis.
    """
    blocks = []
    products = set(polynomial)
    for stack in layouts.full(form, form.degree // 2):
        images = np.empty((*stack.shape[:2], 0)) if zeros is None else zeros.images(stack)
        if form.change is Variables.LIFTED:  # In the exact form, t is √k times as large.
            images *= order ** ((stack == form.size - 1).sum(axis=2, keepdims=True) / 2)
        for rows, vanishing in zip(stack, images, strict=True):
            listed = list(map(tuple, rows.tolist()))
            block = gram.without(
                Block(listed, np.eye(len(rows), dtype=int)), vanishing, gram.FROM_ZEROS
            )
            if block is None:
                return None
            blocks.append(block)
            if form.nonnegative:
                products.update(tuple(sorted(a + b)) for a in listed for b in listed)
    if form.nonnegative:
        rows = np.array(sorted(products))
        may_stay = ~monomials.is_even(rows) & (True if zeros is None else zeros.is_flat(rows))
        one = np.ones((1, 1), int)
        blocks += [Block([tuple(row)], one, is_slack=True) for row in rows[may_stay].tolist()]
    return blocks


def _usable(blocks: list[Block] | None, polynomial: dict[Monomial, Fraction]) -> list[Block] | None:
    """Leave out each monomial whose square is no term, and could be cancelled by no other product.

    The zeros that this stands for are flat, so that no descent finds them to enough digits.
    """
    if blocks is None:
        return None
    kept = [set(block.monomials) for block in blocks]
    while True:
        mixed = {tuple(sorted(a + b)) for own in kept for a, b in combinations(own, 2)}
        terms = mixed | polynomial.keys()
        fewer = [{m for m in own if tuple(sorted(2 * m)) in terms} for own in kept]
        if fewer == kept:
            break
        kept = fewer
    usable = []
    for block, own in zip(blocks, kept, strict=True):
        dropped = block.basis[[monomial not in own for monomial in block.monomials]]
        if (smaller := gram.without(block, dropped.T.astype(float), gram.FROM_ZEROS)) is None:
            return None
        usable.append(smaller)
    return usable
