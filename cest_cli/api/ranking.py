"""Centralities side by side."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from cest_cli.api.arguments import as_hypergraph, as_list, delivered, of_any_sizes, split_keywords
from cest_cli.io.output.atomic import PathName
from cest_cli.runtime.progress import current_progress
from cest_cli.tasks.ranking.centralities import measure_of
from cest_cli.tasks.ranking.ranks import Rankings
from cest_cli.tasks.ranking.run import rank_by, save_scores


def rank(
    hypergraph: Any, by: str | Iterable[str] = "H", *, edges: bool = False, **options: Any
) -> Rankings:
    """Rank the vertices or the edges by one or more centralities.

    Args:
        hypergraph: As for `solve`.
        by: One or several of "H", "Z", "clique", "node-edge", "node-edge=P", "degree" and "p=P",
            such as "p=5". On a disconnected hypergraph all but the last two rank the component
            with the most vertices. "clique", "node-edge" and "degree" take edges of any sizes.
        edges: Rank the edges, each by its share of the sum of w Π x, or by its own node-edge score.
        **options: The keywords of `read`, and the settings of `solve` for a p below the order.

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
    names = as_list(by) or ["H"]
    measures = list(map(measure_of, names))
    reading, settings = split_keywords("rank", options)
    needs_tensor = any(measure.needs_tensor for measure in measures)
    graph = (as_hypergraph if needs_tensor else of_any_sizes)("rank", hypergraph, reading)
    progress = current_progress()
    rankings = rank_by(graph, measures, settings, progress, edges=edges)
    spellings = {measure.name: name for measure, name in zip(measures, names, strict=True)}
    return delivered(replace(rankings, _spellings=spellings), progress)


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
    save_scores(rankings, os.fsdecode(path))
