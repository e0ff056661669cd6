"""A hypergraph or a general tensor, with its components and the rounding errors of its products."""

from functools import cached_property
from typing import Any, Generic, Self

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import E, EdgeSet
from cest_cli.model.tensors.backend import Backend
from cest_cli.runtime.arrays import EPSILON, Ints
from cest_cli.runtime.progress import Progress

SPARE_OPERATIONS = 16
"""These operations cover the weights, the diagonal and the division."""


class Whole(Generic[E]):
    def __init__(self, graph: E, backend: Backend, tol: float, progress: Progress) -> None:
        self.graph = graph
        self.backend = backend
        self.tol = tol
        self.progress = progress
        self._parts: dict[int, tuple[Self, Ints | slice]] = {}

    def derive(self, graph: E) -> Self:
        """Return the same analysis of another hypergraph or tensor."""
        return type(self)(graph, self.backend, self.tol, self.progress)

    @cached_property
    def components(self) -> Components[E]:
        return Components(self.graph)

    def part(self, index: int) -> tuple[Self, Ints | slice]:
        """Return one component, and where its vertices lie in the whole."""
        if self.components.count == 1:
            return self, slice(None)
        if index not in self._parts:
            graph, vertices = self.components.part(index)
            self._parts[index] = self.derive(graph), vertices
        return self._parts[index]

    @cached_property
    def rounding(self) -> float:
        return rounding_of(self.graph)


def rounding_of(graph: EdgeSet) -> float:
    """Return a bound on the relative rounding error of an entry of T y^(k-1) / y^[k-1], y > 0.

    It is a sum of positive terms, one for each edge at the vertex. Each term takes about k
    operations, or k² by series.
    """
    terms = graph.degrees if graph.weights is None else np.bincount(graph.members)
    return float(rounding_for(terms.max(), graph.order, graph.uniform)) + graph._weight_error


def rounding_for(terms: Any, order: int, is_uniform: bool) -> Any:
    """Return that relative rounding error from the most edges at a vertex, which may
    be an array.
    """
    for_each_term = order * 4 if is_uniform else order * (order + 8)
    return EPSILON / 2 * (terms + for_each_term + SPARE_OPERATIONS)
