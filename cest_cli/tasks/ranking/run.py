"""Ranking by several centralities in turn."""

import time
from collections.abc import Sequence
from dataclasses import replace

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.settings import Settings
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress
from cest_cli.solver.result import Summary
from cest_cli.tasks.ranking.centralities import Measure
from cest_cli.tasks.ranking.network import Network
from cest_cli.tasks.ranking.ranks import Ranking, Rankings, edge_logs


def rank_by(
    graph: Hypergraph,
    measures: Sequence[Measure],
    settings: Settings,
    progress: Progress,
    *,
    edges: bool,
) -> Rankings:
    """Rank the vertices, or the edges. An error after the first centrality waits on `progress`."""
    began = time.perf_counter()
    if graph.order < 2:
        raise InputError(
            "No edge has two or more vertices, so there is nothing to rank. Put all the vertices "
            "of an edge in one row, with spaces or commas between them."
        )
    if settings.method != "auto":
        raise UsageError(f"A ranking chooses its own methods. Leave out {option('--method')}.")
    rankings: list[Ranking] = []
    notes = list(graph.notes)
    with settings.open_pool() as pool:
        network = Network(
            graph, replace(settings, proof_time=settings.proof_time or 0), pool, progress
        )
        with progress.deferring_errors(lambda: bool(rankings)):
            for measure in {measure.name: measure for measure in measures}.values():
                progress.heading = measure.name
                progress.allow(settings.time_limit)
                centrality = measure.compute(network)
                logs = edge_logs(graph, centrality) if edges else centrality.logs
                rankings.append(Ranking.of(measure.name, centrality, logs))
                notes += centrality.notes
                if progress.ended:
                    break
    return Rankings(
        rankings=tuple(rankings),
        items=graph.edge_list if edges else graph.labels.tolist(),
        names=graph.edge_names if edges else None,
        noun="edge" if edges else "vertex",
        notes=tuple(dict.fromkeys(notes)),
        warnings=graph.doubts,
        seconds=time.perf_counter() - began,
        _hypergraph=Summary.of(network.components),
    )


def save_scores(rankings: Rankings, path: str) -> None:
    from cest_cli.io.output.scores import write_table

    columns = {ranking.by: ranking.scores for ranking in rankings.rankings}
    write_table(path, rankings.noun, rankings.items, columns, rankings.names)
