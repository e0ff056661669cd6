from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cest_cli import Hypergraph
from cest_cli.io.edges import sets
from cest_cli.runtime.errors import InputError


def weighted_edges(graph):
    edges = np.split(graph.labels[graph.members], graph.offsets[1:-1])
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    return [(tuple(edge), weight) for edge, weight in zip(edges, weights, strict=True)]


def expected(edges):
    return list(Counter(tuple(sorted(set(edge))) for edge in edges).items())


@given(
    size=st.integers(2, 9),
    scale=st.sampled_from([1, 3, 10**15]),
    ragged=st.booleans(),
    data=st.data(),
)
def test_agrees_with_python_sets(size, scale, ragged, data):
    vertices = st.integers(-3, 6).map(lambda vertex: scale * vertex + 5)
    edge = st.lists(vertices, min_size=1 if ragged else size, max_size=size)
    edges = data.draw(st.lists(edge, min_size=1, max_size=30))
    given_edges = edges if ragged else np.array(edges)
    graph = Hypergraph.from_edges(
        given_edges, weights=[1] * len(edges), order=9, mixed=True, format="edges"
    )
    assert weighted_edges(graph) == expected(edges)
    assert graph.labels.tolist() == sorted({vertex for edge in edges for vertex in edge})
    assert (graph.members.dtype, graph.offsets.dtype) == (np.int32, np.int64)


def test_hash_collisions_merge_nothing_that_differs(monkeypatch):
    monkeypatch.setattr(sets, "_hashes", lambda rows, seed: np.zeros(len(rows), np.uint64))
    edges = [[1, 2], [2, 3], [3, 4], [3, 2], [2, 1], [4, 3], [2, 3]]
    assert weighted_edges(Hypergraph.from_edges(edges, weights=np.ones(7))) == expected(edges)


def test_any_iterable_will_do():
    for edges in ([{2, 1}, (3.0, np.int8(2))], (iter(e) for e in (["1", 2], [2, "03"]))):
        assert weighted_edges(Hypergraph.from_edges(edges)) == [((1, 2), 1), ((2, 3), 1)]


def test_the_callers_arrays_are_left_alone():
    edges, weights = np.array([[1, 0], [2, 1]], np.int32), np.array([2.0, 3.0])
    Hypergraph.from_edges(edges, weights=weights)
    assert edges.tolist() == [[1, 0], [2, 1]]
    assert edges.flags.writeable
    assert weights.flags.writeable


@pytest.mark.parametrize("twin", ["ann", "Ann.", "\uff21nn"])
def test_labels_that_look_alike_in_python_are_as_given(twin):
    graph = Hypergraph.from_edges([["Ann", twin]])
    assert graph.vertex_count == 2
    assert (
        Hypergraph.from_edges(
            [["Ann", twin], [twin, "b"]], ignore_case=True, mixed=True
        ).vertex_count
        == 2
    )


@pytest.mark.parametrize(
    "edges",
    [
        *(None, 5, "graph.txt", [], [[]], [1, 2], ["ab"], [[1, None]], [[1, [2]]], [[1, 2.5]]),
        *([[1, 2], [1, 2, 3]], [[1], [2]], [range(65)], [[1, float("nan")]], [["a", " "]]),
        *(np.ones((2, 2, 2)), np.ones((0, 3)), np.ones((3, 0)), np.ones((2, 2), complex)),
    ],
)
def test_nonsense_edges(edges):
    with pytest.raises(InputError):
        Hypergraph.from_edges(edges)


@pytest.mark.parametrize("weights", [2, [1], [1, -1], [1, np.inf], [0, 0], ["a", "b"], [1e308] * 2])
def test_nonsense_weights(weights):
    with pytest.raises(InputError):
        Hypergraph.from_edges([[1, 2], [2, 1]], weights=weights)


def test_of_two_sizes_that_tie_the_edge_with_a_repeat_is_blamed():
    with pytest.raises(InputError, match="has 3 vertices, since it repeats a vertex"):
        Hypergraph.from_edges([(1, 2, 2, 3), (4, 5, 6, 7)], format="edges")
