"""What `build` makes of each of many lists of edges, for all of them at once."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cest_cli.io.edges.build import build
from cest_cli.io.edges.raw import RawEdges
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import largest_components, restrict
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.arrays import Flags, Ints, offsets_of
from cest_cli.runtime.errors import InputError


class Batched(NamedTuple):
    batches: list[Batch]
    refused: Ints
    """The numbers of the lists that `build` may refuse, which are in no batch."""
    altered: Ints
    """The numbers of those from which it drops anything."""


def batches_of(
    numbers: Ints,
    sizes: Ints,
    labels: Ints,
    *,
    order: int | None,
    mixed: bool,
    largest_component: bool,
    **rules: Any,
) -> Batched:
    """Build batches from edges, each of which has the number of its list and a size.

    The keywords are those of `build`.
    """
    if not len(numbers):
        return Batched([], numbers, numbers)
    listed = np.bincount(numbers, sizes)  # The memberships of each list.
    try:
        whole = _union(numbers, sizes, labels, order=order, mixed=mixed, **rules)
    except InputError:
        return Batched([], np.flatnonzero(listed), numbers[:0])

    least, most = _size_range(whole)
    is_good = np.ones(len(most), bool)
    if order is None:
        is_good = (mixed | (least == most)) & (most <= MAX_ORDER)
    if largest_component:
        whole = _with_largest_components(whole)
        least, most = _size_range(whole)
    orders = most if order is None else np.full(len(most), order)
    is_good &= orders > 1
    is_altered = np.bincount(whole.of_edge, whole.graph.sizes) != listed[whole.numbers]

    batches = _by_kind(whole, is_good, orders, is_uniform=least == orders)
    listed[whole.numbers[is_good]] = 0
    return Batched(batches, np.flatnonzero(listed), whole.numbers[is_altered & is_good])


def _union(numbers: Ints, sizes: Ints, labels: Ints, **rules: Any) -> Batch:
    width = int(labels.max(initial=0)) + 1
    raw = RawEdges(np.repeat(numbers * width, sizes) + labels, offsets_of(sizes))
    return Batch(replace(build(raw, for_tensor=False, **rules), notes=()), width)


def _by_kind(whole: Batch, is_good: Flags, orders: Ints, is_uniform: Flags) -> list[Batch]:
    batches = []
    for order in np.unique(orders[is_good]).tolist():
        for uniform in False, True:
            chosen = is_good & (orders == order) & (is_uniform == uniform)
            if not chosen.any():
                continue
            batch = whole.only(chosen)
            if batch.graph.order != order:
                batch = Batch(replace(batch.graph, order=order), batch.width)
            batches.append(batch)
    return batches


def _size_range(batch: Batch) -> tuple[Ints, Ints]:
    """Return the least and the largest size of an edge in each item."""
    sizes = batch.graph.sizes
    least = np.full(len(batch.starts), sizes.max())
    most = np.full(len(batch.starts), sizes.min())
    if least[0] > most[0]:  # Otherwise all sizes are alike, and both are right already.
        np.minimum.at(least, batch.of_edge, sizes)
        np.maximum.at(most, batch.of_edge, sizes)
    return least, most


def _with_largest_components(batch: Batch) -> Batch:
    parts = Components(replace(batch.graph, order=int(batch.graph.sizes.max())))
    items = np.empty(parts.count, np.int64)
    items[parts.of_vertex] = batch.of_vertex
    largest = largest_components(parts.of_vertex, parts.of_edge, items)
    graph, _ = restrict(batch.graph, np.flatnonzero(np.isin(parts.of_edge, largest)))
    return Batch(graph, batch.width)
