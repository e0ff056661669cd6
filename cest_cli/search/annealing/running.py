"""One attempt from start to end: find candidates, and finish them in double precision."""

import math
from dataclasses import replace

import numpy as np

from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.progress import Grace, Progress
from cest_cli.search.annealing import dense_groups, guesses, local, spread
from cest_cli.search.annealing.attempt import Attempt, Explorer
from cest_cli.search.annealing.space import SearchSpace, Strategy
from cest_cli.search.finishing import finish_all
from cest_cli.search.run import Run, Start

GRACE_SECONDS = 0.5
CHAIN_BYTES = 600
"""A vertex takes these bytes for its lanes in the chains, and in the starts that are made for them.
"""

CANDIDATES = {
    Strategy.SPREAD: spread.candidates,
    Strategy.LOCAL: local.candidates,
    Strategy.DENSE_GROUPS: dense_groups.candidates,
    Strategy.GUESSES: guesses.candidates,
}


def bytes_per_attempt(space: SearchSpace) -> float:
    """Return an attempt's memory.

    It is infinite in NumPy, whose threads would only fight for the GIL.
    """
    if space.backend.compiled or space.strategy is Strategy.DENSE_GROUPS:
        return space.bytes_per_run + CHAIN_BYTES * space.graph.vertex_count
    return math.inf


def run_attempt(space: SearchSpace, task: Attempt, progress: Progress) -> list[tuple[int, Run]]:
    """Return each run, with the component on which its vector lives."""
    settings = space.settings
    if task.index <= 1 and space.strategy is Strategy.SPREAD and space.backend.compiled:
        # So all is compiled at once, not on some later run. Run 0 may be that of `--start`.
        spread.rehearse(Explorer(space, task, np.random.default_rng(0), Progress()))
    explorer = Explorer(space, task, Start(settings.seed, task.index).rng(), progress)
    starts: dict[int, list[Start]] = {}
    for index, (component, x) in enumerate(CANDIDATES[space.strategy](explorer), task.index):
        starts.setdefault(component, []).append(Start(settings.seed, index, x, space.traced))

    outcomes = []
    grace = Grace(progress, GRACE_SECONDS)
    for component, own in starts.items():
        tensor = Tensor(space.part(component)[0].graph, space.problem, space.backend)
        for run in finish_all(tensor, own, settings, grace):
            is_wanted = space.problem.sign * run.value >= task.to_beat
            outcomes.append((component, run if is_wanted else replace(run, vector=None)))
            progress.done += 1
    return outcomes
