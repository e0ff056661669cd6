"""A y^(k-1) for a positive y, in logarithms, so that no entry is too small to hold."""

from typing import Any

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.tensors import series
from cest_cli.model.tensors.columns import edge_columns
from cest_cli.runtime.arrays import Floats

LEAST_LOG = -1e250
"""Logarithms stop here, so that a sum of them does not overflow."""


class LogAdjacency:
    def __init__(self, graph: EdgeSet) -> None:
        self.order = graph.order
        self.size = graph.vertex_count
        self.by_size = list(edge_columns(graph))
        self.members = np.concatenate([edges.ravel() for edges, _ in self.by_size])

    def __call__(self, logs: Floats) -> Floats:
        """Return log (A y^(k-1))_i, given log y."""
        terms = []
        for edges, weights in self.by_size:
            entries = logs[edges]
            term = np.tile(np.log(weights), (len(edges), 1))
            term[1:] += entries[:-1].cumsum(axis=0)  # Taking one from the sum of all could cancel.
            term[:-1] += entries[:0:-1].cumsum(axis=0)[::-1]
            if spare := self.order - len(edges):
                top = entries.max(axis=0)
                term += spare * top + np.log(series.repeats(np.exp(entries - top), self.order))
            terms.append(term.ravel())
        self._terms = np.concatenate(terms)
        self._totals = log_sums(self.members, self._terms, self.size)
        return self._totals

    def derivative(self, logs: Floats) -> Any:
        """Return the derivative of the latest call. A short edge's spare degree is dealt out by the
        sizes of its entries, which is near enough for Newton's method.
        """
        import scipy.sparse as sp

        shares = np.exp(self._terms - self._totals[self.members])
        first = 0
        total = sp.csr_array((self.size, self.size))
        for edges, _ in self.by_size:
            size = len(edges)
            own = shares[first : first + edges.size]
            first += edges.size
            sizes = np.exp(logs[edges] - logs[edges].max(axis=0))
            slopes = 1 + (self.order - size) * sizes / sizes.sum(axis=0)
            places = edges.ravel(), np.tile(np.arange(edges.shape[1]), size)
            shape = self.size, edges.shape[1]
            left, right = (sp.csr_array((v, places), shape) for v in (own, slopes.ravel()))
            total += left @ right.T - sp.diags_array(left.sum(axis=1))
        return total


def log_sums(groups: Any, logs: Floats, count: int) -> Floats:
    """Return the logarithm of the sum of exp(logs) in each group."""
    top = np.full(count, -np.inf)
    np.maximum.at(top, groups, logs)
    return top + np.log(np.bincount(groups, np.exp(logs - top[groups]), count))
