"""The centralities of Benson, *Three hypergraph eigenvector centralities* (2019), and two more."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations

import numpy as np

from cest_cli.arrays import Floats, Ints, distinct_rows, totals
from cest_cli.bounds.analysis import Analysis
from cest_cli.errors import UsageError
from cest_cli.hypergraph.components import Components
from cest_cli.hypergraph.edge_set import by_size, largest_components, restrict
from cest_cli.hypergraph.model import Hypergraph, from_matrix
from cest_cli.hypergraph.phrases import counted, quoted
from cest_cli.messages import option
from cest_cli.perron.shifted_power import FixedPoint, ShiftedPower
from cest_cli.problems.problem import Problem
from cest_cli.rationals import as_fraction
from cest_cli.settings import Settings
from cest_cli.solver.instance import in_users_units
from cest_cli.solver.result import Bounds, Result
from cest_cli.solver.solver import Solver
from cest_cli.solver.status import MEET
from cest_cli.watch import Watch
from cest_cli.words import Status
from cest_cli.workers.pool import Pool

ENTRYWISE = 1e-11
"""The residual of each entry. Its error is larger, by the inverse of the spectral gap."""
H_MAX = Problem.parse(eig="H")
Z_MAX = Problem.parse(eig="Z")


@dataclass(frozen=True)
class Centrality:
    logs: Floats
    """Of the scores at any scale, so that none is too small to rank. −inf is an exact zero."""
    eigenvalue: float | None = None
    status: Status | None = None
    notes: tuple[str, ...] = ()
    bounds: Bounds | None = None


class Network:
    """A hypergraph that is being ranked, with what its centralities share."""

    def __init__(self, graph: Hypergraph, settings: Settings, pool: Pool, watch: Watch) -> None:
        self.graph = graph
        self.settings = settings
        self.pool = pool
        self.watch = watch
        self._solvers: dict[Hypergraph, Solver] = {}

    @cached_property
    def components(self) -> Components[Hypergraph]:
        return Components(self.graph)

    @cached_property
    def _main(self) -> int:
        return int(largest_components(self.components.of_vertex, self.components.of_edge)[0])

    @cached_property
    def largest(self) -> tuple[Hypergraph, Ints | slice]:
        """The component that `--largest-component` keeps."""
        return self.components.part(self._main)

    @cached_property
    def others(self) -> Hypergraph:
        return restrict(self.graph, np.flatnonzero(self.components.of_edge != self._main))[0]

    def solver(self, graph: Hypergraph) -> Solver:
        if graph not in self._solvers:
            self._solvers[graph] = Solver(graph, self.settings, self.watch, ENTRYWISE)
        return self._solvers[graph]

    def solve(self, graph: Hypergraph, problem: Problem) -> Result:
        return self.solver(graph).solve(problem, self.pool)


Measure = Callable[[Network], Centrality]


def measure_of(by: str) -> tuple[str, Measure]:
    """The usual spelling of a centrality's name, and the function that computes it."""
    word = str(by).replace(" ", "").lower()
    for name, measure in _NAMED.items():
        if word == name.lower():
            return name, measure
    p = as_fraction(word.removeprefix("p=")) if word.startswith("p=") else None
    if p is None:
        raise UsageError(
            f"{option('--by')} is {quoted(by)}. Use {', '.join(_NAMED)}, or p=P with a finite "
            "number such as p=5."
        )
    if p < 1:
        raise UsageError(
            f"{option('--by')} is {quoted(by)}. p must be a finite number, 1 or above."
        )
    problem = Problem.parse(p=p)
    return problem.eig.label, partial(_by_p, problem)


def _by_degree(network: Network) -> Centrality:
    return Centrality(np.log(network.graph.degrees))


def _by_h(network: Network) -> Centrality:
    return _on_largest(network, "H", _extreme(network, network.largest[0], H_MAX), H_MAX)


def _by_clique(network: Network) -> Centrality:
    if (pairs := clique_graph(network.largest[0])) is None:
        raise UsageError(
            f"{option('--by', 'clique')} needs an edge of two or more vertices. Use "
            f"{option('--by', 'degree')}."
        )
    return _on_largest(network, "clique", _extreme(network, pairs, H_MAX), None)


def _by_z(network: Network) -> Centrality:
    graph = network.largest[0]
    if graph.order == 2:
        return _on_largest(network, "Z", _extreme(network, graph, H_MAX), H_MAX)
    instance = network.solver(graph).instance(Z_MAX)
    fixed = _fixed_point(instance.whole, 2.0, np.ones(graph.vertex_count))
    status = Status.BEST_FOUND if fixed.is_settled else Status.NOT_CONVERGED
    value = in_users_units(fixed.value, instance.unit)
    among = "vertices" if graph is network.graph else "vertices of that component"
    notes = _zeros("Z", fixed.logs, among)
    return _on_largest(network, "Z", Centrality(fixed.logs, value, status, notes), Z_MAX)


def _by_p(problem: Problem, network: Network) -> Centrality:
    graph = network.graph
    p = problem.eig.exponent(network.graph.order)
    found = _extreme(network, graph, problem)
    if 1 < p < graph.order:  # The search settles only the large entries.
        fixed = _fixed_point(network.solver(graph).instance(problem).whole, p, np.exp(found.logs))
        status = found.status if fixed.is_settled else Status.NOT_CONVERGED
        found = replace(found, logs=fixed.logs, status=status)
    return replace(found, notes=(*found.notes, *_zeros(problem.eig.label, found.logs, "vertices")))


_NAMED: dict[str, Measure] = {"H": _by_h, "Z": _by_z, "clique": _by_clique, "degree": _by_degree}


def clique_graph(graph: Hypergraph) -> Hypergraph | None:
    """The graph in which two vertices weigh as much as the edges that hold both."""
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


def _fixed_point(whole: Analysis, p: float, start: Floats) -> FixedPoint:
    iteration = ShiftedPower(whole.graph, whole.backend, p, whole.rounding, whole.watch)
    return iteration.from_start(start)


def _extreme(network: Network, graph: Hypergraph, problem: Problem) -> Centrality:
    result = network.solve(graph, problem)
    with np.errstate(divide="ignore"):
        logs = np.log(np.abs(result.vector)) if result._logs is None else result._logs
    if result.support is not None:
        logs = np.where(np.isin(graph.labels, result.support["vertices"]), logs, -np.inf)
    notes = tuple(note for note in result.notes if note not in network.graph.notes)
    return Centrality(logs, result.eigenvalue, result.status, notes, result.bounds)


def _on_largest(
    network: Network, name: str, own: Centrality, problem: Problem | None
) -> Centrality:
    """Zeros for the other components, whose value is that of `problem` or of their cliques."""
    graph = network.graph
    count = network.components.count
    if count == 1:
        return own
    logs = np.full(graph.vertex_count, -np.inf)
    logs[network.largest[1]] = own.logs
    notes = [
        f"The hypergraph has {count} components. H, Z and clique rank the one with the most "
        f"vertices, and give 0 to {counted(network.others.vertex_count, 'other vertex')}. "
        f"--by p={graph.order + 1} ranks them all."
    ]
    assert own.eigenvalue is not None
    if (value := _larger_elsewhere(network, own.eigenvalue, problem)) is not None:
        note = f"For {name}, another component has the larger eigenvalue {value:.12g}."
        notes.append(f"{note} cest solve reports the largest of all." if problem else note)
    return replace(own, logs=logs, notes=(*notes, *own.notes))


def _larger_elsewhere(network: Network, eigenvalue: float, problem: Problem | None) -> float | None:
    others = network.others if problem else clique_graph(network.others)
    clearly_larger = eigenvalue * (1 + MEET)
    if others is None or others.degrees.max() <= clearly_larger:  # No eigenvalue exceeds that.
        return None
    solver = Solver(others, replace(network.settings, time_limit=None), network.watch)
    value = solver.solve(problem or H_MAX, network.pool).eigenvalue
    return value if value > clearly_larger else None


def _zeros(name: str, logs: Floats, among: str) -> tuple[str, ...]:
    count = int(np.isinf(logs).sum())
    return (f"{name} is exactly 0 on {count:,} of the {len(logs):,} {among}.",) if count else ()
