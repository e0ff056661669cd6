"""Signs for a vector whose sizes are known, chosen from its largest entry down.

Each vertex gets the sign that suits the terms in which it is the smallest. Where the sizes fall off
fast, as they do around a hub, only negligible terms are left with the wrong sign.
"""

from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.hypergraph.incidence import Incidence
from cest_cli.runtime.arrays import Flags, Floats, Ints, offsets_of
from cest_cli.runtime.jit import call_on_numbers, portable


def greedy_signs(terms: EdgeSet, sizes: Floats, compiled: bool) -> Flags:
    """Return which entries to negate, so that most of the weight of the terms w Π x is negative."""
    starts = terms.offsets[:-1]
    shares = np.multiply.reduceat(sizes[terms.members], starts)
    if terms.weights is not None:
        shares *= terms.weights
    vertices = np.argsort(-sizes)
    ranks = np.empty(len(sizes), np.int32)
    ranks[vertices] = np.arange(len(sizes))
    owned = Incidence.of(np.maximum.reduceat(ranks[terms.members], starts), len(sizes))
    side = np.zeros(len(sizes), np.int8)
    arguments = terms.members, terms.offsets, shares, vertices, *owned, side
    call_on_numbers(_choose, *arguments, compiled=compiled)
    return side.view(bool)


def odd_factors(graph: EdgeSet, weights: Floats) -> EdgeSet:
    """Return a general tensor's terms by the indices that have odd powers, and so decide the sign.

    Terms with none are left out.
    """
    edges = graph.edges
    is_odd = np.ones(edges.shape, bool)
    for j in range(1, graph.order):  # Equal indices are neighbours, and cancel in pairs.
        is_pair = is_odd[:, j - 1] & (edges[:, j - 1] == edges[:, j])
        is_odd[is_pair, j - 1 : j + 1] = False
    sizes = is_odd.sum(axis=1)
    return replace(
        graph,
        members=edges[is_odd],
        offsets=offsets_of(sizes[sizes > 0]),
        weights=weights[sizes > 0],
    )


@portable
def _choose(
    members: Ints,
    offsets: Ints,
    shares: Floats,
    vertices: Ints,
    terms: Ints,
    firsts: Ints,
    side: Ints,
) -> int:
    for rank in range(len(vertices)):
        total = 0.0
        for at in range(firsts[rank], firsts[rank + 1]):
            term = terms[at]
            negatives = 0
            for place in range(offsets[term], offsets[term + 1]):
                negatives += side[members[place]]
            total += shares[term] * (1 - 2 * (negatives & 1))
        side[vertices[rank]] = 1 if total > 0.0 else 0
    return 0
