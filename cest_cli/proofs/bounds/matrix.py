"""At k = 2 the tensor is a symmetric matrix, and both kinds of eigenvalue are its own.

LAPACK finds an extreme eigenvalue outright. ARPACK only gives a Rayleigh quotient, which bounds
from the wrong side, so a factorisation of the shifted matrix must confirm it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.bounds import radius, zero_minimum
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import UNDERFLOW, Bound
from cest_cli.proofs.bounds.evidence import Definite
from cest_cli.runtime.arrays import EPSILON, Floats
from cest_cli.runtime.progress import Progress

SMALL = 400
"""Up to this many rows, LAPACK is done before SciPy's solvers are imported."""
LAPACK_ERRORS = 8
"""LAPACK's eigenvalues are right to this many times (n + 16) ε times the norm."""
MARGIN = 1e-10
"""The factorisation is of the matrix shifted this far past the value, relatively."""

LANCZOS_VECTORS = 32
LANCZOS_TOL = 1e-12
LANCZOS_WORK = 2e10
FEWEST_RESTARTS = 20
MOST_RESTARTS = 500
"""The work decides between these. Where a factorisation can take over, the fewest will do."""
ROUGH_RESTARTS = 3
ROUGH_TOL = 1e-2
"""A rough run of this tolerance gives a vector to fall back on, should a stop come first."""


def bound(part: Analysis, problem: Problem) -> Bound | None:
    if part.graph.order != 2:
        return None
    from cest_cli.model.tensors.derivative import Derivative

    part.progress.begin("Solving the matrix problem")
    derivative = Derivative(part.graph, problem.diagonal, problem.coupling)
    # The wanted eigenvalue is the least of this one.
    matrix = -problem.sign * derivative.sparse(np.ones(part.graph.vertex_count))
    if matrix.shape[0] > SMALL:
        return _by_lanczos(part, problem, matrix)
    values, vectors = np.linalg.eigh(matrix.toarray())
    error = LAPACK_ERRORS * (len(values) + 16) * EPSILON * _norm(part, problem)
    return _from_floor(part, problem, values[0] - error, vectors[:, 0])


def _norm(part: Analysis, problem: Problem) -> float:
    """Errors are relative to the terms of each entry, before a loop or a shift cancels them."""
    return (problem.diagonal + abs(problem.coupling)) * float(part.graph.degrees.max())


def _from_floor(part: Analysis, problem: Problem, floor: float, vector: Floats) -> Bound:
    """Return the bound, given a number below every eigenvalue of the matrix as it was formed."""
    summing = 0.0
    if part.graph.weights is not None:
        summing = part.rounding * problem.diagonal * float(part.graph.degrees.max())
    floor = float(floor) - summing - 4 * EPSILON * _norm(part, problem) - UNDERFLOW
    reason = "at order 2 it is a matrix eigenvalue"
    return Bound(-problem.sign * floor, reason, vector, evidence=Definite())


def _by_lanczos(part: Analysis, problem: Problem, matrix: Any) -> Bound:
    """Where it cannot be confirmed, a weaker theorem stands in."""
    norm = _norm(part, problem)
    zero = zero_minimum.bound(part, problem)

    @cache
    def weaker() -> Bound:
        return zero or radius.bound(part, problem)

    def below_all() -> float:
        return -problem.sign * weaker().value - MARGIN * norm

    vector = _least_vector(matrix, below_all, part.progress)
    if vector is None:
        return weaker()
    value = float(vector @ (matrix @ vector))
    shift = value - MARGIN * abs(value) - 64 * EPSILON * norm  # The latter for a value of 0.
    floor = -np.inf if part.progress.stopped else _confirm(matrix, shift, part.progress)
    floor -= value - shift  # Room for a certificate's own factor.
    if floor == -np.inf or (zero and floor <= 0):
        return replace(weaker(), vector=vector)
    return _from_floor(part, problem, floor, vector)


def _least_vector(matrix: Any, below_all: Callable[[], float], progress: Progress) -> Floats | None:
    """Find the least eigenvector by Lanczos, and on the inverse if that is slow, as on long, thin
    graphs.
    """
    import scipy.sparse as sp

    from cest_cli.model.tensors.factorisation import (
        MAX_DENSE,
        factorise,
        is_affordable,
        is_feasible,
    )

    size = matrix.shape[0]
    restart_work = LANCZOS_VECTORS * (matrix.nnz + 2 * LANCZOS_VECTORS * size)
    restarts = max(FEWEST_RESTARTS, min(MOST_RESTARTS, int(LANCZOS_WORK / restart_work)))
    lanczos = partial(_lanczos, size, progress)
    rough = lanczos(matrix.dot, "SA", ROUGH_RESTARTS, ROUGH_TOL) if size > MAX_DENSE else None
    vector = lanczos(matrix.dot, "SA", FEWEST_RESTARTS if is_affordable(matrix) else restarts)
    if vector is None and not progress.stopped and is_feasible(matrix):
        factors = factorise(matrix - below_all() * sp.eye_array(size), progress)
        if factors is not None:
            vector = lanczos(factors.solve, "LA", restarts)
    return rough if vector is None and progress.stopped else vector


def _lanczos(
    size: int,
    progress: Progress,
    multiply: Callable[[Floats], Floats],
    which: str,
    restarts: int,
    tol: float = LANCZOS_TOL,
) -> Floats | None:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    def stoppable(x: Floats) -> Floats:
        if progress.stopped:
            raise TimeoutError
        return multiply(x)

    operator = LinearOperator((size, size), stoppable, dtype=float)
    start = np.random.default_rng(0).standard_normal(size)
    try:
        _, vectors = eigsh(
            operator, 1, which=which, v0=start, ncv=LANCZOS_VECTORS, maxiter=restarts, tol=tol
        )
    except (ArpackError, TimeoutError):
        return None
    return vectors[:, 0]


def _confirm(matrix: Any, shift: float, progress: Progress) -> float:
    """Return a number below every eigenvalue: nearly `shift` if that is one, and otherwise −inf.

    If elimination on M − shift·I has positive pivots, that matrix is within the backward error
    of a positive definite one. The error is at most c·ε·|L||U| entrywise, for rows of length c.
    """
    import scipy.sparse as sp

    from cest_cli.model.tensors.factorisation import (
        MAX_DENSE,
        dense_cholesky,
        factorise,
        is_feasible,
    )

    size = matrix.shape[0]
    shifted = matrix - shift * sp.eye_array(size)
    if is_feasible(matrix):
        factors = factorise(shifted, progress)
        if factors is None or not (factors.U.diagonal() > 0).all():
            return -np.inf
        lower = abs(factors.L)
        upper = abs(factors.U)
        length = np.bincount(lower.indices).max()
    elif size <= MAX_DENSE and (factor := dense_cholesky(shifted.toarray(), progress)) is not None:
        lower = np.abs(factor, out=factor)
        upper = factor.T
        length = size
    else:
        return -np.inf
    return shift - (length + 2) * EPSILON * float((lower @ (upper @ np.ones(size))).max())
