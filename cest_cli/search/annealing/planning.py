"""Which attempts a generation makes.

No way of starting a run is best on every input. So the early generations try each *opening* in
turn, and later ones mostly repeat those that have done best.
"""

from dataclasses import replace
from itertools import count, cycle
from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.search.annealing import cores
from cest_cli.search.annealing.attempt import Attempt, Opening
from cest_cli.search.annealing.elite import Elite
from cest_cli.search.annealing.schedule import Phase, Stage
from cest_cli.search.annealing.space import SearchSpace, Strategy

FEWEST_VERTICES_FOR_SCOUTS = 80
"""Below this many vertices, a neighbourhood is nearly the whole hypergraph."""
FOR_HUBS = Opening.SCOUT, Opening.HOPPING, Opening.LAYERED
"""These openings are of no use where the best vector is spread evenly."""
RARE = 0.1
"""If large edges are rarer than this, some runs look around them alone."""
IMITATED = 3
"""A later run mostly opens as one of so many best independent runs did."""
TRYING = 0.25
"""The share of later independent runs that still try each opening in turn."""
CHILDREN = 3 / 8
"""Children are this share of a generation."""
EVEN_CHILDREN = 1 / 8
"""Children are this share where the best vector is spread evenly.

Most children then fall back to their parent.
"""


class Independent(NamedTuple):
    """The outcome of a run that knew nothing of the others."""

    value: float
    opening: Opening


class Planner:
    def __init__(
        self,
        space: SearchSpace,
        elite: Elite,
        runs_in_an_attempt: int,
        guess: tuple[int, Floats] | None,
    ) -> None:
        """The guess is a vector on one component, from which the first attempt starts."""
        shares_lanes = runs_in_an_attempt > 1 and space.strategy is Strategy.SPREAD
        self._guess = None if space.is_featureless or shares_lanes else guess
        self.independents: list[Independent] = []
        self._space = space
        self._elite = elite
        self._runs_in_an_attempt = runs_in_an_attempt
        self._openings = cycle(_openings(space, runs_in_an_attempt))
        self._crossed: set[int] = set()
        self._scouts = count()
        self._component_turns = count()
        self._rng = np.random.default_rng([space.settings.seed, 0, 1])

    def generation(self, stage: Stage, first: int, contenders: list[int]) -> list[Attempt]:
        """Plan attempts for runs numbered from `first`, in the components that can still win."""
        parents = [parent for parent in self._elite.parents if parent[0] in contenders]
        indices = range(first, first + stage.runs, self._runs_in_an_attempt)
        children = 0
        if parents and stage.phase is Phase.IMPROVING:
            children = min(round(self._share_of_children() * len(indices)), len(indices) - 1)

        tasks = []
        for place, index in enumerate(indices):
            runs = min(self._runs_in_an_attempt, indices.stop - index)
            task = Attempt(index, runs, runs * stage.work, to_beat=self._elite.to_beat)
            if self._guess is not None:
                component, x = self._guess
                tasks.append(replace(task, opening=Opening.GUESSED, component=component, parent=x))
                self._guess = None
            elif not place and (crossing := self.crossing(task)):
                tasks.append(crossing)
            elif self._elite.is_joining and place % 2:
                tasks.append(self._in_the_next_component(task, contenders))
            elif place >= len(indices) - children:
                # The cube gives over half of the children to the best of six parents.
                component, parent = parents[int(len(parents) * self._rng.random() ** 3)]
                tasks.append(_child(task, component, parent.vector))
            else:
                tasks.append(self._independent(task, stage.phase, contenders))
        return tasks

    def crossing(self, task: Attempt) -> Attempt | None:
        """Return the attempt that crosses the best vectors, if they have hubs and some are new."""
        parents = self._elite.parents
        if not (parents and self._space.can_splice and task.runs == 1) or self._is_even:
            return None
        component, best = parents[0]
        donors = [run for home, run in parents[1:] if home == component]
        if not (fresh := [run for run in donors if run.index not in self._crossed]):
            return None
        self._crossed |= {run.index for run in fresh}
        vectors = tuple(run.vector for run in fresh if run.vector is not None)
        return replace(
            task, opening=Opening.CROSSED, component=component, parent=best.vector, donors=vectors
        )

    def for_the_neglected(self, first: int, work: float, contenders: list[int]) -> list[Attempt]:
        """Plan a run in each component that has no vector yet."""
        objectives = self._elite.bests.objectives
        neglected = [c for c in contenders if objectives[c] == -np.inf]
        return [Attempt(i, 1, work, Opening.FRESH, c) for i, c in enumerate(neglected, first)]

    @property
    def _is_even(self) -> bool:
        return self._space.strategy is Strategy.SPREAD and self._elite.is_even

    def _share_of_children(self) -> float:
        return EVEN_CHILDREN if self._is_even else CHILDREN

    def _in_the_next_component(self, task: Attempt, contenders: list[int]) -> Attempt:
        """Every component counts when the extreme is spread over them, so each takes its turn."""
        component = contenders[next(self._component_turns) % len(contenders)]
        leader = self._elite.bests.of(component)
        if leader is not None and self._rng.random() >= TRYING:
            return _child(task, component, leader)
        return replace(task, opening=Opening.FRESH, component=component)

    def _independent(self, task: Attempt, phase: Phase, contenders: list[int]) -> Attempt:
        opening = self._next_opening(phase)
        if opening in (Opening.SCOUT, Opening.LARGE_EDGES):
            return replace(task, opening=opening, turn=next(self._scouts))
        # Half go to the likeliest component, and the others to each in turn.
        turn = 0 if self._rng.random() < 0.5 else next(self._component_turns)
        return replace(task, opening=opening, component=contenders[turn % len(contenders)])

    def _next_opening(self, phase: Phase) -> Opening:
        useless = FOR_HUBS if self._is_even and phase is not Phase.TRYING else ()
        known = [run for run in self.independents if run.opening not in (*useless, Opening.GUESSED)]
        if phase is Phase.TRYING or not known or self._rng.random() < TRYING:
            return next(opening for opening in self._openings if opening not in useless)
        best = sorted(known, key=lambda run: -self._space.problem.sign * run.value)[:IMITATED]
        return best[self._rng.integers(len(best))].opening


def _child(task: Attempt, component: int, parent: Floats | None) -> Attempt:
    return replace(task, opening=Opening.CHILD, component=component, parent=parent)


def _openings(space: SearchSpace, runs_in_an_attempt: int) -> list[Opening]:
    if space.strategy is Strategy.LOCAL:
        return [Opening.SCOUT]
    if space.strategy is not Strategy.SPREAD:
        return [Opening.SCOUT, Opening.FRESH]
    whole = space.whole
    openings = [Opening.FRESH]
    if space.is_featureless:
        return openings
    if whole.wants_odd_signs and whole.graph.uniform:
        openings.append(Opening.DECODED)
    if runs_in_an_attempt == 1:  # The others follow one best vector, in all the lanes.
        if whole.wants_odd_signs and 0 < len(space.large_edges) < RARE * whole.graph.edge_count:
            openings = [Opening.LARGE_EDGES, Opening.LARGE_EDGES, *openings]
        if cores.can_peel(whole, space.backend.compiled):
            openings.insert(0, Opening.PEELED)
        if whole.size >= FEWEST_VERTICES_FOR_SCOUTS or whole.is_tensor:
            openings.append(Opening.SCOUT)
        openings.append(Opening.HOPPING)
        if cores.layer_count(whole):
            openings.append(Opening.LAYERED)
    return openings
