"""The entries of a nonnegative eigenvector that are too small for an iteration to see.

They change neither the eigenvalue nor the other entries, but a ranking reads them. With those held
fixed, u = log y solves log (c A y^(k-1))_i = log (λ − a d_i) + (p−1) u_i, for T = a D + c A. The
left side is convex in u. From p = k on its slopes add up to at most p − 1, so Newton's method
converges. Below that there may be several solutions, and plain steps from below find
the least.
"""

from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, restrict
from cest_cli.model.tensors.logarithms import LEAST_LOG, LogAdjacency
from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.progress import Progress

SETTLED = 1e-11
ROUNDING = 1e-13
"""A logarithm is settled when a step would move it by the first, plus this share of its size."""
NEWTON_STEPS = 60
PLAIN_STEPS = 2000
MAX_WORK = 2e8
"""All plain steps together visit at most this many memberships."""
MAX_ENTRIES = 2.5e7
"""The matrix for Newton's method may have this many entries."""
NUDGE = 1 + 1e-12
"""This keeps Newton's matrix from being singular where the slopes add up to exactly p − 1."""
LONGEST_FALL = 1000
"""Near a singular matrix Newton's step is enormous, and rounding would swamp all that follows. So
one step takes a logarithm down by at most this much or its own size, and never above that of the
largest entry.
"""


class Tail(NamedTuple):
    logs: Floats
    is_settled: bool


def settle(
    graph: EdgeSet,
    logs: Floats,
    tail: Flags,
    gaps: Floats | float,
    power: float,
    progress: Progress,
) -> Tail:
    """Return the logarithms with the tail put right, as far as the work allows. −inf stays as it
    is.

    No entry may exceed 1. On the tail, (A y^(k-1))_i is to be gaps_i · y_i^power.
    """
    if np.min(gaps) <= 0:
        return Tail(logs, False)
    starts = graph.offsets[:-1]
    touches_tail = np.logical_or.reduceat(tail[graph.members], starts)
    has_no_zero = np.logical_and.reduceat(np.isfinite(logs)[graph.members], starts)
    part, vertices = restrict(graph, np.flatnonzero(touches_tail & has_no_zero))
    free = tail[vertices]
    own = logs[vertices]
    adjacency = LogAdjacency(part)

    takes_newton = power >= graph.order - 1 and (part.sizes**2).sum() < MAX_ENTRIES
    is_settled = False
    for step in range(min(PLAIN_STEPS, NEWTON_STEPS + int(MAX_WORK / len(part.members)))):
        wanted = np.maximum((adjacency(own)[free] - np.log(gaps)) / power, LEAST_LOG)
        change = wanted - own[free]
        is_settled = bool((np.abs(change) <= SETTLED + ROUNDING * np.abs(wanted)).all())
        if is_settled or progress.stopped:
            break
        factors = None
        if takes_newton and step < NEWTON_STEPS:
            from cest_cli.model.tensors.factorisation import (  # Slow to import.
                factorise,
                is_affordable,
            )

            matrix = newton_matrix(adjacency, own, power)[free][:, free]
            factors = factorise(matrix, progress) if is_affordable(matrix) else None
        takes_newton = factors is not None
        if factors is not None:
            lowest = own[free] - np.maximum(LONGEST_FALL, np.abs(own[free]))
            wanted = np.clip(own[free] + factors.solve(power * change), lowest, 0)
        own[free] = wanted
    settled = logs.copy()
    settled[vertices] = own
    return Tail(settled, is_settled)


def newton_matrix(adjacency: LogAdjacency, logs: Floats, power: float) -> Any:
    """Return minus the derivative of the errors, at the logarithms of the latest product."""
    import scipy.sparse as sp

    return sp.csr_array(power * NUDGE * sp.eye_array(len(logs)) - adjacency.derivative(logs))
