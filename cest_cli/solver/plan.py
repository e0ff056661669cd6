"""The plan for one problem: theorems, then a search, then sums of squares.

It serves a hypergraph and a general tensor alike, each with its own theorems.
`Plan._search_and_prove` is the outline. Each stage ends the work as soon as the bounds meet.
"""

import math
import time
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds import interpolation, odd_bipartite
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import Proof
from cest_cli.proofs.squares import effort
from cest_cli.proofs.squares.effort import Ending
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import notices
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.finishing import finish_all
from cest_cli.search.job import Job
from cest_cli.search.restarts import restart
from cest_cli.search.run import Run, Start, Stop, lacks_quotient
from cest_cli.search.run_log import RunLog
from cest_cli.solver.conclusion import conclude
from cest_cli.solver.instance import Instance
from cest_cli.solver.result import Result
from cest_cli.solver.signed_perron import signed_perron

if TYPE_CHECKING:  # A problem that a theorem settles does not wait for these.
    from cest_cli.proofs.squares.prover import Prover
    from cest_cli.search.annealing.generations import Search

SMALL_EDGES = 1000
"""Up to this many edges, a proof gets its usual effort however quick the search was."""
SEARCH_SHARE = 1 / 3
"""The search gets this share of the time that a limit leaves, where a proof can use the rest."""
NEARLY = 100
"""A few steps of CEST may close a gap of so many tolerances."""
ANCHOR_RUNS = 16
"""Each problem that a bound is interpolated from gets this many runs.

Its vector only guides the squares.
"""


class Plan:
    def __init__(
        self, instance: Instance, job: Job, theorems: ComponentBounds, incumbent: float = -math.inf
    ) -> None:
        """A proof may stop once it shows that sign · λ is at most `incumbent`."""
        self.instance = instance
        self.job = job
        self.log = job.new_log()
        self.bounds = theorems
        """The best so far on each component, with their evidence."""
        self.bound = self.bounds.bound
        """The best so far on the whole, with any vector that meets it."""
        self.lacked_time = False
        """Whether the proof was still gaining when its effort ran out."""
        self._incumbent = incumbent
        self._tolerance = instance.tolerance(job.problem)
        self._whole = instance.whole
        self._progress = instance.whole.progress
        self._tensor = Tensor(job.graph, job.problem, job.backend)
        self._search: Search | None = None
        self._may_try_signs = instance.is_hypergraph and job.settings.method == "auto"

    def carry_out(self, start: Floats | None, pool: Pool) -> None:
        if self.job.settings.method == "auto":
            self._search_and_prove(start, pool)
        else:
            self._prove_beside(restart(self.job, start, pool, self._progress), pool)

    def result(self, source: Subject) -> Result:
        """Return the best vector with its bounds, and their evidence about the user's subject."""
        instance = self.instance
        instance.refuse_if_lost(self.bound.value)
        bound = replace(self.bound, exact=self.bound.exact or self._is_exactly_zero())
        proof = Proof(instance.graph, self.job.problem, self.bounds.evidence, instance.unit, source)
        result = conclude(instance, self.job, self.log, bound)
        return replace(result, lacked_time=self.lacked_time, _proof=proof)

    def _search_and_prove(self, start: Floats | None, pool: Pool) -> None:
        """The default efforts come first, so that a time limit only ever adds to them."""
        settings = self.job.settings
        self._take_theorems_vector()
        if self._is_proved() or not self._can_search():
            return

        guess = None if start is not None else self._try_signs()
        if self._is_proved():
            return

        search = self._search = self._begin_search(start, guess)
        fills_time = settings.restarts is None and settings.time_limit is not None
        if start is None or settings.restarts or fills_time:
            search.conduct(pool, self._progress, self._is_proved)
        if self.log.best is None:  # The cluster brought nothing back before the stop.
            self._refine(None)

        ending = self._prove(pool, settings.proof_time)
        if fills_time:
            self._fill_time(search, ending, pool)

    def _prove_beside(self, log: RunLog, pool: Pool) -> None:
        """Lower the bound beside the runs of a named method, which stay as they are."""
        self.log = log
        self.bound = replace(self.bound, vector=None, exact=False)
        if log.best is not None and self._can_search():
            self._prove(pool, self.job.settings.proof_time)

    # Theorems

    def _take_theorems_vector(self) -> None:
        job = self.job
        if self.bound.vector is not None:
            self._take(self.bound)
        elif not job.problem.is_h_at(job.graph.order):  # Equal entries settle a complete one.
            ones = np.ones(job.graph.vertex_count)
            value, _ = self._tensor.measure(ones)
            if self._meets(value):
                self._take(replace(self.bound, vector=ones))

    def _take(self, bound: Bound) -> None:
        """Count a theorem's vector as a run."""
        assert bound.vector is not None
        value, residual = self._tensor.measure(bound.vector)
        run = Run(
            index=0,
            value=bound.value if bound.exact else value,
            residual=residual,
            iterations=max(len(bound.history) - 1, 0),
            evaluations=len(bound.history) + 1,
            stop=Stop.of(residual, 0, self.job.settings, self._progress),
            vector=bound.vector,
            history=bound.history,
        )
        self.log.add(run)
        can_refine = not (bound.exact or lacks_quotient(self._tensor) or self._progress.stopped)
        if residual > self.job.settings.tol and can_refine:
            self._refine(bound.vector)

    def _try_signs(self) -> Floats | None:
        """Return the Perron vector with signs, and finish it as a run if it is near the bound."""
        guess = signed_perron(self._whole, self.job.problem, self.bounds)
        if guess is not None:
            value, _ = self._tensor.measure(guess)
            self._progress.found(value, self.bound.value)
            if abs(self.bound.value - value) <= NEARLY * self._tolerance.at(value):
                self._take(Bound(value, self.bound.reason, guess))
        return guess

    # The search

    def _can_search(self) -> bool:
        return bool(self.bounds.unsettled.any()) and not lacks_quotient(self._tensor)

    def _begin_search(self, start: Floats | None, guess: Floats | None) -> "Search":
        """Set up the search, after a first run from the user's start if there is one."""
        from cest_cli.search.annealing.generations import Search
        from cest_cli.search.annealing.schedule import wants_compiler

        may_compile = self.job.settings.backend == "auto" and not self._progress.stopped
        if may_compile and wants_compiler(self.job):
            self.job = replace(self.job, backend=Backend("numba"))
        # A theorem's vector on a lesser component has to be beaten, and is not one of the runs.
        theorems_run = self.log.best
        self.log = self.job.new_log()
        if theorems_run is not None:
            self.log.consider(theorems_run)
        if start is not None or self._progress.stopped:
            self._refine(guess if start is None else start)

        bounds = self.bounds
        upper_bounds = np.where(bounds.unsettled, bounds.upper_bounds, -np.inf)
        return Search(self.job, self._whole.components, upper_bounds, self.log, bounds.bests, guess)

    def _refine(self, vector: Floats | None) -> None:
        start = Start(self.job.settings.seed, 0, vector, self.job.traced)
        # After a stop there is one step to take, and no time to compile it.
        backend = Backend("scipy") if self._progress.stopped else self.job.backend
        tensor = Tensor(self.job.graph, self.job.problem, backend)
        self._progress.begin("Refining")
        self.log.add(next(finish_all(tensor, [start], self.job.settings, self._progress)))

    def _fill_time(self, search: "Search", ending: Ending, pool: Pool) -> None:
        """Take turns at the search and the proof until the time limit."""
        while not (self._is_proved() or self._progress.stopped):
            takes_turns = ending is not Ending.NOT_TRIED and self.job.settings.proof_time is None
            seconds = SEARCH_SHARE * self._seconds_left if takes_turns else self._seconds_left
            has_searched = search.go_on(seconds, pool, self._progress, self._is_proved)
            if not has_searched and not (takes_turns and ending is Ending.EFFORT_SPENT):
                return
            if takes_turns:
                ending = self._prove(pool, self._seconds_left)

    @property
    def _seconds_left(self) -> float:
        return self._progress.deadline - time.monotonic()

    # The proof

    def _prove(self, pool: Pool, seconds: float | None) -> Ending:
        """Work on the proof for so many seconds, or else with the default work."""
        problem = self.job.problem
        order = self.job.graph.order
        if seconds == 0 or self._progress.stopped or self._is_proved():
            return Ending.NOT_TRIED
        if anchors := self.bounds.anchors:
            each = None if seconds is None else seconds / len(anchors)
            plans = [self._carried_out(*anchor, pool, each) for anchor in anchors]
            self._adopt(interpolation.between(problem, order, [plan.bounds for plan in plans]))
            self.lacked_time = any(plan.lacked_time for plan in plans)
            return Ending.NOT_TRIED  # On this problem itself, so there is nothing to go on with.
        if order == 2 and problem.is_h_at(order) and self.instance.is_hypergraph:
            return Ending.NOT_TRIED  # `bounds.matrix` has tried the Cholesky factor.

        if seconds is None:
            self._prover.effort.allow(work=self._default_work())
        else:
            self._prover.effort.allow(seconds=seconds)
        ending = self._prover.lower_upper_bounds()
        notices.debug("The proof of %s ended: %s", problem, ending.name)
        self._adopt(self._prover.bounds)
        self.lacked_time = self._prover.lacked_time
        return ending

    def _default_work(self) -> float:
        """A large hypergraph is seldom proved, so its proof gets no more work than its search."""
        is_large = self.instance.is_hypergraph and self.job.graph.edge_count > SMALL_EDGES
        if self._search is None or not is_large:
            return effort.DEFAULT_WORK
        return min(effort.DEFAULT_WORK, self._search.work)

    @cached_property
    def _prover(self) -> "Prover":
        from cest_cli.proofs.squares.descents import Descents
        from cest_cli.proofs.squares.pieces import Pieces
        from cest_cli.proofs.squares.prover import Prover

        job = self.job
        pieces = Pieces(self._whole, self.bounds)
        descents = Descents(pieces, job, self.log, self._search, self._tolerance.at)
        unit = self.instance.unit
        return Prover(pieces, job.problem, descents, unit, job.settings.seed, self._incumbent)

    def _carried_out(
        self, problem: Problem, theorems: ComponentBounds, pool: Pool, seconds: float | None
    ) -> "Plan":
        """Return the plan for another problem, whose bounds need that problem's best vector."""
        settings = replace(
            self.job.settings,
            method="auto",
            restarts=ANCHOR_RUNS,
            time_limit=None,
            proof_time=seconds,
        )
        plan = Plan(self.instance, replace(self.job, problem=problem, settings=settings), theorems)
        with self._progress.valuing(None):
            plan.carry_out(None, pool)
        return plan

    def _adopt(self, bounds: ComponentBounds) -> None:
        """Take these bounds if they are better."""
        if self.job.problem.sign * (bounds.bound.value - self.bound.value) < 0:
            self.bounds = bounds
            self.bound = replace(self.bound, value=bounds.bound.value, reason=bounds.bound.reason)

    # Whether the work is done

    def _meets(self, value: float) -> bool:
        return self.bound.exact or self._tolerance.is_met(value, self.bound.value)

    def _is_proved(self) -> bool:
        """Tell whether the best vector meets the bound, or its signs lead to one that does."""
        best = self.log.best
        if best is None or best.vector is None:
            return False
        self._progress.found(best.value, self.bound.value)
        if self._may_try_signs and not self._meets(best.value):
            analysis = self.instance.analysis
            if bound := odd_bipartite.from_signs(analysis, self.job.problem, best.vector):
                self.bound = bound
                self._take(bound)
                best = self.log.best or best
        return best.residual <= self.job.settings.tol and self._meets(best.value)

    def _is_exactly_zero(self) -> bool:
        """Tell whether the bound is 0, and the best vector is one index with no diagonal entry."""
        best = self.log.best
        if best is None or best.vector is None:
            return False
        return best.value == 0 == self.bound.value and np.count_nonzero(best.vector) == 1
