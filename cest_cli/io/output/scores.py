"""A table of scores, with a row for each vertex or edge."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from cest_cli.io.names import plain_name
from cest_cli.io.output.atomic import is_stream
from cest_cli.io.output.target import Target
from cest_cli.io.text.printing import as_cell
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.phrases import joined, printable


def separator_of(path: str) -> str:
    """Return the separator that a name stands for, or raise UsageError.

    Devices and pipes get CSV.
    """
    ending = os.path.splitext(plain_name(path))[1]
    if ending not in (".csv", ".tsv") and not is_stream(path):
        raise UsageError(f"{printable(path)}: the name for scores must end in .csv or .tsv.")
    return "\t" if ending == ".tsv" else ","


def write_table(
    path: str,
    noun: str,
    items: Sequence[Any],
    scores: Mapping[str, Floats],
    names: Sequence[Any] | None,
) -> None:
    """The edges' names come last, so that the other columns are where they are without them."""
    separator = separator_of(path)
    columns: dict[str, Iterable[str]] = {
        noun: (
            as_cell(joined(each) if isinstance(each, tuple) else each, separator) for each in items
        ),
        **{by: map(repr, column.tolist()) for by, column in scores.items()},
    }
    if names is not None:
        columns["name"] = (as_cell(str(name), separator) for name in names)
    rows = chain([tuple(columns)], zip(*columns.values(), strict=True))
    Target(path).write(f"{separator.join(row)}\n".encode() for row in rows)
