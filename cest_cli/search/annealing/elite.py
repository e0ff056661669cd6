"""The best vectors so far, each on its own component, and the one that they give on the whole."""

from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.problems.spreading import best_spread
from cest_cli.runtime.arrays import Floats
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
    def __init__(self, components: Components[Hypergraph], log: RunLog) -> None:
        self.components = components
        self.log = log
        self.parents: list[tuple[int, Run]] = []
        """The best few with distinct values, best first, each with its component."""
        self.best_in: dict[int, Run] = {}
        """The best of each component, kept only when the extreme may be spread over them."""

    def joins(self, run: Run) -> bool:
        """A Z minimum that is positive in every component falls further when spread over them."""
        problem = self.log.problem
        is_wanted = problem.spreads_at(self.log.order) and problem.sign < 0
        return is_wanted and self.components.count > 1 and run.value > 0

    @property
    def is_joining(self) -> bool:
        return bool(self.parents) and self.joins(self.parents[0][1])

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
        if run.vector is None:
            return
        rank = self.log.rank
        if self.joins(run) and rank(run) > rank(self.best_in.get(component)):
            self.best_in[component] = run
        ranked = sorted([*self.parents, (component, run)], key=lambda p: rank(p[1]), reverse=True)
        self.parents = []
        for parent in ranked:
            gap = abs(self.parents[-1][1].value - parent[1].value) if self.parents else np.inf
            if gap > SAME * abs(parent[1].value) and len(self.parents) < PARENTS:
                self.parents.append(parent)

    def publish(self, outcomes: list[tuple[int, Run]]) -> None:
        """Put the best vector so far in the log, and those of the outcomes that tie with it."""
        if not self.parents:
            return
        best = self.parents[0][1]
        if self.is_joining:
            self.log.consider(self._combined(best))
            return
        for component, run in [self.parents[0], *outcomes]:
            if run.vector is not None and self.log.same(run.value, best.value):
                self.log.consider(replace(run, vector=self._joined([(component, 1.0, run)])))

    def _combined(self, best: Run) -> Run:
        """Return the best combination of the components' best vectors."""
        k = self.log.order
        p = self.log.problem.eig.exponent(k)
        sign = self.log.problem.sign
        spread = best_spread(np.array([sign * run.value for run in self.best_in.values()]), p, k)
        factors = np.exp(spread.log_scales)
        pieces = list(zip(self.best_in, factors, self.best_in.values(), strict=True))
        return replace(best, value=sign * spread.objective, vector=self._joined(pieces))

    def _joined(self, pieces: list[tuple[int, float, Run]]) -> Floats:
        """Return one vector on the whole hypergraph, from multiples of vectors on components."""
        vector = np.zeros(len(self.components.of_vertex))
        for component, factor, run in pieces:
            assert run.vector is not None
            vector[self.components.of_vertex == component] = factor * run.vector
        return vector
