"""Doing the jobs of a batch, and recording each as it ends."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

from cest_cli.io.output.earlier import write_keeping_earlier
from cest_cli.io.reading import load_either
from cest_cli.io.vectors import read_vector, write_vector
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import exists
from cest_cli.runtime.errors import CestError, OutputError
from cest_cli.runtime.phrases import counted, printable
from cest_cli.runtime.progress import Progress, notices
from cest_cli.runtime.records import ByKey, Record
from cest_cli.runtime.words import SCHEMA, Json, Status
from cest_cli.runtime.workers.pool import Arguments, Pool
from cest_cli.tasks.batch.job import JobOutcome, lost, solve_alone
from cest_cli.tasks.batch.ledger import Ledger
from cest_cli.tasks.batch.plan import Input, Request


@dataclass
class BatchSummary(ByKey):
    """What `solve_batch` returns."""

    results_file: str
    """The path of the results."""
    records: list[Record]
    """The line of each job that has one, skipped or not."""
    jobs: int
    """The number of jobs."""
    skipped: int
    """The number of jobs that were done already."""

    def __repr__(self) -> str:
        summary = self.to_dict()
        counts = summary["statuses"] | {key: summary[key] for key in ("failed", "unfinished")}
        outcomes = "".join(f", {count} {word}" for word, count in counts.items() if count)
        return f"<Batch: {counted(self.jobs, 'job')}{outcomes}>"

    def to_dict(self) -> Json:
        """Return the object that `cest batch --json` prints."""
        finished = [line for line in self.records if not line["job"]["interrupted"]]
        statuses = Counter(line["status"] for line in finished if "error" not in line)
        return {
            "schema": SCHEMA,
            "results_file": self.results_file,
            "jobs": self.jobs,
            "skipped": self.skipped,
            "statuses": {status.value: statuses[status] for status in Status},
            "failed": sum("error" in line for line in finished),
            "unfinished": self.jobs - len(finished),
            "gates_failed": 0,
        }


def run_batch(request: Request, progress: Progress) -> BatchSummary:
    with request.settings.open_pool() as pool, Ledger(request.results) as ledger:
        return _BatchRun(request, ledger, progress).conduct(pool)


class _BatchRun:
    def __init__(self, request: Request, ledger: Ledger, progress: Progress) -> None:
        self.request = request
        self.ledger = ledger
        self.progress = progress
        request.prepare_folder()
        self.inputs, done = request.plan(ledger)
        waiting = sum(len(source.problems) for source in self.inputs)
        self.batch = BatchSummary(
            request.results, list(map(Record, done)), len(done) + waiting, len(done)
        )
        self._under_way: dict[int, tuple[Input, Problem, Any]] = {}

    def conduct(self, pool: Pool) -> BatchSummary:
        self.progress.begin("Jobs", self.batch.jobs)
        self.progress.done = self.batch.skipped
        for outcome in pool.map(solve_alone, self._calls(pool), self.progress, if_fatal=lost):
            self._finish(outcome)
        return self.batch

    def _calls(self, pool: Pool) -> Iterator[Arguments]:
        """Each file is read only when a worker is free for it."""
        request = self.request
        batch = self.batch
        numbers = count()
        threads = 1
        if pool.is_local:  # With fewer jobs than cores, each job gets several.
            threads = max(1, request.settings.threads // max(1, batch.jobs - batch.skipped))
        settings = replace(request.settings, jobs=threads, scheduler=None)
        for source in self.inputs:
            if self.progress.stopped:
                return
            try:
                graph = load_either(source.file, request.reading)
                start = read_vector(request.start, graph) if request.start else None
            except CestError as error:
                self._fail(source, error.message)
                continue
            for note in graph.notes:
                tell = notices.warning if note in graph.doubts else notices.info
                tell(f"{printable(source.file)}: {note}")
            problems = request.that_exist(source.problems, partial(exists, graph))
            for absent in set(source.problems) - set(problems):
                self.ledger.discard(source.path, absent.to_dict())
                batch.jobs -= 1
            self.progress.total = batch.jobs
            shared = pool.share(graph)
            for problem, number in zip(problems, numbers, strict=False):
                self._under_way[number] = source, problem, graph.labels
                yield number, shared, problem, settings, start, request.output or bool(request.top)

    def _fail(self, source: Input, message: str) -> None:
        """An input that is out of reach may come back, so its earlier results are kept."""
        notices.error(message)
        for problem in source.problems:
            record = _of_error(source, problem, message)
            earlier = self.ledger.find(source.path, record["problem"])
            if earlier and "error" not in earlier and not os.access(source.file, os.R_OK):
                self.batch.records.append(Record(record, job=source.job()))
            else:
                self._record(source, record)

    def _finish(self, outcome: JobOutcome) -> None:
        source, problem, labels = self._under_way.pop(outcome.number)
        moved = None
        if outcome.result is None:
            record = _of_error(source, problem, outcome.error)
        else:
            result = replace(outcome.result, vertices=labels, _start_file=self.request.start)
            path = self.request.vector_path(source, problem)
            record = result.to_dict(top=self.request.top) | {"vector_file": path}
            try:
                if path:
                    values = labels, result.vector, result.eigenvalue
                    moved = write_keeping_earlier(path, lambda fresh: write_vector(fresh, *values))
            except OutputError as error:  # The line keeps the eigenvalue.
                record |= {"vector_file": None, "error": error.message}
        if "error" in record:
            notices.error(f"{job_name(record)}: {record['error']}")
        self._record(source, record, outcome.interrupted, moved)

    def _record(
        self, source: Input, record: Json, interrupted: bool = False, moved: str | None = None
    ) -> None:
        """`moved` is where the vector of the job's earlier line is now."""
        record["job"] = source.job(interrupted)
        try:
            self.ledger.put(record, moved)
        except OutputError:
            if "eigenvalue" in record:
                notices.warning(f"Not recorded: {job_name(record)} is {record['eigenvalue']!r}.")
            raise
        self.batch.records.append(Record(record))
        self.progress.done = len(self.batch.records)


def job_name(record: Json) -> str:
    return f"{printable(record['hypergraph']['file'])}, {Problem.from_dict(record['problem']).name}"


def _of_error(source: Input, problem: Problem, error: str) -> Json:
    hypergraph = {"file": source.file}
    return {
        "schema": SCHEMA,
        "hypergraph": hypergraph,
        "problem": problem.to_dict(),
        "error": error,
    }
