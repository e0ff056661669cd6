"""The hypergraph that a certificate is about."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import fields
from .failures import Malformed, Refuted, require

MAX_ORDER = 64

Edge = tuple[int, ...]
"""An edge lists positions among the labels, in ascending order."""


@dataclass(frozen=True)
class Graph:
    labels: list[Hashable]
    edges: list[tuple[Edge, Fraction]]
    """Each edge comes with its weight."""
    order: int

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def is_uniform(self) -> bool:
        return all(len(edge) == self.order for edge, _ in self.edges)

    def places(self, labels: list[int | str]) -> list[int]:
        """Labels are compared as text."""
        known = {str(label): place for place, label in enumerate(self.labels)}
        for label in labels:
            require(str(label) in known, f"the hypergraph has no vertex {fields.quoted(label)}")
        return [known[str(label)] for label in labels]


def read_graph(record: Any) -> Graph:
    """The vertices are in the order in which the edges first name them."""
    order = fields.count(record, "order", MAX_ORDER)
    if order < 2:
        raise Malformed("'order' must be at least 2")
    places: dict[str, int] = {}
    labels: list[Hashable] = []
    edges = []
    for listed in fields.field(record, "edges", list):
        if not 1 <= len(fields.distinct_labels(listed, "edges")) <= order:
            raise Malformed("each of the 'edges' must have from 1 to 'order' vertices")
        edge = []
        for label in listed:
            edge.append(places.setdefault(str(label), len(labels)))
            if edge[-1] == len(labels):
                labels.append(label)
        edges.append(tuple(sorted(edge)))
    if len(set(edges)) < len(edges):
        raise Malformed("'edges' lists an edge twice")
    return Graph(labels, list(zip(edges, _weights(record, len(edges)), strict=True)), order)


def _weights(record: dict[str, Any], count: int) -> list[Fraction]:
    if "weights" not in record:
        return [Fraction(1)] * count
    weights = fields.fractions(record["weights"], "weights")
    if len(weights) != count or any(weight <= 0 for weight in weights):
        raise Malformed("'weights' must have one positive fraction for each edge")
    return weights


def require_same(stated: Graph, given: Graph) -> None:
    """The order of the edges, and of the vertices within them, does not matter."""
    other = "it is about another hypergraph"
    require(stated.order == given.order, f"{other}, of order {stated.order}")
    ours = _by_labels(stated)
    theirs = _by_labels(given)
    if unshared := ours.keys() ^ theirs.keys():
        edge = min(unshared, key=sorted)
        raise Refuted(f"{other}, which {'has' if edge in ours else 'lacks'} {_named(edge)}")
    for edge, weight in ours.items():
        if weight != theirs[edge]:
            raise Refuted(f"{other}, in which {_named(edge)} has another weight")


def _by_labels(graph: Graph) -> dict[frozenset[str], Fraction]:
    labels = list(map(str, graph.labels))
    return {frozenset(labels[vertex] for vertex in edge): weight for edge, weight in graph.edges}


def _named(edge: frozenset[str]) -> str:
    return f"the edge {{{', '.join(map(fields.quoted, sorted(edge)))}}}"
