"""At p = 1 some optimum lies on a clique of the shadow, which joins every pair within an edge.

If two vertices share no edge, the form is linear in moving weight from one to the other (Frankl and
Rödl). On s vertices it is at most that of the complete hypergraph, by Maclaurin's inequality.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds, Cover
from cest_cli.proofs.bounds.evidence import Cliques, ComponentEvidence
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.progress import Progress

REASON = "Maclaurin's inequality on each clique of the shadow"
MAX_WORK = 4 * 10**6
"""The listing looks at no more than this many members of sets. That takes a few seconds."""
CALL_WORK = 20
COMPARISONS_PER_WORK = 4
"""Intersections run inside Python's sets, and so are quicker."""


def complete(size: int, order: int) -> float:
    """Return the value of the complete hypergraph, rounded up."""
    return order * comb(size, order) / max(size, 1) ** order * (1 + 8 * EPSILON)


def bounds(whole: Analysis, problem: Problem) -> ComponentBounds | None:
    graph = whole.graph
    if not (problem.eig.exponent(graph.order) == 1 and problem.is_adjacency_max and graph.uniform):
        return None
    whole.progress.begin("Listing cliques")
    search = _CliqueListing(graph, whole.progress)
    try:
        cliques = dict(search.cliques())
        floors = np.full(whole.components.count, search.floor)
    except TimeoutError:
        cliques = {}
        floors = _without_cliques(whole, search.heaviest)

    upper_bounds = floors.copy()
    sets, own_upper_bounds = [], []
    for clique, upper_bound in cliques.items():
        home = whole.components.of_vertex[min(clique)]
        if upper_bound > floors[home]:
            sets.append(np.array(sorted(clique)))
            own_upper_bounds.append(upper_bound)
            upper_bounds[home] = max(upper_bounds[home], upper_bound)
    vector = np.zeros(graph.vertex_count)
    vector[list(search.best)] = 1
    return ComponentBounds(
        bound=Bound(float(upper_bounds.max()), REASON, vector),
        upper_bounds=upper_bounds,
        unsettled=upper_bounds > 0,
        evidence=ComponentEvidence([(upper_bounds, Cliques())]),
        cover=Cover(sets, np.array(own_upper_bounds), floors),
    )


def _without_cliques(whole: Analysis, heaviest: float) -> Floats:
    """Return an upper bound for each component, with no cliques listed.

    No clique is larger than a vertex with all of its neighbours.
    """
    k = whole.graph.order
    reaches = np.bincount(whole.graph.members).astype(float) * (k - 1) + 1
    sizes = np.minimum(whole.components.maxima(reaches), whole.components.vertex_counts)
    return np.array([heaviest * complete(size, k) for size in sizes.astype(int).tolist()])


class _Branch(NamedTuple):
    clique: frozenset[int]
    candidates: set[int]
    """The vertices that may join it."""
    tried: set[int]
    """These vertices could join it too, and their cliques have been listed."""


class _CliqueListing:
    """This is Bron and Kerbosch's listing, past cliques that cannot beat equal weights
    on another.
    """

    def __init__(self, graph: Hypergraph, progress: Progress) -> None:
        self._graph = graph
        self._progress = progress
        self._work = 0
        self._weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        self._neighbours: dict[int, set[int]] = defaultdict(set)
        self._edges_at: dict[int, list[tuple[list[int], float]]] = defaultdict(list)
        """Each edge with its weight, under its vertex of least degree."""
        self.heaviest = float(self._weights.max())
        self.best = frozenset(graph.edges[self._weights.argmax()].tolist())
        """The clique on which equal weights give most."""
        self.floor = self.heaviest * complete(graph.order, graph.order)
        """The most that a clique which was passed over can give."""

    def cliques(self) -> Iterator[tuple[frozenset[int], float]]:
        """Yield the vertices that the edges within each maximal clique use, and a bound on them.

        Raises TimeoutError past the limit on work, or on a stop.
        """
        self._build_shadow()
        everything = _Branch(frozenset(), set(range(self._graph.vertex_count)), set())
        stack = [self._branches(everything)]
        while stack:
            branch = next(stack[-1], None)
            if branch is None:
                stack.pop()
            elif self._cannot_win(branch):
                continue
            elif branch.candidates:
                stack.append(self._branches(branch))
            elif not branch.tried:
                yield self._judged(branch.clique)

    def _build_shadow(self) -> None:
        graph = self._graph
        self._spend(graph.edge_count * graph.order**2 // 2)
        for edge, weight in zip(graph.edges.tolist(), self._weights.tolist(), strict=True):
            self._edges_at[min(edge, key=graph.degrees.__getitem__)].append((edge, weight))
            for a, b in combinations(edge, 2):
                self._neighbours[a].add(b)
                self._neighbours[b].add(a)

    def _cannot_win(self, branch: _Branch) -> bool:
        size = len(branch.clique) + len(branch.candidates)
        return self.heaviest * complete(size, self._graph.order) <= self.floor

    def _branches(self, branch: _Branch) -> Iterator[_Branch]:
        clique, candidates, tried = branch
        neighbours = self._neighbours
        compared = sum(min(len(candidates), len(neighbours[v])) for v in candidates | tried)
        self._spend(CALL_WORK + compared // COMPARISONS_PER_WORK)
        pivot = max(candidates | tried, key=lambda vertex: len(candidates & neighbours[vertex]))
        for vertex in sorted(candidates - neighbours[pivot], key=lambda v: len(neighbours[v])):
            yield _Branch(
                clique | {vertex}, candidates & neighbours[vertex], tried & neighbours[vertex]
            )
            candidates.remove(vertex)
            tried.add(vertex)

    def _judged(self, clique: frozenset[int]) -> tuple[frozenset[int], float]:
        k = self._graph.order
        nearby = [pair for vertex in clique for pair in self._edges_at[vertex]]
        self._spend(CALL_WORK + len(nearby))
        inside = [(edge, weight) for edge, weight in nearby if clique.issuperset(edge)]
        if not inside:
            return clique, 0.0
        used = frozenset(vertex for edge, _ in inside for vertex in edge)
        weights = [weight for _, weight in inside]
        if (value := k * sum(weights) / len(used) ** k) > self.floor:
            self.best = used
            self.floor = value * (1 + (len(inside) + 16) * EPSILON)  # For the sum, and the rest.
        return used, max(weights) * complete(len(used), k)

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK or self._progress.stopped:
            raise TimeoutError
