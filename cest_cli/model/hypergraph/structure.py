"""The structure of a hypergraph, for `cest info`."""

from typing import Any

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.parity import Parity, odd_side
from cest_cli.runtime.errors import CompilerError, InputError
from cest_cli.runtime.watch import Watch, notices

COMPILE_ABOVE = 10**6
"""Memberships. Fewer are peeled in about a second without the compiler."""


def structure(graph: Hypergraph, watch: Watch) -> dict[str, Any]:
    """Degrees are weighted. `odd_bipartite` is None if it is undefined or was too costly."""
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
        "odd_bipartite": _is_odd_bipartite(graph, watch) if len(sizes) == 1 else None,
    }


def _is_odd_bipartite(graph: Hypergraph, watch: Watch) -> bool | None:
    if graph.sizes[0] % 2:  # The definition asks for even edges.
        return False
    watch.begin("Testing odd-bipartiteness")
    try:
        side = odd_side(graph, len(graph.members) > COMPILE_ABOVE, watch)
    except CompilerError as error:
        notices.info(error.message)
        side = odd_side(graph, False, watch)
    return None if side is Parity.UNKNOWN else side is not Parity.IMPOSSIBLE
