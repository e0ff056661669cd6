"""What one attempt of the search is asked to do, and what it has to do that with."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.progress import Progress
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.objective import LANES, Objective
from cest_cli.search.annealing.region import Region
from cest_cli.search.annealing.space import SearchSpace

BALL_SIZES = 16, 48, 150, 500
SCOUTS = 8
"""The promising vertices or edges are dealt among this many scouts."""


class Opening(Enum):
    """How a run begins. Only the last three know anything of the other runs."""

    SCOUT = "In small neighbourhoods, in any component."
    LARGE_EDGES = "Around the few largest edges of mixed sizes, in any component."
    FRESH = "From a random vector on a whole component."
    DECODED = "From signs that satisfy the heaviest edges."
    LAYERED = "From a random vector, annealed among its largest entries first."
    PEELED = "From a random vector, annealed without the edges that can always be satisfied."
    GUESSED = "From the Perron vector, with signs that suit it."
    HOPPING = "From a random vector, by changing a few large entries at a time."
    CROSSED = "From the best vector, with the patches that gain from the next best."
    SETTLING = "From the best vector, only to converge, where its run had no time for that."
    CHILD = "From one of the best vectors so far."


DEPENDENT = Opening.CHILD, Opening.CROSSED, Opening.SETTLING


@dataclass(frozen=True)
class Attempt:
    index: int
    """This is the number of the attempt's first run."""
    runs: int
    """NumPy makes several runs at once, in the lanes of one array."""
    work: float
    """This work is for all of the runs together."""
    opening: Opening = Opening.SCOUT
    component: int | None = None
    """The component is None for a scout."""
    parent: Floats | None = None
    """The vector on that component to go on from, if the opening has one."""
    donors: tuple[Floats, ...] = ()
    """These vectors are crossed with the parent."""
    turn: int = 0
    """For a scout, how many scouts came before it."""
    to_beat: float = -np.inf
    """A vector is wanted back only if its sign · λ reaches this."""


class Candidate(NamedTuple):
    component: int
    vector: Floats
    """The vector lies on that component alone."""


@dataclass
class Explorer:
    """What the strategies share in making one attempt."""

    space: SearchSpace
    task: Attempt
    rng: np.random.Generator
    progress: Progress
    work: float = 0.0
    """The work of the sweeps on a whole component, which may be more than was allowed."""

    def chains(self, objective: Objective) -> Chains:
        return Chains(objective, LANES * self.task.runs, self.rng, self.progress)

    def ball(self, region: Region, core: Ints, size: int) -> tuple[Chains, Ints]:
        """Return chains on the neighbourhood of some vertices, and where it lies in the region."""
        ball, vertices, work = region.ball(core, size, self.rng)
        chains = self.chains(self.space.new_objective(ball))
        chains.work += work
        return chains, vertices

    def best_of_balls(
        self, explore: Callable[[], tuple[Chains, Ints]], budget: float
    ) -> list[Candidate]:
        """Explore balls of the whole until the budget is spent. The best gives every candidate."""
        best, best_vertices = explore()
        work = best.work
        while work < budget and not self.progress.stopped:
            chains, vertices = explore()
            work += chains.work
            if chains.value > best.value:
                best = chains
                best_vertices = vertices
        return [self.placed(best_vertices, x) for x in best.leaders(self.task.runs)]

    def places(self, ranked: Ints) -> Iterator[int]:
        """Yield places to try. The first scouts take every other one from a share of their own."""
        if self.task.turn < SCOUTS:
            for place in ranked[self.task.turn :: SCOUTS]:
                yield int(place)
                yield int(self.favourites(ranked, 1)[0])
        while True:
            yield int(self.favourites(ranked, 1)[0])

    def favourites(self, ranked: Ints, count: int) -> Ints:
        """Draw places from a ranked list.

        Half are drawn evenly. The others are as likely among the first 10 as the next 90.
        """
        draws = self.rng.random(count)
        is_even = self.rng.random(count) < 0.5
        places = np.where(is_even, len(ranked) * draws, (len(ranked) + 1) ** draws - 1)
        return ranked[places.astype(int)]

    def placed(self, vertices: Ints | slice, entries: Floats) -> Candidate:
        """Return a vector on some vertices of the whole, cut to the best of the open components."""
        x = np.zeros(self.space.whole.size)
        x[vertices] = entries
        homes = self.space.components.of_vertex
        component = int(homes[np.where(np.isin(homes, self.space.unsettled), abs(x), -1).argmax()])
        return Candidate(component, x[self.space.part(component)[1]])
