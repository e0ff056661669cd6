from itertools import product

import numpy as np
import oracle
import pytest
from hypothesis import given
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from cest_cli import Hypergraph, UsageError, families
from cest_cli.model.hypergraph import elimination
from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.elimination import Parity
from cest_cli.model.hypergraph.parity import odd_signs
from cest_cli.runtime.progress import Progress


@pytest.mark.parametrize(
    ("graph", "vertices", "edges", "largest_degree"),
    [
        (families.squid(6), 31, 6, 2),
        (families.sunflower(4, 10), 31, 10, 10),
        (families.petersen(8), 40, 15, 3),
        (families.grid(4), 289, 256, 4),
        (families.icosahedron(0), 32, 20, 5),
        (families.icosahedron(3), 1922, 1280, 6),
        (families.complete(3, 6), 6, 20, 10),
        (families.path(4, 5), 16, 5, 2),
        (families.cycle(4, 5), 15, 5, 2),
        (families.random(3, 6, 20), 6, 20, 10),
    ],
)
def test_families_have_their_published_counts(graph, vertices, edges, largest_degree):
    assert (graph.vertex_count, graph.edge_count) == (vertices, edges)
    assert len({frozenset(edge) for edge in graph.edges.tolist()}) == edges
    assert (graph.degrees.min() > 0, graph.degrees.max()) == (True, largest_degree)
    assert Components(graph).count == 1


def test_random_edges_are_distinct_and_fixed_by_the_seed():
    graph = families.random(4, 12, 200, seed=1)
    assert len({frozenset(edge) for edge in graph.edges.tolist()}) == 200
    assert np.array_equal(graph.edges, families.random(4, 12, 200, seed=1).edges)
    assert not np.array_equal(graph.edges, families.random(4, 12, 200, seed=2).edges)


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        ("petersen", [3]),
        ("grid", [99]),
        ("complete", [30, 90]),
        ("random", [4, 5, 6]),
        ("cycle", [2, 2]),
    ],
)
def test_impossible_families_are_refused(family, arguments):
    with pytest.raises(UsageError):
        getattr(families, family)(*arguments)


def test_a_hypergraph_is_immutable():
    graph = families.squid(4)
    with pytest.raises(ValueError, match="read-only"):
        graph.edges[0, 0] = 5
    with pytest.raises(AttributeError):
        graph.order = 6


@pytest.mark.parametrize("seed", range(5))
def test_components_are_scipys(seed):
    stream = np.random.default_rng(seed)
    edges = [stream.choice(900, stream.integers(1, 4), replace=False) for _ in range(500)]
    graph = Hypergraph.from_edges(edges, mixed=True)
    incidence = csr_array((np.ones(len(graph.members)), graph.members, graph.offsets))
    count, labels = connected_components(incidence.T @ incidence)
    components = Components(graph)
    assert components.count == count > 1
    assert np.array_equal(components.of_vertex, labels)


@pytest.mark.parametrize("compiled", [False, True])
@given(graph=oracle.hypergraphs((2, 4), vertices=6))
def test_odd_bipartiteness_agrees_with_trying_every_set(compiled, graph):
    sides = np.array(list(product([0, 1], repeat=graph.vertex_count)))
    exists = (sides[:, graph.edges].sum(axis=2) % 2 == 1).all(axis=1).any()
    verdict, side = odd_signs(graph, compiled, Progress())
    if exists:
        assert verdict is Parity.SOLVED
        assert (side[graph.edges].sum(axis=1) % 2 == 1).all()
    else:
        assert verdict is Parity.IMPOSSIBLE


def planted(vertices, edges):
    candidates = families.random(4, vertices, 2 * edges).edges
    return Hypergraph.from_edges(candidates[(candidates % 2).sum(axis=1) % 2 == 1])


@pytest.mark.parametrize("compiled", [False, True])
def test_a_planted_side_is_found_where_nothing_peels(compiled, monkeypatch):
    graph = planted(2000, 8000)
    assert (
        odd_signs(graph, compiled, Progress()).is_negative[graph.edges].sum(axis=1) % 2 == 1
    ).all()
    monkeypatch.setattr(elimination, "MAX_WORK", 10)
    assert odd_signs(graph, compiled, Progress()).parity is Parity.UNKNOWN
