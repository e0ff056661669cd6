"""A local maximum of A x^k over x ≥ 0 with ‖x‖_p = 1, for p below k.

Such a maximum lies on few vertices, where the norm is not smooth. So in place of CEST, the step
x_i^p ← x_i (A x^(k-1))_i, which never descends, finds the support, and Newton's method ends on it.
"""

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.settings import Settings
from cest_cli.model.tensors import series
from cest_cli.model.tensors.backend import Products
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import TINY, Floats, Ints, inner, totals
from cest_cli.runtime.progress import Progress
from cest_cli.search import cest
from cest_cli.search.run import Follower, Run, Start

ROUND = 20
"""So many steps come between two looks at the value."""
MOST_ROUNDS = 15
STEPS_TOGETHER = 80
SLOW_GAIN = 1e-5
"""A round that gains a smaller share ends the climb."""
FADED = 1e-9
"""An entry with this share of the largest one's mass is left out until it wants to grow."""
MEMBERSHIP_WORK = 6
PRODUCT_WORK = 20000
"""One product takes this work, in the search's unit of about a nanosecond."""

MAX_SUPPORT = 300
"""Each of Newton's steps takes a dense Hessian apart, so a larger support gets none."""
NEWTON_STEPS = 40
ROUNDING = 1e-14
"""This share of the value is only rounding."""
FLAT = 1e-10
"""This share of the value is added to each curvature, so that a flat axis is followed far."""
MOST_CUTS = 30
CUT = 3
"""A step that loses ground is divided by this."""
MOST_SHRINKING = 20
"""Above p = 1 no entry reaches 0, and a step divides one by at most this."""

MOST_SUPPORTS = 20
"""One run may try this many supports in turn."""
LIFT = 0.1
"""The lift is this share of the largest entry.

It is added everywhere to a start that holds no edge.
"""
REVIVED = 0.02
"""An entry at 0 that wants to grow gets this share of the largest."""
SMALL = 1e-3
"""Above p = 1, an entry below this share of the largest just follows from the others."""
MOST_WHOLE_STEPS = 1000
SMOOTH_P = 1.5
"""From this p on, CEST may finish where those steps crawl."""


def suits(tensor: Tensor) -> bool:
    problem = tensor.problem
    k = tensor.order
    is_below_k = problem.eig.exponent(k) < k and not problem.is_z_at(k)
    return problem.is_adjacency_max and tensor.graph.uniform and is_below_k


class ActiveSet:
    """The edges among some of the vertices, as columns."""

    def __init__(self, graph: EdgeSet, p: float) -> None:
        self.p = p
        self.vertices = np.arange(graph.vertex_count)
        self.edges = graph.edges.T
        self.weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        self.work = 0

    def narrow(self, kept: Ints) -> None:
        numbers = np.full(len(self.vertices), -1)
        numbers[kept] = np.arange(len(kept))
        edges = numbers[self.edges]
        inside = edges.min(axis=0) >= 0
        self.vertices = self.vertices[kept]
        self.edges = np.ascontiguousarray(edges[:, inside])
        self.weights = self.weights[inside]

    def product(self, x: Floats) -> Floats:
        self.work += MEMBERSHIP_WORK * self.edges.size + PRODUCT_WORK
        shares = series.partials(x[self.edges], len(self.edges)) * self.weights
        return totals(self.edges.ravel(), shares.ravel(), len(x))

    def value(self, x: Floats) -> float:
        return float(x @ self.product(x) / (x**self.p).sum() ** (len(self.edges) / self.p))

    def climb(self, x: Floats, rounds: int) -> tuple[Floats, float]:
        """Climb, and return the entries on the vertices that are left, and their value."""
        value = 0.0
        for _ in range(rounds):
            for _ in range(ROUND):
                masses = x / x.max() * self.product(x / x.max())
                if not masses.any():
                    return x, 0.0
                x = (masses / masses.sum()) ** (1 / self.p)
            x = self._without_faded(x, masses)
            before = value
            value = self.value(x)
            if value < before * (1 + SLOW_GAIN):
                break
        return x, value

    def newton(self, x: Floats) -> Floats:
        """Take Newton's steps in relative changes, so that small entries count alike.

        At p = 1 some may reach 0.
        """
        for _ in range(NEWTON_STEPS):
            x = x / (x**self.p).sum() ** (1 / self.p)
            value, step = self._newton_step(x)
            trial = None if step is None else self._line_search(x, value, step)
            if trial is None:
                break
            x = self._without_faded(trial, trial**self.p)
        return x

    def _without_faded(self, x: Floats, masses: Floats) -> Floats:
        kept = np.flatnonzero(masses > FADED * masses.max())
        self.narrow(kept)
        return x[kept]

    def _newton_step(self, x: Floats) -> tuple[float, Floats | None]:
        """Return the value at a unit x, and the relative change to make.

        None if x is stationary.
        """
        size = len(x)
        k = len(self.edges)
        masses = x**self.p
        roots = np.sqrt(masses)
        terms = self.weights * x[self.edges].prod(axis=0)
        shares = totals(self.edges.ravel(), np.tile(terms, k), size)
        value = shares.sum()
        errors = (shares - value * masses) / roots
        if not np.abs(errors / roots).max() > ROUNDING * value:
            return value, None
        pairs = (self.edges[:, None] * size + self.edges).ravel()
        hessian = totals(pairs, np.tile(terms, k * k), size**2).reshape(size, size)
        hessian -= np.diag(shares + (self.p - 1) * value * masses)
        hessian /= np.outer(roots, roots)
        tangent = np.eye(size) - np.outer(roots, roots)
        curvatures, axes = np.linalg.eigh(tangent @ hessian @ tangent)
        # Taking every curvature as negative leaves a saddle.
        return value, axes @ (axes.T @ errors / (np.abs(curvatures) + FLAT * value)) / roots

    def _line_search(self, x: Floats, value: float, step: Floats) -> Floats | None:
        length = 1.0
        least = x / MOST_SHRINKING
        if self.p == 1:  # Go no further than where the first entry reaches 0.
            length = min(1.0, 1 / max(-step.min(), TINY))
            least = np.zeros(len(x))
        for _ in range(MOST_CUTS):
            trial = np.maximum(x * (1 + length * step), least)
            if self.value(trial) >= value * (1 - ROUNDING):
                return trial
            length /= CUT
        return None


def climbed_together(tensor: Tensor, starts: Floats) -> tuple[Floats, Floats]:
    """Return each column after a short climb, and its value.

    On a small hypergraph this is far cheaper.
    """
    p = tensor.problem.eig.exponent(tensor.order)
    multiply = Products(tensor.graph, tensor.backend)
    x = starts
    for _ in range(STEPS_TOGETHER):
        masses = x * multiply(x)
        x = (masses / masses.sum(axis=0) + FADED) ** (1 / p)
    return x, (x * multiply(x)).sum(axis=0)


def finish(tensor: Tensor, start: Start, settings: Settings, progress: Progress) -> Run:
    p = tensor.problem.eig.exponent(tensor.order)
    follower = Follower(tensor, start, settings, progress)
    x = np.abs(start.vector(tensor.graph.vertex_count))
    for _ in range(MOST_SUPPORTS):
        if (found := _best_on_support(tensor, x, progress)) is None:
            x = x + LIFT * x.max()
            continue
        x, product = _filled_in(follower, found)
        if not follower.goes_on(x, product):
            return follower.outcome()
        if p >= SMOOTH_P:
            nearly = Start(start.seed, start.index, x, start.traced)
            return cest.finish(tensor, nearly, settings, progress)
        x = _revived(x, product, follower.value)
    follower.goes_on(x, follower.apply(x))
    return follower.outcome()


def _best_on_support(tensor: Tensor, x: Floats, progress: Progress) -> Floats | None:
    """Return a unit vector within the support of x, or None if that holds no edge."""
    norm = tensor.problem.eig
    support = ActiveSet(tensor.graph, norm.exponent(tensor.order))
    support.narrow(np.flatnonzero(x > 0))
    entries, value = support.climb(x[support.vertices], 1 if progress.stopped else MOST_ROUNDS)
    if value == 0:
        return None
    if len(entries) <= MAX_SUPPORT and not progress.stopped:
        entries = support.newton(entries)
    best = np.zeros(len(x))
    best[support.vertices] = entries
    return norm.normalised(best)


def _filled_in(follower: Follower, x: Floats) -> tuple[Floats, Floats]:
    """Above p = 1, take steps on all the entries. Returns the vector, with A x^(k-1).

    Those that were left out are not 0 there. They are so small that CEST could not settle them,
    and that the usual step would take long to reach them.
    """
    norm = follower.tensor.problem.eig
    p = norm.exponent(follower.tensor.order)
    product = follower.apply(x)
    for _ in range(0 if p == 1 else MOST_WHOLE_STEPS if p < 2 else ROUND):
        if not follower.goes_on(x, product):
            break
        shares = product / inner(product, x)
        stepped = (x * shares) ** (1 / p)
        small = SMALL * x.max()
        following = np.minimum(np.minimum(shares, 1) ** (1 / (p - 1)), np.maximum(stepped, small))
        x = norm.normalised(np.where(x < small, following, stepped))
        product = follower.apply(x)
    return x, product


def _revived(x: Floats, product: Floats, value: float) -> Floats:
    """The climb never lifts an entry from 0, so those that would gain get a start."""
    return np.where((x == 0) & (product > value), REVIVED * x.max(), x)
