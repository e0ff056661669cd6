from fractions import Fraction
from math import comb, factorial

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import Hypergraph, families
from cest_cli.model.problems.problem import ALL_PROBLEMS, TENSORS, Problem
from cest_cli.model.tensors import backend as backends
from cest_cli.model.tensors import fused
from cest_cli.model.tensors.backend import Adjacency, Backend
from cest_cli.model.tensors.dense import DenseOperator
from cest_cli.model.tensors.derivative import Derivative
from cest_cli.model.tensors.quotient import evaluate
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime import jit

BACKENDS = pytest.mark.parametrize("backend", ["scipy", "numba"])
ANY_GRAPH = oracle.hypergraphs((2, 3, 4)) | oracle.hypergraphs((2, 3, 4, 5), mixed=True, vertices=5)


def vector_with_zeros(size, seed):
    stream = np.random.default_rng(seed)
    x = stream.standard_normal(size) * (stream.random(size) < 0.7)
    x[0] = 1
    return x


@BACKENDS
@given(graph=ANY_GRAPH, name=st.sampled_from(TENSORS), seed=st.integers(0, 99))
def test_the_product_is_that_of_the_definition(backend, graph, name, seed):
    x = vector_with_zeros(graph.vertex_count, seed)
    product = Tensor(graph, Problem.parse(name, "H", "max"), Backend(backend)).apply(x)
    assert product == pytest.approx(oracle.contract(oracle.dense(graph, name), x), abs=1e-10)


@BACKENDS
def test_order_six(backend):
    graph, x = families.random(6, 8, 5), vector_with_zeros(8, 3)
    product = Tensor(graph, Problem.parse("laplacian", "H", "max"), Backend(backend)).apply(x)
    assert product == pytest.approx(oracle.contract(oracle.dense(graph, "laplacian"), x), abs=1e-12)


@jit.portable
def _evaluate(quotient, x, g, value):
    value[0] = evaluate(quotient, x, g)[0]
    return 0


@BACKENDS
@pytest.mark.parametrize("problem", ALL_PROBLEMS, ids=str)
def test_the_gradient_agrees_with_finite_differences_in_every_lane(backend, problem):
    graph = Hypergraph.from_edges(families.random(4, 7, 9).edges, weights=np.linspace(0.5, 2, 9))
    array = -problem.sign * oracle.dense(graph, problem.tensor)
    x = np.column_stack([vector_with_zeros(7, seed) for seed in range(4)])
    g, value = np.empty_like(x), np.empty((1, 4))
    quotient = Tensor(graph, problem, Backend(backend)).quotient(
        Backend(backend).operator(graph, 4)
    )
    jit.call(_evaluate, quotient, x, g, value, compiled=backend == "numba")
    for lane, column in enumerate(x.T):
        assert value[0, lane] == pytest.approx(oracle.quotient(array, problem.eig, column))
        expected = oracle.finite_differences(
            lambda z: oracle.quotient(array, problem.eig, z), column
        )
        assert g[:, lane] == pytest.approx(expected, abs=1e-6)


@settings(max_examples=25)
@given(graph=ANY_GRAPH, seed=st.integers(0, 99))
def test_the_derivative_and_the_dense_array(graph, seed):
    x, array = vector_with_zeros(graph.vertex_count, seed), oracle.dense(graph, "laplacian")
    while array.ndim > 2:
        array = array @ x
    derivative = Derivative(graph, 1.0, -1.0)
    assert derivative.dense(x) == pytest.approx((graph.order - 1) * array, abs=1e-9)
    assert derivative.sparse(x).toarray() == pytest.approx((graph.order - 1) * array, abs=1e-9)
    assert DenseOperator(graph).array == pytest.approx(oracle.dense(graph, "adjacency"))


@BACKENDS
@pytest.mark.parametrize("order", [25, 64])
def test_high_orders_match_exact_arithmetic(backend, order):
    """By inclusion and exclusion, the tuples of an edge sum to Σ_S ±(Σ_{v∈S} x_v)^k."""
    x = [Fraction(1), Fraction(1, 1000), Fraction(3, 10**7), Fraction(2, 3), Fraction(1, 10**4)]
    edges, exact = [(0, 1), (1, 2, 4), (0, 2, 3, 4), (3,)], [Fraction(0)] * 5
    for edge in edges:
        s = len(edge)
        tuples = sum((-1) ** j * comb(s, j) * (s - j) ** order for j in range(s + 1))
        assert tuples % factorial(s) == 0
        for mask in range(1, 2**s):
            subset = [v for j, v in enumerate(edge) if mask >> j & 1]
            term = (-1) ** (s - len(subset)) * sum(x[v] for v in subset) ** (order - 1)
            for v in subset:
                exact[v] += term * s / tuples
    graph = Hypergraph.from_edges(edges, order=order, mixed=True)
    product = Adjacency(graph, Backend(backend))(np.array(x, float))
    assert product == pytest.approx(np.array(exact, float), rel=1e-12, abs=0)


def test_threads_change_no_bit_of_a_split_product(monkeypatch):
    monkeypatch.setattr(backends, "SPLIT_ABOVE", 100)
    monkeypatch.setattr(fused, "CACHED_ENTRIES", 0)
    graph = families.random(4, 50, 2000)
    x = vector_with_zeros(50, 0)
    one, two = (Adjacency(graph, Backend("numba", threads)) for threads in (1, 2))
    assert len(two.pieces) > 1
    assert np.array_equal(one(x), two(x))
    assert two(x) == pytest.approx(Adjacency(graph, Backend("scipy"))(x))
