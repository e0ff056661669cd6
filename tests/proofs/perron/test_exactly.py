"""A plain solve says "proved" from padded doubles. Here the padding is held against fractions."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
import rational
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import SymmetricTensor, solve
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.columns import product_with
from cest_cli.proofs.bounds import batched
from cest_cli.proofs.perron.balance import Balance
from cest_cli.proofs.perron.grouped import Ratios, bracket_rounding
from cest_cli.proofs.perron.node_edge import NodeEdge
from cest_cli.runtime.progress import Progress
from cest_cli.solver.instance import Instance

GRAPHS = oracle.hypergraphs((2, 3, 4), mixed=True, vertices=6, weight=oracle.WIDE_WEIGHT)
SEEDS = st.integers(0, 2**32)


def analysed(graph):
    """Its first component, in mean weights."""
    return Instance(graph, Backend("scipy"), 1e-7, Progress()).analysis.part(0)[0]


def positive(seed, size):
    return 10 ** np.random.default_rng(seed).uniform(-6, 0, size)


@given(GRAPHS, st.sampled_from([("A", "max"), ("Q", "max"), ("Q", "min")]))
def test_the_perron_bound_is_above_every_exact_ratio_of_its_vector(graph, named):
    """A minimum has a negative diagonal, which cancels the rest of each ratio."""
    part, problem = analysed(graph), Problem.parse(named[0], "H", named[1])
    pair = part.perron(problem)
    tensor = rational.entries(part.graph, problem.sign * problem.diagonal, 1)
    assert (
        max(rational.ratios(tensor, rational.fractions(pair.positive), graph.order)) <= pair.upper
    )


@given(GRAPHS, SEEDS, st.sampled_from("AQ"))
def test_a_bracket_is_within_its_stated_rounding_for_any_positive_vector(graph, seed, name):
    part, kind, k = analysed(graph), Problem.parse(name).tensor, graph.order
    start = positive(seed, part.graph.vertex_count)
    ratios = Ratios(part.components, product_with(part.graph, kind), start, k, k)
    tensor, y = rational.entries(part.graph, kind.diagonal, 1), rational.fractions(ratios.y)
    (error,) = bracket_rounding(part.components, part.rounding)
    (lower,), (upper,), *_ = ratios.bracket()
    quotient = rational.form(tensor, y) / sum(entry**k for entry in y)
    assert abs(Fraction(lower) / quotient - 1) <= error < 1e-12
    assert abs(Fraction(upper) / max(rational.ratios(tensor, y, k)) - 1) <= error


@given(GRAPHS, st.integers(1, 4))
def test_above_the_order_the_bound_is_above_holders_exact_one(graph, excess):
    part, k = analysed(graph), graph.order
    p = k + excess
    balance = Balance(part.components, part.backend, p, part.rounding, part.tol, part.progress)
    balance.finish()
    tensor, y = rational.entries(part.graph, 0, 1), rational.fractions(balance.positive)
    mass = sum(entry**p for entry in y)
    top = k * max(rational.ratios(tensor, y, p)) + excess * rational.form(tensor, y) / mass
    assert (top / p) ** p * mass**excess <= Fraction(balance.uppers[0]) ** p


@given(GRAPHS)
def test_the_node_edge_interval_holds_every_exact_ratio(graph):
    graph = analysed(graph).graph
    point = NodeEdge(graph, 1.0, Progress()).solve()
    x = rational.fractions(np.exp(point.logs))
    weights = [1] * graph.edge_count if graph.weights is None else rational.fractions(graph.weights)
    sums = [Fraction(0)] * len(x)
    for edge, weight in zip(oracle.edge_list(graph), weights, strict=True):
        for vertex in edge:
            sums[vertex] += weight * sum(x[other] for other in edge)
    for total, entry in zip(sums, x, strict=True):
        assert point.lower - point.rounding <= total / entry <= point.upper + point.rounding


@given(oracle.hypergraphs((2, 3, 4), mixed=True, vertices=6), st.sampled_from("AQ"))
def test_a_scans_bounds_overlap_an_exact_enclosure(graph, name):
    part, problem = analysed(graph), Problem.parse(name)
    batch, k = Batch.of_one(part.graph), graph.order
    (lower,), (upper,) = batched.radii(batch, problem.tensor, k, np.less, Progress())
    y = rational.fractions(part.perron(problem).positive)
    tensor = rational.entries(part.graph, problem.diagonal, 1)
    assert lower <= max(rational.ratios(tensor, y, k))
    assert upper >= rational.form(tensor, y) / sum(entry**k for entry in y)


@settings(max_examples=30)
@given(GRAPHS, st.sampled_from("AQ"))
def test_a_proved_radius_is_attained_by_the_vector_that_comes_with_it(graph, name):
    result = solve(graph, name)
    x = rational.fractions(result.vector)
    tensor = rational.entries(graph, result.problem.diagonal, 1)
    quotient = rational.form(tensor, x) / sum(entry**graph.order for entry in x)
    assert result.status == "proved"
    assert result.bounds.lower <= quotient <= result.bounds.upper


@given(st.integers(1, 10**6), st.integers(1, 10**6), st.integers(1, 10**6))
def test_a_general_matrix_has_its_exact_eigenvalue_between_the_bounds(a, b, c):
    result = solve(SymmetricTensor.from_array([[a, b], [b, -c]]))
    lower, upper = (Fraction(bound) for bound in result.bounds[:2])
    assert (lower - a) * (lower + c) <= b * b <= (upper - a) * (upper + c)
    assert (result.status, upper) == ("proved", pytest.approx(lower, rel=1e-7, abs=1e-2))
