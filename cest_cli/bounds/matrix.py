"""At k = 2 the tensor is a symmetric matrix, and both kinds of eigenvalue are its own.

LAPACK finds an extreme eigenvalue outright. ARPACK only gives a Rayleigh quotient, which bounds
from the wrong side, so a factorisation of the shifted matrix must confirm it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from cest_cli.arrays import EPSILON, Floats
from cest_cli.bounds import radius, zero_minimum
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import UNDERFLOW, Bound
from cest_cli.bounds.evidence import Definite
from cest_cli.problems.problem import Problem
from cest_cli.watch import Watch

SMALL = 400
"""Up to this many rows, LAPACK is done before SciPy's solvers are imported."""
LANCZOS_WORK = 2e10
MARGIN = 1e-10


def bound(part: Analysis, problem: Problem) -> Bound | None:
    if part.graph.order != 2:
        return None
    from cest_cli.tensors.derivative import Derivative

    part.watch.begin("Solving the matrix problem")
    derivative = Derivative(part.graph, problem.diagonal, problem.coupling)
    matrix = -problem.sign * derivative.sparse(np.ones(part.graph.vertex_count))
    # Errors are relative to the terms of each entry, before a loop or a shift cancels them.
    degree = float(part.graph.degrees.max())
    norm = (problem.diagonal + abs(problem.coupling)) * degree
    summing = 0 if part.graph.weights is None else part.rounding * problem.diagonal * degree
    if matrix.shape[0] <= SMALL:
        values, vectors = np.linalg.eigh(matrix.toarray())
        floor = values[0] - 8 * (len(values) + 16) * EPSILON * norm
        vector = vectors[:, 0]
    else:

        @cache
        def weaker() -> Bound:
            return zero_minimum.bound(part, problem) or radius.bound(part, problem)

        found = _least_vector(
            matrix, lambda: -problem.sign * weaker().value - MARGIN * norm, part.watch
        )
        if found is None:
            return weaker()
        vector = found
        value = float(found @ (matrix @ found))
        shift = value - MARGIN * abs(value) - 64 * EPSILON * norm
        floor = -np.inf if part.watch.stopped else _confirm(matrix, shift, part.watch)
        floor -= value - shift  # Room for a certificate's own factor.
        if floor <= (0 if zero_minimum.bound(part, problem) else -np.inf):
            return replace(weaker(), vector=vector)
    far = -problem.sign * (float(floor) - summing - 4 * EPSILON * norm - UNDERFLOW)
    return Bound(far, "at order 2 it is a matrix eigenvalue", vector, evidence=Definite())


def _least_vector(matrix: Any, floor: Callable[[], float], watch: Watch) -> Floats | None:
    """By Lanczos, and on the inverse if that is slow, as on long, thin graphs."""
    import scipy.sparse as sp
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    from cest_cli.tensors.factorisation import MAX_DENSE, factorise, is_affordable, is_feasible

    size = matrix.shape[0]

    def lanczos(multiply: Any, which: str, restarts: int, tol: float = 1e-12) -> Floats | None:
        def watched(x: Floats) -> Floats:
            if watch.stopped:
                raise TimeoutError
            return multiply(x)

        operator = LinearOperator(matrix.shape, watched, dtype=float)
        start = np.random.default_rng(0).standard_normal(size)
        try:
            _, found = eigsh(operator, 1, which=which, v0=start, ncv=32, maxiter=restarts, tol=tol)
        except (ArpackError, TimeoutError):
            return None
        return found[:, 0]

    restarts = max(20, min(500, int(LANCZOS_WORK / (32 * (matrix.nnz + 64 * size)))))
    rough = lanczos(matrix.dot, "SA", 3, 1e-2) if size > MAX_DENSE else None  # In case of a stop.
    vector = lanczos(matrix.dot, "SA", 20 if is_affordable(matrix) else restarts)
    if vector is None and not watch.stopped and is_feasible(matrix):
        factors = factorise(matrix - floor() * sp.eye_array(size), watch)
        vector = factors and lanczos(factors.solve, "LA", restarts)
    return rough if vector is None and watch.stopped else vector


def _confirm(matrix: Any, shift: float, watch: Watch) -> float:
    """A number below every eigenvalue: nearly `shift` if that is one, and otherwise −inf.

    If elimination on M − shift·I has positive pivots, that matrix is within the backward error
    of a positive definite one. The error is at most c·ε·|L||U| entrywise, for rows of length c.
    """
    import scipy.sparse as sp

    from cest_cli.tensors.factorisation import MAX_DENSE, dense_cholesky, factorise, is_feasible

    size = matrix.shape[0]
    shifted = matrix - shift * sp.eye_array(size)
    if is_feasible(matrix):
        factors = factorise(shifted, watch)
        if factors is None or not (factors.U.diagonal() > 0).all():
            return -np.inf
        lower = abs(factors.L)
        upper = abs(factors.U)
        length = np.bincount(lower.indices).max()
    elif size <= MAX_DENSE and (factor := dense_cholesky(shifted.toarray(), watch)) is not None:
        lower = np.abs(factor, out=factor)
        upper = factor.T
        length = size
    else:
        return -np.inf
    return shift - (length + 2) * EPSILON * float((lower @ (upper @ np.ones(size))).max())
