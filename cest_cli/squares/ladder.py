"""The work on one component: each relaxation in turn, on the face and then free."""

from collections.abc import Callable, Iterator

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.squares.effort import Effort
from cest_cli.squares.face import Face
from cest_cli.squares.form import Form
from cest_cli.squares.free import Free
from cest_cli.squares.program import Program
from cest_cli.squares.relaxations import Cores, Levels, Relaxation
from cest_cli.squares.rounding import COARSE_BITS, FINE_BITS, Squares, certify
from cest_cli.squares.zeros import Zeros

Descend = Callable[[list[Floats]], list[Floats]]
"""From starts to the best of the local optima that they lead to."""

FACE_ROUND = 20
FREE_ROUND = 50
STARTS = 96
MOST_ZEROS = 300
STUCK = 4e-3
"""The slope below which a face is taken to be empty."""


class Ladder:
    """Values here are those of F/G, except for `bound`, `value` and `bar`, which are sign · λ."""

    def __init__(self, form: Form, effort: Effort, descend: Descend, seed: int) -> None:
        self.form = form
        self.effort = effort
        self._descend = descend
        self.zeros = Zeros(form)
        self.bound = np.inf
        self.bar = -np.inf
        """`bar` is the best value anywhere. A lesser component need not get below it."""
        self._levels = Levels(form, effort)
        self._stream = np.random.default_rng([seed, 0, 2])
        self._best: tuple[Relaxation, Floats, float] | None = None
        self._has_sampled = False
        self.steps = self._climb()
        """Each does a little work. False means that nothing more can be done for this effort."""

    @property
    def value(self) -> float:
        return self.zeros.value * self.form.factor

    def offer(self, vectors: list[Floats]) -> int:
        """Returns how many were new optima."""
        self.effort.spent += len(vectors) * (5e5 + 2000 * len(self.form.terms))
        room = MOST_ZEROS - len(self.zeros.points)
        return sum(self.zeros.offer(self.form.point(vector)) for vector in vectors[: max(room, 1)])

    def certify(self, unit: float, rounding: float) -> tuple[float, Squares]:
        """`bound` is only near to what holds. This is the bound that does."""
        assert self._best is not None
        relaxation, point, guess = self._best
        program = relaxation.metric.program
        factors = relaxation.metric.factors(point)
        if outer := relaxation.outer:
            program = Program(relaxation.whole, [*program.layout, outer.blocks])
            factors.append(outer.factors)
        is_wide = self.bound - max(self.bar, self.value) > 1e-5 * abs(self.bound) and not outer
        self.bound, squares = certify(
            program, factors, guess, unit, rounding, COARSE_BITS if is_wide else FINE_BITS
        )
        return self.bound, squares

    @property
    def _target(self) -> float:
        return max(self.zeros.value, self.bar / self.form.factor)

    @property
    def _x(self) -> Floats:
        return self.zeros.points[0] if self.zeros.points else np.ones(self.form.size)

    def _climb(self) -> Iterator[bool]:
        while not self._levels.has_next():
            if Cores.suits(self.form, self.effort, self._target):
                yield from self._grow_cores()
                break
            yield False
        while True:
            relaxation = self._levels.next()
            yield from self._on_face(relaxation, self._target)
            if self._find_zeros():
                yield from self._on_face(relaxation, self._target)
            free = Free(relaxation.metric, self._target, self._x)
            yield from self._free(relaxation, free, self._levels.has_next)

    def _grow_cores(self) -> Iterator[bool]:
        """Until every monomial is affordable."""
        cores = Cores(self.form, self.effort, self._x, self._target)
        earlier = None

        is_full = False

        def has_next() -> bool:
            nonlocal is_full
            is_full = self._levels.has_next()
            return is_full or cores.has_next(free.strain(), free.metric.program)

        while not is_full:
            relaxation = cores.next()
            free = Free(relaxation.metric, self._target, self._x)
            if earlier is not None:
                free.resume(earlier)
            yield from self._free(relaxation, free, has_next)
            earlier = free

    def _on_face(
        self, relaxation: Relaxation, mu: float, start: Floats | None = None
    ) -> Iterator[bool]:
        """Until the distance stops falling. Above the optimum, the face is the whole cone."""
        is_tight = self.zeros.value >= mu - 1e-7 * abs(mu)
        face = Face(relaxation.metric, mu, self.zeros if is_tight else None, start)
        distances = []
        patience = 6 if self._has_sampled and start is None else 2
        while True:
            for _ in range(FACE_ROUND):
                face.step()
                self.effort.spent = self.effort.spent + face.work
                face.work = 0
                if (is_there := face.distance < 1e-13 * abs(mu)) or self.effort.is_over:
                    break
            bound = self._record(relaxation, face.point, mu)
            yield True
            distances.append(face.distance)
            is_slow = (
                len(distances) > patience and not distances[-1] < 0.6 * distances[-1 - patience]
            )
            if is_there or is_slow or face.slope < STUCK or bound - mu < (mu - self._target) / 4:
                return

    def _find_zeros(self) -> bool:
        """A symmetric hypergraph has many optimal vectors, and the face needs them all."""
        if self._has_sampled:
            return False
        self._has_sampled = True
        known = (len(self.zeros.points), self.zeros.value)
        for _ in range(4):
            starts = self._stream.standard_normal((STARTS, self.form.size))
            if self.effort.is_over or self._explore(starts.T) < STARTS / 8:
                break
        return (len(self.zeros.points), self.zeros.value) != known

    def _explore(self, points: Floats) -> int:
        work = 3000 * points.shape[1] * (len(self.form.terms) + self.form.size)
        if work > max(1e9, self.effort.remaining / 20):  # The descents cannot be cut short.
            return 0
        self.effort.spent += 2e7 + work
        starts = [self.form.vector(point) for point in points.T]
        return self.offer(
            self._descend([np.abs(x) if self.form.nonnegative else x for x in starts])
        )

    def _free(
        self, relaxation: Relaxation, free: Free, has_next: Callable[[], bool]
    ) -> Iterator[bool]:
        """Until a stronger relaxation is the better buy."""
        estimates = list[float]()
        bounds = list[float]()
        tried = 0
        while True:
            for _ in range(FREE_ROUND):
                free.step()
                self.effort.spent = self.effort.spent + free.work
                free.work = 0
                if self.effort.is_over:
                    break
            bounds.append(self._record(relaxation, free.point, free.mu))
            estimates.append(free.mu)
            free.tune(bounds[-1], target := self._target)
            yield True
            if (rounds := len(bounds)) == 2 and not self.effort.is_over:
                self._explore(free.leading_vectors(self._stream, 8))
                if self._target > target + 1e-9 * abs(target) and relaxation.is_full:
                    yield from self._on_face(relaxation, self._target)
            gap = free.mu - target
            width = min(bounds) - target
            drift = np.ptp(estimates[-3:])
            is_settled = rounds > 1 and drift < gap / 2 and (rounds > 2 or width < 2 * gap)
            is_stalled = rounds >= 6 and width > 0.6 * (min(bounds[:-3]) - target)
            if (
                is_settled or (is_stalled and (tried or width > 0.03 * abs(target)))
            ) and has_next():
                return
            is_late = self.effort.remaining < 250 * relaxation.metric.step_work and not tried
            if rounds >= tried + 6 and (is_stalled or is_late or width < 1e-3 * abs(target)):
                tried = rounds
                yield from self._close_in(relaxation, free)
            is_solved = rounds > 1 and self.bound / self.form.factor - free.mu + drift < gap / 50
            while (is_solved or free.least >= bounds[-1] - 1e-9 * abs(target)) and rounds > 1:
                if has_next():
                    return
                yield False

    def _close_in(self, relaxation: Relaxation, free: Free) -> Iterator[bool]:
        """Once μ is known, L-BFGS is the quicker way to Gram matrices that prove nearly as much."""
        point = free.point
        floor = max(free.mu, self._target)
        while (width := self.bound / self.form.factor - floor) > (floor - self._target) / 4:
            if width < 1e-4 * abs(floor) and floor - self._target < width:
                yield from self._on_face(relaxation, self._target, point)
            yield from self._on_face(relaxation, floor + width / 6, point)
            if self.bound / self.form.factor - floor > width / 2 or self._best is None:
                return
            point = self._best[1]

    def _record(self, relaxation: Relaxation, point: Floats, guess: float) -> float:
        self.effort.spent += 1.5 * relaxation.metric.step_work
        mu = relaxation.metric.bound(point, guess)
        if mu * self.form.factor < self.bound:
            self.bound = mu * self.form.factor
            self._best = (relaxation, point, guess)
        return mu
