"""What a proof may ask of the search: its best vectors, and descents from new starts."""

from dataclasses import replace

import numpy as np

from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.squares.pieces import Pieces
from cest_cli.runtime.arrays import Floats
from cest_cli.search.annealing.generations import Generations
from cest_cli.search.finishing import finish_all
from cest_cli.search.job import Job
from cest_cli.search.methods import ascent
from cest_cli.search.run import Run, Start
from cest_cli.search.run_log import RunLog
from cest_cli.solver.instance import Instance

MAX_ITER = 200
"""A descent that needs more is not near an optimum that a proof could use."""
RANDOM_STARTS = 32
"""Where none is given. The ascent takes starts one by one, so it never gets more."""
NEARLY_BEST = 1e-6
"""Vectors this close to the best are worth polishing, to see whether they tie with it."""
PROMISING = 0.9
"""Of the best value. A short climb that ends below this is not finished."""
REPORTED = 4
"""Of each batch of descents, so many join the search's parents."""
REAL_GAIN = 1 / 100
"""Of a proof's tolerance. A smaller gain is only rounding."""

_NUMPY = Backend("scipy")  # There is too little work to compile for.


class ProofSearch:
    """Without a search to tell, as under a named method, better vectors serve the proof alone."""

    def __init__(
        self, instance: Instance, pieces: Pieces, job: Job, log: RunLog, search: Generations | None
    ) -> None:
        self._tolerance = instance.tolerance(job.problem)
        self._pieces = pieces
        self._job = job
        self._log = log
        self._search = search

    @property
    def merit(self) -> float:
        best = self._log.best
        return -np.inf if best is None else self._job.problem.sign * best.value

    def tolerance(self, merit: float) -> float:
        return self._tolerance.at(merit)

    def is_beaten_by(self, merit: float) -> bool:
        return merit > self.merit + REAL_GAIN * self.tolerance(merit)

    def vectors(self, piece: int) -> list[Floats]:
        _, vertices = self._pieces[piece]
        runs = self._log.best, *self._log.optima
        known = [run.vector for run in runs if run and run.vector is not None]
        if self._pieces.cover is not None:  # Only a vector that lies within the clique is its own.
            inside = [x for x in known if np.count_nonzero(x[vertices]) == np.count_nonzero(x)]
            return [x[vertices] for x in inside]
        vectors = [x[vertices] for x in known if x[vertices].any()]
        for component, run in self._search.elite.parents if self._search else []:
            if component == piece and run.vector is not None:
                return [*vectors, run.vector]
        return vectors

    def descend(self, piece: int, starts: list[Floats]) -> list[Floats]:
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
        close = [run for run in ranked if abs(best - run.value) <= NEARLY_BEST * abs(run.value)]
        return [run.vector for run in close if run.vector is not None]

    def _promising(self, piece: int) -> list[Floats]:
        """Starts that may beat the search on a clique. Real data has thousands, and few can."""
        graph, _ = self._pieces[piece]
        indices = range(self._log.runs, self._log.runs + RANDOM_STARTS)
        seed = self._job.settings.seed
        random = [Start(seed, index, positive=True).vector(graph.vertex_count) for index in indices]
        tensor = Tensor(graph, self._job.problem, _NUMPY)
        climbed, values = ascent.climbed_together(tensor, np.column_stack(random))
        best = np.argsort(-values, kind="stable")[:REPORTED]
        return [climbed[:, start] for start in best if values[start] > PROMISING * self.merit]

    def _runs_from(self, piece: int, vectors: list[Floats]) -> list[Run]:
        """The best first."""
        job = self._job
        graph, _ = self._pieces[piece]
        tensor = Tensor(graph, job.problem, _NUMPY)
        given: list[Floats | None] = [x for x in vectors if x.any()] or [None] * RANDOM_STARTS
        if ascent.suits(tensor):
            given = given[:RANDOM_STARTS]
        starts = [
            Start(job.settings.seed, index, x, job.traced)
            for index, x in enumerate(given, self._log.runs)
        ]
        settings = replace(job.settings, max_iter=min(MAX_ITER, job.settings.max_iter))
        runs = finish_all(tensor, starts, settings, self._pieces.whole.watch)
        finite = [run for run in runs if np.isfinite(run.value)]
        return sorted(finite, key=self._log.rank, reverse=True)

    def _on_component(self, piece: int, run: Run) -> list[Run]:
        """An optimum on a clique, made one on its component if it beats the search's."""
        if not self.is_beaten_by(run.value):
            return []
        x = np.zeros(self._job.graph.vertex_count)
        x[self._pieces[piece][1]] = run.vector
        part, vertices = self._pieces.whole.part(self._pieces.component(piece))
        tensor = Tensor(part.graph, self._job.problem, _NUMPY)
        start = Start(0, run.index, x[vertices])
        return list(finish_all(tensor, [start], self._job.settings, part.watch))
