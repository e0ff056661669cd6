"""A hypergraph with the costly facts about it, which theorems and problems share."""

from __future__ import annotations

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.parity import Signs, odd_signs
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.perron.iteration import PerronPair, perron
from cest_cli.runtime.progress import Progress


class Analysis(Whole[Hypergraph]):
    def __init__(self, graph: Hypergraph, backend: Backend, tol: float, progress: Progress) -> None:
        assert isinstance(graph, Hypergraph), "the theorems are not for general tensors"
        super().__init__(graph, backend, tol, progress)
        self._perron: dict[tuple[float, float], PerronPair] = {}
        self._signs: Signs | None = None

    def perron(self, problem: Problem) -> PerronPair:
        """Return the Perron pair of sign · T with its coupling made positive.

        The hypergraph must be connected.
        """
        share = problem.sign * problem.diagonal + 0.0
        key = share, abs(problem.coupling)
        if key in self._perron:
            return self._perron[key]
        self.progress.begin("Closing the bounds")
        diagonal = share * self.graph.degrees if share else np.zeros(1)
        tensor = Tensor(self.graph, problem, self.backend)
        pair = perron(tensor, diagonal, self.rounding, self.tol, self.progress)
        if not self.progress.stopped:  # A later problem with a clock of its own may get further.
            self._perron[key] = pair
        return pair

    def signs(self) -> Signs:
        """Return odd-bipartite signs, or the nearest to them that elimination gives."""
        if self._signs is not None:
            return self._signs
        self.progress.begin("Testing odd-bipartiteness")
        signs = odd_signs(self.graph, self.backend.compiled, self.progress)
        if not self.progress.stopped:
            self._signs = signs
        return signs
