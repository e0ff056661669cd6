"""The least μ that a layout can prove, by Douglas–Rachford splitting with Anderson's acceleration.

One projection makes the Gram matrices semidefinite. The other makes the coefficients match, and
leans on μ. What the first one removes tends to the moments of a near-optimal vector.
"""

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.squares import cone, monomials
from cest_cli.squares.metric import Metric

MOST_LEADING = 500
"""Variables whose moments are factorised for a better vector."""
MEMORY = 10
BALANCE = 0.3
LEAN = 0.2
"""The first ratio of the moments' length to the Gram matrices'."""


class Free:
    def __init__(self, metric: Metric, mu: float, x: Floats) -> None:
        """From the best value so far and its vector."""
        self.metric = metric
        self.mu = mu
        program = metric.program
        squares = np.bincount(program.targets, metric.weights**2, len(program.rows))
        self._inverse = np.where(squares > 0, 1 / np.maximum(squares, 1e-200), 0)
        self._moving = np.flatnonzero(program.g * self._inverse)
        fixed = (program.g > 0) & (squares == 0)
        self.least = max(
            program.least, float((program.f[fixed] / program.g[fixed]).max(initial=-np.inf))
        )
        self.point = self._z = self._spread((mu * program.g - program.f) * self._inverse)
        self.moments = monomials.values(program.rows, x)
        self.moments /= self.moments @ program.g
        self._lean = (
            float(np.linalg.norm(self._z) / np.linalg.norm(self._spread(self.moments))) * LEAN
        )
        self._least_lean = self._lean / 100
        self._removed = self._change = np.zeros(len(self._z))
        self._trackers = [cone.Tracker() for _ in program.layout]
        self._mixer = _Anderson(len(self._z))
        self.work = 0.0

    def resume(self, earlier: "Free") -> None:
        """Go on from where the iteration on a smaller layout stood."""
        self.point = self._z = self.metric.carried(earlier.metric, earlier._z)
        self._lean = earlier._lean
        self._least_lean = earlier._least_lean
        self.mu = earlier.mu

    def _spread(self, values: Floats) -> Floats:
        return self.metric.weights * values[self.metric.program.targets]

    def step(self) -> None:
        metric = self.metric
        program = self.metric.program
        stacks = list(zip(self._trackers, metric.matrices(self._z), strict=True))
        self.work += metric.overhead + sum(tracker.work(stack.shape) for tracker, stack in stacks)
        self._removed = metric.point([tracker(stack) for tracker, stack in stacks])
        reflected = self._z - 2 * self._removed
        taken = metric.coefficients(reflected) + program.f
        self.mu = self._balance(taken[self._moving])
        excess = (taken - self.mu * program.g) * self._inverse
        excess[program.harmless & (excess < 0)] = 0
        self.point = reflected - self._spread(excess)
        self.moments = excess / self._lean
        self._change = self.point - self._z + self._removed
        self._z = self._mixer.advance(self._z, self._change)

    def _balance(self, taken: Floats) -> float:
        """The μ at which the moments are those of a unit vector. Newton's method ends exactly."""
        g = self.metric.program.g[self._moving]
        mu = self.mu
        weights = g * self._inverse[self._moving]
        for _ in range(30):
            short = taken >= min(mu, (taken / g).max()) * g * (1 - 1e-15 * np.sign(mu))
            shares = weights * (short if short.any() else 1)
            mu, before = float((shares @ taken - self._lean) / (shares @ g)), mu
            if mu == before:
                break
        return max(mu, self.least)

    def tune(self, bound: float, floor: float) -> None:
        """Lean harder if the moments lag behind the Gram matrices, and less if these do.

        The Gram matrices lag by what `bound` has over μ, or by what μ has under a known `floor`.
        """
        primal = self._spread(self.metric.coefficients(self._change) * self._inverse)
        dual = np.linalg.norm(self._change - primal) * np.linalg.norm(self.point) / self._lean
        ratio = BALANCE * dual / max(bound - self.mu, 3 * (floor - self.mu), 1e-300)
        for tracker in self._trackers:
            tracker.forget()
        if not 0.3 < ratio < 3 and (ratio > 1 or self._lean > self._least_lean):
            factor = float(np.clip(ratio**0.5, 0.3, 3))
            self._z = self.point + factor * self._removed
            self._lean *= factor
            self._mixer.reset()

    def strain(self) -> Floats:
        """For each monomial, its moment or its share of what is not yet semidefinite."""
        metric = self.metric
        lack = -metric.coefficients(
            metric.point([cone.negative_parts(m) for m in metric.matrices(self.point)])
        )
        return np.maximum(*(np.maximum(v, 0) / (v.max() + 1e-300) for v in (self.moments, lack)))

    def leading_vectors(self, stream: np.random.Generator, count: int) -> Floats:
        """Columns of variables that the moments suggest, if there is a better vector to be had."""
        program = self.metric.program
        rows = program.rows
        size = program.form.size
        anchor = int(self.moments[program.pure].argmax())
        own = (rows == anchor).sum(axis=1) >= rows.shape[1] - 2
        is_minor = np.ones(size, bool)
        is_minor[np.argsort(-self.moments[program.pure], kind="stable")[:MOST_LEADING]] = False
        own &= ~is_minor[rows].any(axis=1)
        # Next to the anchor's power stands x_i x_j, so these moments are those of x xᵀ.
        order = np.argsort(rows[own] == anchor, axis=1, kind="stable")[:, :2]
        used, places = np.unique(np.take_along_axis(rows[own], order, axis=1), return_inverse=True)
        matrix = np.zeros((len(used), len(used)))
        i, j = places.reshape(-1, 2).T
        matrix[i, j] = matrix[j, i] = self.moments[own]
        values, vectors = np.linalg.eigh(matrix)
        draws = np.zeros((size, count))
        draws[used] = (
            vectors * np.sqrt(np.maximum(values, 0)) @ stream.standard_normal((len(used), count))
        )
        sizes = np.maximum(self.moments[program.pure], 0)[:, None] ** (1 / rows.shape[1])
        return np.where(draws == 0, stream.choice([-0.3, 0.3], draws.shape), np.sign(draws)) * (
            sizes + 1e-3 * sizes.max() + 1e-100
        )


class _Anderson:
    """Mixes the latest steps so that their changes nearly cancel, unless that misleads."""

    def __init__(self, size: int) -> None:
        self._changes, self._images = np.empty((2, MEMORY, size))
        self._gram = np.zeros((MEMORY, MEMORY))
        self.reset()

    def reset(self) -> None:
        self._count = 0
        self._last: tuple[Floats, Floats, float] | None = None

    def advance(self, z: Floats, change: Floats) -> Floats:
        last = self._last
        image = z + change
        size = float(change @ change)
        self._last = image, change, size
        if last is None:
            return image
        if self._count and not size <= 4 * last[2]:
            self.reset()
            return last[0]
        slot = self._count % MEMORY
        self._count = self._count + 1
        kept = min(self._count, MEMORY)
        np.subtract(image, last[0], out=self._images[slot])
        np.subtract(change, last[1], out=self._changes[slot])
        self._gram[slot, :kept] = self._gram[:kept, slot] = (
            self._changes[:kept] @ self._changes[slot]
        )
        gram = self._gram[:kept, :kept]
        damped = gram + (1e-10 * gram.trace() + 1e-8 * size + 1e-300) * np.eye(kept)
        return image - np.linalg.solve(damped, self._changes[:kept] @ change) @ self._images[:kept]
