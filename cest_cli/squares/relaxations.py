"""Ever stronger programs for one form, each as large as the effort that is left can solve."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.squares import cone, layouts, monomials, sparse
from cest_cli.squares.effort import DEFAULT_WORK, Effort, most_entries
from cest_cli.squares.form import MAX_DEGREE, Form
from cest_cli.squares.metric import ENTRY_WORK, Metric
from cest_cli.squares.outer import Outer, charge
from cest_cli.squares.program import Program

FACE_STEPS = 110
FREE_STEPS = 800
WARM_STEPS = 450
"""About how many each needs. A program is not begun unless that many are affordable."""
MOST_MONOMIALS = 30000
FIRST_CORE = 150
GROWTH = 2.2
REGION = 240
ALL_SQUARES = 700
TERM_ENTRIES = 14
"""About how many entries the small blocks have for each term."""
BUILD_WORK = 400
TERM_WORK = 12000
"""To build a program, for each entry, and to lay out and certify a term."""


@dataclass(frozen=True)
class Relaxation:
    metric: Metric
    whole: Form
    """The form to bound. That of the program lacks the terms of `outer`."""
    outer: Outer | None = None
    is_full: bool = True


class Levels:
    """Programs with every monomial."""

    def __init__(self, form: Form, effort: Effort) -> None:
        self.form = form
        self.effort = effort
        self.level = 0

    @cached_property
    def _layout(self) -> layouts.Layout | None:
        half = self.form.degree // 2 + self.level
        if 2 * half > MAX_DEGREE or comb(self.form.size + half - 1, half) > MOST_MONOMIALS:
            return None
        return layouts.full(self.form, half)

    def has_next(self) -> bool:
        if self._layout is None or (entries := layouts.entry_count(self._layout)) > most_entries():
            return False
        work = sum(cone.work(*stack.shape[:2]) for stack in self._layout) + 2 * ENTRY_WORK * entries
        return FACE_STEPS * work <= max(self.effort.remaining, 0 if self.level else DEFAULT_WORK)

    def next(self) -> Relaxation:
        layout = self._layout
        form = self.form
        assert layout is not None
        for _ in range(self.level):
            form = form.raised()
        self.level += 1
        del self._layout
        return Relaxation(_metric(form, layout, np.ones(form.size), self.effort), form)


class Cores:
    """Programs of small blocks, to which large ones are added where the last was under strain."""

    def __init__(self, form: Form, effort: Effort, x: Floats, mu: float) -> None:
        """Given the best variables so far and their value."""
        self.form = form
        self.effort = effort
        self.halves = sparse.Halves(form, x)
        halves = self.halves
        is_z = form.power == 2
        self.is_local = is_z and mu > 0
        """Whether every peak of the form lies on a few vertices, anywhere in the hypergraph."""
        self.scores = halves.at_optimum + (0.15 * halves.heat(mu) if self.is_local else 0)
        self.sizes = np.hypot(halves.sizes, 0.3 if is_z else 0.05) ** 0.3
        effort.spent += TERM_WORK * len(form.terms)

        size = max(40, min(FIRST_CORE, self._affordable(FREE_STEPS / 2)))
        merits = (self.scores[halves.splits] + 1e-9).prod(axis=2).max(axis=1) * halves.shares
        room = (
            int(min(effort.remaining / FREE_STEPS / ENTRY_WORK / TERM_ENTRIES / 3, 1e5)) + 2 * size
        )
        can_charge = self.is_local or (not is_z and form.degree == 4)
        inner, rest = np.split(
            np.argsort(-merits, kind="stable"), [room if can_charge else len(merits)]
        )
        self.outer = charge(halves, rest, mu) if len(rest) else None
        self.core = sparse.core_of(halves, self.scores, size)
        self.layout = sparse.small_blocks(halves, self.scores, inner, self.core)
        if is_z and mu < 0:  # Every term of G is then a debt.
            self.layout.append(halves.rows[None, halves.pure])
        self._large: list[Ints] = []
        self._next_core = self.core
        self._coming: Ints | None = halves.rows[self.core]

    @staticmethod
    def suits(form: Form, effort: Effort, mu: float) -> bool:
        if form.power == 2 and mu < 0 and (form.degree > 4 or form.size > ALL_SQUARES):
            return False
        return form.kind != "simplex" and 2 * TERM_WORK * len(form.terms) < effort.remaining

    def _affordable(self, steps: float) -> int:
        """The size of the largest block."""
        return int(
            min(max(self.effort.remaining, 0) / steps / 1.3 / ENTRY_WORK, most_entries()) ** 0.5
        )

    def has_next(self, strain: Floats, program: Program) -> bool:
        """Choose the next block, from the strain on each monomial of the last program."""
        halves = self.halves
        half = self.form.degree // 2
        used = layouts.entry_count(program.layout) * ENTRY_WORK * WARM_STEPS
        largest = (
            self._affordable(WARM_STEPS) * max(0.0, 1 - used / max(self.effort.remaining, 1)) ** 0.5
        )
        self._coming = None
        if self.is_local:
            even = monomials.is_even(program.rows)
            heat = np.zeros(self.form.size)
            np.maximum.at(heat, program.rows[even], strain[even, None])
            hottest = np.argsort(-heat, kind="stable")[: np.count_nonzero(heat > 1e-4)]
            for most in min(largest, REGION), min(largest, 2 * REGION):
                count = sum(comb(n + half - 1, half) <= most for n in range(1, len(hottest) + 1))
                rows = np.sort(hottest[:count]).astype(np.int32)[monomials.every(count, half)]
                if count > 4 and self._coming is None and not self._holds(rows):
                    self._coming = rows
        elif (size := int(min(largest, GROWTH * self.core.sum()))) >= 1.3 * self.core.sum():
            places = monomials.find(halves.rows.repeat(2, axis=1), program.rows)
            scores = np.maximum(self.scores, np.where(places >= 0, strain[places], 0) ** 0.5)
            self._next_core = self.core | sparse.core_of(halves, scores + self.core, size)
            self._coming = None if self.core.all() else halves.rows[self._next_core]
        return self._coming is not None

    def _holds(self, rows: Ints) -> bool:
        return any((monomials.find(rows, earlier) >= 0).all() for earlier in self._large)

    def next(self) -> Relaxation:
        """A new block replaces the large ones that it holds."""
        rows = self._coming
        assert rows is not None
        self.core = self._next_core
        self._large.append(rows)
        self.layout = [
            stack
            for stack in self.layout
            if stack.shape[1] < cone.BATCHED or not self._is_within(stack, rows)
        ] + sparse.by_class(self.halves, rows)
        form = self.outer.form if self.outer else self.form
        metric = _metric(form, self.layout, self.sizes, self.effort)
        return Relaxation(metric, self.form, self.outer, is_full=False)

    def _is_within(self, stack: Ints, rows: Ints) -> bool:
        is_squares = monomials.is_pure(stack[0]).all()
        return not is_squares and bool(
            (monomials.find(stack.reshape(-1, stack.shape[2]), rows) >= 0).all()
        )


def _metric(form: Form, layout: layouts.Layout, sizes: Floats, effort: Effort) -> Metric:
    effort.spent += 2e6 + BUILD_WORK * layouts.entry_count(layout)
    return Metric(Program(form, layout), sizes)
