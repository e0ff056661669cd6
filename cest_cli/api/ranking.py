"""Centralities side by side."""

import os
import time
from collections.abc import Iterable
from typing import Any

from cest_cli.api.arguments import as_hypergraph, of_any_sizes, split_keywords, working
from cest_cli.io.output.atomic import PathName
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.messages import option
from cest_cli.solver.result import Summary
from cest_cli.tasks.ranking.centralities import measure_of
from cest_cli.tasks.ranking.network import Network
from cest_cli.tasks.ranking.ranks import Ranking, Rankings, edge_logs


def rank(
    hypergraph: Any, by: str | Iterable[str] = "H", *, edges: bool = False, **settings: Any
) -> Rankings:
    """Rank the vertices or the edges by one or more centralities.

    Args:
        hypergraph: As for `solve`.
        by: One or several of "H", "Z", "clique", "node-edge", "node-edge=P", "degree" and "p=P",
            such as "p=5". On a disconnected hypergraph all but the last two rank the component
            with the most vertices. "clique", "node-edge" and "degree" take edges of any sizes.
        edges: Rank the edges, each by its share of the sum of w Π x, or by its own node-edge score.
        **settings: Those of `solve` and `read`. Only a p below the order needs a search.

    Returns:
        An object with `items`, `rankings`, `correlations`, `notes`, `to_frame()` and `to_dict()`.
        Each ranking has `by`, `eigenvalue`, `status`, and the arrays `scores` and `ranks` in the
        order of `items`.

    References:
        Benson, Three hypergraph eigenvector centralities, 2019. Tudisco and Higham, Node and edge
        nonlinear eigenvector centrality for hypergraphs, 2021.

    Example:
        >>> ranked = rank([("a", "b", "c"), ("c", "d", "e")], by=["H", "degree"])
        >>> ranked.items, ranked["H"].ranks.tolist()
        (['a', 'b', 'c', 'd', 'e'], [2, 2, 1, 2, 2])
    """
    began = time.perf_counter()
    names = list(by) if isinstance(by, Iterable) and not isinstance(by, str) else [by]
    measures = {measure.name: measure for measure in map(measure_of, names or ["H"])}
    options, chosen = split_keywords("rank", {"proof_time": 0} | settings)
    needs_tensor = any(measure.needs_tensor for measure in measures.values())
    graph = (as_hypergraph if needs_tensor else of_any_sizes)("rank", hypergraph, options)
    if graph.order < 2:
        raise InputError(
            "No edge has two or more vertices, so there is nothing to rank. Put all the vertices "
            "of an edge in one row, with spaces or commas between them."
        )
    if chosen.method != "auto":
        raise UsageError(f"A ranking chooses its own methods. Leave out {option('--method')}.")
    rankings = []
    notes = list(graph.notes)
    so_far = list[Rankings]()
    with working(chosen, so_far) as (pool, watch):
        network = Network(graph, chosen, pool, watch)
        items = graph.edge_list if edges else graph.labels.tolist()
        for name, measure in measures.items():
            watch.heading = name
            watch.allow(chosen.time_limit)
            centrality = measure.compute(network)
            logs = edge_logs(graph, centrality) if edges else centrality.logs
            rankings.append(Ranking.of(name, centrality, logs))
            notes += centrality.notes
            ranked = Rankings(
                rankings=tuple(rankings),
                items=items,
                names=graph.edge_names if edges else None,
                noun="edge" if edges else "vertex",
                notes=tuple(dict.fromkeys(notes)),
                warnings=graph.doubts,
                seconds=time.perf_counter() - began,
                _hypergraph=Summary.of(network.components),
                _spellings={measure_of(name).name: name for name in names},
            )
            so_far[:] = [ranked]
            if watch.ended:
                break
    return so_far[0]


def write_scores(rankings: Rankings, path: PathName) -> None:
    """Save every score as `cest rank -o` does, with a column for each centrality.

    Args:
        rankings: From `rank`.
        path: A .csv or .tsv file, which is replaced atomically.

    Example:
        >>> write_scores(rank([(1, 2), (2, 3)], by="degree"), "scores.csv")
        >>> open("scores.csv").read().split()
        ['vertex,degree', '1,0.25', '2,0.5', '3,0.25']
    """
    from cest_cli.io.output.scores import write_table

    columns = {ranking.by: ranking.scores for ranking in rankings.rankings}
    write_table(os.fsdecode(path), rankings.noun, rankings.items, columns, rankings.names)
