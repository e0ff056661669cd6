"""Facts about a hypergraph's structure."""

from typing import Any

from cest_cli.api.arguments import as_subject, of_any_sizes
from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.structure import structure
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.watch import current_watch
from cest_cli.runtime.words import SCHEMA, Record


def info(hypergraph: Any, **options: Any) -> Record:
    """Counts, edge sizes, weighted degrees, components, and whether it is odd-bipartite.

    Args:
        hypergraph: As for `solve`. Its edges may differ in size.
        **options: The keywords of `read`, for a frame or a list of edges.

    Returns:
        The object that `cest info --json` prints.

    References:
        Hu and Qi, The eigenvectors associated with the zero eigenvalues of the Laplacian and
        signless Laplacian tensors of a uniform hypergraph, 2014.

    Example:
        >>> facts = info([(1, 2, 3, 4), (4, 5, 6, 7)])
        >>> facts["max_degree"], facts["odd_bipartite"]
        (2, True)
    """
    if isinstance(hypergraph, SymmetricTensor) or options.get("as_tensor"):
        tensor = as_subject("info", hypergraph, options)
        assert isinstance(tensor, SymmetricTensor)
        return {"schema": SCHEMA, "file": tensor.source, **_about_tensor(tensor)}
    graph = of_any_sizes("info", hypergraph, options)
    facts = structure(graph, current_watch())
    return {"schema": SCHEMA, "file": graph.source, **facts, "notes": list(graph.notes)}


def _about_tensor(tensor: SymmetricTensor) -> Record:
    """Its `vertices` are its indices, and its `edges` its entries with sorted indices."""
    components = Components(tensor)
    return {
        "order": tensor.order,
        "vertices": tensor.vertex_count,
        "edges": tensor.edge_count,
        "nonnegative": tensor.is_nonnegative,
        "components": components.count,
        "largest_component": int(components.vertex_counts.max()),
        "notes": list(tensor.notes),
    }
