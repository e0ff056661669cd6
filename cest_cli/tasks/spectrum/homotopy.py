"""All the complex solutions of T x^(k-1) = λ x, up to scale, with a proof where they are simple.

Cartwright and Sturmfels counted them. A diagonal tensor has that many, and each is followed as the
tensor turns into T. Krawczyk's test then shows that a small box holds just one solution. If as many
disjoint boxes pass as there can be solutions, there is no other.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from cest_cli.runtime.arrays import Flags
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import Forms, Vectors, solved, times

FIRST_STEP = 0.02
SHORTEST_STEP = 1e-7
MOST_STEPS = 400
CORRECTIONS = 3
ON_THE_PATH = 1e-7
RADIUS = 1e-8
PADDING = 1e-13
"""This share of the terms' sizes covers the rounding of the coefficients and of the sums."""
UNDERFLOW = 1e-290


class Solutions(NamedTuple):
    """Each row is x and then λ, with one entry of x equal to 1 and none larger."""

    points: Vectors
    is_proved: Flags
    """Whether its box holds just one solution. That is real if the centre is, and otherwise not."""


@np.errstate(all="ignore")
def follow(forms: Forms, rng: np.random.Generator, progress: Progress) -> Solutions:
    size = forms.size
    diagonal = np.exp(2j * np.pi * rng.random(size))
    start = Forms(forms.monomials[:size], np.zeros((size,) * 3)).less(-diagonal)
    points = _of_a_diagonal(diagonal, forms.order)
    shares = np.zeros(len(points))
    steps = np.full(len(points), FIRST_STEP)
    progress.begin("Following paths", len(points))
    for _ in range(MOST_STEPS):
        going = np.flatnonzero((shares < 1) & (steps > SHORTEST_STEP))
        progress.done = len(points) - len(going)
        if not len(going) or progress.stopped:
            break
        goals = np.minimum(shares[going] + steps[going], 1)
        moved, is_on_path = _advanced(start, forms, points[going], shares[going], goals)
        points[going[is_on_path]] = _rescaled(moved[is_on_path], forms.order)
        shares[going[is_on_path]] = goals[is_on_path]
        steps[going] *= np.where(is_on_path, 1.5, 0.4)
    return enclosed(forms, points)


@np.errstate(all="ignore")
def enclosed(forms: Forms, points: Vectors) -> Solutions:
    """Converge, and apply Krawczyk's test to a box around each point."""
    patches = _patches(points)
    for _ in range(2 * CORRECTIONS):
        points = points - solved(*_system(*forms.at(points[:, :-1]), points, patches))
    points[patches == 1] = 1
    is_real = np.abs(points.imag).max(axis=1) < RADIUS / 100
    points[is_real] = points[is_real].real
    is_clear = is_real | (np.abs(points[:, :-1].imag).max(axis=1) > 2 * RADIUS)
    is_scaled = np.abs(points[:, :-1]).max(axis=1) < 2
    return Solutions(points, is_clear & is_scaled & _passes_krawczyk(forms, points, patches))


def distinct(points: Vectors) -> Vectors:
    """Keep points whose boxes hold different solutions, as some 2 × 2 minor shows."""
    kept = np.ones(len(points), bool)
    x = points[:, :-1]
    for i, own in enumerate(x):
        top = np.abs(own).argmax()
        minors = own[top] * x[:i] - own * x[:i, top, None]
        kept[i] = (np.abs(minors).max(axis=1, initial=0) > 20 * RADIUS).all()
    return points[kept]


def _of_a_diagonal(diagonal: Vectors, order: int) -> Vectors:
    """Each entry is 0 or a root of 1/d_i, with λ = 1. The first that is not 0 takes one root."""
    roots = [0, *np.exp(2j * np.pi * np.arange(order - 2) / (order - 2))]
    size = len(diagonal)
    x = [
        (*[0] * first, 1, *rest)
        for first in range(size)
        for rest in product(roots, repeat=size - 1 - first)
    ]
    return np.column_stack([np.array(x) * diagonal ** (-1 / (order - 2)), np.ones(len(x))])


def _patches(points: Vectors) -> Vectors:
    """Return the rows that pick each point's largest entry, which a step leaves as it is."""
    return np.eye(points.shape[1])[np.abs(points[:, :-1]).argmax(axis=1)]


def _rescaled(points: Vectors, order: int) -> Vectors:
    largest = (points * _patches(points)).sum(axis=1, keepdims=True)
    return np.hstack([points[:, :-1] / largest, points[:, -1:] / largest ** (order - 2)])


def _system(values: Vectors, jacobians: Any, points: Vectors, patches: Vectors) -> tuple[Any, Any]:
    """Return the derivative and the errors of the equations, of which the last is x_j = 1."""
    x, eigenvalues = points[:, :-1], points[:, -1:]
    upper = np.dstack([jacobians - eigenvalues[..., None] * np.eye(x.shape[1]), -x])
    scale = (patches * points).sum(axis=1, keepdims=True) - 1
    return np.hstack([upper, patches[:, None]]), np.hstack([values - eigenvalues * x, scale])


def _advanced(
    start: Forms, end: Forms, points: Vectors, shares: Any, goals: Any
) -> tuple[Vectors, Flags]:
    """Step along the tangent, and return to the path by Newton's method."""
    points = _rescaled(points, end.order)
    patches = _patches(points)

    def system(points: Vectors, shares: Any) -> tuple[Any, Vectors, Vectors]:
        (f, df), (g, dg) = start.at(points[:, :-1]), end.at(points[:, :-1])
        t = shares[:, None]
        return *_system(f + t * (g - f), df + t[..., None] * (dg - df), points, patches), g - f

    matrices, _, drift = system(points, shares)
    points = points - (goals - shares)[:, None] * solved(matrices, np.pad(drift, ((0, 0), (0, 1))))
    for _ in range(CORRECTIONS):
        correction = solved(*system(points, goals)[:2])
        points = points - correction
    return points, np.abs(correction).max(axis=1) < ON_THE_PATH


def _passes_krawczyk(forms: Forms, points: Vectors, patches: Vectors) -> Flags:
    """Tell whether z ↦ z − Y H(z) contracts the box into itself, for Y near the inverse of H′."""
    matrices, errors = _system(*forms.at(points[:, :-1]), points, patches)
    identity = np.eye(points.shape[1])
    inverses = np.dstack([solved(matrices, np.tile(e, (len(points), 1))) for e in identity])

    def sizes(radius: float) -> tuple[Any, Vectors]:
        """Return the system with every term made positive, at the far corner of a box."""
        far = np.abs(points) + radius
        values, jacobians = forms.majorant.at(far[:, :-1])
        far[:, -1] *= -1
        matrices, errors = _system(values, jacobians, far, patches)
        return np.abs(matrices), np.abs(errors) + 2 * identity[-1]

    (near, term_sizes), (far, _) = sizes(0.0), sizes(RADIUS)
    padding = PADDING + 1e-15 * (len(forms.monomials) + forms.order)
    drift = np.abs(identity - inverses @ matrices) + np.abs(inverses) @ (far - near + padding * far)
    step = np.abs(times(inverses, errors)) + times(
        np.abs(inverses), padding * term_sizes + UNDERFLOW
    )
    return np.asarray((step + RADIUS * drift.sum(axis=2) < 0.9 * RADIUS).all(axis=1))
