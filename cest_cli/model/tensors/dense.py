"""The adjacency tensor as a full array of n^k entries."""

from functools import reduce
from math import factorial

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, by_size
from cest_cli.model.tensors.series import coefficient
from cest_cli.runtime.arrays import Floats


class DenseOperator:
    def __init__(self, graph: EdgeSet) -> None:
        k = graph.order
        self.array = np.zeros((graph.vertex_count,) * k)
        if graph.uniform:
            self._fill(graph)
            return
        for edges, weights in by_size(graph):
            size = edges.shape[1]
            # The index tuples of an edge are those that use all of its vertices.
            used = reduce(np.bitwise_or.outer, [1 << np.arange(size)] * k)
            block = (used == 2**size - 1) * (coefficient(size, k) / factorial(k - 1))
            for e, edge in enumerate(edges):
                self.array[np.ix_(*[edge] * k)] += block * (1 if weights is None else weights[e])

    def _fill(self, graph: EdgeSet) -> None:
        """Put each term at its sorted indices, and average over their orders, axis by axis."""
        self.array[*graph.edges.T] = graph.order * (1 if graph.weights is None else graph.weights)
        for axis in range(1, graph.order):
            total = self.array.copy()
            for other in range(axis):
                total += self.array.swapaxes(other, axis)
            total /= axis + 1
            self.array = total

    def multiply(self, x: Floats, out: Floats) -> None:
        size, lanes = x.shape
        product = x.T @ self.array.reshape(size, -1)
        for _ in range(self.array.ndim - 2):
            product = x.T[:, None, :] @ product.reshape(lanes, size, -1)
        out[:] = product.reshape(lanes, size).T
