"""A hypergraph with the costly facts about it, which theorems and problems share."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from cest_cli.arrays import EPSILON, Flags, Ints
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.parity import Parity, odd_side
from cest_cli.perron.iteration import Perron, perron
from cest_cli.problems.problem import Problem
from cest_cli.tensors.backend import Backend
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch

SPARE_OPERATIONS = 16
"""For the weights, the diagonal and the division."""


class Analysis:
    def __init__(self, graph: Hypergraph, backend: Backend, tol: float, watch: Watch) -> None:
        self.graph = graph
        self.backend = backend
        self.tol = tol
        self.watch = watch
        self._parts: dict[int, tuple[Analysis, Ints | slice]] = {}
        self._perron: dict[tuple[float, float], Perron] = {}
        self._odd_side: Flags | Parity | None = None

    def derive(self, graph: Hypergraph) -> Analysis:
        """Another hypergraph, on the same terms."""
        return Analysis(graph, self.backend, self.tol, self.watch)

    @cached_property
    def components(self) -> Components:
        return Components(self.graph)

    def part(self, index: int) -> tuple[Analysis, Ints | slice]:
        """One component, and where its vertices lie in the whole."""
        if self.components.count == 1:
            return self, slice(None)
        if index not in self._parts:
            graph, vertices = self.components.part(index)
            self._parts[index] = self.derive(graph), vertices
        return self._parts[index]

    @cached_property
    def rounding(self) -> float:
        return rounding_of(self.graph)

    def perron(self, problem: Problem) -> Perron:
        """Of sign · T with its coupling made positive. The hypergraph must be connected."""
        share = problem.sign * problem.diagonal + 0.0
        key = share, abs(problem.coupling)
        if key in self._perron:
            return self._perron[key]
        self.watch.begin("Closing the bounds")
        diagonal = share * self.graph.degrees if share else np.zeros(1)
        tensor = Tensor(self.graph, problem, self.backend)
        pair = perron(tensor, diagonal, self.rounding, self.tol, self.watch)
        if not self.watch.stopped:  # A later problem with a clock of its own may get further.
            self._perron[key] = pair
        return pair

    def odd_side(self) -> Flags | Parity:
        if self._odd_side is not None:
            return self._odd_side
        self.watch.begin("Testing odd-bipartiteness")
        side = odd_side(self.graph, self.backend.compiled, self.watch)
        if not self.watch.stopped:
            self._odd_side = side
        return side


def rounding_of(graph: Hypergraph) -> float:
    """A bound on the relative rounding error of an entry of T y^(k-1) / y^[k-1], y > 0.

    It is a sum of positive terms, one for each edge at the vertex. Each term takes about k
    operations, or k² by series.
    """
    terms = graph.degrees if graph.weights is None else np.bincount(graph.members)
    return float(rounding_for(terms.max(), graph.order, graph.uniform))


def rounding_for(terms: Any, order: int, is_uniform: bool) -> Any:
    """The same from the most edges at a vertex, which may be an array."""
    for_each_term = order * 4 if is_uniform else order * (order + 8)
    return EPSILON / 2 * (terms + for_each_term + SPARE_OPERATIONS)
