"""The proof on one piece: ever stronger relaxations, each on the face and then free.

The method is written as generators that yield after each round of steps. So the prover can turn to
another piece, or stop, and later go on from the same place. `_steps` is the outline.
"""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from cest_cli.proofs.squares import interior, stopping
from cest_cli.proofs.squares.cores import Cores
from cest_cli.proofs.squares.effort import Effort
from cest_cli.proofs.squares.face import Face
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.free import Free
from cest_cli.proofs.squares.levels import Levels
from cest_cli.proofs.squares.optima import Descend, Optima
from cest_cli.proofs.squares.program import Program
from cest_cli.proofs.squares.relaxations import Relaxation
from cest_cli.proofs.squares.rounding import COARSE_BITS, FINE_BITS, Squares, certify
from cest_cli.runtime.arrays import Floats

FACE_ROUND = 20
FREE_ROUND = 50
"""Steps between two measurements of the bound."""
MEASURING_STEPS = 1.5
"""What such a measurement costs, in steps."""
SUGGESTING_ROUND = 2
"""After this free round the moments are good enough to suggest better vectors."""
SUGGESTIONS = 8
CLOSING_IN_STEPS = 250
"""With the effort for fewer steps left, it is time to make the most of this relaxation."""
AIM = 1 / 6
"""Closing in aims for a bound that keeps this share of the present one's excess."""
NEARLY_MET = 1e-4
"""With an excess below this share, it tries for the target itself first."""
TIGHT = 1e-7
"""A vector within this share of μ is a zero of μ G − F, and so confines the face."""
LOOSE = 1e-5
"""A ceiling this share above the merit gains nothing from squares with long coefficients."""


class Step(Enum):
    TAKEN = auto()
    STUCK = auto()
    """Nothing more can be done, unless more effort is allowed."""


class _Best(NamedTuple):
    """The point that proves most."""

    relaxation: Relaxation
    point: Floats
    mu: float
    """What it was meant to prove."""


class PieceProof:
    """Its public values are merits, sign · λ. Its private ones are values of F/G."""

    def __init__(self, form: Form, effort: Effort, descend: Descend, seed: int) -> None:
        self.ceiling = np.inf
        """About what the best point proves. `certify` gives the figure that holds."""
        self.incumbent = -np.inf
        """The best merit anywhere. A lesser piece need not get below it."""
        self._form = form
        self._effort = effort
        self._optima = Optima(form, effort, descend, seed)
        self._levels = Levels(form, effort)
        self._cores: Cores | None = None
        self._best: _Best | None = None
        self._under_way = self._steps()

    @property
    def merit(self) -> float:
        """The best that a vector on this piece has attained."""
        return self._optima.zeros.value * self._form.factor

    @property
    def best_vector(self) -> Floats:
        return self._form.vector(self._optima.best)

    @property
    def has_begun(self) -> bool:
        return self._best is not None

    def offer(self, vectors: list[Floats]) -> None:
        self._optima.offer(vectors)

    def step(self) -> Step:
        return next(self._under_way)

    def certify(self, unit: float, rounding: float) -> tuple[float, Squares]:
        """The best point as squares with whole coefficients, and the ceiling that they prove."""
        assert self._best is not None
        relaxation, point, mu = self._best
        program = relaxation.metric.program
        factors = relaxation.metric.factors(point)
        bits = FINE_BITS
        if outer := relaxation.outer:
            program = Program(relaxation.whole, [*program.layout, outer.blocks])
            factors.append(outer.factors)
        elif self.ceiling - max(self.incumbent, self.merit) > LOOSE * abs(self.ceiling):
            bits = COARSE_BITS
        self.ceiling, squares = certify(program, factors, mu, unit, rounding, bits)
        return self.ceiling, squares

    @property
    def _target(self) -> float:
        """The μ that would end the work on this piece."""
        return max(self._optima.zeros.value, self.incumbent / self._form.factor)

    @property
    def _bound(self) -> float:
        return self.ceiling / self._form.factor

    def _steps(self) -> Iterator[Step]:
        """It never ends by itself. The prover stops asking once the ceiling is low enough."""
        while (relaxation := self._first_relaxation()) is None:
            yield Step.STUCK
        free = None
        while True:
            if relaxation.is_full:
                yield from self._on_face(relaxation, self._target)
                if self._optima.sample():
                    yield from self._on_face(relaxation, self._target)
                yield from self._through_interior(relaxation)
            earlier = free
            free = Free(relaxation.metric, self._target, self._optima.best)
            if earlier is not None and not relaxation.is_full:
                free.resume(earlier)
            relaxation = yield from self._free(relaxation, free)

    def _first_relaxation(self) -> Relaxation | None:
        if full := self._levels.propose():
            return full
        if not Cores.suits(self._form, self._effort, self._target):
            return None
        self._cores = Cores(self._form, self._effort, self._optima.best, self._target)
        return self._cores.first()

    def _stronger(self, relaxation: Relaxation, free: Free) -> Relaxation | None:
        """The next level if the effort can pay for it, and before the first, a larger core."""
        if full := self._levels.propose():
            return full
        if relaxation.is_full or self._cores is None:
            return None
        return self._cores.propose(free.strain(), relaxation.metric.program)

    def _on_face(
        self, relaxation: Relaxation, mu: float, start: Floats | None = None
    ) -> Iterator[Step]:
        """Look for a point that proves this μ. Above the optimum, the face is the whole cone."""
        zeros = self._optima.zeros
        is_tight = zeros.value >= mu - TIGHT * abs(mu)
        face = Face(relaxation.metric, mu, zeros if is_tight else None, start)
        is_patient = self._optima.has_sampled and start is None
        rounds = stopping.FaceRounds(
            mu, stopping.LONG_PATIENCE if is_patient else stopping.PATIENCE
        )
        while True:
            for _ in range(FACE_ROUND):
                self._effort.spent += face.step()
                if rounds.is_reached(face.distance) or self._effort.is_over:
                    break
            bound = self._measure(relaxation, face.point, mu)
            rounds.distances.append(face.distance)
            yield Step.TAKEN
            if rounds.is_reached(face.distance) or rounds.is_hopeless(face.slope):
                return
            if rounds.is_close_enough(bound, self._target):
                return

    def _through_interior(self, relaxation: Relaxation) -> Iterator[Step]:
        """Where the face has crept close, the relaxation is likely to be tight but thin."""
        work = interior.step_work(relaxation.metric.program)
        is_close = self._bound - self._target < stopping.NARROW * abs(self._target)
        if not (is_close and interior.USUAL_STEPS * work <= self._effort.remaining):
            return
        path = interior.Interior(relaxation.metric, self._target)
        for _ in range(interior.MOST_STEPS):
            self._effort.spent += work
            if not path.step():
                return
            self._measure(relaxation, path.point, path.mu)
            yield Step.TAKEN
            if stopping.is_interior_over(path.gap, path.mu, self._target):
                return

    def _free(self, relaxation: Relaxation, free: Free) -> Generator[Step, None, Relaxation]:
        """Lower μ until a stronger relaxation is the better buy, and return that."""
        rounds = stopping.FreeRounds(self._target)
        while True:
            for _ in range(FREE_ROUND):
                self._effort.spent += free.step()
                if self._effort.is_over:
                    break
            rounds.target = self._target
            rounds.bounds.append(self._measure(relaxation, free.point, free.mu))
            rounds.estimates.append(free.mu)
            free.tune(rounds.bounds[-1], rounds.target)
            yield Step.TAKEN

            if rounds.count == SUGGESTING_ROUND and not self._effort.is_over:
                yield from self._try_suggestions(relaxation, free, rounds.target)
            if rounds.wants_stronger and (stronger := self._stronger(relaxation, free)):
                return stronger
            closing_in_work = CLOSING_IN_STEPS * relaxation.metric.step_work
            if rounds.wants_closing_in(is_effort_low=self._effort.remaining < closing_in_work):
                rounds.closed_in_at = rounds.count
                yield from self._close_in(relaxation, free)
            if rounds.is_solved(self._bound, free.least):
                while (stronger := self._stronger(relaxation, free)) is None:
                    yield Step.STUCK
                return stronger

    def _try_suggestions(self, relaxation: Relaxation, free: Free, target: float) -> Iterator[Step]:
        """The face may have failed only because the search had missed the optimum."""
        self._optima.explore(free.leading_vectors(self._optima.stream, SUGGESTIONS))
        has_gained = self._target > target + stopping.ROUNDING * abs(target)
        if has_gained and relaxation.is_full:
            yield from self._on_face(relaxation, self._target)

    def _close_in(self, relaxation: Relaxation, free: Free) -> Iterator[Step]:
        """Once the least μ is known, `face` is the quicker way to a point that nearly proves it."""
        point = free.point
        least = max(free.mu, self._target)
        while (excess := self._bound - least) > stopping.CLOSE_ENOUGH * (least - self._target):
            if excess < NEARLY_MET * abs(least) and least - self._target < excess:
                yield from self._on_face(relaxation, self._target, point)
            yield from self._on_face(relaxation, least + AIM * excess, point)
            if self._bound - least > excess / 2:
                return
            assert self._best is not None
            point = self._best.point

    def _measure(self, relaxation: Relaxation, point: Floats, mu: float) -> float:
        """About what a point proves. The best one is kept."""
        self._effort.spent += MEASURING_STEPS * relaxation.metric.step_work
        bound = relaxation.metric.bound(point, mu)
        if bound * self._form.factor < self.ceiling:
            self.ceiling = bound * self._form.factor
            self._best = _Best(relaxation, point, mu)
        return bound
