"""Comparing two lines exactly, where their bounds in doubles overlap."""

import sys
from fractions import Fraction
from functools import lru_cache, partial

from cest_cli.model.hypergraph.colours import canonical_form
from cest_cli.proofs.exact.order import Order, are_within, compare
from cest_cli.proofs.exact.requested import in_doubles, is_wide
from cest_cli.proofs.exact.value import Allowance, Lazy, Value
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Status
from cest_cli.solver.status import status_of
from cest_cli.tasks.scanning.entry import Entry
from cest_cli.tasks.scanning.question import Question
from cest_cli.tasks.scanning.tasks import true_value

REMEMBERED = 2000
"""The values and forms of this many lines are remembered."""


def plain_value(entry: Entry) -> Value:
    """Return the line's bounds, and no more."""
    largest = sys.float_info.max
    return Value(Fraction(max(entry.lower, -largest)), Fraction(min(entry.upper, largest)))


class Judge:
    def __init__(self, question: Question, progress: Progress) -> None:
        self._question = question
        self._progress = progress
        self._values: dict[tuple[bytes, bool], Lazy] = {}
        self._form_of_text = lru_cache(REMEMBERED)(self._find_form)
        self.is_thorough = False
        """Whether to look for the exact values of searched lines, which only pays at the end."""

    def effort(self) -> Allowance:
        """Return the allowance for one comparison."""
        return Allowance(self._progress, self._question.settings.proof_time)

    def order(self, a: Entry, b: Entry) -> Order:
        """Return the order of the signed objectives of two solved lines."""
        return self._order_of_values(a, b).times(self._question.sign)

    def differ_by_last_digit(self, a: Entry, b: Entry) -> bool:
        """Tell whether two lines differ, but by less than the rounding of their weights could
        cause.
        """
        reach = a.last_digit + b.last_digit
        if not reach or self.order(a, b) not in (Order.LESS, Order.GREATER):
            return False
        return are_within(self.value(a), self.value(b), reach, self.effort())

    def form(self, entry: Entry) -> bytes:
        """Return a line's canonical form. Lines with the same one are isomorphic."""
        return entry.form or self._form_of_text(entry.text)

    def value(self, entry: Entry, *, is_thorough: bool = True) -> Value:
        """Return a line's value, which isomorphic lines share.

        A searched line gets sums of squares only if thorough.
        """
        plain = plain_value(entry)
        if plain.width == 0:
            return plain
        key = entry.form or entry.text, is_thorough
        value = self._values.pop(key, None)
        if value is None:
            make = partial(
                true_value, self._question, entry, self._progress, is_thorough=is_thorough
            )
            value = Lazy(plain.lower, plain.upper, make)
        value.tighten(plain.lower, plain.upper)
        self._values[key] = value  # Now it is the latest.
        if len(self._values) > REMEMBERED:
            del self._values[next(iter(self._values))]
        return value

    def refined(self, entry: Entry) -> Entry:
        """Return the line with all that exact arithmetic has shown, narrowed if few digits are
        proved.
        """
        value = self.value(entry)
        if entry.status is None or not isinstance(value, Lazy):
            return entry
        if not (value.is_made or (is_wide(value) and not entry.is_searched)):
            return entry
        lower, nearest, upper = in_doubles(value, self.effort())
        if entry.is_searched and value.width:
            nearest = min(max(entry.eigenvalue, lower), upper)
        status = entry.status
        if status is Status.BEST_FOUND:
            status = status_of(lower, upper, entry.tolerance)
        if entry.is_searched and status is not entry.status:
            entry = entry._replace(reason="a closer proof, made to decide its order or a gate")
        return entry._replace(lower=lower, upper=upper, eigenvalue=nearest, status=status)

    def _order_of_values(self, a: Entry, b: Entry) -> Order:
        if a.upper < b.lower:
            return Order.LESS
        if a.lower > b.upper:
            return Order.GREATER
        if (a.lower == a.upper and b.lower == b.upper) or self.form(a) == self.form(b):
            return Order.EQUAL
        are_proved = a.status is b.status is Status.PROVED
        if (a.is_searched or b.is_searched) and not (self.is_thorough and are_proved):
            return Order.UNKNOWN
        return compare(self.value(a), self.value(b), self.effort())

    def _find_form(self, text: bytes) -> bytes:
        """Return the canonical form, or the line's own text where doubles do not tell all its
        weights.
        """
        notation = self._question.notation
        if not notation.edges(text):
            return text
        graph = notation.hypergraph(text)
        return canonical_form(graph) if graph.given_weights.fit_doubles else text
