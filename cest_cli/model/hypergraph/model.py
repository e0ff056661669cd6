"""The hypergraph that everything else works on."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Floats, Ints


class Hypergraph(EdgeSet):
    """An immutable set of weighted edges. The constructor trusts its arguments."""

    @property
    def edge_list(self) -> list[tuple[Any, ...]]:
        """Each edge as a tuple of its vertices' labels, in the order of `weights`."""
        labels = self.labels[self.members].tolist()
        return [tuple(labels[first:last]) for first, last in pairwise(self.offsets.tolist())]

    @property
    def edge_names(self) -> list[Any] | None:
        """What the file calls each edge of `edge_list`, or None if it names none."""
        return None if self._edge_names is None else list(self._edge_names.all)


def from_matrix(edges: Ints, vertex_count: int, weights: Floats | None = None) -> Hypergraph:
    """Return the uniform hypergraph with these distinct rows of vertex indices, labelled from 1."""
    count, order = edges.shape
    return Hypergraph(
        members=np.sort(edges.astype(np.int32), axis=1).ravel(),
        offsets=np.arange(count + 1) * order,
        labels=np.arange(1, vertex_count + 1),
        weights=weights,
        order=order,
    )


def by_first_vertex(graph: Hypergraph) -> Hypergraph:
    """Return a uniform hypergraph with its edges sorted, so that one gather in k runs
    in sequence.
    """
    firsts = graph.edges[:, 0]
    if (firsts[1:] >= firsts[:-1]).all():
        return graph
    order = Incidence.of(firsts, graph.vertex_count).places
    weights = None if graph.weights is None else graph.weights[order]
    members = graph.edges.take(order, axis=0).ravel()
    return replace(graph, members=members, weights=weights, _given=None, _edge_names=None)


def in_mean_weights(graph: Hypergraph) -> Hypergraph:
    """Return the same hypergraph with mean weight 1, on which no tolerance depends on the user's
    unit.
    """
    if graph.weights is None:
        return graph
    weights = np.maximum(graph.weights / graph.mean_weight, np.finfo(float).tiny)
    return replace(graph, weights=None if (weights == 1).all() else weights, _given=None)


def with_light_loops(graph: Hypergraph) -> Hypergraph:
    """Return the same hypergraph with no loop heavier than the lightest other edge.

    A loop adds as much to A's diagonal as to D, so the Laplacian stays as it is. A heavy one would
    drown the other edges at its vertex before it cancelled.
    """
    if graph.uniform or graph.weights is None:
        return graph
    loops = graph.sizes == 1
    lightest = graph.weights.min(where=~loops, initial=np.inf)
    if not (heavy := loops & (graph.weights > lightest)).any():
        return graph
    return replace(graph, weights=np.where(heavy, lightest, graph.weights), _given=None)
