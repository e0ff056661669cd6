"""Annealing a *core* of the edges by itself, for large hypergraphs with hubs.

In sparse data a hub has many edges with a vertex of their own, which can always have their best
sign. Sweeps over the whole would never flip the hub, since those vertices hold it fast until they
have followed. So the *peeled* core leaves those edges out.

In dense data a few thousand edges hold most of the value, and no one temperature suits both them
and the rest. So *layers* anneal the largest entries first, and then ever more of them.
"""

import math

import numpy as np

from cest_cli.model.tensors.columns import adjacency
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.jit.lanes import power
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
LAST_FLIPS = 0.005
"""Small entries freeze only far below the band."""
AT_ONE_HUB = 0.01, 0.2
"""Where the diagonal holds the vector at one hub, only this share of it is free to flip."""
MOST_SUPPORT = 0.5
"""The peeled edges count for at most this share of an entry's pull.

As part of the diagonal they would otherwise let it swell and shrink far more than they do.
"""


def can_peel(region: Region, is_compiled: bool) -> bool:
    is_h = region.problem.is_h_at(region.graph.order)
    return is_h and region.wants_odd_signs and region.peeled(is_compiled) is not None


def anneal_peeled(chains: Chains, budget: float) -> None:
    _on_the_peeled_core(chains, budget, tactics.BAND[0])


def reheat_peeled(chains: Chains, budget: float) -> None:
    _on_the_peeled_core(chains, budget, tactics.log_uniform(chains.rng, 2 * LAST_FLIPS, 0.09))


def _on_the_peeled_core(chains: Chains, budget: float, first_flips: float) -> None:
    """The peeled edges join the diagonal, by as much as they add at the best vector so far."""
    if (peeled := chains.region.peeled(chains.objective.is_compiled)) is None:
        return tactics.reheat(chains, budget)
    core, vertices = peeled
    problem = core.problem
    x = chains.best
    own = x[vertices]
    pulls = problem.sign * problem.coupling * adjacency(core.graph)(own)
    slack = chains.value - core.diagonal
    support = slack - pulls / power(own, core.graph.order - 1)
    inner = _chains_on(core, chains, core.diagonal + np.clip(support, 0, MOST_SUPPORT * slack))
    inner.climb(own, cold_sweeps=2)
    inner.forget()
    is_at_one_hub = problem.sign * problem.diagonal > 0
    share = tactics.log_uniform(chains.rng, *AT_ONE_HUB) if is_at_one_hub else 1
    inner.anneal(budget - chains.work, share * first_flips, share * LAST_FLIPS)
    chains.forget()
    return chains.climb(_widened(chains, x, inner, vertices), cold_sweeps=tactics.FIRST_SWEEPS)


def layer_count(region: Region) -> int:
    """Return how many cores there can be inside a region."""
    depth = math.log(region.graph.edge_count / FEWEST_CORE_EDGES, WIDENING)
    return min(max(int(depth), 0), MOST_LAYERS)


def anneal_in_layers(chains: Chains, budget: float) -> None:
    """Anneal from the innermost core."""
    _in_layers(chains, layer_count(chains.region), budget)


def reheat_in_layers(chains: Chains, budget: float) -> None:
    """Reheat from any core, or from none."""
    _in_layers(chains, int(chains.rng.integers(layer_count(chains.region) + 1)), budget)


def _in_layers(chains: Chains, layers: int, budget: float) -> None:
    """Each layer gets the same work."""
    region = chains.region
    x = chains.best
    sizes = np.abs(x)
    each = (budget - chains.work) / (layers + 1)
    for layer in range(layers, 0, -1):
        if chains.progress.stopped:
            break
        core, vertices = region.core(sizes, region.graph.edge_count // WIDENING**layer)
        inner = _chains_on(core, chains)
        inner.climb(x[vertices], cold_sweeps=2)
        tactics.reheat(inner, each)
        x = _widened(chains, np.copysign(sizes, x), inner, vertices)
    if layers:
        chains.climb(x, cold_sweeps=2)
    tactics.reheat(chains, budget)


def _chains_on(core: Region, outer: Chains, diagonal: Floats | None = None) -> Chains:
    objective = Objective(core, outer.objective.is_compiled, outer.objective.dtype, diagonal)
    return Chains(objective, outer.lanes, outer.rng, outer.progress)


def _widened(outer: Chains, x: Floats, inner: Chains, vertices: Ints) -> Floats:
    """Return the best vector of a core amid a shrunken x, and charge the core's work."""
    outer.work += inner.work + CORE_MEMBERSHIP_WORK * len(outer.region.graph.members)
    x = OUTSIDE_SIZE * x / np.abs(x).max()
    x[vertices] = inner.best / np.abs(inner.best).max()
    return x
