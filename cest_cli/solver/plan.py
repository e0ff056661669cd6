"""The plan for one problem: theorems, then a search, then sums of squares."""

import time
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.bounds import interpolation, odd_bipartite
from cest_cli.bounds.bound import Bound, Verdict
from cest_cli.bounds.theorems import apply_theorems
from cest_cli.hypergraph.parity import is_odd_side
from cest_cli.methods.finishing import finish_all
from cest_cli.methods.job import Job
from cest_cli.methods.run import Run, Start, Stop, lacks_quotient
from cest_cli.methods.run_log import RunLog
from cest_cli.problems.problem import Problem
from cest_cli.solver.instance import Instance
from cest_cli.tensors.backend import Backend
from cest_cli.tensors.tensor import Tensor
from cest_cli.workers.pool import Pool

if TYPE_CHECKING:  # A problem that a theorem settles does not wait for these.
    from cest_cli.search.generations import Generations
    from cest_cli.squares.prover import Prover

SMALL_EDGES = 1000
"""Up to here, a proof gets its usual effort however quick the search was."""


class Plan:
    def __init__(self, instance: Instance, job: Job, bar: float = -np.inf) -> None:
        self.bar = bar
        self.instance = instance
        self.job = job
        self.log = job.new_log()
        self.whole = instance.whole
        self.watch = instance.whole.watch
        self.tensor = Tensor(job.graph, job.problem, job.backend)
        self.verdict = apply_theorems(self.whole, job.problem)
        self.bound = self.verdict.bound
        self._search: Generations | None = None

    def search_and_prove(self, start: Floats | None, pool: Pool) -> None:
        """The default efforts come first, so that a time limit only ever adds to them."""
        settings = self.job.settings
        self._take_theorems_vector()
        if self._is_proved() or lacks_quotient(self.tensor) or not self.verdict.unsettled.any():
            return
        search = self._begin_search(start)
        has_time = settings.restarts is None and settings.time_limit is not None
        if start is None or settings.restarts or has_time:
            search.conduct(pool, self.watch, self._is_proved)
        if self.log.best is None:  # The cluster brought nothing back before the stop.
            self._refine(None)
        can_prove = self._prove(pool)
        while has_time and not (self._is_proved() or self.watch.stopped):
            seconds = self.watch.deadline - time.monotonic()
            shares = can_prove is not None and settings.proof_time is None
            if (
                not search.go_on(
                    seconds / 3 if shares else seconds, pool, self.watch, self._is_proved
                )
                and not can_prove
            ):
                break
            if shares:
                can_prove = self._prove(pool, self.watch.deadline - time.monotonic())

    def prove_beside(self, log: RunLog, pool: Pool) -> None:
        """Only the far bound, for the runs of a named method, which stay as they are."""
        self.log = log
        self.bound = replace(self.bound, vector=None, exact=False)
        if (
            self.verdict.unsettled.any()
            and log.best is not None
            and not lacks_quotient(self.tensor)
        ):
            self._prove(pool)

    def _take_theorems_vector(self) -> None:
        job = self.job
        if self.bound.vector is not None:
            self._take(self.bound)
        elif not job.problem.is_h_at(job.graph.order):  # It settles a complete hypergraph.
            ones = np.ones(job.graph.vertex_count)
            if self.instance.meets(job.problem, self.tensor.measure(ones)[0], self.bound):
                self._take(replace(self.bound, vector=ones))

    def _begin_search(self, start: Floats | None) -> "Generations":
        from cest_cli.search.generations import Generations
        from cest_cli.search.schedule import wants_compiler

        if (
            self.job.settings.backend == "auto"
            and not self.watch.stopped
            and wants_compiler(self.job)
        ):
            self.job = replace(self.job, backend=Backend("numba"))
        # A theorem's vector on a lesser component has to be beaten, and is not one of the runs.
        incumbent = self.log.best
        self.log = self.job.new_log()
        if incumbent is not None:
            self.log.consider(incumbent)
        ceilings = np.where(self.verdict.unsettled, self.verdict.ceilings, -np.inf)
        self._search = Generations(self.job, self.whole.components, ceilings, self.log)
        if start is not None or self.watch.stopped:
            self._refine(start)
            self._search.adopt_best()
        return self._search

    @cached_property
    def _prover(self) -> "Prover":
        from cest_cli.solver.near_side import NearSide
        from cest_cli.squares.pieces import Pieces
        from cest_cli.squares.prover import Prover

        pieces = Pieces(self.whole, self.verdict)
        near = NearSide(self.instance, pieces, self.job, self.log, self._search)
        return Prover(
            pieces, self.job.problem, near, self.instance.unit, self.job.settings.seed, self.bar
        )

    def _prove(self, pool: Pool, seconds: float | None = None) -> bool | None:
        """Tells whether more of the same effort could help. None if squares have no place here."""
        job = self.job
        seconds = job.settings.proof_time if seconds is None else seconds
        if seconds == 0 or self.watch.stopped or self._is_proved():
            return None
        if anchors := interpolation.anchors(job.problem, job.graph.order):
            verdicts = [self._anchored(anchor, pool, seconds and seconds / 2) for anchor in anchors]
            self._adopt(interpolation.between(job.problem, job.graph.order, verdicts))
            return None
        if (
            job.problem.is_h_at(2) and job.graph.order == 2
        ):  # The squares would be a Cholesky factor.
            return None
        from cest_cli.squares.effort import DEFAULT_WORK

        if seconds is not None:
            is_able = self._prover.work(seconds=seconds)
        elif self._search is None or job.graph.edge_count <= SMALL_EDGES:
            is_able = self._prover.work(work=DEFAULT_WORK)
        else:
            is_able = self._prover.work(work=min(DEFAULT_WORK, self._search.work))
        self._adopt(self._prover.verdict)
        return is_able

    def _anchored(self, problem: Problem, pool: Pool, seconds: float | None) -> Verdict:
        """The best bounds on another problem, which need that problem's best vector."""
        settings = replace(
            self.job.settings, method="auto", restarts=16, time_limit=None, proof_time=seconds
        )
        plan = Plan(self.instance, replace(self.job, problem=problem, settings=settings))
        plan.search_and_prove(None, pool)
        return plan.verdict

    def _adopt(self, verdict: Verdict) -> None:
        if self.job.problem.sign * (verdict.bound.value - self.bound.value) < 0:
            self.verdict = verdict
            self.bound = replace(self.bound, value=verdict.bound.value, reason=verdict.bound.reason)

    def _take(self, bound: Bound) -> None:
        """Count a theorem's vector as a run."""
        assert bound.vector is not None
        value, residual = self.tensor.measure(bound.vector)
        steps = len(bound.history)
        value = bound.value if bound.exact else value
        counts = (max(steps - 1, 0), steps + 1)
        stop = Stop.of(residual, 0, self.job.settings, self.watch)
        self.log.add(Run(0, value, residual, *counts, stop, bound.vector, bound.history))
        smooth = not lacks_quotient(self.tensor) and not self.watch.stopped
        if residual > self.job.settings.tol and smooth and not bound.exact:
            self._refine(bound.vector)

    def _refine(self, vector: Floats | None) -> None:
        start = Start(self.job.settings.seed, 0, vector, self.job.traced)
        # After a stop there is one step to take, and no time to compile it.
        backend = Backend("scipy") if self.watch.stopped else self.job.backend
        tensor = Tensor(self.job.graph, self.job.problem, backend)
        self.watch.begin("Refining")
        self.log.add(next(finish_all(tensor, [start], self.job.settings, self.watch)))

    def _is_proved(self) -> bool:
        """Whether the best vector meets the bound, or its signs lead to one that does."""
        best = self.log.best
        problem = self.job.problem
        if best is None or best.vector is None:
            return False
        if self.job.settings.method == "auto" and not self.instance.meets(
            problem, best.value, self.bound
        ):
            self._try_signs(best.vector)
        best = self.log.best or best
        return best.residual <= self.job.settings.tol and self.instance.meets(
            problem, best.value, self.bound
        )

    def _try_signs(self, vector: Floats) -> None:
        """The search may have found odd-bipartite signs where elimination gave up."""
        problem = self.job.problem
        if not (
            odd_bipartite.attains_zero(problem) and odd_bipartite.applies(self.job.graph, problem)
        ):
            return
        part, vertices = self.whole.part(
            int(self.whole.components.of_vertex[np.abs(vector).argmax()])
        )
        if is_odd_side(part.graph, side := vector[vertices] < 0):
            bound = odd_bipartite.mirror(part, problem, side)
            signs = np.zeros(len(vector))
            signs[vertices] = bound.vector
            self.bound = replace(bound, vector=signs)
            self._take(self.bound)
