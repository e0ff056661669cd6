"""The problem with one vertex held at 0: solving it, and bounding it for many vertices at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import EPSILON, Floats, Ints
from cest_cli.bounds.analysis import Analysis
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.jit.lanes import power
from cest_cli.perron.anderson import Anderson
from cest_cli.perron.iteration import FLOOR, perron, step_exponent
from cest_cli.problems.problem import Problem
from cest_cli.tensors.backend import Products
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch

PROBLEM = Problem.parse("L", "H", "min")

LANES = 16
"""Vertices in a batch, which are bounded side by side."""
MAX_STEPS = 150
"""A vertex that is still open after so many is solved instead."""
DEPTH = 4
"""Of the acceleration."""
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
    """Proved."""
    value: float
    """The quotient of the last vector."""


class Iterate(NamedTuple):
    """The last one, with a column for each held vertex."""

    y: Floats
    own_lowers: Floats
    lowers: Floats
    """The best of any iterate."""
    values: Floats


def parts_without(whole: Analysis, vertex: int) -> Iterator[Part]:
    graph = whole.graph
    touches = np.logical_or.reduceat(graph.members == vertex, graph.offsets[:-1])
    rest, vertices = restrict(graph, np.flatnonzero(~touches))
    alone = np.setdiff1d(np.arange(graph.vertex_count), np.append(vertices, vertex))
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
        pair = perron(tensor, -degrees, whole.rounding, whole.tol, whole.watch)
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
        yield from estimate(whole, batch, np.ones(whole.graph.vertex_count), target, whole.watch)


def estimate(
    whole: Analysis, held: Ints, start: Floats, target: float, watch: Watch
) -> list[Estimate]:
    last = iterate(whole, held, start, target, watch)
    return list(map(Estimate, held.tolist(), last.lowers.tolist(), last.values.tolist()))


def iterate(whole: Analysis, held: Ints, start: Floats, target: float, watch: Watch) -> Iterate:
    """Iterate until each held vertex is seen to lie above the target or below it.

    Each has a lane of its own. The iteration is Jacobi's at the target, so that what a vertex has
    to spare goes as its degree.
    """
    k = whole.graph.order
    multiply = Products(whole.graph, whole.backend)
    degrees = whole.graph.degrees[:, None]
    gaps = np.maximum(degrees - target, LEAST_GAP * degrees)
    own = held, np.arange(len(held))
    lowest = np.log(FLOOR) / (k - 1)
    logs = np.tile(np.maximum(np.log(start), lowest)[:, None], len(held))
    lowers = np.zeros(len(held))
    mixer = Anderson(DEPTH)
    for _ in range(MAX_STEPS):
        y = np.exp(logs)
        powers = power(y, k - 1).copy()
        y[own] = 0
        ratios = multiply(y) / powers
        spare = degrees * (1 - whole.rounding) - ratios * (1 + whole.rounding)
        spare[own] = np.inf
        lowers = np.maximum(lowers, spare.min(axis=0))
        masses = powers * y
        values = ((degrees - ratios) * masses).sum(axis=0) / masses.sum(axis=0)
        if ((lowers >= target) | (values < target)).all() or watch.stopped:
            break

        change = np.maximum(_centred_step(ratios / gaps, degrees, k), lowest - logs)
        change[own] = 0
        logs = mixer.extrapolate((logs + change).T, (change * np.sqrt(degrees)).T).T
        logs = np.maximum(logs - logs.max(axis=0), lowest, order="C")
    return Iterate(y, spare.min(axis=0), lowers, values)


def _centred_step(factors: Floats, degrees: Floats, order: int) -> Floats:
    """The change in log y, less its mean. A vertex with no edge left does not move."""
    has_edges = factors > 0
    change = np.log(factors, out=np.zeros_like(factors), where=has_edges) * step_exponent(order)
    return change - has_edges * (change * degrees).sum(axis=0) / degrees.sum()
