"""Deciding the gates for each line, and keeping the lines that break or attain them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cest_cli.proofs.exact.gates import Decision, Gate, GatesInDoubles, Outcome, worst_of
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.judge import Judge, plain_value

MOST_ATTAINING = 100


class Needs(NamedTuple):
    """Whether the lines from some place on can still change the report."""

    counterexample: bool
    equality: bool


class Gatekeeper:
    def __init__(self, gates: Sequence[Gate], in_doubles: GatesInDoubles, judge: Judge) -> None:
        self._gates = gates
        self._in_doubles = in_doubles
        self._judge = judge
        self._first_open: float = math.inf
        self.counterexample: Entry | None = None
        """The first line that breaks a gate."""
        self.attaining: list[int] = []
        """The first lines that are proved equal to a gate's value."""
        self.passes_by_last_digit = False
        """Whether some line passes by less than the last digits of its weights could change."""

    def needs(self, line: int) -> Needs:
        is_first = self.counterexample is None or line < self.counterexample.line
        has_room = len(self.attaining) < MOST_ATTAINING or line < self.attaining[-1]
        return Needs(is_first, has_room)

    def wants(self, entry: Entry) -> bool:
        """Tell whether the line's bounds leave something to decide."""
        if not self._gates:
            return False
        needs = self.needs(entry.line)
        if needs.counterexample and self._in_doubles.may_break(entry.lower, entry.upper):
            return True
        reach = 0.0 if self.passes_by_last_digit else entry.last_digit
        may_equal = self._in_doubles.may_equal(entry.lower - reach, entry.upper + reach)
        return bool(needs.equality and may_equal and entry.is_narrow)

    def judged(self, entry: Entry) -> Entry:
        """Return the line with its `outcome`."""
        if self.counterexample and entry.line == self.counterexample.line:  # With better bounds.
            gates = self.counterexample.gates
            self.counterexample = entry._replace(outcome=Outcome.BROKEN, gates=gates)
            return self.counterexample
        if entry.line == self._first_open:
            self._first_open = math.inf
        if not self.wants(entry):
            return entry._replace(outcome=Outcome.PASSED, gates=()) if self._gates else entry
        decisions = self._decisions(entry)
        if any(decision.is_equal for decision in decisions):
            self.attaining = sorted({*self.attaining, entry.line, *entry.twins})[:MOST_ATTAINING]
        outcome = worst_of(decisions).outcome
        if outcome is Outcome.PASSED:
            self.passes_by_last_digit |= any(each.within_last_digit for each in decisions)
            return entry._replace(outcome=outcome, gates=())
        entry = entry._replace(
            outcome=outcome, gates=tuple(map(Gate.record, self._gates, decisions))
        )
        if outcome is Outcome.OPEN:
            self._first_open = min(self._first_open, entry.line)
        elif self.needs(entry.line).counterexample:
            self.counterexample = entry
        return entry

    def _decisions(self, entry: Entry) -> list[Decision]:
        """A searched line at a gate gets new sums of squares, until one line is left open."""
        judge = self._judge
        if not entry.is_searched:
            value = judge.value(entry)
        elif self._in_doubles.are_near(entry.eigenvalue, entry.tolerance.at(entry.eigenvalue)):
            value = judge.value(entry, is_thorough=entry.line < self._first_open)
        else:
            value = plain_value(entry)
        return [gate.decide(value, judge.effort(), entry.last_digit) for gate in self._gates]
