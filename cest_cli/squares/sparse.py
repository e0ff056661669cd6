"""A layout for a form that is too large for every monomial: small blocks, and a core.

A term is the product of two halves, in several ways. Each such split needs its two halves in one
block. The halves that matter most also share the core, where the equalities among their products
come into play.
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from cest_cli.arrays import Flags, Floats, Ints, distinct_rows, totals
from cest_cli.squares import layouts, monomials
from cest_cli.squares.form import Form

MOST_SPLITS = 3
CLUSTER = 32
"""The most halves in a small block."""
SUPPORT = 12
"""On this many of the largest entries, the core has every monomial."""


class Halves:
    """The halves of a form's terms that are not even, and the pure powers."""

    def __init__(self, form: Form, x: Floats) -> None:
        self.form = form
        degree = form.degree
        half = form.degree // 2
        self.sizes = np.abs(x) / np.abs(x).max()
        self.odd = np.flatnonzero(~monomials.is_even(form.terms))
        terms = form.terms[self.odd]
        # With the factors in order of size, the first splits keep the large ones together.
        terms = np.take_along_axis(terms, np.argsort(-self.sizes[terms], kind="stable"), axis=1)
        lefts = [side for side in combinations(range(degree), half) if side[0] == 0][:MOST_SPLITS]
        sides = [[left, [j for j in range(degree) if j not in left]] for left in lefts]
        halves = np.sort(terms[:, sides], axis=-1)
        top = np.argsort(-self.sizes)[: SUPPORT if half == 2 else SUPPORT // 2]
        top = np.sort(top[self.sizes[top] > 1e-3]).astype(np.int32)
        groups = (
            halves.reshape(-1, half),
            monomials.pure(form.size, half),
            top[monomials.every(len(top), half)],
        )
        self.rows, places = distinct_rows(np.vstack(groups))
        splits, self.pure, _ = np.split(places, np.cumsum([len(group) for group in groups[:2]]))
        self.splits = splits.reshape(halves.shape[:3])
        """The two halves of each split of each term."""
        self.shares = np.abs(form.coefficients[self.odd]) / (2 * len(lefts))
        """A term is at most the sum of this times t m² + n²/t over its splits m n, for any t."""

    def pulls(self, values: Floats, terms: Ints | slice = slice(None)) -> Floats:
        """For each half, the sum over its splits of the share times the other half's value."""
        splits = self.splits[terms]
        pulled = self.shares[terms, None, None] * values[splits[:, :, ::-1]]
        return totals(splits.ravel(), pulled.ravel(), len(self.rows))

    @cached_property
    def at_optimum(self) -> Floats:
        return monomials.values(self.rows, self.sizes)

    def heat(self, mu: float) -> Floats:
        """Where a Z problem may have other peaks: weighted walks from each half, at most 1."""
        walks = np.ones(len(self.rows))
        budgets = mu * monomials.orderings(self.rows)
        for _ in range(6):
            walks = 1 + self.pulls(walks) / budgets
        return walks / walks.max()


def small_blocks(halves: Halves, scores: Floats, terms: Ints, core: Flags) -> layouts.Layout:
    """What the chosen terms need beside the core."""
    form = halves.form
    rows = halves.rows
    splits = halves.splits[terms].reshape(-1, 2)
    splits = splits[np.argsort(-scores[splits].prod(axis=1), kind="stable")]
    clusters, loose = ([], splits) if form.nonnegative else _clusters(splits)
    pairs = [rows[loose[~core[loose].all(axis=1)]]]
    if form.power > 2 or form.degree == 4:
        used = np.union1d(splits, np.flatnonzero(core))
        pairs.append(links(rows[used[~core[halves.pure][rows[used]].all(axis=1)]]))
    blocks = layouts.stacked(rows[cluster] for cluster in clusters if not core[cluster].all())
    return [stack for stack in (*blocks, np.concatenate(pairs)) if len(stack)]


def core_of(halves: Halves, scores: Floats, size: int) -> Flags:
    """The best halves, together with the pure powers of their variables."""
    order = np.argsort(-scores, kind="stable")[:size]
    wanted = np.column_stack([halves.pure[halves.rows[order]], order]).ravel()
    firsts = np.sort(np.unique(wanted, return_index=True)[1])
    core = np.zeros(len(scores), bool)
    core[wanted[firsts[:size]]] = True
    return core


def by_class(halves: Halves, rows: Ints) -> layouts.Layout:
    """These monomials, in the classes of the terms that they can make."""
    held = monomials.find(halves.rows, rows) >= 0
    made = np.any(held[halves.splits].all(axis=2), axis=1)
    marks = layouts.signatures(halves.form.terms[halves.odd[made]], halves.form.size)
    return layouts.stacked(layouts.by_class(rows, marks))


def _clusters(splits: Ints) -> tuple[list[Ints], Ints]:
    """Small sets of halves that the splits join in cycles, and the splits that are left.

    Signs can be frustrated only around a cycle, so a tree does as well with a block for each split.
    """
    members: dict[int, list[int]] = {}
    for left, right in splits.tolist():
        ours = members.setdefault(left, [left])
        theirs = members.setdefault(right, [right])
        if ours is not theirs and len(ours) + len(theirs) <= CLUSTER:
            ours += theirs
            members.update(dict.fromkeys(theirs, ours))
    names = np.array(
        [[members[half][0] for half in split] for split in splits.tolist()], int
    ).reshape(-1, 2)
    inside = names[:, 0] == names[:, 1]
    counted = zip(*np.unique(names[inside, 0], return_counts=True), strict=True)
    cyclic = [name for name, count in counted if count >= len(members[name])]
    return [np.sort(members[name]) for name in cyclic], splits[
        ~(inside & np.isin(names[:, 0], cyclic))
    ]


def links(rows: Ints) -> Ints:
    """Pairs whose products are these monomials' squares, and so on down to the pure powers.

    Each pair moves one factor from the last variable to the first, and the other way.
    """
    done = rows[:0]
    pairs = [np.empty((0, 2, rows.shape[1]), rows.dtype)]
    while len(rows := rows[~monomials.is_pure(rows) & (monomials.find(rows, done) < 0)]):
        pairs.append(
            np.stack(
                [np.hstack([rows[:, :1], rows[:, :-1]]), np.hstack([rows[:, 1:], rows[:, -1:]])], 1
            )
        )
        done = np.vstack([done, rows])
        rows = distinct_rows(pairs[-1].reshape(-1, rows.shape[1]))[0]
    return np.concatenate(pairs)
