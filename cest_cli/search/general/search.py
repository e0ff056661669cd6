"""Finding good vectors of a general tensor: CEST from many starts, a component at a time.

Half of each round starts at random, and half near the best vectors so far. All values are merits.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from cest_cli.model.problems.spreading import best_spread
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.general import Theorems
from cest_cli.runtime.arrays import Flags, Floats, totals
from cest_cli.runtime.watch import Watch
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search import cest
from cest_cli.search.finishing import finish_all
from cest_cli.search.general import starts
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent
from cest_cli.search.run import Run, Start, Stop, lacks_quotient
from cest_cli.solver.general.instance import TensorInstance
from cest_cli.solver.proof_search import MAX_ITER, NEARLY_BEST, REAL_GAIN

_ROUND = 64
_SHARE = 16
"""Runs of one call. It does not depend on the cores, so neither does the result."""
_ENOUGH_HITS = 6
"""The search of a component ends when so many random starts have reached its best value."""
_MOST_IDLE_ROUNDS = 16
_DEFAULT_WORK = 6e9
"""In memberships times evaluations, which is a few seconds."""
_ROUND_WORK = 4e7
"""What even the smallest round costs."""
_FEWEST_RUNS = 4
_USUAL_EVALUATIONS = 1000
_PARENTS = 8
NUMPY_BELOW = 2000
"""Memberships of a component that is not worth compiled kernels."""
_ZERO = 1e-15
_CLOSE_TO_ZERO = 5e-9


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


class Search:
    """Its `log` is of vectors on the whole tensor. It is also what a proof may ask of a search."""

    def __init__(self, instance: TensorInstance, job: Job, theorems: Theorems) -> None:
        self.log = job.new_log()
        self._job = job
        self._whole = instance.whole
        self._theorems = theorems
        self._tolerance = instance.tolerance(job.problem)
        self._tensor = Tensor(job.graph, job.problem, instance.whole.backend)
        self._components: dict[int, _Component] = {}
        self._merits = theorems.floors.copy()
        """The best on each component."""
        self._best = theorems.positive.copy()
        """The vectors that have them, side by side."""
        self._runs = 0
        self._work = 0.0
        self.ceilings = theorems.bounds.ceilings

    # The search

    def take_theorems(self) -> None:
        """Their vector counts as a run, where it is an optimum."""
        if np.isfinite(self._merits).any():
            run = self._measured(self._combined())
            self.log.add(run)
            if run.residual > self._job.settings.tol and not lacks_quotient(self._tensor):
                self.refine(run.vector)

    def refine(self, vector: Floats | None) -> None:
        """One run on the whole tensor."""
        start = Start(self._job.settings.seed, self._runs, vector, self._job.traced)
        self._runs += 1
        self.log.add(next(finish_all(self._tensor, [start], self._job.settings, self._whole.watch)))

    def conduct(self, pool: Pool, *, until_stopped: bool = False) -> None:
        watch = self._whole.watch
        wanted = self._job.settings.restarts
        watch.begin("Searching", wanted)
        while (index := self._neediest(is_patient=until_stopped or bool(wanted))) is not None:
            is_needed = index not in self._components and self._needs_every_component
            is_spent = self.log.runs >= wanted if wanted else self._work > _DEFAULT_WORK
            is_over = watch.stopped or (is_spent and not (until_stopped or is_needed))
            if is_over and self.log.best is not None:
                break
            self._round(index, pool, wanted - self.log.runs if wanted else _ROUND)
            if self.log.best is None:  # The cluster brought nothing back before the stop.
                self.refine(None)
        self._spread()

    def _neediest(self, *, is_patient: bool) -> int | None:
        """Of the components whose bounds leave room to gain: a new one, or the least searched."""
        best = self._merits.max()
        needed = self._merits if self._needs_every_component else np.full(len(self._merits), best)
        with np.errstate(invalid="ignore"):
            is_met = self.ceilings <= needed + self._tolerance.at(needed)
        is_open = self._theorems.bounds.unsettled & ~(is_met & np.isfinite(needed))
        indices = np.flatnonzero(is_open)
        known = []
        for index in indices[np.argsort(-self.ceilings[indices], kind="stable")].tolist():
            if index not in self._components:
                return int(index)
            if is_patient or not self._components[index].is_exhausted:
                known.append(index)
        return min(known, key=lambda index: self._components[index].log.runs, default=None)

    def _round(self, index: int, pool: Pool, most: int) -> None:
        component = self._component(index)
        job = component.job
        watch = self._whole.watch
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
            run for share in pool.map(_run_share, calls, watch, job.bytes_per_run) for run in share
        ]
        self._work += _ROUND_WORK
        component.idle_rounds += 1
        component.log.runs += count
        for run in sorted(runs, key=lambda run: run.index):
            self._work += run.evaluations * len(job.graph.members)
            if np.isfinite(run.value):
                component.take(run, is_random=given[run.index - begun[0].index] is None)
                self.log.add(self._on_whole(index, run))
        watch.done = self.log.runs

    def _starts(self, index: int, count: int) -> list[Floats | None]:
        """None is a random one."""
        component = self._component(index)
        part, vertices = self._whole.part(index)
        dice = np.random.default_rng([self._job.settings.seed, self._runs, 1])
        half = (count + 1) // 2
        if parents := [run.vector for run in component.parents if run.vector is not None]:
            given = [starts.near(parents[i % len(parents)], dice) for i in range(half)]
        else:
            positive = self._theorems.positive[vertices]
            given = list(
                islice(starts.informed(part.graph, self._job.problem.sign, positive, dice), half)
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
        """It also keeps the component's best."""
        assert run.vector is not None
        _, vertices = self._whole.part(index)
        if run is self._components[index].log.best:
            self._merits[index] = self._job.problem.sign * run.value
            self._best[vertices] = run.vector
        x = np.zeros(len(self._best))
        x[vertices] = run.vector
        return replace(run, vector=x)

    # Several components

    @property
    def _may_spread(self) -> bool:
        return len(self._merits) > 1 and self._job.problem.spreads_at(self._job.graph.order)

    @property
    def _needs_every_component(self) -> bool:
        return self._may_spread and bool(self._merits.max() < 0)

    def _spreading(self) -> Flags | None:
        """The components that share the best vector, if it gains by spreading."""
        if not self._may_spread:
            return None
        if self._job.problem.eig.exponent(self._job.graph.order) > self._job.graph.order:
            return self._merits > 0
        return np.isfinite(self._merits) if self._merits.max() < 0 else None

    def _combined(self) -> Floats:
        homes = self._whole.components.of_vertex
        order = self._job.graph.order
        p = self._job.problem.eig.exponent(order)
        scales = np.zeros(len(self._merits))
        if (sharing := self._spreading()) is None:
            scales[self._merits.argmax()] = 1
            return self._signed(self._best * scales[homes])
        logs = best_spread(self._merits[sharing], p, order).log_scales
        scales[sharing] = np.exp(logs - logs.max())
        return self._best * (scales / totals(homes, np.abs(self._best) ** p) ** (1 / p))[homes]

    def _signed(self, x: Floats) -> Floats:
        """At odd order a lone index with a negative entry does best at −1."""
        is_odd = self._job.graph.order % 2 == 1
        return -x if is_odd and self._tensor.measure(x)[0] < 0 else x

    def _spread(self) -> None:
        if self._spreading() is not None:
            self.log.consider(run := self._measured(self._combined()))
            if run.residual > self._job.settings.tol:
                self.refine(run.vector)

    def _measured(self, x: Floats) -> Run:
        value, residual = self._tensor.measure(x)
        stop = Stop.of(residual, 0, self._job.settings, self._whole.watch)
        return Run(0, value, residual, iterations=0, evaluations=1, stop=stop, vector=x)

    # For a proof

    @property
    def merit(self) -> float:
        best = self.log.best
        return -np.inf if best is None else self._job.problem.sign * best.value

    def tolerance(self, merit: float) -> float:
        """No bound in doubles meets a value of 0, so by default a proof stops close to it."""
        settings = self._job.settings
        if abs(merit) <= _ZERO and settings.proof_time is None and settings.time_limit is None:
            return _CLOSE_TO_ZERO
        return self._tolerance.at(merit)

    def is_beaten_by(self, merit: float) -> bool:
        return merit > self.merit + REAL_GAIN * self.tolerance(merit)

    def vectors(self, piece: int) -> list[Floats]:
        if piece not in self._components:
            return []
        log = self._components[piece].log
        return [run.vector for run in (log.best, *log.optima) if run and run.vector is not None]

    def descend(self, piece: int, given: list[Floats]) -> list[Floats]:
        component = self._component(piece)
        job = component.job
        vectors: list[Floats | None] = [x for x in given if x.any()] or [None] * _SHARE
        begun = [Start(job.settings.seed, self._runs + i, x) for i, x in enumerate(vectors)]
        self._runs += len(begun)
        settings = replace(job.settings, max_iter=min(MAX_ITER, job.settings.max_iter))
        runs = _run_share(replace(job, settings=settings), begun, self._whole.watch)
        ranked = sorted((r for r in runs if np.isfinite(r.value)), key=self.log.rank, reverse=True)
        if not ranked:
            return []
        component.take(best := ranked[0], is_random=False)
        self.log.consider(self._on_whole(piece, best))
        self._spread()
        close = (
            run
            for run in ranked
            if abs(best.value - run.value) <= NEARLY_BEST * (1 + abs(best.value))
        )
        return [run.vector for run in close if run.vector is not None]


def _run_share(job: Job, begun: list[Start], watch: Watch) -> list[Run]:
    tensor = Tensor(job.graph, job.problem, job.backend)
    if ascent.suits(tensor):
        return list(finish_all(tensor, begun, job.settings, watch))
    return list(cest.descend(tensor, begun, job.settings, watch))
