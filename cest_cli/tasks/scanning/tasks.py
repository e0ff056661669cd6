"""The work on one line: theorems, and a search and a proof only if those leave it open."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds.theorems import apply_theorems
from cest_cli.proofs.exact.last_digit import last_digit_of
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.words import Status
from cest_cli.runtime.workers.pool import Threads
from cest_cli.solver.instance import Instance, in_users_units
from cest_cli.solver.solver import Solved, Solver
from cest_cli.solver.status import Tolerance
from cest_cli.solver.true_value import TrueValue
from cest_cli.tasks.scanning.entry import BadLine, Entry
from cest_cli.tasks.scanning.question import Question


@dataclass(frozen=True)
class Find:
    """Search for the value, with no sums of squares."""

    cutoff: float
    """The line stays unsolved if theorems put its signed objective below this, and clear of the
    gates.
    """


@dataclass(frozen=True)
class RuleOut:
    """Prove only as much as a comparison with another value needs."""

    incumbent: float
    """This is the other value, times the problem's own sign and not that of `--lowest`."""


@dataclass(frozen=True)
class Prove:
    """Prove the value itself, with the full effort."""


class Task(NamedTuple):
    entry: Entry
    goal: Find | RuleOut | Prove


def carry_out(question: Question, task: Task, progress: Progress) -> Entry | BadLine | None:
    """Do a task. Return None if a stop came first."""
    entry, goal = task
    problem = question.problem
    try:
        solver = solver_for(question, entry, progress, is_thorough=not isinstance(goal, Find))
        solver.check(problem)
        instance = solver.instance(problem)
        entry = entry._replace(tolerance=Tolerance.for_graph(problem, instance.given).capped())
        if (
            isinstance(goal, Find)
            and math.isfinite(goal.cutoff)
            and question.bounds_limit_objective
        ):
            entry = _with_theorems(entry, instance, problem)
            is_clear = question.gates.are_clear_of(entry.lower, entry.upper)
            if is_clear and not question.could_reach(entry, goal.cutoff):
                return entry
        solved = solved_by(
            solver, problem, goal.incumbent if isinstance(goal, RuleOut) else -math.inf
        )
    except (InputError, UsageError) as error:
        return BadLine(entry.line, error.message)
    if progress.stopped and solved.result.status is not Status.PROVED:
        return None
    return with_result(entry, solved)._replace(is_final=isinstance(goal, Prove))


def true_value(
    question: Question, entry: Entry, progress: Progress, *, is_thorough: bool = True
) -> TrueValue:
    """The line is solved again, since all but its bounds were let go."""
    solver = solver_for(question, entry, progress, is_thorough=is_thorough)
    value = solved_by(solver, question.problem).value
    assert value is not None
    return value


def solver_for(
    question: Question, entry: Entry, progress: Progress, *, is_thorough: bool
) -> Solver:
    """Return a solver for one line. Only a thorough one looks for sums of squares."""
    settings = replace(question.settings, time_limit=None, jobs=1, scheduler=None)
    if not is_thorough:
        settings = replace(settings, proof_time=0)
    return Solver(question.notation.hypergraph(entry.text), settings, Progress(parent=progress))


def solved_by(solver: Solver, problem: Problem, incumbent: float = -math.inf) -> Solved:
    with Threads(1) as pool:
        return solver.in_doubles(problem, pool, incumbent=incumbent)


def _with_theorems(entry: Entry, instance: Instance, problem: Problem) -> Entry:
    bound = apply_theorems(instance.analysis, problem).bound.value
    if problem.is_lagrangian:
        bound = Rounding.UP.of(Fraction(bound) / instance.graph.order)
    if problem.sign > 0:
        return entry.within(-math.inf, in_users_units(bound, instance.unit, Rounding.UP))
    return entry.within(in_users_units(bound, instance.unit, Rounding.DOWN), math.inf)


def with_result(entry: Entry, solved: Solved) -> Entry:
    result, true = solved
    lower, upper, reason = result.bounds
    assert lower is not None and upper is not None and true is not None
    if result.status is Status.PROVED:  # Then nothing depends on how far the screening went.
        entry = entry._replace(lower=lower, upper=upper)
    else:
        entry = entry.within(lower, upper)
    value = min(max(result.eigenvalue, entry.lower), entry.upper)
    return entry._replace(
        eigenvalue=value,
        status=result.status,
        reason=reason,
        is_searched=true.is_searched,
        last_digit=last_digit_of(true.graph, result.problem, value),
        lacked_time=result.lacked_time,
    )
