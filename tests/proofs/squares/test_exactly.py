"""The bound that squares give in padded doubles, held against their expansion in fractions."""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import oracle
import rational
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import solve
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import scaled
from cest_cli.model.tensors.whole import rounding_of
from cest_cli.proofs.squares import layouts, rounding
from cest_cli.proofs.squares.douglas_rachford import DouglasRachford
from cest_cli.proofs.squares.form import form_of
from cest_cli.proofs.squares.metric import Metric
from cest_cli.proofs.squares.program import Program

GRAPHS = oracle.hypergraphs((4,), mixed=True, vertices=5, weight=oracle.WIDE_WEIGHT)
PROBLEMS = st.sampled_from(["A H min", "L H max", "Q H min", "A Z max", "A Z min", "Q Z min"]).map(
    lambda name: Problem.parse(*name.split())
)


def times(left, right):
    result = Counter()
    for (a, x), (b, y) in product(left.items(), right.items()):
        result[tuple(sorted(a + b))] += x * y
    return result


def sides(graph, problem, level):
    """F and G, from the tensor's entries."""
    squares = {(i, i): 1 for i in range(graph.vertex_count)}
    entries = rational.entries(graph, problem.diagonal, problem.coupling)
    f = times(entries, {(): int(problem.sign)})
    g = times(squares, squares) if problem.eig == "Z" else {2 * pair: 1 for pair in squares}
    for _ in range(level):
        f, g = times(f, squares), times(g, squares)
    return f, g


def spare(graph, problem, level, bound, squares):
    """What each pure power of μ G − F − squares has left, once it has paid for the other terms."""
    f, g = sides(graph, problem, level)
    rest = times(g, {(): Fraction(bound)})
    rest.subtract(f)
    for monomials, rows in squares.blocks():
        for row in rows:
            root = {
                tuple(monomial): Fraction(entry, 2 ** max(squares.shift, 0))
                for monomial, entry in zip(monomials, row, strict=True)
            }
            rest.subtract(times(root, root))
    left = [rest.pop((i,) * (4 + 2 * level), 0) for i in range(graph.vertex_count)]
    for term, value in rest.items():
        is_square = all(power % 2 == 0 for power in Counter(term).values())
        if value < 0 or not (is_square or problem.is_nonnegative):
            for i in term:
                left[i] -= abs(value) / len(term)
    return left


@given(GRAPHS, PROBLEMS, st.integers(0, 1), st.sampled_from([0, 3, 200]), st.sampled_from([12, 60]))
def test_any_squares_prove_the_bound_that_is_given_for_them(graph, problem, level, steps, bits):
    """After many steps nearly all cancels, and only the padding keeps the bound true."""
    graph = scaled(graph)
    form = form_of(graph, problem).raised() if level else form_of(graph, problem)
    metric = Metric(Program(form, layouts.full(form, 2 + level)), np.ones(form.size))
    splitting = DouglasRachford(metric, 1.0, np.ones(form.size))
    for _ in range(steps):
        splitting.step()
    factors = metric.factors(splitting.point)
    error = rounding_of(graph)
    bound, squares = rounding.certify(metric.program, factors, splitting.mu, 1.0, error, bits)
    assert min(spare(graph, problem, level, bound, squares)) >= 0


@given(GRAPHS, PROBLEMS, st.integers(0, 1))
def test_a_forms_coefficients_are_within_their_stated_rounding(graph, problem, level):
    graph = scaled(graph)
    form = form_of(graph, problem).raised() if level else form_of(graph, problem)
    f, g = sides(graph, problem, level)
    terms = list(map(tuple, form.terms.tolist()))
    assert {term for term, value in f.items() if value} <= set(terms)
    for term, value, size in zip(terms, form.coefficients, form.magnitudes, strict=True):
        assert abs(Fraction(value) - f[term]) <= rounding_of(graph) * size
    assert form.denominator(np.array(list(g))).tolist() == list(g.values())


@given(st.integers(0, 2**32), st.integers(1, 12))
def test_a_gram_matrix_is_right_to_two_roundings_of_its_rows_lengths(seed, size):
    rng = np.random.default_rng(seed)
    factor = rng.standard_normal((size, size)) * 10 ** rng.uniform(-8, 8, (size, size))
    rows = list(map(rational.fractions, factor))
    lengths = np.linalg.norm(factor, axis=1)
    (gram,) = rounding._gram(factor[None])
    for i, j in product(range(size), repeat=2):
        exact = sum(a * b for a, b in zip(rows[i], rows[j], strict=True))
        assert abs(Fraction(gram[i, j]) - exact) <= 2 * 2**-52 * lengths[i] * lengths[j]


@settings(max_examples=20)
@given(oracle.hypergraphs((4,), vertices=6), PROBLEMS)
def test_the_exact_quotient_of_the_best_vector_does_not_pass_the_bound(graph, problem):
    result = solve(graph, problem.tensor, problem.eig, problem.end)
    f, g = sides(graph, problem, 0)
    x = rational.fractions(result.vector)
    bound = result.bounds.upper if problem.sign > 0 else -result.bounds.lower
    assert rational.form(f, x) <= Fraction(bound) * rational.form(g, x)
