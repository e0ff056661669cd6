"""Checking a tensor's listed entries or its full array, and sorting them by their indices."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from cest_cli.model.settings import MAX_ORDER
from cest_cli.model.symmetric.means import Entries, Orderings, named
from cest_cli.runtime.arrays import EPSILON, Ints, distinct_rows
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import Locator, quoted
from cest_cli.runtime.reals import Reals

MAX_INDICES = 10**7
MAX_CELLS = 2 * 10**7
"""A full array may have this many cells."""

_ROUNDING_ERRORS = 1000
"""Entries that differ by so many, relative to those around them, are equal to rounding."""
_ROUNDING_ERRORS_OF_SINGLES = 8
_INDICES_AT_ONCE = 2**20


class Listing(NamedTuple):
    indices: Ints
    """A row for each entry, from 1."""
    values: Reals
    locate: Locator | None = None
    """Where the user can find a row, if not by its indices alone."""


def of_objects(entries: Any, values: Any) -> Listing:
    try:
        rows = list(entries.items() if isinstance(entries, Mapping) else entries)
        if values is None:
            values = [row[-1] for row in rows]
            rows = [row[0] if np.ndim(row[0]) else row[:-1] for row in rows]
        if not rows:
            raise InputError("there are no entries. Give one, as in {(1, 1, 2): 0.5}.")
        lengths = list(map(len, rows))
        if (odd := next((i for i, n in enumerate(lengths) if n != lengths[0]), None)) is not None:
            raise InputError(
                f"entry {odd + 1} has {lengths[odd]} indices, and the first has {lengths[0]}. "
                "Give each as many."
            )
        indices = np.array(rows, float).reshape(len(rows), -1)
        numbers = _reals(values)
        if len(numbers) != len(rows):
            raise ValueError
    except InputError:
        raise
    except (TypeError, ValueError, IndexError, OverflowError):
        raise InputError(
            "entries must be whole indices, each with one real value, as in {(1, 1, 2): 0.5}."
        ) from None
    if (wrong := (indices != np.floor(indices)).any(axis=1)).any():
        raise InputError(f"entry {wrong.argmax() + 1}: an index is no whole number. Correct it.")
    integers = indices.clip(-1, 2**62).astype(np.int64)
    return Listing(integers, numbers, lambda i: f"entry {i + 1}")


def _reals(values: Any) -> Reals:
    if (kind := np.asarray(values).dtype).kind not in "biufO":
        raise InputError(f"the entries must be real numbers, not {kind.name}.")
    return Reals.of(values)


def check_shape(shape: Sequence[int]) -> None:
    described = " × ".join(map(str, shape)) or "a single number"
    if len(shape) < 2 or len(set(shape)) > 1 or not shape[0]:
        raise InputError(
            f"the array is {described}. A symmetric tensor has two or more axes, all of one length."
        )
    if shape[0] ** len(shape) > MAX_CELLS:
        raise InputError(
            f"the array is {described}, above the limit of {MAX_CELLS:,} cells. List the entries "
            "with sorted indices in a .tns file."
        )


def of_array(given: Any, *, symmetrize: bool) -> Entries:
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(
            f"the array is ragged: {_where_ragged(given)}. Make it n × … × n."
        ) from None
    check_shape(array.shape)
    rounding = _ROUNDING_ERRORS * EPSILON
    if array.dtype.kind == "f" and array.itemsize < 8:
        rounding = _ROUNDING_ERRORS_OF_SINGLES * float(np.finfo(array.dtype).eps)
    try:
        every = _reals(given)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError("the array holds something other than real numbers. Correct it.") from None
    cells = np.flatnonzero(every.doubles)
    size = len(array)
    strides = size ** np.arange(array.ndim - 1, -1, -1, dtype=np.int32)

    def indices_of(places: Ints) -> Ints:
        return places.astype(np.int32)[:, None] // strides % np.int32(size)

    # The indices of all the cells at once would take up to 24 times the array's memory.
    sorted_cells = np.empty(len(cells), np.int32)
    step = _INDICES_AT_ONCE // array.ndim
    for first in range(0, len(cells), step):
        some = slice(first, first + step)
        sorted_cells[some] = np.sort(indices_of(cells[some])) @ strides
    is_used = np.zeros(array.size, bool)
    is_used[sorted_cells] = True
    places = (np.cumsum(is_used, dtype=np.int32) - 1)[sorted_cells]
    orderings = Orderings(
        indices_of(np.flatnonzero(is_used)),
        places,
        every[cells],
        lambda rows: indices_of(cells[rows]) + 1,
    )
    return orderings.entries(size, rounding, symmetrize=symmetrize, omits_zeros=True)


def _where_ragged(nested: Any) -> str:
    """Return the first part whose length is not that of the whole, or that is a number
    too early.
    """
    level: list[tuple[str, Any]] = [("", nested)]
    while level:
        lengths = [len(part) if hasattr(part, "__len__") else None for _, part in level]
        for (place, _), length in zip(level, lengths, strict=True):
            if length != lengths[0]:
                return f"{place} has length {length or 0}, and {level[0][0]} has {lengths[0] or 0}"
        if lengths[0] is None or isinstance(level[0][1], str):
            break
        level = [(f"{place}[{i}]", item) for place, part in level for i, item in enumerate(part)]
    return "its parts differ in shape"


def of_listing(
    listing: Listing, size: int | None = None, *, symmetrize: bool, omits_zeros: bool = False
) -> Entries:
    """Each set of indices comes once, and stands for all its orders, or comes in each of them.

    With `omits_zeros` an order that is not listed has a 0, and so it has with `symmetrize`.
    """
    if size is not None and not (isinstance(size, Integral) and size > 0):
        raise InputError(f"size is {quoted(size)}. Give the number of indices.")
    indices = listing.indices
    if not 2 <= indices.shape[1] <= MAX_ORDER:
        raise InputError(
            f"each entry has {indices.shape[1]} indices. The order must be from 2 to {MAX_ORDER}."
        )
    most = MAX_INDICES if size is None else min(size, MAX_INDICES)
    if (wrong := ((indices < 1) | (indices > most)).any(axis=1)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{named(indices[row], row, listing.locate)}: indices count from 1, up to the limit of "
            f"{most:,}. Renumber them."
        )
    if size is not None and size > MAX_INDICES:
        raise InputError(f"size is {quoted(size)}, above the limit of {MAX_INDICES:,}.")
    sets, places = distinct_rows(np.sort(indices, axis=1) - 1)
    orderings = Orderings(sets, places, listing.values, indices.__getitem__, listing.locate)
    _, cells = distinct_rows(indices)
    if (counts := np.bincount(cells)).max() > 1:
        first, second = np.flatnonzero(cells == counts.argmax())[:2].tolist()
        raise InputError(
            f"{orderings.valued(first)}, and is listed again as {orderings.valued(second)}. "
            "Keep one of them."
        )
    return orderings.entries(
        size or int(indices.max()),
        _ROUNDING_ERRORS * EPSILON,
        symmetrize=symmetrize,
        omits_zeros=omits_zeros or symmetrize,
    )
