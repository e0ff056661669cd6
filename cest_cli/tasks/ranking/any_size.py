"""The centralities that need no tensor, and so take edges of any size."""

from functools import partial
from itertools import combinations

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import by_size, restrict
from cest_cli.model.hypergraph.model import Hypergraph, from_matrix, in_mean_weights
from cest_cli.model.settings import MAX_ORDER
from cest_cli.proofs.bounds import collatz_wielandt
from cest_cli.runtime.arrays import Floats, distinct_rows, totals
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.solver.instance import in_users_units
from cest_cli.solver.result import Bounds
from cest_cli.solver.status import Tolerance, status_of
from cest_cli.tasks.ranking.network import Centrality, Network
from cest_cli.tasks.ranking.of_tensors import H_MAX, extreme


def by_degree(network: Network) -> Centrality:
    return Centrality(np.log(network.graph.degrees))


def by_node_edge(name: str, p: float, network: Network) -> Centrality:
    """Follow Tudisco and Higham, *Node and edge nonlinear eigenvector centrality for
    hypergraphs*.
    """
    own = _through_edges(network.largest[0], p, network.progress, counts_self=True)
    return network.on_whole(name, own, partial(_through_other_edges, network, p, counts_self=True))


def by_clique(network: Network) -> Centrality:
    """With large edges the pairs would be too many, and the matrix is B W Bᵀ less its diagonal."""
    graph = network.largest[0]
    if graph.sizes.max() < 2:
        raise UsageError(
            f"{option('--by', 'clique')} needs an edge of two or more vertices. Use "
            f"{option('--by', 'degree')}."
        )
    if graph.order > MAX_ORDER:
        own = _through_edges(graph, 1.0, network.progress, counts_self=False)
        elsewhere = partial(_through_other_edges, network, 1.0, counts_self=False)
        return network.on_whole("clique", own, elsewhere)
    pairs = clique_graph(graph)
    assert pairs is not None
    return network.on_whole(
        "clique",
        extreme(network, pairs, H_MAX),
        lambda least: network.solved_elsewhere(clique_graph(network.others), H_MAX, least),
    )


def clique_graph(graph: Hypergraph) -> Hypergraph | None:
    """Return the graph in which two vertices weigh as much as the edges that hold both."""
    pairs = []
    weights = []
    for edges, own in by_size(graph):
        for places in combinations(range(edges.shape[1]), 2):
            pairs.append(edges[:, places])
            weights.append(np.ones(len(edges)) if own is None else own)
    if not pairs:
        return None
    distinct, which = distinct_rows(np.concatenate(pairs))
    matrix = from_matrix(distinct, graph.vertex_count, totals(which, np.concatenate(weights)))
    return matrix if graph.uniform else restrict(matrix, np.arange(len(distinct)))[0]


def _through_edges(
    graph: Hypergraph, p: float, progress: Progress, *, counts_self: bool
) -> Centrality:
    from cest_cli.proofs.perron.node_edge import NodeEdge

    if not counts_self:  # A loop would only cancel, and a heavy one takes all digits with it.
        graph, _ = restrict(graph, np.flatnonzero(graph.sizes > 1))
    unit = graph.mean_weight
    scaled = in_mean_weights(graph)
    diagonal: Floats | float = 0.0 if counts_self else -scaled.degrees
    progress.begin("Iterating")
    point = NodeEdge(scaled, p, progress, diagonal).solve()
    lower = in_users_units(point.lower - point.rounding, unit, Rounding.DOWN)
    upper = in_users_units(point.upper + point.rounding, unit, Rounding.UP)
    tolerance = Tolerance(absolute=0.0, lightest=np.inf)
    return Centrality(
        point.logs,
        eigenvalue=lower / 2 + upper / 2,
        status=status_of(lower, upper, tolerance, is_eigenpair=point.is_settled),
        bounds=Bounds(lower, upper, collatz_wielandt.REASON),
        edge_logs=point.edge_logs if counts_self else None,
    )


def _through_other_edges(network: Network, p: float, least: float, *, counts_self: bool) -> float:
    """Only a component whose ratios at equal entries leave it room is solved."""
    others = network.others
    components = Components(others)
    gains = others.sizes ** (1 / p) if counts_self else others.sizes - 1.0
    if others.weights is not None:
        gains = gains * others.weights
    upper_bounds = components.maxima(totals(others.members, np.repeat(gains, others.sizes)))
    for index in np.argsort(-upper_bounds).tolist():
        if upper_bounds[index] <= least or network.progress.stopped:
            break
        own = _through_edges(
            components.part(index)[0], p, network.progress, counts_self=counts_self
        )
        least = max(least, own.eigenvalue or 0.0)
    return least
