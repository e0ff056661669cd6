"""The Tensor Toolbox's text exports: the kind, the order and the sizes, and then the entries."""

import re

import numpy as np

from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.model.symmetric import listings
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import counted

_KIND = re.compile(r"\s*(tensor|sptensor|matrix|ktensor|ttensor)[ \t]*\n\s*[0-9]")


def fits(source: Source) -> bool:
    return _KIND.match(source.head) is not None


def read(source: Source) -> SymmetricTensor:
    """An entry that a sparse tensor does not list is 0."""
    rows = source.rows.filled()
    (kind,) = rows.cells(0)
    if kind in ("ktensor", "ttensor"):
        raise InputError(f"a {kind} holds factors, and not entries. Export full(T).")
    order = rows.between(1, 2).integers("the order").tolist()
    shape = rows.between(2, 3).integers("a size").tolist()
    if order != [len(shape)] or len(shape) < 2 or len(set(shape)) > 1 or shape[0] < 1:
        raise InputError(
            f"{rows.locate(1)}: expected the order, and on the next line so many equal sizes, as "
            "a symmetric tensor has."
        )
    listing = (_sparse if kind == "sptensor" else _dense)(rows.between(3), shape)
    symmetrize = source.options.symmetrize
    return SymmetricTensor.of(
        listings.of_listing(listing, shape[0], symmetrize=symmetrize, omits_zeros=True)
    )


def _sparse(rows: Rows, shape: list[int]) -> listings.Listing:
    entries = rows.between(1)
    if rows.between(0, 1).integers("a count").tolist() != [len(entries)] or not len(entries):
        raise _miscounted(len(entries))
    if (wrong := entries.sizes != len(shape) + 1).any():
        raise InputError(
            f"{entries.locate(int(wrong.argmax()))}: expected {len(shape)} indices and a value. "
            "Correct the line."
        )
    indices = entries.only_columns(range(len(shape))).integers("an index")
    values = entries.numbers(entries.column(len(shape)), "value")
    return listings.Listing(indices.reshape(len(entries), -1), values, entries.locate)


def _dense(rows: Rows, shape: list[int]) -> listings.Listing:
    """The first index runs fastest."""
    listings.check_shape(shape)
    cells = rows.one_cell_each()
    if len(cells) != shape[0] ** len(shape):
        raise _miscounted(len(cells))
    places = np.arange(len(cells))[:, None] // shape[0] ** np.arange(len(shape))
    return listings.Listing(
        places % shape[0] + 1, cells.numbers(cells.codes, "value"), cells.locate
    )


def _miscounted(count: int) -> InputError:
    return InputError(
        f"the file lists {counted(count, 'entry')}, and its first lines promise another number, or "
        "none. Export it again."
    )
