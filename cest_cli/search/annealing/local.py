"""Candidates for the Z problems of A, whose eigenvectors live on few vertices.

The best one may hang on a single pair of edges, while a lesser one is found from nearly anywhere.
So a scout climbs from hundreds of edges, and favours those that `promising_edges` ranks first.
"""

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.search.annealing import tactics
from cest_cli.search.annealing.attempt import BALL_SIZES, Candidate, Explorer
from cest_cli.search.annealing.chains import SHORTEST_CALL, Chains
from cest_cli.search.annealing.moves import Moves
from cest_cli.search.annealing.objective import compiled_sweep_work

SCOUTING = 0.6
"""The share of the work for finding a place. The rest improves the vector there."""
CHEAP_SWEEP = 5e4
CHEAP_SWEEP_FOR_NUMPY = 2e4
"""Up to this much compiled work, sweeping the whole costs less than cutting out neighbourhoods."""
SUPPORT = 0.03
"""Entries below this share of the largest hardly count."""


def candidates(explorer: Explorer) -> list[Candidate]:
    task = explorer.task
    if task.component is not None and task.parent is not None:
        return _improved(explorer, Candidate(task.component, task.parent), task.work)
    if task.runs > 1:  # To stay independent, they must not improve on one another's vectors.
        return _scouted(explorer, task.work)
    (found,) = _scouted(explorer, SCOUTING * task.work)
    return _improved(explorer, found, (1 - SCOUTING) * task.work)


def _scouted(explorer: Explorer, budget: float) -> list[Candidate]:
    """Return the best of many climbs that each start from one edge."""
    space = explorer.space
    cheap = CHEAP_SWEEP if space.backend.compiled else CHEAP_SWEEP_FOR_NUMPY
    if compiled_sweep_work(space.whole) > cheap:
        edges = explorer.places(space.promising_edges)
        return explorer.best_of_balls(lambda: _explore_a_ball(explorer, next(edges)), budget)
    chains = explorer.chains(space.objective(space.whole))
    while True:
        count = chains.starts_for_a_call(budget)
        _climb_from(chains, explorer.favourites(space.promising_edges, count))
        if not chains.is_within(budget):
            return [explorer.placed(slice(None), x) for x in chains.leaders(explorer.task.runs)]


def _explore_a_ball(explorer: Explorer, edge: int) -> tuple[Chains, Ints]:
    """Climb from the edges at one edge's vertices, and from others in the ball around it."""
    whole = explorer.space.whole
    rng = explorer.rng
    core = whole.members(np.array([edge]))
    chains, vertices = explorer.ball(whole, core, rng.choice(BALL_SIZES))
    edge_count = chains.region.graph.edge_count
    enough = chains.lanes * (1 + edge_count // chains.lanes)
    count = min(enough, chains.starts_for_a_call(chains.work + SHORTEST_CALL))
    edges = rng.integers(edge_count, size=count)
    at_core = chains.region.touching(np.searchsorted(vertices, core))
    edges[: chains.lanes] = rng.choice(at_core, chains.lanes)
    _climb_from(chains, edges)
    return chains, vertices


def _climb_from(chains: Chains, edges: Ints) -> None:
    chains.climb(Moves(chains.region, len(edges), chains.rng).on_edges(edges))


def _improved(explorer: Explorer, start: Candidate, budget: float) -> list[Candidate]:
    """Disturb the vector within a neighbourhood of its support."""
    region = explorer.space.part(start.component)[0]
    x = start.vector
    core = np.flatnonzero(np.abs(x) > SUPPORT * np.abs(x).max())
    chains, vertices = explorer.ball(region, core, len(core) + explorer.rng.choice(BALL_SIZES))
    cutting = chains.work
    chains.climb(x[vertices] + chains.objective.step.norm.least)
    tactics.disturb(chains, cutting + budget)

    def widened(entries: Floats) -> Candidate:
        vector = np.zeros(region.size)
        vector[vertices] = entries
        return Candidate(start.component, vector)

    return [widened(entries) for entries in chains.leaders(explorer.task.runs)]
