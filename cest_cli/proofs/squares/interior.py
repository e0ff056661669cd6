"""The least μ of a small program, by a primal–dual interior-point method.

A step costs as much as fifty of `facial_reduction`, but some twenty are enough however thin the
face is. It is thin where an optimal vector has tiny entries, or where another comes very close.

The direction is that of Helmberg, Kojima and Monteiro, with Mehrotra's predictor and corrector.
X are the Gram matrices, y the moments and Z their matrices. A(X) = μ g − f, and g·y = 1.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve, eigh
from scipy.sparse import csr_array

from cest_cli.proofs.squares.metric import Metric
from cest_cli.proofs.squares.program import Program
from cest_cli.runtime.arrays import Floats, Ints, offsets_of

MOST_CELLS = 1e7
"""The monomials of a block, times its entries, over all blocks."""
MOST_BLOCKS = 64
USUAL_STEPS = 20
MOST_STEPS = 40
CELL_WORK = 10
BLOCK_WORK = 1e6
FACTORING_WORK = 0.02
"""Factorising does this work for each cube of the number of monomials."""
TO_THE_BOUNDARY = 0.85
"""The share of the way that a step goes. Longer steps leave the last digit out of reach."""
REFINEMENTS = 6
"""Each direction is refined this often, against rounding."""
RIDGES = 0.0, 1e-15, 1e-14, 1e-13
"""These shares are added to the equations' diagonal, since they grow singular near the end."""


class _Block:
    """Which monomial each entry of one Gram matrix adds to."""

    def __init__(self, targets: Ints) -> None:
        self.targets = targets
        self.monomials, places = np.unique(targets.ravel(), return_inverse=True)
        cells = np.argsort(places, kind="stable")
        counts = np.bincount(places)
        offsets = offsets_of(counts)
        self._sums = csr_array((np.ones(len(cells)), cells, offsets))
        # The cells of each monomial, padded to one length.
        self._is_used = np.arange(counts.max()) < counts[:, None]
        padded = np.zeros(self._is_used.shape, int)
        padded[self._is_used] = cells
        self._rows, self._columns = np.divmod(padded, len(targets))

    def schur(self, x: Floats, inverse: Floats) -> Floats:
        """Return the matrix of y ↦ A(X A*(y) Z⁻¹), on this block's monomials."""
        left = (x[self._rows] * self._is_used[:, :, None]).swapaxes(1, 2)
        images = left @ inverse[self._columns]
        return np.asarray(self._sums @ images.reshape(len(images), -1).T)


class _Direction(NamedTuple):
    x: list[Floats]
    mu: float
    y: Floats
    z: list[Floats]


def step_work(program: Program) -> float:
    """Return the work of a step, which is infinite where this method does not suit."""
    shapes = [stack.shape[:2] for stack in program.layout]
    count = len(program.rows)
    blocks = sum(number for number, _ in shapes)
    cells = sum(number * size**2 * min(count, size**2) for number, size in shapes)
    if program.form.nonnegative or cells > MOST_CELLS or blocks > MOST_BLOCKS:
        return np.inf
    return CELL_WORK * cells + BLOCK_WORK * blocks + FACTORING_WORK * count**3


class Interior:
    def __init__(self, metric: Metric, mu: float) -> None:
        self._metric = metric
        self._program = program = metric.program
        targets = program.matrices(program.targets.astype(float))
        self._blocks = [_Block(each.astype(int)) for stack in targets for each in stack]
        size = abs(mu) + np.abs(program.f).max()
        self.mu = mu
        self._x = [size * np.eye(len(block.targets)) for block in self._blocks]
        self._z = [np.eye(len(block.targets)) / program.form.size for block in self._blocks]
        self._y = np.zeros(len(program.rows))

    @property
    def point(self) -> Floats:
        grams = iter(self._x)
        stacks = [
            np.array([next(grams) for _ in scales]) / (scales[:, :, None] * scales[:, None, :])
            for scales in self._metric.scales
        ]
        return self._metric.point(stacks)

    @property
    def gap(self) -> float:
        """About how far μ is from the least."""
        return sum(float(np.vdot(x, z)) for x, z in zip(self._x, self._z, strict=True))

    def step(self) -> bool:
        """Take a step, and return False once rounding allows no more."""
        try:
            self._step()
        except (LinAlgError, ValueError):
            return False
        return True

    def _step(self) -> None:
        inverses = [cho_solve(cho_factor(z), np.eye(len(z))) for z in self._z]
        schur = np.zeros((len(self._y), len(self._y)))
        for block, x, inverse in zip(self._blocks, self._x, inverses, strict=True):
            schur[np.ix_(block.monomials, block.monomials)] += block.schur(x, inverse)
        factor = _factor(schur)

        guess = self._direction(factor, inverses, [-x for x in self._x])
        xs = _moved(self._x, guess.x, _length(self._x, guess.x))
        zs = _moved(self._z, guess.z, _length(self._z, guess.z))
        fall = sum(np.vdot(x, z) for x, z in zip(xs, zs, strict=True)) / self.gap
        centre = fall**2 * self.gap / sum(map(len, self._x))
        rights = [
            centre * inverse - x - dx @ dz @ inverse
            for x, inverse, dx, dz in zip(self._x, inverses, guess.x, guess.z, strict=True)
        ]

        direction = self._direction(factor, inverses, rights)
        primal = _length(self._x, direction.x)
        dual = _length(self._z, direction.z)
        self._x = _moved(self._x, direction.x, primal)
        self.mu += primal * direction.mu
        self._z = _moved(self._z, direction.z, dual)
        self._y = self._y + dual * direction.y

    def _direction(
        self, factor: tuple[Floats, bool], inverses: list[Floats], rights: list[Floats]
    ) -> _Direction:
        """Return Newton's direction, for the equations and for dX + X dZ Z⁻¹ = these
        right sides.
        """
        f = self._program.f
        g = self._program.g

        for_each_mu = cho_solve(factor, g)
        dzs = [self._y[block.targets] - z for block, z in zip(self._blocks, self._z, strict=True)]
        dxs = _less(rights, self._x, dzs, inverses)
        d_mu = 0.0
        dy = np.zeros(len(g))
        for _ in range(REFINEMENTS):
            excess = self._coefficients(_moved(self._x, dxs, 1.0)) - (self.mu + d_mu) * g + f
            at_fixed_mu = cho_solve(factor, excess)
            more_mu = float((g @ (self._y + dy + at_fixed_mu) - 1) / (g @ for_each_mu))
            more_y = at_fixed_mu - more_mu * for_each_mu
            more_zs = [more_y[block.targets] for block in self._blocks]
            dxs = _less(dxs, self._x, more_zs, inverses)
            dzs = _moved(dzs, more_zs, 1.0)
            d_mu += more_mu
            dy += more_y
        return _Direction(dxs, d_mu, dy, dzs)

    def _coefficients(self, grams: list[Floats]) -> Floats:
        targets = np.concatenate([block.targets.ravel() for block in self._blocks])
        entries = np.concatenate([gram.ravel() for gram in grams])
        return np.bincount(targets, entries, len(self._y)).astype(float)


def _factor(matrix: Floats) -> tuple[Floats, bool]:
    """Factorise with the least ridge that will do.

    A monomial that no block makes has an empty row.
    """
    diagonal = np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0)
    for ridge in RIDGES:
        np.fill_diagonal(matrix, diagonal * (1 + ridge))
        with suppress(LinAlgError):
            factor, is_lower = cho_factor(matrix)
            return factor, is_lower
    raise LinAlgError


def _moved(matrices: list[Floats], changes: list[Floats], length: float) -> list[Floats]:
    return [matrix + length * change for matrix, change in zip(matrices, changes, strict=True)]


def _less(
    matrices: list[Floats], xs: list[Floats], dzs: list[Floats], inverses: list[Floats]
) -> list[Floats]:
    """Return each matrix less X dZ Z⁻¹, and made symmetric."""
    parts = zip(matrices, xs, dzs, inverses, strict=True)
    differences = [matrix - x @ dz @ inverse for matrix, x, dz, inverse in parts]
    return [(difference + difference.T) / 2 for difference in differences]


def _length(matrices: list[Floats], changes: list[Floats]) -> float:
    """Return the length of a step that keeps every matrix positive definite. It is at most 1."""
    least = min(
        eigh(change, matrix, eigvals_only=True)[0]
        for matrix, change in zip(matrices, changes, strict=True)
    )
    return float(TO_THE_BOUNDARY / max(-least, TO_THE_BOUNDARY))
