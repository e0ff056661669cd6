"""Monomials, as rows of variables in ascending order with repeats: x₀²x₃ is (0, 0, 3)."""

from itertools import chain, combinations_with_replacement

import numpy as np

from cest_cli.runtime.arrays import Flags, Floats, Ints, distinct_rows


def every(size: int, degree: int) -> Ints:
    """Return all the monomials of a degree in this many variables."""
    rows = combinations_with_replacement(range(size), degree)
    return np.fromiter(chain.from_iterable(rows), np.int32).reshape(-1 if degree else 1, degree)


def pure(size: int, degree: int) -> Ints:
    return np.arange(size, dtype=np.int32).repeat(degree).reshape(size, degree)


def product(left: Ints, right: Ints) -> Ints:
    """Multiply monomials row by row. The leading axes broadcast."""
    shape = np.broadcast_shapes(left.shape[:-1], right.shape[:-1])
    sides = [np.broadcast_to(side, (*shape, side.shape[-1])) for side in (left, right)]
    rows = np.concatenate(sides, axis=-1)
    rows.sort(axis=-1)
    return rows


def find(rows: Ints, among: Ints) -> Ints:
    """Return the place of each row among the others, or −1."""
    unique, places = distinct_rows(np.vstack([among, rows]))
    lookup = np.full(len(unique), -1)
    lookup[places[: len(among)]] = np.arange(len(among))
    return lookup[places[len(among) :]]


def all_among(rows: Ints, among: Ints) -> bool:
    return bool((find(rows, among) >= 0).all())


def is_even(rows: Ints) -> Flags:
    return (rows[:, ::2] == rows[:, 1::2]).all(axis=1)


def is_pure(rows: Ints) -> Flags:
    return rows[:, 0] == rows[:, -1]


def values(rows: Ints, x: Floats) -> Floats:
    """Evaluate monomials at a vector, or at each column of x."""
    result = x[rows[..., 0]]
    for place in range(1, rows.shape[-1]):
        result = result * x[rows[..., place]]
    return result
