"""A hypergraph as the checker takes it."""

from fractions import Fraction
from itertools import pairwise

from cest_cli.checker.hypergraphs import Graph
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.weights import ExactWeights


def checkers_graph(graph: Hypergraph, *, in_doubles: bool = False) -> Graph:
    """A certificate with no `hypergraph` of its own takes each weight as its double's value."""
    members = graph.members.tolist()
    edges = [tuple(members[first:last]) for first, last in pairwise(graph.offsets.tolist())]
    if in_doubles and graph.weights is not None:
        weights = list(map(Fraction, graph.weights.tolist()))
    else:
        weights = ExactWeights.of(graph).tolist()
    return Graph(graph.labels.tolist(), list(zip(edges, weights, strict=True)), graph.order)
