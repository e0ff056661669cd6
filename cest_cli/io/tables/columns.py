"""Columns as options name them, and as a refusal or `cest inspect` describes them."""

import re
from collections.abc import Sequence

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import tidy
from cest_cli.io.options import Column, ReadOptions
from cest_cli.io.rows import Rows
from cest_cli.io.tables import kinds
from cest_cli.io.typed.cells import ITEM_MARK, UNUSABLE_MARK, holds_lists, items_of
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, first_few, listed, quoted, shortened
from cest_cli.runtime.words import Json

DESCRIBED_ROWS = 3000
MOST_DESCRIBED = 200
_MOST_SHOWN = 12
_NUMBERS = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")
_WAYS = {
    "one member on each row": option("--edge-column", "COLUMN")
    + f" {option('--vertex-columns', 'COLUMN')}",
    "one edge on each row": option("--vertex-columns", "COLUMN,COLUMN,…")
    + f", or a range such as {option('--vertex-columns', '2-')}",
    "a list in one cell": option("--vertex-columns", "COLUMN") + " " + option("--split", "';'"),
    "a column for each edge": option("--format", "incidence"),
}


def are_named(options: ReadOptions) -> bool:
    """Tell whether a column is chosen by its name."""
    return not all(map(_NUMBERS.fullmatch, _parts(options.columns, ())))


def are_all_in(options: ReadOptions, names: Sequence[str]) -> bool:
    """Tell whether this row can be the header that the options refer to."""
    return all(_NUMBERS.fullmatch(p) or _named(p, names) for p in _parts(options.columns, names))


def resolve(
    given: Sequence[Column], names: Sequence[str], width: int, options: ReadOptions
) -> list[int]:
    """Return the numbers of the named columns, from 0.

    Numbers are names only where one of those given is no column's number.
    """
    numbers = [int(p) for p in _parts(options.columns, names) if re.fullmatch("[0-9]{1,9}", p)]
    by_name = any(not 1 <= number <= width for number in numbers)
    columns: list[int] = []
    for part in _parts(given, names):
        span, named = _NUMBERS.fullmatch(part), _named(part, names)
        if span and not (named and (by_name or span[2])):
            first = int(span[1])
            last = int(span[3] or width) if span[2] else first
            if not 1 <= first <= last <= width:
                raise InputError(
                    f"there is no column {part}: the table has {counted(width, 'column')}. "
                    "Number them from 1."
                )
            columns += range(first - 1, last)
        elif len(named) == 1:
            columns += named
        else:
            header = f"the header has {listed(names)}" if names else "there is no header"
            raise InputError(
                f"{'several columns are' if named else 'no column is'} named {quoted(part)}: "
                f"{header}. Give one of the table's names, or a number from 1."
            )
    return sorted(set(columns))


def _parts(given: Sequence[object], names: Sequence[str]) -> list[str]:
    """A comma separates columns, unless the whole is the name of one."""
    texts = map(str, given)
    return [
        p.strip() for text in texts for p in ([text] if _named(text, names) else text.split(","))
    ]


def _named(name: str, names: Sequence[str]) -> list[int]:
    exact = [column for column, other in enumerate(names) if other == name]
    key = tidy(name).casefold()
    return exact or [column for column, other in enumerate(names) if tidy(other).casefold() == key]


def described(rows: Rows, names: Sequence[str]) -> list[Json]:
    """Return each column's `number`, `name`, `kind`, `distinct` values and an `example`, near the
    top.
    """
    rows = rows.between(0, DESCRIBED_ROWS)
    records = []
    for place in range(min(max(rows.width, len(names)), MOST_DESCRIBED)):
        codes = rows.column(place)
        codes = codes[codes != EMPTY]
        cells = list(map(rows.spell, np.unique(codes).tolist()))
        example = rows.spell(int(codes[0])) if cells else ""
        if example.startswith(ITEM_MARK):
            example = f"[{', '.join(items_of(example, None))}]"
        records.append(
            {
                "number": place + 1,
                "name": (names[place] if place < len(names) else "") or None,
                "kind": "lists" if holds_lists(rows, codes) else kinds.word_for(cells),
                "distinct": len(cells),
                "example": "" if UNUSABLE_MARK in example else example,
            }
        )
    return records


def ways_to_read(rows: Rows, names: Sequence[str]) -> str:
    """Return the end of a refusal: the columns, and the ways to say where the vertices are."""
    columns = described(rows, names)
    lines = [
        f"  {column['number']:>2}  {shortened(column['name'] or '', 20):<20}  "
        f"{column['kind']:<13}  {shortened(column['example'], 30)}"
        for column in columns[:_MOST_SHOWN]
    ]
    if more := columns[_MOST_SHOWN:]:
        lines.append(
            "      " + first_few([shortened(c["name"] or c["number"], 20) for c in more], 30)
        )
    ways = [f"  {way:<24}{options}" for way, options in _WAYS.items()]
    return "\n".join(["Its columns are:", *lines, "Say where the vertices are:", *ways, ""])
