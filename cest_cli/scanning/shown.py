"""The records of the best lines: their ties, and their digits and exact values if asked for."""

from collections import Counter, defaultdict
from itertools import pairwise

from cest_cli.exact.order import Order
from cest_cli.exact.wishes import Wishes
from cest_cli.hypergraph.phrases import first_few
from cest_cli.scanning.entry import Entry
from cest_cli.scanning.judge import Judge
from cest_cli.scanning.question import Question
from cest_cli.scanning.result import record_of
from cest_cli.words import Record

NAMED_LINES = 10


def shown_lines(
    entries: list[Entry], question: Question, judge: Judge
) -> tuple[list[Record], list[str]]:
    """With the notes on what could not be proved of them."""
    wishes = Wishes(question.digits, question.exact)
    tied, unseparated = _ties_and_gaps(entries, judge)
    records = []
    lines_by_note = defaultdict[str, list[str]](list)
    for entry in entries:
        answers = wishes.answer(judge.value(entry), judge.effort())
        for note in answers.notes:
            lines_by_note[note].append(str(entry.line))
        record = record_of(judge.refined(entry), question.notation)
        record |= {"tied": entry.line in tied, "unseparated": entry.line in unseparated}
        records.append(record | {"digits": answers.digits, "exact": answers.exact})
    notes = [
        f"{'Lines' if len(lines) > 1 else 'Line'} {first_few(lines, NAMED_LINES)}: {note}"
        for note, lines in lines_by_note.items()
    ]
    return records, notes


def _ties_and_gaps(entries: list[Entry], judge: Judge) -> tuple[set[int], set[int]]:
    """The lines that are proved equal to another, and those whose order beside one is open."""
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
