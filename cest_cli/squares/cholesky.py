"""At order 2 the form is a matrix, and its Cholesky factor gives the squares."""

import numpy as np
import scipy.sparse as sp

from cest_cli.arrays import Floats, Ints
from cest_cli.squares.form import Form
from cest_cli.squares.program import Program
from cest_cli.squares.rounding import Squares, certify
from cest_cli.tensors.factorisation import factorise, is_feasible
from cest_cli.watch import Watch

DENSE = 60
"""Up to this many rows, the factor is one block."""
MAX_ENTRIES = 5e6


def squares_for(form: Form, ceiling: float, unit: float, rounding: float) -> Squares | None:
    """None if the factor is too large to write, or does not reach the ceiling."""
    size = form.size
    i, j = form.terms.T
    half = sp.csr_array((form.coefficients / 2, (i, j)), (size, size))
    scale = float(np.bincount(form.terms.ravel(), form.magnitudes.repeat(2) / 2).max())
    for room in 16, 128, 2:  # Short of the ceiling by what rounding may cost.
        mu = ceiling - room * np.finfo(float).eps * scale * (1 + min(size, 400) / 16)
        found = _blocks(sp.csr_array(mu * sp.eye_array(size) - half - half.T))
        if found is None:
            continue
        sized: dict[tuple[int, ...], list[tuple[Ints, Floats]]] = {}
        for rows, factor in found:
            sized.setdefault(factor.shape, []).append((rows, factor))
        layout = [np.stack([rows for rows, _ in each])[:, :, None] for each in sized.values()]
        factors = [np.stack([factor for _, factor in each]) for each in sized.values()]
        bound, squares = certify(Program(form, layout), factors, mu, unit, rounding)
        if bound <= ceiling:
            return squares
    return None


def _blocks(matrix: sp.csr_array) -> list[tuple[Ints, Floats]] | None:
    """The rows and entries of each run of columns that lie within the first one's rows."""
    size = matrix.shape[0]
    if size <= DENSE or not is_feasible(matrix):
        try:
            fits = size * size / 2 <= MAX_ENTRIES
            return [(np.arange(size), np.linalg.cholesky(matrix.toarray()))] if fits else None
        except np.linalg.LinAlgError:
            return None
    factors = factorise(matrix, Watch())
    if factors is None or factors.U.diagonal().min() <= 0:
        return None
    lower = sp.csc_array(factors.L @ sp.diags_array(np.sqrt(factors.U.diagonal())))
    lower.sort_indices()
    vertices = np.argsort(factors.perm_c)
    starts = lower.indptr
    blocks = []
    first = 0
    while first < size:
        rows = lower.indices[starts[first] : starts[first + 1]]
        last = first + 1
        held = set(rows.tolist())
        while last < size and held.issuperset(
            lower.indices[starts[last] : starts[last + 1]].tolist()
        ):
            last += 1
        factor = np.zeros((len(rows), last - first))
        own = slice(starts[first], starts[last])
        columns = np.repeat(np.arange(last - first), np.diff(starts[first : last + 1]))
        factor[np.searchsorted(rows, lower.indices[own]), columns] = lower.data[own]
        blocks.append((vertices[rows], factor))
        first = last
    return blocks if sum(len(rows) ** 2 / 2 for rows, _ in blocks) <= MAX_ENTRIES else None
