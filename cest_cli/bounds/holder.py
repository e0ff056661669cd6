"""Above p = k the problem is concave in x^[p], and every positive y bounds its maximum.

With ‖y‖_p = 1 and the ratios r_i = (A y^(k-1))_i / y_i^(p-1), the p-spectral radius is at most
(k/p) max r + (1 − k/p) A y^k. The iteration y ← (A y^(k-1))^(1/(p−1)) makes the ratios equal.
"""

import math

import numpy as np

from cest_cli.arrays import EPSILON, Floats, totals
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound, Verdict
from cest_cli.bounds.evidence import Grounds, Holder
from cest_cli.bounds.spreading import over_components
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.perron.anderson import Anderson
from cest_cli.perron.iteration import DEPTH, ENTRYWISE, EXEMPT, FLOOR, ROUND, WIDTH
from cest_cli.problems.problem import Problem
from cest_cli.tensors.backend import Adjacency

SMALL = 300
"""Components with fewer edges than this are solved together."""
MAX_ROUNDS = 100
NEWTON_STEPS = 30


def verdict(whole: Analysis, problem: Problem) -> Verdict | None:
    graph = whole.graph
    components = whole.components
    p = problem.eig.exponent(graph.order)
    k = graph.order
    if not (p > k and problem.sign > 0 and (problem.diagonal, problem.coupling) == (0, 1)):
        return None
    whole.watch.begin("Closing the bounds")
    is_small = np.bincount(components.of_edge) < SMALL
    groups = [whole.part(index) for index in np.flatnonzero(~is_small).tolist()]
    if is_small.any():
        small, vertices = restrict(graph, np.flatnonzero(is_small[components.of_edge]))
        groups.append((whole.derive(small), vertices))
    ceilings, values = np.empty((2, components.count))
    positive = np.empty(graph.vertex_count)
    logs = np.empty(graph.vertex_count)
    history = list[float]()
    for group, where in groups:
        balance = _Balance(group, p)
        own = np.unique(components.of_vertex[where])
        logs[where] = balance.finish()
        ceilings[own] = balance.uppers
        values[own] = balance.values
        positive[where] = balance.best
        history = max(history, balance.history, key=len)
    # A component's share of Σ x^p goes as its value to the power p/(p − k).
    logs += (np.log(values / values.max()) / (p - k))[components.of_vertex]
    far = over_components(problem, k, ceilings)
    reason = "the Collatz–Wielandt bound for a p-norm"
    bound = Bound(far, reason, np.exp(logs - logs.max()), history=tuple(history), logs=logs)
    return Verdict(bound, ceilings, ceilings < -np.inf, Grounds([(ceilings, Holder(positive))]))


class _Balance:
    """On every component at once, each scaled so that its largest entry is 1."""

    def __init__(self, part: Analysis, p: float) -> None:
        self.part = part
        self.p = p
        self.homes = part.components.of_vertex
        self.adjacency = Adjacency(part.graph, part.backend)
        self.share = part.graph.order / p
        self.uppers = np.full(part.components.count, np.inf)
        self.history = list[float]()
        self.best = np.ones(part.graph.vertex_count)
        self._visit(np.log(part.graph.degrees) / p)

    def _visit(self, logs: Floats) -> None:
        part = self.part
        p = self.p
        maxima = self.part.components.maxima
        self.logs = np.maximum(logs - maxima(logs)[self.homes], math.log(FLOOR) / p)
        y = np.exp(self.logs)
        self.powers, shares = np.maximum(y**p, 1e-300), y * self.adjacency(y)
        self.masses = totals(self.homes, self.powers)
        forms = totals(self.homes, shares)
        self.means = forms / self.masses
        self.values = forms / self.masses**self.share
        ratios = shares / self.powers / self.means[self.homes]
        self.errors = np.log(np.maximum(ratios, FLOOR))
        excess = self.share * (maxima(ratios) - 1)
        rounding = 2 * part.rounding + (2 * part.components.vertex_counts + 16) * EPSILON
        uppers = self.values * (1 + excess) * (1 + rounding)
        self.best = np.where((uppers < self.uppers)[self.homes], y, self.best)
        self.uppers = np.minimum(uppers, self.uppers)
        entrywise = np.abs(self.errors).max(where=self.powers > EXEMPT, initial=0)
        entrywise /= max(min(ENTRYWISE, part.tol / 2), part.rounding, 8 * p * EPSILON)
        self.history.append(max(float(excess.max()) / max(WIDTH, part.rounding), entrywise) * WIDTH)
        part.watch.step(len(self.history), self.history[-1])

    def _is_over(self) -> bool:
        return self.history[-1] <= WIDTH or self.part.watch.stopped

    def finish(self) -> Floats:
        """The logarithms of a vector with unit p-norm on each component."""
        for _ in range(MAX_ROUNDS):
            mixer = Anderson(DEPTH)
            before = min(self.history)
            for _ in range(ROUND):
                if self._is_over():
                    return self._with_tail() - (np.log(self.masses) / self.p)[self.homes]
                change = np.maximum(
                    self.errors / max(self.p - 1, 1.5), math.log(FLOOR) / self.p - self.logs
                )
                self._visit(mixer.extrapolate(self.logs + change, change))
            if min(self.history) > before / 1000:
                self._newton()
        return self.logs - (np.log(self.masses) / self.p)[self.homes]

    def _newton(self) -> None:
        """On long, thin hypergraphs the iteration crawls."""
        from scipy.sparse.linalg import bicgstab

        from cest_cli.perron.tails import newton_matrix
        from cest_cli.tensors.factorisation import factorise, is_affordable
        from cest_cli.tensors.logarithms import LogAdjacency

        part = self.part
        adjacency = LogAdjacency(self.part.graph)
        for _ in range(NEWTON_STEPS):
            if self._is_over():
                return
            adjacency(self.logs)
            matrix = newton_matrix(adjacency, self.logs, self.p - 1)
            if part.components.count == 1 and not is_affordable(matrix):
                change = bicgstab(matrix, self.errors, rtol=1e-4, maxiter=300)[0]
            elif factors := factorise(matrix, part.watch):
                change = factors.solve(self.errors)
            else:
                return
            if np.isfinite(change).all():
                self._visit(self.logs + change)

    def _with_tail(self) -> Floats:
        if self.powers.min() > EXEMPT or self.part.watch.stopped:
            return self.logs
        from cest_cli.perron.tails import settle

        tail = self.powers < 1e20 * EXEMPT
        y = np.exp(self.logs)
        logs = settle(
            self.part.graph, y, tail, self.means[self.homes[tail]], self.p - 1, self.part.watch
        )
        return self.logs if logs is None else logs
