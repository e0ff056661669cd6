"""Kernels that the product only runs compiled mean the same when they are interpreted."""

import numpy as np
import oracle
import pytest

from cest_cli import Hypergraph, families
from cest_cli.model.tensors import fused
from cest_cli.search.kernels import decoding

MIXED = Hypergraph.from_edges(
    [(0, 1, 2, 3, 4), (1, 2, 3, 5), (0, 4, 5), (2, 5), (3,)], [1, 2, 0.5, 3, 0.7], mixed=True
)
UNIFORM = Hypergraph.from_edges(families.random(3, 8, 30).edges, np.linspace(0.5, 2, 30))


def assert_multiplies(operator, graph):
    x = np.random.default_rng(0).standard_normal((graph.vertex_count, 2))
    product = np.full_like(x, np.nan)
    operator.multiply(x, product)
    array = oracle.dense(graph, "adjacency")
    for lane in range(2):
        assert product[:, lane] == pytest.approx(oracle.contract(array, x[:, lane]))


@pytest.mark.parametrize("cached", [0, 2**15], ids=["paired", "apart"])
def test_the_product_over_uniform_edges(cached, monkeypatch):
    monkeypatch.setattr(fused, "CACHED_ENTRIES", cached)
    assert_multiplies(fused.UniformEdges.of(UNIFORM, 2), UNIFORM)


def test_the_product_over_mixed_edges():
    assert_multiplies(fused.MixedEdges.of(MIXED), MIXED)


def test_decoding_in_turn_finds_the_signs_of_an_odd_bipartition(monkeypatch):
    monkeypatch.setattr(decoding, "_decode", decoding._decode_in_turn)
    edges = families.grid(2).edges
    decoder = decoding.Decoder(edges, np.ones(len(edges)), False)
    is_negative = decoder.negatives(2, 1.0, np.random.default_rng(0))
    assert (is_negative[edges].sum(axis=1) % 2 == 1).all()
