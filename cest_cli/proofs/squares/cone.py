"""The part of a symmetric matrix that keeps it from being positive semidefinite."""

import numpy as np
from scipy.linalg import lapack

from cest_cli.runtime.arrays import TINY, Floats

BATCHED = 40
"""Below this size, one call for a whole stack beats finding just the negative eigenvalues."""
TRACKED = 90
"""From this size on, a `Tracker` beats a fresh search for the negative eigenvalues."""
SPARE = 6
"""A tracker follows so many eigenvectors beside the negative ones, which may be the next to turn.
"""
WIDEST_BASIS = 1 / 5
"""A basis may be this share of the block's size.

Krylov steps triple a basis, so a wider one saves nothing.
"""

# Fits to the time that these take, in the search's unit of about a nanosecond.
CALL_WORK = 4e4
CLOSED_FORM_WORK = 30
BATCHED_WORK = 130
SINGLE_WORK = 70
CUBIC_WORK = 1 / 6
KRYLOV_CALL_WORK = 3e5
KRYLOV_PRODUCT_WORK = 0.5
KRYLOV_BASIS_WORK = 25


def negative_parts(stack: Floats) -> Floats:
    size = stack.shape[1]
    if size == 1:
        return np.minimum(stack, 0)
    if size == 2:
        return _of_order_two(stack)
    if size < BATCHED:
        return _assembled(*np.linalg.eigh(stack))
    return np.stack([_assembled(*_negative_pairs(matrix)) for matrix in stack])


def _of_order_two(stack: Floats) -> Floats:
    """Apply to each matrix the line that takes each eigenvalue to its negative part."""
    middle = (stack[:, 0, 0] + stack[:, 1, 1]) / 2
    radius = np.hypot(stack[:, 0, 0] - middle, stack[:, 1, 0])
    low = np.minimum(middle - radius, 0)
    high = np.minimum(middle + radius, 0)
    slope = (high - low) / np.maximum(2 * radius, TINY)
    parts = stack * slope[:, None, None]
    shift = low - slope * (middle - radius)
    parts[:, 0, 0] += shift
    parts[:, 1, 1] += shift
    return parts


def _negative_pairs(matrix: Floats) -> tuple[Floats, Floats]:
    values, vectors, count, _, failed = lapack.dsyevr(matrix, range="V", vl=-1e300, vu=0)
    return np.linalg.eigh(matrix) if failed else (values[:count], vectors[:, :count])


def _assembled(values: Floats, vectors: Floats) -> Floats:
    roots = vectors * np.sqrt(np.maximum(-values, 0))[..., None, :]
    return -(roots @ roots.swapaxes(-1, -2))


class Tracker:
    """A tracker finds nearly the negative parts of matrices that change little between calls.

    A large block has few negative eigenvalues. Two Krylov steps from its last eigenvectors find
    them again at a small share of the cost, as in Rontsis, Goulart and Nakatsukasa's projections.
    """

    def __init__(self) -> None:
        self._bases: dict[int, Floats] = {}

    def __call__(self, stack: Floats) -> Floats:
        if stack.shape[1] < TRACKED:
            return negative_parts(stack)
        return np.stack([self._follow(index, matrix) for index, matrix in enumerate(stack)])

    def forget(self) -> None:
        self._bases.clear()

    def work(self, stack_shape: tuple[int, ...]) -> float:
        count, size = stack_shape[:2]
        if size < TRACKED:
            return work(count, size)
        widths = [self._bases[i].shape[1] if i in self._bases else size for i in range(count)]
        return sum(min(work(1, size), _krylov_work(size, width)) for width in widths)

    def _follow(self, index: int, matrix: Floats) -> Floats:
        basis = self._bases.get(index)
        if basis is None or basis.shape[1] > WIDEST_BASIS * len(matrix):
            values, vectors = np.linalg.eigh(matrix)
        else:
            images = matrix @ basis
            residuals = images - basis @ (basis.T @ images)
            space = np.linalg.qr(np.hstack([basis, residuals, matrix @ residuals]))[0]
            values, vectors = np.linalg.eigh(space.T @ (matrix @ space))
            vectors = space @ vectors[:, : np.count_nonzero(values < 0) + SPARE]
        count = np.count_nonzero(values < 0)
        self._bases[index] = vectors[:, : count + SPARE]
        return _assembled(values[:count], vectors[:, :count])


def work(count: int, size: int) -> float:
    """Return the work of `negative_parts`."""
    if size <= 2:
        return CALL_WORK + count * CLOSED_FORM_WORK * size
    entry_work = BATCHED_WORK if size < BATCHED else SINGLE_WORK
    return CALL_WORK + count * size * size * (entry_work + CUBIC_WORK * size)


def _krylov_work(size: int, width: int) -> float:
    entry_work = KRYLOV_PRODUCT_WORK * size + KRYLOV_BASIS_WORK * width
    return KRYLOV_CALL_WORK + size * width * entry_work
