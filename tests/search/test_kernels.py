import itertools

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import chains_on

from cest_cli import Hypergraph, families
from cest_cli.search.annealing import tactics
from cest_cli.search.kernels import stars
from cest_cli.search.kernels.decoding import Decoder

BACK_ENDS = pytest.mark.parametrize("compiled", [False, True], ids=["numpy", "compiled"])


@BACK_ENDS
@pytest.mark.parametrize(
    "problem", ["A H min", "L H max", "Q H min", "A Z max", "A Z min", "Q Z min"]
)
def test_chains_settle_on_eigenvectors_and_know_their_values(problem, compiled):
    edges = families.random(4, 9, 25).edges
    graph = Hypergraph.from_edges(edges, np.linspace(0.5, 1.5, 25))
    chains = chains_on(graph, problem, compiled=compiled)
    tactics.start_anywhere(chains)
    chains.anneal(chains.work + 40 * chains.sweep_work, 0.1, 0.05)
    for _ in range(4):
        chains.climb(chains.best)

    kind, x = chains.region.problem, chains.best
    array = oracle.dense(graph, kind.tensor)
    assert chains.value == pytest.approx(kind.sign * oracle.quotient(array, kind.eig, x), rel=1e-5)
    nudges = 1e-2 * np.random.default_rng(0).standard_normal((50, len(x))) * np.abs(x).max()
    nearby = max(kind.sign * oracle.quotient(array, kind.eig, x + nudge) for nudge in nudges)
    assert nearby <= chains.value + 1e-5 * abs(chains.value)


@pytest.mark.parametrize(
    ("order", "problem", "weights", "dtype"),
    [
        (4, "A H min", [0.01, 2], np.float32),
        (4, "A Z min", None, np.float32),
        (64, "A H min", None, np.float32),
        (4, "A H min", [1e-9, 2], np.float64),
        (6, "A Z min", None, np.float64),
    ],
)
def test_single_precision_is_used_only_where_it_is_safe(order, problem, weights, dtype):
    graph = Hypergraph.from_edges(families.path(order, 2).edges, weights)
    assert chains_on(graph, problem).objective.dtype is dtype


def test_a_value_just_past_a_large_degree_keeps_its_digits():
    """A sunflower's L has the H max Δ + t, where t (Δ − 1 + t)^3 = Δ."""
    chains = chains_on(families.sunflower(4, 1000), "L H max")
    tactics.start_anywhere(chains)
    chains.climb(chains.best)
    assert chains.value - 1000 == pytest.approx(1000 / 999**3, rel=1e-3)


@BACK_ENDS
@settings(max_examples=15)
@given(st.integers(5, 9), st.integers(0, 1000))
def test_decoding_leaves_as_few_edges_unsatisfied_as_brute_force(compiled, vertices, seed):
    edges = families.random(4, vertices, min(3 * vertices, 5 if vertices == 5 else 15), seed).edges
    decoder = Decoder(edges, np.ones(len(edges)), compiled)
    is_negative = decoder.negatives(60, 5.0, np.random.default_rng(seed))

    def unsatisfied(signs):
        return (np.asarray(signs)[edges].prod(axis=1) > 0).sum()

    least = min(map(unsatisfied, itertools.product([1, -1], repeat=edges.max() + 1)))
    assert min(map(unsatisfied, np.where(is_negative.T, -1, 1))) == least


@BACK_ENDS
def test_decoding_solves_a_system_of_many_words(compiled):
    edges = np.random.default_rng(0).permutation(families.grid(3).edges)
    decoder = Decoder(edges, np.linspace(1, 0.5, len(edges)), compiled)
    is_negative = decoder.negatives(2, 1.0, np.random.default_rng(0))
    assert (is_negative[edges].sum(axis=1) % 2 == 1).all()


def test_a_sweep_fetches_ahead_each_entry_that_it_will_need(monkeypatch):
    layout = chains_on(families.random(4, 40, 100), "A H min").objective.layout
    fetched = []
    monkeypatch.setattr(stars, "prefetch", lambda _, row: fetched.append(row))
    for number in range(layout.group_count()):
        layout.fetch_ahead(number, None)
    needed = layout.others[stars.ROWS_AHEAD :].ravel().tolist()
    own = [layout.vertices[min(i + stars.STARS_AHEAD, 39)] for i in range(40)]
    assert sorted(fetched) == sorted(needed + own)
