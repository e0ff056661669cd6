"""The entries of a Perron vector that are too small for the iteration to see.

They change neither the eigenvalue nor the other entries, but a ranking reads them. With those held
fixed, u = log y solves log (c A y^(k-1))_i = log (λ − a d_i) + (k−1) u_i, for T = a D + c A. The
left side is convex in u, so Newton's method converges from anywhere.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from cest_cli.arrays import Flags, Floats
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.tensors.factorisation import factorise, is_affordable
from cest_cli.tensors.logarithms import LogAdjacency
from cest_cli.watch import Watch

SETTLED = 1e-10
NEWTON_STEPS = 60
PLAIN_STEPS = 2000
MAX_WORK = 2e8


def settle(
    graph: Hypergraph, y: Floats, tail: Flags, gaps: Floats, power: float, watch: Watch
) -> Floats | None:
    """The logarithms of y with its tail put right, or None if that was out of reach.

    On the tail, (A y^(k-1))_i is to be gaps_i · y_i^power.
    """
    touched = np.logical_or.reduceat(tail[graph.members], graph.offsets[:-1])
    part, vertices = restrict(graph, np.flatnonzero(touched))
    free = tail[vertices]
    adjacency = LogAdjacency(part)
    logs = np.log(y[vertices])
    if gaps.min() <= 0:
        return None
    is_direct = (part.sizes**2).sum() < MAX_WORK / 8
    for step in range(min(PLAIN_STEPS, NEWTON_STEPS + int(MAX_WORK / len(part.members)))):
        errors = (adjacency(logs) - power * logs)[free] - np.log(gaps)
        if (np.abs(errors) <= SETTLED + 1e-14 * power * np.abs(logs[free])).all():
            settled = np.log(y)
            settled[vertices] = logs
            return settled
        if watch.stopped:
            break
        factors = None
        if is_direct and step < NEWTON_STEPS:
            matrix = newton_matrix(adjacency, logs, power)[free][:, free]
            factors = factorise(matrix, watch) if is_affordable(matrix) else None
        is_direct = factors is not None
        logs[free] += errors / power if factors is None else factors.solve(errors)
    return None


def newton_matrix(adjacency: LogAdjacency, logs: Floats, power: float) -> Any:
    """Minus the derivative of the errors, at the logarithms of the latest product."""
    return sp.csr_array(power * (1 + 1e-12) * sp.eye_array(len(logs)) - adjacency.derivative(logs))
