"""Deciding the gates for each line, and keeping the lines that break or attain them."""

from collections.abc import Sequence
from typing import NamedTuple

from cest_cli.exact.gates import Decision, Gate, Outcome, worst_of
from cest_cli.rationals import Rounding
from cest_cli.scanning.entry import Entry
from cest_cli.scanning.gates import Gates
from cest_cli.scanning.judge import Judge, plain_value

MOST_ATTAINING = 100
MOST_THOROUGH = 120
"""So many searched lines at a gate get new sums of squares, which may prove an equality."""


class Needs(NamedTuple):
    """Whether the lines from some place on can still change the report."""

    counterexample: bool
    equality: bool


class Gatekeeper:
    def __init__(self, gates: Sequence[Gate], in_doubles: Gates, judge: Judge) -> None:
        self._gates = gates
        self._in_doubles = in_doubles
        self._judge = judge
        self._thorough = 0
        self.counterexample: Entry | None = None
        """The first line that breaks a gate."""
        self.attaining: list[int] = []
        """The first lines that are proved equal to a gate's value."""
        self.notes: dict[str, None] = {}

    def needs(self, line: int) -> Needs:
        is_first = self.counterexample is None or line < self.counterexample.line
        has_room = len(self.attaining) < MOST_ATTAINING or line < self.attaining[-1]
        return Needs(is_first, has_room)

    def wants(self, entry: Entry) -> bool:
        """Whether the line's bounds leave something to decide."""
        if not self._gates:
            return False
        needs = self.needs(entry.line)
        if needs.counterexample and self._in_doubles.may_break(entry.lower, entry.upper):
            return True
        may_equal = self._in_doubles.may_equal(entry.lower, entry.upper)
        return bool(needs.equality and may_equal and entry.is_narrow)

    def judged(self, entry: Entry) -> Entry:
        """The line with its `outcome` and its `margin`."""
        if self.counterexample and entry.line == self.counterexample.line:  # With better bounds.
            self.counterexample = entry._replace(outcome=Outcome.BROKEN)
            return self.counterexample
        if not self.wants(entry):
            return entry._replace(outcome=Outcome.PASSED, margin=0.0) if self._gates else entry
        decisions = self._decisions(entry)
        outcome, margin, is_equal, _ = worst_of(decisions)
        entry = entry._replace(outcome=outcome, margin=Rounding.UP.of(margin))

        if outcome is Outcome.BROKEN and self.needs(entry.line).counterexample:
            self.counterexample = entry
        if is_equal:
            self.attaining = sorted({*self.attaining, entry.line, *entry.twins})[:MOST_ATTAINING]
        for gate, decision in zip(self._gates, decisions, strict=True):
            if decision.needed_moving:
                self.notes[gate.about_moving] = None
        return entry

    def _decisions(self, entry: Entry) -> list[Decision]:
        """A searched line may pass within its tolerance, unless its vector breaks the gate."""
        judge = self._judge
        if not entry.is_searched:
            return [gate.decide(judge.value(entry), judge.effort()) for gate in self._gates]
        value = plain_value(entry)
        if self._in_doubles.are_near(entry):
            self._thorough += 1
            value = judge.value(entry, is_thorough=self._thorough <= MOST_THOROUGH)
        return [
            gate.decide(value, judge.effort(), entry.tolerance.at(float(gate.limit.middle)))
            for gate in self._gates
        ]
