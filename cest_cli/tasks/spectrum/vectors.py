"""Real eigenvectors, by the method of Levenberg and Marquardt from many starts.

Near a vector with zeros, all terms of an equation may be tiny, so a small residual says little.
A vector therefore counts only if each equation holds relative to the sizes of its own terms. It is
then an eigenvector of a tensor whose entries differ from these in about the eleventh digit.
"""

from typing import NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.tasks.spectrum.forms import Forms, solved, times

STEPS = 60
POLISHING_STEPS = 12
NEARLY = 1e-7
"""A vector with a smaller residual is polished."""
ACCEPTED = 1e-11
ROUNDING = 1e-15
ZEROS = 3e-2, 1e-3, 1e-6, 1e-12, 0.0
"""Entries below each of these sizes in turn are tried as 0."""


class Pairs(NamedTuple):
    values: Floats
    vectors: Floats


def starts(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Half have entries of −1, 0 and 1, whose basins are often tiny. A quarter are nonnegative."""
    x = rng.standard_normal((count, size))
    x[::2] = np.sign(x[::2]) * (rng.random(x[::2].shape) < rng.uniform(0.2, 1.2, (len(x[::2]), 1)))
    x[: count // 4] = np.abs(x[: count // 4])
    x = np.vstack([np.ones(size), np.eye(size), x])
    return x[x.any(axis=1)]


def eigenpairs(
    forms: Forms, x: Floats, value: float | None = None, *, tries_all: bool = False
) -> Pairs:
    """Return the unit vectors that these starts lead to, for this H-eigenvalue or else for Z.

    Each comes with as many zeros as it can have, or with `tries_all` in every form that passes.
    """
    equations = _Equations(forms, value)
    x, errors = equations.descend(x, STEPS, is_relative=False)
    x = x[errors < NEARLY]
    found = [x[:0]]
    for zero in ZEROS:
        tried = np.where(np.abs(x) > zero, x, 0.0)
        tried, errors = equations.descend(tried, POLISHING_STEPS, is_relative=True)
        found.append(tried[errors <= ACCEPTED])
        x = x if tries_all else x[~(errors <= ACCEPTED)]
    vectors = np.vstack(found)
    return Pairs(equations.values(vectors), vectors)


class _Equations:
    def __init__(self, forms: Forms, value: float | None) -> None:
        self._value = value
        self._forms = forms if value is None else forms.less(value)
        self._sizes = forms.majorant.less(-abs(value or 0.0))

    def values(self, x: Floats) -> Floats:
        if self._value is None:
            return np.einsum("si,si->s", self._forms.at(x)[0], x)
        return np.full(len(x), self._value)

    @np.errstate(all="ignore")
    def descend(self, x: Floats, steps: int, *, is_relative: bool) -> tuple[Floats, Floats]:
        """Return the best unit vector on each way, and its largest error."""
        best = x.copy()
        least = np.full(len(x), np.inf)
        going = np.arange(len(x))
        for _ in range(steps):
            x = x / np.linalg.norm(x, axis=1, keepdims=True)
            errors, jacobians = self._linearised(x, is_relative)
            worst = np.abs(errors).max(axis=1)
            is_better = worst < least[going]
            best[going[is_better]] = x[is_better]
            least[going[is_better]] = worst[is_better]
            is_open = worst > ROUNDING
            if not is_open.any():
                break
            going, x, errors, jacobians = (each[is_open] for each in (going, x, errors, jacobians))
            transposed = jacobians.swapaxes(1, 2)
            damping = np.einsum("si,si->s", errors, errors) + ROUNDING
            normal = transposed @ jacobians + damping[:, None, None] * np.eye(len(transposed[0]))
            step = solved(normal, times(transposed, errors))[:, : x.shape[1]]
            x = x - (x * step if is_relative else step)
        return best, least

    def _linearised(self, x: Floats, is_relative: bool) -> tuple[Floats, Floats]:
        """The last equation keeps the length, and for Z the last unknown is λ.

        Relative steps are shares of the entries, so zeros stay.
        """
        errors, jacobians = self._forms.at(x)
        units = x if is_relative else np.ones_like(x)
        sizes = self._sizes.at(np.abs(x))[0] if is_relative else units
        if self._value is None:
            values = np.einsum("si,si->s", errors, x)[:, None]
            errors = errors - values * x
            jacobians = (jacobians - values[..., None] * np.eye(x.shape[1])) * units[:, None]
            value_unit = np.einsum("si,si->s", sizes, np.abs(x))[:, None] if is_relative else 1
            jacobians = np.dstack([jacobians, -x * value_unit])
            sizes = sizes + is_relative * np.abs(values * x)
        else:
            jacobians = jacobians * units[:, None]
        weights = np.divide(1, sizes, out=np.zeros_like(x), where=sizes > 0)
        length = np.zeros_like(jacobians[:, :1])
        length[:, 0, : x.shape[1]] = x * units
        jacobians = np.hstack([jacobians * weights[..., None], length])
        return np.pad(errors * weights, ((0, 0), (0, 1))), jacobians
