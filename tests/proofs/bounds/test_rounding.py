"""Bounds against exact arithmetic, where weights differ widely."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

from cest_cli import Hypergraph, extremes, families, solve


def is_semidefinite(matrix):
    """By elimination in fractions."""
    while matrix:
        (pivot, *row), *rest = matrix
        if pivot < 0 or (pivot == 0 and any(row)):
            return False
        matrix = [
            [a - r[0] * b / (pivot or 1) for a, b in zip(r[1:], row, strict=True)] for r in rest
        ]
    return True


def bounds_the_matrix(graph, problem, bound):
    size = graph.vertex_count
    (diagonal, coupling), sign = oracle.coefficients(problem), int(problem.sign)
    slack = [[sign * bound * (i == j) for i in range(size)] for j in range(size)]
    for edge, weight in zip(oracle.edge_list(graph), oracle.exact_weights(graph), strict=True):
        for i, j in {(edge[0], edge[-1]), (edge[-1], edge[0])}:
            slack[i][j] -= sign * coupling * weight
            slack[i][i] -= sign * diagonal * weight
    return is_semidefinite(slack)


@settings(max_examples=40)
@given(oracle.hypergraphs((2,), mixed=True, vertices=5, weight=oracle.WIDE_WEIGHT))
def test_matrix_bounds_hold_exactly_with_loops_and_wide_weights(graph):
    for result in extremes(graph):
        sign = int(result.problem.sign)
        near, far = map(Fraction, result.bounds[:2][::sign])
        assert bounds_the_matrix(graph, result.problem, far), result.problem
        within = near - sign * Fraction(1, 10**400)
        assert not bounds_the_matrix(graph, result.problem, within), result.problem
        oracle.assert_bounds_hold(graph, result, [])


@settings(max_examples=10)
@given(
    oracle.hypergraphs((3, 4), mixed=True, vertices=5, weight=oracle.WIDE_WEIGHT)
    | oracle.hypergraphs((3, 4), vertices=6, weight=oracle.WIDE_WEIGHT)
)
def test_tensor_bounds_hold_exactly_with_wide_weights(graph):
    results = extremes(graph, restarts=8, max_iter=100, proof_time=0)
    rivals = [result.vector for result in results] + list(np.eye(graph.vertex_count))
    for result in results:
        oracle.assert_bounds_hold(graph, result, rivals)


@pytest.mark.parametrize("order", [2, 4])
@pytest.mark.parametrize(("weight", "loop"), [(1, 1e16), (0.1, 1e6)])
def test_a_heavy_loop_leaves_the_laplacian_as_it_is(order, weight, loop):
    edges = [tuple(range(order)), (0,)]
    result = solve(edges, "L", weights=[weight, loop], mixed=True)
    assert result.bounds.lower <= 2 * weight <= result.bounds.upper
    assert result.eigenvalue == pytest.approx(2 * weight, rel=1e-9)
    assert result.status == "proved" or order > 2


def test_an_exact_value_is_rounded_outward_into_the_users_unit():
    result = solve(families.sunflower(4, 3).edges, "L", "Z", weights=[0.1] * 3)
    assert result.bounds.lower < 3 * Fraction(0.1) < result.bounds.upper


def test_a_value_with_no_certain_digit_is_not_proved_and_warns(cest):
    cest.write("g.txt", "a b 1\nb c 1\na c 1\nc d 1e17\n")
    done = cest("solve g.txt --weighted --type Q --min --quiet --require-proof", 1)
    assert "Warning: No digit of the eigenvalue is certain" in done.stderr


def test_at_order_two_h_and_z_are_one_problem():
    edges = [(0, 2), *((i, i + 1) for i in range(2000))]
    h, z = (solve(edges, "Q", eig, "min") for eig in "HZ")
    assert h.status == z.status == "proved"
    assert h.eigenvalue == pytest.approx(z.eigenvalue, rel=1e-12)


@pytest.mark.parametrize("tensor", ["A", "Q"])
@pytest.mark.parametrize("sizes", [[20] * 10, [12, 9] * 20], ids=["uniform", "mixed"])
def test_the_faintest_entries_of_a_perron_vector_are_right(tensor, sizes):
    firsts = np.cumsum([0, *sizes]) - np.arange(len(sizes) + 1)
    edges = [range(first, first + size) for first, size in zip(firsts, sizes, strict=False)]
    graph = Hypergraph.from_edges(edges, [1e4] + [1] * (len(sizes) - 1), mixed=True)
    result, k = solve(graph, tensor), graph.order
    assert (result.status, result.notes) == ("proved", ())
    assert result.vector[-1] ** (k - 1) < 1e-110
    with localcontext(prec=150):  # The equation of the last vertex, by inclusion and exclusion.
        x = [Decimal(entry) for entry in result.vector[-sizes[-1] :]]
        share = np.prod(x[:-1])
        if sizes[-1] < k:
            signs = [(-1) ** (len(x) - 1 - mask.bit_count()) for mask in range(2 ** (len(x) - 1))]
            total, tuples = (
                sum(
                    sign * (y[-1] + sum(v for j, v in enumerate(y) if mask >> j & 1)) ** (k - 1)
                    for mask, sign in enumerate(signs)
                )
                for y in (x, [1] * len(x))
            )
            share = total / tuples
        ratio = float(share / x[-1] ** (k - 1)) + (tensor == "Q")
    assert ratio == pytest.approx(result.eigenvalue, rel=1e-8)
