"""From a hypergraph to those of its class that have it as their canonical parent.

The parent of a hypergraph is what is left when its *last* edge goes. Of the edges that may go, the
last has the least weight; of those, the least weight around it; and of those, the highest canonical
label. All three are invariants, so isomorphic hypergraphs have isomorphic parents. A child is kept
only if its new edge is the last one, up to an automorphism. The first two tests are cheap, and
settle most cases.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cest_cli.tasks.classes.forbidden import would_hold_copy
from cest_cli.tasks.classes.labelling import orbit
from cest_cli.tasks.classes.rules import Rules
from cest_cli.tasks.classes.shape import Edge, Shape

_SHARED = 1 << 32
"""An edge weighs this and the degree for each vertex that it shares. Pendant ones weigh least."""


class _Candidate(NamedTuple):
    """A new edge, by those of its vertices that the parent has."""

    old: Edge
    mask: int
    weight: int


def children(shape: Shape, rules: Rules) -> list[Shape]:
    edge_count = len(shape.edges)
    vertex_count = len(shape.stars)
    fewest = 1 if rules.connected and edge_count else 0
    sizes = [
        size
        for size in range(fewest, min(rules.k, vertex_count) + 1)
        if rules.may_lead_to_member(edge_count + 1, vertex_count + rules.k - size)
    ]
    if not sizes:
        return []
    scales = _Scales(shape, rules)
    rivals_of = {
        candidate: rivals
        for candidate in _candidates(shape, rules, sizes)
        if (rivals := scales.rivals_of(candidate)) is not None and _is_free(shape, candidate, rules)
    }
    found = []
    for candidate in _one_of_each_orbit(shape, list(rivals_of), scales):
        child = shape.with_edge(candidate.old, rules.k)
        if _is_last(child, rivals_of[candidate]):
            found.append(child)
    return found


def is_maximal(shape: Shape, rules: Rules) -> bool:
    sizes = range(max(0, len(shape.stars) + rules.k - rules.most_vertices), rules.k + 1)
    return not any(_is_free(shape, each, rules) for each in _candidates(shape, rules, sizes))


def _candidates(shape: Shape, rules: Rules, sizes: Sequence[int]) -> Iterator[_Candidate]:
    """Yield the edges with so many old vertices that keep to the degrees, and to linearity.

    Of twins, only the first ones are taken.
    """
    if not sizes or not rules.max_degree:
        return
    earlier = shape.earlier_twins()
    barred = shape.neighbours if rules.linear and sizes[-1] > 1 else [0] * len(earlier)
    usable = [
        (vertex, 1 << vertex, _SHARED + len(star) + 1, earlier[vertex], barred[vertex])
        for vertex, star in enumerate(shape.stars)
        if len(star) < rules.max_degree
    ]
    level: list[tuple[Edge, int, int]] = [((), 0, 0)]
    for size in range(sizes[-1] + 1):
        if size:
            level = [
                ((*old, vertex), mask | bit, weight + more)
                for old, mask, weight in level
                for vertex, bit, more, twin, neighbours in usable
                if bit > mask and twin & mask == twin and not neighbours & mask
            ]
        if size in sizes:
            taken = shape.masks if size == rules.k else ()
            yield from (_Candidate._make(each) for each in level if each[1] not in taken)


def _is_free(shape: Shape, candidate: _Candidate, rules: Rules) -> bool:
    return not (rules.forbidden and would_hold_copy(shape, candidate.old, rules.k, rules.forbidden))


def _weights(shape: Shape) -> list[int]:
    weights = [0] * len(shape.edges)
    for star in shape.stars:
        if (degree := len(star)) > 1:
            for edge in star:
                weights[edge] += _SHARED + degree
    return weights


class _Scales:
    """The scales weigh a new edge against the parent's, without making the child."""

    def __init__(self, shape: Shape, rules: Rules) -> None:
        self._shape = shape
        self._rules = rules
        self._weights = _weights(shape)
        self._lightest_first = sorted(
            zip(self._weights, range(len(shape.edges)), shape.masks, strict=True)
        )

    def rivals_of(self, candidate: _Candidate) -> list[int] | None:
        """Return the edges that may go, and would weigh the same. None if one would weigh less."""
        old, mask, limit = candidate
        stars = self._shape.stars
        rivals = []
        for weight, edge, own in self._lightest_first:
            if weight > limit:
                break
            if own & mask:
                for vertex in old:
                    if own >> vertex & 1:
                        weight += 1 if len(stars[vertex]) > 1 else _SHARED + 2
            if weight <= limit and self._may_go(edge, weight, candidate):
                if weight < limit:
                    return None
                rivals.append(edge)
        return rivals

    def _may_go(self, edge: int, weight: int, candidate: _Candidate) -> bool:
        is_pendant = weight < 2 * _SHARED
        if is_pendant or not self._rules.connected:
            return True
        return self._shape.with_edge(candidate.old, self._rules.k).stays_connected_without(edge)

    def surroundings(self, candidate: _Candidate) -> tuple[int, int]:
        """Return a key that is the same for all candidates of one orbit."""
        stars = self._shape.stars
        weights = self._weights
        return candidate.weight, sum([weights[e] ** 2 for v in candidate.old for e in stars[v]])


def _one_of_each_orbit(
    shape: Shape, candidates: list[_Candidate], scales: _Scales
) -> Iterator[_Candidate]:
    """The parent's automorphisms are sought only if two candidates look alike."""
    looks = list(map(scales.surroundings, candidates))
    if len(set(looks)) == len(looks):
        yield from candidates
        return
    graph, node_of = shape.incidence_graph()
    generators = graph.generators()
    counts = Counter(looks)
    seen: set[tuple[int, ...]] = set()
    for candidate, look in zip(candidates, looks, strict=True):
        nodes = tuple(sorted([node_of[shape.stars[vertex]] for vertex in candidate.old]))
        if nodes not in seen:
            yield candidate
            if counts[look] > 1:
                seen |= orbit(nodes, generators)


def _is_last(child: Shape, rivals: list[int]) -> bool:
    """Tell whether the newest edge is the last one, given the edges that weigh the same."""
    new = len(child.edges) - 1
    if _are_siblings(child, new, rivals):
        return True
    weights = _weights(child)

    def weight_around(edge: int) -> int:
        return sum([weights[e] ** 2 for vertex in child.edges[edge] for e in child.stars[vertex]])

    ours = weight_around(new)
    theirs = list(map(weight_around, rivals))
    if min(theirs) < ours:
        return False
    rivals = [edge for edge, weight in zip(rivals, theirs, strict=True) if weight == ours]
    if _are_siblings(child, new, rivals):
        return True
    graph, _ = child.incidence_graph()
    last = max([new, *rivals], key=graph.canonical_labels().__getitem__)
    return last == new or (last,) in orbit((new,), graph.generators())


def _are_siblings(shape: Shape, edge: int, others: list[int]) -> bool:
    """Tell whether edges of one weight share the same vertices, so that an
    automorphism swaps them.
    """
    shared = 0
    for vertex in shape.edges[edge]:
        if len(shape.stars[vertex]) > 1:
            shared |= 1 << vertex
    return all(shape.masks[other] & shared == shared for other in others)
