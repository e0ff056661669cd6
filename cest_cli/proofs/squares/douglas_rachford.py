"""The least μ that a layout can prove, by Douglas–Rachford splitting with Anderson's acceleration.

One projection makes the Gram matrices semidefinite. The other makes the coefficients match, and
pushes μ down. What the first one removes tends to the moments of a near-optimal vector.
"""

from __future__ import annotations

import numpy as np

from cest_cli.proofs.perron.anderson import Anderson
from cest_cli.proofs.squares import cone, monomials
from cest_cli.proofs.squares.metric import Metric
from cest_cli.runtime.arrays import TINY, Floats

DEPTH = 10
"""The acceleration remembers this many steps."""
FIRST_STEP_SIZE = 0.2
"""The *step size* weighs the aim of a low μ against the rest. It starts at this ratio of the Gram
matrices' length to the moments'."""
STEP_SIZE_RANGE = 100
"""The step size never falls by more than this factor."""
BALANCE = 0.3
"""The ratio of the Gram matrices' lag to the moments' that the step size is tuned for."""
LEAST_CHANGE = 0.3
MOST_CHANGE = 3
"""The step size stays while the lags are balanced within these factors, and changes by no more."""
NEWTON_STEPS = 30
"""Newton's method for μ takes at most this many steps.

Each drops a monomial at least, and a few are usual.
"""


class DouglasRachford:
    def __init__(self, metric: Metric, mu: float, x: Floats) -> None:
        """Start from the best value so far and its variables."""
        program = metric.program
        self.metric = metric
        self.mu = mu
        squares = np.bincount(program.targets, metric.weights**2, len(program.rows))
        self._inverse = np.where(squares > 0, 1 / np.maximum(squares, TINY), 0)
        """What turns an error in each coefficient into the least correction of a point."""
        self._moving = np.flatnonzero(program.g * self._inverse)
        """The monomials of G that some block can make."""
        fixed = (program.g > 0) & (squares == 0)
        needed = (program.f[fixed] / program.g[fixed]).max(initial=-np.inf)
        self.least = max(program.least, float(needed))
        """No point proves a lower μ."""

        self.point = self._spread((mu * program.g - program.f) * self._inverse)
        self.moments = monomials.values(program.rows, x)
        self.moments /= self.moments @ program.g
        lengths = np.linalg.norm(self.point) / np.linalg.norm(self._spread(self.moments))
        self._step_size = FIRST_STEP_SIZE * float(lengths)
        self._least_step_size = self._step_size / STEP_SIZE_RANGE
        self._z = self.point
        """The iterate. `point` and `_removed` are its two shadows."""
        self._removed = np.zeros(len(self._z))
        self._change = np.zeros(len(self._z))
        self._trackers = [cone.Tracker() for _ in program.layout]
        self._mixer = Anderson(DEPTH)

    def resume(self, earlier: DouglasRachford) -> None:
        """Go on from where the iteration on a smaller layout stood."""
        self.point = self._z = self.metric.carried(earlier.metric, earlier._z)
        self._step_size = earlier._step_size
        self._least_step_size = earlier._least_step_size
        self.mu = earlier.mu

    def step(self) -> float:
        """Take a step, and return its work."""
        metric = self.metric
        program = metric.program
        stacks = list(zip(self._trackers, metric.matrices(self._z), strict=True))
        work = metric.overhead + sum(tracker.work(stack.shape) for tracker, stack in stacks)
        self._removed = metric.point([tracker(stack) for tracker, stack in stacks])
        reflected = self._z - 2 * self._removed

        taken = metric.coefficients(reflected) + program.f
        self.mu = self._balance(taken[self._moving])
        excess = (taken - self.mu * program.g) * self._inverse
        excess[program.harmless & (excess < 0)] = 0
        self.point = reflected - self._spread(excess)
        self.moments = excess / self._step_size

        self._change = self.point - self._z + self._removed
        self._z = self._mixer.extrapolate(self._z + self._change, self._change)
        return work

    def tune(self, bound: float, target: float) -> None:
        """Lengthen the step if the moments lag behind the Gram matrices, and shorten it if these
        do.

        The Gram matrices lag by what `bound` has over μ, or by what μ has under the target.
        """
        primal = self._spread(self.metric.coefficients(self._change) * self._inverse)
        dual_lag = (
            np.linalg.norm(self._change - primal) * np.linalg.norm(self.point) / self._step_size
        )
        primal_lag = max(bound - self.mu, target - self.mu, TINY)
        ratio = BALANCE * dual_lag / primal_lag
        for tracker in self._trackers:
            tracker.forget()
        is_balanced = LEAST_CHANGE < ratio < MOST_CHANGE
        if not is_balanced and (ratio > 1 or self._step_size > self._least_step_size):
            factor = float(np.clip(ratio**0.5, LEAST_CHANGE, MOST_CHANGE))
            self._z = self.point + factor * self._removed
            self._step_size *= factor
            self._mixer.forget()

    def strain(self) -> Floats:
        """Return, for each monomial, its moment or its share of what is not yet semidefinite, up to
        1.
        """
        lack = -self.metric.coefficients(self.metric.negative_part(self.point))
        return np.maximum(_relative(self.moments), _relative(lack))

    def _spread(self, values: Floats) -> Floats:
        """Turn a number for each monomial into one for each entry that makes it."""
        return self.metric.weights * values[self.metric.program.targets]

    def _balance(self, taken: Floats) -> float:
        """Return the μ at which the moments are those of a unit vector.

        Newton's method ends exactly.
        """
        g = self.metric.program.g[self._moving]
        weights = g * self._inverse[self._moving]
        mu = self.mu
        for _ in range(NEWTON_STEPS):
            # The monomial that needs the largest μ must count as short, whatever the rounding.
            is_short = taken >= min(mu, (taken / g).max()) * g * (1 - 1e-15 * np.sign(mu))
            shares = weights * is_short if is_short.any() else weights
            before = mu
            mu = float((shares @ taken - self._step_size) / (shares @ g))
            if mu == before:
                break
        return max(mu, self.least)


def _relative(values: Floats) -> Floats:
    return np.maximum(values, 0) / (values.max() + TINY)
