"""Solving problems on a general tensor: theorems, then a search, then sums of squares."""

import time
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.tensor_kind import GIVEN, GIVEN_NONNEGATIVE
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.general import apply_theorems
from cest_cli.proofs.squares.effort import DEFAULT_WORK, Ending
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.general.search import NUMPY_BELOW, Search
from cest_cli.search.job import Job
from cest_cli.search.restarts import restart
from cest_cli.search.run import lacks_quotient
from cest_cli.search.run_log import RunLog
from cest_cli.solver.base import BaseSolver, Bounded
from cest_cli.solver.conclusion import conclude
from cest_cli.solver.general.instance import TensorInstance
from cest_cli.solver.plan import SEARCH_SHARE
from cest_cli.solver.result import Result
from cest_cli.solver.true_value import TrueValue

if TYPE_CHECKING:
    from cest_cli.proofs.squares.prover import Prover


class TensorSolver(BaseSolver[SymmetricTensor, TensorInstance]):
    def posed(self, problem: Problem) -> Problem:
        """With the signs that this tensor has."""
        return replace(problem, tensor=GIVEN_NONNEGATIVE if self.graph.is_nonnegative else GIVEN)

    def _check_problem(self, problem: Problem) -> None:
        order = self.graph.order
        if not problem.exists_at(order):
            raise UsageError(
                f"At odd order ({order}) the denominator Σ x^k changes sign, so only the largest "
                "H-eigenvalue of a nonnegative tensor can be found. Ask for "
                f"{option('--eig', 'Z')}."
            )
        if problem.eig.parameters and not self.graph.is_nonnegative:
            raise UsageError(
                f"{option('--p')} and {option('--lagrangian')} are for a tensor with no negative "
                f"entry, and this has some. Ask for {option('--eig', 'Z')} or "
                f"{option('--eig', 'H')}."
            )

    def instance(self, problem: Problem) -> TensorInstance:
        return TensorInstance(self.graph, self._backend(self.graph), self._entrywise, self.watch)

    def _bounded(
        self, instance: TensorInstance, job: Job, pool: Pool, start: Floats | None, incumbent: float
    ) -> Bounded:
        plan = _Plan(instance, job)
        if job.settings.method == "auto":
            log = plan.search_and_prove(start, pool)
        else:
            log = restart(job, start, pool, self.watch)
            plan.search_and_prove(None, pool)  # Its vectors serve the proof alone.
        result = conclude(instance, plan.job, log, plan.bound_beside(log))
        result = replace(result, lacked_time=plan.lacked_time)
        return Bounded(result, plan.bounds.evidence, plan.bounds)

    def _true_value(self, result: Result, theorems: ComponentBounds) -> TrueValue:
        return TrueValue(result, None, theorems)


class _Plan:
    def __init__(self, instance: TensorInstance, job: Job) -> None:
        theorems = apply_theorems(instance.whole, job.problem)
        needs_search = theorems.bounds.unsettled.any() and job.settings.backend == "auto"
        if needs_search and len(job.graph.members) >= NUMPY_BELOW:
            job = replace(job, backend=Backend("numba"))
        self.job = job
        self.bounds = theorems.bounds
        self.lacked_time = False
        self._instance = instance
        self._watch = instance.whole.watch
        self._search = Search(instance, job, theorems)

    def search_and_prove(self, start: Floats | None, pool: Pool) -> RunLog:
        """The default efforts come first, so that a time limit only ever adds to them."""
        settings = self.job.settings
        search = self._search
        search.take_theorems()
        if self._is_proved() or lacks_quotient(
            Tensor(self.job.graph, self.job.problem, self.job.backend)
        ):
            return search.log
        fills_time = settings.restarts is None and settings.time_limit is not None
        if start is not None:
            search.refine(start)
        if start is None or settings.restarts or fills_time:
            search.conduct(pool)
        ending = self._prove(settings.proof_time)
        if fills_time and settings.method == "auto":
            self._fill_time(ending, pool)
        return search.log

    def _fill_time(self, ending: Ending, pool: Pool) -> None:
        watch = self._watch
        deadline = watch.deadline
        if self.job.settings.proof_time is None and ending is not Ending.NOT_TRIED:
            self._prove((1 - SEARCH_SHARE) * (deadline - time.monotonic()))
        if not (self._is_proved() or watch.stopped):
            self._search.conduct(pool, until_stopped=True)

    def _prove(self, seconds: float | None) -> Ending:
        if seconds == 0 or self._watch.stopped or self._is_proved():
            return Ending.NOT_TRIED
        if seconds is None:
            self._prover.effort.allow(work=DEFAULT_WORK)
        else:
            self._prover.effort.allow(seconds=seconds)
        ending = self._prover.lower_ceilings()
        self.bounds = self._prover.bounds
        self.lacked_time = self._prover.lacked_time
        self._search.ceilings = self.bounds.ceilings
        return ending

    @cached_property
    def _prover(self) -> "Prover":
        from cest_cli.proofs.squares.pieces import Pieces
        from cest_cli.proofs.squares.prover import Prover

        pieces = Pieces(self._instance.whole, self.bounds)
        unit = self._instance.unit
        return Prover(pieces, self.job.problem, self._search, unit, self.job.settings.seed, -np.inf)

    def _is_proved(self) -> bool:
        best = self._search.log.best
        if best is None or best.residual > self.job.settings.tol:
            return False
        return self._instance.tolerance(self.job.problem).is_met(
            best.value, self.bounds.bound.value
        )

    def bound_beside(self, log: RunLog) -> Bound:
        """A vector on one index with no entry of its own has exactly the value 0."""
        bound = self.bounds.bound
        best = log.best
        if best is None or best.vector is None or np.count_nonzero(best.vector) > 1:
            return bound
        return replace(bound, exact=bool(best.value == 0 and bound.value == 0))
