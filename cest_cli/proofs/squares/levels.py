"""Relaxations with every monomial. Level r multiplies the form by (Σ x_i²)^r."""

from math import comb

import numpy as np

from cest_cli.proofs.squares import cone, layouts, relaxations
from cest_cli.proofs.squares.effort import DEFAULT_WORK, Effort, most_entries
from cest_cli.proofs.squares.form import MAX_DEGREE, Form
from cest_cli.proofs.squares.metric import ENTRY_WORK
from cest_cli.proofs.squares.relaxations import Relaxation

REDUCTION_STEPS = 110
"""A proof by facial reduction needs about this many steps.

A level is not begun unless they are affordable.
"""
MOST_MONOMIALS = 30000
"""More monomials than this are not even sorted into blocks."""


class Levels:
    def __init__(self, form: Form, effort: Effort) -> None:
        self._form = form
        self._effort = effort
        self._level = 0
        self._layouts: dict[int, layouts.Layout | None] = {}

    def propose(self) -> Relaxation | None:
        """Return the next level, each once.

        None while the effort or the memory cannot pay for it.
        """
        if self._level not in self._layouts:
            self._layouts[self._level] = self._lay_out()
        layout = self._layouts[self._level]
        if layout is None or not self._can_afford(layout):
            return None
        form = self._form
        for _ in range(self._level):
            form = form.raised()
        self._level += 1
        return Relaxation(relaxations.build(form, layout, np.ones(form.size), self._effort), form)

    def _lay_out(self) -> layouts.Layout | None:
        half = self._form.degree // 2 + self._level
        if 2 * half > MAX_DEGREE or comb(self._form.size + half - 1, half) > MOST_MONOMIALS:
            return None
        return layouts.full(self._form, half)

    def _can_afford(self, layout: layouts.Layout) -> bool:
        entries = layouts.entry_count(layout)
        if entries > most_entries():
            return False
        step_work = sum(cone.work(*stack.shape[:2]) for stack in layout) + 2 * ENTRY_WORK * entries
        available = self._effort.remaining
        if self._level == 0:  # On a small form, even a few of its steps beat a core.
            available = max(available, DEFAULT_WORK)
        return REDUCTION_STEPS * step_work <= available
