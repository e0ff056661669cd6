"""The search's main loop: generations of attempts, each building on the best before it.

A generation is planned from finished generations alone, so the result does not depend on how many
workers there are or on which is faster.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Floats, length
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.annealing.attempt import Attempt, Opening
from cest_cli.search.annealing.elite import Elite
from cest_cli.search.annealing.planning import Independent, Planner
from cest_cli.search.annealing.running import bytes_per_attempt, run_attempt
from cest_cli.search.annealing.schedule import Agreement, Schedule, Stage
from cest_cli.search.annealing.space import SearchSpace
from cest_cli.search.interface import IsDone
from cest_cli.search.job import Job
from cest_cli.search.run import Run
from cest_cli.search.run_log import RunLog


class Generations:
    def __init__(
        self, job: Job, components: Components[Hypergraph], upper_bounds: Floats, log: RunLog
    ) -> None:
        """`upper_bounds` bound sign · λ in each component, and are −∞ where nothing is in doubt."""
        self.components = components
        self.upper_bounds = upper_bounds
        self.log = log
        self.elite = Elite(components, log)
        self.work = 0.0
        unsettled = np.flatnonzero(np.isfinite(upper_bounds))
        self._space = SearchSpace(
            components.graph, job.problem, job.settings, job.backend, job.traced, unsettled
        )
        self._shared: Any = None
        self._schedule = Schedule(self._space)
        self._planner = Planner(self._space, self.elite, self._schedule.policy.runs_in_an_attempt)
        self._numbers = count()
        self._runs_at_last_gain = 0
        if log.runs:
            self._adopt_best()

    def conduct(self, pool: Pool, progress: Progress, is_done: IsDone) -> None:
        schedule = self._schedule
        progress.begin("Searching", schedule.restarts)
        while self._contenders() and not (progress.stopped or is_done()):
            if schedule.is_over(self.log.runs, self.work, self._agreement()):
                return
            stage = schedule.stage(next(self._numbers), self.log.runs, self.elite.is_even)
            self._make(stage, pool, progress)

    def go_on(self, seconds: float, pool: Pool, progress: Progress, is_done: IsDone) -> bool:
        deadline = time.monotonic() + seconds
        progress.begin("Searching")
        while not (progress.stopped or is_done() or time.monotonic() > deadline):
            if not self._contenders():
                return False
            stage = self._schedule.extra_stage(next(self._numbers), pool.slots, self.elite.is_even)
            self._make(stage, pool, progress)
        return True

    def best_on(self, component: int) -> list[Floats]:
        own = (run.vector for home, run in self.elite.parents if home == component)
        return [vector for vector in own if vector is not None][:1]

    def take_in(self, component: int, runs: list[Run]) -> None:
        for run in runs:
            self.elite.adopt(component, run)
        self.elite.publish([(component, run) for run in runs])

    def _adopt_best(self) -> None:
        """Let the log's best vector be a parent, if it lies on one component."""
        if (run := self.log.best) and run.vector is not None:
            component = int(self.components.of_vertex[np.abs(run.vector).argmax()])
            own = run.vector[self.components.of_vertex == component]
            if self.components.count == 1 or np.isclose(length(own), 1):
                self.elite.adopt(component, replace(run, vector=own))

    def _make(self, stage: Stage, pool: Pool, progress: Progress) -> None:
        tasks = self._planner.generation(stage, self.log.runs, self._contenders())
        self._shared = self._shared or pool.share(self._space)
        calls = ((self._shared, task) for task in tasks)
        finished = pool.map(run_attempt, calls, progress, bytes_per_attempt(self._space))
        outcomes = sorted(chain.from_iterable(finished), key=lambda outcome: outcome[1].index)
        self._record(tasks, outcomes)
        self.work += stage.runs * stage.work
        progress.done = self.log.runs

    def _record(self, tasks: list[Attempt], outcomes: list[tuple[int, Run]]) -> None:
        openings = {task.index + i: task.opening for task in tasks for i in range(task.runs)}
        before = self.log.best
        for component, run in outcomes:
            self.log.add(replace(run, vector=None))
            self.elite.adopt(component, run)
            if openings[run.index] is not Opening.CHILD and math.isfinite(run.value):
                self._planner.independents.append(Independent(run.value, openings[run.index]))
        self.elite.publish(outcomes)
        best = self.log.best
        if best and not (before and self.log.same(before.value, best.value)):
            self._runs_at_last_gain = self.log.runs
            self._planner.is_best_a_child = openings.get(best.index) is Opening.CHILD

    def _agreement(self) -> Agreement:
        best = self.log.best
        since_gain = self.log.runs - self._runs_at_last_gain
        if best is None or best.residual > self._space.settings.tol:
            return Agreement(0, since_gain)
        agreeing = sum(self.log.same(run.value, best.value) for run in self._planner.independents)
        return Agreement(agreeing, since_gain)

    def _contenders(self) -> list[int]:
        """Return the components that can still win, the most promising first."""
        best = self.log.best
        attained = -np.inf
        if best is not None and not self.elite.joins(best):
            attained = self._space.problem.sign * best.value
        order = np.lexsort((-self.components.vertex_counts, -self.upper_bounds))
        return order[self.upper_bounds[order] > attained].tolist()
