"""Planted optima that a plain descent does not find, however often it starts."""

import numpy as np
import pytest
from planted import chains_on, hidden_signs, least_with_signs, quotient

from cest_cli import Hypergraph, families, solve
from cest_cli.search.annealing import chains as chains_module
from cest_cli.search.annealing import tactics

NEEDS_TEMPERATURE = 140, 560, 0.1
NEEDS_DECODING = 300, 800, 0.005
WORK = 5e8


def reaches(value, graph, signs):
    return value <= least_with_signs(graph, signs) * (1 - 1e-5)


def after(tactic, graph, seed=0):
    chains = chains_on(graph, seed=seed)
    tactics.start_anywhere(chains)
    tactic(chains, WORK)
    return -chains.value


def descents(chains, budget):
    while chains.is_within(budget):
        tactics.start_anywhere(chains)
        chains.climb(chains.best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", [NEEDS_TEMPERATURE, NEEDS_DECODING])
def test_hidden_signs_are_found(case, seed):
    graph, signs = hidden_signs(*case, seed)
    assert reaches(solve(graph, end="min", seed=seed, proof_time=0).eigenvalue, graph, signs)


def test_a_random_hypergraph_needs_the_temperature(monkeypatch):
    """The reference was attained by a separate annealer, written in C, in three seconds."""
    graph, nearly = families.random(4, 400, 1000, 0), 0.99 * -7.65879
    assert solve(graph, end="min", proof_time=0).eigenvalue < nearly
    monkeypatch.setattr(chains_module, "KICK_SIZES", 0 * chains_module.KICK_SIZES)
    assert solve(graph, end="min", proof_time=0).eigenvalue > nearly


def test_annealing_finds_what_descents_do_not():
    graph, signs = hidden_signs(*NEEDS_TEMPERATURE, 0)
    assert reaches(after(tactics.anneal, graph), graph, signs)
    assert not reaches(after(descents, graph), graph, signs)


def test_decoding_finds_what_annealing_does_not():
    graph, signs = hidden_signs(*NEEDS_DECODING, 0)
    assert reaches(after(tactics.decode, graph), graph, signs)
    assert not reaches(after(tactics.anneal, graph), graph, signs)


@pytest.mark.parametrize("first_temperature", [0.2, 1.5])
def test_chains_find_the_band_from_far_outside_it(first_temperature, monkeypatch):
    monkeypatch.setattr(chains_module, "FIRST_TEMPERATURE", first_temperature)
    graph, signs = hidden_signs(*NEEDS_TEMPERATURE, 0)
    assert reaches(after(tactics.anneal, graph), graph, signs)
    monkeypatch.setattr(chains_module, "STEERING_LIMITS", (0.0, 0.0))
    assert not reaches(after(tactics.anneal, graph), graph, signs)


def copies_at_three_hubs(copies):
    """Each edge holds two of the hubs 0, 1 and 2, and two vertices of one copy of a graph."""
    pairs = families.random(2, 14, 60, 1).edges + 3
    hubs = np.array([(0, 1), (1, 2), (0, 2)])[np.arange(len(pairs)) % 3]
    edges = [np.column_stack([hubs, pairs + 14 * copy]) for copy in range(copies)]
    return Hypergraph.from_edges(np.vstack(edges))


@pytest.mark.parametrize(("copies", "compiled"), [(200, True), (100, False)])
def test_splicing_gets_every_copy_right_where_no_one_chain_does(copies, compiled):
    """The copies meet only at the hubs, so c of them have √c times the value of one."""
    one = solve(copies_at_three_hubs(1), end="min")
    assert one.status == "proved"
    graph = copies_at_three_hubs(copies)
    best = pytest.approx(copies**0.5 * one.eigenvalue, rel=2e-6)

    chains = chains_on(graph, compiled=compiled)
    tactics.start_anywhere(chains)
    chains.climb(chains.best)
    assert quotient(graph, chains.best) != best
    chains.climb(tactics.polish(chains, chains.best, np.inf, patience=4))
    assert quotient(graph, chains.best) == best


def needle_among_decoys(decoys):
    """Two edges that share three vertices have Z min −√2/4.

    Nearly every start leads to −1/4. The decoys have 200 vertices each, and are linked in a row.
    """
    parts = [families.random(4, 200, 500, seed).edges + 200 * seed for seed in range(decoys)]
    edges = np.vstack(parts)
    triples = np.sort(edges[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]]).reshape(-1, 3)
    _, which, counts = np.unique(triples, axis=0, return_inverse=True, return_counts=True)
    edges = edges[(counts[which] == 1).reshape(-1, 4).all(axis=1)]
    top = 200 * decoys
    links = [
        [200 * part, 200 * part + 200, top + 10 + 2 * part, top + 11 + 2 * part]
        for part in range(decoys)
    ]
    needle = [[top, top + 1, top + 2, top + 3], [top, top + 1, top + 2, top + 4]]
    return Hypergraph.from_edges(np.vstack([edges, links, needle]))


@pytest.mark.parametrize(("decoys", "backend"), [(1, "auto"), (12, "auto"), (1, "scipy")])
def test_a_common_lesser_optimum_does_not_end_the_search(decoys, backend):
    graph = needle_among_decoys(decoys)
    for seed in range(4 if backend == "auto" else 1):
        result = solve(graph, "A", "Z", "min", seed=seed, backend=backend, proof_time=0)
        assert result.eigenvalue <= -(2**0.5) / 4 + 1e-9


def test_an_easy_problem_ends_within_two_generations():
    result = solve(families.tight_cycle(4, 101), end="min", proof_time=0)
    assert 8 <= result.found[0].runs <= result.runs <= 16
