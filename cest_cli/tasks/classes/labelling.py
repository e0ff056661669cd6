"""Canonical labels and automorphisms, from BLISS in igraph."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from cest_cli.runtime.errors import UsageError

Permutation = list[int]


def require_library() -> None:
    _graph_type()


@cache
def _graph_type() -> Any:
    try:
        from igraph import Graph
    except ImportError:
        raise UsageError(
            "Listing a class needs igraph. Install the extra `classes`: "
            "pip install '.[classes]' in a clone, or pip install igraph."
        ) from None
    return Graph


@cache
def _gives_inverse() -> bool:
    """Tell whether igraph gives the inverse permutation, on which its releases differ.

    BLISS labels the colours in order, which tells.
    """
    return _graph_type()(3).canonical_permutation(color=[1, 2, 0]) != [1, 2, 0]


class IncidenceGraph:
    """The first nodes of an incidence graph are the edges.

    Each of the others stands for one or more vertices.
    """

    def __init__(
        self, edge_count: int, stars: Sequence[Sequence[int]], colours: Sequence[int]
    ) -> None:
        """Each further node has the edges at it, and a colour above 0."""
        pairs = [(edge, node) for node, star in enumerate(stars, edge_count) for edge in star]
        self._graph = _graph_type()(edge_count + len(stars), pairs)
        self._colours = [0] * edge_count + list(colours)

    def generators(self) -> list[Permutation]:
        """Return the generators of the group of automorphisms."""
        return self._graph.automorphism_group(color=self._colours)

    def canonical_labels(self) -> Permutation:
        """Return the canonical label for each node. Isomorphic graphs become equal under theirs."""
        labels = self._graph.canonical_permutation(color=self._colours)
        return sorted(range(len(labels)), key=labels.__getitem__) if _gives_inverse() else labels

    def canonical_form(self) -> tuple[object, ...]:
        labels = self.canonical_labels()
        pairs = sorted((labels[edge], labels[node]) for edge, node in self._graph.get_edgelist())
        return *sorted(zip(labels, self._colours, strict=True)), *pairs


def orbit(start: tuple[int, ...], generators: Sequence[Permutation]) -> set[tuple[int, ...]]:
    """Return the orbit of a multiset of nodes, which is given in ascending order."""
    found = {start}
    waiting = [start]
    while waiting:
        nodes = waiting.pop()
        for generator in generators:
            image = tuple(sorted([generator[node] for node in nodes]))
            if image not in found:
                found.add(image)
                waiting.append(image)
    return found
