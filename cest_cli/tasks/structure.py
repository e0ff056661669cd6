"""The structure of a hypergraph or a general tensor, for `cest info`."""

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.elimination import Parity
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.parity import odd_signs
from cest_cli.model.subjects import Subject
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Backend, with_fallback
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.records import Record
from cest_cli.runtime.words import SCHEMA, Json

PRODUCTS = 200
"""Without the compiler, testing odd-bipartiteness takes as long as so many products."""


class Structure(Record):
    """Counts of a hypergraph's parts. A tensor has indices for vertices, and entries for edges."""

    vertices: int
    """The number of vertices."""
    edges: int
    """The number of edges."""
    components: int
    """The number of components."""
    largest_component: int
    """The number of vertices in the largest component."""
    notes: list[str]
    """What reading dropped or merged, and what else a user should know about the result."""
    sizes: dict[str, int]
    """The number of edges of each size. A tensor has no sizes, weights, degrees or parity."""
    weighted: bool
    """Whether some edge has a weight other than 1."""
    min_degree: float
    """The least total weight of the edges at a vertex."""
    mean_degree: float
    """The mean of those degrees."""
    max_degree: float
    """The largest of those degrees."""
    odd_bipartite: bool | None
    """This is None if the edges differ in size, or if the test was too costly."""
    order: int
    """The order of a general tensor. A hypergraph has `sizes` instead."""
    nonnegative: bool
    """Whether no entry of a general tensor is negative."""


def structure_of(graph: Subject, progress: Progress) -> Structure:
    facts = _of_hypergraph(graph, progress) if isinstance(graph, Hypergraph) else _of_tensor(graph)
    return Structure(schema=SCHEMA, file=graph.source, **facts, notes=list(graph.notes))


def _of_tensor(tensor: SymmetricTensor) -> Json:
    components = Components(tensor)
    return {
        "order": tensor.order,
        "vertices": tensor.vertex_count,
        "edges": tensor.edge_count,
        "nonnegative": tensor.is_nonnegative,
        "components": components.count,
        "largest_component": int(components.vertex_counts.max()),
    }


def _of_hypergraph(graph: Hypergraph, progress: Progress) -> Json:
    sizes, counts = np.unique(graph.sizes, return_counts=True)
    components = Components(graph)
    degrees = graph.degrees if graph.vertex_count else np.zeros(1)
    if not np.isfinite(degrees).all():
        raise InputError(f"{graph.source}: a degree overflows. Scale the weights down.")
    number = int if graph.weights is None else float
    return {
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "sizes": {str(size): int(count) for size, count in zip(sizes, counts, strict=True)},
        "weighted": graph.weights is not None,
        "components": components.count,
        "largest_component": int(components.vertex_counts.max(initial=0)),
        "min_degree": number(degrees.min()),
        "mean_degree": float((degrees / len(degrees)).sum()),
        "max_degree": number(degrees.max()),
        "odd_bipartite": _is_odd_bipartite(graph, progress) if len(sizes) == 1 else None,
    }


def _is_odd_bipartite(graph: Hypergraph, progress: Progress) -> bool | None:
    if graph.sizes[0] % 2:  # The definition asks for even edges.
        return False
    progress.begin("Testing odd-bipartiteness")
    backend = Backend.choose("auto", 1, PRODUCTS * len(graph.members))
    parity, _ = with_fallback(lambda used: odd_signs(graph, used.compiled, progress), backend)
    return None if parity is Parity.UNKNOWN else parity is Parity.SOLVED
