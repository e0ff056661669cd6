"""Laying out the edges at each vertex for the sweeps. The objective adds the diagonal.

The vertices go by falling degree, so that the processor can foresee each loop's length.
"""

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.model.tensors.series import coefficient
from cest_cli.runtime.arrays import Ints, offsets_of, spans
from cest_cli.search.kernels.polynomials import Polynomials
from cest_cli.search.kernels.stars import Stars


def stars_of(graph: EdgeSet, incidence: Incidence) -> Stars:
    k = graph.order
    counts = np.diff(incidence.offsets)
    vertices = np.argsort(-counts, kind="stable")
    places = incidence.places[spans(incidence.offsets, vertices)]
    rests = [[j for j in range(k) if j != left_out] for left_out in range(k)]
    return Stars(
        vertices=vertices,
        offsets=offsets_of(counts[vertices]),
        others=graph.edges.take(rests, axis=1).reshape(-1, k - 1).take(places, axis=0),
        weights=np.empty(0) if graph.weights is None else graph.weights[places // k],
        diagonal=np.empty(0),
    )


def polynomials_of(graph: EdgeSet, is_tensor: bool) -> Polynomials:
    """Loops and pure powers are left out, since they belong to the diagonal."""
    k = graph.order
    size = graph.vertex_count
    homes, edges, counts = _rows(graph)
    vertices = np.argsort(-np.bincount(homes, minlength=size), kind="stable")
    by_count = Incidence.of(np.argsort(vertices)[homes] * k + counts, size * k)
    homes, edges, counts = (each[by_count.places] for each in (homes, edges, counts))
    members = graph.members[spans(graph.offsets, edges)]
    sizes = graph.sizes[edges]
    weights = np.ones(len(edges)) if graph.weights is None else graph.weights[edges]
    if not is_tensor:
        weights *= np.array([coefficient(s, k) for s in range(1, k + 1)])[sizes - 1]
    offsets = by_count.offsets[1:].reshape(size, k)
    return Polynomials(
        vertices=vertices,
        diagonal=np.empty(0),
        offsets=offsets,
        row_firsts=offsets_of(counts),
        others=members[members != np.repeat(homes, sizes)],
        weights=weights,
        has_series=not is_tensor,
        reciprocals=1 / np.arange(1, k + 1),
    )


def _rows(graph: EdgeSet) -> tuple[Ints, Ints, Ints]:
    """Return each vertex of each edge once, the edge, and the count of its other entries."""
    is_first = np.diff(graph.members, prepend=-1) != 0
    is_first[graph.offsets[:-1]] = True
    places = np.flatnonzero(is_first)
    edges = np.repeat(np.arange(graph.edge_count), graph.sizes)[places]
    counts = graph.sizes[edges] - np.diff(places, append=len(graph.members))
    return graph.members[places][counts > 0], edges[counts > 0], counts[counts > 0]
