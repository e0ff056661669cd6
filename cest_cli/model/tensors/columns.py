"""A x^(k-1) in NumPy alone, for work that would be over before SciPy was imported."""

from collections.abc import Callable, Iterator

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, by_size
from cest_cli.model.problems.tensor_kind import TensorKind
from cest_cli.model.tensors import series
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit.lanes import power

BLOCK_ENTRIES = 2**21


def edge_columns(graph: EdgeSet) -> Iterator[tuple[Ints, Floats]]:
    """Yield edges of one size as columns, with their weights, in pieces that bound the memory."""
    for edges, weights in by_size(graph):
        size = edges.shape[1]
        step = BLOCK_ENTRIES // (size * (graph.order - size + 1))
        for first in range(0, len(edges), step):
            columns = np.ascontiguousarray(edges[first : first + step].T)
            ones = np.ones(columns.shape[1])
            yield columns, ones if weights is None else weights[first : first + step]


def adjacency(graph: EdgeSet) -> Callable[[Floats], Floats]:
    groups = [(columns.astype(np.intp), weights) for columns, weights in edge_columns(graph)]

    @np.errstate(all="ignore")  # As in a kernel.
    def multiply(x: Floats) -> Floats:
        product = np.zeros(len(x))
        for columns, weights in groups:
            shares = series.partials(x.take(columns), graph.order)
            if graph.weights is not None:
                shares *= weights
            product += np.bincount(columns.ravel(), shares.ravel(), len(x))
        return product

    return multiply


def product_with(graph: EdgeSet, tensor: TensorKind) -> Callable[[Floats], Floats]:
    """Return T y^(k-1), with no back end to set up."""
    multiply = adjacency(graph)
    if (tensor.diagonal, tensor.coupling) == (0, 1):
        return multiply
    diagonal = tensor.diagonal * graph.degrees
    return lambda y: tensor.coupling * multiply(y) + diagonal * power(y, graph.order - 1)
