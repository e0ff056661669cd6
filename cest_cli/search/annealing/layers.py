"""Annealing in layers, for large hypergraphs with hubs.

A few thousand edges then hold most of the value, and no one temperature suits both them and the
rest. So anneal the *core* of the largest entries by itself, where sweeps are cheap, and then ever
wider cores. Each layer gets the same work.
"""

import math

import numpy as np

from cest_cli.search.annealing import tactics
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.objective import Objective
from cest_cli.search.annealing.region import Region

WIDENING = 4
FEWEST_CORE_EDGES = 100
MOST_LAYERS = 5
OUTSIDE_SIZE = 0.1
"""Shrunken by this, the other entries follow the core on the next sweep and cannot undo it."""
CORE_MEMBERSHIP_WORK = 10


def count_for(region: Region) -> int:
    """Return how many cores there can be inside a region."""
    depth = math.log(region.graph.edge_count / FEWEST_CORE_EDGES, WIDENING)
    return min(max(int(depth), 0), MOST_LAYERS)


def anneal(chains: Chains, budget: float) -> None:
    """Anneal from the innermost core."""
    _widen(chains, count_for(chains.region), budget)


def reheat(chains: Chains, budget: float) -> None:
    """Reheat from any core, or from none."""
    _widen(chains, int(chains.rng.integers(count_for(chains.region) + 1)), budget)


def _widen(chains: Chains, layers: int, budget: float) -> None:
    region = chains.region
    objective = chains.objective
    x = chains.best
    sizes = np.abs(x)
    each = (budget - chains.work) / (layers + 1)
    for layer in range(layers, 0, -1):
        if chains.progress.stopped:
            break
        core, vertices = region.core(sizes, region.graph.edge_count // WIDENING**layer)
        on_the_core = Objective(core, objective.is_compiled, objective.dtype)
        inner = Chains(on_the_core, chains.lanes, chains.rng, chains.progress)
        inner.climb(x[vertices], cold_sweeps=2)
        tactics.reheat(inner, each)
        x = OUTSIDE_SIZE * sizes / sizes.max() * np.sign(x)
        x[vertices] = inner.best / np.abs(inner.best).max()
        chains.work += inner.work + CORE_MEMBERSHIP_WORK * len(region.graph.members)
    if layers:
        chains.climb(x, cold_sweeps=2)
    tactics.reheat(chains, budget)
