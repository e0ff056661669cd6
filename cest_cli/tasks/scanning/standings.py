"""The order of the lines, and whether the first has surely won, in bounded memory."""

import math
from bisect import insort
from functools import cmp_to_key

from cest_cli.proofs.exact.gates import Outcome
from cest_cli.proofs.exact.order import Order
from cest_cli.runtime.words import Status
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.gatekeeper import Gatekeeper
from cest_cli.tasks.scanning.judge import Judge
from cest_cli.tasks.scanning.question import Question

ORDER_BITS = 34
"""These bits are about ten digits.

Beyond them, rounding errors would order the lines that no proof can.
"""
NOISE = 1e-12
"""In a rough order, a value below this share of the mean weight counts as 0."""


class Standings:
    """A solved line is a leader, a rival or retired.

    Of retired lines only an upper bound is kept.
    """

    def __init__(self, question: Question, judge: Judge, gatekeeper: Gatekeeper) -> None:
        self._question = question
        self._judge = judge
        self._gatekeeper = gatekeeper
        self._by_place = cmp_to_key(self._place_against)
        self.lines = 0
        """How many have been dismissed or entered."""
        self.leaders: list[Entry] = []
        """The winner first. There is one more than are shown, to tell whether it stands alone."""
        self.rivals: list[Entry] = []
        """Other solved lines whose bounds may yet put them first, or level with the first."""
        self._upper_bound = -math.inf
        """The most signed objective of a retired line, unless that was proved no better than a
        leader.
        """
        self._retired_reach = -math.inf
        """This is the highest `_reach` of a retired line."""
        self._equalled: set[int] = set()
        """Leaders that a retired line was proved equal to."""
        self._open: list[Entry] = []
        """The first retired line that a gate leaves open, if there is one."""

    # The verdict

    @property
    def is_settled(self) -> bool:
        return bool(self.leaders) and self.can_be_settled and not self.challengers

    @property
    def is_unique(self) -> bool:
        """Whether every other line is proved strictly worse."""
        return self.may_be_unique and not self.loosely_bounded

    @property
    def margin(self) -> float:
        """The most by which the bounds let a line beat the first."""
        if not self.leaders:
            return 0.0
        first, *others = [*self.leaders, *self.rivals]
        objectives = [self._most_objective(e) for e in others if not self._is_no_better(e, first)]
        return max(max([self._upper_bound, *objectives]) - self.lead, 0.0)

    @property
    def wins_by_last_digit(self) -> bool:
        """Whether other last digits of the weights could put the second line first."""
        return len(self.leaders) > 1 and self._judge.differ_by_last_digit(*self.leaders[:2])

    @property
    def undecided(self) -> Entry | None:
        """The first line that a gate leaves open, unless a counterexample comes before it."""
        return min(filter(self._is_open, [*self._open, *self.leaders, *self.rivals]), default=None)

    # What is still to do

    @property
    def cutoff(self) -> float:
        """The signed objective that a line needs to be a leader."""
        if len(self.leaders) <= self._question.best:
            return -math.inf
        last = self.leaders[-1]
        if last.status is Status.PROVED:
            return self._question.least_objective(last.lower, last.upper)
        return self._question.sign * last.eigenvalue

    @property
    def lead(self) -> float:
        """The signed objective that the first line surely has."""
        if not self.leaders:
            return -math.inf
        return self._question.least_objective(self.leaders[0].lower, self.leaders[0].upper)

    @property
    def can_be_settled(self) -> bool:
        return self._retired_reach <= self.lead

    @property
    def challengers(self) -> list[Entry]:
        """The lines, not yet retired, whose bounds leave them room to beat the first."""
        return [entry for entry in (*self.leaders[1:], *self.rivals) if self.may_win(entry)]

    def may_win(self, entry: Entry) -> bool:
        return self._reach(entry) > self.lead and not self._is_no_better(entry, self.leaders[0])

    @property
    def loosely_bounded(self) -> list[Entry]:
        """The lines, not yet retired, that only a closer bound would prove worse than the first."""
        return [e for e in (*self.leaders[1:], *self.rivals) if self.is_loosely_bounded(e)]

    def is_loosely_bounded(self, entry: Entry) -> bool:
        """Tell whether a line's bound is loose, as that of a part of a complete hypergraph often
        is.
        """
        if not (entry.may_gain_by_proof and self._question.bounds_limit_objective):
            return False
        seems_worse = self._question.sign * entry.eigenvalue < self.goal(entry)
        return seems_worse and self._most_objective(entry) >= self.lead

    def goal(self, entry: Entry) -> float:
        """Return what the line's bound must get below, to be clear of the first."""
        return self.lead - entry.tolerance.room(self.lead)

    @property
    def may_be_unique(self) -> bool:
        """Whether all the other lines are proved worse, or may be by a closer bound."""
        first, *others = self.leaders
        if self._upper_bound >= self.lead or first.line in self._equalled:
            return False
        return all(
            self.is_loosely_bounded(entry) or self._judge.order(entry, first) is Order.LESS
            for entry in (*others, *self.rivals)
        )

    # Lines coming and going

    def dismiss(self, upper_bound: float) -> None:
        """Take in lines that were never solved, and whose signed objective is at most this."""
        self._upper_bound = max(self._upper_bound, upper_bound)
        self._retired_reach = max(self._retired_reach, upper_bound)

    def enter(self, entry: Entry) -> None:
        self._place(self._gatekeeper.judged(entry))

    def absorb(self, other: "Standings") -> None:
        """Take in other lines, whose rivals have been retired."""
        self.lines += other.lines
        self._upper_bound = max(self._upper_bound, other._upper_bound)
        self._retired_reach = max(self._retired_reach, other._retired_reach)
        self._open = sorted([*self._open, *other._open])[:1]
        for entry in other.leaders:
            if entry.line in other._equalled:
                self._equalled.add(entry.line)
            self._place(entry)

    def _place(self, entry: Entry) -> None:
        if entry.status is None:
            self._retire(entry)
            return
        has_room = len(self.leaders) <= self._question.best
        if has_room or self._place_against(entry, self.leaders[-1]) < 0:
            insort(self.leaders, entry, key=self._by_place)
            if has_room:
                return
            entry = self.leaders.pop()
        self._set_aside(entry)

    def update(self, entry: Entry) -> None:
        """Give a leader or a rival better bounds."""
        self.leaders = [other for other in self.leaders if other.line != entry.line]
        self.rivals = [other for other in self.rivals if other.line != entry.line]
        self.enter(entry)

    def retire_rivals(self) -> None:
        while self.rivals:
            self._retire(self.rivals.pop())

    def order_thoroughly(self) -> None:
        """At the end, even searched leaders are compared exactly where that can be done."""
        self.leaders = list(map(self._judge.refined, sorted(self.leaders, key=self._by_place)))

    def _set_aside(self, entry: Entry) -> None:
        last = self.leaders[-1]
        order = self._judge.order(entry, last)
        if order is Order.EQUAL:
            self._equalled = {*self._equalled & {e.line for e in self.leaders}, last.line}
        if order in (Order.LESS, Order.EQUAL):
            self._keep_gates_of(entry)
        elif self.may_win(entry) or self.is_loosely_bounded(entry):
            self.rivals.append(entry)
        else:
            self._retire(entry)

    def _retire(self, entry: Entry) -> None:
        first = self.leaders[0] if self.leaders and entry.status else None
        if first is not None and self._judge.order(entry, first) is Order.EQUAL:
            self._equalled.add(first.line)
        else:
            self._upper_bound = max(self._upper_bound, self._most_objective(entry))
            self._retired_reach = max(self._retired_reach, self._reach(entry))
        self._keep_gates_of(entry)

    def _keep_gates_of(self, entry: Entry) -> None:
        if self._is_open(entry):
            self._open = [min([*self._open, entry])]

    def _is_open(self, entry: Entry) -> bool:
        return entry.outcome is Outcome.OPEN and self._gatekeeper.needs(entry.line).counterexample

    # Comparing

    def _most_objective(self, entry: Entry) -> float:
        return self._question.most_objective(entry.lower, entry.upper)

    def _reach(self, entry: Entry) -> float:
        """Return the largest signed objective that a line can have.

        A search is allowed the tolerance of a proof.
        """
        most = self._most_objective(entry)
        is_searched = entry.is_searched or any(first.is_searched for first in self.leaders[:1])
        return most - entry.tolerance.at(most) if is_searched and math.isfinite(most) else most

    def _is_no_better(self, entry: Entry, other: Entry) -> bool:
        return self._judge.order(entry, other) in (Order.LESS, Order.EQUAL)

    def _place_against(self, a: Entry, b: Entry) -> int:
        """Return a number below 0 if a comes first: by its signed objective, and of equal ones the
        earlier line.
        """
        order = self._judge.order(a, b)
        if order is Order.UNKNOWN and (lag := self._rough_objective(b) - self._rough_objective(a)):
            return 1 if lag > 0 else -1
        return -order.value if order.value else a.line - b.line

    def _rough_objective(self, entry: Entry) -> float:
        if abs(entry.eigenvalue) < NOISE * entry.tolerance.absolute:
            return 0.0
        fraction, exponent = math.frexp(self._question.sign * entry.eigenvalue)
        return math.ldexp(round(fraction * 2**ORDER_BITS), exponent - ORDER_BITS)
