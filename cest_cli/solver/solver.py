"""Solving problems on one hypergraph, which share what is learned about it."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from cest_cli.arrays import Floats
from cest_cli.bounds.bound import ComponentBounds
from cest_cli.bounds.evidence import Proof
from cest_cli.errors import CompilerError, UsageError
from cest_cli.exact.wishes import NO_WISHES, Wishes
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.messages import option
from cest_cli.methods.job import Job
from cest_cli.methods.registry import load_method
from cest_cli.problems.problem import End, Problem
from cest_cli.settings import PAPER_RESTARTS, Settings
from cest_cli.solver.conclusion import as_lagrangian, conclude, mirrored
from cest_cli.solver.instance import Instance, as_seen_by
from cest_cli.solver.plan import Plan
from cest_cli.solver.restarts import restart
from cest_cli.solver.result import Result
from cest_cli.solver.sharpening import sharpened
from cest_cli.solver.status import Tolerance
from cest_cli.solver.true_value import TrueValue
from cest_cli.tensors.backend import Backend, work_of
from cest_cli.tensors.tensor import Tensor
from cest_cli.watch import Watch, notices
from cest_cli.workers.pool import Pool

PRODUCTS_PER_PROOF = 50
PRODUCTS_PER_RUN = 150
"""Guesses at the products that theorems and a run need, by which `--backend auto` chooses."""


class Solved(NamedTuple):
    result: Result
    value: TrueValue | None
    """None unless the result has both bounds."""


class Solver:
    def __init__(
        self, graph: Hypergraph, settings: Settings, watch: Watch, entrywise: float = math.inf
    ) -> None:
        """`entrywise` asks more than `tol` of the vectors that theorems give."""
        self.graph = graph
        self.settings = settings
        self.watch = watch
        self._entrywise = min(entrywise, settings.tol)
        self._instances: dict[bool, Instance] = {}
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
            result = sharpened(result, value, self.instance(problem).given, wishes, self.watch)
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
            self._instances.clear()
            result, theorems = self._solve(posed, pool, start, wants_bound, incumbent)
        if is_mirrored:
            result = mirrored(result, problem)
        if problem.is_lagrangian:
            result = as_lagrangian(result, order)
        whole = self.instance(problem).whole
        return Solved(result, TrueValue(result, whole, theorems) if theorems else None)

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
        settings = self.settings
        backend = Backend(instance.whole.backend.name)
        job = Job(instance.graph, problem, settings, backend, self.watch.traced)
        if not wants_bound:
            return conclude(instance, job, restart(job, start, pool, self.watch), None), None
        plan = Plan(instance, job, incumbent / instance.unit)
        theorems = plan.bounds
        if settings.method == "auto":
            plan.search_and_prove(start, pool)
        else:
            plan.prove_beside(restart(job, start, pool, self.watch), pool)
        instance.refuse_if_lost(plan.bound.value)
        result = conclude(instance, plan.job, plan.log, plan.bound)
        proof = Proof(instance.graph, problem, plan.bounds.evidence, instance.unit, self.graph)
        return replace(result, _proof=proof), theorems

    def instance(self, problem: Problem) -> Instance:
        """There are at most two, since the Laplacian may see lighter loops."""
        graph = as_seen_by(problem, self.graph)
        settings = self.settings
        if (key := graph is self.graph) not in self._instances:
            runs = settings.restarts or PAPER_RESTARTS
            products = PRODUCTS_PER_PROOF if settings.method == "auto" else PRODUCTS_PER_RUN * runs
            backend = Backend.choose(settings.backend, settings.threads, work_of(graph) * products)
            self._instances[key] = Instance(graph, backend, self._entrywise, self.watch)
        return self._instances[key]

    def tolerance(self, problem: Problem) -> Tolerance:
        """In the user's unit."""
        return Tolerance.for_graph(problem, self.instance(problem).given)

    def check(self, problem: Problem) -> None:
        """Refuse, before any work, what cannot be done."""
        if not problem.exists_at(self.graph.order):
            raise UsageError(
                f"At odd order ({self.graph.order}) the denominator Σ x^k changes sign, so the "
                f"quotient has no extreme and this method does not apply to H {problem.end} of "
                f"the {problem.tensor_title}. Ask for {option('--eig', 'Z')}, H max of the "
                "adjacency or signless tensor, or H min of the Laplacian."
            )
        if not self.graph.uniform and problem.eig.exponent(self.graph.order) < 2:
            raise UsageError(
                "Below p = 2 the search and the bounds need edges of one size, in which no "
                f"vertex has a higher power. Keep one size with {option('--order')}, without "
                f"{option('--mixed')}."
            )
        if objection := self.objection(problem):
            raise UsageError(
                f"{option('--method', self.settings.method)} {objection}. Use "
                f"{option('--method', 'auto')}."
            )

    def objection(self, problem: Problem) -> str | None:
        if self.settings.method == "auto":
            return None
        tensor = Tensor(self.graph, problem, Backend("scipy"))
        return load_method(self.settings.method).objection(tensor, self.settings)
