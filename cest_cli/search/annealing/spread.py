"""Candidates for the problems whose eigenvectors spread over a whole component."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.search.annealing import cores, local, tactics
from cest_cli.search.annealing.attempt import BALL_SIZES, Candidate, Explorer, Opening
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.elite import is_even
from cest_cli.search.kernels.decoding import Decoder

POLISHING = 0.25
"""The share of a run's work that is kept for polishing its best vector."""
PATIENCE = 3
"""Polishing ends after so many tries in a row that gain nothing."""
LONG_PATIENCE = 6
"""A child that begins with polishing gets this patience."""
POLISHED_CHILDREN = 0.25
DISTURBED_CHILDREN = 0.4
"""These shares of the children begin by polishing, and are disturbed rather than reheated."""
PEELED_CHILDREN = 0.75

BALLS = 6
"""A scout tries this many balls, if each can have `LEAST_BALL_WORK`, which pays for cutting it out.
"""
LEAST_BALL_WORK = 3e6
RINGS = 0, 8, 16, 32
"""A ball around a large edge has so many more vertices."""
SURROUNDING_SIZE = 0.02

TACTICS = {
    Opening.FRESH: tactics.anneal,
    Opening.DECODED: tactics.decode,
    Opening.HOPPING: tactics.disturb,
    Opening.LAYERED: cores.anneal_in_layers,
    Opening.PEELED: cores.anneal_peeled,
}


def candidates(explorer: Explorer) -> list[Candidate]:
    task = explorer.task
    space = explorer.space
    component = task.component
    if component is None and space.whole.is_tensor and not space.problem.is_h_at(space.graph.order):
        return local.candidates(explorer)  # The Z-eigenvectors of a tensor may be of either kind.
    budget = (1 - POLISHING) * task.work if _can_polish(explorer) else task.work
    x = task.parent
    if component is None:
        component, x = _scouted(explorer, budget)
    chains = explorer.chains(space.objective(space.part(component)[0]))
    if x is None:
        _open(chains, task.opening, budget)
        vectors = _finished(explorer, chains)
    elif task.opening is Opening.CHILD:
        vectors = _children(explorer, chains, x, budget)
    elif task.opening is Opening.CROSSED:
        chains.climb(x, cold_sweeps=1)
        vectors = [
            tactics.polish(chains, reduce(chains.spliced, task.donors, x), task.work, PATIENCE)
        ]
    else:
        chains.climb(_surrounded(x, chains))
        vectors = _finished(explorer, chains)
    explorer.work = chains.work
    return [Candidate(component, x) for x in vectors]


def rehearsals(explorer: Explorer) -> list[Callable[[], object]]:
    """Return a call of each kernel of this strategy, on a single edge."""
    whole = explorer.space.whole
    edge = whole.members(np.array([whole.graph.sizes.argmax()]))

    def chains() -> Chains:
        return explorer.ball(whole, edge, 1)[0]

    ones = np.ones(chains().region.size)
    calls: list[Callable[[], object]] = [lambda: chains().climb(ones)]
    if _can_polish(explorer):
        calls.insert(0, lambda: chains().spliced(ones, ones))
    if whole.wants_odd_signs and whole.graph.uniform:
        decoder = Decoder(np.array([[0, 1]]), np.ones(1), is_compiled=True)
        calls.append(lambda: decoder.negatives(1, 1.0, explorer.rng))
    return calls


def _open(chains: Chains, opening: Opening, budget: float) -> None:
    tactics.start_anywhere(chains)
    if chains.region.wants_odd_signs:
        TACTICS[opening](chains, budget)


def _can_polish(explorer: Explorer) -> bool:
    """Polishing takes all the lanes for one run."""
    return explorer.space.can_splice and explorer.task.runs == 1


def _finished(explorer: Explorer, chains: Chains) -> list[Floats]:
    if not _can_polish(explorer):
        return chains.leaders(explorer.task.runs)
    budget = chains.work + POLISHING * explorer.task.work
    return [tactics.polish(chains, chains.best, budget, PATIENCE)]


def _children(explorer: Explorer, chains: Chains, parent: Floats, budget: float) -> list[Floats]:
    region = chains.region
    rng = explorer.rng
    chains.climb(parent)
    if _can_polish(explorer) and rng.random() < POLISHED_CHILDREN:
        parent = tactics.polish(chains, parent, explorer.task.work, LONG_PATIENCE)
        if not chains.is_within(budget / 2):
            return [parent]
        chains.climb(parent)

    has_hubs = not is_even(parent, region.problem.eig.exponent(region.graph.order))
    is_alone = explorer.task.runs == 1
    if (
        is_alone
        and cores.can_peel(region, chains.objective.is_compiled)
        and rng.random() < PEELED_CHILDREN
    ):
        cores.reheat_peeled(chains, budget)
    elif not region.wants_odd_signs or (has_hubs and rng.random() < DISTURBED_CHILDREN):
        tactics.disturb(chains, budget)
    elif has_hubs and is_alone:
        cores.reheat_in_layers(chains, budget)
    else:
        tactics.reheat(chains, budget)
    vectors = _finished(explorer, chains)
    return [chains.spliced(vectors[0], parent)] if _can_polish(explorer) else vectors


def _scouted(explorer: Explorer, budget: float) -> Candidate:
    """Return the best vector in the neighbourhoods of a few vertices or edges.

    On real data many clusters compete.
    """
    rng = explorer.rng
    whole = explorer.space.whole
    places = explorer.places(explorer.space.promising_vertices)
    at_edges = explorer.task.opening is Opening.LARGE_EDGES
    each = min(budget, LEAST_BALL_WORK if at_edges else max(budget / BALLS, LEAST_BALL_WORK))

    def explore_a_ball() -> tuple[Chains, Ints]:
        if at_edges:
            core = whole.members(explorer.favourites(explorer.space.large_edges, 1))
            size = len(core) + rng.choice(RINGS)
        else:
            core, size = np.array([next(places)]), rng.choice(BALL_SIZES)
        chains, vertices = explorer.ball(whole, core, size)
        _open(chains, Opening.FRESH, chains.work + each)
        return chains, vertices

    return explorer.best_of_balls(explore_a_ball, budget)[0]


def _surrounded(x: Floats, chains: Chains) -> Floats:
    """Copy x to every lane, with small entries of random signs in place of zeros, which cannot
    grow.
    """
    noise = SURROUNDING_SIZE * chains.rng.uniform(-1, 1, (len(x), chains.lanes))
    return np.where(x[:, None] == 0, noise, x[:, None] / np.abs(x).max())
