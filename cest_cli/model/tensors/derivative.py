"""The derivative (k−1) T x^(k-2) of T x^(k-1), a symmetric matrix. At k = 2 it is T itself."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.tensors.columns import edge_columns
from cest_cli.model.tensors.series import second_partials
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit.lanes import power


class Derivative:
    """This is the derivative of T x^(k-1), for T = diagonal · D + coupling · A."""

    def __init__(self, graph: EdgeSet, diagonal: float, coupling: float) -> None:
        self.graph = graph
        self.diagonal = diagonal
        self.coupling = coupling
        self.size = graph.vertex_count
        self.by_size = list(edge_columns(graph))

    def sparse(self, x: Floats) -> Any:
        return sp.csr_array((self._entries(x), self._places), (self.size, self.size))

    def dense(self, x: Floats) -> Floats:
        rows, columns = self._places
        flat = np.bincount(rows * np.int64(self.size) + columns, self._entries(x), self.size**2)
        return flat.reshape(self.size, self.size).astype(float, copy=False)

    @cached_property
    def _places(self) -> tuple[Ints, Ints]:
        """The diagonal, and then every ordered pair of vertices within each edge."""
        diagonal = np.arange(self.size, dtype=np.int32)
        rows = [np.repeat(edges, len(edges), axis=0).ravel() for edges, _ in self.by_size]
        columns = [np.tile(edges, (len(edges), 1)).ravel() for edges, _ in self.by_size]
        return np.concatenate([diagonal, *rows]), np.concatenate([diagonal, *columns])

    def _entries(self, x: Floats) -> Floats:
        k = self.graph.order
        entries = [self.diagonal * (k - 1) * self.graph.degrees * power(x, k - 2)]
        for edges, weights in self.by_size:
            gathered = x[edges]
            factors = self.coupling * weights
            entries += [
                (factors * second_partials(gathered, k, j)).ravel() for j in range(len(edges))
            ]
        return np.concatenate(entries)
