"""The problem with one vertex held at 0: solving it, and bounding it for many vertices at once."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.backend import Products
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.perron.anderson import accelerate
from cest_cli.proofs.perron.iteration import FLOOR, perron, step_exponent
from cest_cli.runtime.arrays import EPSILON, Floats, Ints
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.connectivity.diffusion import laplacian_solver

PROBLEM = Problem.parse("L", "H", "min")

LANES = 16
"""A batch has this many vertices, which are bounded side by side."""
MAX_STEPS = 150
"""A vertex that is still open after so many is solved instead."""
FIRST_STEPS = 12
DIFFUSED_STEPS = 40
LONGEST_STEP = 1.0
"""A step moves the logarithm of an entry by at most this."""
CLOSE = 1e-9
"""This distance is well within the tolerance of a proof."""
DEPTH = 4
"""The acceleration remembers this many steps."""
LEAST_GAP = 1e-3
"""The share of a degree that a step divides by, where the target takes nearly all of it."""


class Part(NamedTuple):
    """A component of what is left."""

    value: float
    lower: float
    upper: float
    vertices: Ints
    vector: Floats
    positive: Floats
    """The vector whose ratios give `lower`."""
    logs: Floats


class Estimate(NamedTuple):
    vertex: int
    lower: float
    """The lower bound is proved."""
    value: float
    """The quotient of the last vector."""


class Iterate(NamedTuple):
    """This is the last iterate, with a column for each held vertex."""

    y: Floats
    own_lowers: Floats
    lowers: Floats
    """The best of any iterate."""
    values: Floats


def parts_without(whole: Analysis, vertex: int) -> Iterator[Part]:
    graph = whole.graph
    touches = np.logical_or.reduceat(graph.members == vertex, graph.offsets[:-1])
    rest, vertices = restrict(graph, np.flatnonzero(~touches))
    alone = np.setdiff1d(
        np.arange(graph.vertex_count), np.append(vertices, vertex), assume_unique=True
    )
    if len(alone):  # Each of these has its degree as its value, so the least will do.
        lightest = alone[graph.degrees[alone].argmin()]
        degree = float(graph.degrees[lightest])
        lower, upper = degree * (1 - whole.rounding), degree * (1 + whole.rounding)
        yield Part(degree, lower, upper, np.array([lightest]), np.ones(1), np.ones(1), np.zeros(1))
    components = Components(rest)
    for index in range(components.count):
        part, own = components.part(index)
        tensor = Tensor(part, PROBLEM, whole.backend)
        degrees = graph.degrees[vertices[own]]
        pair = perron(tensor, -degrees, whole.rounding, whole.tol, whole.progress)
        masses = power(pair.vector, graph.order)
        diagonal = float(degrees @ masses / masses.sum())
        value = diagonal - float(tensor.adjacency(pair.vector) @ pair.vector / masses.sum())
        upper = value + 2 * diagonal * (whole.rounding + 2 * len(masses) * EPSILON)
        yield Part(
            value, -pair.upper, upper, vertices[own], pair.vector, pair.positive, pair.all_logs
        )


def batches(vertices: Ints) -> Iterator[Ints]:
    return (vertices[first : first + LANES] for first in range(0, len(vertices), LANES))


def estimates(whole: Analysis, vertices: Ints, target: float) -> Iterator[Estimate]:
    for batch in batches(vertices):
        yield from estimate(whole, batch, np.ones(whole.graph.vertex_count), target, whole.progress)


def estimate(
    whole: Analysis, held: Ints, start: Floats, target: float, progress: Progress
) -> list[Estimate]:
    last = iterate(whole, held, start, target, progress)
    return list(map(Estimate, held.tolist(), last.lowers.tolist(), last.values.tolist()))


def iterate(
    whole: Analysis, held: Ints, start: Floats, target: float, progress: Progress
) -> Iterate:
    """Iterate until each held vertex is seen to lie above the target or below it.

    Each has a lane of its own. Jacobi's steps at the target are cheap, and decide most vertices
    soon. Those that nearly tie need many digits, and get them from `diffusion`.
    """
    lanes = _Lanes(whole, held, start, target, progress)
    lanes.advance(lanes.jacobi_step, FIRST_STEPS)
    if not lanes.is_over() and (solve := laplacian_solver(whole.graph, progress)):
        before = lanes.logs
        lanes.wants_digits = True
        lanes.advance(partial(lanes.diffused_step, solve), DIFFUSED_STEPS)
        lanes.wants_digits = False
        if not lanes.is_over():
            lanes.move_to(before)
    lanes.advance(lanes.jacobi_step, MAX_STEPS - FIRST_STEPS)
    return lanes.iterate


class _Lanes:
    def __init__(
        self, whole: Analysis, held: Ints, start: Floats, target: float, progress: Progress
    ) -> None:
        self._whole = whole
        self._target = target
        self._progress = progress
        self._order = whole.graph.order
        self._multiply = Products(whole.graph, whole.backend)
        self._degrees = whole.graph.degrees[:, None]
        self._own = held, np.arange(len(held))
        self._lowest = np.log(FLOOR) / (self._order - 1)
        self._lowers = np.zeros(len(held))
        self._rule: Callable[[], Floats] = self.jacobi_step
        self.wants_digits = False
        """Whether a vertex below the target goes on until its own bounds meet."""
        self.move_to(np.tile(np.log(start)[:, None], len(held)))

    def is_over(self) -> bool:
        _, _, lowers, values = self.iterate
        is_below = values < self._target
        if self.wants_digits:
            is_below &= values - lowers <= CLOSE * (1 + values)
        return bool(((lowers >= self._target) | is_below).all()) or self._progress.stopped

    def move_to(self, logs: Floats) -> None:
        rounding = self._whole.rounding
        self.logs = np.maximum(logs - logs.max(axis=0), self._lowest, order="C")
        y = np.exp(self.logs)
        powers = power(y, self._order - 1).copy()
        y[self._own] = 0
        self._ratios = self._multiply(y) / powers
        spare = self._degrees * (1 - rounding) - self._ratios * (1 + rounding)
        spare[self._own] = np.inf
        own_lowers = spare.min(axis=0)
        self._lowers = np.maximum(self._lowers, own_lowers)
        masses = powers * y
        values = ((self._degrees - self._ratios) * masses).sum(axis=0) / masses.sum(axis=0)
        self.iterate = Iterate(y, own_lowers, self._lowers, values)

    def advance(self, rule: Callable[[], Floats], most: int) -> None:
        self._rule = rule
        accelerate(self, most, DEPTH)

    def step(self) -> tuple[Floats, Floats]:
        """The acceleration wants a row for each lane, and weighs each change by its degree."""
        change = np.maximum(self._rule(), self._lowest - self.logs)
        change[self._own] = 0
        return (self.logs + change).T, (change * np.sqrt(self._degrees)).T

    def visit(self, logs: Floats) -> None:
        self.move_to(logs.T)

    def jacobi_step(self) -> Floats:
        """Return the change in log y, less its mean.

        What a vertex has to spare goes as its degree.
        """
        degrees = self._degrees
        factors = self._ratios / np.maximum(degrees - self._target, LEAST_GAP * degrees)
        has_edges = factors > 0  # A vertex with none left does not move.
        change = np.log(factors, out=np.zeros_like(factors), where=has_edges)
        change *= step_exponent(self._order)
        return change - has_edges * (change * degrees).sum(axis=0) / degrees.sum()

    def diffused_step(self, solve: Callable[[Floats], Floats]) -> Floats:
        """Return Newton's step, with one derivative for all lanes: that at equal entries and none
        held.
        """
        excess = self._ratios - self._degrees + self.iterate.values
        excess *= power(self.iterate.y, self._order)
        return np.clip(solve(excess), -LONGEST_STEP, LONGEST_STEP)
