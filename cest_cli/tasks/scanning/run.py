"""A scan from its first line to its verdict. `ScanRun.conduct` is the outline.

Tasks are drawn one by one as workers come free, so that each is set by the latest standings.
"""

import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cest_cli.checker.scans import one_or_list
from cest_cli.io.chunks import Chunk
from cest_cli.proofs.exact.gates import Gate
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.progress import Progress, notices
from cest_cli.runtime.records import Record
from cest_cli.runtime.words import Json
from cest_cli.runtime.workers.pool import Arguments, Pool
from cest_cli.tasks.scanning.entry import BadLine, Entry, Group
from cest_cli.tasks.scanning.gatekeeper import Gatekeeper
from cest_cli.tasks.scanning.groups import GroupStandings
from cest_cli.tasks.scanning.judge import Judge
from cest_cli.tasks.scanning.keys import NO_DIAMETER
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import Scan, ScanGroup, ScanLine, Tally, record_of
from cest_cli.tasks.scanning.results_file import ResultsFile
from cest_cli.tasks.scanning.screening import EarlierChunks, Screened, screen
from cest_cli.tasks.scanning.shown import ShownLines
from cest_cli.tasks.scanning.standings import Standings
from cest_cli.tasks.scanning.tasks import Find, Prove, RuleOut, Task, carry_out

MOST_RIVALS = 10_000
"""With more rivals, they are ruled out before the scan goes on, so that memory stays bounded."""
MOST_UNASKED = 100
"""Without `--exact`, only so many proofs, which take a few seconds, go to show a winner unique."""


class ScanRun:
    def __init__(
        self,
        question: Question,
        gates: Sequence[Gate],
        for_chunks: Pool,
        for_lines: Pool,
        results: ResultsFile,
        progress: Progress,
    ) -> None:
        self._question = question
        self._for_chunks = for_chunks
        self._for_lines = for_lines
        self._results = results
        self._progress = progress
        self._judge = Judge(question, progress)
        self._gatekeeper = Gatekeeper(gates, question.gates, self._judge)
        self._groups = GroupStandings(question, self._judge, self._gatekeeper)
        self._tally = Tally()
        self._lacked_time = False
        self._is_finished = False

    def conduct(self, chunks: Iterable[Chunk]) -> Scan:
        began = time.perf_counter()
        with self._progress.deferring_errors(lambda: self._tally.done > 0):
            self._scan(chunks)
            self._prove_the_best()
        return self._conclude(began)

    def _scan(self, chunks: Iterable[Chunk]) -> None:
        self._progress.begin("Scanning")
        for screened in self._screened(chunks):
            self._take(screened)
            for standings in self._groups:
                if len(standings.rivals) > MOST_RIVALS:
                    self._rule_out_challengers(standings)
        self._is_finished = self._tally.has_read_all and not self._progress.stopped

    def _prove_the_best(self) -> None:
        self._progress.begin("Proving the best")
        for standings in self._groups:
            self._prove_leaders(standings)
            self._rule_out_challengers(standings)
        self._judge.is_thorough = True
        for standings in self._groups:
            standings.order_thoroughly()

    # Each chunk

    def _screened(self, chunks: Iterable[Chunk]) -> Iterator[Screened]:
        """Yield the screened chunks in the order of the input."""
        awaited = deque[int]()
        early: dict[int, Screened] = {}

        def calls() -> Iterator[Arguments]:
            for chunk in self._until_damaged(chunks):
                if chunk.data:
                    awaited.append(chunk.first)
                earlier = EarlierChunks(self._groups.cutoffs, self._gatekeeper.needs(chunk.first))
                yield self._question, chunk, earlier

        for screened in self._for_chunks.map(screen, calls(), self._progress):
            if screened is not None:
                early[screened.first] = screened
            while awaited and awaited[0] in early:
                yield early.pop(awaited.popleft())

    def _until_damaged(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        """A file that breaks off after some lines is an error among them, and they still count."""
        has_lines = False
        try:
            for chunk in chunks:
                has_lines |= bool(chunk.data)
                yield chunk
            self._tally.has_read_all = True
        except InputError as error:
            if not has_lines:
                raise
            self._tally.errors += 1
            notices.error(error.message)

    def _take(self, screened: Screened) -> None:
        for group, lines, upper_bound in screened.dismissed:
            self._groups[group].dismiss(upper_bound)
            self._count(group, lines)
        self._tally.altered.add(screened.altered)
        self._tally.doubted.add(screened.doubted)
        solved = [entry for entry in screened.entries if entry.status]
        for entry in solved:
            self._enter(entry)

        outcomes: list[Entry | BadLine] = [*solved]
        try:
            self._solve([entry for entry in screened.entries if not entry.status], outcomes)
        finally:
            for outcome in sorted(outcomes, key=lambda outcome: outcome.line):
                if isinstance(outcome, BadLine):
                    self._tally.add_bad_line(outcome)
                self._write(outcome, screened)

    def _solve(self, unsolved: list[Entry], outcomes: list[Entry | BadLine]) -> None:
        """Each outcome is added as it comes, so that an error loses none."""
        at_gates = []
        for outcome in self._carried_out(self._searches(unsolved)):
            outcomes.append(outcome)
            if isinstance(outcome, BadLine):
                continue
            if (deciding := self._deciding_upper_bound(outcome)) is None:
                self._enter(outcome)
            else:
                at_gates.append(Task(outcome, RuleOut(deciding)))
        self._decide_gates(sorted(at_gates, key=lambda task: task.entry.line))

    def _searches(self, entries: list[Entry]) -> Iterator[Task]:
        question = self._question
        if question.wants_all:
            yield from (Task(entry, Prove()) for entry in sorted(entries))
            return
        for entry in sorted(entries, key=self._promise):  # The best first, to raise the cutoff.
            cutoff = self._groups[entry.group].cutoff
            if self._gatekeeper.wants(entry) or question.could_reach(entry, cutoff):
                yield Task(entry, Find(cutoff))
            else:
                self._enter(entry)

    def _promise(self, entry: Entry) -> tuple[float, int]:
        attained = entry.lower if self._question.problem.sign > 0 else entry.upper
        return -self._question.sign * attained, entry.line

    def _write(self, outcome: Entry | BadLine, screened: Screened) -> None:
        if self._results.path is None:
            return
        if isinstance(outcome, BadLine):
            record = outcome._asdict()
        else:
            record = record_of(outcome, self._question.notation, screened.edges.get(outcome.line))
        self._results.add(record)

    # Proofs

    def _deciding_upper_bound(self, entry: Entry) -> float | None:
        if not (entry.may_gain_by_proof and self._question.may_prove):
            return None
        gates = self._question.gates
        sign = self._question.problem.sign
        return gates.deciding_upper_bound(entry.lower, entry.upper, sign, entry.tolerance.room)

    def _decide_gates(self, tasks: list[Task]) -> None:
        """Once a line is left open, the scan fails, and only a counterexample is worth a proof."""
        waiting = {task.entry.line: task.entry for task in tasks}
        first_open = self._groups.undecided if tasks else None

        def is_worthwhile(task: Task) -> bool:
            entry = task.entry
            comes_first = first_open is None or entry.line < first_open.line
            seems_to_break = self._question.gates.must_break(entry.eigenvalue, entry.eigenvalue)
            is_needed = self._gatekeeper.needs(entry.line).counterexample
            return is_needed and (comes_first or seems_to_break)

        for entry in self._proved(filter(is_worthwhile, tasks)):
            del waiting[entry.line]
            self._enter(entry)
            first_open = self._groups.undecided
        for entry in waiting.values():
            self._enter(entry)

    def _prove_leaders(self, standings: Standings) -> None:
        """A proof may find a better vector, and so bring another line among those shown."""
        while self._question.may_prove and not self._progress.stopped:
            shown = standings.leaders[: self._question.best]
            tasks = [Task(entry, Prove()) for entry in shown if entry.may_gain_by_proof]
            if not tasks:
                return
            for entry in self._proved(tasks):
                standings.update(entry)

    def _rule_out_challengers(self, standings: Standings) -> None:
        """Bring their bounds below the lead. The first failure makes the rest pointless."""
        question = self._question
        challengers = standings.challengers
        can_settle = question.bounds_limit_objective and question.may_prove
        can_settle &= not any(entry.is_final for entry in challengers)

        def tasks() -> Iterator[Task]:
            for entry in sorted(challengers, key=lambda entry: -question.sign * entry.eigenvalue):
                if not can_settle or not standings.can_be_settled:
                    return
                if standings.may_win(entry):
                    yield Task(entry, RuleOut(standings.goal(entry)))

        for entry in self._proved(tasks()):
            standings.update(entry)
            if entry.line != standings.leaders[0].line and standings.may_win(entry):
                can_settle = False
        self._rule_out_ties(standings)
        standings.retire_rivals()

    def _rule_out_ties(self, standings: Standings) -> None:
        """Close the bounds that alone keep the first line from being proved unique."""
        loose = standings.loosely_bounded
        is_affordable = self._question.exact or len(loose) <= MOST_UNASKED
        if loose and is_affordable and self._question.may_prove and standings.may_be_unique:
            for entry in self._proved(Task(e, RuleOut(standings.goal(e))) for e in loose):
                standings.update(entry)

    def _proved(self, tasks: Iterable[Task]) -> Iterator[Entry]:
        """These lines have been solved once, so none of them is bad."""
        for outcome in self._carried_out(tasks):
            assert isinstance(outcome, Entry)
            self._lacked_time |= outcome.lacked_time
            yield outcome

    def _carried_out(self, tasks: Iterable[Task]) -> Iterator[Entry | BadLine]:
        calls = ((self._question, task) for task in tasks)
        return filter(None, self._for_lines.map(carry_out, calls, self._progress))

    # The outcome

    def _enter(self, entry: Entry) -> None:
        self._groups[entry.group].enter(entry)
        self._count(entry.group, 1 + len(entry.twins))

    def _count(self, group: Group, lines: int) -> None:
        self._groups[group].lines += lines
        self._tally.done += lines
        self._progress.done = self._tally.done

    def _conclude(self, began: float) -> Scan:
        is_finished = self._is_finished
        question = self._question
        tally = self._tally
        is_complete = is_finished and not tally.errors
        shown = ShownLines(question, self._judge)

        def record(entry: Entry | None) -> ScanLine | None:
            if entry is None:
                return None
            gates = {"gates": list(entry.gates), "lacked_time": entry.lacked_time}
            return ScanLine(record_of(self._judge.refined(entry), question.notation) | gates)

        def verdict(standings: Standings) -> Json:
            best = shown.records(standings.leaders[: question.best])
            is_settled = is_complete and standings.is_settled
            return {
                "hypergraphs": standings.lines,
                "best": best,
                "settled": is_settled,
                "unique": is_settled and standings.is_unique,
                "margin": min(standings.margin, sys.float_info.max),
                "within_last_digit": is_settled and standings.wins_by_last_digit,
            }

        groups = None
        if question.group_by:
            groups = [
                ScanGroup(value=_value_of(group), **verdict(standings))
                for group, standings in self._groups.items()
                if standings.leaders
            ]
        whole = verdict(self._groups.whole())
        warnings = tally.warnings(is_finished, self._progress)
        return Scan(
            problem=Record(question.problem.to_dict()),
            lowest=question.lowest,
            **whole,
            group_by=one_or_list(question.group_by) or None,
            groups=groups,
            counterexample=record(self._gatekeeper.counterexample),
            undecided=record(self._groups.undecided),
            attaining=self._gatekeeper.attaining,
            passes_by_last_digit=self._gatekeeper.passes_by_last_digit,
            lacked_time=self._lacked_time,
            errors=tally.errors,
            bad_lines=[Record(bad._asdict()) for bad in tally.bad_lines],
            finished=is_finished,
            results_file=None,
            certificate_file=None,
            seconds=time.perf_counter() - began,
            notes=[*tally.notes(), *shown.notes, *warnings],
            warnings=warnings,
        )


def _value_of(group: Group) -> Any:
    return one_or_list(tuple(None if key == NO_DIAMETER else key for key in group))
