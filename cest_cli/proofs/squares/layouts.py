"""Which monomials share a block. A layout is a list of stacks, each of equally large blocks."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import xor

import numpy as np

from cest_cli.proofs.squares import monomials
from cest_cli.proofs.squares.form import Form
from cest_cli.runtime.arrays import Ints

Layout = list[Ints]
"""Each array has the axes block, monomial and factor."""


def signatures(terms: Ints, size: int) -> Ints:
    """Return a number for each variable. Two monomials need share a block only if theirs XOR alike.

    Flipping signs on a set that meets every term evenly leaves the form as it is. Each bit stands
    for one such set, drawn at random, and says whether the variable is in it.
    """
    rows: dict[int, int] = {}  # In echelon form, by their lengths. The variable v is the bit v.
    for term in terms[~monomials.is_even(terms)].tolist():
        row = reduce(xor, (1 << variable for variable in term))
        while row.bit_length() in rows:
            row ^= rows[row.bit_length()]
        if row:
            rows[row.bit_length()] = row
        if len(rows) == size - 1:  # Every term has even degree, so the rank can be no more.
            break
    # The free variables keep their random marks, and each row then fixes that of its last one.
    marks = np.random.default_rng(0).integers(2**62, size=size).tolist()
    for _, row in sorted(rows.items()):
        last, *others = _variables_in(row)
        marks[last] = reduce(xor, (marks[variable] for variable in others), 0)
    return np.array(marks)


def _variables_in(row: int) -> Iterator[int]:
    """Yield a row's variables from the last to the first."""
    while row:
        bit = row.bit_length() - 1
        yield bit
        row ^= 1 << bit


def by_class(rows: Ints, marks: Ints) -> list[Ints]:
    classes = np.bitwise_xor.reduce(marks[rows], axis=1)
    order = np.argsort(classes, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(classes[order])) + 1)


def stacked(blocks: Iterable[Ints]) -> Layout:
    sized: dict[int, list[Ints]] = {}
    for block in blocks:
        sized.setdefault(len(block), []).append(block)
    return [np.stack(sized[size]) for size in sorted(sized)]


def full(form: Form, degree: int) -> Layout:
    """Return every monomial of this degree."""
    marks = signatures(form.terms, form.size)
    return stacked(by_class(monomials.every(form.size, degree), marks))


def entry_count(layout: Layout) -> int:
    return sum(len(stack) * stack.shape[1] * (stack.shape[1] + 1) // 2 for stack in layout)
