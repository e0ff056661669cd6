import csv

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

import cest_cli
from cest_cli import CestError, Hypergraph, families, read, solve
from cest_cli.model.hypergraph import elimination
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.model.settings import Settings
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Threads
from cest_cli.solver.solver import Solver


def check_against_an_independent_search(graph, **options):
    for problem in ALL_PROBLEMS:
        if not problem.exists_at(graph.order):
            continue
        array = oracle.dense(graph, problem.tensor)
        rival = oracle.search(array, problem, starts=4)
        result = solve(graph, problem.tensor, problem.eig, problem.end, **options)
        slack = 1e-12 * graph.degrees.max()
        assert result.bounds.lower <= result.eigenvalue <= result.bounds.upper, problem
        far = result.bounds.upper if problem.end == "max" else result.bounds.lower
        assert problem.sign * (rival - far) <= slack, problem
        assert problem.sign * (rival - result.eigenvalue) <= 1e-8 * graph.degrees.max(), problem
        assert oracle.quotient(array, problem.eig, result.vector) == pytest.approx(
            result.eigenvalue, abs=slack
        )
        assert result.status != "not converged", problem


@settings(max_examples=20)
@given(oracle.hypergraphs())
def test_no_bound_is_false_and_no_search_does_better(graph):
    check_against_an_independent_search(graph, restarts=16, proof_time=0)


@settings(max_examples=8)
@given(oracle.hypergraphs((2, 3, 4), mixed=True, vertices=5))
def test_the_same_with_mixed_sizes(graph):
    check_against_an_independent_search(graph, proof_time=0)


def test_z_min_at_odd_order_is_not_trapped_on_the_positive_side():
    assert solve([(1, 2, 3)], "L", "Z", "min").eigenvalue == pytest.approx(-1)


def test_a_positive_z_minimum_spreads_over_components():
    block = families.complete(4, 5).edges
    one = solve(block, "Q", "Z", "min").eigenvalue
    two = solve(np.vstack([block, block + 5]), "Q", "Z", "min", weights=[1] * 5 + [3] * 5)
    assert one > 0.1
    assert two.eigenvalue == pytest.approx(1 / (1 / one + 1 / (3 * one)), rel=1e-8)
    assert two.status == "proved"


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("problem", ["Q H max", "A H min", "A Z max", "L Z max", "Q Z min"])
def test_scaling_the_weights_scales_the_value_and_nothing_else(scale, problem):
    edges, weights = families.random(4, 9, 25).edges, np.linspace(1, 3, 25)
    plain, scaled = (
        solve(edges, *problem.split(), weights=weights * c, restarts=16, proof_time=0)
        for c in (1, scale)
    )
    assert scaled.eigenvalue / scale == pytest.approx(plain.eigenvalue, rel=1e-9)
    assert np.array(scaled.bounds[:2]) / scale == pytest.approx(plain.bounds[:2], rel=1e-9)
    assert scaled.status == plain.status


def test_a_value_lost_in_rounding_is_not_proved():
    # The signless Laplacian of this triangle has the least eigenvalue 1, at (1, -1, 0).
    result = solve([(1, 2), (2, 3), (1, 3)], "Q", "Z", "min", weights=[1e20, 1, 1])
    assert result.bounds.lower <= 1 <= result.bounds.upper
    assert (result.status, result.found[0].runs > 0) == ("best found", True)


def test_bounds_hold_where_weights_underflow_beside_their_mean():
    triangles = [(1, 2), (2, 3), (1, 3), (4, 5), (5, 6), (4, 6)]
    result = solve(triangles, "Q", "Z", "min", weights=[1e300] * 3 + [1e-300] * 3)
    assert result.bounds.lower <= 1e-300 <= result.bounds.upper
    assert result.status == "best found"


@pytest.mark.parametrize(
    ("method", "backend"), [("auto", "auto"), ("cest", "numba"), ("cest", "scipy")]
)
def test_jobs_change_no_result(method, backend):
    graph = families.random(4, 30, 70)
    one, two = (
        solve(
            graph,
            "A",
            "H",
            "min",
            method=method,
            backend=backend,
            restarts=60,
            jobs=jobs,
            proof_time=0,
        )
        for jobs in (1, 2)
    )
    assert np.array_equal(one.vector, two.vector)
    assert (one.found, one.runs, one.evaluations) == (two.found, 60, two.evaluations)


@pytest.mark.parametrize("problem", ["Q H min", "Q Z min", "A H min"])
def test_signs_found_by_the_search_are_a_proof_too(problem, monkeypatch):
    monkeypatch.setattr(elimination, "MAX_BITS", 0)
    candidates = families.random(4, 30, 300).edges
    graph = Hypergraph.from_edges(candidates[(candidates % 2).sum(axis=1) % 2 == 1])
    result = solve(graph, *problem.split())
    assert (result.status, result.runs > 1) == ("proved", True)
    assert result.eigenvalue == pytest.approx(
        0 if problem[0] == "Q" else -solve(graph).eigenvalue, abs=1e-8
    )


def test_a_start_alone_is_one_run_from_it():
    graph = families.random(4, 30, 70)
    best = solve(graph, "A", "H", "min", restarts=8, proof_time=0)
    again = solve(graph, "A", "H", "min", start=best.vector, proof_time=0)
    assert (again.runs, again.iterations) == (1, 0)
    assert again.eigenvalue == pytest.approx(best.eigenvalue, rel=1e-12)


@pytest.mark.parametrize("method", ["auto", "cest"])
def test_a_time_limit_that_is_already_over_still_gives_a_vector(method):
    graph = families.random(4, 8, 30)
    result = solve(graph, "A", "H", "min", method=method, time_limit=1e-9)
    value = oracle.quotient(oracle.dense(graph, "adjacency"), "H", result.vector)
    assert result.eigenvalue == pytest.approx(value)
    assert "time limit" in result.notes[-1]


def test_a_stop_at_odd_order_leaves_a_positive_vector():
    edges = families.random(3, 30, 70).edges
    for seed in range(10):
        result = solve(np.vstack([edges, edges + 30]), time_limit=1e-9, seed=seed)
        assert (result.vector.min(), result.runs) == (0, 1)


def test_a_light_component_does_not_tie_with_an_exact_zero():
    result = solve([(1, 2), (2, 3), (1, 3), (4, 5)], "Q", "Z", "min", weights=[1e-10] * 3 + [1])
    assert (result.eigenvalue, result.status) == (0, "proved")
    assert "not unique" not in " ".join(result.notes)


def test_a_proof_is_not_called_the_best_so_far():
    result = solve(families.grid(1), "L", "Z", "max", time_limit=1e-9)
    assert (result.eigenvalue, result.status, result.notes) == (4, "proved", ())


def test_a_search_that_is_stopped_still_finishes_its_candidate():
    class StopsInTheSearch(Progress):
        looks = 0

        @property
        def stopped(self):
            self.looks += self.stage == "Searching"
            return self.looks > 1

    solver = Solver(families.random(4, 30, 70), Settings(), StopsInTheSearch())
    with Threads(1) as pool:
        result = solver.solve(Problem.parse("adjacency", "H", "min"), pool)
    assert (result.runs, result.iterations > 1) == (16, True)


def test_the_python_interface(capsys):
    result = solve(
        iter([{"a", "b", "c", "d"}, {"d", "e", "f", "g"}]), tensor="adjacency", eig="H", end="max"
    )
    assert result.eigenvalue == pytest.approx(2**0.25)
    assert result.vertices[result.vector.argmax()] == "d"
    assert np.linalg.norm(result.vector) == pytest.approx(1)
    assert capsys.readouterr() == ("", "")
    assert all(hasattr(cest_cli, name) for name in cest_cli.__all__)


@pytest.mark.parametrize(
    "bad",
    [
        {"tensor": "x"},
        {"eta": 1},
        {"tol": float("nan")},
        {"restarts": 2.5},
        {"start": [1, 2]},
        {"seed": None},
    ],
)
def test_bad_arguments_raise_the_packages_own_error(bad):
    with pytest.raises(CestError, match=next(iter(bad))):
        solve([(1, 2, 3, 4)], **bad)


def test_read_refuses_what_is_not_a_path():
    with pytest.raises(CestError, match="path"):
        read([(1, 2, 3, 4)])


def test_reference_values_on_real_data(data):
    with open(data.parent / "answers.tsv") as key:
        rows = list(csv.DictReader((line for line in key if line[0] != "#"), delimiter="\t"))
    for row in rows:
        if row["basis"] == "exact" or row["name"] == "email-Enron:4":
            graph = read(data / "uniform" / f"{row['name'].replace(':', '-k')}.txt")
            result = solve(graph, row["tensor"], row["eig"], row["end"], proof_time=0)
            assert result.eigenvalue == pytest.approx(float(row["value"]), rel=1e-9), row
            assert result.status == ("proved" if row["basis"] == "exact" else "best found"), row


@pytest.mark.parametrize("name", ["email-Enron", "ibm01.hgr", "tags-ask-ubuntu"])
def test_published_data_is_proved_with_mixed_sizes(data, name):
    assert solve(read(data / "published" / name, mixed=True, order=12)).status == "proved"
