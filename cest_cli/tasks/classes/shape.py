"""A small uniform hypergraph, in the forms that make adding an edge quick.

A *mask* is a set of vertices as the bits of an integer.
"""

from collections import Counter, defaultdict
from functools import cached_property

from cest_cli.tasks.classes.labelling import IncidenceGraph

Edge = tuple[int, ...]
Edges = tuple[Edge, ...]
Star = tuple[int, ...]
"""The numbers of the edges at one vertex."""


class Shape:
    """The vertices count from 0, and each is in an edge. Vertices with one star are *twins*."""

    def __init__(self, edges: Edges = (), masks: Edge = (), stars: tuple[Star, ...] = ()) -> None:
        self.edges = edges
        self.masks = masks
        self.stars = stars

    def with_edge(self, old: Edge, size: int) -> "Shape":
        """Return the shape with one more edge, of these vertices and as many new ones as make up
        its size.
        """
        number = len(self.edges)
        stars = list(self.stars)
        for vertex in old:
            stars[vertex] += (number,)
        edge = (*old, *range(len(stars), len(stars) + size - len(old)))
        stars += [(number,)] * (size - len(old))
        return Shape((*self.edges, edge), (*self.masks, mask_of(edge)), tuple(stars))

    @cached_property
    def neighbours(self) -> list[int]:
        """For each vertex, the mask of the edges at it."""
        neighbours = [0] * len(self.stars)
        for edge, mask in zip(self.edges, self.masks, strict=True):
            for vertex in edge:
                neighbours[vertex] |= mask
        return neighbours

    @cached_property
    def links(self) -> dict[int, int]:
        """This maps the mask of an edge less one vertex to that of the vertices which
        complete it.
        """
        links = defaultdict[int, int](int)
        for edge, mask in zip(self.edges, self.masks, strict=True):
            for vertex in edge:
                links[mask ^ 1 << vertex] |= 1 << vertex
        return links

    def earlier_twins(self) -> list[int]:
        """Return, for each vertex, the mask of the twin before it, or 0."""
        latest: dict[Star, int] = {}
        earlier = []
        for vertex, star in enumerate(self.stars):
            earlier.append(latest.get(star, 0))
            latest[star] = 1 << vertex
        return earlier

    def incidence_graph(self) -> tuple[IncidenceGraph, dict[Star, int]]:
        """Return the incidence graph, with one node for each set of twins, and the number of that
        node for each star.
        """
        sizes = Counter(self.stars)
        graph = IncidenceGraph(len(self.edges), list(sizes), list(sizes.values()))
        return graph, {star: node for node, star in enumerate(sizes, len(self.edges))}

    def stays_connected_without(self, number: int) -> bool:
        """Tell whether a connected hypergraph stays so without an edge and the vertices only in
        that.
        """
        reached, *waiting = (mask for other, mask in enumerate(self.masks) if other != number)
        while waiting:
            apart = []
            for mask in waiting:
                if mask & reached:
                    reached |= mask
                else:
                    apart.append(mask)
            if len(apart) == len(waiting):
                return False
            waiting = apart
        return True


def mask_of(vertices: Edge) -> int:
    mask = 0
    for vertex in vertices:
        mask |= 1 << vertex
    return mask
