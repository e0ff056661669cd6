"""What a proof may ask of the search."""

from dataclasses import replace

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.methods import ascent
from cest_cli.methods.finishing import finish_all
from cest_cli.methods.job import Job
from cest_cli.methods.run import Run, Start
from cest_cli.methods.run_log import RunLog
from cest_cli.search.generations import Generations
from cest_cli.solver.instance import Instance
from cest_cli.squares.pieces import Pieces
from cest_cli.tensors.backend import Backend
from cest_cli.tensors.tensor import Tensor

MAX_ITER = 200
RANDOM_STARTS = 32
NEAR = 1e-6
"""Vectors this near the best are worth polishing, to see whether they tie with it."""


class NearSide:
    """Without a search to tell, as under a named method, better vectors serve the proof alone."""

    def __init__(
        self, instance: Instance, pieces: Pieces, job: Job, log: RunLog, search: Generations | None
    ) -> None:
        self.instance = instance
        self.pieces = pieces
        self.job = job
        self.log = log
        self.search = search

    @property
    def value(self) -> float:
        return -np.inf if self.log.best is None else self.job.problem.sign * self.log.best.value

    def tolerance(self, value: float) -> float:
        return self.instance.tolerance(self.job.problem, value)

    def vectors(self, piece: int) -> list[Floats]:
        vertices = self.pieces[piece][1]
        runs = (self.log.best, *self.log.optima)
        whole = [run.vector for run in runs if run and run.vector is not None]
        if self.pieces.cover is not None:
            return [
                x[vertices] for x in whole if np.count_nonzero(x[vertices]) == np.count_nonzero(x)
            ]
        parts = [x[vertices] for x in whole if x[vertices].any()]
        parents = self.search.elite.parents if self.search else []
        return (
            parts + [run.vector for c, run in parents if c == piece and run.vector is not None][:1]
        )

    def descend(self, piece: int, starts: list[Floats]) -> list[Floats]:
        job = self.job
        graph, vertices = self.pieces[piece]
        tensor = Tensor(graph, job.problem, Backend("scipy"))  # Too little work to compile for.
        given: list[Floats | None] = [x for x in starts if x.any()] or [None] * RANDOM_STARTS
        given = given[: RANDOM_STARTS if ascent.suits(tensor) else None]
        numbered = [
            Start(job.settings.seed, self.log.runs + i, x, job.traced) for i, x in enumerate(given)
        ]
        settings = replace(job.settings, max_iter=min(MAX_ITER, job.settings.max_iter))
        runs = finish_all(tensor, numbered, settings, self.pieces.whole.watch)
        ranked = sorted(
            (run for run in runs if np.isfinite(run.value)), key=self.log.rank, reverse=True
        )
        if ranked and self.search is not None:
            component = self.pieces.component(piece)
            own = (
                ranked[:4]
                if self.pieces.cover is None
                else self._lifted(ranked[0], component, vertices)
            )
            self.search.take_in(component, own)
        near = [
            run.vector
            for run in ranked
            if abs(ranked[0].value - run.value) <= NEAR * abs(run.value)
        ]
        return [vector for vector in near if vector is not None]

    def _lifted(self, run: Run, component: int, vertices: Ints | slice) -> list[Run]:
        """A better optimum on a clique, made one on its component."""
        if run.value <= self.value + self.tolerance(run.value) / 100:
            return []
        x = np.zeros(self.job.graph.vertex_count)
        part, home = self.pieces.whole.part(component)
        x[vertices] = run.vector
        start = Start(0, run.index, x[home])
        tensor = Tensor(part.graph, self.job.problem, Backend("scipy"))
        return list(finish_all(tensor, [start], self.job.settings, part.watch))
