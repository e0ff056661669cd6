"""Candidates where there is no coordinate step, so that CEST must do all the climbing."""

import numpy as np

from cest_cli.search.annealing.attempt import Candidate, Explorer
from cest_cli.search.annealing.moves import Moves

NUDGE = 1e-3
"""This noise takes a proposal off any saddle point, the largest entry being 1."""


def candidates(explorer: Explorer) -> list[Candidate]:
    space = explorer.space
    task = explorer.task
    rng = explorer.rng
    if task.component is None:
        moves = Moves(space.whole, 1, rng)
        turns = task.turn * task.runs + np.arange(task.runs)
        vertices = space.promising_vertices[turns % len(space.promising_vertices)]
        found = [explorer.placed(slice(None), moves.at_vertex(vertex)) for vertex in vertices]
    else:
        moves = Moves(space.part(task.component)[0], 1, rng)
        found = []
        for _ in range(task.runs):
            proposal = moves.anywhere() if task.parent is None else moves.disturbed(task.parent)
            found.append(Candidate(task.component, proposal[:, 0]))
    return [
        Candidate(component, x / np.abs(x).max() + NUDGE * rng.standard_normal(len(x)))
        for component, x in found
    ]
