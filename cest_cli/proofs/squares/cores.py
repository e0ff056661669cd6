"""Relaxations for a form that is too large for every monomial.

Each has small blocks for the terms, and a *core*: one large block of the halves that matter most.
The next one adds a large block where the last was under strain. `sparse` has the layouts.
"""

from math import comb

import numpy as np

from cest_cli.proofs.squares import cone, layouts, monomials, relaxations, sparse
from cest_cli.proofs.squares.effort import Effort, most_entries
from cest_cli.proofs.squares.form import Form, Variables
from cest_cli.proofs.squares.metric import ENTRY_WORK
from cest_cli.proofs.squares.outer import Outer, charge
from cest_cli.proofs.squares.program import Program
from cest_cli.proofs.squares.relaxations import Relaxation
from cest_cli.runtime.arrays import Flags, Floats, Ints

COLD_STEPS = 800
WARM_STEPS = 450
"""The first relaxation needs about so many steps, and so does one that resumes from another."""
BLOCK_WORK = 1.3 * ENTRY_WORK
"""A step on a large block does this work for each entry of its full matrix."""

SMALLEST_CORE = 40
FIRST_CORE = 150
"""The first core has between so many halves, as the effort allows."""
GROWTH = 2.2
LEAST_GROWTH = 1.3
"""Each core is up to `GROWTH` times the last. Less than this would not repay a new program."""
REGION = 240
"""A block around a peak has this many monomials. If that block is there already, twice as many."""
FEWEST_IN_REGION = 5
"""A region has at least this many variables. The small blocks already cover one edge."""
STRAINED = 1e-4
"""A variable with less than this share of the greatest strain is in no region."""

SMALL_BLOCKS_SHARE = 1 / 3
"""The small blocks get this share of the effort.

The terms that this cannot pay for are charged with fixed weights.
"""
MOST_INNER_TERMS = 1e5
MOST_DEBTORS = 700
"""A Z problem with a negative μ may have this many variables, whose squares all need one block."""
OTHER_PEAKS = 0.15
"""What the chance of another peak adds to a half's score, where the best vector gives up to 1."""
LEAST_SCORE = 1e-9
"""This is added to each score, so that a term with one half at 0 is ranked by its other half."""
LEAST_Z_SIZE = 0.3
LEAST_H_SIZE = 0.05
SIZE_POWER = 0.3
"""The metric follows the best vector's entries, but this gently, and only down to those sizes."""


class Cores:
    def __init__(self, form: Form, effort: Effort, x: Floats, mu: float) -> None:
        """Start from the best variables so far and their value."""
        self._form = form
        self._effort = effort
        self._mu = mu
        self._halves = sparse.Halves(form, x)
        self._is_local = form.is_z and mu > 0
        """Whether every peak of the form lies on a few vertices, anywhere in the hypergraph."""
        self._scores = self._halves.at_optimum
        """How much each half matters."""
        if self._is_local:
            self._scores = self._scores + OTHER_PEAKS * self._halves.chance_of_peaks(mu)
        self._core: Flags = np.zeros(len(self._scores), bool)
        self._outer: Outer | None = None
        self._layout: layouts.Layout = []
        self._large_blocks: list[Ints] = []

    @staticmethod
    def suits(form: Form, effort: Effort, mu: float) -> bool:
        if form.is_z and mu < 0 and (form.degree > 4 or form.size > MOST_DEBTORS):
            return False
        if form.change is Variables.SIMPLEX:
            return False
        return relaxations.can_hold(len(form.terms), effort)

    def first(self) -> Relaxation:
        halves = self._halves
        self._effort.spent += relaxations.TERM_WORK * len(self._form.terms)
        size = max(SMALLEST_CORE, min(FIRST_CORE, self._largest_block(COLD_STEPS / 2)))
        inner, outer = self._split_terms(size)
        if len(outer):
            self._outer = charge(halves, outer, self._mu)
        self._core = sparse.core_of(halves, self._scores, size)
        self._layout = sparse.small_blocks(halves, self._scores, inner, self._core)
        if self._form.is_z and self._mu < 0:  # Every term of G is then a debt.
            self._layout.append(halves.rows[None, halves.pure])
        return self._with_block(halves.rows[self._core])

    def propose(self, strain: Floats, program: Program) -> Relaxation | None:
        """Return the next relaxation, from the strain on each monomial of the last one's program.

        None if the effort that is left cannot pay for a block that would help.
        """
        used = layouts.entry_count(program.layout) * ENTRY_WORK * WARM_STEPS
        share_left = max(0.0, 1 - used / max(self._effort.remaining, 1))
        largest = self._largest_block(WARM_STEPS) * share_left**0.5
        if self._is_local:
            region = self._region(strain, program, largest)
            return None if region is None else self._with_block(region)
        if (core := self._larger_core(strain, program, largest)) is None:
            return None
        self._core = core
        return self._with_block(self._halves.rows[core])

    def _largest_block(self, steps: float) -> int:
        """Return the size on which the effort that is left pays for so many steps."""
        entries = max(self._effort.remaining, 0) / steps / BLOCK_WORK
        return int(min(entries, most_entries()) ** 0.5)

    def _split_terms(self, core_size: int) -> tuple[Ints, Ints]:
        """Return the terms that get small blocks, the weightiest first, and those that are only
        charged.
        """
        halves = self._halves
        best_split = (self._scores[halves.splits] + LEAST_SCORE).prod(axis=2).max(axis=1)
        terms = np.argsort(-best_split * halves.shares, kind="stable")
        can_charge = self._is_local or (not self._form.is_z and self._form.degree == 4)
        if not can_charge:
            return terms, terms[:0]
        term_work = COLD_STEPS * ENTRY_WORK * relaxations.TERM_ENTRIES
        affordable = SMALL_BLOCKS_SHARE * self._effort.remaining / term_work
        count = int(min(affordable, MOST_INNER_TERMS)) + 2 * core_size
        return terms[:count], terms[count:]

    def _region(self, strain: Floats, program: Program, largest: float) -> Ints | None:
        """Return every monomial on the most strained variables, unless a block already
        holds them.
        """
        half = self._form.degree // 2
        even = monomials.is_even(program.rows)
        on_variables = np.zeros(self._form.size)
        np.maximum.at(on_variables, program.rows[even], strain[even, None])
        strained = np.count_nonzero(on_variables > STRAINED)
        ranked = np.argsort(-on_variables, kind="stable")
        for most in min(largest, REGION), min(largest, 2 * REGION):
            count = sum(comb(n + half - 1, half) <= most for n in range(1, strained + 1))
            if count < FEWEST_IN_REGION:
                continue
            rows = np.sort(ranked[:count]).astype(np.int32)[monomials.every(count, half)]
            if not any(monomials.all_among(rows, block) for block in self._large_blocks):
                return rows
        return None

    def _larger_core(self, strain: Floats, program: Program, largest: float) -> Flags | None:
        """Return this core, and the halves whose squares are most strained."""
        size = int(min(largest, GROWTH * self._core.sum()))
        if size < LEAST_GROWTH * self._core.sum() or self._core.all():
            return None
        squares = monomials.find(self._halves.rows.repeat(2, axis=1), program.rows)
        scores = np.maximum(self._scores, np.where(squares >= 0, strain[squares], 0) ** 0.5)
        return self._core | sparse.core_of(self._halves, scores + self._core, size)

    def _with_block(self, rows: Ints) -> Relaxation:
        """A new block replaces the large ones that it holds."""
        self._large_blocks.append(rows)
        kept = [stack for stack in self._layout if not _is_replaced(stack, rows)]
        self._layout = kept + sparse.by_class(self._halves, rows)
        least_size = LEAST_Z_SIZE if self._form.is_z else LEAST_H_SIZE
        sizes = np.hypot(self._halves.sizes, least_size) ** SIZE_POWER
        form = self._outer.form if self._outer else self._form
        metric = relaxations.build(form, self._layout, sizes, self._effort)
        return Relaxation(metric, self._form, self._outer, is_full=False)


def _is_replaced(stack: Ints, rows: Ints) -> bool:
    if stack.shape[1] < cone.BATCHED or monomials.is_pure(stack[0]).all():
        return False
    return monomials.all_among(stack.reshape(-1, stack.shape[2]), rows)
