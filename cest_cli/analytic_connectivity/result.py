"""The analytic connectivity of a hypergraph, as `connectivity` returns it."""

import time
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from cest_cli.analytic_connectivity.held import PROBLEM
from cest_cli.analytic_connectivity.search import Search
from cest_cli.arrays import Floats
from cest_cli.errors import UsageError
from cest_cli.jit.lanes import power
from cest_cli.solver.conclusion import rounding_at
from cest_cli.solver.instance import Instance, Rounding, in_users_units
from cest_cli.solver.result import Bounds, Summary
from cest_cli.solver.status import status_of
from cest_cli.tensors.tensor import Tensor
from cest_cli.words import SCHEMA, Record, Status
from cest_cli.workers.pool import Pool

REASON = "the Collatz–Wielandt bound without each vertex in turn"


@dataclass(frozen=True, kw_only=True, eq=False)
class Connectivity:
    """What `connectivity` returns."""

    connectivity: float
    vertex: Any
    """The label of the one that is held at 0."""
    status: Status
    bounds: Bounds
    vector: Floats = field(repr=False)
    """With Σ x_i^k = 1."""
    vertices: NDArray[Any] = field(repr=False)
    notes: tuple[str, ...]
    seconds: float
    _hypergraph: Summary = field(repr=False)

    @property
    def eigenvalue(self) -> float:
        return self.connectivity

    def to_dict(self) -> Record:
        """The object that `cest connectivity --json` prints."""
        return {
            "schema": SCHEMA,
            "hypergraph": dict(self._hypergraph.counts),
            "connectivity": self.connectivity,
            "vertex": self.vertex,
            "status": self.status.value,
            "bounds": self.bounds._asdict(),
            "seconds": {"read": self._hypergraph.reading.seconds, "solve": self.seconds},
            "vector_file": None,
            "notes": list(self.notes),
        }


def connectivity_of(instance: Instance, pool: Pool) -> Connectivity:
    began = time.perf_counter()
    graph = instance.graph
    components = instance.whole.components
    if graph.vertex_count < 2:
        raise UsageError("The connectivity needs two vertices. Give a larger hypergraph.")
    if components.count > 1:
        vertex = 0
        vector = (components.of_vertex == 1).astype(float)
        lower = value = upper = 0.0
        reason = "the hypergraph is disconnected"
    else:
        search = Search(instance, pool)
        lower = search.conduct()
        vertex = search.vertex
        vector = search.vector
        value = search.value
        tensor = Tensor(graph, PROBLEM, instance.whole.backend)
        upper = value + rounding_at(instance, tensor, vector, value)
        reason = REASON

    status = status_of(upper, lower, instance.tolerance(PROBLEM))
    notes = graph.notes
    if instance.whole.watch.stopped and status is not Status.PROVED:
        notes += ("Stopped early. This is the best result so far.",)
    return Connectivity(
        connectivity=in_users_units(max(value, lower), instance.unit),
        vertex=graph.labels.item(vertex),
        status=status,
        bounds=Bounds(
            in_users_units(lower, instance.unit, Rounding.DOWN),
            in_users_units(upper, instance.unit, Rounding.UP),
            reason,
        ),
        vector=vector / power(vector, graph.order).sum() ** (1 / graph.order),
        vertices=graph.labels,
        notes=notes,
        seconds=time.perf_counter() - began,
        _hypergraph=Summary.of(components),
    )
