"""The best vectors so far, each on its own component, and the one that they give on the whole."""

from dataclasses import replace

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.search.bests import ComponentBests
from cest_cli.search.run import Run
from cest_cli.search.run_log import SAME, RunLog

PARENTS = 6
EVEN_SHARE = 0.25
"""An even vector has its norm on this share of the vertices.

For H min of A, random hypergraphs have about 0.6, and real data has below 0.1.
"""


def is_even(x: Floats, exponent: float) -> bool:
    """Tell whether a good share of the vertices carry its norm."""
    masses = (np.abs(x) / np.abs(x).max()) ** exponent
    return bool(masses.sum() ** 2 >= EVEN_SHARE * len(x) * (masses * masses).sum())


class Elite:
    def __init__(self, bests: ComponentBests, log: RunLog) -> None:
        self.bests = bests
        self.log = log
        self.parents: list[tuple[int, Run]] = []
        """The best few with distinct values, best first, each with its component."""

    @property
    def is_joining(self) -> bool:
        """A Z minimum that is positive in every component falls further when spread over them."""
        return bool(self.parents) and self.bests.needs_every_component

    @property
    def is_even(self) -> bool:
        """Whether the best vector is spread evenly."""
        if not self.parents or (best := self.parents[0][1].vector) is None:
            return False
        return is_even(best, self.log.problem.eig.exponent(self.log.order))

    @property
    def to_beat(self) -> float:
        """The sign · λ below which a vector would not be kept."""
        if self.is_joining or len(self.parents) < PARENTS:
            return -np.inf
        return self.log.problem.sign * self.parents[-1][1].value

    def adopt(self, component: int, run: Run) -> None:
        """Keep a vector if it is among the best, and let it compete in the log."""
        if run.vector is None:
            return
        rank = self.log.rank
        self.bests.offer(component, run.vector, self.log.problem.sign * run.value)
        ranked = sorted([*self.parents, (component, run)], key=lambda p: rank(p[1]), reverse=True)
        self.parents = []
        for parent in ranked:
            gap = abs(self.parents[-1][1].value - parent[1].value) if self.parents else np.inf
            if gap > SAME * abs(parent[1].value) and len(self.parents) < PARENTS:
                self.parents.append(parent)
        if self.log.same(run.value, self.parents[0][1].value):
            self.log.consider(replace(run, vector=self.bests.on_the_whole(component, run.vector)))
