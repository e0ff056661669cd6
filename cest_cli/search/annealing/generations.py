"""The search's main loop: generations of attempts, each building on the best before it.

A generation is planned from finished generations alone, and its attempts are recorded in their
order. So the result does not depend on how many workers there are or on which is faster.
"""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.annealing.attempt import DEPENDENT, Attempt, Opening
from cest_cli.search.annealing.elite import Elite, is_even
from cest_cli.search.annealing.planning import Independent, Planner
from cest_cli.search.annealing.running import Outcome, bytes_per_attempt, run_attempt
from cest_cli.search.annealing.schedule import Agreement, Schedule, Stage
from cest_cli.search.annealing.space import SearchSpace
from cest_cli.search.bests import ComponentBests
from cest_cli.search.finishing import finish_all
from cest_cli.search.job import Job
from cest_cli.search.run import Run, Start, Stop
from cest_cli.search.run_log import RunLog

IsDone = Callable[[], bool]

MOST_VARIED_VERTICES = 10_000
OVERDRAFT = 1.25
"""Beyond this multiple of the work, even the rest of a generation is left undone."""


class Search:
    """A search leaves its runs in the log, as vectors on all the vertices."""

    def __init__(
        self,
        job: Job,
        components: Components[Any],
        upper_bounds: Floats,
        log: RunLog,
        bests: ComponentBests | None = None,
        guess: Floats | None = None,
    ) -> None:
        """`upper_bounds` bound sign · λ in each component, and are −∞ where nothing is in doubt.

        `bests` has the vectors that theorems gave, and the first run starts from `guess`.
        """
        self.components = components
        self.upper_bounds = upper_bounds
        self.log = log
        self.work = 0.0
        self._tensor = Tensor(job.graph, job.problem, job.backend)
        self._elite = Elite(
            bests.copy() if bests else ComponentBests(self._tensor, components), log
        )
        unsettled = np.flatnonzero(np.isfinite(upper_bounds))
        self._space = SearchSpace(
            job.graph,
            job.problem,
            job.settings,
            job.backend,
            job.traced,
            unsettled,
            _is_featureless(job, guess),
        )
        self._shared: Any = None
        self._schedule = Schedule(self._space)
        runs_in_an_attempt = self._schedule.policy.runs_in_an_attempt
        first = None if guess is None else self._elite.bests.on_one_component(guess)
        self._planner = Planner(self._space, self._elite, runs_in_an_attempt, first)
        self._numbers = count()
        self._runs_at_last_gain = 0
        self._adopt_best()

    def conduct(self, pool: Pool, progress: Progress, is_done: IsDone) -> None:
        """Search with the default effort, or for the runs that the settings ask for."""
        schedule = self._schedule
        progress.begin("Searching", schedule.restarts)
        progress.allowed = schedule.policy.total_work
        while self._contenders() and not (progress.stopped or is_done()):
            if schedule.is_over(self.log.runs, self.work, self._agreement()):
                break
            stage = schedule.stage(next(self._numbers), self.log.runs, self._elite.is_even)
            with closing(self._made(self._planned(stage), pool, progress)) as attempts:
                for _ in attempts:
                    progress.spent = max(progress.spent, self.work)
                    if is_done() or (schedule.is_spent(self.work / OVERDRAFT)):
                        break
            self._complete(pool, progress)
        if schedule.is_spent(self.work) and not (progress.stopped or is_done()):
            last = Attempt(self.log.runs, 1, schedule.policy.first_work)
            if crossing := self._planner.crossing(last):
                self._make([crossing], pool, progress)
        self._settle(pool, progress)

    def go_on(self, seconds: float, pool: Pool, progress: Progress, is_done: IsDone) -> bool:
        """Search for about this long. Return False if no component is left in doubt."""
        deadline = time.monotonic() + seconds
        progress.begin("Searching")
        while not (progress.stopped or is_done() or time.monotonic() > deadline):
            if not self._contenders():
                return False
            stage = self._schedule.extra_stage(next(self._numbers), pool.slots, self._elite.is_even)
            with closing(self._made(self._planned(stage), pool, progress)) as attempts:
                any(is_done() for _ in attempts)
            self._complete(pool, progress)
            self._settle(pool, progress)
        return True

    def best_on(self, component: int) -> list[Floats]:
        """Return the best vector that was found on one component, on its vertices alone."""
        best = self._elite.bests.of(component)
        return [] if best is None else [best]

    def take_in(self, component: int, runs: list[Run]) -> None:
        """Let vectors that were found elsewhere compete, without counting them as runs."""
        for run in runs:
            self._elite.adopt(component, run)
        self._join(Progress())

    def _adopt_best(self) -> None:
        """Let the vector of a first run be a parent, if it lies on one component."""
        if self.log.runs and (run := self.log.best) and run.vector is not None:
            component, own = self._elite.bests.on_one_component(run.vector)
            if np.count_nonzero(own) == np.count_nonzero(run.vector):
                self._elite.adopt(component, replace(run, vector=own))

    def _planned(self, stage: Stage) -> list[Attempt]:
        return self._planner.generation(stage, self.log.runs, self._contenders())

    def _made(
        self, tasks: list[Attempt], pool: Pool, progress: Progress
    ) -> Generator[None, None, None]:
        """Yield after recording each attempt. Closing this cancels the others."""
        self._shared = self._shared or pool.share(self._space)
        calls = ((self._shared, task) for task in tasks)
        before = self.log.best
        with closing(
            pool.map(run_attempt, calls, progress, bytes_per_attempt(self._space))
        ) as done:
            for task, outcome in _in_order(tasks, done):
                self._record(task, outcome)
                best = self.log.best
                if best and not (before and self.log.same(before.value, best.value)):
                    self._runs_at_last_gain = self.log.runs
                progress.done = self.log.runs
                yield

    def _record(self, task: Attempt, outcome: Outcome) -> None:
        self.work += outcome.work
        for component, run in outcome.runs:
            self.log.count(run, is_new=task.opening is not Opening.SETTLING)
            if not (self._was_cut_short(run) or self._fell_back(task, run)):
                self.log.list_value(replace(run, vector=None))
            self._elite.adopt(component, run)
            if task.opening not in DEPENDENT and math.isfinite(run.value):
                self._planner.independents.append(Independent(run.value, task.opening))

    def _fell_back(self, task: Attempt, run: Run) -> bool:
        """A run that only returns to an earlier run's value is no new evidence for it."""
        earlier = (each for _, each in self._elite.parents if not self._was_cut_short(each))
        return task.opening in DEPENDENT and any(self.log.same(run.value, e.value) for e in earlier)

    def _was_cut_short(self, run: Run) -> bool:
        return run.stop is Stop.ITERATION_LIMIT and run.iterations < self._space.settings.max_iter

    def _settle(self, pool: Pool, progress: Progress) -> None:
        """Let the best run converge, if it was cut short."""
        for component, run in self._elite.parents[:1]:
            if self._was_cut_short(run) and not progress.stopped:
                progress.begin("Refining")
                task = Attempt(run.index, 1, 0.0, Opening.SETTLING, component, run.vector)
                self._make([task], pool, progress)

    def _make(self, tasks: list[Attempt], pool: Pool, progress: Progress) -> None:
        for _ in self._made(tasks, pool, progress):
            pass

    def _complete(self, pool: Pool, progress: Progress) -> None:
        """Where the extreme is spread over the components, give each a vector and join them."""
        if self._elite.is_joining and not progress.stopped:
            work = self._schedule.policy.first_work
            tasks = self._planner.for_the_neglected(self.log.runs, work, self._contenders())
            self._make(tasks, pool, progress)
        self._join(progress)

    def _join(self, progress: Progress) -> None:
        """Share a vector among the components, if that does better than any one of them."""
        if self._elite.is_joining:
            settings = self._space.settings
            start = Start(settings.seed, 0, self._elite.bests.joined(), self._space.traced)
            self.log.consider(next(finish_all(self._tensor, [start], settings, progress)))

    def _agreement(self) -> Agreement:
        since_gain = self.log.runs - self._runs_at_last_gain
        best = self.log.best
        if best is None or best.residual > self._space.settings.tol:
            return Agreement(0, since_gain)
        agreeing = sum(self.log.same(run.value, best.value) for run in self._planner.independents)
        return Agreement(agreeing, since_gain)

    def _contenders(self) -> list[int]:
        """Return the components that can still win, the most promising first."""
        best = self.log.best
        attained = -np.inf
        if best is not None and not self._elite.bests.needs_every_component:
            attained = self._space.problem.sign * best.value
        order = np.lexsort((-self.components.vertex_counts, -self.upper_bounds))
        return order[self.upper_bounds[order] > attained].tolist()


def _is_featureless(job: Job, guess: Floats | None) -> bool:
    """The Perron vector tells, unless a diagonal draws the optimum to a few vertices."""
    if guess is None or job.problem.diagonal or not job.problem.is_h_at(job.graph.order):
        return False
    is_plain = job.graph.uniform and isinstance(job.graph, Hypergraph)
    return is_plain and len(guess) > MOST_VARIED_VERTICES and is_even(guess, job.graph.order)


def _in_order(
    tasks: list[Attempt], outcomes: Iterable[Outcome]
) -> Iterator[tuple[Attempt, Outcome]]:
    """Pair each attempt with its outcome. After a stop some may have none."""
    arriving = iter(outcomes)
    early: dict[int, Outcome] = {}
    for task in tasks:
        while task.index not in early and (outcome := next(arriving, None)):
            early[outcome.first] = outcome
        if task.index in early:
            yield task, early.pop(task.index)
