"""A hypergraph or a general tensor as the checker takes it."""

from itertools import pairwise

from cest_cli.checker.hypergraphs import Graph
from cest_cli.checker.tensors import tensor_of
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.model.symmetric.tensor import SymmetricTensor


def checkers_graph(graph: Hypergraph | SymmetricTensor) -> Graph:
    members = graph.members.tolist()
    edges = [tuple(members[first:last]) for first, last in pairwise(graph.offsets.tolist())]
    if isinstance(graph, SymmetricTensor):
        return tensor_of(graph.labels.tolist(), edges, graph.exact_values(), graph.order)
    weights = ExactWeights.of(graph).tolist()
    return Graph(graph.labels.tolist(), list(zip(edges, weights, strict=True)), graph.order)
