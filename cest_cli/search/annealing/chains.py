"""A set of chains on one region: what can be asked of the sweeps, and the work that it has cost."""

import math
from collections.abc import Callable

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit import call
from cest_cli.runtime.jit.lanes import LCG_MODULUS
from cest_cli.runtime.jit.vectors import zeros
from cest_cli.runtime.progress import Progress
from cest_cli.search.annealing.objective import Objective
from cest_cli.search.kernels.splicing import Splice, run_splices
from cest_cli.search.kernels.sweeps import (
    BEST_VALUE,
    GOAL,
    KICKS,
    SCALARS,
    TEMPERATURE,
    ChainState,
    Course,
    run_course,
)

KICK_SIZES = np.linspace(-0.7, 2.7, KICKS)
"""The kicks are in units of the temperature.

Kicks that are mostly against the sign mix twice as fast as even noise.
"""
FIRST_TEMPERATURE = 0.45
"""This temperature lies near the band on random hypergraphs.

Real data needs about half of it, which steering finds.
"""
STEERED_RANGE = 5.0
"""The logarithm of the factor by which one annealing can change the temperature."""
STEERING_LIMITS = 0.002, 0.1
"""One sweep changes the temperature by a share within these limits.

Firmer steering would only add noise.
"""
CLIMBING_TEMPERATURE = (0.25, 0.9)
POLISHING_TEMPERATURE = (0.05, 0.9)
"""A few sweeps are too few to steer, so each lane draws its temperature from one of these ranges.
"""

HOT_SWEEPS = 32
"""So many hot sweeps come between two coolings of a copy. From 16 to 50 do alike."""
USUAL_COLD_SWEEPS = 6
MOST_COLD_SWEEPS = 40
MOST_COLD_SWEEPS_IN_NUMPY = 12
SPLICED_COLD_SWEEPS = 8
"""So many sweeps let entries return to within `splicing.ALIKE` of where they were."""
LEAST_TIES = 0.0, 0.03, 0.1, 0.3
"""Each splice takes one of these as its `least_tie`. Higher ones cut the patches smaller."""

# In the unit of work.
CALL_WORK = 100_000
START_ENTRY_WORK = 8
SHORTEST_CALL = 2e6
"""With shorter calls, threads wait for Python's lock."""
LONGEST_CALL = 1e8
"""A call does at most this work in hot sweeps, so that a stop is soon obeyed.

Cooling may take four times as long.
"""


class Chains:
    def __init__(
        self, objective: Objective, lanes: int, rng: np.random.Generator, progress: Progress
    ) -> None:
        self.objective = objective
        self.region = objective.region
        self.lanes = lanes
        self.rng = rng
        self.progress = progress
        self.sweep_work = objective.sweep_work(lanes)
        self.work = 0.0
        self._sweeps_in_a_call = max(2, int(LONGEST_CALL / self.sweep_work))

        hot, cooled, best = zeros(3, self.region.size, lanes, dtype=objective.dtype)
        best[:] = 1
        kicks = zeros(KICKS, lanes, dtype=objective.dtype)
        kicks[:] = rng.permuted(np.tile(KICK_SIZES[:, None], lanes), axis=0)
        scalars = zeros(SCALARS, lanes, dtype=objective.dtype)
        scalars[TEMPERATURE] = FIRST_TEMPERATURE
        scalars[GOAL] = objective.first_goal
        scalars[BEST_VALUE] = -np.inf
        self._state = ChainState(hot, cooled, best, kicks, scalars)

    @property
    def value(self) -> float:
        """The best sign · λ so far."""
        best = float(self._state.scalars[BEST_VALUE].max())
        return self.objective.shift + self.objective.scale * best

    @property
    def best(self) -> Floats:
        return self.leaders(1)[0]

    @property
    def sizes(self) -> Floats:
        """The sizes of the entries of the chains as they are now, in columns."""
        return np.abs(self._state.hot, dtype=np.float64)

    def leaders(self, count: int) -> list[Floats]:
        """Return the best vector of each of so many equal shares of the lanes."""
        values = self._state.scalars[BEST_VALUE].reshape(count, -1)
        lanes = values.argmax(axis=1) + values.shape[1] * np.arange(count)
        return [self._state.best[:, lane].astype(np.float64) for lane in lanes]

    def is_within(self, budget: float) -> bool:
        return self.work < budget and not self.progress.stopped

    def forget(self) -> None:
        """Keep what is found from now on, even if it is worse than the best so far."""
        self._state.scalars[BEST_VALUE] = -np.inf

    def starts_for_a_call(self, budget: float, hot_sweeps: int = 0, start_work: float = 0) -> int:
        """Return how many starts to give `climb` at once, if making one takes this much work."""
        making = self.lanes * (start_work + START_ENTRY_WORK * self.region.size)
        climbing = (hot_sweeps + USUAL_COLD_SWEEPS) * self.sweep_work
        rounds = min(SHORTEST_CALL, budget - self.work) / (making + climbing)
        return self.lanes * max(1, math.ceil(rounds))

    def climb(self, starts: Floats, hot_sweeps: int = 0, cold_sweeps: int | None = None) -> None:
        """Climb from each column, or from one vector in every lane.

        The chains stay at the last ones.
        """
        if starts.ndim == 1:
            starts = np.tile(starts[:, None], self.lanes)
        self.work += START_ENTRY_WORK * starts.size
        by_round = starts.reshape(len(starts), -1, self.lanes).transpose(1, 0, 2)
        course = self._course(len(by_round), hot_sweeps)
        if cold_sweeps is not None:
            course = course._replace(cold_sweeps=min(cold_sweeps, course.cold_sweeps))
        steered_temperature = self._state.scalars[TEMPERATURE].copy()
        self._state.scalars[TEMPERATURE] = self.rng.uniform(*CLIMBING_TEMPERATURE, self.lanes)
        self._run_course(course, by_round)
        self._state.scalars[TEMPERATURE] = steered_temperature

    def settle(self, x: Floats, sweeps: int) -> Floats:
        """Return x after so many cold sweeps, however little the last ones gain."""
        course = self._course(rounds=1, hot_sweeps=0)._replace(may_give_up=False)
        starts = np.tile(x[:, None], self.lanes)[None]
        for _ in range(0, sweeps, course.cold_sweeps):
            if not self.progress.stopped:
                self._run_course(course, starts)
                starts = self._state.cooled[None].copy()
        return starts[0, :, 0].astype(np.float64)

    def anneal(self, budget: float, first_flips: float, last_flips: float) -> None:
        """Go on until the work reaches the budget, while the share of flips moves as given."""
        affordable = max(2, int((budget - self.work) / self.sweep_work))
        hot_sweeps = min(HOT_SWEEPS, affordable, self._sweeps_in_a_call)
        rounds = max(1, affordable // (hot_sweeps + USUAL_COLD_SWEEPS))
        steering = float(np.clip(STEERED_RANGE / (rounds * hot_sweeps), *STEERING_LIMITS))
        no_starts = np.empty((0, self.region.size, self.lanes))
        done = 0
        while done < rounds and not self.progress.stopped:
            count = min(self._sweeps_in_a_call // hot_sweeps, rounds - done)
            first, last = np.interp([done, done + count], [0, rounds], [first_flips, last_flips])
            course = self._course(count, hot_sweeps)
            course = course._replace(first_flips=first, last_flips=last, steering=steering)
            self._run_course(course, no_starts)
            done += count

    def spliced(self, x: Floats, donor: Floats) -> Floats:
        """Return x with those patches of another vector that gain. For H problems.

        Like `polished`, it takes the chains over: they forget their best value and their
        temperature.
        """
        self._state.hot[:] = (donor / np.copysign(np.abs(donor).max(), donor @ x))[:, None]
        return self._run_splices(x, self._course(rounds=1, hot_sweeps=0))[0]

    def polished(self, x: Floats, hot_sweeps: int, frozen_from: float) -> tuple[Floats, float]:
        """Reheat the entries below a share of the largest, and splice in the patches that gain.

        Returns the vector, with about its gain in value. For H problems.
        """
        self._state.hot[:] = (x / np.abs(x).max())[:, None]
        coolest, hottest = POLISHING_TEMPERATURE
        self._state.scalars[TEMPERATURE] = coolest * (hottest / coolest) ** self.rng.random(
            self.lanes
        )
        # Splicing takes about as long as cooling.
        round_work = (hot_sweeps + 2 * SPLICED_COLD_SWEEPS) * self.sweep_work
        course = self._course(math.ceil(SHORTEST_CALL / round_work), hot_sweeps)
        return self._run_splices(x, course._replace(frozen_from=frozen_from))

    def _course(self, rounds: int, hot_sweeps: int) -> Course:
        """Return a course at a temperature that is not steered."""
        most = MOST_COLD_SWEEPS if self.objective.is_compiled else MOST_COLD_SWEEPS_IN_NUMPY
        return Course(
            rounds=rounds,
            hot_sweeps=min(hot_sweeps, self._sweeps_in_a_call),
            cold_sweeps=min(most, 4 * self._sweeps_in_a_call),
            random_state=int(self.rng.integers(1, int(LCG_MODULUS))),
        )

    def _run_course(self, course: Course, starts: Floats) -> None:
        self._call(run_course, course, np.ascontiguousarray(starts, self.objective.dtype))
        if (best := self._state.scalars[BEST_VALUE].max()) > 0:
            self._state.scalars[GOAL] = best

    def _run_splices(self, x: Floats, course: Course) -> tuple[Floats, float]:
        splice = Splice.of(
            x, self.objective.layout, self._state, float(self.rng.choice(LEAST_TIES))
        )
        self._state.hot[:, 0] = splice.x
        self._state.scalars[TEMPERATURE, 0] = 0
        self.forget()  # So that the first lane's value is taken afresh.
        course = course._replace(cold_sweeps=SPLICED_COLD_SWEEPS, may_give_up=False)
        self._call(run_splices, course, splice)
        self._state.scalars[TEMPERATURE] = FIRST_TEMPERATURE
        self.work += self.objective.splice_work(int(splice.visits[0]))
        if not np.isfinite(splice.x).all():  # Weights may span more than a double can hold.
            return x, 0.0
        return splice.x, self.objective.scale * float(splice.gain[0])

    def _call(self, kernel: Callable[..., int], *more: object) -> None:
        objective = self.objective
        arguments = objective.groups, objective.step, self._state, *more
        sweeps = call(kernel, *arguments, compiled=objective.is_compiled)
        self.work += (work := CALL_WORK + sweeps * self.sweep_work)
        self.progress.spent += work
