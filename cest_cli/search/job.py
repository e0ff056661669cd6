"""What a worker needs in order to do runs."""

from dataclasses import dataclass, fields
from typing import Any

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import Given
from cest_cli.model.settings import Settings
from cest_cli.model.tensors.backend import Backend
from cest_cli.search.cest import bytes_per_run
from cest_cli.search.run_log import RunLog


@dataclass
class Job:
    graph: EdgeSet
    problem: Problem
    settings: Settings
    backend: Backend
    traced: bool
    """Whether runs record their residuals, for a plot."""

    def new_log(self) -> RunLog:
        order = self.graph.order
        least_scale = 0.0
        if isinstance(self.problem.tensor, Given):
            # Terms may cancel or vanish. This is their size at an evenly spread unit vector.
            least_scale = self.graph.vertex_count ** (1 - order / 2)
        return RunLog(self.problem, order, self.settings.tol, least_scale)

    @property
    def bytes_per_run(self) -> int:
        return bytes_per_run(self.graph.vertex_count, self.settings)

    def __getstate__(self) -> dict[str, Any]:
        """Caches stay behind when a job travels."""
        return {field.name: getattr(self, field.name) for field in fields(self)}
