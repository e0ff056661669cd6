"""Which jobs of a batch are still to do, and where their vectors go."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from cest_cli.io.names import name_by_ending, stem_of
from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import check_writable
from cest_cli.io.reading import input_files, load_either
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.problem import ALL_PROBLEMS, Problem
from cest_cli.model.problems.tensor_kind import GIVEN_NONNEGATIVE, Given
from cest_cli.model.settings import Settings
from cest_cli.runtime.errors import CestError, OutputError, UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.watch import notices
from cest_cli.runtime.words import Record, Status
from cest_cli.solver.subjects import those_of_a_tensor
from cest_cli.tasks.batch.fingerprint import digest, fingerprint
from cest_cli.tasks.batch.ledger import Ledger
from cest_cli.version import __version__

TAG_LENGTH = 10


@dataclass
class Input:
    file: str
    path: str
    """From the results file's folder, so that it does not matter where the command is run."""
    fingerprint: str
    problems: list[Problem]
    """Those for which the ledger has no good line."""

    def job(self, interrupted: bool = False) -> Record:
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

    def plan(self, ledger: Ledger) -> tuple[list[Input], list[Record]]:
        """The inputs that have jobs to do, and the lines of the jobs that are done."""
        inputs = list[Input]()
        records = list[Record]()
        files = {self._from_home(file): file for file in reversed(self.files)}
        for path, file in reversed(files.items()):
            mark = fingerprint(file, self.settings, self.reading, self.start, self.top)
            source = Input(file, path, mark, [])
            problems = self._problems_of(file)
            lines = {p: ledger.find(path, p.to_dict()) for p in problems}
            done = {p: line for p, line in lines.items() if line and self._stands(line, source, p)}
            done = self._still_as_read(done, file)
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

    def _stands(self, line: Record, source: Input, problem: Problem) -> bool:
        if "error" in line or line["job"] != source.job():
            return False
        if self.reading.symmetrize and line["settings"]["version"] != __version__:
            return False  # Releases differ on what an entry that is not listed means.
        same_effort = line["settings"].get("proof_time") == self.settings.proof_time
        if line["status"] != Status.PROVED and not same_effort:
            return False
        vector = self.vector_path(source, problem)
        if vector is None:
            return True
        named = os.path.basename(line["vector_file"] or "") == os.path.basename(vector)
        return named and os.path.exists(vector)

    def _still_as_read(self, lines: dict[Problem, Record], file: str) -> dict[Problem, Record]:
        """Releases before 0.4.0 read some files otherwise, so their lines must agree with this one.

        They are known by an option that they lack. No count would show that the weights of an
        array, a tensor or JSON differ.
        """
        later = {p: line for p, line in lines.items() if "separator" in line["settings"]}
        if len(later) == len(lines):
            return lines
        try:
            graph = load_either(file, self.reading)
        except CestError:  # Doing the job again records why.
            return later
        shape = {"vertices": graph.vertex_count, "edges": graph.edge_count, "order": graph.order}
        has_weights = isinstance(graph, Hypergraph) and graph.weights is not None
        if has_weights and name_by_ending(file) not in ("edges", "pairs", "hmetis"):
            return later
        kept = {p: line for p, line in lines.items() if shape.items() <= line["hypergraph"].items()}
        if len(kept) == len(self.problems):  # No job will read the file again, and say these.
            for doubt in graph.doubts:
                notices.warning(f"{printable(file)}: {doubt}")
        return kept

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
