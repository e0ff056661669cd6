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
from cest_cli.proofs.squares.douglas_rachford import DouglasRachford
from cest_cli.proofs.squares.effort import Effort
from cest_cli.proofs.squares.facial_reduction import FacialReduction
from cest_cli.proofs.squares.form import Form
from cest_cli.proofs.squares.levels import Levels
from cest_cli.proofs.squares.optima import Descend, Optima
from cest_cli.proofs.squares.program import Program
from cest_cli.proofs.squares.relaxations import Relaxation
from cest_cli.proofs.squares.rounding import COARSE_BITS, FINE_BITS, Squares, certify
from cest_cli.runtime.arrays import Floats

REDUCTION_ROUND = 20
SPLITTING_ROUND = 50
"""So many steps come between two measurements of the bound."""
MEASURING_STEPS = 1.5
"""A measurement of the bound costs this many steps."""
CLOSING_IN_STEPS = 250
"""With the effort for fewer steps left, it is time to make the most of this relaxation."""
AIM = 1 / 6
"""Closing in aims for a bound that keeps this share of the present one's excess."""
NEARLY_MET = 1e-4
"""With an excess below this share, it tries for the target itself first."""
TIGHT = 1e-7
"""A vector within this share of μ is a zero of μ G − F, and so confines the face."""
LOOSE = 1e-5
"""An upper bound this share above the signed objective gains nothing from squares with long
coefficients.
"""


class Advance(Enum):
    TAKEN = auto()
    STUCK = auto()
    """Nothing more can be done, unless more effort is allowed."""


class _Best(NamedTuple):
    """The point that proves most."""

    relaxation: Relaxation
    point: Floats
    mu: float
    """This is what the point was meant to prove."""


class PieceProof:
    """A proof's public values are signed objectives, sign · λ.

    Its private ones are values of F/G.
    """

    def __init__(self, form: Form, effort: Effort, descend: Descend, seed: int) -> None:
        self.upper_bound = np.inf
        """About what the best point proves. `certify` gives the figure that holds."""
        self.incumbent = -np.inf
        """The best signed objective anywhere. A lesser piece need not get below it."""
        self._form = form
        self._effort = effort
        self._optima = Optima(form, effort, descend, seed)
        self._levels = Levels(form, effort)
        self._cores: Cores | None = None
        self._best: _Best | None = None
        self._under_way = self._steps()

    @property
    def objective(self) -> float:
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

    def step(self) -> Advance:
        return next(self._under_way)

    def certify(self, unit: float, rounding: float) -> tuple[float, Squares]:
        """Return the best point as squares with whole coefficients, and the upper bound that they
        prove.
        """
        assert self._best is not None
        relaxation, point, mu = self._best
        program = relaxation.metric.program
        factors = relaxation.metric.factors(point)
        bits = FINE_BITS
        if outer := relaxation.outer:
            program = Program(relaxation.whole, [*program.layout, outer.blocks])
            factors.append(outer.factors)
        elif self.upper_bound - max(self.incumbent, self.objective) > LOOSE * abs(self.upper_bound):
            bits = COARSE_BITS
        self.upper_bound, squares = certify(program, factors, mu, unit, rounding, bits)
        return self.upper_bound, squares

    @property
    def _target(self) -> float:
        """The μ that would end the work on this piece."""
        return max(self._optima.zeros.value, self.incumbent / self._form.factor)

    @property
    def _bound(self) -> float:
        return self.upper_bound / self._form.factor

    def _steps(self) -> Iterator[Advance]:
        """Take the proof's steps, which never end by themselves.

        The prover stops asking once the upper bound is low enough.
        """
        while (relaxation := self._first_relaxation()) is None:
            yield Advance.STUCK
        splitting = None
        while True:
            if relaxation.is_full:
                yield from self._by_facial_reduction(relaxation, self._target)
                if self._optima.sample():
                    yield from self._by_facial_reduction(relaxation, self._target)
                yield from self._through_interior(relaxation)
            earlier = splitting
            splitting = DouglasRachford(relaxation.metric, self._target, self._optima.best)
            if earlier is not None and not relaxation.is_full:
                splitting.resume(earlier)
            relaxation = yield from self._by_splitting(relaxation, splitting)

    def _first_relaxation(self) -> Relaxation | None:
        if full := self._levels.propose():
            return full
        if not Cores.suits(self._form, self._effort, self._target):
            return None
        self._cores = Cores(self._form, self._effort, self._optima.best, self._target)
        return self._cores.first()

    def _stronger(self, relaxation: Relaxation, splitting: DouglasRachford) -> Relaxation | None:
        """Return the next level if the effort can pay for it, and before the first, a
        larger core.
        """
        if full := self._levels.propose():
            return full
        if relaxation.is_full or self._cores is None:
            return None
        return self._cores.propose(splitting.strain(), relaxation.metric.program)

    def _by_facial_reduction(
        self, relaxation: Relaxation, mu: float, start: Floats | None = None
    ) -> Iterator[Advance]:
        """Look for a point that proves this μ. Above the optimum, the face is the whole cone."""
        zeros = self._optima.zeros
        is_tight = zeros.value >= mu - TIGHT * abs(mu)
        reduction = FacialReduction(relaxation.metric, mu, zeros if is_tight else None, start)
        rounds = stopping.ReductionRounds(mu)
        while True:
            for _ in range(REDUCTION_ROUND):
                self._effort.spent += reduction.step()
                if rounds.is_reached(reduction.distance) or self._effort.is_over:
                    break
            bound = self._measure(relaxation, reduction.point, mu)
            rounds.distances.append(reduction.distance)
            yield Advance.TAKEN
            if rounds.is_reached(reduction.distance) or rounds.is_hopeless(reduction.slope):
                return
            if rounds.is_close_enough(bound, self._target):
                return

    def _through_interior(self, relaxation: Relaxation) -> Iterator[Advance]:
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
            yield Advance.TAKEN
            if stopping.is_interior_over(path.gap, path.mu, self._target):
                return

    def _by_splitting(
        self, relaxation: Relaxation, splitting: DouglasRachford
    ) -> Generator[Advance, None, Relaxation]:
        """Lower μ until a stronger relaxation is the better buy, and return that."""
        rounds = stopping.SplittingRounds(self._target)
        while True:
            for _ in range(SPLITTING_ROUND):
                self._effort.spent += splitting.step()
                if self._effort.is_over:
                    break
            rounds.target = self._target
            rounds.bounds.append(self._measure(relaxation, splitting.point, splitting.mu))
            rounds.estimates.append(splitting.mu)
            splitting.tune(rounds.bounds[-1], rounds.target)
            yield Advance.TAKEN

            if rounds.wants_stronger and (stronger := self._stronger(relaxation, splitting)):
                return stronger
            closing_in_work = CLOSING_IN_STEPS * relaxation.metric.step_work
            if rounds.wants_closing_in(is_effort_low=self._effort.remaining < closing_in_work):
                rounds.closed_in_at = rounds.count
                yield from self._close_in(relaxation, splitting)
            if rounds.is_solved(self._bound, splitting.least):
                while (stronger := self._stronger(relaxation, splitting)) is None:
                    yield Advance.STUCK
                return stronger

    def _close_in(self, relaxation: Relaxation, splitting: DouglasRachford) -> Iterator[Advance]:
        """Once the least μ is known, `facial_reduction` is the quicker way to a point that nearly
        proves it.
        """
        point = splitting.point
        least = max(splitting.mu, self._target)
        while (excess := self._bound - least) > stopping.CLOSE_ENOUGH * (least - self._target):
            if excess < NEARLY_MET * abs(least) and least - self._target < excess:
                yield from self._by_facial_reduction(relaxation, self._target, point)
            yield from self._by_facial_reduction(relaxation, least + AIM * excess, point)
            if self._bound - least > excess / 2:
                return
            assert self._best is not None
            point = self._best.point

    def _measure(self, relaxation: Relaxation, point: Floats, mu: float) -> float:
        """Return about what a point proves. The best one is kept."""
        self._effort.spent += MEASURING_STEPS * relaxation.metric.step_work
        bound = relaxation.metric.bound(point, mu)
        if bound * self._form.factor < self.upper_bound:
            self.upper_bound = bound * self._form.factor
            self._best = _Best(relaxation, point, mu)
        return bound
