from math import cos, pi

import numpy as np
import pytest
from certified import assert_certified
from scipy.special import logsumexp

from cest_cli import Hypergraph, families, rank, solve
from cest_cli.model.tensors import factorisation
from cest_cli.proofs.perron import anderson, iteration, noda, shifted_power, tails

PATH, PATH_VALUE = families.path(4, 300), (2 * cos(pi / 302)) ** 0.5


def with_a_tail(weight, length):
    edges = [(2 * i, 2 * i + 1, 2 * i + 2) for i in range(length + 1)]
    return Hypergraph.from_edges(edges, [weight] + [1] * length)


def log_ratios(graph, x, p):
    """Of (A x^(k-1))_i to x_i^(p-1), with no underflow."""
    logs = np.log(x)
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    terms = np.log(weights) + logs[graph.edges].sum(axis=1)
    sums = [logsumexp(terms[(graph.edges == v).any(axis=1)]) for v in range(len(x))]
    return sums - p * logs


@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_ENTRIES", 0), ("KRYLOV_WORK", 0), ("RESTARTS", 0)]
)
def test_the_bracket_holds_where_newton_steps_are_out_of_reach(limit, value, monkeypatch):
    monkeypatch.setattr(noda, "is_affordable", lambda _: False)
    monkeypatch.setattr(noda, limit, value)
    monkeypatch.setattr(iteration, "MAX_ROUNDS", 3)
    result = solve(PATH, restarts=1, max_iter=5, proof_time=0)
    assert result.bounds.lower <= PATH_VALUE <= result.bounds.upper
    assert result.status != "proved"


def test_iterative_newton_steps_reach_the_closed_form(monkeypatch):
    monkeypatch.setattr(noda, "is_affordable", lambda _: False)
    result = solve(PATH)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(PATH_VALUE, rel=1e-10))


def test_iterative_newton_steps_above_the_order(monkeypatch):
    monkeypatch.setattr(factorisation, "is_affordable", lambda _: False)
    graph = families.path(4, 150)
    result = solve(graph, p=4.001)
    assert result.status == "proved"
    assert log_ratios(graph, result.vector, 4.001) == pytest.approx(
        np.log(result.eigenvalue), abs=1e-7
    )


@pytest.mark.parametrize("p", [3, 3.001, 3.05])
def test_every_entry_of_a_fading_tail_solves_its_equation(p):
    graph = with_a_tail(1e4, 40)
    result = solve(graph, p=p)
    assert result.status == "proved"
    assert result.vector.min() ** p < iteration.FLOOR
    assert log_ratios(graph, result.vector, p) == pytest.approx(np.log(result.eigenvalue), abs=1e-7)
    assert_certified(graph, result)


def test_a_tail_that_cannot_be_settled_is_owned_up_to(monkeypatch):
    graph = with_a_tail(1e4, 40)
    monkeypatch.setattr(tails, "PLAIN_STEPS", 0)
    result = solve(graph)
    errors = np.abs(log_ratios(graph, result.vector, 3) - np.log(result.eigenvalue))
    (note,) = (note for note in result.notes if "no correct digit" in note)
    assert int(note.split()[0]) >= np.count_nonzero(errors > 1e-6) > 0
    assert result.status == "proved"


def test_a_shifted_power_iteration_that_runs_out_of_steps_says_so(monkeypatch):
    graph = families.random(3, 12, 30)
    settled = rank(graph, "Z")["Z"]
    x = settled.scores / np.linalg.norm(settled.scores)
    assert log_ratios(graph, x, 2) == pytest.approx(np.log(settled.eigenvalue), abs=1e-9)
    monkeypatch.setattr(shifted_power, "MOST_STEPS", 2)
    assert rank(graph, "Z")["Z"].status == "not converged"


def test_acceleration_solves_separate_linear_maps_that_plain_steps_would_crawl_on():
    rates = np.array([[0.999, 0.9, -0.5], [0.99, 0.3, 0.6]])
    mixer = anderson.Anderson(5)
    x = np.zeros((2, 3))
    for _ in range(25):
        image = rates * x + 1
        x = mixer.extrapolate(image, image - x)
    assert x == pytest.approx(1 / (1 - rates), rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_a_weighted_path_whose_vector_underflows_has_lapacks_value(seed):
    weights = 10 ** np.random.default_rng(seed).uniform(-2, 2, 150)
    adjacency = np.diag(weights, 1) + np.diag(weights, -1)
    wanted = np.linalg.eigvalsh(np.diag(adjacency.sum(axis=1)) + adjacency)[-1]
    result = solve([(i, i + 1) for i in range(150)], "Q", weights=weights)
    assert result.status == "proved"
    assert result.eigenvalue == pytest.approx(wanted, rel=1e-10)
