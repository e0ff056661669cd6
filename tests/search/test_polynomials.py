"""The sweeps on mixed sizes and general tensors, against the full array."""

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import chains_on

from cest_cli import Hypergraph, SymmetricTensor, solve
from cest_cli.search.annealing import tactics


def mixed(order, vertices, count, seed):
    rng = np.random.default_rng(seed)
    sizes = [order, *rng.integers(1, order + 1, count)]
    edges = [rng.choice(vertices, size, replace=False).tolist() for size in sizes]
    return Hypergraph.from_edges(edges, rng.uniform(0.5, 2, len(edges)), mixed=True)


def assert_settles(subject, array, problem, compiled):
    chains = chains_on(subject, problem, compiled=compiled)
    tactics.start_anywhere(chains)
    chains.anneal(chains.work + 10 * chains.sweep_work, 0.1, 0.05)
    chains.climb(chains.settle(chains.best, 80))

    kind, x = chains.region.problem, chains.best
    value = kind.sign * oracle.quotient(array, kind.eig, x)
    assert chains.value == pytest.approx(value, rel=1e-4, abs=1e-5)
    nudges = 1e-2 * np.random.default_rng(0).standard_normal((50, len(x))) * np.abs(x).max()
    nearby = max(kind.sign * oracle.quotient(array, kind.eig, x + nudge) for nudge in nudges)
    assert nearby <= value + 1e-4 * (1 + abs(value))


@settings(max_examples=10)
@pytest.mark.parametrize("problem", ["A H min", "L H max", "A Z min", "L Z max", "Q Z min"])
@given(st.integers(0, 1000))
def test_chains_on_mixed_sizes_settle_and_know_their_values(problem, seed):
    graph = mixed(4, 6, 12, seed)
    tensor = {"A": "adjacency", "L": "laplacian", "Q": "signless"}[problem[0]]
    assert_settles(graph, oracle.dense(graph, tensor), problem, compiled=True)


@pytest.mark.parametrize(("order", "problem"), [(3, "A Z max"), (6, "A H min")])
def test_the_same_source_runs_interpreted_at_other_orders(order, problem):
    graph = mixed(order, 6, 6, 0)
    assert_settles(graph, oracle.dense(graph, "adjacency"), problem, compiled=False)


@settings(max_examples=10)
@pytest.mark.parametrize("problem", ["given H min", "given Z max"])
@given(st.integers(0, 1000))
def test_chains_on_a_tensor_settle_and_know_their_values(problem, seed):
    array = np.random.default_rng(seed).standard_normal((4,) * 4)  # Its mean has the same form.
    tensor = SymmetricTensor.from_array(array, symmetrize=True)
    assert_settles(tensor, array, problem, compiled=True)


def test_a_planted_optimum_of_a_large_tensor_is_found():
    """Orthogonal fourth powers have their weights as local maxima, and the largest is Z max."""
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((12, 12)))[0]
    array = np.einsum("r,ir,jr,kr,lr->ijkl", np.linspace(1, 1.1, 12), *[axes] * 4)
    result = solve(SymmetricTensor.from_array(array), eig="Z", proof_time=0)
    assert (result.eigenvalue, result.settings.backend) == (pytest.approx(1.1), "numba")


@pytest.mark.parametrize("problem", ["A H min", "L H max", "Q H min"])
def test_no_restart_of_cest_beats_the_sweeps_on_mixed_sizes(problem):
    graph = mixed(4, 40, 150, 1)
    ours = solve(graph, *problem.split(), proof_time=0)
    theirs = solve(graph, *problem.split(), method="cest", backend="scipy", restarts=30)
    assert ours.status == "best found"
    assert ours.problem.sign * (ours.eigenvalue - theirs.eigenvalue) >= -1e-8
