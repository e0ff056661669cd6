"""Several solves on one subject: all of its extremes, or one of them by every method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.model.settings import METHODS, PAPER_RESTARTS, Settings
from cest_cli.model.subjects import Subject, exists, those_of_a_tensor
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.records import ByKey, plain
from cest_cli.runtime.words import SCHEMA, Json, Status
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.run_log import SAME
from cest_cli.solver.result import Result
from cest_cli.solver.solver import Solver


@dataclass(frozen=True)
class Comparison(ByKey):
    """What `compare` returns."""

    results: list[Result]
    """There is a result for each method that applies, which `settings.method` names."""
    skipped: dict[str, str]
    """This says why each other method did not run."""
    reference: Result
    """The proved result if there is one, and otherwise the best."""
    _unit: float

    def __repr__(self) -> str:
        methods = ", ".join(result.settings.method for result in self.results)
        best = self.reference
        return f"<Comparison of {methods}: {best.problem.name} ≈ {best.eigenvalue:.12g}>"

    def accuracy(self, result: Result) -> float:
        """Return the share of a method's runs that reached the reference."""
        return accuracy(result, self.reference.eigenvalue, self._unit)

    def to_dict(self) -> Json:
        """Return the object that `cest compare --json` prints."""
        proved = self.reference.status is Status.PROVED
        return {
            "schema": SCHEMA,
            "results": [r.to_dict() | {"accuracy": self.accuracy(r)} for r in self.results],
            "reference": {"eigenvalue": self.reference.eigenvalue, "proved": proved},
            "skipped": [
                {"method": name, "reason": plain(why)} for name, why in self.skipped.items()
            ],
        }


def accuracy(result: Result, extreme: float, unit: float = 1.0) -> float:
    """Return the paper's accuracy rate: the share of runs that reached the extreme."""
    slack = SAME * (unit + abs(extreme))
    hits = sum(found.runs for found in result.found if abs(found.eigenvalue - extreme) <= slack)
    listed = sum(found.runs for found in result.found)
    return hits / (max(listed, 1) if result.settings.method == "auto" else result.runs)


def extreme_problems(graph: Subject) -> list[Problem]:
    every = ALL_PROBLEMS if isinstance(graph, Hypergraph) else those_of_a_tensor(ALL_PROBLEMS)
    return [problem for problem in every if exists(graph, problem)]


def all_extremes(
    graph: Subject, settings: Settings, pool: Pool, progress: Progress
) -> Iterator[Result]:
    """Solve every problem that the subject has. An error after the first waits on `progress`."""
    problems = extreme_problems(graph)
    solver = Solver(graph, settings, progress)
    for number, problem in enumerate(problems, 1):
        progress.heading = f"{number}/{len(problems)} {problem.name}"
        with progress.deferring_errors(partial(bool, number - 1)):
            yield solver.solve(problem, pool)
        if progress.ended:
            break


def compare_methods(
    graph: Subject, problem: Problem, settings: Settings, pool: Pool, progress: Progress
) -> Comparison:
    results: list[Result] = []
    skipped: dict[str, str] = {}
    for method in METHODS:
        own = replace(
            settings,
            method=method,
            restarts=settings.restarts or PAPER_RESTARTS,
            proof_time=settings.proof_time or 0,
        )
        solver = Solver(graph, own, progress)
        if results and progress.ended:
            skipped[method] = "was not reached before the interruption"
        elif objection := solver.objection(problem):
            skipped[method] = objection
        else:
            with progress.deferring_errors(lambda: bool(results)):
                results.append(solver.solve(problem, pool))
                continue
            skipped[method] = "failed"
    reference = max(results, key=lambda r: (r.status is Status.PROVED, problem.sign * r.eigenvalue))
    return Comparison(results, skipped, reference, graph.mean_weight)
