"""Digits of a simple largest eigenvalue, for a matrix too large to expand.

If ρ is the Rayleigh quotient of a unit x, r its residual, and no other eigenvalue is above β < ρ,
the largest lies between ρ and ρ + ‖r‖²/(ρ − β), by the inequality of Kato and Temple.
"""

from fractions import Fraction

import numpy as np
from flint import arb

from cest_cli.proofs.bounds.batched import LAPACK_ERRORS
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.value import Allowance, Value, bits_in
from cest_cli.runtime.arrays import EPSILON

LEAST_GAP = 100
"""The gap must be this many times LAPACK's error.

With a smaller gap, a correction in doubles would gain too little.
"""

Entries = dict[tuple[int, int], Fraction]


class Temple:
    def __init__(self, entries: Entries, size: int) -> None:
        self._unit = max(map(abs, entries.values()))
        self._entries = [entry / self._unit for entry in entries.values()]
        self._rows, self._columns = np.array(list(entries)).T
        matrix = np.zeros((size, size))
        matrix[self._rows, self._columns] = list(map(float, self._entries))
        values, vectors = np.linalg.eigh(matrix)
        error = LAPACK_ERRORS * size * EPSILON * np.abs(matrix).sum(axis=1).max()
        self._second = float(values[-2] + error)
        self._gaps = values[-1] - values[:-1]
        self._has_gap = self._gaps[-1] > LEAST_GAP * error
        self._others = vectors[:, :-1]
        self._x = balls.balls(list(map(arb, vectors[:, -1].tolist())))

    def narrow(self, value: Value, width: Fraction, effort: Allowance) -> None:
        with balls.precision(bits_in(self._unit / width)):
            entries = balls.balls(list(map(balls.ball, self._entries)))
            while self._has_gap and value.width > width and not effort.is_over:
                x = self._x
                image = balls.balls([arb(0)] * len(x))
                np.add.at(image, self._rows, entries * x[self._columns])
                quotient = (image @ x) / (x @ x)
                residual = image - quotient * x
                excess = (residual @ residual) / (x @ x) / (quotient - self._second)
                lower, upper = balls.below(quotient), balls.above(quotient + excess)
                value.tighten(lower * self._unit, upper * self._unit)

                scale = max(abs(entry).mid() for entry in residual)
                if scale == 0:
                    return
                along = (residual / scale).astype(float) @ self._others
                change = self._others @ (along / self._gaps)
                self._x = balls.balls([each.mid() for each in x + scale * change.astype(object)])
