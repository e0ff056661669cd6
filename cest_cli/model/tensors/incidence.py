"""The `scipy` back end: the paper's sparse incidence operators (its section 3)."""

import numpy as np
import scipy.sparse as sp

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.tensors import series
from cest_cli.model.tensors.columns import edge_columns
from cest_cli.runtime.arrays import Floats


class IncidenceOperator:
    """This operator gathers x onto the edges, multiplies, and scatters back by a sparse matrix."""

    def __init__(self, graph: EdgeSet) -> None:
        self.order = graph.order
        self.scatters = []
        for columns, weights in edge_columns(graph):
            entries = np.tile(weights, len(columns))
            starts = np.arange(columns.size + 1, dtype=np.int32)
            shape = graph.vertex_count, columns.size
            self.scatters.append((columns, sp.csc_array((entries, columns.ravel(), starts), shape)))

    def multiply(self, x: Floats, out: Floats) -> None:
        out[:] = 0
        for columns, scatter in self.scatters:
            shares = series.partials(x.take(columns, axis=0), self.order)
            out += scatter @ shares.reshape(columns.size, -1)
