"""For p above k, the positive y with A y^(k-1) = λ y^[p-1], on every component at once."""

import math

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.backend import Adjacency, Backend, work_of
from cest_cli.proofs.perron.anderson import accelerate
from cest_cli.proofs.perron.grouped import Ratios, bracket_rounding
from cest_cli.proofs.perron.iteration import (
    DEPTH,
    ENTRYWISE,
    EXEMPT,
    FINE_WIDTH,
    FLOOR,
    MOST_FINE_WORK,
    ROUND,
    TAIL_MARGIN,
    WIDTH,
    step_exponent,
)
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.progress import Progress

MAX_ROUNDS = 100
BRISK = 1000
"""A round that cuts the error by less is crawling, as on long, thin hypergraphs."""
NEWTON_STEPS = 30
KRYLOV_TOL = 1e-4
KRYLOV_STEPS = 300
"""BiCGSTAB gets this tolerance and these steps, where a factorisation is too costly.

Newton's method needs only a rough solution.
"""


class Balance:
    def __init__(
        self,
        components: Components[Hypergraph],
        backend: Backend,
        p: float,
        rounding: float,
        tol: float,
        progress: Progress,
    ) -> None:
        graph = components.graph
        self._graph = graph
        self._components = components
        self._adjacency = Adjacency(graph, backend)
        self._p = p
        self._progress = progress
        self._padding = 1 + bracket_rounding(components, rounding)
        is_small = work_of(components.graph) <= MOST_FINE_WORK
        self._width = max(FINE_WIDTH if is_small else WIDTH, rounding)
        # A ratio magnifies the rounding of its entry p times.
        self._entrywise = max(min(ENTRYWISE, tol / 2), rounding, 8 * p * EPSILON)

        self.uppers = np.full(components.count, np.inf)
        """The best bound on each component, padded for rounding."""
        self.positive = np.ones(graph.vertex_count)
        """The vector whose ratios give those."""
        self.history: list[float] = []
        """After each step, an error that is `WIDTH` where the goals are just met."""
        self.visit(np.log(graph.degrees) / p)

    @property
    def values(self) -> Floats:
        """The latest quotient on each component."""
        return self._bracket.lower

    def finish(self) -> Floats:
        """Return the logarithms of a vector with unit p-norm on each component."""
        for _ in range(MAX_ROUNDS):
            before = min(self.history)
            accelerate(self, ROUND, DEPTH)
            if self.is_over():
                break
            if min(self.history) > before / BRISK:
                self._newton()
        norms = np.log(self._bracket.masses) / self._p
        return self._with_tail() - norms[self._components.of_vertex]

    def visit(self, logs: Floats) -> None:
        homes = self._components.of_vertex
        self._logs = np.maximum(logs - self._components.maxima(logs)[homes], self._lowest)
        y = np.exp(self._logs)
        ratios = Ratios(self._components, self._adjacency, y, self._graph.order, self._p)
        self._masses = ratios.masses
        self._bracket = bracket = ratios.bracket()
        self._errors = np.log(np.maximum(ratios.values / bracket.means[homes], FLOOR))

        uppers = bracket.upper * self._padding
        self.positive = np.where((uppers < self.uppers)[homes], ratios.y, self.positive)
        self.uppers = np.minimum(uppers, self.uppers)
        width = float((bracket.upper / bracket.lower).max()) - 1
        entrywise = np.abs(self._errors).max(where=self._masses > EXEMPT, initial=0)
        self.history.append(max(width / self._width, entrywise / self._entrywise) * WIDTH)
        self._progress.step(len(self.history), self.history[-1])

    @property
    def _lowest(self) -> float:
        return math.log(FLOOR) / self._p

    def is_over(self) -> bool:
        return self.history[-1] <= WIDTH or self._progress.stopped

    def step(self) -> tuple[Floats, Floats]:
        change = np.maximum(self._errors * step_exponent(self._p), self._lowest - self._logs)
        return self._logs + change, change

    def _newton(self) -> None:
        from scipy.sparse.linalg import bicgstab

        from cest_cli.model.tensors.factorisation import factorise, is_affordable
        from cest_cli.model.tensors.logarithms import LogAdjacency
        from cest_cli.proofs.perron.tails import newton_matrix

        adjacency = LogAdjacency(self._graph)
        for _ in range(NEWTON_STEPS):
            if self.is_over():
                return
            adjacency(self._logs)
            matrix = newton_matrix(adjacency, self._logs, self._p - 1)
            if self._components.count == 1 and not is_affordable(matrix):
                change, _ = bicgstab(matrix, self._errors, rtol=KRYLOV_TOL, maxiter=KRYLOV_STEPS)
            elif factors := factorise(matrix, self._progress):
                change = factors.solve(self._errors)
            else:
                return
            if np.isfinite(change).all():
                self.visit(self._logs + change)

    def _with_tail(self) -> Floats:
        """Return the logarithms, with those at the floor put right if the others have converged."""
        if self._masses.min() > EXEMPT or self.history[-1] > WIDTH or self._progress.stopped:
            return self._logs
        from cest_cli.proofs.perron.tails import settle

        tail = self._masses < TAIL_MARGIN * EXEMPT
        gaps = self._bracket.means[self._components.of_vertex[tail]]
        logs, is_settled = settle(self._graph, self._logs, tail, gaps, self._p - 1, self._progress)
        return logs if is_settled else self._logs
