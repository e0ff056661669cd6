"""The part of a symmetric matrix that keeps it from being positive semidefinite."""

import numpy as np
from scipy.linalg import lapack

from cest_cli.arrays import Floats

BATCHED = 40
"""Below this size, one call for a whole stack beats finding just the negative eigenvalues."""
TRACKED = 90
SPARE = 6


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
    middle = (stack[:, 0, 0] + stack[:, 1, 1]) / 2
    radius = np.hypot(stack[:, 0, 0] - middle, stack[:, 1, 0])
    low = np.minimum(middle - radius, 0)
    high = np.minimum(middle + radius, 0)
    slope = (high - low) / np.maximum(2 * radius, 1e-300)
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
    """The same, nearly, for a stack that changes little from one call to the next.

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
        widths = [self._bases[i].shape[1] if i in self._bases else size for i in range(count)]
        if size < TRACKED:
            return work(count, size)
        return sum(min(work(1, size), 3e5 + size * w * (0.5 * size + 25 * w)) for w in widths)

    def _follow(self, index: int, matrix: Floats) -> Floats:
        basis = self._bases.get(index)
        if basis is None or 5 * basis.shape[1] > len(matrix):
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
    """Of `negative_parts`, in the search's unit of about a nanosecond."""
    each = 30 * size if size < 3 else size * size * ((130 if size < BATCHED else 70) + size / 6)
    return 4e4 + count * each
