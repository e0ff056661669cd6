"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from cest_cli.arrays import TINY, Floats

MISLED = 4
"""If the squared change grows by this factor, the last extrapolation misled."""
DAMPING = 1e-12
"""Keeps the shares finite where the changes are all but dependent."""


class Anderson:
    """Mixes the latest images of a fixed-point map so that their changes nearly cancel.

    Vectors lie along the last axis. Any others are separate iterations. No sum goes through BLAS,
    whose order would depend on its threads.
    """

    def __init__(self, depth: int, damping: float = DAMPING) -> None:
        self._depth = depth
        self._damping = damping
        self._images = np.empty(0)
        self._changes = np.empty(0)
        self._gram = np.empty(0)
        """The inner products of the changes."""
        self._count = 0

    def forget(self) -> None:
        self._count = 0

    def extrapolate(self, image: Floats, change: Floats) -> Floats:
        """The next iterate, from the map's image of the last one and the change that it made."""
        if self._count:
            last = (self._count - 1) % self._depth
            size = np.einsum("...i,...i", change, change)
            if not (size <= MISLED * self._gram[..., last, last]).any():
                self.forget()
        kept = self._remember(image, change)
        return np.einsum("...m,m...i->...i", self._shares(kept), self._images[:kept])

    def _remember(self, image: Floats, change: Floats) -> int:
        """In place of the oldest step. Returns how many are kept."""
        if not self._images.size:
            self._images = np.empty((self._depth, *image.shape))
            self._changes = np.empty((self._depth, *image.shape))
            self._gram = np.empty((*image.shape[:-1], self._depth, self._depth))
        slot = self._count % self._depth
        self._count += 1
        kept = min(self._count, self._depth)
        self._images[slot] = image
        self._changes[slot] = change
        products = np.einsum("m...i,...i->...m", self._changes[:kept], change)
        self._gram[..., slot, :kept] = self._gram[..., :kept, slot] = products
        return kept

    def _shares(self, kept: int) -> Floats:
        """They sum to 1, and make the shortest mixture of the changes."""
        gram = self._gram[..., :kept, :kept]
        scales = 1 / np.sqrt(gram.diagonal(axis1=-2, axis2=-1) + TINY)
        cosines = gram * scales[..., None] * scales[..., None, :] + self._damping * np.eye(kept)
        wanted = scales / scales.max(axis=-1, keepdims=True)
        shares = scales * np.linalg.solve(cosines, wanted[..., None])[..., 0]
        return shares / shares.sum(axis=-1, keepdims=True)
