"""Elimination without pivoting, for matrices on which it is affordable."""

import atexit
import os
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import solve_triangular
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress, wait_unless

MAX_SEPARATOR = 1600
"""A dense block of this size is eliminated in a fraction of a second."""
MAX_DENSE = 12000
"""A dense factorisation takes at most this many rows. A dense factor then takes about 1 GB."""
DENSE_ROW = 8
"""A row is dense if it has this many times `MAX_SEPARATOR` entries."""
KERNEL_ROUNDS = 24
"""Each round takes at least the leaves off a tree, and most trees are shallower."""
BLOCK = 512


def is_affordable(matrix: Any) -> bool:
    """Judge the fill by the widest level of a breadth-first search from the rim of the kernel.

    A level separates the graph, and elimination ends in a dense block of about that size.
    """
    if matrix.shape[0] <= MAX_SEPARATOR:
        return True
    if _has_dense_row(matrix):
        return False
    graph = kernel(matrix)
    levels = np.zeros(1, int)
    if graph.shape[0] <= MAX_SEPARATOR:
        return True
    # Before SciPy 1.15, `dijkstra` refuses 64-bit indices.
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    for _ in range(2):
        distances = dijkstra(graph, indices=int(levels.argmax()), unweighted=True)
        levels = np.where(np.isfinite(distances), distances, 0).astype(int)
    return bool(np.bincount(levels).max() <= MAX_SEPARATOR)


def is_feasible(matrix: Any) -> bool:
    """Tell whether one sparse factorisation is the best way, though it may take many seconds."""
    if is_affordable(matrix):
        return True
    return not _has_dense_row(matrix) and kernel(matrix).shape[0] <= MAX_DENSE < matrix.shape[0]


def _has_dense_row(matrix: Any) -> bool:
    """The ordering is quadratic in such a row."""
    return bool(np.diff(matrix.indptr).max() > DENSE_ROW * MAX_SEPARATOR)


def kernel(matrix: Any) -> Any:
    """Return the matrix's graph, less the vertices that can be eliminated with no fill.

    Those have at most two neighbours. A path of them becomes one edge between its ends.
    """
    graph = sp.csr_array((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)
    for _ in range(KERNEL_ROUNDS):
        graph = sp.csr_array(sp.triu(graph, 1) + sp.tril(graph, -1))
        thin = np.diff(graph.indptr) <= 2
        if thin.all():
            return graph[:0, :0]
        if not thin.any():
            break
        count, path_of = connected_components(graph[thin][:, thin], directed=False)
        rest = graph[~thin]
        links = rest[:, thin].tocoo()
        ends = sp.csr_array((links.data, (links.row, path_of[links.col])), (rest.shape[0], count))
        graph = rest[:, ~thin] + ends @ ends.T
    return graph


class _Owner(threading.Thread):
    """This thread makes SuperLU's factors and frees them, since no other thread can free them."""

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self._work = work
        self._released = SimpleQueue[None]()
        self.is_released = False
        self.factors: Any = None
        self.ready = Future[bool]()
        """This tells, once the work is done, whether every pivot was other than 0."""

    def run(self) -> None:
        try:
            with suppress(RuntimeError):
                self.factors = self._work()
            self.ready.set_result(self.factors is not None)
        except BaseException as error:
            self.ready.set_exception(error)
        self._released.get()
        self.factors = None

    def release(self) -> None:
        """This takes no lock, and so is safe in a finalizer."""
        self.is_released = True
        self._released.put(None)


def _owners() -> list[_Owner]:
    return [thread for thread in threading.enumerate() if isinstance(thread, _Owner)]


def _free_all() -> None:
    for owner in _owners():
        owner.release()
        owner.join()


def _wait_until_freed() -> None:
    for owner in _owners():
        if owner.is_released and owner.ready.done():
            owner.join()


# SciPy raises an error if Python discards a thread that owns factors, as it does at these moments.
atexit.register(_free_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait_until_freed)


class Factors:
    """This stands for SuperLU's factors, which are freed when it is."""

    def __init__(self, owner: _Owner) -> None:
        self._owner = owner
        weakref.finalize(self, owner.release)

    def solve(self, values: Floats) -> Any:
        return self._owner.factors.solve(values)

    def __getattr__(self, name: str) -> Any:
        """An array is copied, since it would keep the factors alive."""
        value = getattr(self._owner.factors, name)
        return value.copy() if isinstance(value, np.ndarray) else value


def factorise(matrix: Any, progress: Progress) -> Factors | None:
    """Return the LU factors under a symmetric ordering. None if a pivot is zero, or on a stop."""
    if progress.stopped:
        return None
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0}
    work = partial(splu, sp.csc_matrix(matrix), options={"SymmetricMode": True}, **options)
    factors = Factors(owner := _Owner(work))
    owner.start()
    is_made = wait_unless(lambda: progress.stopped, owner.ready.result)
    return factors if is_made and np.array_equal(factors.perm_r, factors.perm_c) else None


def dense_cholesky(matrix: Floats, progress: Progress) -> Floats | None:
    """Return the lower factor, in place. None if the matrix is not positive definite, or on a stop.

    It goes a block of columns at a time, since one call of LAPACK could not be interrupted.
    """
    for first in range(0, len(matrix), BLOCK):
        if progress.stopped:
            return None
        last = first + BLOCK
        panel = matrix[first:, first:last]
        panel -= matrix[first:, :first] @ matrix[first:last, :first].T
        try:
            panel[:BLOCK] = np.linalg.cholesky(panel[:BLOCK])
        except np.linalg.LinAlgError:
            return None
        if last < len(matrix):
            panel[BLOCK:] = solve_triangular(panel[:BLOCK], panel[BLOCK:].T, lower=True).T
            matrix[first:last, last:] = 0
    return matrix
