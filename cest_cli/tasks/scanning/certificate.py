"""A scan's certificate. Once the winner is known, every line is solved again for its evidence."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from cest_cli.checker.failures import Malformed, Refuted
from cest_cli.io.chunks import Chunk
from cest_cli.io.output.certificates import save_certificate
from cest_cli.proofs.certificates import records
from cest_cli.proofs.exact.order import Order, compare
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.proofs.exact.value import Value
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Json
from cest_cli.runtime.workers.pool import Pool
from cest_cli.solver.status import Tolerance
from cest_cli.solver.true_value import TrueValue
from cest_cli.tasks.scanning import ties
from cest_cli.tasks.scanning.batched_evidence import perron_evidence
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.judge import Judge
from cest_cli.tasks.scanning.keys import Stopped
from cest_cli.tasks.scanning.lines import entries_in
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import Scan
from cest_cli.tasks.scanning.screening import groups_in
from cest_cli.tasks.scanning.tasks import solved_by, solver_for, true_value, with_result
from cest_cli.tasks.scanning.verdicts import verdict_of

NO_EDGES = {"hypergraph": records.hypergraph(2, [])}
_STOPPED = "the work was stopped"

Real = float | Fraction


class _Lacking(Exception):
    """The text of this error says why there is no certificate."""


def certified(
    found: Scan,
    question: Question,
    requested: RequestedOutputs,
    chunks: Iterable[Chunk],
    pool: Pool,
    path: str,
    progress: Progress,
) -> Scan:
    """Return the scan once its certificate is written, or with a warning that says why
    it is not.
    """
    began = time.perf_counter()
    try:
        if not (found.finished and found.best) or found.errors:
            raise _Lacking("not every line was read")
        entries = _grouped_entries(chunks, question, progress)
        record = _Writer(question, requested, found, entries, progress).record(pool)
    except _Lacking as error:
        warnings = [f"No certificate was written, since {error}."]
    else:
        save_certificate(record, path)
        found = replace(found, certificate_file=path)
        warnings = []
        claimed = [found.unique, *(group["unique"] for group in found.groups or ())]
        shown = [contest["unique"] for contest in (record, *record.get("groups", ()))]
        if any(
            is_unique and not is_shown for is_unique, is_shown in zip(claimed, shown, strict=True)
        ):
            whose = "every" if found.groups else "the"
            warnings = [f"The certificate does not show that {whose} winner is unique."]
        is_open = any(gate["outcome"] == "open" for gate in record["gates"])
        if is_open and not (found.counterexample or found.undecided):
            warnings.append("The certificate does not show that every line passes the gates.")
    return replace(
        found,
        seconds=found.seconds + time.perf_counter() - began,
        notes=[*found.notes, *warnings],
        warnings=[*found.warnings, *warnings],
    )


def _grouped_entries(
    chunks: Iterable[Chunk], question: Question, progress: Progress
) -> list[Entry]:
    entries = []
    try:
        for chunk in chunks:
            groups = groups_in(chunk, question, progress)
            for entry in entries_in([chunk], question.notation):
                entries.append(entry._replace(group=groups.get(entry.line, ())))
    except Stopped:
        raise _Lacking(_STOPPED) from None
    return entries


def in_doubles(
    question: Question, entry: Entry, upper_bound: float, progress: Progress
) -> tuple[Entry, Json | None]:
    """Return a line with its bounds, and their evidence.

    Its proof need only get below the upper bound.
    """
    if not question.notation.edges(entry.text):
        return entry._replace(lower=0.0, upper=0.0, eigenvalue=0.0), NO_EDGES
    solver = solver_for(question, entry, progress, is_thorough=upper_bound < math.inf)
    if upper_bound < math.inf:
        graph = solver.instance(question.problem).given
        upper_bound -= Tolerance.for_graph(question.problem, graph).room(upper_bound)
    solved = solved_by(solver, question.problem, upper_bound)
    return with_result(entry, solved), solved.result._unconfirmed_certificate()


class _Winner(NamedTuple):
    entry: Entry
    value: Value
    lower: Fraction
    upper: Fraction
    """These are the line's bounds before any narrowing. A line clear of these needs none."""

    def is_apart_from(self, lower: Real, upper: Real) -> bool:
        return upper < self.lower or self.upper < lower


class _Writer:
    def __init__(
        self,
        question: Question,
        requested: RequestedOutputs,
        found: Scan,
        entries: list[Entry],
        progress: Progress,
    ) -> None:
        self._question = question
        self._requested = requested
        self._found = found
        self._progress = progress
        self._judge = Judge(question, progress)
        self._has_passed = not (found.counterexample or found.undecided)
        self._counterexample = found.counterexample and found.counterexample["line"]
        firsts = {
            best[0]["line"] for best in (found.best, *(g["best"] for g in found.groups or ()))
        }
        self._others = [entry for entry in entries if entry.line not in firsts]
        self._winners: dict[int, _Winner] = {}
        for entry in (entry for entry in entries if entry.line in firsts):
            value = self._value(entry)
            self._winners[entry.line] = _Winner(entry, value, value.lower, value.upper)
        self._first = self._winners[found.best[0]["line"]]
        of_groups = (self._winners[group["best"][0]["line"]] for group in found.groups or ())
        self._by_group = {winner.entry.group: winner for winner in of_groups}

    def record(self, pool: Pool) -> Json:
        question = self._question
        self._progress.begin("Writing the certificate", len(self._others))
        lines = []
        for entry, evidence in self._in_doubles(pool):
            lines.append(self._other_line(entry, evidence))
            self._progress.done += 1
        lines += self._lines_of_winners()
        if self._progress.stopped:
            raise _Lacking(_STOPPED)

        found = self._found
        winners = [(group.value, group.best[0].line) for group in found.groups or ()]
        first = self._first.entry.line
        record = records.scan(
            question.problem, first, found.group_by, winners, lowest=bool(question.lowest)
        )
        listed = {"lines": sorted(lines, key=lambda line: line["line"])}
        self._progress.begin("Checking the certificate")
        try:
            verdict = verdict_of(record | listed, self._requested.gates, self._judge)
        except (Malformed, Refuted) as error:
            raise _Lacking(f"it could not be checked ({error})") from None
        return record | verdict | listed

    def _in_doubles(self, pool: Pool) -> Iterator[tuple[Entry, Json | None]]:
        """Yield the other lines with their evidence.

        Most get their evidence together, and the rest are solved one by one.
        """
        question = self._question
        left = []
        for entry, evidence in perron_evidence(self._others, question, self._progress):
            if evidence is None:
                left.append((question, entry, self._upper_bound(entry)))
            else:
                yield entry, evidence
        yield from pool.map(in_doubles, left, self._progress)

    def _rivals(self, entry: Entry) -> dict[str, _Winner]:
        """Return the winners that a line must not beat, by the field that would show a tie."""
        rivals = {"same": self._first}
        if entry.group in self._by_group:
            rivals["same_in_group"] = self._by_group[entry.group]
        return {field: rival for field, rival in rivals.items() if rival.entry.line != entry.line}

    def _upper_bound(self, entry: Entry) -> float:
        """Return what the proof of a searched line must get below: the winners, and a gate that
        passed.
        """
        question = self._question
        upper_bounds = []
        if question.bounds_limit_objective:
            rivals = self._rivals(entry).values()
            upper_bounds += [float(question.least_objective(r.lower, r.upper)) for r in rivals]
        if self._has_passed:
            upper_bounds.append(question.gates.upper_bound_to_pass(question.problem.sign))
        return min(upper_bounds, default=math.inf)

    def _other_line(self, entry: Entry, evidence: Json | None) -> Json:
        """Evidence in doubles will do, unless the line comes close to a winner or to a gate."""
        value = cache(partial(self._value, entry))
        if evidence is not NO_EDGES and self._is_at_gate(entry):
            self._decide_gates(value())
        sames = self._ties(entry, entry.lower, entry.upper, value)
        if value.cache_info().currsize:
            evidence = self._evidence(value())
        return self._line(entry, evidence) | sames

    def _lines_of_winners(self) -> list[Json]:
        """Their evidence comes last, when every comparison has narrowed them as far as it needs."""
        sames = {}
        for entry, value, lower, upper in self._winners.values():
            sames[entry.line] = self._ties(entry, lower, upper, partial(self._value, entry))
            self._requested.answer(value, self._judge.effort())
        return [
            self._line(winner.entry, self._evidence(winner.value)) | sames[line]
            for line, winner in self._winners.items()
        ]

    def _ties(self, entry: Entry, lower: Real, upper: Real, value: Callable[[], Value]) -> Json:
        """Each comparison leaves both values narrowed or exact, as their evidence needs them."""
        sames = {}
        for field, rival in self._rivals(entry).items():
            if rival.is_apart_from(lower, upper):
                continue
            texts = entry.text, rival.entry.text
            have_edges = all(map(self._question.notation.edges, texts))
            if have_edges and self._judge.form(entry) == self._judge.form(rival.entry):
                sames[field] = ties.by_isomorphism(*map(self._question.notation.hypergraph, texts))
            elif same := self._tie(value(), rival.value):
                sames[field] = same
        return sames

    def _decide_gates(self, value: Value) -> None:
        for gate in self._requested.gates:
            gate.decide(value, self._judge.effort())

    def _is_at_gate(self, entry: Entry) -> bool:
        gates = self._question.gates
        if gates.must_break(entry.lower, entry.upper):
            return False
        is_needed = self._has_passed or not entry.is_searched or entry.line == self._counterexample
        return is_needed and gates.may_break(entry.lower, entry.upper)

    def _tie(self, value: Value, winner: Value) -> Json | None:
        order = compare(value, winner, self._judge.effort())
        if order is Order.EQUAL and isinstance(value, TrueValue) and isinstance(winner, TrueValue):
            return ties.by_quotients(value, winner)
        return None

    def _value(self, entry: Entry) -> Value:
        if entry.line in self._winners:
            return self._winners[entry.line].value
        if not self._question.notation.edges(entry.text):
            return Value(Fraction(0), Fraction(0))
        return true_value(self._question, entry, self._progress)

    def _evidence(self, value: Value) -> Json | None:
        if not isinstance(value, TrueValue):
            return NO_EDGES
        return value.certificate(self._judge.effort(), is_precise=True)

    def _line(self, entry: Entry, evidence: Json | None) -> Json:
        if evidence is None:
            raise _Lacking(f"the bound on line {entry.line} has no exact form")
        return records.scan_line(entry.line, evidence)
