"""The positive fixed point of a map from the vertices to the edges and back.

With B the incidence matrix it solves λ x = B (w y) + diagonal · x, where y = (Bᵀ x^p)^(1/p). The
map is monotone and of degree 1, so λ lies between the least and the largest ratio of the two sides.
It needs no tensor, and takes edges of any size.

As in `iteration`, the steps are in logarithms and accelerated, and Newton–Noda steps take over
where they crawl.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.proofs.perron.anderson import accelerate
from cest_cli.proofs.perron.lanczos import leading_vector
from cest_cli.runtime.arrays import EPSILON, Floats, totals
from cest_cli.runtime.progress import Progress

SETTLED = 1e-12
"""How far apart the ratios may end, relatively, beside rounding."""
DEPTH = 8
ROUND = 60
BRISK = 100
"""A round that cuts the error by less is crawling."""
MOST_ROUNDS = 300
MOST_NEWTON_STEPS = 100
WIDEST_DEGREES = 1e12
SMOOTHING_STEPS = 8
"""So many plain steps follow Lanczos's.

Each takes the accuracy of the large entries one edge further out.
"""
LEAST_LOG = -500
"""While every x^p has a larger logarithm, plain products do not underflow."""


class NodeEdgeIterate(NamedTuple):
    logs: Floats
    """These are the logarithms of x, whose largest entry is 1."""
    edge_logs: Floats
    log_ratios: Floats
    """These are the logarithms of the ratios of B (w y) to x."""
    lower: float
    upper: float
    rounding: float
    """A bound on the error of either."""

    @property
    def error(self) -> float:
        width = self.upper - self.lower
        return width / self.upper if np.isfinite(width) else np.inf

    @property
    def is_settled(self) -> bool:
        return self.error <= SETTLED + self.rounding / self.upper


class NodeEdge:
    def __init__(
        self, graph: Hypergraph, p: float, progress: Progress, diagonal: Floats | float = 0.0
    ):
        """The hypergraph is connected. Only p = 1 may have a diagonal, which is not positive."""
        self._graph = graph
        self._p = p
        self._progress = progress
        self._diagonal = diagonal
        self._weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        ones = np.ones(len(graph.members))
        shape = graph.edge_count, graph.vertex_count
        self._by_edge = sp.csr_array((ones, graph.members, graph.offsets.astype(np.int32)), shape)
        self._by_vertex = self._by_edge.T.tocsr()
        self._terms = int(np.diff(self._by_vertex.indptr).max()) + graph.order / p
        self._steps = 0
        self._best = self._measure(np.log(self._by_lanczos() if p == 1 else graph.degrees))
        self._latest = self._best

    def solve(self) -> NodeEdgeIterate:
        newton_helps = True
        for _ in range(MOST_ROUNDS):
            before = self._best.error
            accelerate(self, ROUND, DEPTH)
            if self.is_over():
                break
            if newton_helps and self._best.error > before / BRISK:
                newton_helps = self._newton()
        return self._best

    def is_over(self) -> bool:
        return self._best.is_settled or self._progress.stopped

    def _by_lanczos(self) -> Floats:
        """At p = 1 the map is a symmetric matrix, and this settles the large entries far sooner."""
        degrees = self._graph.degrees
        if degrees.max() > WIDEST_DEGREES * degrees.min():
            return degrees
        x = np.abs(leading_vector(self._multiply, degrees, self._progress))
        for _ in range(SMOOTHING_STEPS):
            x = self._multiply(np.maximum(x / x.max(), EPSILON**2))
        return np.maximum(x, EPSILON**2 * x.max())

    def _multiply(self, x: Floats) -> Floats:
        return self._by_vertex @ (self._weights * (self._by_edge @ x)) + self._diagonal * x

    def _measure(self, logs: Floats) -> NodeEdgeIterate:
        p = self._p
        logs = logs - logs.max()
        depth = -float(logs.min())
        edge_logs = _log_sums(self._by_edge, p * logs) / p
        log_ratios = _log_sums(self._by_vertex, edge_logs, self._weights) - logs
        with np.errstate(over="ignore"):
            ratios = np.exp(log_ratios)
        rounding = EPSILON * (self._terms + 8 * (depth + 8)) * float(ratios.max())
        ratios += self._diagonal
        return NodeEdgeIterate(
            logs, edge_logs, log_ratios, float(ratios.min()), float(ratios.max()), rounding
        )

    def _move_to(self, logs: Floats) -> NodeEdgeIterate:
        point = self._measure(logs)
        if point.error < self._best.error:
            self._best = point
        self._steps += 1
        self._progress.step(self._steps, point.error)
        return point

    def step(self) -> tuple[Floats, Floats]:
        change = self._log_step(self._latest)
        return self._latest.logs + change, change

    def visit(self, logs: Floats) -> None:
        self._latest = self._move_to(logs)

    def _log_step(self, point: NodeEdgeIterate) -> Floats:
        """With a diagonal the ratios may oscillate, and a shift by half of λ damps that."""
        if not np.any(self._diagonal):
            return point.log_ratios - point.log_ratios[point.logs.argmax()]
        ratios = np.exp(np.minimum(point.log_ratios, -LEAST_LOG)) + self._diagonal
        steps = np.log(np.maximum(ratios, 0) + self._best.upper / 2)
        return steps - steps[point.logs.argmax()]

    def _newton(self) -> bool:
        """The map is concave in x^max(p, 1), so `noda` has the argument. False if one fails."""
        from cest_cli.model.tensors.factorisation import factorise, is_affordable

        power = max(self._p, 1)
        point = self._best
        size = len(point.logs)
        for number in range(MOST_NEWTON_STEPS):
            if self.is_over():
                break
            shift = point.upper * (1 + SETTLED) + point.rounding - self._diagonal
            own = np.exp(np.minimum(power * (np.log(shift) - point.log_ratios), -LEAST_LOG))
            matrix = self._linearised(point, own)
            if number == 0 and not is_affordable(matrix):
                return False
            if (factors := factorise(matrix, self._progress)) is None:
                return False
            gains = factors.solve(np.append(np.ones(size), np.zeros(len(point.edge_logs))))[:size]
            if not (np.isfinite(gains) & (gains > 0)).all():
                return False
            point = self._move_to(point.logs + np.log(gains) / power)
        return True

    def _linearised(self, point: NodeEdgeIterate, own: Floats) -> sp.csr_array:
        """Return the matrix for the factors by which the vertices and the edges grow, in that
        order.
        """
        graph = self._graph
        edges = np.repeat(np.arange(graph.edge_count), graph.sizes)
        of_vertex = self._p * (point.logs[graph.members] - point.edge_logs[edges])
        of_edge = (point.edge_logs + np.log(self._weights))[edges]
        of_edge -= (point.logs + point.log_ratios)[graph.members]
        to_edges, to_vertices = (
            sp.csr_array((-np.exp(shares), graph.members, graph.offsets), self._by_edge.shape)
            for shares in (of_vertex, of_edge)
        )
        blocks = [[sp.diags_array(own), to_vertices.T], [to_edges, sp.eye_array(graph.edge_count)]]
        return sp.block_array(blocks, format="csr")


def _log_sums(matrix: sp.csr_array, logs: Floats, weights: Floats | None = None) -> Floats:
    """Return the logarithms of the matrix times weights · exp(logs), whatever their range is."""
    top = logs.max()
    if logs.min() - top > LEAST_LOG:
        sums = matrix @ (np.exp(logs - top) if weights is None else np.exp(logs - top) * weights)
        if sums.min() > np.exp(LEAST_LOG):
            return np.asarray(np.log(sums) + top)
    terms = (logs if weights is None else logs + np.log(weights))[matrix.indices]
    tops = np.maximum.reduceat(terms, matrix.indptr[:-1])
    rows = np.repeat(np.arange(len(tops)), np.diff(matrix.indptr))
    return tops + np.log(totals(rows, np.exp(terms - tops[rows])))
