import numpy as np
import oracle
import pytest

from cest_cli import Hypergraph, UsageError, families, solve
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.model.settings import GAMMAS, Settings
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.derivative import Derivative
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.progress import Progress
from cest_cli.search import cest
from cest_cli.search.methods import power
from cest_cli.search.run import Follower, Start

SQUID = families.squid(4), ("A", "H", "min"), -1.332002986696
GRID = families.grid(2), ("L", "H", "max"), 6.57543128246
ICOSAHEDRON = families.icosahedron(0), ("Q", "Z", "max"), 5


@pytest.mark.parametrize("method", ["cest", "dense", "power", "han"])
@pytest.mark.parametrize(("graph", "problem", "value"), [SQUID, GRID, ICOSAHEDRON])
def test_each_method_reaches_the_papers_values(method, graph, problem, value):
    result = solve(graph, *problem, method=method, restarts=20)
    assert result.eigenvalue == pytest.approx(value, abs=1e-8)
    assert (result.status, result.runs) == ("best found", 20)
    assert sum(found.runs for found in result.found) == 20


@pytest.mark.parametrize(
    ("graph", "problem", "value"),
    [
        (families.grid(4), ("L", "H", "max"), 7.86481845034),
        (families.sunflower(4, 10), ("L", "H", "max"), 10.0136551722),
        (families.sunflower(4, 3000), ("A", "H", "max"), 3000**0.25),
        (families.icosahedron(4), ("L", "Z", "max"), 6),
    ],
)
def test_compiled_cest_reaches_the_papers_values(graph, problem, value):
    result = solve(graph, *problem, method="cest", restarts=16, backend="numba")
    assert result.eigenvalue == pytest.approx(value, rel=1e-8)


def test_a_random_start_at_order_twenty_is_not_taken_for_converged():
    result = solve(
        families.petersen(20),
        "Q",
        "H",
        "min",
        method="cest",
        restarts=8,
        backend="scipy",
        max_iter=600,
    )
    assert result.eigenvalue == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("problem", ALL_PROBLEMS, ids=str)
def test_cest_agrees_with_lapack_at_order_two(problem):
    graph = Hypergraph.from_edges(families.random(2, 12, 30).edges, weights=np.linspace(1, 4, 30))
    values = np.linalg.eigvalsh(oracle.dense(graph, problem.tensor))
    result = solve(graph, problem.tensor, problem.eig, problem.end, method="cest", restarts=3)
    assert result.eigenvalue == pytest.approx(values[-1 if problem.end == "max" else 0], abs=1e-8)


@pytest.mark.parametrize("backend", ["scipy", "numba"])
@pytest.mark.parametrize(
    "change",
    [{"memory": 0}, {"memory": 1}, {"eta": 0.4}, {"beta": 0.2}, {"tol": 1e-10}, {"seed": 1}]
    + [{"gamma": gamma} for gamma in GAMMAS[1:]],
    ids=str,
)
def test_every_setting_changes_the_path_and_not_the_value(backend, change):
    graph, problem, value = GRID
    usual, changed = (
        solve(graph, *problem, method="cest", restarts=8, backend=backend, **settings)
        for settings in ({}, change)
    )
    assert changed.eigenvalue == pytest.approx(value, abs=1e-9)
    assert changed.evaluations != usual.evaluations


def test_a_run_does_not_depend_on_its_lane_or_its_neighbours():
    tensor = Tensor(families.grid(3), Problem.parse("laplacian", "H", "max"), Backend("numba"))
    starts, settings = [Start(0, index) for index in range(7)], Settings(gamma="random")
    for run in cest.run(tensor, starts, settings, Progress()):
        (alone,) = cest.run(tensor, [starts[run.index]], settings, Progress())
        assert (run.iterations, run.evaluations) == (alone.iterations, alone.evaluations)
        assert np.array_equal(run.vector, alone.vector)


def test_iterations_count_what_was_done():
    result = solve(GRID[0], *GRID[1], method="cest", restarts=5, max_iter=3, backend="numba")
    assert (result.iterations, result.status) == (15, "not converged")


@pytest.mark.parametrize("eig", ["H", "Z"])
def test_the_power_methods_hessian_agrees_with_finite_differences(eig):
    graph = families.random(4, 7, 9)
    array = oracle.dense(graph, "laplacian")
    tensor = Tensor(graph, Problem.parse("laplacian", eig, "max"), Backend("scipy"))
    x = Start(0, 0).vector(7)

    def slope(z):
        return oracle.finite_differences(
            lambda y: (y @ y) ** 2 * oracle.quotient(array, eig, y), z, 1e-4
        )

    gradient, hessian = power.derivatives(tensor, Derivative(graph, 1, -1), x, tensor.apply(x))
    assert gradient == pytest.approx(slope(x), abs=1e-4)
    assert hessian == pytest.approx(oracle.finite_differences(slope, x, 1e-4), abs=1e-3)


@pytest.mark.parametrize("problem", ALL_PROBLEMS, ids=str)
def test_the_power_methods_iterates_are_monotone(problem, monkeypatch):
    graph, values, goes_on = families.random(4, 7, 9), [], Follower.goes_on
    array = problem.sign * oracle.dense(graph, problem.tensor)

    def record(follower, x, product):
        values.append(oracle.quotient(array, problem.eig, x))
        return goes_on(follower, x, product)

    monkeypatch.setattr(Follower, "goes_on", record)
    solve(graph, problem.tensor, problem.eig, problem.end, method="power", restarts=1, max_iter=200)
    assert values[-1] > values[0]
    assert np.diff(values).min() > -1e-12


@pytest.mark.parametrize(
    ("graph", "tensor", "value"),
    [
        (GRID[0], "Q", GRID[2]),
        (families.sunflower(2, 9), "A", 3),
        (families.sunflower(3, 8), "A", 2),
    ],
)
def test_nqz(graph, tensor, value):
    assert solve(graph, tensor, method="nqz", restarts=2).eigenvalue == pytest.approx(
        value, abs=1e-10
    )


def test_backtracking_ends_with_beta_near_one():
    result = solve(families.grid(1), "L", method="cest", restarts=2, beta=1 - 1e-12)
    assert result.eigenvalue == pytest.approx(4.634365293)


def test_nqz_leaves_a_start_that_is_another_eigenvector():
    result = solve([(1, 2, 3, 4), (4, 5, 6, 7)], method="nqz", start=np.eye(7)[0])
    assert result.eigenvalue == pytest.approx(2**0.25)


@pytest.mark.parametrize(
    ("graph", "settings", "cause"),
    [
        (families.grid(6), {"method": "dense"}, r"4225\^4"),
        (families.grid(6), {"method": "power"}, "Hessian"),
        (families.grid(1), {"method": "nqz", "end": "min"}, "only the largest"),
        (families.squid(3), {"method": "cest"}, "odd order"),
        (families.squid(3), {"end": "min"}, "odd order"),
    ],
)
def test_a_method_that_does_not_apply_says_why(graph, settings, cause):
    with pytest.raises(UsageError, match=cause):
        solve(graph, **settings)
