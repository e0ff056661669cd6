"""The leading eigenvector of a symmetric matrix, as a start for the iterations that prove it.

ARPACK would do, but importing it takes far longer than this does on real data.
"""

from collections.abc import Callable

import numpy as np

from cest_cli.runtime.arrays import Floats, inner, length, unit
from cest_cli.runtime.progress import Progress

MOST_STEPS = 30
MOST_CELLS = 2 * 10**7
"""The basis may have this many cells."""
RESIDUAL = 1e-14


def leading_vector(
    multiply: Callable[[Floats], Floats], start: Floats, progress: Progress
) -> Floats:
    most = max(1, min(MOST_STEPS, MOST_CELLS // len(start), len(start)))
    basis = [unit(start)]
    projected = np.zeros((most + 1, most))
    for step in range(most):
        image = multiply(basis[step])
        for row in range(max(step - 1, 0), step + 1):
            projected[row, step] = inner(image, basis[row])
            image -= projected[row, step] * basis[row]
        rest = projected[step + 1, step] = length(image)
        values, vectors = np.linalg.eigh(projected[: step + 1, : step + 1])
        if abs(vectors[-1, -1]) * rest <= RESIDUAL * abs(values[-1]) or progress.stopped:
            break
        basis.append(image / rest)
    return np.einsum("m,mi", vectors[:, -1], basis[: step + 1])
