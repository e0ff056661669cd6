"""A blow-up of a graph has that graph's H min of A, H min of Q and H max of L (Khan and Fan).

A blow-up replaces each vertex of a graph by a class of k/2 vertices.
"""

from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph, from_matrix
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds import matrix
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Reduction
from cest_cli.runtime.arrays import Ints


def bound(part: Analysis, problem: Problem) -> Bound | None:
    graph = part.graph
    half = part.graph.order // 2
    if not problem.is_h_at(graph.order) or (found := classes_of(graph)) is None:
        return None
    classes, pairs = found
    reduced = from_matrix(pairs, len(classes), graph.weights)
    base = matrix.bound(part.derive(reduced), problem)
    if base is None or base.vector is None:
        return None
    vector = np.empty(graph.vertex_count)
    vector[classes] = np.abs(base.vector[:, None]) ** (1 / half)
    vector[classes[:, 0]] *= np.sign(base.vector)
    on_graph = ComponentEvidence(own={0: (problem.sign * base.value, base.evidence)})
    evidence = Reduction("blow-up", reduced, [classes], on_graph, problem.sign)
    reason = "it is a blow-up of a graph, and has that graph's eigenvalue"
    return replace(base, reason=reason, vector=vector, evidence=evidence)


def classes_of(graph: Hypergraph) -> tuple[Ints, Ints] | None:
    """Return the vertices of each class, and the two classes of each edge.

    A hash of each vertex's edges proposes the classes. They are then checked exactly.
    """
    half = graph.order // 2
    if not graph.uniform or graph.order % 2 or half == 1 or graph.vertex_count % half:
        return None
    tags = np.random.default_rng(0).integers(2**63, size=graph.edge_count, dtype=np.uint64)
    hashes = np.zeros(graph.vertex_count, np.uint64)
    np.add.at(hashes, graph.members, np.repeat(tags, graph.order))
    classes = np.argsort(hashes, kind="stable").reshape(-1, half)
    class_of = np.empty(graph.vertex_count, np.int32)
    class_of[classes] = np.arange(len(classes))[:, None]
    halves = np.sort(class_of[graph.edges], axis=1).reshape(-1, 2, half)
    return (classes, halves[:, :, 0]) if (halves[:, :, 0] == halves[:, :, -1]).all() else None
