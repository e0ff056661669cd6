"""Candidates where there is no coordinate step, so that CEST must do all the climbing."""

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.search.annealing.attempt import Attempt, Candidate, Explorer, Opening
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
            found.append(Candidate(task.component, _proposal(moves, task, is_first=not found)))
    return [
        Candidate(component, x / np.abs(x).max() + NUDGE * rng.standard_normal(len(x)))
        for component, x in found
    ]


def _proposal(moves: Moves, task: Attempt, *, is_first: bool) -> Floats:
    if task.opening is Opening.GUESSED and is_first and task.parent is not None:
        return task.parent
    if task.opening is Opening.CHILD and task.parent is not None:
        return moves.disturbed(task.parent)[:, 0]
    if moves.region.is_tensor:  # Its terms may want any sizes, and not only any signs.
        return moves.rng.standard_normal(moves.region.size)
    return moves.anywhere()[:, 0]
