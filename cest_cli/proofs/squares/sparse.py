"""A layout for a form that is too large for every monomial: small blocks, and a core.

A term is the product of two halves, in several ways. Each such split needs its two halves in one
block. The halves that matter most also share the core, where the equalities among their products
come into play.
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from cest_cli.proofs.squares import layouts, monomials
from cest_cli.proofs.squares.form import Form
from cest_cli.runtime.arrays import Flags, Floats, Ints, distinct_rows, orderings, totals

MOST_SPLITS = 3
"""A term is split in at most this many ways. At degree 4 that is all of them."""
CLUSTER = 32
"""The most halves in a small block."""
SUPPORT = 12
"""On this many of the largest entries, the core has every monomial. Above degree 4, on half."""
NEGLIGIBLE = 1e-3
"""This size is relative to the largest entry. A smaller one is not among those."""
WALK_LENGTH = 6


class Halves:
    """The halves of a form's terms that are not even, and the pure powers."""

    def __init__(self, form: Form, x: Floats) -> None:
        half = form.degree // 2
        self.form = form
        self.sizes = np.abs(x) / np.abs(x).max()
        self.odd = np.flatnonzero(~monomials.is_even(form.terms))
        """The terms that are not even. Elsewhere here, a term is a place among these."""
        sides = _sides(form.terms[self.odd], self.sizes)
        listed = sides.reshape(-1, half)
        pure = monomials.pure(form.size, half)
        self.rows, places = distinct_rows(np.vstack([listed, pure, _on_support(self.sizes, half)]))
        self.splits = places[: len(listed)].reshape(sides.shape[:3])
        """The two halves of each split of each term."""
        self.pure = places[len(listed) : len(listed) + len(pure)]
        self.shares = np.abs(form.coefficients[self.odd]) / (2 * sides.shape[1])
        """A term is at most the sum of this times t m² + n²/t over its splits m n, for any t."""

    def pulls(self, values: Floats, terms: Ints | slice = slice(None)) -> Floats:
        """Return, for each half, the sum over its splits of the share times the other
        half's value.
        """
        splits = self.splits[terms]
        pulled = self.shares[terms, None, None] * values[splits[:, :, ::-1]]
        return totals(splits.ravel(), pulled.ravel(), len(self.rows))

    @cached_property
    def at_optimum(self) -> Floats:
        return monomials.values(self.rows, self.sizes)

    def chance_of_peaks(self, mu: float) -> Floats:
        """Return where a Z problem may have other peaks: weighted walks from each
        half, at most 1.
        """
        walks = np.ones(len(self.rows))
        budgets = mu * orderings(self.rows)
        for _ in range(WALK_LENGTH):
            walks = 1 + self.pulls(walks) / budgets
        return walks / walks.max()


def _sides(terms: Ints, sizes: Floats) -> Ints:
    """Return the splits, with the axes term, split, side and factor."""
    degree = terms.shape[1]
    # With the factors in order of size, the first splits keep the large ones together.
    terms = np.take_along_axis(terms, np.argsort(-sizes[terms], kind="stable"), axis=1)
    lefts = [side for side in combinations(range(degree), degree // 2) if side[0] == 0]
    splits = [[left, [j for j in range(degree) if j not in left]] for left in lefts[:MOST_SPLITS]]
    return np.sort(terms[:, splits], axis=-1)


def _on_support(sizes: Floats, degree: int) -> Ints:
    """Return every monomial in the largest variables."""
    largest = np.argsort(-sizes)[: SUPPORT if degree == 2 else SUPPORT // 2]
    largest = np.sort(largest[sizes[largest] > NEGLIGIBLE]).astype(np.int32)
    return largest[monomials.every(len(largest), degree)]


def small_blocks(halves: Halves, scores: Floats, terms: Ints, core: Flags) -> layouts.Layout:
    """Return what the chosen terms need beside the core."""
    form = halves.form
    rows = halves.rows
    splits = halves.splits[terms].reshape(-1, 2)
    splits = splits[np.argsort(-scores[splits].prod(axis=1), kind="stable")]
    clusters: list[Ints] = []
    loose = splits
    if not form.nonnegative:  # Only then can signs be frustrated.
        clusters, loose = _clusters(splits)
    pairs = [rows[loose[~core[loose].all(axis=1)]]]
    if not form.is_z or form.degree == 4:
        used = np.union1d(splits, np.flatnonzero(core))
        is_in_core = core[halves.pure][rows[used]].all(axis=1)
        pairs.append(links(rows[used[~is_in_core]]))
    blocks = layouts.stacked(rows[cluster] for cluster in clusters if not core[cluster].all())
    return [stack for stack in (*blocks, np.concatenate(pairs)) if len(stack)]


def core_of(halves: Halves, scores: Floats, size: int) -> Flags:
    """Return the best halves, together with the pure powers of their variables."""
    order = np.argsort(-scores, kind="stable")[:size]
    wanted = np.column_stack([halves.pure[halves.rows[order]], order]).ravel()
    firsts = np.sort(np.unique(wanted, return_index=True)[1])
    core = np.zeros(len(scores), bool)
    core[wanted[firsts[:size]]] = True
    return core


def by_class(halves: Halves, rows: Ints) -> layouts.Layout:
    """Return these monomials, in the classes of the terms that they can make."""
    held = monomials.find(halves.rows, rows) >= 0
    made = np.any(held[halves.splits].all(axis=2), axis=1)
    marks = layouts.signatures(halves.form.terms[halves.odd[made]], halves.form.size)
    return layouts.stacked(layouts.by_class(rows, marks))


def _clusters(splits: Ints) -> tuple[list[Ints], Ints]:
    """Return small sets of halves that the splits join in cycles, and the splits that are left.

    Signs can be frustrated only around a cycle, so a tree does as well with a block for each split.
    """
    members: dict[int, list[int]] = {}
    for left, right in splits.tolist():
        ours = members.setdefault(left, [left])
        theirs = members.setdefault(right, [right])
        if ours is not theirs and len(ours) + len(theirs) <= CLUSTER:
            ours += theirs
            members.update(dict.fromkeys(theirs, ours))
    # A set is named by its first member, and has a cycle if it has as many splits as members.
    names = np.array([members[half][0] for half in splits.ravel().tolist()], int).reshape(-1, 2)
    inside = names[:, 0] == names[:, 1]
    counted = zip(*np.unique(names[inside, 0], return_counts=True), strict=True)
    cyclic = [name for name, count in counted if count >= len(members[name])]
    is_covered = inside & np.isin(names[:, 0], cyclic)
    return [np.sort(members[name]) for name in cyclic], splits[~is_covered]


def links(rows: Ints) -> Ints:
    """Return pairs whose products are these monomials' squares, and so on down to the pure powers.

    Each pair moves one factor from the last variable to the first, and the other way.
    """
    done = rows[:0]
    pairs = [np.empty((0, 2, rows.shape[1]), rows.dtype)]
    while True:
        rows = rows[~monomials.is_pure(rows) & (monomials.find(rows, done) < 0)]
        if not len(rows):
            return np.concatenate(pairs)
        more_first = np.hstack([rows[:, :1], rows[:, :-1]])
        more_last = np.hstack([rows[:, 1:], rows[:, -1:]])
        pairs.append(np.stack([more_first, more_last], axis=1))
        done = np.vstack([done, rows])
        rows, _ = distinct_rows(pairs[-1].reshape(-1, rows.shape[1]))
