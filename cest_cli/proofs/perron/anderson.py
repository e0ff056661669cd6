"""Anderson's acceleration of a fixed-point iteration."""

from typing import NamedTuple, Protocol

import numpy as np

from cest_cli.runtime.arrays import TINY, Floats

MISLED = 4
"""If the squared change grows by this factor, the last extrapolation misled."""
DAMPING = 1e-10
"""The damping has this share of the squared differences.

It keeps the shares finite where those are all but dependent.
"""
CHANGE_DAMPING = 1e-8
"""The damping also has this share of the squared change.

It keeps a leap within about 10,000 plain steps.
"""


class FixedPointMap(Protocol):
    """An iteration that `accelerate` can drive. It works on the logarithms of a positive vector."""

    def is_over(self) -> bool: ...

    def step(self) -> tuple[Floats, Floats]:
        """Return where one plain step from the latest vector leads, and the change to cancel."""

    def visit(self, logs: Floats) -> None:
        """Measure a vector, and make it the latest."""


def accelerate(iteration: FixedPointMap, steps: int, depth: int) -> None:
    """Take up to so many steps, each extrapolated from the last `depth` of them."""
    mixer = Anderson(depth)
    for _ in range(steps):
        if iteration.is_over():
            return
        iteration.visit(mixer.extrapolate(*iteration.step()))


class _Image(NamedTuple):
    image: Floats
    change: Floats
    size: Floats
    """The squared length of the change."""


class Anderson:
    """A mixer combines the latest steps of a fixed-point map so that their changes nearly cancel.

    Vectors lie along the last axis. Any others are separate iterations. No long sum goes through
    BLAS, whose order would depend on its threads.
    """

    def __init__(self, depth: int) -> None:
        """It remembers so many differences between one step and the next."""
        self._depth = depth
        self._last: _Image | None = None
        self._count = 0
        self._images = np.empty(0)
        self._changes = np.empty(0)
        """These are rings of the differences between steps."""
        self._gram = np.empty(0)
        """The inner products of `_changes`."""

    def forget(self) -> None:
        self._last = None
        self._count = 0

    def extrapolate(self, image: Floats, change: Floats) -> Floats:
        """Return the next iterate, as a new array, from the last one's image and the change to
        that.
        """
        last = self._last
        step = _Image(image, change, np.einsum("...i,...i", change, change))
        if last is None:
            self._last = step
            return image.copy()
        if self._count and not (step.size <= MISLED * last.size).any():
            self.forget()
            return last.image.copy()
        kept = self._remember(step, last)
        gram = self._gram[..., :kept, :kept]
        damping = DAMPING * np.einsum("...mm", gram) + CHANGE_DAMPING * step.size + TINY
        damped = gram + damping[..., None, None] * np.eye(kept)
        shares = np.linalg.solve(damped, self._products(kept, change)[..., None])[..., 0]
        return image - np.einsum("...m,m...i->...i", shares, self._images[:kept])

    def _remember(self, step: _Image, last: _Image) -> int:
        """Keep a difference in place of the oldest. Returns how many are kept."""
        if not self._images.size:
            self._images, self._changes = np.empty((2, self._depth, *step.image.shape))
            self._gram = np.empty((*step.image.shape[:-1], self._depth, self._depth))
        slot = self._count % self._depth
        self._count += 1
        self._last = step
        kept = min(self._count, self._depth)
        np.subtract(step.image, last.image, out=self._images[slot])
        np.subtract(step.change, last.change, out=self._changes[slot])
        products = self._products(kept, self._changes[slot])
        self._gram[..., slot, :kept] = self._gram[..., :kept, slot] = products
        return kept

    def _products(self, kept: int, vector: Floats) -> Floats:
        return np.einsum("m...i,...i->...m", self._changes[:kept], vector)
