"""Candidates for p below k, whose optimum lies on a dense group of vertices."""

import numpy as np

from cest_cli.search.annealing.attempt import BALL_SIZES, Candidate, Explorer
from cest_cli.search.annealing.moves import Moves
from cest_cli.search.methods import ascent

GROUP_SIZES = 8, *BALL_SIZES[:3]
SCOUTING_ROUNDS = 4
UNEVENNESS = 0.1, 1, 1, 3
"""These powers of a start's entries range from nearly equal ones to a few large ones."""
LARGE = 0.1
REVIVED = 0.05
"""The neighbours of a parent's entries above the first gain up to the second."""
HEAVIEST_CHANCE = 0.3
"""How many of a vertex's heaviest edges a scout chooses among is geometric, with this chance."""


def candidates(explorer: Explorer) -> list[Candidate]:
    task = explorer.task
    rng = explorer.rng
    if task.component is None:
        return [_scouted(explorer)]
    region = explorer.space.part(task.component)[0]
    if task.parent is None:
        unevenness = rng.choice(UNEVENNESS)
        return [Candidate(task.component, rng.exponential(size=region.size) ** unevenness)]
    x = Moves(region, 1, rng).disturbed(task.parent)[:, 0]
    # The ascent never revives an entry of 0, so the neighbours of the large ones get a chance.
    neighbours = region.members(region.touching(np.flatnonzero(x > LARGE)))
    x[neighbours] += REVIVED * rng.random(len(neighbours))
    return [Candidate(task.component, x)]


def _scouted(explorer: Explorer) -> Candidate:
    """Return the best of short climbs in the neighbourhoods of promising and of random edges."""
    whole = explorer.space.whole
    rng = explorer.rng
    p = whole.problem.eig.exponent(whole.graph.order)
    best = None
    best_value = 0.0
    work = 0
    places = explorer.places(explorer.space.promising_vertices)
    while best is None or (work < explorer.task.work and not explorer.progress.stopped):
        edges = whole.touching(np.array([next(places)]))
        if whole.graph.weights is not None:  # Keep the heaviest few.
            edges = edges[
                np.argsort(-whole.graph.weights[edges])[: 1 + rng.geometric(HEAVIEST_CHANCE)]
            ]
        core = whole.members(rng.choice(edges, 1))
        ball, vertices, cost = whole.ball(core, rng.choice(GROUP_SIZES), rng)
        support = ascent.ActiveSet(ball.graph, p)
        start = rng.random(ball.size) + np.isin(vertices, core)
        entries, value = support.climb(start, SCOUTING_ROUNDS)
        if best is None or value > best_value:
            best = (vertices[support.vertices], entries)
            best_value = value
        work += cost + support.work
    return explorer.placed(*best)
