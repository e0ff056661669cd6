"""Above p = k the problem is concave in x^[p], and every positive y bounds its maximum.

With ‖y‖_p = 1 and the ratios r_i = (A y^(k-1))_i / y_i^(p-1), the p-spectral radius is at most
(k/p) max r + (1 − k/p) A y^k. The iteration y ← (A y^(k-1))^(1/(p−1)) makes the ratios equal.
"""

import numpy as np

from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.problems.problem import Problem
from cest_cli.model.problems.spreading import best_spread, over_components
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import Holder
from cest_cli.proofs.perron.balance import Balance
from cest_cli.runtime.arrays import Ints

REASON = "the Collatz–Wielandt bound for a p-norm"
SMALL = 300
"""Components with fewer edges than this are solved together."""


def bounds(whole: Analysis, problem: Problem) -> ComponentBounds | None:
    k = whole.graph.order
    p = problem.eig.exponent(k)
    if not (p > k and problem.is_adjacency_max):
        return None
    whole.progress.begin("Closing the bounds")
    homes = whole.components.of_vertex
    upper_bounds = np.empty(whole.components.count)
    values = np.empty(whole.components.count)
    positive = np.empty(len(homes))
    logs = np.empty(len(homes))
    history: list[float] = []
    for part, vertices in _batches(whole):
        balance = Balance(part.components, part.backend, p, part.rounding, part.tol, part.progress)
        logs[vertices] = balance.finish()
        positive[vertices] = balance.positive
        own = np.unique(homes[vertices])
        upper_bounds[own] = balance.uppers
        values[own] = balance.values
        history = max(history, balance.history, key=len)

    logs += best_spread(values, p, k).log_scales[homes]
    value = over_components(problem, k, upper_bounds)
    bound = Bound(value, REASON, np.exp(logs - logs.max()), history=tuple(history), logs=logs)
    return ComponentBounds.settled(bound, upper_bounds, Holder(positive))


def _batches(whole: Analysis) -> list[tuple[Analysis, Ints | slice]]:
    """Return each large component and all the small ones together, with their vertices."""
    of_edge = whole.components.of_edge
    is_small = np.bincount(of_edge) < SMALL
    batches = [whole.part(index) for index in np.flatnonzero(~is_small).tolist()]
    if is_small.any():
        small, vertices = restrict(whole.graph, np.flatnonzero(is_small[of_edge]))
        batches.append((whole.derive(small), vertices))
    return batches
