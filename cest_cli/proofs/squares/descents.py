"""What a proof may ask of the search: its best vectors, and descents from new starts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.squares.pieces import Pieces
from cest_cli.runtime.arrays import Floats
from cest_cli.search.annealing.generations import Search
from cest_cli.search.finishing import finish_all
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent
from cest_cli.search.run import Run, Start
from cest_cli.search.run_log import RunLog

MAX_ITER = 200
"""A descent that needs more is not near an optimum that a proof could use."""
RANDOM_STARTS = 32
"""So many random starts are taken where none is given.

The ascent takes starts one by one, so it never gets more.
"""
NEARLY_BEST = 1e-6
"""Vectors this close to the best are worth polishing, to see whether they tie with it."""
PROMISING = 0.9
"""A climb is promising above this share of the best value.

A short climb that ends below this is not finished.
"""
NUMPY_BELOW = 2000
"""A piece with fewer memberships than this is not worth compiled kernels."""
REPORTED = 4
"""So many of each batch of descents join the search's parents."""
REAL_GAIN = 1 / 100
"""A real gain is this share of a proof's tolerance. A smaller gain is only rounding."""
ZERO = 1e-15
CLOSE_TO_ZERO = 5e-9
"""A value within the first of 0 counts as 0, and its proof stops within the second."""

_NUMPY = Backend("scipy")


class Descents:
    """A proof asks this for vectors, which lie on one piece. Under a named method there is no
    search to tell of better ones, and they serve the proof alone.
    """

    def __init__(
        self,
        pieces: Pieces,
        job: Job,
        log: RunLog,
        search: Search | None,
        tolerance: Callable[[float], float],
    ) -> None:
        self._pieces = pieces
        self._job = job
        self._log = log
        self._search = search
        self._tolerance = tolerance
        self._may_vanish = isinstance(job.graph, SymmetricTensor)
        """Whether the extreme may be 0 with no theorem to say so, as a semidefinite form's is."""

    @property
    def objective(self) -> float:
        """The best signed objective that a vector has attained."""
        best = self._log.best
        return -np.inf if best is None else self._job.problem.sign * best.value

    def tolerance(self, objective: float) -> float:
        """No bound in doubles meets a value of 0, so by default a proof stops close to it."""
        settings = self._job.settings
        is_default = settings.proof_time is None and settings.time_limit is None
        if self._may_vanish and is_default and abs(objective) <= ZERO:
            return CLOSE_TO_ZERO
        return self._tolerance(objective)

    def is_beaten_by(self, objective: float) -> bool:
        return objective > self.objective + REAL_GAIN * self.tolerance(objective)

    def vectors(self, piece: int) -> list[Floats]:
        """Return the best vectors that are known on a piece, if there are any."""
        _, vertices = self._pieces[piece]
        runs = self._log.best, *self._log.optima
        known = [run.vector for run in runs if run and run.vector is not None]
        if self._pieces.cover is not None:  # Only a vector that lies within the clique is its own.
            inside = [x for x in known if np.count_nonzero(x[vertices]) == np.count_nonzero(x)]
            return [x[vertices] for x in inside]
        vectors = [x[vertices] for x in known if x[vertices].any()]
        return vectors + (self._search.best_on(piece) if self._search else [])

    def descend(self, piece: int, starts: list[Floats]) -> list[Floats]:
        """Return the best of the local optima that these starts lead to, or else random ones."""
        if not starts and self._pieces.cover is not None:
            starts = self._promising(piece)
            if not starts:
                return []
        ranked = self._runs_from(piece, starts)
        if not ranked:
            return []
        if self._search is not None:
            reported = ranked[:REPORTED]
            if self._pieces.cover is not None:
                reported = self._on_component(piece, ranked[0])
            self._search.take_in(self._pieces.component(piece), reported)
        best = ranked[0].value
        slack = NEARLY_BEST * (abs(best) + self._may_vanish)
        close = [run for run in ranked if abs(best - run.value) <= slack]
        return [run.vector for run in close if run.vector is not None]

    def _promising(self, piece: int) -> list[Floats]:
        """Return starts that may beat the search on a clique.

        Real data has thousands, and few can.
        """
        graph, _ = self._pieces[piece]
        indices = range(self._log.runs, self._log.runs + RANDOM_STARTS)
        seed = self._job.settings.seed
        random = [Start(seed, index, positive=True).vector(graph.vertex_count) for index in indices]
        tensor = Tensor(graph, self._job.problem, _NUMPY)
        climbed, values = ascent.climbed_together(tensor, np.column_stack(random))
        best = np.argsort(-values, kind="stable")[:REPORTED]
        return [climbed[:, start] for start in best if values[start] > PROMISING * self.objective]

    def _runs_from(self, piece: int, vectors: list[Floats]) -> list[Run]:
        """Return the runs from these starts, the best first."""
        job = self._job
        graph, _ = self._pieces[piece]
        # A hypergraph's search compiles no kernel for many starts, and this is not worth one.
        is_compiled = isinstance(graph, SymmetricTensor) and len(graph.members) >= NUMPY_BELOW
        tensor = Tensor(graph, job.problem, job.backend if is_compiled else _NUMPY)
        given: list[Floats | None] = [x for x in vectors if x.any()] or [None] * RANDOM_STARTS
        if ascent.suits(tensor):
            given = given[:RANDOM_STARTS]
        starts = [
            Start(job.settings.seed, index, x, job.traced)
            for index, x in enumerate(given, self._log.runs)
        ]
        settings = replace(job.settings, max_iter=min(MAX_ITER, job.settings.max_iter))
        runs = finish_all(tensor, starts, settings, self._pieces.whole.progress)
        finite = [run for run in runs if np.isfinite(run.value)]
        return sorted(finite, key=self._log.rank, reverse=True)

    def _on_component(self, piece: int, run: Run) -> list[Run]:
        """Return an optimum on a clique, made one on its component if it beats the search's."""
        if not self.is_beaten_by(run.value):
            return []
        x = np.zeros(self._job.graph.vertex_count)
        x[self._pieces[piece][1]] = run.vector
        part, vertices = self._pieces.whole.part(self._pieces.component(piece))
        tensor = Tensor(part.graph, self._job.problem, _NUMPY)
        start = Start(0, run.index, x[vertices])
        return list(finish_all(tensor, [start], self._job.settings, part.progress))
