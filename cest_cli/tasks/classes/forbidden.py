"""Finding a copy of a forbidden hypergraph through a new edge."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cest_cli.tasks.classes.labelling import IncidenceGraph
from cest_cli.tasks.classes.shape import Edge, Shape, Star


class MatchingStep(NamedTuple):
    """What the image of one more vertex must satisfy. The numbers are those of earlier vertices."""

    completes: tuple[Edge, ...]
    """The vertex makes an edge with each of these sets."""
    meets: Edge
    """The vertex shares an edge with each of these."""
    follows: int | None
    """A twin, whose image must be lower, since swapping the two gives the same copy."""


Pattern = tuple[MatchingStep, ...]
"""A forbidden hypergraph whose first k vertices are an edge. The steps are for the others."""


def patterns_of(edges: Sequence[Sequence[int]]) -> list[Pattern]:
    """Return a pattern for each way to lay one of its edges on a given edge, up to
    automorphisms.
    """
    vertex_count = 1 + max(map(max, edges))
    stars = [tuple(i for i, edge in enumerate(edges) if v in edge) for v in range(vertex_count)]
    patterns = {}
    for edge in edges:
        for root in _orders(list(edge), stars):
            colours = [2 + root.index(v) if v in root else 1 for v in range(vertex_count)]
            form = IncidenceGraph(len(edges), stars, colours).canonical_form()
            if form not in patterns:
                patterns[form] = _pattern(root, edges, stars)
    return list(patterns.values())


def _orders(vertices: list[int], stars: list[Star]) -> Iterator[Edge]:
    """Return the permutations of some vertices, but for those that only swap twins."""
    if not vertices:
        yield ()
    for first in {stars[vertex]: vertex for vertex in vertices}.values():
        for rest in _orders([vertex for vertex in vertices if vertex != first], stars):
            yield first, *rest


def _pattern(root: Edge, edges: Sequence[Sequence[int]], stars: list[Star]) -> Pattern:
    """Each next vertex is the one that the earlier ones tie down most."""
    places = {vertex: place for place, vertex in enumerate(root)}

    def step_for(vertex: int) -> MatchingStep:
        parts = [tuple(places[v] for v in edges[edge] if v in places) for edge in stars[vertex]]
        twins = [place for v, place in places.items() if stars[v] == stars[vertex]]
        return MatchingStep(
            completes=tuple(part for part in parts if len(part) == len(root) - 1),
            meets=tuple({place for part in parts if len(part) < len(root) - 1 for place in part}),
            follows=max(twins, default=None),
        )

    steps = []
    while len(places) < len(stars):
        options = {vertex: step_for(vertex) for vertex in range(len(stars)) if vertex not in places}
        chosen = max(options, key=lambda v: (len(options[v].completes), len(options[v].meets)))
        steps.append(options[chosen])
        places[chosen] = len(places)
    return tuple(steps)


def would_hold_copy(shape: Shape, old: Edge, size: int, patterns: Sequence[Pattern]) -> bool:
    """Tell whether a new edge would complete one.

    It has these vertices, and new ones up to its size.
    """
    count = len(shape.stars)
    images = [*old, *range(count, count + size - len(old))]
    free = (1 << count) - 1
    for vertex in old:
        free ^= 1 << vertex
    return any(_extends(shape, pattern, images, free) for pattern in patterns)


def _extends(shape: Shape, steps: Pattern, images: list[int], free: int) -> bool:
    if not steps:
        return True
    completes, meets, follows = steps[0]
    choices = free
    for part in completes:
        mask = 0
        for place in part:
            mask |= 1 << images[place]
        choices &= shape.links.get(mask, 0)
    for place in meets:
        is_old = images[place] < len(shape.stars)
        choices &= shape.neighbours[images[place]] if is_old else 0
    if follows is not None:
        choices &= -1 << images[follows]
    while choices:
        lowest = choices & -choices
        if _extends(shape, steps[1:], [*images, lowest.bit_length() - 1], free ^ lowest):
            return True
        choices ^= lowest
    return False
