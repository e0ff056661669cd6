"""Gram matrices for a given μ, by L-BFGS on their distance from the semidefinite cone.

If μ is the extreme, μ G − F vanishes at every optimal vector, and so does each square. That
confines the matrices to a face of the cone, which usually has room inside. The distance then falls
to 0 in a hundred steps or so, where alternating projections creep along a plateau.
"""

from collections import deque

import numpy as np

from cest_cli.proofs.squares import cone
from cest_cli.proofs.squares.metric import Metric
from cest_cli.proofs.squares.zeros import Zeros
from cest_cli.runtime.arrays import TINY, Floats

MEMORY = 12
NEGLIGIBLE = 1e-6
"""A direction in which a square may be this large at a zero costs only the square of that."""
SUFFICIENT_DECREASE = 1e-4
MOST_TRIALS = 8
SHORTEST_CUT = 0.1
LONGEST_CUT = 0.5
"""In Armijo's line search, a parabola gives the next length within these factors."""
LEAST_CURVATURE = 1e-12
UNKNOWN_WORK = 40
"""What L-BFGS adds to a step, for each unknown."""


class FacialReduction:
    """The unknowns are a point, and then a slack for each coefficient that may be left positive.

    They always give the right coefficients. The *height* is half their squared distance from the
    face.
    """

    def __init__(
        self, metric: Metric, mu: float, zeros: Zeros | None, start: Floats | None = None
    ) -> None:
        program = metric.program
        count = len(program.rows)
        self.metric = metric
        has_slack = program.harmless.copy()
        self._kernels: list[Floats | None] = [None] * len(program.layout)
        if zeros is not None:
            has_slack &= zeros.is_flat(program.rows)
            self._kernels = [
                _kernel(zeros.images(stack) * scales[:, :, None])
                for stack, scales in zip(program.layout, metric.scales, strict=True)
            ]
        # A slack weighs as much as the typical entry that makes its monomial.
        squares = np.bincount(program.targets, metric.weights**2, count)
        uses = np.bincount(program.targets, minlength=count)
        typical = np.sqrt(np.where(uses > 0, squares / np.maximum(uses, 1), 1))
        self._targets = np.concatenate([program.targets, np.flatnonzero(has_slack)])
        self._weights = np.concatenate([metric.weights, typical[has_slack]])
        squares = np.bincount(self._targets, self._weights**2, count)
        self._inverse = np.divide(1, squares, out=np.zeros(count), where=squares > 0)

        wanted = mu * program.g - program.f
        unknowns = np.zeros(len(self._weights))
        if start is not None:
            slacks = np.maximum(wanted - metric.coefficients(start), 0) / typical
            unknowns = np.concatenate([start, slacks[has_slack]])
        self._unknowns = self._matched(unknowns, wanted)
        self._pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=MEMORY)
        self._scale = 1.0
        self._unpaid_work = 0.0
        self._height, self._gradient = self._measure(self._unknowns)

    @property
    def point(self) -> Floats:
        return self._unknowns[: len(self.metric.weights)]

    @property
    def distance(self) -> float:
        return (2 * self._height) ** 0.5

    @property
    def slope(self) -> float:
        """The slope, from 0 to 1. It falls to 0 if there are no such matrices."""
        return float(np.linalg.norm(self._gradient)) / max(self.distance, TINY)

    def step(self) -> float:
        """Take a step, and return the work since the last one."""
        direction = self._direction()
        slope = float(self._gradient @ direction)
        length = 1.0
        for _ in range(MOST_TRIALS):
            trial = self._unknowns + length * direction
            height, gradient = self._measure(trial)
            if height <= self._height + SUFFICIENT_DECREASE * length * slope:
                break
            lowest = slope * length / (2 * (self._height + slope * length - height) - TINY)
            length *= max(SHORTEST_CUT, min(LONGEST_CUT, lowest))
        s = trial - self._unknowns
        y = gradient - self._gradient
        if (curvature := float(s @ y)) > LEAST_CURVATURE * (s @ s) + TINY:
            self._pairs.append((s, y, curvature))
            self._scale = curvature / float(y @ y)
        self._unknowns = trial
        self._height = height
        self._gradient = gradient
        work = self._unpaid_work
        self._unpaid_work = 0.0
        return work

    def _direction(self) -> Floats:
        """Return the direction by the two loops of L-BFGS."""
        direction = -self._gradient
        shares = []
        for s, y, curvature in reversed(self._pairs):
            shares.append(s @ direction / curvature)
            direction -= shares[-1] * y
        direction *= self._scale
        for s, y, curvature in self._pairs:
            direction += (shares.pop() - y @ direction / curvature) * s
        return direction

    def _matched(self, unknowns: Floats, wanted: Floats | float) -> Floats:
        """Return the nearest unknowns that give these coefficients."""
        errors = np.bincount(self._targets, self._weights * unknowns, len(self._inverse)) - wanted
        return unknowns - self._weights * (errors * self._inverse)[self._targets]

    def _measure(self, unknowns: Floats) -> tuple[float, Floats]:
        """Return the height, and its gradient among the unknowns that keep the coefficients."""
        point, slacks = np.split(unknowns, [len(self.metric.weights)])
        parts = map(_beyond_face, self.metric.matrices(point), self._kernels)
        excess = np.concatenate([self.metric.point(list(parts)), np.minimum(slacks, 0)])
        self._unpaid_work += self.metric.step_work + UNKNOWN_WORK * len(unknowns)
        return float(excess @ excess) / 2, self._matched(excess, 0.0)


def _kernel(images: Floats) -> Floats | None:
    """Return, for each block, an orthonormal basis of these columns, padded with zeros."""
    basis, sizes, _ = np.linalg.svd(images, full_matrices=False)
    kept = sizes > NEGLIGIBLE
    counts = kept.sum(axis=1)
    return (basis * kept[:, None, :])[:, :, : counts.max()] if counts.any() else None


def _beyond_face(stack: Floats, kernel: Floats | None) -> Floats:
    """Return what keeps each matrix from being semidefinite and sending its kernel to 0."""
    if kernel is None:
        return cone.negative_parts(stack)
    images = stack @ kernel
    across = kernel.swapaxes(1, 2)
    half = (images - kernel @ (across @ images) / 2) @ across
    off = half + half.swapaxes(1, 2)
    # Lifting the kernel keeps its zeros from being sought as negative eigenvalues.
    return off + cone.negative_parts(stack - off + kernel @ across)
