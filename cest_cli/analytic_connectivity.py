"""Qi's analytic connectivity: the least L x^k over x ≥ 0 with Σ x_i^k = 1 and some x_j = 0.

For one j it is a Perron problem on what is left without the edges at j. Every y > 0 bounds it below
by min_i (d_i − (A y^(k-1))_i / y_i^(k-1)), with y_j = 0 in the product. So a few of the j are
solved, and the others only need a y whose bound reaches the best value.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Floats, Ints
from cest_cli.errors import UsageError
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.hypergraph.incidence import Incidence
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.jit.lanes import power
from cest_cli.perron.iteration import FLOOR, perron, step_exponent
from cest_cli.problems.problem import Problem
from cest_cli.solver.conclusion import rounding_at
from cest_cli.solver.instance import Instance, in_users_units
from cest_cli.solver.result import Bounds, Summary
from cest_cli.tensors.backend import Products
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch
from cest_cli.words import SCHEMA, Record, Status
from cest_cli.workers.pool import Pool

PROBLEM = Problem.parse("L", "H", "min")
REASON = "the Collatz–Wielandt bound without each vertex in turn"
LANES = 16
STEPS = 150
DEPTH = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class Connectivity:
    """What `connectivity` returns."""

    connectivity: float
    vertex: Any
    """The label of the one that is held at 0."""
    status: Status
    bounds: Bounds
    vector: Floats = field(repr=False)
    """With Σ x_i^k = 1."""
    vertices: NDArray[Any] = field(repr=False)
    notes: tuple[str, ...]
    seconds: float
    _hypergraph: Summary = field(repr=False)

    @property
    def eigenvalue(self) -> float:
        return self.connectivity

    def to_dict(self) -> Record:
        """The object that `cest connectivity --json` prints."""
        return {
            "schema": SCHEMA,
            "hypergraph": dict(self._hypergraph.counts),
            "connectivity": self.connectivity,
            "vertex": self.vertex,
            "status": self.status.value,
            "bounds": self.bounds._asdict(),
            "seconds": {"read": self._hypergraph.reading.seconds, "solve": self.seconds},
            "vector_file": None,
            "notes": list(self.notes),
        }


def connectivity_of(instance: Instance, pool: Pool) -> Connectivity:
    began = time.perf_counter()
    graph = instance.graph
    whole = instance.whole
    if graph.vertex_count < 2:
        raise UsageError("The connectivity needs two vertices. Give a larger hypergraph.")
    if (components := whole.components).count > 1:
        vertex = 0
        vector = (components.of_vertex == 1).astype(float)
        value = 0.0
        lower = 0.0
        upper = 0.0
        reason = "the hypergraph is disconnected"
    else:
        search = _Search(instance)
        lower = search.conduct(pool)
        reason = REASON
        vertex = search.vertex
        vector = search.vector
        value = search.value
        upper = value + rounding_at(instance, search.tensor, vector, value)
    is_proved = upper - lower <= instance.tolerance(PROBLEM, value)
    ends = in_users_units(lower, instance.unit, -1), in_users_units(upper, instance.unit, 1)
    stopped = ("Stopped early. This is the best result so far.",) * (
        whole.watch.stopped and not is_proved
    )
    return Connectivity(
        connectivity=in_users_units(max(value, lower), instance.unit),
        vertex=graph.labels[vertex : vertex + 1].tolist()[0],
        status=Status.PROVED if is_proved else Status.BEST_FOUND,
        bounds=Bounds(*ends, reason),
        vector=vector / power(vector, graph.order).sum() ** (1 / graph.order),
        vertices=graph.labels,
        notes=graph.notes + stopped,
        seconds=time.perf_counter() - began,
        _hypergraph=Summary.of(components),
    )


class _Search:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.graph = instance.graph
        self.whole = instance.whole
        self.tensor = Tensor(self.graph, PROBLEM, self.whole.backend)
        self.value = np.inf
        self.vertex = 0
        self.vector = self.start = np.ones(self.graph.vertex_count)

    @property
    def target(self) -> float:
        """A lower bound this high is enough."""
        return self.value - self.instance.tolerance(PROBLEM, self.value) / 3

    def conduct(self, pool: Pool) -> float:
        """Find the least value, and return a bound below every vertex's."""
        watch = self.whole.watch
        candidates = _undominated(self.graph)
        lowers = dict.fromkeys(candidates.tolist(), 0.0)
        lowers[int(candidates[0])] = self._solve(int(candidates[0]))
        # The first batches lower the target for the rest. All of one wave share theirs.
        waves = np.split(candidates, [LANES * 2**j for j in range(1, 6)])
        for done, wave in zip(np.cumsum([0, *map(len, waves)]).tolist(), waves, strict=False):
            open_ones = self._try(wave, lowers, pool, done)
            while open_ones and not watch.stopped:
                _, vertex = min(open_ones)
                before = self.value
                lowers[vertex] = max(lowers[vertex], self._solve(vertex))
                open_ones = [
                    (v, j) for v, j in open_ones if j != vertex and lowers[j] < self.target
                ]
                if self.value < before - 1e-3 * abs(before):
                    open_ones = self._try(
                        np.array([j for _, j in open_ones], int), lowers, pool, done
                    )
        return max(0.0, min(lowers.values()))

    def _try(
        self, vertices: Ints, lowers: dict[int, float], pool: Pool, done: int
    ) -> list[tuple[float, int]]:
        """Raise their lower bounds. Returns those that fall short, each with an estimate."""
        watch = self.whole.watch
        target = self.target
        open_ones = []
        watch.begin("Bounding each vertex", len(lowers))
        watch.done = done
        batches = (vertices[first : first + LANES] for first in range(0, len(vertices), LANES))
        calls = ((batch, self.start[:, None], target) for batch in batches)
        for outcomes in pool.map(self._bound, calls, watch):
            for vertex, lower, estimate in outcomes:
                lowers[vertex] = max(lowers[vertex], lower)
                open_ones += [(estimate, vertex)] * (lowers[vertex] < target)
            watch.done += len(outcomes)
        return open_ones

    def _bound(
        self, held: Ints, start: Floats, target: float, watch: Watch
    ) -> list[tuple[int, float, float]]:
        """A lower bound for each of these vertices, and an upper one.

        The iteration is Jacobi's at the target, so what a vertex has to spare goes as its degree.
        """
        graph = self.graph
        k = self.graph.order
        lanes = np.arange(len(held))
        degrees = graph.degrees[:, None]
        rounding = self.whole.rounding
        gaps = np.maximum(degrees - target, 1e-3 * degrees)
        multiply = Products(graph, self.whole.backend)
        logs = np.log(start).repeat(len(held), axis=1)
        lowest = np.log(FLOOR) / (k - 1)
        lowers = np.zeros(len(held))
        images = list[Floats]()
        changes = list[Floats]()
        for _ in range(STEPS):
            y = np.exp(logs)
            powers = power(y, k - 1).copy()
            y[held, lanes] = 0
            ratios = multiply(y) / powers
            spare = degrees * (1 - rounding) - ratios * (1 + rounding)
            spare[held, lanes] = np.inf
            lowers = np.maximum(lowers, spare.min(axis=0))
            masses = powers * y
            uppers = ((degrees - ratios) * masses).sum(axis=0) / masses.sum(axis=0)
            if ((lowers >= target) | (uppers < target)).all() or watch.stopped:
                break
            change = np.log(
                ratios / gaps, out=np.zeros_like(ratios), where=ratios > 0
            ) * step_exponent(k)
            change = np.maximum(
                change - (ratios > 0) * (change * degrees).sum(axis=0) / degrees.sum(),
                lowest - logs,
            )
            change[held, lanes] = 0
            images = [*images[1 - DEPTH :], logs + change]
            changes = [*changes[1 - DEPTH :], change]
            logs = _mixed(images, changes, np.sqrt(degrees))
            logs = np.maximum(logs - logs.max(axis=0), lowest)
        return list(zip(held.tolist(), lowers.tolist(), uppers.tolist(), strict=True))

    def _solve(self, vertex: int) -> float:
        """Find this vertex's value, and return a bound below it."""
        graph = self.graph
        whole = self.whole
        lower = np.inf
        positive = np.ones(graph.vertex_count)
        for value, bound, where, y in self._parts_without(vertex):
            lower = min(lower, bound)
            positive[where] = y
            if value < self.value:
                self.value = value
                self.vertex = vertex
                self.vector = np.zeros(graph.vertex_count)
                self.vector[where] = y
        positive = np.maximum(positive, FLOOR ** (1 / (graph.order - 1)))
        if lower < self.target:  # At a hub, rounding may have taken all of the tolerance.
            lower = max(
                lower,
                self._bound(np.array([vertex]), positive[:, None], self.target, whole.watch)[0][1],
            )
        return lower

    def _parts_without(self, vertex: int) -> Iterator[tuple[float, float, Ints, Floats]]:
        """For each component of the rest: its value, a lower bound, its vertices and its vector."""
        graph = self.graph
        whole = self.whole
        touches = np.logical_or.reduceat(graph.members == vertex, graph.offsets[:-1])
        rest, vertices = restrict(graph, np.flatnonzero(~touches))
        if len(alone := np.setdiff1d(np.arange(graph.vertex_count), [vertex, *vertices.tolist()])):
            lightest = alone[graph.degrees[alone].argmin(axis=0, keepdims=True)]
            degree = float(graph.degrees[lightest[0]])
            yield degree, degree * (1 - whole.rounding), lightest, np.ones(1)
        components = Components(rest)
        for index in range(components.count):
            part, own = components.part(index)
            tensor = Tensor(part, PROBLEM, whole.backend)
            where = vertices[own]
            pair = perron(tensor, -graph.degrees[where], whole.rounding, whole.tol, whole.watch)
            masses = power(pair.vector, graph.order)
            form = graph.degrees[where] @ masses - tensor.adjacency(pair.vector) @ pair.vector
            yield float(form / masses.sum()), -pair.upper, where, pair.vector


def _undominated(graph: Hypergraph) -> Ints:
    """By rising degree, less each vertex that lies in all the edges of an earlier one.

    Holding it at 0 removes those edges and more, so its value is no lower.
    """
    incidence = Incidence.of(graph.members, graph.vertex_count)
    order = np.argsort(graph.degrees, kind="stable")
    counts = np.diff(incidence.offsets)
    edge_of = np.repeat(np.arange(graph.edge_count), graph.sizes)
    kept = []
    dropped = np.zeros(graph.vertex_count, bool)
    for vertex in order.tolist():
        if not dropped[vertex]:
            kept.append(vertex)
        if graph.uniform:
            edges = edge_of[
                incidence.places[incidence.offsets[vertex] : incidence.offsets[vertex + 1]]
            ]
            others, shared = np.unique(graph.edges[edges], return_counts=True)
            dropped[others[shared == counts[vertex]]] = True
    return np.array(kept)


def _mixed(images: list[Floats], changes: list[Floats], weights: Floats) -> Floats:
    """Anderson's extrapolation, in each lane."""
    stack = np.stack(changes).transpose(2, 0, 1) * weights.T
    gram = stack @ stack.swapaxes(1, 2)
    scales = 1 / np.sqrt(np.einsum("lii->li", gram) + 1e-200)
    gram = gram * scales[:, :, None] * scales[:, None, :] + 1e-10 * np.eye(len(changes))
    shares = (
        scales
        * np.linalg.solve(gram, (scales / scales.max(axis=1, keepdims=True))[:, :, None])[:, :, 0]
    )
    shares /= shares.sum(axis=1, keepdims=True)
    return np.sum([share * image for share, image in zip(shares.T, images, strict=True)], axis=0)
