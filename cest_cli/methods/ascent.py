"""A local maximum of A x^k over x ≥ 0 with ‖x‖_p = 1, for p below k.

Such a maximum lies on few vertices, where the norm is not smooth. So in place of CEST, the step
x_i^p ← x_i (A x^(k-1))_i, which never descends, finds the support, and Newton's method ends on it.
"""

import numpy as np

from cest_cli.arrays import Floats, Ints, totals
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.methods import cest
from cest_cli.methods.run import Follower, Run, Start
from cest_cli.settings import Settings
from cest_cli.tensors import series
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch

ROUND = 20
FADED = 1e-9
"""An entry with this share of the largest one's mass is left out until it wants to grow."""
MAX_SUPPORT = 300


def suits(tensor: Tensor) -> bool:
    problem = tensor.problem
    k = tensor.order
    is_plain = (problem.sign, problem.diagonal, problem.coupling) == (1, 0, 1)
    return (
        is_plain and tensor.graph.uniform and problem.eig.exponent(k) < k and not problem.is_z_at(k)
    )


class Support:
    """The edges among some of the vertices, as columns."""

    def __init__(self, graph: Hypergraph, p: float) -> None:
        self.p = p
        self.vertices = np.arange(graph.vertex_count)
        self.edges = graph.edges.T
        self.weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        self.work = 0

    def narrow(self, kept: Ints) -> None:
        numbers = np.full(len(self.vertices), -1)
        numbers[kept] = np.arange(len(kept))
        inside = (edges := numbers[self.edges]).min(axis=0) >= 0
        self.vertices = self.vertices[kept]
        self.edges = np.ascontiguousarray(edges[:, inside])
        self.weights = self.weights[inside]

    def product(self, x: Floats) -> Floats:
        self.work += 6 * self.edges.size + 20000
        shares = series.partials(x[self.edges], len(self.edges)) * self.weights
        return totals(self.edges.ravel(), shares.ravel(), len(x))

    def climb(self, x: Floats, rounds: int) -> tuple[Floats, float]:
        """Returns the entries on the vertices that are left, and their value."""
        value = 0.0
        for _ in range(rounds):
            before = value
            for _ in range(ROUND):
                masses = x / x.max() * self.product(x / x.max())
                if not masses.any():
                    return x, 0.0
                x = (masses / masses.sum()) ** (1 / self.p)
            self.narrow(kept := np.flatnonzero(masses > FADED * masses.max()))
            x = x[kept]
            if (value := self.value(x)) < before * (1 + 1e-5):
                break
        return x, value

    def value(self, x: Floats) -> float:
        return float(x @ self.product(x) / (x**self.p).sum() ** (len(self.edges) / self.p))

    def newton(self, x: Floats) -> Floats:
        """In relative changes, so that small entries count alike. At p = 1 some may reach 0."""
        for _ in range(40):
            x = x / (x**self.p).sum() ** (1 / self.p)
            k = len(self.edges)
            masses = x**self.p
            terms = self.weights * x[self.edges].prod(axis=0)
            shares = totals(self.edges.ravel(), np.tile(terms, k), len(x))
            value = shares.sum()
            roots = np.sqrt(masses)
            errors = (shares - value * masses) / roots
            if not np.abs(errors / roots).max() > 1e-14 * value:
                break
            pairs = (self.edges[:, None] * len(x) + self.edges).ravel()
            hessian = totals(pairs, np.tile(terms, k * k), len(x) ** 2).reshape(len(x), -1)
            hessian = (hessian - np.diag(shares + (self.p - 1) * value * masses)) / np.outer(
                roots, roots
            )
            tangent = np.eye(len(x)) - np.outer(roots, roots)
            curvatures, axes = np.linalg.eigh(tangent @ hessian @ tangent)
            # Taking every curvature as negative leaves a saddle. A flat axis is followed far.
            step = axes @ (axes.T @ errors / (np.abs(curvatures) + 1e-10 * value)) / roots
            length = min(1.0, 1 / max(-step.min(), 1e-300)) if self.p == 1 else 1.0
            for _ in range(30):
                trial = np.maximum(x * (1 + length * step), 0 if self.p == 1 else x / 20)
                if self.value(trial) >= value * (1 - 1e-14):
                    break
                length /= 3
            else:
                break
            self.narrow(kept := np.flatnonzero(trial**self.p > FADED * trial.max() ** self.p))
            x = trial[kept]
        return x


def finish(tensor: Tensor, start: Start, settings: Settings, watch: Watch) -> Run:
    graph = tensor.graph
    norm = tensor.problem.eig
    p = norm.exponent(graph.order)
    follower = Follower(tensor, start, settings, watch)
    x = np.abs(start.vector(graph.vertex_count))
    for _ in range(20):
        support = Support(graph, p)
        support.narrow(np.flatnonzero(x > 0))
        entries, value = support.climb(x[support.vertices], 1 if watch.stopped else 15)
        if value == 0:  # The start holds no edge.
            x = x + 0.1 * x.max()
            continue
        x = np.zeros(graph.vertex_count)
        is_small = len(entries) <= MAX_SUPPORT and not watch.stopped
        entries = support.newton(entries) if is_small else entries
        x[support.vertices] = entries
        x = norm.normalised(x)
        for _ in range(30 * (p > 1)):  # What was left out follows from the rest.
            product = follower.apply(x)
            wanted = np.minimum(product / (product @ x), 1) ** (1 / (p - 1))
            wanted[support.vertices] = x[support.vertices]
            x, is_settled = wanted, np.allclose(wanted, x, rtol=1e-3, atol=1e-12)
            if is_settled:
                break
        if not follower.goes_on(x, product := follower.apply(x)):
            break
        if p >= 1.5:
            return cest.finish(
                tensor, Start(start.seed, start.index, x, start.traced), settings, watch
            )
        x = np.where((x == 0) & (product > follower.value), 0.02 * x.max(), x)
    else:
        follower.goes_on(x, follower.apply(x))
    return follower.outcome()
