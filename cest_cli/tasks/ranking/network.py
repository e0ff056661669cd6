"""A hypergraph that is being ranked, with what its centralities share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import largest_components, restrict
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import MAX_ORDER, Settings
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Status
from cest_cli.runtime.workers.pool import Pool
from cest_cli.solver.result import Bounds, Result
from cest_cli.solver.solver import Solver
from cest_cli.solver.status import MEET
from cest_cli.tasks.ranking.valleys import about_valleys

ENTRYWISE = 1e-11
"""The residual of each entry. Its error is larger, by the inverse of the spectral gap."""


@dataclass(frozen=True)
class Centrality:
    logs: Floats
    """These are the logarithms of the scores, so that none is too small to rank. −inf is an exact
    zero.
    """
    eigenvalue: float | None = None
    status: Status | None = None
    notes: tuple[str, ...] = ()
    bounds: Bounds | None = None
    edge_logs: Floats | None = None
    """These are the logarithms of the edges' scores, if it has its own for them."""


class Network:
    def __init__(
        self, graph: Hypergraph, settings: Settings, pool: Pool, progress: Progress
    ) -> None:
        self.graph = graph
        self.settings = settings
        self.pool = pool
        self.progress = progress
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
        return self.components.part(0 if self.components.count == 1 else self._main)

    @cached_property
    def others(self) -> Hypergraph:
        return restrict(self.graph, np.flatnonzero(self.components.of_edge != self._main))[0]

    def solver(self, graph: Hypergraph) -> Solver:
        if graph not in self._solvers:
            self._solvers[graph] = Solver(graph, self.settings, self.progress, ENTRYWISE)
        return self._solvers[graph]

    def solve(self, graph: Hypergraph, problem: Problem) -> Result:
        return self.solver(graph).solve(problem, self.pool)

    def on_whole(
        self, name: str, own: Centrality, elsewhere: Callable[[float], float]
    ) -> Centrality:
        """Extend a centrality of the largest component with zeros for the others.

        `elsewhere` gives their eigenvalue if that passes a threshold, and otherwise anything less.
        """
        graph = self.graph
        if own.status is Status.PROVED:
            largest = self.largest[0]
            logs = own.logs * (largest.order / 2 if name == "H" else 1)
            own = replace(own, notes=(*own.notes, *about_valleys(name, largest, logs)))
        count = self.components.count
        if count == 1:
            return own
        logs = np.full(graph.vertex_count, -np.inf)
        logs[self.largest[1]] = own.logs
        if own.edge_logs is not None:
            edge_logs = np.full(graph.edge_count, -np.inf)
            edge_logs[self.components.of_edge == self._main] = own.edge_logs
            own = replace(own, edge_logs=edge_logs)
        note = (
            f"The hypergraph has {count} components. H, Z, clique and node-edge rank the one with "
            f"the most vertices, and give 0 to {counted(self.others.vertex_count, 'other vertex')}."
        )
        for_all = option("--by", "degree" if graph.order > MAX_ORDER else f"p={graph.order + 1}")
        if not graph.uniform and graph.order <= MAX_ORDER:
            for_all += f" with {option('--mixed')}"
        notes: list[str] = [Message(f"{note} {for_all} ranks them all.")]
        assert own.eigenvalue is not None
        clearly_larger = own.eigenvalue * (1 + MEET)
        if (value := elsewhere(clearly_larger)) > clearly_larger:
            note = f"For {name}, another component has the larger eigenvalue {value:.12g}."
            is_of_tensor = name in ("H", "Z")
            notes.append(f"{note} cest solve reports the largest of all." if is_of_tensor else note)
        return replace(own, logs=logs, notes=(*notes, *own.notes))

    def solved_elsewhere(self, others: Hypergraph | None, problem: Problem, least: float) -> float:
        if others is None or others.degrees.max() <= least:  # No eigenvalue exceeds that.
            return 0.0
        solver = Solver(others, replace(self.settings, time_limit=None), self.progress)
        return solver.solve(problem, self.pool).eigenvalue
