"""The best lines so far, and what is known of all the others, in bounded memory."""

import math
from bisect import insort
from typing import Any

import numpy as np

from cest_cli.scanning.question import Entry, Question, slack


def rounded(merit: Any) -> Any:
    """To ten digits, so that rounding errors do not decide the order of lines that tie."""
    fraction, exponent = np.frexp(merit)
    return np.ldexp(np.rint(fraction * 2.0**34), exponent - 34)


class Standings:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.leaders: list[Entry] = []
        """One more than are shown, to tell whether the last of them ties."""
        self.rivals: list[Entry] = []
        """Other solved lines whose bounds may yet put them first."""
        self.ceiling = -math.inf
        """The most merit that any other line can have, less its slack."""
        self.counterexample: Entry | None = None
        self._open: list[Entry] = []
        """The first retired line that a gate leaves open."""

    @property
    def bar(self) -> float:
        """The merit that a line needs to be shown."""
        is_full = len(self.leaders) > self.question.best
        return self.question.sign * self.leaders[-1].eigenvalue if is_full else -math.inf

    @property
    def lead(self) -> float:
        """The merit that the first line surely has."""
        return self.question.merits(*self.leaders[0].interval[:2])[0] if self.leaders else -math.inf

    @property
    def is_settled(self) -> bool:
        others = map(self.reach, [*self.leaders[1:], *self.rivals])
        return bool(self.leaders) and max([self.ceiling, *others]) <= self.lead

    @property
    def undecided(self) -> Entry | None:
        return min(filter(self._is_open, [*self._open, *self.leaders, *self.rivals]), default=None)

    def _is_open(self, entry: Entry) -> bool:
        return self.needs_gates(entry.line) and self.question.may_break(*entry.interval)

    def reach(self, entry: Entry) -> float:
        """The lead that this line could beat."""
        most = self.question.merits(entry.lower, entry.upper)[1]
        return most - slack(most, entry.floor) if math.isfinite(most) else most

    def needs_gates(self, line: int) -> bool:
        return self.counterexample is None or line < self.counterexample.line

    def enter(self, entry: Entry) -> None:
        if entry.status is None:
            return self.retire(entry)
        if self.needs_gates(entry.line) and self.question.breaks(*entry.interval):
            self.counterexample = entry
        if self.question.sign * entry.eigenvalue >= self.bar - slack(self.bar, entry.floor):
            insort(self.leaders, entry, key=self._place)
            if len(self.leaders) <= self.question.best + 1:
                return None
            entry = self.leaders.pop()
        return self.rivals.append(entry) if self.reach(entry) > self.lead else self.retire(entry)

    def withdraw(self, entry: Entry) -> None:
        """Before a line is entered again with better bounds."""
        self.leaders = [other for other in self.leaders if other.line != entry.line]
        self.rivals = [other for other in self.rivals if other.line != entry.line]

    def retire(self, entry: Entry) -> None:
        self.ceiling = max(self.ceiling, self.reach(entry))
        if self._is_open(entry):
            self._open = [min([*self._open, entry])]

    def _place(self, entry: Entry) -> tuple[float, int]:
        is_noise = abs(entry.eigenvalue) < 1e-12 * entry.floor
        return 0.0 if is_noise else -rounded(self.question.sign * entry.eigenvalue), entry.line
