"""The order of the lines, and whether the first has surely won, in bounded memory."""

import math
from bisect import insort
from itertools import pairwise
from typing import Any

import numpy as np

from cest_cli.scanning.entry import Entry
from cest_cli.scanning.question import Question

ORDER_BITS = 34
"""About ten digits. Beyond them, rounding errors would decide the order of lines that tie."""
NOISE = 1e-12
"""A value below this share of the mean weight is ordered as 0."""


def rounded(merit: Any) -> Any:
    fraction, exponent = np.frexp(merit)
    return np.ldexp(np.rint(fraction * 2.0**ORDER_BITS), exponent - ORDER_BITS)


class Standings:
    """A solved line is a leader, a rival or retired. Of retired lines only a ceiling is kept."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self.leaders: list[Entry] = []
        """The winner first. There is one more than are shown, to tell whether the last ties."""
        self.rivals: list[Entry] = []
        """Other solved lines whose bounds may yet put them first."""
        self.ceiling = -math.inf
        """The highest `reach` of a retired line."""
        self.counterexample: Entry | None = None
        """The first line that breaks a gate."""
        self._open: list[Entry] = []
        """The first retired line that a gate leaves open, if there is one."""

    @property
    def cutoff(self) -> float:
        """The merit that a line needs to be a leader."""
        if len(self.leaders) <= self._question.best:
            return -math.inf
        return self._question.sign * self.leaders[-1].eigenvalue

    @property
    def lead(self) -> float:
        """The merit that the first line surely has."""
        if not self.leaders:
            return -math.inf
        return self._question.least_merit(self.leaders[0].lower, self.leaders[0].upper)

    @property
    def challengers(self) -> list[Entry]:
        """The lines, not yet retired, whose bounds leave them room to beat the first."""
        return [entry for entry in (*self.leaders[1:], *self.rivals) if self.may_win(entry)]

    @property
    def is_settled(self) -> bool:
        return bool(self.leaders and self.ceiling <= self.lead and not self.challengers)

    @property
    def undecided(self) -> Entry | None:
        """The first line that a gate leaves open, unless a counterexample comes before it."""
        return min(filter(self._is_open, [*self._open, *self.leaders, *self.rivals]), default=None)

    def is_tied(self, place: int) -> bool:
        """Whether the leader at this place has the value of a neighbour."""
        return any(
            abs(a.eigenvalue - b.eigenvalue) <= a.tolerance.at(a.eigenvalue)
            for a, b in pairwise(self.leaders[max(place - 1, 0) : place + 2])
        )

    def reach(self, entry: Entry) -> float:
        """The most merit that a line can have, less the tolerance of a proof."""
        most = self._question.most_merit(entry.lower, entry.upper)
        return most - entry.tolerance.at(most) if math.isfinite(most) else most

    def may_win(self, entry: Entry) -> bool:
        return self.reach(entry) > self.lead

    def needs_gates(self, line: int) -> bool:
        """Only the first counterexample is reported, so later lines need no test."""
        return self.counterexample is None or line < self.counterexample.line

    def enter(self, entry: Entry) -> None:
        if entry.status is None:
            self._retire(entry)
            return
        if self.needs_gates(entry.line) and self._question.gates.fails(entry):
            self.counterexample = entry
        cutoff = self.cutoff
        if self._question.sign * entry.eigenvalue >= cutoff - entry.tolerance.at(cutoff):
            insort(self.leaders, entry, key=self._place)
            if len(self.leaders) <= self._question.best + 1:
                return
            entry = self.leaders.pop()
        if self.may_win(entry):
            self.rivals.append(entry)
        else:
            self._retire(entry)

    def update(self, entry: Entry) -> None:
        """Give a leader or a rival better bounds."""
        self.leaders = [other for other in self.leaders if other.line != entry.line]
        self.rivals = [other for other in self.rivals if other.line != entry.line]
        self.enter(entry)

    def retire_rivals(self) -> None:
        while self.rivals:
            self._retire(self.rivals.pop())

    def _retire(self, entry: Entry) -> None:
        self.ceiling = max(self.ceiling, self.reach(entry))
        if self._is_open(entry):
            self._open = [min([*self._open, entry])]

    def _is_open(self, entry: Entry) -> bool:
        return self.needs_gates(entry.line) and not self._question.gates.passes(entry)

    def _place(self, entry: Entry) -> tuple[float, int]:
        """The best merit comes first, and of equal ones the earliest line."""
        if abs(entry.eigenvalue) < NOISE * entry.tolerance.absolute:
            return 0.0, entry.line
        return -rounded(self._question.sign * entry.eigenvalue), entry.line
