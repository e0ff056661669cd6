"""Anderson's acceleration of a fixed-point iteration."""

from collections import deque

import numpy as np

from cest_cli.arrays import Floats


class Anderson:
    """Mixes the latest images of a fixed-point map so that their changes nearly cancel."""

    def __init__(self, depth: int) -> None:
        self.steps: deque[tuple[Floats, Floats]] = deque(maxlen=depth)
        self.gram = np.empty((0, 0))

    def extrapolate(self, image: Floats, change: Floats) -> Floats:
        size = np.einsum("i,i", change, change)
        if self.steps and size > 4 * self.gram[-1, -1]:  # The last extrapolation misled.
            self.steps.clear()
        self.steps.append((image, change))
        kept = len(self.steps) - 1
        gram = np.empty((kept + 1, kept + 1))
        gram[:-1, :-1] = self.gram[len(self.gram) - kept :, len(self.gram) - kept :]
        gram[-1] = gram[:, -1] = [np.einsum("i,i", old, change) for _, old in self.steps]
        self.gram = gram

        scales = 1 / np.sqrt(gram.diagonal() + 1e-300)
        normalised = gram * scales * scales[:, None] + 1e-12 * np.eye(kept + 1)
        shares = scales * np.linalg.solve(normalised, scales / scales.max())
        shares /= shares.sum()
        mixed = shares[0] * self.steps[0][0]
        for share, (old, _) in zip(shares[1:], list(self.steps)[1:], strict=True):
            mixed += share * old
        return mixed
