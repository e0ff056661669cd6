"""Which jobs of a batch are still to do, and where their vectors go."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from cest_cli.io.names import stem_of
from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import check_writable
from cest_cli.io.reading import input_files
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.model.problems.tensor_kind import GIVEN_NONNEGATIVE, Given
from cest_cli.model.settings import Settings
from cest_cli.model.subjects import those_of_a_tensor
from cest_cli.runtime.errors import OutputError, UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.rationals import Number
from cest_cli.runtime.words import Json, Status
from cest_cli.tasks.batch.fingerprint import digest, fingerprint
from cest_cli.tasks.batch.ledger import Ledger

TAG_LENGTH = 10


def problems_named(
    tensors: Sequence[str],
    eigs: Sequence[str],
    ends: Sequence[str],
    ps: Sequence[Number],
    alphas: Sequence[Number],
    *,
    lagrangian: bool,
    all_problems: bool,
) -> list[Problem]:
    """Return each combination of the tensors, the norms and the ends that are named."""
    if all_problems and (tensors or eigs or ends or ps or alphas):
        raise UsageError(
            f"{option('--all')} already asks for every problem. Drop {option('--type')}, "
            f"{option('--eig')}, {option('--p')}, {option('--alpha')}, {option('--max')} and "
            f"{option('--min')}."
        )
    kinds = [*({"tensor": name} for name in tensors), *({"alpha": a} for a in alphas)]
    norms = [*({"eig": name} for name in eigs), *({"p": value} for value in ps)]
    combined: Iterable[Any] = product(kinds or [{}], norms or [{}], ends or ["max"])
    problems = list(ALL_PROBLEMS) if all_problems else []
    if kinds or norms or ends or not (all_problems or lagrangian):
        problems += [Problem.parse(**a, **b, end=c) for a, b, c in combined]
    if lagrangian:
        problems.append(Problem.parse(lagrangian=True))
    return list(dict.fromkeys(problems))


@dataclass
class Input:
    file: str
    path: str
    """The path is from the results file's folder, so that the command may be run from anywhere."""
    fingerprint: str
    problems: list[Problem]
    """These are the problems for which the ledger has no good line."""

    def job(self, interrupted: bool = False) -> Json:
        return {"input": self.path, "fingerprint": self.fingerprint, "interrupted": interrupted}


@dataclass(frozen=True, kw_only=True)
class Request:
    files: list[str]
    results: str
    problems: list[Problem]
    all_problems: bool
    settings: Settings
    reading: ReadOptions
    start: str | None
    output: bool
    output_dir: str | None
    top: int | None

    def __post_init__(self) -> None:
        if "-" in self.files:
            raise UsageError("A batch cannot resume from standard input. Save it to a file.")
        if self.output_dir and not self.output:
            raise UsageError(
                f"{option('--output-dir')} and {option('--no-output')} contradict each other. "
                "Give one."
            )
        inputs = [path for file in self.files for path in input_files(file, self.reading)]
        check_writable(self.results, inputs)
        for file in self.files:
            self._problems_of(file)  # Refuses those that a tensor cannot have.

    def plan(self, ledger: Ledger) -> tuple[list[Input], list[Json]]:
        """Return the inputs that have jobs to do, and the lines of the jobs that are done."""
        inputs = list[Input]()
        records = list[Json]()
        files = {self._from_home(file): file for file in reversed(self.files)}
        for path, file in reversed(files.items()):
            mark = fingerprint(file, self.settings, self.reading, self.start, self.top)
            source = Input(file, path, mark, [])
            problems = self._problems_of(file)
            lines = {p: ledger.find(path, p.to_dict()) for p in problems}
            done = {p: line for p, line in lines.items() if line and self._stands(line, source, p)}
            order = next((line["hypergraph"]["order"] for line in done.values()), None)
            if order is not None:
                problems = self.that_exist(problems, partial(_may_exist, order))
            source.problems = [problem for problem in problems if problem not in done]
            records += done.values()
            if source.problems:
                inputs.append(source)
        return inputs, records

    def _problems_of(self, file: str) -> list[Problem]:
        if not self.reading.name_tensor(file):
            return self.problems
        if self.all_problems:
            others = [problem for problem in self.problems if problem not in ALL_PROBLEMS]
            return [*those_of_a_tensor(ALL_PROBLEMS), *(p.for_tensor() for p in others)]
        return list(dict.fromkeys(problem.for_tensor() for problem in self.problems))

    def _stands(self, line: Json, source: Input, problem: Problem) -> bool:
        if "error" in line or line["job"] != source.job():
            return False
        same_effort = line["settings"].get("proof_time") == self.settings.proof_time
        if line["status"] != Status.PROVED and not same_effort:
            return False
        vector = self.vector_path(source, problem)
        if vector is None:
            return True
        named = os.path.basename(line["vector_file"] or "") == os.path.basename(vector)
        return named and os.path.exists(vector)

    def that_exist(
        self, problems: list[Problem], exists: Callable[[Problem], bool]
    ) -> list[Problem]:
        """`--all` passes over what an odd order lacks. Asked for by name, that is an error."""
        return [p for p in problems if not self.all_problems or exists(p)]

    def prepare_folder(self) -> None:
        if not self.output:
            return
        try:
            os.makedirs(self._folder or ".", exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"{printable(self._folder)} cannot be created ({error.strerror}). Choose another "
                f"{option('--output-dir')}."
            ) from error
        check_writable(os.path.join(self._folder, "vector.csv"))

    def vector_path(self, source: Input, problem: Problem) -> str | None:
        """The tag tells apart inputs with one stem, and batches that share the folder."""
        if not self.output:
            return None
        results = os.path.join(self._home, os.path.basename(self.results))
        way = os.path.relpath(results, os.path.realpath(self._folder))
        tag = digest([], f"{way}\0{source.path}")[:TAG_LENGTH]
        return os.path.join(self._folder, f"{stem_of(source.file)}.{tag}.{problem}.csv")

    @property
    def _folder(self) -> str:
        return self.output_dir or os.path.dirname(self.results)

    @property
    def _home(self) -> str:
        return os.path.realpath(os.path.dirname(self.results))

    def _from_home(self, file: str) -> str:
        folder, name = os.path.split(os.path.abspath(file))
        return os.path.relpath(os.path.join(os.path.realpath(folder), name), self._home)


def _may_exist(order: int, problem: Problem) -> bool:
    """Only reading a general tensor tells whether it is nonnegative."""
    if isinstance(problem.tensor, Given):
        problem = replace(problem, tensor=GIVEN_NONNEGATIVE)
    return problem.exists_at(order)
