"""Cells that hold several vertices: in brackets as pandas writes them, or with a separator."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cest_cli.arrays import offsets_of, spans
from cest_cli.errors import InputError
from cest_cli.files.cells import ITEM_MARK
from cest_cli.files.text.pasted import split_pasted
from cest_cli.files.text.rows import Rows, Vocabulary, block_of, join
from cest_cli.formats.tables import headings
from cest_cli.hypergraph.labels import number_integers

_LIST = re.compile(r"\[.*\]|\{.*\}|\(.*,.*\)|frozenset\(.*\)", re.DOTALL)
_SAMPLE_ROWS = 100


def is_list(cell: str) -> bool:
    return bool(_LIST.fullmatch(cell))


def list_column(rows: Rows, names: Sequence[str]) -> int | None:
    """The one column of lists under this header. Of several, each list is a label."""
    if not len(rows) or headings.named_as_vertices(names):
        return None
    top = rows.top(_SAMPLE_ROWS)
    columns = [
        column
        for column in range(len(names))
        if all(is_list(top.spell(code)) for code in top.column(column).tolist())
    ]
    return columns[0] if len(columns) == 1 else None


def unpack(rows: Rows, column: int) -> Rows:
    """The same rows, with the items of this column's lists as their only cells."""

    def items() -> Iterator[tuple[int, list[str]]]:
        for line, code in zip(rows.lines.tolist(), rows.column(column).tolist(), strict=True):
            cell = rows.spell(code)
            found = [cells for _, cells in split_pasted(cell.replace("\n", " "), line) if cells]
            if len(found) != 1 or not any(found[0]) or not is_list(cell):
                raise InputError(
                    f"line {line}: expected one list of vertices, such as [1, 2, 3], in column "
                    f"{column + 1}. Correct the line or remove it."
                )
            yield line, found[0]

    vocabulary = Vocabulary()
    return join([block_of(items(), vocabulary)], vocabulary, rows.separator)


def typed_columns(rows: Rows) -> list[int]:
    """The columns whose cells were lists in a Parquet file or a frame."""
    top = rows.top(_SAMPLE_ROWS)
    if rows.unit != "row":
        return []
    cells = zip(top.places.tolist(), map(top.spell, top.codes.tolist()), strict=True)
    return sorted({place for place, cell in cells if cell.startswith(ITEM_MARK)})


def split_cells(rows: Rows, mark: str | None, *, in_brackets: bool) -> Rows:
    """The same rows, with the items of each cell that is a list in its place."""
    has_brackets = in_brackets and _is_bracketed(rows)
    if mark is None and not has_brackets and not typed_columns(rows):
        return rows
    if not len(words := np.flatnonzero(rows.codes < 0)):
        return rows
    places, distinct = number_integers(rows.codes[words])
    cells = [rows.spell(code) for code in distinct.tolist()]
    lists = [items_of(cell, mark, in_brackets=has_brackets) for cell in cells]
    vocabulary = Vocabulary()
    items = np.array([vocabulary[item] for items in lists for item in items], np.int64)
    bounds = offsets_of(np.array([len(items) for items in lists]))
    sizes = np.ones(len(rows.codes), np.int64)
    sizes[words] = np.diff(bounds)[places]
    codes = np.repeat(rows.codes, sizes)
    codes[codes < 0] = items[spans(bounds, places)]
    return replace(
        rows, codes=codes, offsets=offsets_of(sizes)[rows.offsets], words=vocabulary.words
    )


def _is_bracketed(rows: Rows) -> bool:
    """Whether the only cell of each row is a list in brackets."""
    sample = rows.codes[:_SAMPLE_ROWS].tolist()
    return all(is_list(rows.spell(code)) for code in sample) and rows.sizes.max() == 1


def items_of(cell: str, mark: str | None, *, in_brackets: bool = False) -> list[str]:
    if cell.startswith(ITEM_MARK):
        return [item for item in cell.split(ITEM_MARK) if item]
    if (in_brackets or mark == ",") and is_list(cell):
        return [
            item for _, items in split_pasted(cell.replace("\n", " ")) for item in items if item
        ]
    parts = [cell] if mark is None else cell.split(None if mark == " " else mark)
    return [item for part in parts if (item := part.strip())]
