"""One job of a batch, as a worker does it."""

from dataclasses import dataclass, replace

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import Subject
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import as_failure
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Status
from cest_cli.runtime.workers.pool import Arguments, Threads
from cest_cli.solver.result import Result
from cest_cli.solver.solver import Solver


@dataclass(frozen=True)
class JobOutcome:
    number: int
    result: Result | None = None
    """The result comes without its labels, which the caller has."""
    error: str = ""
    interrupted: bool = False


def solve_alone(
    number: int,
    graph: Subject,
    problem: Problem,
    settings: Settings,
    start: Floats | None,
    wants_vector: bool,
    batch: Progress,
) -> JobOutcome:
    """Whatever goes wrong is this job's failure alone."""
    progress = Progress(parent=batch)
    try:
        with Threads(settings.threads) as pool:
            result = Solver(graph, settings, progress).solve(problem, pool, start)
    except Exception as error:
        return JobOutcome(number, error=as_failure(error).message)
    if progress.failure is not None:
        result = replace(result, notes=(*result.notes, progress.failure.message))
    vector = result.vector if wants_vector else np.empty(0)
    result = replace(result, vector=vector, vertices=np.empty(0), _proof=None, _sharp=None)
    return JobOutcome(
        number, result, interrupted=batch.stopped and result.status is not Status.PROVED
    )


def lost(arguments: Arguments, message: str) -> JobOutcome:
    """Return the outcome of a call to `solve_alone` that killed its workers."""
    return JobOutcome(arguments[0], error=message)
