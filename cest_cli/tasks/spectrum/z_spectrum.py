"""The real Z-eigenvalues: by homotopy, and from many starts where that proves too little."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from cest_cli.model.problems.problem import End
from cest_cli.model.settings import Settings
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.workers.pool import Threads
from cest_cli.solver.solver import Solver
from cest_cli.tasks.spectrum import homotopy, vectors
from cest_cli.tasks.spectrum.forms import Vectors
from cest_cli.tasks.spectrum.limits import eigenvector_count
from cest_cli.tasks.spectrum.task import STOPPED, Task, in_doubles
from cest_cli.tasks.spectrum.vectors import Pairs

HOMOTOPIES = 4
NEARLY_ALL = 0.9
"""Another homotopy is tried only if about this share of the solutions are proved."""
STARTS = 1000
MOST_ROUNDS = 12
"""Rounds of starts go on while they find new values."""
SAME = 1e-9
SAME_IF_PROVED = 1e-12
"""Values are listed once if they lie within these shares of the largest coefficient."""
ZERO = 1e-13
LEAST_LENGTH = 1e-6
"""A complex x with x·x = 0 cannot be scaled to length 1, and has no Z-eigenvalue."""


def fields(task: Task) -> dict[str, Any]:
    order = task.graph.order
    count = eigenvector_count(task.graph.vertex_count, order)
    proved, ends = _followed(task, count)
    lengths = np.sqrt((proved[:, :-1] ** 2).sum(axis=1))
    has_value = np.abs(lengths) > LEAST_LENGTH
    points = proved[has_value]
    values = points[:, -1] / lengths[has_value] ** (order - 2)
    is_real = ~points.imag.any(axis=1)
    found = Pairs(values[is_real].real, points[is_real, :-1].real)

    if is_complete := len(proved) == count:
        found = _distinct(found, order, SAME_IF_PROVED)
        reason = f"all {count:,} complex eigenvectors are found, and shown to be real or not"
    else:
        found = _searched(task, found, ends[:, :-1].real)
        reason = (
            f"a proof needs {count:,} simple complex eigenvectors, and {len(proved):,} are found"
        )
    others = values[~is_real] * in_doubles(task.unit)
    return {
        "eigenvalues": [task.pair(Fraction(v) * task.unit, x) for v, x in zip(*found, strict=True)],
        "complete": is_complete,
        "reason": STOPPED if task.progress.stopped and not is_complete else reason,
        "_complex": [*others, *-others] if order % 2 else list(others),
    }


def _followed(task: Task, count: int) -> tuple[Vectors, Vectors]:
    """Return the solutions that are proved, and where all the last paths ended."""
    proved = np.empty((0, task.forms.size + 1), complex)
    for _ in range(HOMOTOPIES):
        ends = homotopy.follow(task.forms, task.rng, task.progress)
        proved = homotopy.distinct(np.vstack([proved, ends.points[ends.is_proved]]))
        if not NEARLY_ALL * count - 1 <= len(proved) < count or task.progress.stopped:
            break
    assert len(proved) <= count, "there are more eigenvectors than a tensor can have"
    return proved, ends.points


def _searched(task: Task, found: Pairs, starts: Floats) -> Pairs:
    """Add what many starts lead to. The first include the two extremes that `solve` finds."""
    order = task.graph.order
    solver = Solver(task.graph, Settings(seed=task.settings.seed, proof_time=0), task.progress)
    with Threads(1) as pool:
        problems = [replace(task.problem, end=end) for end in End]
        extremes = [solver.in_doubles(problem, pool).result.vector for problem in problems]
    task.progress.begin("Finding vectors")
    starts = np.vstack([extremes, starts[np.isfinite(starts).all(axis=1)]])
    before = -1
    for _ in range(MOST_ROUNDS):
        if not task.progress.stopped:
            starts = np.vstack([starts, vectors.starts(STARTS, task.forms.size, task.rng)])
        new = vectors.eigenpairs(task.forms, starts)
        found = _distinct(Pairs(*map(np.concatenate, zip(found, new, strict=True))), order, SAME)
        if len(found.values) == before or task.progress.stopped:
            break
        before = len(found.values)
        starts = starts[:0]
    return found


def _distinct(pairs: Pairs, order: int, tolerance: float) -> Pairs:
    """Keep the first pair of each value, the largest first. At odd order −x has the value −λ."""
    values, x = pairs
    if order % 2:
        values, x = np.concatenate([values, -values]), np.vstack([x, -x])
    values = np.where(np.abs(values) < ZERO, 0.0, values)
    ranked = np.argsort(-values)
    firsts = np.flatnonzero(np.diff(values[ranked], prepend=np.inf) < -tolerance)
    kept = np.minimum.reduceat(ranked, firsts) if len(firsts) else firsts
    return Pairs(values[kept], x[kept])
