"""Telling whose eigenvector a vector is, where roots lie too close together for doubles."""

from collections import Counter
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from flint import arb, arb_mat

from cest_cli.proofs.exact import balls
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import Form

PATIENCE = 12
"""Refining is given up after so many steps that do not halve the error."""


def refined(
    forms: list[Form], order: int, value: Fraction, x: Floats, bits: int, progress: Progress
) -> Floats | None:
    """Go on from x until each equation holds to so many bits of its terms, or return None.

    The steps are the relative ones of `vectors`, so the zeros of x stay.
    """
    support = np.flatnonzero(x).tolist()
    places = {index: place for place, index in enumerate(support)}
    with balls.precision(3 * bits):
        rows = [
            [
                (balls.ball(coefficient), Counter(places[j] for j in monomial))
                for monomial, coefficient in (*form.items(), ((i,) * (order - 1), -value))
                if coefficient and all(j in places for j in monomial)
            ]
            for i, form in enumerate(forms)
        ]
        y = [arb(float(entry)) for entry in x[support]]
        least, idle = arb(2), 0
        while idle < PATIENCE and not progress.stopped:
            errors, slopes = _linearised([row for row in rows if row], y)
            squared = (errors.transpose() * errors)[0, 0].mid()
            if squared < arb(2) ** (-2 * bits):
                result = np.zeros(len(x))
                result[support] = [float(entry) for entry in y]
                return result
            least, idle = (squared, 0) if 4 * squared < least else (least, idle + 1)
            normal = slopes.transpose() * slopes + squared
            step = normal.solve(slopes.transpose() * errors, algorithm="approx")
            y = [(entry * (1 - step[j, 0])).mid() for j, entry in enumerate(y)]
    return None


def _linearised(rows: list[list[tuple[Any, Counter[int]]]], y: list[Any]) -> tuple[Any, Any]:
    """Return the errors and their derivatives, over the sizes of the terms. A last row keeps the
    scale.
    """
    errors = arb_mat(len(rows) + 1, 1)
    slopes = arb_mat(len(rows) + 1, len(y))
    for i, row in enumerate(rows):
        terms = [c * prod(y[j] ** power for j, power in powers.items()) for c, powers in row]
        size = sum(map(abs, terms), arb(0))
        errors[i, 0] = (sum(terms) / size).mid()
        for term, (_, powers) in zip(terms, row, strict=True):
            for j, power in powers.items():
                slopes[i, j] += (power * term / size).mid()
    for j in range(len(y)):
        slopes[len(rows), j] = 1
    return errors, slopes
