"""What solving has in common, for a hypergraph and for a general tensor."""

import math
import time
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from cest_cli.model.hypergraph.edge_set import E, EdgeSet
from cest_cli.model.problems.problem import End, Problem
from cest_cli.model.settings import PAPER_RESTARTS, Settings
from cest_cli.model.tensors.backend import Backend, work_of
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Proof
from cest_cli.proofs.exact.wishes import NO_WISHES, Wishes
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import CompilerError, UsageError, as_failure
from cest_cli.runtime.messages import option
from cest_cli.runtime.watch import Watch, notices
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.job import Job
from cest_cli.search.methods.registry import load_method
from cest_cli.search.restarts import restart
from cest_cli.solver.conclusion import as_lagrangian, conclude, mirrored
from cest_cli.solver.instance import Scaled
from cest_cli.solver.result import Result
from cest_cli.solver.sharpening import sharpened
from cest_cli.solver.true_value import TrueValue

PRODUCTS_PER_PROOF = 50
PRODUCTS_PER_RUN = 150
"""Guesses at the products that theorems and a run need, by which `--backend auto` chooses."""

S = TypeVar("S", bound=Scaled)


class Solved(NamedTuple):
    result: Result
    value: TrueValue | None
    """None unless the result has both bounds."""


class Bounded(NamedTuple):
    result: Result
    evidence: ComponentEvidence
    theorems: ComponentBounds


class BaseSolver(ABC, Generic[E, S]):
    def __init__(
        self, graph: E, settings: Settings, watch: Watch, entrywise: float = math.inf
    ) -> None:
        """`entrywise` asks more than `tol` of the vectors that theorems give."""
        self.graph = graph
        self.settings = settings
        self.watch = watch
        self._entrywise = min(entrywise, settings.tol)
        self._notes: tuple[str, ...] = ()

    def solve(
        self,
        problem: Problem,
        pool: Pool,
        start: Floats | None = None,
        wants_bound: bool = False,
        wishes: Wishes = NO_WISHES,
    ) -> Result:
        began = time.perf_counter()
        result, value = self.in_doubles(problem, pool, start, wants_bound or bool(wishes))
        if value is not None:
            try:
                result = sharpened(result, value, self._as_seen_by(problem), wishes, self.watch)
            except Exception as error:  # The result in doubles stands, and is reported first.
                self.watch.failure = as_failure(error)
                result = replace(result, gates=wishes.by_bounds(value).gates)
        notes = *self.graph.notes, *self._notes, *result.notes
        return replace(result, seconds=time.perf_counter() - began, notes=notes)

    def in_doubles(
        self,
        problem: Problem,
        pool: Pool,
        start: Floats | None = None,
        wants_bound: bool = False,
        incumbent: float = -math.inf,
    ) -> Solved:
        """All of a solve but its exact arithmetic.

        A proof may stop once it shows that sign · λ is at most `incumbent`.
        """
        self.check(problem)
        self.watch.allow(self.settings.time_limit)
        if self.settings.method == "auto" or self.settings.proof_time:
            wants_bound = True
        order = self.graph.order
        asked = problem
        problem = self.posed(problem)
        is_mirrored = wants_bound and problem.is_mirror_at(order)
        posed = replace(problem, end=End.MAX) if is_mirrored else problem
        if is_mirrored and start is not None:
            start = -start
        incumbent *= problem.divisor(order)
        try:
            result, theorems = self._solve(posed, pool, start, wants_bound, incumbent)
        except CompilerError as error:
            notices.info(error.message)
            self.settings = replace(self.settings, backend="scipy")
            self._notes = (error.message,)
            result, theorems = self._solve(posed, pool, start, wants_bound, incumbent)
        if is_mirrored:
            result = mirrored(result, problem)
        if problem.is_lagrangian:
            result = as_lagrangian(result, order)
        result = replace(result, problem=asked)
        return Solved(result, self._true_value(result, theorems) if theorems else None)

    def check(self, problem: Problem) -> None:
        """Refuse, before any work, what cannot be done."""
        self._check_problem(self.posed(problem))
        if objection := self.objection(problem):
            raise UsageError(
                f"{option('--method', self.settings.method)} {objection}. Use "
                f"{option('--method', 'auto')}."
            )

    def objection(self, problem: Problem) -> str | None:
        if self.settings.method == "auto":
            return None
        tensor = Tensor(self.graph, self.posed(problem), Backend("scipy"))
        return load_method(self.settings.method).objection(tensor, self.settings)

    def exists(self, problem: Problem) -> bool:
        return self.posed(problem).exists_at(self.graph.order)

    def posed(self, problem: Problem) -> Problem:
        return problem

    def _as_seen_by(self, problem: Problem) -> E:
        return self.graph

    def _solve(
        self,
        problem: Problem,
        pool: Pool,
        start: Floats | None,
        wants_bound: bool,
        incumbent: float,
    ) -> tuple[Result, ComponentBounds | None]:
        """With what the theorems alone say, if a bound is wanted."""
        instance = self.instance(problem)
        backend = Backend(instance.whole.backend.name)
        job = Job(instance.graph, problem, self.settings, backend, self.watch.traced)
        if not wants_bound:
            return conclude(instance, job, restart(job, start, pool, self.watch), None), None
        result, evidence, theorems = self._bounded(instance, job, pool, start, incumbent)
        proof = Proof(instance.graph, problem, evidence, instance.unit, self.graph)
        return replace(result, _proof=proof), theorems

    def _backend(self, graph: EdgeSet) -> Backend:
        settings = self.settings
        runs = settings.restarts or PAPER_RESTARTS
        products = PRODUCTS_PER_PROOF if settings.method == "auto" else PRODUCTS_PER_RUN * runs
        return Backend.choose(settings.backend, settings.threads, work_of(graph) * products)

    @abstractmethod
    def _check_problem(self, problem: Problem) -> None: ...

    @abstractmethod
    def instance(self, problem: Problem) -> S: ...

    @abstractmethod
    def _bounded(
        self, instance: S, job: Job, pool: Pool, start: Floats | None, incumbent: float
    ) -> Bounded: ...

    @abstractmethod
    def _true_value(self, result: Result, theorems: ComponentBounds) -> TrueValue: ...
