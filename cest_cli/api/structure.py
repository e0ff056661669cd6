"""Facts about a hypergraph's structure."""

from typing import Any

from cest_cli.api.arguments import of_any_sizes
from cest_cli.hypergraph.structure import structure
from cest_cli.watch import current_watch
from cest_cli.words import SCHEMA, Record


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
    graph = of_any_sizes("info", hypergraph, options)
    facts = structure(graph, current_watch())
    return {"schema": SCHEMA, "file": graph.source, **facts, "notes": list(graph.notes)}
