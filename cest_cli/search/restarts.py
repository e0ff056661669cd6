"""The paper's protocol for a named method: independent runs from random starts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from cest_cli.model.settings import PAPER_RESTARTS
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.cest import numpy_lanes
from cest_cli.search.job import Job
from cest_cli.search.methods.registry import load_method
from cest_cli.search.run import Run, Start
from cest_cli.search.run_log import RunLog

NUMPY_SHARE = 50
"""A share has so many starts in NumPy, whose rounding depends on a start's place in the lanes."""
LARGEST_SHARE = 256
"""A larger share would save nothing, and keep a stop waiting."""
CLUSTER_SHARE = 16
CLUSTER_SHARES = 4
"""Each slot of a cluster gets this many shares, so that a lost worker costs little."""


def restart(job: Job, start: Floats | None, pool: Pool, progress: Progress) -> RunLog:
    settings = job.settings
    runs = job.settings.restarts
    log = job.new_log()
    if runs is None and settings.time_limit is None:
        runs = PAPER_RESTARTS if start is None else 1
    share = _share(job, runs, pool)
    shared = pool.share(job)

    # H and Z keep the paper's starts. Under a high p-norm, an entry could never change its sign.
    positive = bool(job.problem.eig.parameters)

    def calls() -> Iterator[tuple[Any, ...]]:
        for first in count(0, share) if runs is None else range(0, runs, share):
            last = first + share if runs is None else min(first + share, runs)
            starts = [
                Start(settings.seed, index, None if index else start, job.traced, positive)
                for index in range(first, last)
            ]
            yield shared, starts, log.rank(log.best)

    progress.begin(f"Running {settings.method}", runs)
    for batch in pool.map(_run_share, calls(), progress, job.bytes_per_run):
        for run in batch:
            log.add(run)
        progress.done = max(progress.done, log.runs)
        progress.found(log.best.value if log.best else None, None)
    if not log.runs:  # The cluster brought nothing back before the stop.
        _, starts, rank_to_beat = next(calls())
        job = replace(job, backend=Backend("scipy"))  # There is no time to compile.
        for run in _run_share(job, starts, rank_to_beat, progress):
            log.add(run)
    return log


def _share(job: Job, runs: int | None, pool: Pool) -> int:
    """Return how many starts go to a worker at a time."""
    interpreted = job.settings.method == "dense" or not job.backend.compiled
    if interpreted and numpy_lanes(job.graph) > 1:
        return NUMPY_SHARE
    if runs is None:  # A cluster that fails loses what is under way, so keep that short.
        return LARGEST_SHARE if pool.is_local else CLUSTER_SHARE
    shares = pool.slots * (1 if pool.is_local else CLUSTER_SHARES)
    return min(LARGEST_SHARE, math.ceil(runs / shares))


def _run_share(
    job: Job, starts: list[Start], rank_to_beat: tuple[float, int], progress: Progress
) -> list[Run]:
    """Only the best runs keep their vectors and histories, and only if they match this rank."""
    tensor = Tensor(job.graph, job.problem, job.backend)
    log = job.new_log()
    runs = []
    for run in load_method(job.settings.method).run(tensor, starts, job.settings, progress):
        log.consider(run)
        runs.append(replace(run, vector=None, history=()))
        progress.done += 1
    if (best := log.best) is None:
        return runs
    if log.rank(best) < rank_to_beat and not log.same(rank_to_beat[0], log.rank(best)[0]):
        return runs
    kept = {run.index: run for run in (best, *log.optima[:2])}
    return [kept.get(run.index, run) for run in runs]
