"""Solving problems on one hypergraph or general tensor, which share what is learned about it."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from cest_cli.model import subjects
from cest_cli.model.problems.problem import End, Problem
from cest_cli.model.settings import PAPER_RESTARTS, Settings
from cest_cli.model.subjects import Subject
from cest_cli.model.tensors.backend import Backend, work_of
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds import general
from cest_cli.proofs.bounds.theorems import apply_theorems
from cest_cli.proofs.exact.requested import NO_OUTPUTS, RequestedOutputs
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import CompilerError, UsageError, as_failure
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress, notices
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.job import Job
from cest_cli.search.methods.registry import load_method
from cest_cli.search.restarts import restart
from cest_cli.solver.conclusion import as_asked, conclude
from cest_cli.solver.instance import Instance
from cest_cli.solver.plan import Plan
from cest_cli.solver.result import Result
from cest_cli.solver.sharpening import sharpened
from cest_cli.solver.true_value import TrueValue

PRODUCTS_PER_PROOF = 50
PRODUCTS_PER_RUN = 150
"""These guess at the products that theorems and a run need, by which `--backend auto` chooses."""


class Solved(NamedTuple):
    result: Result
    value: TrueValue | None
    """The extreme for exact arithmetic to narrow, if the result has both bounds."""


class Solver:
    def __init__(
        self, graph: Subject, settings: Settings, progress: Progress, entrywise: float = math.inf
    ) -> None:
        """`entrywise` asks more than `tol` of the vectors that theorems give."""
        self.graph = graph
        self.settings = settings
        self.progress = progress
        self._entrywise = min(entrywise, settings.tol)
        self._instances: dict[bool, Instance] = {}
        self._notes: tuple[str, ...] = ()

    def solve(
        self,
        problem: Problem,
        pool: Pool,
        start: Floats | None = None,
        requested: RequestedOutputs = NO_OUTPUTS,
    ) -> Result:
        """Solve in double precision, and go on in exact arithmetic where that is requested."""
        began = time.perf_counter()
        self.progress.allow(self.settings.time_limit)
        result, value = self.in_doubles(problem, pool, start, requested.need_both_bounds)
        if value is not None:
            try:
                result = sharpened(
                    result, value, self.instance(problem).given, requested, self.progress
                )
            except Exception as error:  # The result in doubles stands, and is reported first.
                self.progress.failure = as_failure(error)
                result = replace(result, gates=requested.by_bounds(value).gates)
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
        """Apply the theorems, and carry out the plan for what they leave open.

        A proof may stop once it shows that sign · λ is at most `incumbent`.
        """
        self.check(problem)
        settings = self.settings
        order = self.graph.order
        wants_bound = wants_bound or settings.method == "auto" or bool(settings.proof_time)
        is_mirrored = wants_bound and problem.is_mirror_at(order)
        posed = subjects.with_signs_of(self.graph, problem)
        if is_mirrored:
            posed = replace(posed, end=End.MAX)
        first = -start if is_mirrored and start is not None else start

        try:
            instance = self.instance(posed)
            backend = Backend(instance.whole.backend.name)
            job = Job(instance.graph, posed, settings, backend, self.progress.traced)
            unit = instance.unit / problem.divisor(order)
            with self.progress.valuing(-unit if is_mirrored else unit):
                if not wants_bound:
                    result = conclude(instance, job, restart(job, first, pool, self.progress), None)
                    return Solved(as_asked(result, problem, order), None)
                if instance.is_hypergraph:
                    theorems = apply_theorems(instance.analysis, posed)
                else:
                    theorems = general.apply_theorems(instance.whole, posed)
                plan = Plan(
                    instance, job, theorems, incumbent * problem.divisor(order) / instance.unit
                )
                plan.carry_out(first, pool)
            result = as_asked(plan.result(self.graph), problem, order)
        except CompilerError as error:
            self._give_up_compiling(error)
            return self.in_doubles(problem, pool, start, wants_bound, incumbent)
        analysis = instance.analysis if instance.is_hypergraph else None
        return Solved(result, TrueValue(result, analysis, theorems))

    def check(self, problem: Problem) -> None:
        """Refuse, before any work, what cannot be done."""
        subjects.check_problem(self.graph, problem)
        if objection := self.objection(problem):
            raise UsageError(
                f"{option('--method', self.settings.method)} {objection}. Use "
                f"{option('--method', 'auto')}."
            )

    def objection(self, problem: Problem) -> str | None:
        """Return why a named method does not apply, as the end of a sentence about it."""
        if self.settings.method == "auto":
            return None
        tensor = Tensor(self.graph, subjects.with_signs_of(self.graph, problem), Backend("scipy"))
        return load_method(self.settings.method).objection(tensor, self.settings)

    def instance(self, problem: Problem) -> Instance:
        """Return the scaled subject. There are up to two, as the Laplacian sees lighter loops."""
        graph = subjects.as_seen_by(problem, self.graph)
        if (key := graph is self.graph) not in self._instances:
            self._instances[key] = Instance(graph, self._backend(), self._entrywise, self.progress)
        return self._instances[key]

    def _backend(self) -> Backend:
        settings = self.settings
        runs = settings.restarts or PAPER_RESTARTS
        products = PRODUCTS_PER_PROOF if settings.method == "auto" else PRODUCTS_PER_RUN * runs
        return Backend.choose(settings.backend, settings.threads, work_of(self.graph) * products)

    def _give_up_compiling(self, error: CompilerError) -> None:
        """Leave all further work to NumPy and SciPy."""
        assert self.settings.backend != "scipy", "that back end compiles nothing"
        notices.info(error.message)
        self.settings = replace(self.settings, backend="scipy")
        self._instances.clear()
        self._notes = (error.message,)
