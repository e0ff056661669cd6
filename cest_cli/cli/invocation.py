"""What the commands that read and solve have in common."""

import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from cest_cli.cli import options
from cest_cli.cli.report import streams
from cest_cli.cli.report.hypergraph import headline
from cest_cli.cli.report.layout import wrap_notice
from cest_cli.cli.report.progress import showing
from cest_cli.io.options import ReadOptions
from cest_cli.io.output.atomic import check_distinct, check_writable, is_stream
from cest_cli.io.reading import input_files, load, load_either
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.settings import Settings
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import CestError, OutputError, UsageError, as_failure
from cest_cli.runtime.phrases import printable
from cest_cli.runtime.progress import Progress, notices, reporting_to
from cest_cli.runtime.records import plain
from cest_cli.runtime.words import SCHEMA, Json

if TYPE_CHECKING:
    from cest_cli.model.problems.problem import Problem
    from cest_cli.proofs.exact.requested import RequestedOutputs

G = TypeVar("G", bound=Hypergraph | SymmetricTensor)

_OPENINGS = {logging.INFO: "Note", logging.WARNING: "Warning", logging.ERROR: "Error"}


class Invocation(logging.Handler):
    """One use of a command: its options, its input, and where its messages go."""

    def __init__(self, given: dict[str, Any]) -> None:
        super().__init__()
        self.given = given
        self.reading = ReadOptions.among(given)
        self.settings = Settings.among(given)
        self.quiet = bool(given.get("quiet"))
        self.as_json = bool(given.get("as_json"))
        self.progress = Progress(traced=bool(given.get("plot")))
        self.failure: CestError | None = None
        """An error that must wait until the result has been reported."""
        self._told: set[str] = set()
        self._lacks_output = False
        self._outputs: list[str] = []

    @property
    def is_about_tensor(self) -> bool:
        return "as_tensor" in self.given and self.reading.name_tensor(self.given.get("file") or "")

    def problem(self) -> "Problem":
        from cest_cli.model.problems.problem import OWN_TENSOR, Problem

        keywords: dict[str, Any] = {
            name: self.given[name]
            for name in ("tensor", "eig", "p", "alpha", "lagrangian")
            if name in self.given
        }
        if "largest" in self.given:
            keywords["end"] = "max" if self.given["largest"] else "min"
        if self.is_about_tensor:
            if options.is_given("tensor"):
                raise UsageError(OWN_TENSOR)
            keywords["tensor"] = "given"
        return Problem.parse(**keywords)

    def requested(self) -> "RequestedOutputs":
        from cest_cli.proofs.exact.gates import gates_of
        from cest_cli.proofs.exact.requested import RequestedOutputs

        given = self.given
        gates = gates_of(given["at_most"], given["at_least"])
        is_exact = bool(given.get("exact"))
        return RequestedOutputs(
            given.get("digits"), is_exact, gates, bool(given.get("certificate"))
        )

    def check_output(self, path: str) -> None:
        """Refuse now what could not be written later, or would replace an input or an output."""
        file = self.given.get("file")
        inputs = input_files(file, self.reading) if file else []
        check_writable(path, [*inputs, "/dev/stdin"] if file == "-" else inputs)
        self._outputs.append(path)
        check_distinct(self._outputs)
        if os.path.isfile(path) and not is_stream(path) and streams.lead_to(path):
            raise OutputError(
                f"{printable(path)} is where the report or the messages go. Give each its own file."
            )

    def check_plot(self) -> None:
        if path := self.given.get("plot"):
            from cest_cli.cli.report.plot_file import check_plot_path

            check_plot_path(path)
            self.check_output(path)

    def check_certificate(self) -> None:
        if path := self.given["certificate"]:
            from cest_cli.io.output.certificates import check_certificate_path

            check_certificate_path(path)
            self.check_output(path)

    def check_hypergraph_output(self, path: str) -> None:
        from cest_cli.io.writing import output_files

        if path == "-" and self.as_json:
            raise UsageError("The hypergraph and --json cannot share standard output. Name a file.")
        for file in output_files(path, self.given["to"]):
            self.check_output(file)

    def read(self, *, for_tensor: bool = True) -> Hypergraph:
        return self._read(load, for_tensor)

    def read_either(self, *, for_tensor: bool = True) -> Hypergraph | SymmetricTensor:
        return self._read(load_either, for_tensor)

    def _read(self, loader: Callable[..., G], for_tensor: bool) -> G:
        with self.working("Reading"):
            graph = loader(self.given["file"], self.reading, for_tensor=for_tensor)
        self.note(graph.notes, graph.doubts)
        return graph

    def save(self, graph: Hypergraph, path: str) -> None:
        from cest_cli.io.writing import write

        try:
            with self.working("Writing", writing_to=path):
                notes = plain([*graph.notes, *write(graph, path, self.given["to"])])
        except BrokenPipeError:  # A reader such as `head` may leave early.
            return streams.abandon(sys.stdout)
        self.note(notes)
        if self.as_json:
            counts = {"vertices": graph.vertex_count, "edges": graph.edge_count}
            self.show({"schema": SCHEMA, "file": path, **counts, "notes": notes}, "")
        elif not (self.quiet or path == "-" or is_stream(path)):
            streams.show(f"Wrote {headline(path, graph)}")

    @contextmanager
    def working(self, stage: str | None = None, *, writing_to: str | None = None) -> Iterator[None]:
        """Show progress, and pass on what the library has to say meanwhile.

        There is no bar while lines go to the screen, since it would mix with them.
        """
        if stage is not None:
            self.progress.heading = ""
            self.progress.begin(stage)
        is_on_screen = writing_to == "-" and streams.is_terminal(sys.stdout)
        if self.given.get("scheduler"):
            _silence_dask()
        notices.setLevel(logging.INFO)
        notices.addHandler(self)
        try:
            with (
                reporting_to(self.progress),
                showing(self.progress, enabled=not (self.quiet or is_on_screen)),
            ):
                yield
        finally:
            notices.removeHandler(self)

    @contextmanager
    def saving(self, stage: str) -> Iterator[None]:
        """Guard the writing of one output.

        An error waits until the others are written and the result is shown.
        """
        try:
            with self.working(stage):
                yield
        except Exception as error:
            self.failure = self.failure or as_failure(error)

    def write(
        self, function: Callable[[Any, str], None], result: Any, path: str | None
    ) -> str | None:
        """Write a result to a path, if there is one. Return the path if that succeeded."""
        if path:
            with self.saving("Writing"):
                function(result, path)
                return path
        return None

    def write_certificate(self, result: Any, if_none: str) -> str | None:
        """Write the certificate that `--certificate` asks for.

        A result that has none gets this error.
        """
        if not (path := self.given["certificate"]):
            return None
        from cest_cli.io.output.certificates import save_certificate

        with self.saving("Writing the certificate"):
            if (record := result.certificate) is None:
                self._tell(logging.ERROR, if_none)
                return None
            if getattr(result, "exact", None) and "exact" not in record:
                self._tell(
                    logging.WARNING, "The certificate proves the bounds, but not the exact value."
                )
            save_certificate(record, path)
            return path
        return None

    def emit(self, record: logging.LogRecord) -> None:
        self._tell(record.levelno, record.getMessage())

    def note(self, notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
        """JSON carries the notes itself, and they are said all the same."""
        for note in notes:
            self._tell(logging.WARNING if note in warnings else logging.INFO, note)

    def _tell(self, level: int, message: str) -> None:
        if message not in self._told and (level > logging.INFO or not self.quiet):
            streams.tell(wrap_notice(f"{_OPENINGS[level]}: {message}"))
        self._told.add(message)

    def show(self, record: Json, text: str, essence: str | None = None) -> None:
        streams.show(streams.as_json(record) if self.as_json else text, essence or text)

    def show_line(self, text: str) -> None:
        """Show a part of a report at once. If that fails, it and the rest go to standard error."""
        if self.as_json:
            return
        if self._lacks_output:
            streams.tell(text)
            return
        self._lacks_output = True
        try:
            self._lacks_output = not streams.show(text, text)
        except OutputError as error:
            self.failure = self.failure or error

    def report(self, record: Json, text: str, essence: str | None = None) -> None:
        """Show a result where a plot may follow, so that an error waits for `finish`."""
        try:
            self.show(record, text, essence)
        except OutputError as error:
            self.failure = self.failure or error

    def finish(self) -> None:
        """Raise any error that has waited for the result to be written and shown."""
        if failure := self.progress.failure or self.failure:
            raise failure


def save_vector(result: Any, path: str) -> None:
    from cest_cli.io.vectors import write_vector

    write_vector(path, result.vertices, result.vector, result.eigenvalue)


def _silence_dask() -> None:
    """Silence Dask, whose log would bury the one message on a failed cluster under tracebacks."""
    from cest_cli.runtime.workers import cluster  # Dask sets up its loggers on import.

    for name in cluster.LOGGERS:
        logging.getLogger(name).handlers = [logging.NullHandler()]
        logging.getLogger(name).propagate = False
