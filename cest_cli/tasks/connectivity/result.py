"""The analytic connectivity of a hypergraph, as `connectivity` returns it."""

import time
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import NDArray

from cest_cli.model.hypergraph.model import Hypergraph, with_light_loops
from cest_cli.model.settings import Settings
from cest_cli.model.tensors.backend import Backend, with_fallback, work_of
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.certificates.deferred import Deferred
from cest_cli.proofs.exact.gates import GateResult
from cest_cli.proofs.exact.last_digit import last_digit_of
from cest_cli.proofs.exact.requested import RequestedOutputs, in_doubles, is_wide
from cest_cli.proofs.exact.value import Allowance, Lazy, Value
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import shortened
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.records import ByKey, plain
from cest_cli.runtime.words import SCHEMA, Json, Status
from cest_cli.runtime.workers.pool import Pool
from cest_cli.solver.conclusion import rounding_at
from cest_cli.solver.instance import Instance, in_users_units
from cest_cli.solver.result import Bounds, Summary
from cest_cli.solver.status import Tolerance, status_of
from cest_cli.tasks.connectivity.certificate import certificate_of
from cest_cli.tasks.connectivity.diffusion import sharing_a_solver
from cest_cli.tasks.connectivity.held import PROBLEM
from cest_cli.tasks.connectivity.search import VertexSearch
from cest_cli.tasks.connectivity.true_value import HeldValues

REASON = "the Collatz–Wielandt bound without each vertex in turn"
PRODUCTS_PER_VERTEX = 1 / 8
"""A guess, by which `--backend auto` chooses. NumPy takes many vertices in one product."""
MOST_UNASKED_WORK = 10**5
"""The work is counted in vertices times edges.

Up to here, bounds that prove few digits are narrowed even unasked.
"""


@dataclass(frozen=True, kw_only=True, eq=False)
class Connectivity(ByKey):
    """What `connectivity` returns."""

    connectivity: float
    """The least value that a vector attained."""
    vertex: Any
    """The label of the one that is held at 0."""
    status: Status
    """The status is that of a `Result`."""
    bounds: Bounds
    """The interval that holds the true value."""
    vector: Floats = field(repr=False)
    """The vector has Σ x_i^k = 1."""
    vertices: NDArray[Any] = field(repr=False)
    """The label of each entry of the vector."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""
    warnings: tuple[str, ...] = field(repr=False)
    """These are the notes that put the value itself in doubt."""
    seconds: float
    """The time that the work took, without reading."""
    digits: str | None = field(repr=False)
    """The proved digits, if they were asked for."""
    gates: tuple[GateResult, ...] = field(repr=False)
    """What became of each `at_most` and `at_least`."""
    _hypergraph: Summary = field(repr=False)
    _certificate: Deferred = field(repr=False)

    def __repr__(self) -> str:
        held = f"with {shortened(repr(self.vertex), 20)} held at 0"
        return f"<Connectivity ≈ {self.connectivity:.12g}, {self.status}, {held}>"

    @property
    def certificate(self) -> Json | None:
        """The evidence for both bounds. It is built on first use. None if it would be too large."""
        return self._certificate.record

    @property
    def eigenvalue(self) -> float:
        return self.connectivity

    def to_dict(self) -> Json:
        """Return the object that `cest connectivity --json` prints."""
        return {
            "schema": SCHEMA,
            "hypergraph": dict(self._hypergraph.counts),
            "connectivity": self.connectivity,
            "vertex": self.vertex,
            "status": self.status.value,
            "bounds": self.bounds._asdict(),
            "digits": self.digits,
            "gates": plain(self.gates),
            "seconds": {"read": self._hypergraph.reading.seconds, "solve": self.seconds},
            "vector_file": None,
            "certificate_file": None,
            "notes": plain(self.notes),
            "warnings": plain(self.warnings),
        }


class _Found(NamedTuple):
    vertex: int
    vector: Floats
    quotient: float
    """The quotient of the vector, in the user's unit."""
    value: Value
    reason: str


def connectivity_of(
    source: Hypergraph, settings: Settings, requested: RequestedOutputs, progress: Progress
) -> Connectivity:
    graph = with_light_loops(source)
    work = work_of(graph) * graph.vertex_count * PRODUCTS_PER_VERTEX
    with settings.open_pool() as pool:
        progress.allow(settings.time_limit)

        def with_backend(backend: Backend) -> Connectivity:
            values = HeldValues(source, Instance(graph, backend, settings.tol, progress))
            with sharing_a_solver(values.instance.analysis.graph):
                return _concluded(values, pool, requested, settings.proof_time)

        return with_fallback(with_backend, Backend.choose(settings.backend, settings.threads, work))


def _concluded(
    values: HeldValues, pool: Pool, requested: RequestedOutputs, proof_time: float | None
) -> Connectivity:
    began = time.perf_counter()
    instance = values.instance
    graph = instance.graph
    progress = instance.whole.progress
    vertex, vector, connectivity, value, reason = _found(values, pool)

    effort = Allowance(progress, proof_time)
    last_digit = last_digit_of(values.source, None, connectivity) if requested.gates else 0.0
    answers = requested.answer(value, effort, last_digit)
    is_cheap = graph.vertex_count * graph.edge_count <= MOST_UNASKED_WORK
    may_narrow = isinstance(value, Lazy) and (value.is_made or (is_cheap and is_wide(value)))
    if may_narrow and progress.failure is None:
        _, nearest, _ = in_doubles(value, effort)
        connectivity = connectivity if is_wide(value) else nearest
    lower, upper = Rounding.DOWN.of(value.lower), Rounding.UP.of(value.upper)

    status = status_of(upper, lower, Tolerance.for_graph(PROBLEM, instance.given))
    notes = *graph.notes, *answers.notes
    if instance.whole.components.count > 1:
        advice = f"{option('--largest-component')} keeps only the largest component."
        notes += (Message(f"The connectivity is 0 since the hypergraph falls apart. {advice}"),)
    if progress.stopped and status is not Status.PROVED:
        notes += ("Stopped early. This is the best result so far.",)
    return Connectivity(
        connectivity=min(max(connectivity, lower), upper),
        vertex=graph.labels.item(vertex),
        status=status,
        bounds=Bounds(lower, upper, reason),
        vector=vector / power(vector, graph.order).sum() ** (1 / graph.order),
        vertices=graph.labels,
        notes=notes,
        warnings=graph.doubts,
        seconds=time.perf_counter() - began,
        digits=answers.digits,
        gates=answers.gates,
        _hypergraph=Summary.of(instance.whole.components),
        _certificate=Deferred(partial(certificate_of, values, value, vector)),
    )


def _found(values: HeldValues, pool: Pool) -> _Found:
    instance = values.instance
    components = instance.whole.components
    if instance.graph.vertex_count < 2:
        raise UsageError("The connectivity needs two vertices. Give a larger hypergraph.")
    if components.count > 1:
        vector = (components.of_vertex == 1).astype(float)
        zero = Value(Fraction(0), Fraction(0))
        return _Found(0, vector, 0.0, zero, "the hypergraph is disconnected")

    search = VertexSearch(instance, pool)
    lower = search.conduct()
    instance.refuse_if_lost(lower)
    tensor = Tensor(instance.graph, PROBLEM, instance.whole.backend)
    upper = search.value + rounding_at(instance, tensor, search.vector, search.value)
    value = Lazy(
        Fraction(in_users_units(lower, instance.unit, Rounding.DOWN)),
        Fraction(in_users_units(upper, instance.unit, Rounding.UP)),
        partial(values.least, search.lowers, upper),
    )
    quotient = in_users_units(search.value, instance.unit)
    return _Found(search.vertex, search.vector, quotient, value, REASON)
