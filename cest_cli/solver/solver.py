"""Solving problems on one hypergraph, which share what is learned about it."""

from dataclasses import replace
from functools import cached_property

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.size_rules import check_order
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import Given
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.job import Job
from cest_cli.search.restarts import restart
from cest_cli.solver.base import BaseSolver, Bounded
from cest_cli.solver.conclusion import conclude
from cest_cli.solver.instance import Instance, as_seen_by
from cest_cli.solver.plan import Plan
from cest_cli.solver.result import Result
from cest_cli.solver.status import Tolerance
from cest_cli.solver.true_value import TrueValue


class Solver(BaseSolver[Hypergraph, Instance]):
    @cached_property
    def _instances(self) -> dict[tuple[bool, str], Instance]:
        return {}

    def _bounded(
        self, instance: Instance, job: Job, pool: Pool, start: Floats | None, incumbent: float
    ) -> Bounded:
        plan = Plan(instance, job, incumbent / instance.unit)
        theorems = plan.bounds
        if job.settings.method == "auto":
            plan.search_and_prove(start, pool)
        else:
            plan.prove_beside(restart(job, start, pool, self.watch), pool)
        instance.refuse_if_lost(plan.bound.value)
        result = conclude(instance, plan.job, plan.log, plan.bound)
        result = replace(result, lacked_time=plan.lacked_time)
        return Bounded(result, plan.bounds.evidence, theorems)

    def instance(self, problem: Problem) -> Instance:
        """There are at most two, since the Laplacian may see lighter loops."""
        graph = as_seen_by(problem, self.graph)
        if (key := (graph is self.graph, self.settings.backend)) not in self._instances:
            self._instances[key] = Instance(
                graph, self._backend(graph), self._entrywise, self.watch
            )
        return self._instances[key]

    def _as_seen_by(self, problem: Problem) -> Hypergraph:
        return self.instance(problem).given

    def _true_value(self, result: Result, theorems: ComponentBounds) -> TrueValue:
        return TrueValue(result, self.instance(result.problem).whole, theorems)

    def tolerance(self, problem: Problem) -> Tolerance:
        """In the user's unit."""
        return Tolerance.for_graph(problem, self.instance(problem).given)

    def _check_problem(self, problem: Problem) -> None:
        check_order(self.graph)
        if isinstance(problem.tensor, Given):
            raise UsageError(
                f"This is a hypergraph. Choose one of its tensors with {option('--type')}."
            )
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
