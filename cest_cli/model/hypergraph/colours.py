"""Colour refinement: telling vertices apart by the colours and weights of the edges around them.

A colour is a hash, so it does not depend on labels or on the order of the edges. Hashes only
propose. What is returned is confirmed exactly, or is itself the hypergraph under other labels.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Ints, distinct_rows, offsets_of, spans

Colours = NDArray[np.uint64]

MAX_WORK = 10**8
"""The refinement looks at no more than this many memberships.

A path takes a round for each edge, and gains only a factor of two.
"""
ITEM_BITS = 24

_ODD = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)


def equitable_classes(graph: Hypergraph, tags: Colours, first: Colours) -> Ints:
    """Return a class for each vertex, in which all see the same tags on the same lists of classes.

    Edges have the `tags`, and classes keep the `first` colours apart. The classes are the coarsest
    such, numbered in an order that the structure alone decides, unless the work runs out.
    """
    colours = _refined(graph, tags, first, np.zeros(graph.vertex_count, np.intp))
    classes = np.unique(colours, return_inverse=True)[1]
    return classes if _is_equitable(graph, tags, first, classes) else np.arange(len(classes))


def edge_rows(graph: Hypergraph, values: Ints) -> Ints:
    """Return, for each edge, its vertices' values in ascending order.

    A short edge begins with −1s.
    """
    if graph.uniform:
        return np.sort(values[graph.edges], axis=1)
    rows = np.full((graph.edge_count, graph.order), -1)
    rows[np.arange(graph.order) < graph.sizes[:, None]] = values[graph.members]
    return np.sort(rows, axis=1)


def canonical_numbers(batch: Batch) -> Ints:
    """Return a number from 0 for each vertex of each item. Isomorphic items nearly always get the
    same.

    Where refinement leaves a class of several, one of them is given a colour of its own.
    """
    graph = batch.graph
    items = batch.of_vertex
    tags = _weight_tags(graph)
    colours = np.zeros(graph.vertex_count, np.uint64)
    while True:
        colours = _refined(graph, tags, colours, items)
        order = np.lexsort((colours, items))
        is_shared = (np.diff(colours[order]) == 0) & (np.diff(items[order]) == 0)
        if not is_shared.any():
            break
        shared = order[:-1][is_shared]
        chosen = shared[np.diff(items[shared], prepend=-1) != 0]
        colours[chosen] = _mixed(~colours[chosen])
    numbers = np.empty(len(order), np.intp)
    numbers[order] = np.arange(len(order)) - batch.starts[items]
    return numbers


def canonical_forms(batch: Batch) -> list[bytes]:
    """Return each item's edges and weights under those numbers.

    Equal forms prove an isomorphism.
    """
    graph = batch.graph
    rows = edge_rows(graph, canonical_numbers(batch)).astype(np.int64)
    rows = np.column_stack([rows, _weight_tags(graph).view(np.int64)])
    _, ranks = distinct_rows(np.column_stack([batch.of_edge, rows[:, :-1] + 1]))
    data = rows[np.argsort(ranks)].tobytes()
    ends = offsets_of(np.bincount(batch.of_edge)) * rows[0].nbytes
    head = bytes([graph.order])
    return [head + data[first:last] for first, last in pairwise(ends.tolist())]


def canonical_form(graph: Hypergraph) -> bytes:
    return canonical_forms(Batch.of_one(graph))[0]


def _weight_tags(graph: Hypergraph) -> Colours:
    weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
    return weights.view(np.uint64)


def _refined(graph: Hypergraph, tags: Colours, colours: Colours, items: Ints) -> Colours:
    """Return an item stops when a round splits none of its classes, whatever the other items do."""
    counts = _class_counts(colours, items)
    sizes = np.bincount(items)
    is_open = counts < sizes
    tags = _mixed(tags)
    for _ in range(MAX_WORK // len(graph.members)):
        if not is_open.any():
            break
        of_edges = np.add.reduceat(_mixed(colours + _ODD)[graph.members], graph.offsets[:-1])
        around = _mixed(~colours)
        np.add.at(around, graph.members, np.repeat(_mixed(of_edges + tags), graph.sizes))
        new_counts = _class_counts(around, items)
        is_open &= new_counts > counts
        colours = np.where(is_open[items], around, colours)
        counts = new_counts
        is_open &= counts < sizes
    return colours


def _class_counts(colours: Colours, items: Ints) -> Ints:
    keys = items.astype(np.uint64) << np.uint64(64 - ITEM_BITS) | colours >> np.uint64(ITEM_BITS)
    keys.sort()  # Items have consecutive vertices, so each stays in its place.
    return np.bincount(items[np.append(True, keys[1:] != keys[:-1])])


def _mixed(values: Colours) -> Colours:
    for _ in range(2):
        values = (values ^ values >> _HALF) * _ODD
    return values ^ values >> _HALF


def _is_equitable(graph: Hypergraph, tags: Colours, first: Colours, classes: Ints) -> bool:
    """Tell whether each vertex has the first colour and the kinds of edges of its
    class's leader.
    """
    rows = np.column_stack([edge_rows(graph, classes) + 1, np.unique(tags, return_inverse=True)[1]])
    kinds = np.repeat(distinct_rows(rows)[1], graph.sizes)
    kinds = kinds[np.lexsort((kinds, graph.members))]
    degrees = np.bincount(graph.members)
    leaders = np.unique(classes, return_index=True)[1][classes]
    if not (np.array_equal(degrees, degrees[leaders]) and np.array_equal(first, first[leaders])):
        return False
    return np.array_equal(kinds, kinds[spans(offsets_of(degrees), leaders)])
