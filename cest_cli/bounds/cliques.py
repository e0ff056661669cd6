"""At p = 1 some optimum lies on a clique of the shadow, which joins every pair within an edge.

If two vertices share no edge, the form is linear in moving weight from one to the other (Frankl and
Rödl). On s vertices it is at most that of the complete hypergraph, by Maclaurin's inequality.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb

import numpy as np

from cest_cli.arrays import EPSILON, Ints
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Bound, Cover, Verdict
from cest_cli.bounds.evidence import Cliques, Grounds
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.problems.problem import Problem

REASON = "Maclaurin's inequality on each clique of the shadow"
MAX_WORK = 4 * 10**6
"""Members of sets that are looked at."""


def complete(size: int, order: int) -> float:
    """The value of the complete hypergraph, rounded up."""
    return order * comb(size, order) / max(size, 1) ** order * (1 + 8 * EPSILON)


def verdict(whole: Analysis, problem: Problem) -> Verdict | None:
    graph = whole.graph
    components = whole.components
    k = whole.graph.order
    if not (problem.eig.exponent(k) == 1 and graph.uniform and problem.sign > 0):
        return None
    if (problem.diagonal, problem.coupling) != (0, 1):
        return None
    whole.watch.begin("Listing cliques")
    search = _Search(graph, whole)
    floors = np.zeros(components.count)
    sets = list[Ints]()
    bounds = list[float]()
    try:
        found = dict(search.cliques())
        floors += search.floor
    except TimeoutError:  # No clique is larger than a vertex with all of its neighbours.
        found = {}
        degrees = np.bincount(graph.members).astype(float) * (k - 1) + 1
        sizes = np.minimum(components.maxima(degrees), components.vertex_counts).astype(int)
        floors += [search.heaviest * complete(size, k) for size in sizes.tolist()]
    ceilings = floors.copy()
    for clique, ceiling in found.items():
        if ceiling > floors[home := components.of_vertex[min(clique)]]:
            sets.append(np.array(sorted(clique)))
            bounds.append(ceiling)
            ceilings[home] = max(ceilings[home], ceiling)
    vector = np.zeros(graph.vertex_count)
    vector[list(search.best)] = 1
    bound = Bound(float(ceilings.max()), REASON, vector)
    cover = Cover(sets, np.array(bounds), floors)
    return Verdict(bound, ceilings, ceilings > 0, Grounds([(ceilings, Cliques())]), cover)


class _Search:
    """Bron and Kerbosch's, past the cliques that cannot beat equal weights on an earlier one."""

    def __init__(self, graph: Hypergraph, whole: Analysis) -> None:
        self.graph = graph
        self.watch = whole.watch
        self.work = 0
        self.weights = np.ones(graph.edge_count) if graph.weights is None else graph.weights
        self.heaviest = float(self.weights.max())
        k = graph.order
        self.best = frozenset(graph.edges[self.weights.argmax()].tolist())
        self.floor = self.heaviest * complete(k, k)
        """The most that a clique which was passed over can give."""

    def cliques(self) -> Iterator[tuple[frozenset[int], float]]:
        """The vertices that the edges within each maximal clique use, and a bound on them."""
        graph = self.graph
        k = self.graph.order
        self._spend(graph.edge_count * k * k // 2)
        self.neighbours: list[set[int]] = [set() for _ in range(graph.vertex_count)]
        self.led: list[list[tuple[list[int], float]]] = [[] for _ in range(graph.vertex_count)]
        for edge, weight in zip(graph.edges.tolist(), self.weights.tolist(), strict=True):
            self.led[min(edge, key=graph.degrees.__getitem__)].append((edge, weight))
            for a, b in combinations(edge, 2):
                self.neighbours[a].add(b)
                self.neighbours[b].add(a)
        stack = [self._branches(frozenset(), set(range(graph.vertex_count)), set())]
        while stack:
            if (branch := next(stack[-1], None)) is None:
                stack.pop()
            elif self.heaviest * complete(len(branch[0]) + len(branch[1]), k) <= self.floor:
                continue
            elif branch[1]:
                stack.append(self._branches(*branch))
            elif not branch[2]:
                yield self._judged(branch[0])

    def _branches(
        self, clique: frozenset[int], able: set[int], done: set[int]
    ) -> Iterator[tuple[frozenset[int], set[int], set[int]]]:
        neighbours = self.neighbours
        self._spend(20 + sum(min(len(able), len(neighbours[v])) for v in able | done) // 4)
        pivot = max(able | done, key=lambda vertex: len(able & neighbours[vertex]))
        for vertex in sorted(able - neighbours[pivot], key=lambda v: len(neighbours[v])):
            yield clique | {vertex}, able & neighbours[vertex], done & neighbours[vertex]
            able.remove(vertex)
            done.add(vertex)

    def _judged(self, clique: frozenset[int]) -> tuple[frozenset[int], float]:
        k = self.graph.order
        self._spend(20 + sum(len(self.led[vertex]) for vertex in clique))
        inside = [
            pair for vertex in clique for pair in self.led[vertex] if clique.issuperset(pair[0])
        ]
        used = frozenset(vertex for edge, _ in inside for vertex in edge)
        if used and (value := k * sum(w for _, w in inside) / len(used) ** k) > self.floor:
            self.best = used
            self.floor = value * (1 + (len(inside) + 16) * EPSILON)
        return used or clique, max((w for _, w in inside), default=0) * complete(len(used), k)

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK or self.watch.stopped:
            raise TimeoutError
