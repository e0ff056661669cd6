"""The records of the best lines: their ties, and their digits and exact values if asked for."""

from collections import Counter, defaultdict
from itertools import pairwise

from cest_cli.proofs.exact.order import Order
from cest_cli.proofs.exact.requested import Answers, RequestedOutputs
from cest_cli.runtime.messages import Message, template_of
from cest_cli.runtime.phrases import first_few
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.judge import Judge
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.result import ScanLine, record_of

NAMED_LINES = 10


class ShownLines:
    """A line may be shown twice, in its group and in the whole. Its answers are sought once."""

    def __init__(self, question: Question, judge: Judge) -> None:
        self._question = question
        self._judge = judge
        self._requested = RequestedOutputs(question.digits, question.exact)
        self._answers: dict[int, Answers] = {}

    def records(self, entries: list[Entry]) -> list[ScanLine]:
        judge = self._judge
        tied, unseparated = _ties_and_gaps(entries, judge)
        records = []
        for entry in entries:
            if entry.line not in self._answers:
                self._answers[entry.line] = self._requested.answer(
                    judge.value(entry), judge.effort()
                )
            answers = self._answers[entry.line]
            record = record_of(judge.refined(entry), self._question.notation)
            record |= {"tied": entry.line in tied, "unseparated": entry.line in unseparated}
            records.append(ScanLine(record, digits=answers.digits, exact=answers.exact))
        return records

    @property
    def notes(self) -> list[str]:
        """The notes on what could not be proved of the lines."""
        lines_by_note = defaultdict[str, list[str]](list)
        for line, answers in self._answers.items():
            for note in answers.notes:
                lines_by_note[note].append(str(line))
        return [
            Message(
                f"{'Lines' if len(lines) > 1 else 'Line'} {first_few(lines, NAMED_LINES)}: "
                f"{template_of(note)}"
            )
            for note, lines in lines_by_note.items()
        ]


def _ties_and_gaps(entries: list[Entry], judge: Judge) -> tuple[set[int], set[int]]:
    """Return the lines that are proved equal to another, and those whose order beside
    one is open.
    """
    tied = set()
    unseparated = []
    for a, b in pairwise(entries):
        order = judge.order(a, b)
        if order is Order.EQUAL:
            tied |= {a.line, b.line}
        elif order is not Order.GREATER:
            unseparated += [a, b]
    forms = {entry.line: judge.form(entry) for entry in unseparated}
    counts = Counter(forms.values())  # An open line may stand between two that are isomorphic.
    return tied | {line for line, form in forms.items() if counts[form] > 1}, set(forms)
