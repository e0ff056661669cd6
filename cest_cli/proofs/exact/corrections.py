"""Steps toward a Perron vector that is already close: cheap ones in doubles, sure ones in balls."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat

from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.balls import Balls
from cest_cli.proofs.exact.form import BallForm
from cest_cli.proofs.exact.quotient import EquitableQuotient
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress

DENSE = 400
"""Up to this many classes, NumPy inverts the matrix before SciPy would be imported."""
WILDEST_MOVE = 10**4
"""A step moves an entry's logarithm by less than this.

A longer step has gone astray, and its bounds would fill the memory.
"""
KRYLOV_TOL = 1e-13
KRYLOV_STEPS = 1000


class BallVector(NamedTuple):
    """A positive vector on the classes. Its ratios are the diagonal plus the pulls."""

    y: Balls
    shares: Balls
    pulls: Balls
    ratios: Balls
    mean: Any
    largest: Any


class InDoubles:
    """This is Newton's method with one matrix in double precision, against residuals in balls.

    Each step gains as many digits as that matrix is good for. It needs no dense matrix.
    """

    def __init__(
        self, quotient: EquitableQuotient, form: BallForm, point: BallVector, progress: Progress
    ) -> None:
        with balls.precision(0):
            rows, columns, entries = map(
                np.concatenate, zip(*form.curvatures(point.y), strict=True)
            )
            entries = (entries / point.shares[rows]).astype(float)
        # At p = k the scale of y is free, so the entry with the largest share is held.
        self._held = int(point.shares.argmax()) if quotient.p == quotient.order else None
        entries[(rows == self._held) | (columns == self._held)] = 0
        self._solve = _solver(len(point.y), float(quotient.p), rows, columns, entries, progress)

    def step(self, point: BallVector) -> Balls | None:
        errors = (point.ratios - point.mean) / point.pulls
        if self._held is not None:
            errors[self._held] = arb(0)
        scale = max(abs(error).mid() for error in errors)  # They may be too small for doubles.
        change = self._solve((errors / scale).astype(float)) if scale > 0 else None
        if change is None or not np.isfinite(change).all():
            return None
        moves = [scale * float(each) for each in change]
        if not all(abs(move) < WILDEST_MOVE for move in moves):
            return None
        return balls.balls([(y * move.exp()).mid() for y, move in zip(point.y, moves, strict=True)])


def _solver(
    size: int, p: float, rows: Any, columns: Any, entries: Floats, progress: Progress
) -> Callable[[Floats], Floats | None]:
    """Return a solver for p times the identity, less these entries."""
    if size <= DENSE:
        matrix = p * np.eye(size)
        np.subtract.at(matrix, (rows, columns), entries)
        try:
            return np.linalg.inv(matrix).dot
        except np.linalg.LinAlgError:
            return lambda _: None
    import scipy.sparse as sp
    from scipy.sparse.linalg import bicgstab

    from cest_cli.model.tensors.factorisation import factorise, is_affordable

    sparse = sp.csr_array(
        p * sp.eye_array(size) - sp.csr_array((entries, (rows, columns)), (size,) * 2)
    )
    if is_affordable(sparse) and (factors := factorise(sparse, progress)):
        return factors.solve
    return lambda errors: bicgstab(sparse, errors, rtol=KRYLOV_TOL, maxiter=KRYLOV_STEPS)[0]


def step_in_balls(quotient: EquitableQuotient, form: BallForm, point: BallVector) -> Balls | None:
    """Take a step that doubles the digits, and converges however small the spectral gap is.

    At p = k it is the step of `perron.noda`, and above k that of `perron.tails`.
    """
    size = len(point.y)
    slopes = balls.balls([arb(0)] * size**2).reshape(size, size)
    for rows, columns, entries in form.curvatures(point.y):
        np.add.at(slopes, (rows, columns), entries)
    slopes /= point.shares[:, None]
    diagonal = np.diag_indices(size)
    slopes[diagonal] -= balls.ball(quotient.p)

    if quotient.p > quotient.order:
        logs = _solved(-slopes, [(ratio / point.mean).log() for ratio in point.ratios])
        if not all(abs(log) < WILDEST_MOVE for log in logs):
            return None
        factors = [log.exp() for log in logs]
    else:
        root = quotient.order - 1
        matrix = -slopes * point.pulls[:, None] / root
        matrix[diagonal] += point.largest - point.ratios
        factors = [factor.root(root) for factor in _solved(matrix, [arb(1)] * size)]
    y = balls.balls([(y * factor).mid() for y, factor in zip(point.y, factors, strict=True)])
    return y if all(entry > 0 for entry in y) else None


def _solved(matrix: Balls, right: list[Any]) -> list[Any]:
    """Solve a system with no bound on the error, since any positive vector gives bounds."""
    column = arb_mat(len(right), 1, right).mid()
    solution = arb_mat(matrix.tolist()).mid().solve(column, nonstop=True, algorithm="approx")
    return solution.mid().entries()
