"""One attempt from start to end: find candidates, and finish them in double precision."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.jit import side_by_side
from cest_cli.runtime.progress import Grace, Progress
from cest_cli.search.annealing import dense_groups, guesses, local, spread
from cest_cli.search.annealing.attempt import Attempt, Candidate, Explorer, Opening
from cest_cli.search.annealing.space import SWEEPING, SearchSpace, Strategy
from cest_cli.search.cest import iteration_work
from cest_cli.search.finishing import finish_all
from cest_cli.search.run import Run, Start

GRACE_SECONDS = 0.5
MOST_FINISHING_WORK = 1.5e6
FEW_ITERATIONS = 5
"""If an iteration takes more work than that, a run gets so few. Only the best is then settled."""
SETTLING_SWEEPS = 240
NEARLY_SETTLED = 1e-5
"""Sweeps in single precision would not lower this residual."""
SMALL_COMPONENT_FACTOR = 10
CHAIN_BYTES = 600
"""A vertex takes these bytes for its lanes in the chains, and in the starts that are made for them.
"""

CANDIDATES = {
    Strategy.SPREAD: spread.candidates,
    Strategy.LOCAL: local.candidates,
    Strategy.DENSE_GROUPS: dense_groups.candidates,
    Strategy.GUESSES: guesses.candidates,
}


class Outcome(NamedTuple):
    first: int
    """The number of the attempt's first run."""
    runs: list[tuple[int, Run]]
    """Each run comes with the component on which its vector lives."""
    work: float


def bytes_per_attempt(space: SearchSpace) -> float:
    """Return an attempt's memory.

    It is infinite in NumPy, whose threads would only fight for the GIL.
    """
    if space.backend.compiled or space.strategy is Strategy.DENSE_GROUPS:
        return space.bytes_per_run + CHAIN_BYTES * space.graph.vertex_count
    return math.inf


def run_attempt(space: SearchSpace, task: Attempt, progress: Progress) -> Outcome:
    seed = space.settings.seed
    if task.index <= 1 and space.backend.compiled:  # Run 0 may be that of `--start`.
        rehearse(space)
    explorer = Explorer(space, _scaled(space, task), Start(seed, task.index).rng(), progress)
    if task.opening is Opening.SETTLING:
        candidates = [_settled(explorer)]
    else:
        candidates = CANDIDATES[space.strategy](explorer)
    starts: dict[int, list[Start]] = {}
    for index, (component, x) in enumerate(candidates, task.index):
        starts.setdefault(component, []).append(Start(seed, index, x, space.traced))

    runs = []
    work = explorer.work
    grace = Grace(progress, GRACE_SECONDS)
    for component, own in starts.items():
        tensor = Tensor(space.part(component)[0].graph, space.problem, space.backend)
        each = iteration_work(tensor.graph)
        is_costly = each > MOST_FINISHING_WORK
        settings = space.settings
        if is_costly and space.strategy is Strategy.SPREAD and task.opening is not Opening.SETTLING:
            settings = replace(settings, max_iter=min(settings.max_iter, FEW_ITERATIONS))
        for run in finish_all(tensor, own, settings, grace):
            is_wanted = space.problem.sign * run.value >= task.to_beat
            runs.append((component, run if is_wanted else replace(run, vector=None)))
            work += run.evaluations * each
    return Outcome(task.index, sorted(runs, key=lambda run: run[1].index), max(work, task.work))


def _scaled(space: SearchSpace, task: Attempt) -> Attempt:
    """A small component needs only its share of the work."""
    if task.component is None:
        return task
    share = len(space.part(task.component)[0].graph.members) / len(space.graph.members)
    return replace(task, work=task.work * min(1.0, SMALL_COMPONENT_FACTOR * share))


def _settled(explorer: Explorer) -> Candidate:
    """On a large input, one small entry after another tips over and moves its neighbours.

    Sweeps get through all those at once, while CEST would take each in turn.
    """
    task = explorer.task
    assert task.component is not None and task.parent is not None
    space = explorer.space
    region = space.part(task.component)[0]
    if Tensor(region.graph, space.problem, space.backend).measure(task.parent)[1] < NEARLY_SETTLED:
        return Candidate(task.component, task.parent)
    chains = explorer.chains(space.objective(region))
    return Candidate(task.component, chains.settle(task.parent, SETTLING_SWEEPS))


def rehearse(space: SearchSpace) -> None:
    """Call every kernel that the search may need, so that all compile now and side by side."""
    if space.strategy not in SWEEPING:
        return
    explorer = Explorer(space, Attempt(0, 1, 0.0), np.random.default_rng(0), Progress())
    tensor = Tensor(space.graph, space.problem, space.backend)
    start = Start(0, 0, np.ones(space.graph.vertex_count))
    once = Progress(cancelled=True)
    finishing = finish_all(tensor, [start], space.settings, once)
    side_by_side([lambda: next(finishing), *spread.rehearsals(explorer)])
