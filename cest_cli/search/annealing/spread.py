"""Candidates for the problems whose eigenvectors spread over a whole component."""

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.search.annealing import layers, tactics
from cest_cli.search.annealing.attempt import BALL_SIZES, Candidate, Explorer, Opening
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.elite import is_even

POLISHING = 0.25
"""The share of a run's work that is kept for polishing its best vector."""
PATIENCE = 3
"""Polishing ends after so many tries in a row that gain nothing."""
LONG_PATIENCE = 6
"""A child that begins with polishing gets this patience."""
MOST_INTERPRETED_MEMBERSHIPS = 10_000
POLISHED_CHILDREN = 0.25
DISTURBED_CHILDREN = 0.4
"""These shares of the children begin by polishing, and are disturbed rather than reheated."""

BALLS = 6
"""A scout tries this many balls, if each can have `LEAST_BALL_WORK`, which pays for cutting it out.
"""
LEAST_BALL_WORK = 3e6
SURROUNDING_SIZE = 0.02

TACTICS = {
    Opening.FRESH: tactics.anneal,
    Opening.DECODED: tactics.decode,
    Opening.HOPPING: tactics.disturb,
    Opening.LAYERED: layers.anneal,
}


def candidates(explorer: Explorer) -> list[Candidate]:
    task = explorer.task
    space = explorer.space
    budget = (1 - POLISHING) * task.work if _can_polish(explorer) else task.work
    if task.component is None:
        component, x = _scouted(explorer, budget)
        chains = explorer.chains(space.objective(space.part(component)[0]))
        chains.climb(_surrounded(x, chains))
        return [Candidate(component, x) for x in _finished(explorer, chains)]

    chains = explorer.chains(space.objective(space.part(task.component)[0]))
    if task.parent is None:
        _open(chains, task.opening, budget)
        vectors = _finished(explorer, chains)
    else:
        vectors = _children(explorer, chains, task.parent, budget)
    return [Candidate(task.component, x) for x in vectors]


def rehearse(explorer: Explorer) -> None:
    """Call each kernel once, on a single edge."""
    whole = explorer.space.whole
    chains, _ = explorer.ball(whole, whole.members(np.zeros(1, int)), whole.graph.order)
    _open(chains, Opening.DECODED, budget=0)
    if _can_polish(explorer):
        chains.spliced(chains.best, chains.best)


def _open(chains: Chains, opening: Opening, budget: float) -> None:
    tactics.start_anywhere(chains)
    if chains.region.wants_odd_signs:
        TACTICS[opening](chains, budget)


def _can_polish(explorer: Explorer) -> bool:
    """Polishing takes all the lanes for one run, and without a compiler it loops in Python."""
    space = explorer.space
    whole = explorer.space.whole
    if not space.backend.compiled and len(space.graph.members) > MOST_INTERPRETED_MEMBERSHIPS:
        return False
    is_h = whole.problem.is_h_at(whole.graph.order)
    return is_h and whole.wants_odd_signs and explorer.task.runs == 1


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
    if not region.wants_odd_signs or (has_hubs and rng.random() < DISTURBED_CHILDREN):
        tactics.disturb(chains, budget)
    elif has_hubs and explorer.task.runs == 1:
        layers.reheat(chains, budget)
    else:
        tactics.reheat(chains, budget)
    vectors = _finished(explorer, chains)
    return [chains.spliced(vectors[0], parent)] if _can_polish(explorer) else vectors


def _scouted(explorer: Explorer, budget: float) -> Candidate:
    """Return the best vector in the neighbourhoods of a few vertices.

    On real data many clusters compete.
    """
    rng = explorer.rng
    places = explorer.places(explorer.space.promising_vertices)
    each = min(budget, max(budget / BALLS, LEAST_BALL_WORK))

    def explore_a_ball() -> tuple[Chains, Ints]:
        core = np.array([next(places)])
        chains, vertices = explorer.ball(explorer.space.whole, core, rng.choice(BALL_SIZES))
        _open(chains, Opening.FRESH, chains.work + each)
        return chains, vertices

    return explorer.best_of_balls(explore_a_ball, budget)[0]


def _surrounded(x: Floats, chains: Chains) -> Floats:
    """Copy x to every lane, with small entries of random signs in place of zeros, which cannot
    grow.
    """
    noise = SURROUNDING_SIZE * chains.rng.uniform(-1, 1, (len(x), chains.lanes))
    return np.where(x[:, None] == 0, noise, x[:, None] / np.abs(x).max())
