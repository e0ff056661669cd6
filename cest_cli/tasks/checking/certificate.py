"""A certificate that has been opened, and may be about another hypergraph or another problem."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, Self

from cest_cli.checker import fields, whole
from cest_cli.checker.failures import Malformed, Refuted, require
from cest_cli.checker.hypergraphs import Graph, read_graph, require_same
from cest_cli.checker.problems import read_problem
from cest_cli.checker.tensors import read_tensor
from cest_cli.io.content import naming, read_content
from cest_cli.io.one_line.single import Notation
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject
from cest_cli.proofs.certificates.hypergraphs import checkers_graph
from cest_cli.proofs.exact.gates import Gate
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import flag_of
from cest_cli.runtime.progress import current_progress
from cest_cli.tasks.checking import rounded
from cest_cli.tasks.checking.result import Check, check_of
from cest_cli.tasks.scanning.lines import chunks_of, entries_in

Lines = dict[int, Graph | None]
"""These are the lines of a scan, by their numbers. None is a graph with no edges."""


@dataclass(frozen=True)
class Certificate:
    record: Any
    kind: str
    path: str | None

    @classmethod
    def of(cls, given: Any) -> Self:
        """Open a certificate from a dictionary, from a file's path, or from one that is open
        already.
        """
        if isinstance(given, cls):
            return given
        path = os.fspath(given) if isinstance(given, str | os.PathLike) else None
        with _as_input_error(path):
            record = given if path is None else whole.parse(read_content(path).data)
            return cls(record, whole.kind_of(record), path)

    @property
    def holds_tensor(self) -> bool:
        return "tensor" in self.record

    def check(self, graph: Subject | None, problem: Problem | None, gates: Sequence[Gate]) -> Check:
        if graph is None:
            return self._check(None, None, problem, gates)
        given = checkers_graph(graph)
        check = self._check(given, None, problem, gates, self._other_options(graph))
        return replace(check, notes=(*graph.notes, *check.notes))

    def check_against_lines(
        self, source: Any, notation: Notation, problem: Problem | None, gates: Sequence[Gate]
    ) -> Check:
        lines: Lines = {}
        for line, text, *_ in entries_in(chunks_of(source, notation, current_progress()), notation):
            try:
                has_edges = notation.edges(text)
                lines[line] = checkers_graph(notation.hypergraph(text)) if has_edges else None
            except InputError as error:
                raise InputError(f"line {line}: {error.message.template}") from None
        return self._check(None, lines, problem, gates)

    def _check(
        self,
        graph: Graph | None,
        lines: Lines | None,
        wanted: Problem | None,
        gates: Sequence[Gate],
        hint: str = "",
    ) -> Check:
        with _as_input_error(self.path):
            try:
                finding, is_rounded = self._finding(graph)
                if lines is not None:
                    _require_lines(finding, lines)
            except Refuted as error:
                return self._failed(f"{error}.{hint}")
            problem = self._problem
            if wanted is not None and wanted != problem:
                if not self._rounds(wanted):
                    about = "the connectivity" if problem is None else problem.name
                    return self._failed(f"it is about another problem: {about}, not {wanted.name}.")
                problem, is_rounded = wanted, True
            if not is_rounded:
                return check_of(finding, self.kind, problem, gates)
            posed = None
            if problem is not None:
                posed = read_problem({"problem": problem.to_dict(with_fractions=True)})
            finding = rounded.widened(finding, graph or finding.shown.graph, posed)
            return replace(check_of(finding, self.kind, problem, gates), notes=(rounded.NOTE,))

    def _finding(self, graph: Graph | None) -> tuple[whole.Finding, bool]:
        """Return what it proves, and whether that is only about a rounding of the
        graph's weights.
        """
        if graph is None or "version" in self.record:
            return whole.check(self.record, graph), False
        if self.holds_tensor:
            stated: Graph = read_tensor(fields.field(self.record, "tensor", dict))
        elif "hypergraph" in self.record:
            stated = read_graph(fields.field(self.record, "hypergraph", dict))
        else:
            stated = rounded.in_doubles(graph)
        if not rounded.is_rounding_of(stated, graph):
            return whole.check(self.record, graph), False
        return whole.check(self.record, stated), rounded.differ(stated, graph)

    def _rounds(self, wanted: Problem) -> bool:
        """Tell whether it is about this problem, but with the double of its α or its p."""
        record = self.record.get("problem") if self.kind == "extreme" else None
        if record is None or any(name.endswith("_fraction") for name in record):
            return False
        doubles = {k: v for k, v in wanted.to_dict().items() if not k.endswith("_fraction")}
        return Problem.from_dict(doubles) == Problem.from_dict(record)

    @property
    def _problem(self) -> Problem | None:
        """The problem, with the exact α or p that the certificate is about.

        None for the connectivity.
        """
        if self.kind == "connectivity":
            return None
        stated = read_problem(self.record)
        fractions = {"alpha_fraction": stated.alpha, "p_fraction": stated.p}
        return Problem.from_dict(self.record["problem"] | fractions)

    def _failed(self, failure: str) -> Check:
        return Check(False, self._problem, None, None, None, failure, (), self.kind)

    def _other_options(self, graph: Subject) -> str:
        """Return a hint, if the certificate says that its file was read in another way."""
        theirs = self.record.get("input")
        ours = graph._reading and graph._reading.options
        if not (isinstance(theirs, dict) and ours):
            return ""
        flags = []
        for name, usual in json.loads(json.dumps(ours)).items():
            if (value := theirs.get(name, usual)) != usual and name != "as_tensor":
                flag = flag_of(name)
                if value is True:
                    flags.append(flag)
                elif name == "comments":
                    flags.append("--no-comments")
                else:
                    flags.append(f"{flag} {value!r:.60}" if value else f"no {flag}")
        return f" It says that the file was read with {', '.join(flags)}." if flags else ""


def _require_lines(finding: whole.Finding, lines: Lines) -> None:
    assert finding.verdict is not None
    shown = finding.verdict.lines.shown
    for line in sorted(shown.keys() | lines.keys()):
        require(line in shown, f"it lacks line {line} of the file")
        require(line in lines, f"the file has no hypergraph on line {line}")
        stated = shown[line].graph
        try:
            require_same(stated, lines[line] or Graph([], [], stated.order))
        except Refuted as error:
            raise Refuted(f"line {line}: {error}") from None


@contextmanager
def _as_input_error(path: str | None) -> Iterator[None]:
    with nullcontext() if path is None else naming(path):
        try:
            yield
        except Malformed as error:
            raise InputError(
                f"the certificate cannot be checked: {error}. Write it again."
            ) from None
