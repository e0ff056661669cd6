"""Solving with the Laplacian's derivative at equal entries, which is a graph's Laplacian."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.tensors.backend import work_of
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress

Solve = Callable[[Floats], Floats]

SHIFT = 1e-9
"""The shift is this times the degrees. It makes the matrix regular."""
MOST_PAIRS = 10**7
MOST_FILL = 30
"""The entries of the factors, over the work of one product."""

_solvers = WeakKeyDictionary[Hypergraph, Solve | None]()
_lock = Lock()


def laplacian_solver(graph: Hypergraph, progress: Progress) -> Solve | None:
    """Return a solver, or None if it is too costly.

    All the batches of a process share one factorisation.
    """
    with _lock:
        if graph not in _solvers:
            _solvers[graph] = _solver(graph, progress)
        return _solvers[graph]


@contextmanager
def sharing_a_solver(graph: Hypergraph) -> Iterator[None]:
    """Free the factors afterwards, since a result keeps its hypergraph alive."""
    try:
        yield
    finally:
        _solvers.pop(graph, None)


def _solver(graph: Hypergraph, progress: Progress) -> Solve | None:
    import scipy.sparse as sp

    from cest_cli.model.tensors.derivative import Derivative
    from cest_cli.model.tensors.factorisation import factorise, is_affordable

    if (graph.sizes**2).sum() > MOST_PAIRS:
        return None
    coupling = Derivative(graph, 0.0, 1.0).sparse(np.ones(graph.vertex_count))
    matrix = (sp.diags_array((graph.order - 1 + SHIFT) * graph.degrees) - coupling).tocsr()
    factors = factorise(matrix, progress) if is_affordable(matrix) else None
    if factors is None or factors.nnz > MOST_FILL * work_of(graph):
        return None
    return lambda excess: np.asarray(factors.solve(excess - excess.mean(axis=0)))
