"""At order 2 the form is a matrix, and its Cholesky factor gives the squares."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from cest_cli.model.tensors.factorisation import factorise, is_feasible
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.program import Program
from cest_cli.proofs.squares.rounding import Squares, certify
from cest_cli.runtime.arrays import EPSILON, Floats, Ints
from cest_cli.runtime.progress import Progress

DENSE = 60
"""Up to this many rows, the factor is one block."""
MAX_ENTRIES = 5e6
"""All Gram matrices together may have this many entries. The checker takes twice as many."""
ROOMS = 16, 128, 2
"""The factor is of a μ so many rounding errors short of the upper bound. They are tried in turn:
with too little room the certified bound passes the upper bound, and with too much there is no
factor.
"""
MOST_SUMMED = 400
"""The errors grow with the rows, up to about so many."""

Columns = tuple[Ints, Floats]
"""Some columns of the factor: the rows in which they have entries, and those entries."""


def squares_for(form: Form, upper_bound: float, unit: float, rounding: float) -> Squares | None:
    """Return the squares, or None if the factor is too large to write or misses the upper bound."""
    size = form.size
    half = sp.csr_array((form.coefficients / 2, tuple(form.terms.T)), (size, size))
    norm = float(np.bincount(form.terms.ravel(), form.magnitudes.repeat(2) / 2).max())
    for room in ROOMS:
        mu = upper_bound - room * EPSILON * norm * (1 + min(size, MOST_SUMMED) / 16)
        blocks = _factor(sp.csr_array(mu * sp.eye_array(size) - half - half.T))
        if blocks is None:
            continue
        by_shape: dict[tuple[int, ...], list[Columns]] = {}
        for rows, entries in blocks:
            by_shape.setdefault(entries.shape, []).append((rows, entries))
        layout = [np.stack([rows for rows, _ in alike])[:, :, None] for alike in by_shape.values()]
        factors = [np.stack([entries for _, entries in alike]) for alike in by_shape.values()]
        bound, squares = certify(Program(form, layout), factors, mu, unit, rounding)
        if bound <= upper_bound:
            return squares
    return None


def _factor(matrix: sp.csr_array) -> list[Columns] | None:
    """Return the factor, or None if the matrix is not positive definite or the factor
    is too large.
    """
    size = matrix.shape[0]
    if size <= DENSE or not is_feasible(matrix):
        if size * size / 2 > MAX_ENTRIES:
            return None
        try:
            return [(np.arange(size), np.linalg.cholesky(matrix.toarray()))]
        except np.linalg.LinAlgError:
            return None
    factors = factorise(matrix, Progress())
    if factors is None or factors.U.diagonal().min() <= 0:
        return None
    lower = sp.csc_array(factors.L @ sp.diags_array(np.sqrt(factors.U.diagonal())))
    lower.sort_indices()
    vertices = np.argsort(factors.perm_c)
    blocks = [(vertices[rows], entries) for rows, entries in _supernodes(lower)]
    return blocks if sum(len(rows) ** 2 / 2 for rows, _ in blocks) <= MAX_ENTRIES else None


def _supernodes(lower: sp.csc_array) -> Iterator[Columns]:
    """Yield each run of columns that lie within the rows of its first one."""
    size = lower.shape[0]
    starts = lower.indptr

    def rows_of(column: int) -> Ints:
        return lower.indices[starts[column] : starts[column + 1]]

    first = 0
    while first < size:
        rows = rows_of(first)
        held = set(rows.tolist())
        last = first + 1
        while last < size and held.issuperset(rows_of(last).tolist()):
            last += 1
        own = slice(starts[first], starts[last])
        columns = np.repeat(np.arange(last - first), np.diff(starts[first : last + 1]))
        entries = np.zeros((len(rows), last - first))
        entries[np.searchsorted(rows, lower.indices[own]), columns] = lower.data[own]
        yield rows, entries
        first = last
