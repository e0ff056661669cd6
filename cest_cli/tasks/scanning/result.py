"""What `scan` returns, and the counts and records that go into it."""

from dataclasses import dataclass, field
from typing import Any

from cest_cli.io.one_line.single import Notation
from cest_cli.proofs.exact.gates import GateResult
from cest_cli.proofs.exact.requested import Exact
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.progress import Progress, notices
from cest_cli.runtime.rationals import as_decimal
from cest_cli.runtime.records import ByKey, Record, plain
from cest_cli.runtime.words import SCHEMA, Json
from cest_cli.tasks.scanning.entry import BadLine, Entry

LISTED_ERRORS = 100


class ScanLine(Record):
    """One line of a scan, with its value."""

    line: int
    """The number of the line, from 1."""
    edges: list[list[Any]]
    """The line's edges."""
    eigenvalue: float
    """The eigenvalue that was reached."""
    status: str
    """The status is that of a `Result`."""
    bounds: Record
    """The bounds have `lower`, `upper` and `reason`, as a result's do."""
    tied: bool
    """Whether it is proved equal to another line that is shown."""
    unseparated: bool
    """Whether its order beside a neighbour is not proved."""
    digits: str | None
    """The proved digits, if they were asked for."""
    exact: Exact | None
    """The value as an algebraic number, if that was proved."""
    gates: list[GateResult]
    """Only a counterexample or an undecided line has gates.

    It has no `tied`, `unseparated`, `digits` or `exact`.
    """


class ScanGroup(Record):
    """The lines with one value of `group_by`. The other fields are those of a whole scan."""

    value: Any
    """The group's value of the parameter, or a list of several."""
    hypergraphs: int
    """The number of lines."""
    best: list[ScanLine]
    """The lines that are shown, the winner first."""
    settled: bool
    """Whether the bounds show that no line beats the first."""
    unique: bool
    """Whether every other line is proved strictly worse than the first."""
    margin: float
    """The most by which the bounds let a line beat the first."""
    within_last_digit: bool
    """Whether other last digits of the weights could put another line first."""


@dataclass(frozen=True, kw_only=True)
class Scan(ByKey):
    """The best of many hypergraphs, and whether the bounds settle that it is the best."""

    problem: Record
    """The problem that was solved."""
    lowest: bool
    """Whether the smallest value wins, and not the largest."""
    hypergraphs: int
    """How many lines were done, without the bad ones."""
    best: list[ScanLine] = field(repr=False)
    """The lines that are shown, the winner first."""
    settled: bool
    """Whether the bounds show that no line beats the first of `best`."""
    unique: bool
    """Whether they show that every other line is strictly worse."""
    margin: float
    """The most by which they let a line beat the first."""
    within_last_digit: bool = field(repr=False)
    """Whether other last digits of the weights could put another line first."""
    group_by: str | list[str] | None = None
    """The parameter by which lines are grouped, or a list of several."""
    groups: list[ScanGroup] | None = field(default=None, repr=False)
    """The groups in rising order of their values, if the lines are grouped."""
    counterexample: ScanLine | None
    """The first line that is proved to break a gate."""
    undecided: ScanLine | None
    """The first line that the bounds leave open at a gate."""
    attaining: list[int]
    """The first hundred lines that are proved equal to a gate's value."""
    passes_by_last_digit: bool = field(repr=False)
    """Whether other last digits of the weights could make a line break a gate that it passes."""
    lacked_time: bool = field(repr=False)
    """Whether some proof was still gaining when its effort ran out."""
    errors: int
    """The number of lines that could not be read or solved."""
    bad_lines: list[Record] = field(repr=False)
    """The first hundred lines that could not be read or solved."""
    finished: bool
    """Whether the scan went on to the end of its input."""
    results_file: str | None
    """The path of `results`, if that was written."""
    certificate_file: str | None
    """The path of `certificate`, if that was written."""
    seconds: float
    """The time that the work took, without reading."""
    notes: list[str]
    """What reading dropped or merged, and what else a user should know about the result."""
    warnings: list[str] = field(repr=False)
    """These are the notes that put the verdict in doubt."""

    def __repr__(self) -> str:
        parts = [counted(self.hypergraphs, "hypergraph")]
        if self.errors:
            parts.append(counted(self.errors, "bad line"))
        for first in self.best[:1]:
            parts.append(f"line {first['line']} is first with {first['eigenvalue']:.12g}")
        parts.append("settled" if self.settled else "not settled")
        if self.counterexample:
            parts.append(f"line {self.counterexample['line']} breaks a gate")
        return f"<Scan: {', '.join(parts)}>"

    def to_dict(self) -> Json:
        """Return the object that `cest scan --json` prints."""
        return plain({"schema": SCHEMA, **vars(self)})


@dataclass
class Count:
    lines: int = 0
    first: int | None = None

    def add(self, lines: list[int]) -> None:
        """Count some lines, which come in the order of the chunks."""
        self.lines += len(set(lines))
        if self.first is None:
            self.first = min(lines, default=None)

    def __str__(self) -> str:
        return f"{counted(self.lines, 'line')} (first: line {self.first})"


@dataclass
class Tally:
    done: int = 0
    errors: int = 0
    bad_lines: list[BadLine] = field(default_factory=list)
    altered: Count = field(default_factory=Count)
    """Lines that lost a repeat, an edge or a vertex in reading."""
    doubted: Count = field(default_factory=Count)
    """Lines in which an edge repeats a vertex."""
    has_read_all: bool = False

    def add_bad_line(self, bad: BadLine) -> None:
        notices.error(f"line {bad.line}: {bad.error}")
        self.errors += 1
        if len(self.bad_lines) < LISTED_ERRORS:
            self.bad_lines.append(bad)

    def notes(self) -> list[str]:
        if not self.altered.lines:
            return []
        return [f"Merged repeats, or dropped edges or vertices in no edge, on {self.altered}."]

    def warnings(self, is_finished: bool, progress: Progress) -> list[str]:
        warnings = []
        if self.doubted.lines:
            warnings.append(f"An edge repeats a vertex on {self.doubted}. It counts once.")
        if not is_finished:
            cause = "Stopped at the time limit" if progress.timed_out else "Stopped"
            warnings.append(
                f"{cause} with {counted(self.done, 'line')} done. This is the best so far."
            )
        return warnings


def record_of(entry: Entry, notation: Notation, edges: list[Any] | None = None) -> Json:
    """The line is read again, unless its edges are given."""
    if edges is not None:
        return entry.to_dict(edges)
    if not notation.edges(entry.text):
        return entry.to_dict([])
    graph = notation.hypergraph(entry.text)
    record = entry.to_dict(list(map(list, graph.edge_list)))
    if graph.weights is not None:
        record["weights"] = graph.weights.tolist()
    if not graph.given_weights.fit_doubles:
        record["exact_weights"] = [str(as_decimal(w)) for w in graph.given_weights.fractions()]
    return record
