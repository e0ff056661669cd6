"""The centralities that are eigenvectors of the adjacency tensor.

H and Z are from Benson, *Three hypergraph eigenvector centralities* (2019).
"""

from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.perron.shifted_power import FixedPoint, ShiftedPower
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.words import Status
from cest_cli.solver.instance import in_users_units
from cest_cli.tasks.ranking.network import Centrality, Network

H_MAX = Problem.parse(eig="H")
Z_MAX = Problem.parse(eig="Z")
NEARLY_ALL = 0.9
"""This is a share of all the scores."""


def by_h(network: Network) -> Centrality:
    return _on_whole(network, "H", extreme(network, network.largest[0], H_MAX), H_MAX)


def by_z(network: Network) -> Centrality:
    graph = network.largest[0]
    if graph.order == 2:
        return _on_whole(network, "Z", extreme(network, graph, H_MAX), H_MAX)
    instance = network.solver(graph).instance(Z_MAX)
    fixed = _fixed_point(instance.analysis, 2.0, np.ones(graph.vertex_count))
    status = Status.BEST_FOUND if fixed.is_settled else Status.NOT_CONVERGED
    value = in_users_units(fixed.value, instance.unit)
    among = "vertices" if graph is network.graph else "vertices of that component"
    notes = *_zeros("Z", fixed.logs, among), *_on_one_small_edge("Z", graph, fixed.logs)
    return _on_whole(network, "Z", Centrality(fixed.logs, value, status, notes), Z_MAX)


def by_p(problem: Problem, network: Network) -> Centrality:
    graph = network.graph
    name = problem.eig.label
    p = problem.eig.exponent(graph.order)
    found = extreme(network, graph, problem)
    if 1 < p < graph.order:  # The search settles only the large entries.
        fixed = _fixed_point(
            network.solver(graph).instance(problem).analysis, p, np.exp(found.logs)
        )
        status = found.status if fixed.is_settled else Status.NOT_CONVERGED
        notes = *found.notes, *_on_one_small_edge(name, graph, fixed.logs)
        found = replace(found, logs=fixed.logs, status=status, notes=notes)
    return replace(found, notes=(*found.notes, *_zeros(name, found.logs, "vertices")))


def extreme(network: Network, graph: Hypergraph, problem: Problem) -> Centrality:
    result = network.solve(graph, problem)
    with np.errstate(divide="ignore"):
        logs = np.log(np.abs(result.vector)) if result._logs is None else result._logs
    if result.support is not None:
        logs = np.where(np.isin(graph.labels, result.support["vertices"]), logs, -np.inf)
    notes = tuple(note for note in result.notes if note not in network.graph.notes)
    return Centrality(logs, result.eigenvalue, result.status, notes, result.bounds)


def _on_whole(network: Network, name: str, own: Centrality, problem: Problem) -> Centrality:
    return network.on_whole(
        name, own, lambda least: network.solved_elsewhere(network.others, problem, least)
    )


def _fixed_point(whole: Analysis, p: float, start: Floats) -> FixedPoint:
    iteration = ShiftedPower(whole.graph, whole.backend, p, whole.rounding, whole.progress)
    return iteration.from_start(start)


def _zeros(name: str, logs: Floats, among: str) -> tuple[str, ...]:
    count = int(np.isinf(logs).sum())
    return (f"{name} is exactly 0 on {count:,} of the {len(logs):,} {among}.",) if count else ()


def _on_one_small_edge(name: str, graph: Hypergraph, logs: Floats) -> tuple[str, ...]:
    """A small edge fills the tensor's order with high powers, which favour a few large entries."""
    if not (is_small := graph.sizes < graph.order).any():
        return ()
    scores = np.exp(logs - logs.max())
    shares = np.add.reduceat(scores[graph.members], graph.offsets[:-1]) / scores.sum()
    if not (is_heavy := is_small & (shares >= NEARLY_ALL)).any():
        return ()
    size = int(graph.sizes[is_heavy].min())
    note = (
        f"{name} puts nearly all of its score on one edge of {counted(size, 'vertex')}, as it "
        "often does with mixed sizes, so it says little about the rest. Use "
        f"{option('--by', 'H')} or {option('--by', 'node-edge')}, or keep one size with "
        f"{option('--order')}."
    )
    return (Message(note),)
