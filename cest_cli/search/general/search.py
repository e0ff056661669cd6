"""Finding good vectors of a general tensor: CEST from many starts, a component at a time.

Half of each round starts at random, and half near the best vectors so far. All values are signed
objectives.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.model.tensors.whole import Whole
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search import cest
from cest_cli.search.finishing import finish_all
from cest_cli.search.general import starts
from cest_cli.search.general.bests import ComponentBests
from cest_cli.search.interface import IsDone
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent
from cest_cli.search.run import Run, Start, Stop
from cest_cli.search.run_log import RunLog

_ROUND = 64
_SHARE = 16
"""One call makes this many runs. It does not depend on the cores, so neither does the result."""
_ENOUGH_HITS = 6
"""The search of a component ends when so many random starts have reached its best value."""
_MOST_IDLE_ROUNDS = 16
_DEFAULT_WORK = 6e9
"""This work, in memberships times evaluations, takes a few seconds."""
_ROUND_WORK = 4e7
"""What even the smallest round costs."""
_FEWEST_RUNS = 4
_USUAL_EVALUATIONS = 1000
_PARENTS = 8
NUMPY_BELOW = 2000
"""A component with fewer memberships than this is not worth compiled kernels."""


class _Component:
    """What the runs on one have found."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.log = job.new_log()
        self.parents: list[Run] = []
        """The best, with distinct values."""
        self.hits = 0
        self.idle_rounds = 0

    @property
    def is_exhausted(self) -> bool:
        return self.hits >= _ENOUGH_HITS or self.idle_rounds >= _MOST_IDLE_ROUNDS

    def take(self, run: Run, *, is_random: bool) -> None:
        best = self.log.best
        self.log.consider(run)
        if best is None or (self.log.best is run and not self.log.same(run.value, best.value)):
            self.hits = self.idle_rounds = 0
        assert self.log.best is not None
        self.hits += is_random and self.log.same(run.value, self.log.best.value)
        if not any(self.log.same(run.value, parent.value) for parent in self.parents):
            self.parents = sorted([*self.parents, run], key=self.log.rank, reverse=True)[:_PARENTS]


def wants_compiler(job: Job) -> bool:
    return len(job.graph.members) >= NUMPY_BELOW


class TensorSearch:
    def __init__(
        self,
        job: Job,
        whole: Whole[SymmetricTensor],
        upper_bounds: Floats,
        log: RunLog,
        bests: ComponentBests,
        tolerance: Callable[[Floats], Floats],
    ) -> None:
        """`upper_bounds` are −∞ on the components that the theorems' `bests` settle."""
        self.work = 0.0
        self._job = job
        self._whole = whole
        self._upper_bounds = upper_bounds
        self._log = log
        self._positive = bests.vectors
        self._bests = bests.copy()
        self._tolerance = tolerance
        self._components: dict[int, _Component] = {}
        self._runs = log.runs

    def conduct(self, pool: Pool, progress: Progress, is_done: IsDone) -> None:
        wanted = self._job.settings.restarts
        progress.begin("Searching", wanted)
        while (index := self._neediest(is_patient=bool(wanted))) is not None:
            is_needed = index not in self._components and self._bests.needs_every_component
            is_spent = self._log.runs >= wanted if wanted else self.work > _DEFAULT_WORK
            if progress.stopped or is_done() or (is_spent and not is_needed):
                break
            self._round(index, pool, wanted - self._log.runs if wanted else _ROUND)
        self._spread()

    def go_on(self, seconds: float, pool: Pool, progress: Progress, is_done: IsDone) -> bool:
        deadline = time.monotonic() + seconds
        progress.begin("Searching")
        while not (progress.stopped or is_done() or time.monotonic() > deadline):
            if (index := self._neediest(is_patient=True)) is None:
                return False
            self._round(index, pool, _ROUND)
            self._spread()
        return True

    def best_on(self, component: int) -> list[Floats]:
        if component not in self._components:
            return []
        log = self._components[component].log
        return [run.vector for run in (log.best, *log.optima) if run and run.vector is not None]

    def take_in(self, component: int, runs: list[Run]) -> None:
        for run in runs[:1]:
            self._component(component).take(run, is_random=False)
            self._log.consider(self._on_whole(component, run))
            self._spread()

    def _neediest(self, *, is_patient: bool) -> int | None:
        """Return a component whose bounds leave room to gain: a new one, or the least searched."""
        needed = self._bests.objectives
        if not self._bests.needs_every_component:
            needed = np.full(len(needed), needed.max())
        with np.errstate(invalid="ignore"):
            is_met = self._upper_bounds <= needed + self._tolerance(needed)
        is_open = (self._upper_bounds > -np.inf) & ~(is_met & np.isfinite(needed))
        indices = np.flatnonzero(is_open)
        known = []
        for index in indices[np.argsort(-self._upper_bounds[indices], kind="stable")].tolist():
            if index not in self._components:
                return int(index)
            if is_patient or not self._components[index].is_exhausted:
                known.append(index)
        return min(known, key=lambda index: self._components[index].log.runs, default=None)

    def _round(self, index: int, pool: Pool, most: int) -> None:
        component = self._component(index)
        job = component.job
        progress = self._whole.progress
        affordable = int(_DEFAULT_WORK / _USUAL_EVALUATIONS / len(job.graph.members))
        count = max(1, min(_ROUND, most, max(affordable, _FEWEST_RUNS)))
        given = self._starts(index, count)
        begun = [
            Start(job.settings.seed, self._runs + i, x, job.traced) for i, x in enumerate(given)
        ]
        self._runs += count
        size = min(_SHARE, max(1, count // 2)) if job.backend.compiled else count
        shared = pool.share(job)
        calls = [(shared, begun[first : first + size]) for first in range(0, count, size)]
        runs = [
            run
            for share in pool.map(_run_share, calls, progress, job.bytes_per_run)
            for run in share
        ]
        self.work += _ROUND_WORK
        component.idle_rounds += 1
        component.log.runs += count
        for run in sorted(runs, key=lambda run: run.index):
            self.work += run.evaluations * len(job.graph.members)
            if np.isfinite(run.value):
                component.take(run, is_random=given[run.index - begun[0].index] is None)
                self._log.add(self._on_whole(index, run))
        progress.done = self._log.runs

    def _starts(self, index: int, count: int) -> list[Floats | None]:
        """Return the starts of a round, in which None is a random one."""
        component = self._component(index)
        part, vertices = self._whole.part(index)
        rng = np.random.default_rng([self._job.settings.seed, self._runs, 1])
        half = (count + 1) // 2
        if parents := [run.vector for run in component.parents if run.vector is not None]:
            given = [starts.near(parents[i % len(parents)], rng) for i in range(half)]
        else:
            positive = self._positive[vertices]
            given = list(
                islice(starts.informed(part.graph, self._job.problem.sign, positive, rng), half)
            )
        return [*given, *[None] * (count - len(given))]

    def _component(self, index: int) -> _Component:
        if index not in self._components:
            graph = self._whole.part(index)[0].graph
            is_small = len(graph.members) < NUMPY_BELOW and self._job.settings.backend == "auto"
            backend = Backend("scipy") if is_small else self._job.backend
            self._components[index] = _Component(replace(self._job, graph=graph, backend=backend))
        return self._components[index]

    def _on_whole(self, index: int, run: Run) -> Run:
        """Return a run with its vector on the whole tensor, and keep it if it is the component's
        best.
        """
        assert run.vector is not None
        _, vertices = self._whole.part(index)
        if run is self._components[index].log.best:
            self._bests.objectives[index] = self._job.problem.sign * run.value
            self._bests.vectors[vertices] = run.vector
        x = np.zeros(self._job.graph.vertex_count)
        x[vertices] = run.vector
        return replace(run, vector=x)

    def _spread(self) -> None:
        """Share a vector among the components, if that does better than any one of them."""
        if self._bests.sharing() is None:
            return
        job = self._job
        progress = self._whole.progress
        tensor = Tensor(job.graph, job.problem, self._whole.backend)
        x = self._bests.joined()
        value, residual = tensor.measure(x)
        stop = Stop.of(residual, 0, job.settings, progress)
        self._log.consider(Run(0, value, residual, 0, evaluations=1, stop=stop, vector=x))
        if residual > job.settings.tol:
            start = Start(job.settings.seed, self._runs, x, job.traced)
            self._runs += 1
            self._log.add(next(finish_all(tensor, [start], job.settings, progress)))


def _run_share(job: Job, begun: list[Start], progress: Progress) -> list[Run]:
    tensor = Tensor(job.graph, job.problem, job.backend)
    if ascent.suits(tensor):
        return list(finish_all(tensor, begun, job.settings, progress))
    return list(cest.descend(tensor, begun, job.settings, progress))
