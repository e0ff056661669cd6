"""A scan from its first line to its verdict."""

import json
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, BinaryIO

from cest_cli.errors import InputError
from cest_cli.files.blocks import Block
from cest_cli.hypergraph.phrases import counted
from cest_cli.scanning.lines import NO_PROOF, BadLine, solve_line
from cest_cli.scanning.question import Entry, Question, slack
from cest_cli.scanning.screening import Screened, screen
from cest_cli.scanning.standings import Standings
from cest_cli.watch import Watch, notices
from cest_cli.words import SCHEMA, Record, Status
from cest_cli.workers.pool import Pool

MOST_RIVALS = 10_000
LISTED_ERRORS = 100


@dataclass(frozen=True, kw_only=True)
class Scan:
    """What `scan` returns. Lines are dictionaries, as in the JSON."""

    problem: Record
    lowest: bool
    hypergraphs: int
    """How many lines were done, without the bad ones."""
    best: list[Record] = field(repr=False)
    settled: bool
    """Whether the bounds show that no line beats the first of `best`."""
    counterexample: Record | None
    undecided: Record | None
    errors: int
    bad_lines: list[Record] = field(repr=False)
    """The first hundred."""
    finished: bool
    """False if the scan ended before its input did."""
    results_file: str | None
    seconds: float
    notes: list[str]

    def to_dict(self) -> Record:
        """The object that `cest scan --json` prints."""
        return {"schema": SCHEMA, **vars(self)}


class ScanRun:
    def __init__(
        self,
        question: Question,
        for_blocks: Pool,
        for_lines: Pool,
        out: BinaryIO | None,
        watch: Watch,
    ) -> None:
        self.question = question
        self.for_blocks = for_blocks
        self.for_lines = for_lines
        self.out = out
        self.watch = watch
        self.standings = Standings(question)
        self.count = 0
        self.errors = 0
        self.bad_lines = list[BadLine]()
        self.altered = 0
        self.first_altered = math.inf
        self.is_finished = False

    def conduct(self, blocks: Iterable[Block], results_file: str | None) -> Scan:
        began = time.perf_counter()
        self.watch.begin("Scanning")
        for screened in self._screened(blocks):
            self._take(screened)
            if len(self.standings.rivals) > MOST_RIVALS:
                self._settle()
        self.is_finished &= not self.watch.stopped
        self.watch.begin("Proving the best")
        while not self.watch.stopped and (unproved := self._unproved()):
            for entry in self._solved((entry, -math.inf, -math.inf) for entry in unproved):
                self._enter_again(entry)
        self._settle()
        return self._conclude(results_file, time.perf_counter() - began)

    def _screened(self, blocks: Iterable[Block]) -> Iterator[Screened]:
        """In the order of the input."""
        standings = self.standings
        firsts = list[int]()
        early = dict[int, Screened]()

        def calls() -> Iterator[tuple[Any, ...]]:
            try:
                for block in blocks:
                    firsts.extend([block.first] if block.data else [])
                    yield self.question, block, standings.bar, standings.needs_gates(block.first)
                self.is_finished = True
            except InputError as error:
                if not (firsts or self.count or self.errors):
                    raise
                self.errors += 1
                notices.error(error.message)

        for screened in self.for_blocks.map(screen, calls(), self.watch):
            early |= {screened.first: screened} if screened else {}
            while firsts and firsts[0] in early:
                yield early.pop(firsts.pop(0))

    def _take(self, screened: Screened) -> None:
        question = self.question
        standings = self.standings
        standings.ceiling = max(standings.ceiling, screened.ceiling)
        self.count += screened.dismissed
        self.altered += len(set(screened.altered))
        self.first_altered = min([self.first_altered, *screened.altered])
        done: list[Entry | BadLine] = [entry for entry in screened.entries if entry.status]
        unsolved = sorted(entry for entry in screened.entries if not entry.status)
        if not question.wants_all:  # The most promising first, to raise the bar.
            unsolved.sort(
                key=lambda e: -question.sign * (e.lower if question.problem.sign > 0 else e.upper)
            )
        for outcome in done:
            self._enter(outcome)
        searched = []
        for outcome in self._solved(self._searches(unsolved)):
            if isinstance(outcome, Entry) and self._gate_bar(outcome) is not None:
                searched.append(outcome)
            else:
                self._enter(outcome)
            done.append(outcome)
        self._decide_gates(sorted(searched))
        for outcome in sorted(done, key=lambda outcome: outcome.line):
            if isinstance(outcome, BadLine):
                notices.error(f"line {outcome.line}: {outcome.error}")
                self.bad_lines += [outcome] * (len(self.bad_lines) < LISTED_ERRORS)
            if self.out is not None:
                record = self._record(outcome, screened.edges.get(outcome.line))
                self.out.write(json.dumps({"schema": SCHEMA, **record}).encode() + b"\n")

    def _searches(self, entries: list[Entry]) -> Iterator[tuple[Entry, float, float]]:
        """Drawn one by one, so that each meets the bar that the earlier ones have set."""
        question = self.question
        standings = self.standings
        for entry in entries:
            bar = standings.bar
            most = question.merits(entry.lower, entry.upper)[1]
            is_at_gate = question.may_break(*entry.interval)
            if question.wants_all:
                yield entry, -math.inf, -math.inf
            elif most >= bar - slack(bar, entry.floor) or (
                is_at_gate and standings.needs_gates(entry.line)
            ):
                yield entry, bar, NO_PROOF
            else:
                self._enter(entry)

    def _gate_bar(self, entry: Entry) -> float | None:
        """The far bound that would decide the gates for this line, if they need one."""
        question = self.question
        sign = self.question.problem.sign
        bounds = entry.interval
        if (
            entry.status in (None, Status.PROVED)
            or entry.is_final
            or question.settings.proof_time == 0
        ):
            return None
        if question.breaks(*bounds) or not question.may_break(*bounds):
            return None
        near, far = (entry.lower, entry.upper) if sign > 0 else (-entry.upper, -entry.lower)
        bars = [
            limit if own == sign else -limit - 3 * slack(limit, entry.floor)
            for own, limit in question.gates
            if (far > limit if own == sign else near < -limit)
        ]
        return min(bars, default=None)

    def _decide_gates(self, entries: list[Entry]) -> None:
        """Once a line is left open, the scan fails, and only a counterexample is worth a proof."""
        question = self.question
        standings = self.standings
        waiting = {e.line: e for e in entries}

        first = standings.undecided if entries else None

        def proofs() -> Iterator[tuple[Entry, float, float]]:
            for entry in entries:
                is_likely = question.breaks(entry.eigenvalue, entry.eigenvalue, entry.floor)
                is_first = first is None or entry < first
                if standings.needs_gates(entry.line) and (is_likely or is_first):
                    yield entry, -math.inf, self._gate_bar(entry) or 0.0

        for outcome in self._solved(proofs()):
            del waiting[outcome.line]
            self._enter(outcome)
            first = standings.undecided
        for entry in waiting.values():
            self._enter(entry)

    def _unproved(self) -> list[Entry]:
        if self.question.settings.proof_time == 0:
            return []
        shown = self.standings.leaders[: self.question.best]
        return [
            entry for entry in shown if entry.status is not Status.PROVED and not entry.is_final
        ]

    def _settle(self) -> None:
        """Bring the rivals' bounds down to the lead. The first failure makes the rest pointless."""
        question = self.question
        standings = self.standings
        others = [*standings.leaders[1:], *standings.rivals]
        can_prove = question.sign == question.problem.sign and question.settings.proof_time != 0
        is_lost = not can_prove or any(
            e.is_final and standings.reach(e) > standings.lead for e in others
        )

        def proofs() -> Iterator[tuple[Entry, float, float]]:
            for entry in sorted(others, key=lambda entry: -question.sign * entry.eigenvalue):
                if is_lost or standings.ceiling > standings.lead:
                    return
                if standings.reach(entry) > standings.lead:
                    yield entry, -math.inf, standings.lead

        for outcome in self._solved(proofs()):
            self._enter_again(outcome)
            is_first = outcome.line == standings.leaders[0].line
            is_lost |= (
                not is_first
                and isinstance(outcome, Entry)
                and standings.reach(outcome) > standings.lead
            )
        while standings.rivals:
            standings.retire(standings.rivals.pop())

    def _solved(self, tasks: Iterable[tuple[Entry, float, float]]) -> Iterator[Entry | BadLine]:
        calls = ((self.question, *task) for task in tasks)
        return filter(None, self.for_lines.map(solve_line, calls, self.watch))

    def _enter(self, outcome: Entry | BadLine) -> None:
        if isinstance(outcome, BadLine):
            self.errors += 1
        else:
            self.standings.enter(outcome)
            self.count += 1
        self.watch.done = self.count

    def _enter_again(self, outcome: Entry | BadLine) -> None:
        assert isinstance(outcome, Entry)
        self.standings.withdraw(outcome)
        self.standings.enter(outcome)

    def _record(self, outcome: Entry | BadLine, edges: list[Any] | None = None) -> Record:
        if isinstance(outcome, BadLine):
            return outcome._asdict()
        notation = self.question.notation
        if edges is not None or not notation.edges(outcome.text):
            return outcome.to_dict(edges or [])
        graph = notation.hypergraph(outcome.text)
        weights = {} if graph.weights is None else {"weights": graph.weights.tolist()}
        return outcome.to_dict(list(map(list, graph.edge_list))) | weights

    def _conclude(self, results_file: str | None, seconds: float) -> Scan:
        standings = self.standings
        notes = []
        leaders = self.standings.leaders
        is_tied = [
            abs(a.eigenvalue - b.eigenvalue) <= slack(a.eigenvalue, a.floor)
            for a, b in pairwise(leaders)
        ]
        best = [
            self._record(entry) | {"tied": any(is_tied[max(place - 1, 0) : place + 1])}
            for place, entry in enumerate(leaders[: self.question.best])
        ]
        if self.altered:
            notes.append(
                f"Merged repeats, or dropped edges or vertices in no edge, on "
                f"{counted(self.altered, 'line')} (first: line {self.first_altered})."
            )
        if not self.is_finished:
            cause = "Stopped at the time limit" if self.watch.timed_out else "Stopped"
            notes.append(
                f"{cause} with {counted(self.count, 'line')} done. This is the best so far."
            )
        broken = standings.counterexample
        undecided = standings.undecided
        return Scan(
            problem=self.question.problem.to_dict(),
            lowest=self.question.lowest,
            hypergraphs=self.count,
            best=best,
            settled=self.is_finished and standings.is_settled,
            counterexample=broken and self._record(broken),
            undecided=undecided and self._record(undecided),
            errors=self.errors,
            bad_lines=[bad._asdict() for bad in self.bad_lines],
            finished=self.is_finished,
            results_file=results_file,
            seconds=seconds,
            notes=notes,
        )
