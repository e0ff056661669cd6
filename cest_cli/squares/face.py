"""Gram matrices for a given μ, by L-BFGS on their distance from the semidefinite cone.

If μ is the extreme, μ G − F vanishes at every optimal vector, and so does each square. That
confines the matrices to a face of the cone, which usually has room inside. The distance then falls
to 0 in a hundred steps or so, where alternating projections creep along a plateau.
"""

from collections import deque

import numpy as np

from cest_cli.arrays import Floats
from cest_cli.squares import cone
from cest_cli.squares.metric import Metric
from cest_cli.squares.zeros import Zeros

MEMORY = 12
NEGLIGIBLE = 1e-6
"""A direction in which a square may be this large at a zero costs only the square of that."""


class Face:
    """The unknowns are a point, and then a slack for each coefficient that may be left positive."""

    def __init__(
        self, metric: Metric, mu: float, zeros: Zeros | None, start: Floats | None = None
    ) -> None:
        self.metric = metric
        self.mu = mu
        program = metric.program
        slack = program.harmless.copy()
        count = len(program.rows)
        self._kernels: list[Floats | None] = [None] * len(program.layout)
        if zeros is not None:
            slack &= zeros.is_flat(program.rows)
            self._kernels = [
                _kernel(zeros.images(stack) * scales[:, :, None])
                for stack, scales in zip(program.layout, metric.scales, strict=True)
            ]
        squares, uses = (np.bincount(program.targets, w, count) for w in (metric.weights**2, None))
        typical = np.sqrt(np.where(uses > 0, squares / np.maximum(uses, 1), 1))
        self._targets = np.concatenate([program.targets, np.flatnonzero(slack)])
        self._weights = np.concatenate([metric.weights, typical[slack]])
        self._inverse = 1 / np.maximum(np.bincount(self._targets, self._weights**2, count), 1e-200)
        unknowns = np.zeros(len(self._weights))
        if start is not None:
            left = mu * program.g - program.f - metric.coefficients(start)
            unknowns = np.concatenate([start, (np.maximum(left, 0) / typical)[slack]])
        self._unknowns = self._matched(unknowns, mu * program.g - program.f)
        self._pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=MEMORY)
        self._scale = 1.0
        self.work = 0.0
        self._height, self._gradient = self._measure(self._unknowns)

    @property
    def point(self) -> Floats:
        return self._unknowns[: len(self.metric.weights)]

    @property
    def distance(self) -> float:
        return (2 * self._height) ** 0.5

    @property
    def slope(self) -> float:
        """From 0 to 1. It falls to 0 if there are no such matrices."""
        return float(np.linalg.norm(self._gradient)) / max(self.distance, 1e-300)

    def step(self) -> None:
        direction = self._direction()
        slope = float(self._gradient @ direction)
        length = 1.0
        for _ in range(8):
            height, gradient = self._measure(trial := self._unknowns + length * direction)
            if height <= self._height + 1e-4 * length * slope:
                break
            length *= max(
                0.1,
                min(0.5, slope * length / (2 * (self._height + slope * length - height) - 1e-300)),
            )
        s = trial - self._unknowns
        y = gradient - self._gradient
        if (curvature := float(s @ y)) > 1e-12 * (s @ s) + 1e-300:
            self._pairs.append((s, y, curvature))
            self._scale = curvature / float(y @ y)
        self._unknowns = trial
        self._height = height
        self._gradient = gradient

    def _direction(self) -> Floats:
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
        """The nearest unknowns that give these coefficients."""
        errors = np.bincount(self._targets, self._weights * unknowns, len(self._inverse)) - wanted
        return unknowns - self._weights * (errors * self._inverse)[self._targets]

    def _measure(self, unknowns: Floats) -> tuple[float, Floats]:
        point, slacks = np.split(unknowns, [len(self.metric.weights)])
        parts = map(_beyond_face, self.metric.matrices(point), self._kernels)
        excess = np.concatenate([self.metric.point(list(parts)), np.minimum(slacks, 0)])
        self.work += self.metric.step_work + 40 * len(unknowns)
        return float(excess @ excess) / 2, self._matched(excess, 0.0)


def _kernel(images: Floats) -> Floats | None:
    """For each block, an orthonormal basis of these columns, padded with zeros."""
    basis, sizes, _ = np.linalg.svd(images, full_matrices=False)
    counts = (kept := sizes > NEGLIGIBLE).sum(axis=1)
    return (basis * kept[:, None, :])[:, :, : counts.max()] if counts.any() else None


def _beyond_face(stack: Floats, kernel: Floats | None) -> Floats:
    if kernel is None:
        return cone.negative_parts(stack)
    images = stack @ kernel
    across = kernel.swapaxes(1, 2)
    half = (images - kernel @ (across @ images) / 2) @ across
    off = half + half.swapaxes(1, 2)
    # Lifting the kernel keeps its zeros from being sought as negative eigenvalues.
    return off + cone.negative_parts(stack - off + kernel @ across)
