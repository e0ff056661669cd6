"""Which vertex to hold at 0, with a bound that rules out all the others."""

from typing import TYPE_CHECKING

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.proofs.perron.iteration import FLOOR
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.workers.pool import Pool
from cest_cli.solver.instance import Instance
from cest_cli.tasks.connectivity import held
from cest_cli.tasks.connectivity.held import LANES, PROBLEM, Estimate

if TYPE_CHECKING:  # It imports SciPy, which most searches do not need.
    from cest_cli.tasks.connectivity.likeness import Likeness

WAVE_ENDS = [LANES * 2**j for j in range(1, 6)]
"""The batches of a wave share one target. The first waves are short, and lower it for the rest."""
ROOM = 1 / 3
"""The share of a proof's tolerance by which a vertex's bound may lie below the best value."""
WORTHWHILE_FALL = 1e-3
"""If the best value falls by this share, open vertices are bounded again before any is solved."""


class VertexSearch:
    def __init__(self, instance: Instance, pool: Pool) -> None:
        self._whole = instance.analysis
        self._tolerance = instance.tolerance(PROBLEM)
        self._pool = pool
        self._candidates = _undominated(self._whole.graph)
        self.lowers = dict.fromkeys(self._candidates.tolist(), 0.0)
        """A proved bound for each candidate."""
        self.value = np.inf
        self.vertex = 0
        self.vector = np.ones(instance.graph.vertex_count)
        self._likeness: Likeness | None = None
        """This has the vector of a vertex that tied with the best."""

    def conduct(self) -> float:
        """Find the least value, and return a bound below every vertex's."""
        self._solve(int(self._candidates[0]))
        done = 0
        for wave in np.split(self._candidates, WAVE_ENDS):
            if self._whole.progress.stopped:
                break
            self._close(wave, done)
            done += len(wave)
        return max(0.0, min(self.lowers.values()))

    @property
    def _target(self) -> float:
        """A lower bound this high is enough."""
        return self.value - ROOM * self._tolerance.at(self.value)

    def _close(self, wave: Ints, done: int) -> None:
        """Bound these vertices, and solve those that stay open, the most promising first."""
        unsettled = self._bound(
            np.array([v for v in wave if not self._is_like_a_tie(v)], int), done
        )
        while unsettled and not self._whole.progress.stopped:
            best = min(unsettled, key=lambda each: (each.value, each.vertex))
            before = self.value
            if not self._is_like_a_tie(best.vertex):
                self._solve(best.vertex)
            unsettled = [e for e in unsettled if e is not best and self._is_open(e.vertex)]
            if self.value < before - WORTHWHILE_FALL * abs(before):
                unsettled = self._bound(np.array([e.vertex for e in unsettled], int), done)

    def _is_like_a_tie(self, vertex: int) -> bool:
        """Tell whether the vector of a vertex that tied bounds this one too."""
        if self._likeness and (start := self._likeness.start_for(vertex)) is not None:
            self._bound_from(vertex, start)
        return not self._is_open(vertex)

    def _bound_from(self, vertex: int, start: Floats) -> None:
        whole = self._whole
        (estimate,) = held.estimate(whole, np.array([vertex]), start, self._target, whole.progress)
        self._raise_lower(vertex, estimate.lower)

    def _is_open(self, vertex: int) -> bool:
        return self.lowers[vertex] < self._target

    def _raise_lower(self, vertex: int, lower: float) -> None:
        self.lowers[vertex] = max(self.lowers[vertex], lower)

    def _bound(self, vertices: Ints, done: int) -> list[Estimate]:
        """Raise their lower bounds. Returns those that fall short of the target."""
        progress = self._whole.progress
        progress.begin("Bounding each vertex", len(self._candidates))
        progress.done = done
        ones = np.ones(len(self.vector))
        calls = ((self._whole, batch, ones, self._target) for batch in held.batches(vertices))
        unsettled = []
        for estimates in self._pool.map(held.estimate, calls, progress):
            for estimate in estimates:
                self._raise_lower(estimate.vertex, estimate.lower)
                if self._is_open(estimate.vertex):
                    unsettled.append(estimate)
            progress.done += len(estimates)
        return unsettled

    def _solve(self, vertex: int) -> None:
        whole = self._whole
        lower = np.inf
        before = self.value
        positive = np.ones(len(self.vector))
        for part in held.parts_without(whole, vertex):
            lower = min(lower, part.lower)
            positive[part.vertices] = np.maximum(part.vector, FLOOR)
            if part.value < self.value:
                self.value = part.value
                self.vertex = vertex
                self.vector = np.zeros(len(self.vector))
                self.vector[part.vertices] = part.vector
        self._raise_lower(vertex, lower)
        if self._is_open(vertex):  # At a hub, rounding may have taken all of the tolerance.
            self._bound_from(vertex, positive)
        if np.isfinite(before) and self._tolerance.is_met(before, lower):
            from cest_cli.tasks.connectivity.likeness import Likeness

            self._likeness = Likeness(whole.graph, vertex, positive)


def _undominated(graph: Hypergraph) -> Ints:
    """Return the vertices by rising degree, less each vertex that lies in all the edges of an
    earlier one.

    Holding it at 0 removes those edges and more, so its value is no lower.
    """
    order = np.argsort(graph.degrees, kind="stable")
    if not graph.uniform:
        return order
    size, members = graph.vertex_count, graph.members
    edges = np.repeat(np.arange(graph.edge_count), graph.order)
    memberships = np.sort(edges * size + members)
    some_edge = np.empty(size, np.int64)
    some_edge[members] = edges
    ranks = np.argsort(order)
    is_dominated = np.zeros(size, bool)
    # Whatever lies in all the edges of a vertex lies in any one of them.
    for mates in graph.edges[some_edge].T:
        wanted = edges * size + mates[members]
        lacks_mate = memberships.take(memberships.searchsorted(wanted), mode="clip") != wanted
        is_in_all = np.bincount(members[lacks_mate], minlength=size) == 0
        is_dominated[mates[is_in_all & (ranks[mates] > ranks)]] = True
    return order[~is_dominated[order]]
