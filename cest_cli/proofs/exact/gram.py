"""Writing a polynomial exactly as a weighted sum of squares, after Peyrl and Parrilo.

Each square vanishes wherever the polynomial does, so no Gram matrix has room to be rounded. But on
a basis of polynomials that vanish there, one usually has. That is rounded, moved back onto the
equations in exact arithmetic, and taken apart as L D Lᵀ.
"""

import math
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mat, fmpz_mat
from scipy.linalg import qr

from cest_cli.checker.squares import Monomial
from cest_cli.proofs.certificates import records
from cest_cli.proofs.exact import balls
from cest_cli.proofs.exact.semidefinite import Inside, furthest_inside
from cest_cli.proofs.exact.value import Allowance
from cest_cli.runtime.arrays import Floats, Ints
from cest_cli.runtime.words import Json

ROOM = 1e-7
"""The least eigenvalue that counts as room, where the largest coefficient is 1."""
VANISHING = 1e-4
"""Without room, a direction with a smaller eigenvalue is taken to be 0 in every solution."""
PRODUCTS_A_SECOND = 5e8
"""A factorisation takes about the equations times the cells, and cannot be cut short."""
USUAL_SECONDS = 1
"""A factorisation may take this long, unless a time is given."""
MOST_REDUCTIONS = 4
ROUNDING_BITS = 8, 20
"""The rounding keeps these bits beyond those of the room. They are tried in turn."""
RANK_TOL = 1e-9
LONGEST = 10**6
"""A coefficient of a basis. Its products must be exact in doubles."""
MOST_CELLS = 5e6
MOST_CELLS_WITH_TIME = 5e7
"""The equations may have this many cells as a dense array, without a time and with one."""


class Guess(NamedTuple):
    """How to take numbers for fractions."""

    denominator: int
    error: float
    negligible: float
    """A smaller singular value adds no direction."""


FROM_ZEROS = Guess(10_000, 1e-8, 1e-6)
FROM_MATRICES = Guess(100, 1e-3, 0.5)


class Block(NamedTuple):
    monomials: list[Monomial]
    basis: Ints
    """The polynomials whose squares may be used, as columns of whole coefficients."""
    is_slack: bool = False
    """Whether it is one whole monomial that may be left over, in place of a square."""


def without(block: Block, vanishing: Floats, guess: Guess) -> Block | None:
    """Return the block on those combinations of its basis that are orthogonal to these columns.

    None if the columns span no space that has a basis of simple fractions.
    """
    left, sizes, _ = np.linalg.svd(vanishing, full_matrices=False)
    kernel = left[:, sizes > guess.negligible]
    if not kernel.size:
        return block
    pivots = qr(kernel.T, mode="r", pivoting=True)[1][: kernel.shape[1]]
    echelon = np.linalg.solve(kernel[pivots].T, kernel.T)
    rows = [[Fraction(x).limit_denominator(guess.denominator) for x in row] for row in echelon]
    if np.abs(np.array(rows, float) - echelon).max() > guess.error:
        return None
    integers = [[int(x * lcm(*(each.denominator for each in row))) for x in row] for row in rows]
    null, count = fmpz_mat(integers).nullspace()
    columns = [list(map(int, column)) for column in null.transpose().tolist()[:count]]
    columns = [[x // gcd(*column) for x in column] for column in columns]
    if not columns:
        return block._replace(basis=block.basis[:, :0])
    short = np.array([list(map(int, row)) for row in fmpz_mat(columns).lll().tolist()], object)
    basis = block.basis @ short.T
    return block._replace(basis=basis.astype(np.int64)) if np.abs(basis).max() < LONGEST else None


def sum_of_squares(
    polynomial: dict[Monomial, Fraction], blocks: list[Block], effort: Allowance
) -> list[Json] | None:
    """Return a sum of squares as the `blocks` of a certificate.

    What is left over are the slacks, none of them negative.
    """
    unit = max(map(abs, polynomial.values()), default=Fraction(0))
    if not unit:
        return []
    for _ in range(MOST_REDUCTIONS):
        blocks = [block for block in blocks if block.basis.size]
        if not blocks or (system := _System.of(polynomial, blocks, unit, effort)) is None:
            return None
        inside = furthest_inside(system.equations, np.array(system.wanted, float), effort)
        if inside is None or inside.room < -ROOM:
            return None
        if inside.room > ROOM:
            return _rounded(system, blocks, inside, unit)
        reduced = [_reduced(*pair) for pair in zip(blocks, inside.matrices, strict=True)]
        if any(block is None for block in reduced):
            return None
        blocks = [block for block in reduced if block is not None]
    return None


class _System(NamedTuple):
    """One equation for the coefficient of each monomial."""

    equations: list[Floats]
    """The coefficients are whole numbers.

    For each block, they have the axes equation, row and column.
    """
    wanted: list[Fraction]

    @classmethod
    def of(
        cls,
        polynomial: dict[Monomial, Fraction],
        blocks: list[Block],
        unit: Fraction,
        effort: Allowance,
    ) -> "_System | None":
        """Return the system, or None if it is too large."""
        numbers = {term: number for number, term in enumerate(polynomial)}
        targets = []
        for monomials, _, is_slack in blocks:
            products = [
                a if is_slack else tuple(sorted(a + b)) for a in monomials for b in monomials
            ]
            targets.append([numbers.setdefault(term, len(numbers)) for term in products])
        cells = len(numbers) * sum(block.basis.shape[1] ** 2 for block in blocks)
        if cells > (MOST_CELLS_WITH_TIME if effort.is_timed else MOST_CELLS):
            return None
        seconds = effort.seconds_left if effort.is_timed else USUAL_SECONDS
        if len(numbers) * cells > PRODUCTS_A_SECOND * seconds:
            return None
        equations = []
        for (_, basis, _), own in zip(blocks, targets, strict=True):
            count, rank = basis.shape
            first_half = np.zeros((len(numbers), count, rank))
            rows, columns = np.divmod(np.arange(count * count), count)
            np.add.at(first_half, (np.array(own), rows), basis[columns])
            equations.append(basis.T @ first_half)
        return cls(equations, [polynomial.get(term, Fraction(0)) / unit for term in numbers])


def _reduced(block: Block, matrix: Floats) -> Block | None:
    values, vectors = np.linalg.eigh(matrix)
    return without(block, vectors[:, values < VANISHING], FROM_MATRICES)


def _rounded(
    system: _System, blocks: list[Block], inside: Inside, unit: Fraction
) -> list[Json] | None:
    """Most unknowns are rounded. The others, which are chosen to be well conditioned, follow."""
    triangles = [np.tril_indices(len(matrix)) for matrix in inside.matrices]
    pairs = zip(system.equations, triangles, strict=True)
    matrix = np.hstack([each[:, i, j] * np.where(i == j, 1, 2) for each, (i, j) in pairs])
    unknowns = np.concatenate([m[t] for m, t in zip(inside.matrices, triangles, strict=True)])
    solved = _independent_columns(matrix)
    kept = _independent_columns(matrix[:, solved].T)
    integers = matrix[kept].astype(np.int64)
    square = fmpq_mat(fmpz_mat(integers[:, solved].tolist()))

    for bits in ROUNDING_BITS:
        scale = 2 ** (bits - math.floor(math.log2(min(inside.room, 1))))
        numerators = np.rint(unknowns * scale).astype(np.int64).astype(object)
        numerators[solved] = 0
        taken = integers.astype(object) @ numerators
        right = [
            system.wanted[row] - Fraction(t, scale) for row, t in zip(kept, taken, strict=True)
        ]
        exact = np.array([Fraction(numerator, scale) for numerator in numerators])
        column = fmpq_mat(len(right), 1, list(map(balls.rational, right)))
        exact[solved] = list(map(balls.fraction, square.solve(column).entries()))
        by_block = np.split(exact * unit, np.cumsum([len(i) for i, _ in triangles])[:-1])
        written = [_as_squares(*each) for each in zip(blocks, by_block, strict=True)]
        if None not in written:
            return [
                record
                for record, b in zip(written, blocks, strict=True)
                if record and not b.is_slack
            ]
    return None


def _independent_columns(matrix: Floats) -> Ints:
    triangle, pivots = qr(matrix, mode="r", pivoting=True)
    sizes = np.abs(triangle.diagonal())
    return pivots[: int((sizes > RANK_TOL * sizes[0]).sum())]


def _as_squares(block: Block, lower_triangle: Any) -> Json | None:
    """Write a Gram matrix as squares, by elimination.

    None if the matrix is not positive definite.
    """
    size = block.basis.shape[1]
    matrix = np.empty((size, size), object)
    rows, columns = np.tril_indices(size)
    matrix[rows, columns] = matrix[columns, rows] = list(map(balls.rational, lower_triangle))
    squares, weights = [], []
    for first in range(size):
        pivot = matrix[0, 0]
        if pivot <= 0:
            return None
        column = matrix[:, 0] / pivot
        matrix = (matrix - pivot * np.outer(column, column))[1:, 1:]
        square = list(map(balls.fraction, block.basis[:, first:].astype(object) @ column))
        common = lcm(*(coefficient.denominator for coefficient in square))
        squares.append([int(coefficient * common) for coefficient in square])
        weights.append(str(balls.rational(balls.fraction(pivot) / common**2)))
    return records.block(list(map(list, block.monomials)), squares, weights)
