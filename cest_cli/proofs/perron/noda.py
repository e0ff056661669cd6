"""Newton–Noda steps toward a Perron vector.

In v = y^[k-1] the map G(v) = T y^(k-1) is concave and of degree 1, so G(v') ≤ G'(v) v' for every
v' > 0. Noda's step for the matrix G'(v) is v' = (μ − G'(v))⁻¹ v, with μ above every ratio. It
therefore lowers the largest ratio of the tensor too, from any start and with no line search.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import bicgstab

from cest_cli.model.tensors.derivative import Derivative
from cest_cli.model.tensors.factorisation import factorise, is_affordable
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress

MAX_ENTRIES = 6e7
"""The matrix may have this many entries, and then takes about 2 GB to build."""
KRYLOV_WORK = 3e10
"""All steps together get this many multiplications, where a factorisation is too costly."""
VECTOR_WORK = 20
"""One iteration of BiCGSTAB does this work for each row, beside its two products."""
LARGEST_RESIDUAL = 0.5
"""The right-hand side is all ones, so this keeps it positive."""
RESTARTS = 4
"""Rounding lets the method's own residual drift from the true one."""


class Noda:
    def __init__(self, tensor: Tensor, diagonal: Floats, progress: Progress) -> None:
        self.tensor = tensor
        self.diagonal = diagonal
        self.progress = progress
        self.derivative = Derivative(tensor.graph, 0.0, abs(tensor.problem.coupling))
        self.direct: bool | None = None
        self.work_left = KRYLOV_WORK

    def step(self, y: Floats, shift: float) -> Floats | None:
        """Return the factors v'/v.

        Solving for those keeps tiny entries as accurate as large ones.
        """
        graph = self.tensor.graph
        k = self.tensor.order
        if (graph.sizes**2).sum() > MAX_ENTRIES:
            return None
        coupling = self.derivative.sparse(y)
        coupling.data *= y[coupling.indices] / (k - 1)
        coupling.data /= np.repeat(power(y, k - 1), np.diff(coupling.indptr))
        matrix = sp.diags_array(np.broadcast_to(shift - self.diagonal, y.shape)) - coupling
        if self.direct is None:
            self.direct = is_affordable(matrix.tocsr())
        ones = np.ones(len(y))
        if self.direct:
            factors = factorise(matrix, self.progress)
            solution = None if factors is None else factors.solve(ones)
        else:
            solution = self._iterate(matrix.tocsr(), ones)
        usable = solution is not None and (solution > 0).all() and np.isfinite(solution).all()
        return solution if usable else None

    def _iterate(self, matrix: Any, ones: Floats) -> Floats | None:
        """Solve by BiCGSTAB. Any solution whose right-hand side is still positive will do."""

        def spend(_: Floats) -> None:
            self.work_left -= 2 * matrix.nnz + VECTOR_WORK * len(ones)
            if self.work_left < 0 or self.progress.stopped:
                raise TimeoutError

        jacobi = sp.diags_array(1 / matrix.diagonal())
        solution = np.zeros_like(ones)
        try:
            for _ in range(RESTARTS):
                with np.errstate(all="ignore"):
                    solution, _ = bicgstab(
                        matrix,
                        ones,
                        solution,
                        rtol=0,
                        atol=LARGEST_RESIDUAL,
                        M=jacobi,
                        callback=spend,
                    )
                if (matrix @ solution > 0).all():
                    return solution
        except TimeoutError:
            pass
        return None
