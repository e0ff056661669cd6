"""The work on one line: theorems, and a search and a proof only if those leave it open."""

import math
from dataclasses import replace
from typing import NamedTuple

from cest_cli.bounds.theorems import apply_theorems
from cest_cli.errors import InputError, UsageError
from cest_cli.scanning.question import Entry, Question, slack
from cest_cli.solver.instance import LIGHT_MEET, MEET, in_users_units
from cest_cli.solver.result import Result
from cest_cli.solver.solver import Solver
from cest_cli.watch import Watch
from cest_cli.words import Status
from cest_cli.workers.pool import Threads

NO_PROOF = math.inf


class BadLine(NamedTuple):
    line: int
    error: str


def solve_line(
    question: Question, entry: Entry, bar: float, proves_to: float, watch: Watch
) -> Entry | BadLine | None:
    """None if a stop came first.

    It stays unsolved if theorems put its merit below `bar` and it passes the gates. A proof goes on
    until sign · λ ≤ `proves_to` is shown, so −inf asks for the value itself.
    """
    problem = question.problem
    proof_time = 0 if proves_to == NO_PROOF else question.settings.proof_time
    settings = replace(
        question.settings, proof_time=proof_time, time_limit=None, jobs=1, scheduler=None
    )
    try:
        solver = Solver(question.notation.hypergraph(entry.text), settings, Watch(parent=watch))
        solver.check(problem)
        instance = solver.instance(problem)
        floor = min(problem.scale(0, solver.graph.order), LIGHT_MEET / MEET * instance.lightest)
        entry = entry._replace(floor=floor * instance.unit)
        if entry.status is None and bar > -math.inf and problem.sign == question.sign:
            bound = apply_theorems(instance.whole, problem).bound.value
            far = in_users_units(bound, instance.unit, problem.sign)
            entry = _within(entry, *sorted([-problem.sign * math.inf, far]))
            is_beaten = problem.sign * far < bar - slack(bar, entry.floor)
            if is_beaten and not question.may_break(*entry.interval):
                return entry
        with Threads(1) as pool:
            result = solver.solve(
                problem, pool, bar=-math.inf if proves_to == NO_PROOF else proves_to
            )
    except (InputError, UsageError) as error:
        return BadLine(entry.line, error.message)
    if watch.stopped and result.status is not Status.PROVED:
        return None
    return _with_result(entry, result)._replace(is_final=proves_to == -math.inf)


def _within(entry: Entry, lower: float, upper: float) -> Entry:
    return entry._replace(lower=max(entry.lower, lower), upper=min(entry.upper, upper))


def _with_result(entry: Entry, result: Result) -> Entry:
    lower, upper, reason = result.bounds
    assert lower is not None and upper is not None
    if result.status is Status.PROVED:  # Then nothing depends on how far the screening went.
        entry = entry._replace(lower=lower, upper=upper)
    entry = _within(entry, lower, upper)
    value = min(max(result.eigenvalue, entry.lower), entry.upper)
    return entry._replace(eigenvalue=value, status=result.status, reason=reason)
