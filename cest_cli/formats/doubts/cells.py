"""Doubts about single cells, rows and columns of a table.

Each of these files is a valid edge list too, so nothing here changes how it is read.
"""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Rows
from cest_cli.formats.doubts.signs import PLACEHOLDERS
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.source import Source
from cest_cli.formats.tables import columns, headings
from cest_cli.formats.tables.table import Table
from cest_cli.hypergraph.labels import whole_number
from cest_cli.hypergraph.phrases import Doubt, counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option

_PUNCTUATION = re.compile(r"[,;]|:$|^[^\[({]*[\])}]|[\[({][^\])}]*$")
_LONGEST_FOOTER = 4
_AS_WRITTEN = f"If it is right, pass {option('--format', 'edges')}."


def about_total(rows: Rows, options: ReadOptions) -> list[str]:
    """A row that starts with Total, at the end or just above a few remarks."""
    for row in range(max(1, len(rows) - _LONGEST_FOOTER), len(rows)):
        cells = [cell for cell in rows.cells(row) if cell]
        if not cells or not headings.is_total(cells[0]):
            continue
        codes = rows.codes[rows.offsets[row] : rows.offsets[row + 1]]
        if np.count_nonzero(rows.codes == codes[rows.cells(row).index(cells[0])]) == 1:
            return [
                Doubt(
                    f"Read {rows.locate(row)} as data, though it starts with {quoted(cells[0])}. "
                    "To leave it out, pass "
                    f"{option('--skip-footer', options.skip_footer + len(rows) - row)}."
                )
            ]
    return []


def about_ignored(
    ignored: Sequence[int], kept: Sequence[int], table: Table, source: Source
) -> list[str]:
    """A note on the columns that were left out, or a doubt if one may hold weights."""
    if not ignored:
        return []
    names, options = table.names, source.options
    titles = ", ".join(quoted(names[i]) if names[i] else "unnamed" for i in ignored)
    note = f"Ignored {counted(len(ignored), 'column')} without vertices: {titles}."
    amounts = [column for column in ignored if headings.is_amount(names[column])]
    amounts = [c for c in amounts if is_number(table.body.spell(int(table.body.column(c)[0])))]
    has_weights = (
        options.weighted or options.weights_file or headings.weight_column(names) is not None
    )
    if not amounts or has_weights or options.format:
        return [note]
    way = f"pass {option('--weighted')}" if amounts[-1] == len(names) - 1 else "head it 'weight'"
    return [
        Doubt(
            f"{note} If {quoted(names[amounts[-1]])} holds the edges' weights, {way}. If not, "
            f"pass {option('--vertex-columns', columns.as_argument(kept, names))}."
        )
    ]


def about_cells(rows: Rows, raw: RawEdges, text: bytes) -> list[str]:
    """For an edge list in which no column stands out."""
    notes = [*_punctuation(rows, raw), *_padding(raw), *_digits(rows), *_lone_words(rows, raw)]
    return [Doubt(f"{note} {_AS_WRITTEN}") for note in notes[:1] + _hashtags(raw, text)]


def _digits(rows: Rows) -> list[str]:
    """One row such as {123, 145}, as papers write small hypergraphs."""
    cells = rows.cells(0) if len(rows) == 1 else []
    size = len(cells[0]) if len(cells) > 1 else 0
    if size < 2 or not all(c.isdigit() and len(set(c)) == len(c) == size for c in cells):
        return []
    return [
        f"Read the {len(cells)} runs of {size} digits as the vertices of 1 edge. "
        f"If each is an edge and each digit a vertex, pass {option('--format', 'flagmatic')}."
    ]


def _lone_words(rows: Rows, raw: RawEdges) -> list[str]:
    """A few words among numbers, each used once, as a remark or a slip is."""
    if raw.names is None or 2 * sum(isinstance(name, int) for name in raw.names) < len(raw.names):
        return []
    is_word = np.array([whole_number(name) is None for name in raw.names])
    if not is_word.any() or np.bincount(raw.members)[is_word].max() > 1:
        return []
    position = int(is_word[raw.members].argmax())
    return [
        f"Read {quoted(raw.names[raw.members[position]])}, {rows.locate(rows.row_of(position))}, "
        "as a vertex among numbers. If it is a remark or a slip, remove it."
    ]


def _padding(raw: RawEdges) -> list[str]:
    """A label such as NA that only ever fills up the ends of rows."""
    names = {-1: "-1"} if raw.names is None else dict(enumerate(map(str, raw.names)))
    for member, name in names.items():
        if name.casefold() not in PLACEHOLDERS or not (found := raw.members == member).any():
            continue
        last = raw.offsets[1:] - 1
        followed = found & ~np.roll(found, -1)
        followed[last] = False
        if not followed.any() and np.diff(raw.offsets).min() > 2:
            return [
                f"Read {quoted(name)} as a vertex of {counted(int(found[last].sum()), 'edge')}, "
                "though it only ever ends a line. If it pads short edges, leave those cells empty."
            ]
    return []


def _punctuation(rows: Rows, raw: RawEdges) -> list[str]:
    """On most rows, a label that is used once and looks like a list or a piece of one."""
    if raw.names is None:
        return []
    odd = np.bincount(raw.members) == 1
    odd[odd] = [bool(_PUNCTUATION.search(str(name))) for name in compress(raw.names, odd)]
    if 2 * odd.sum() <= len(rows):
        return []
    position = int(odd[raw.members].argmax())
    return [
        f"Read {counted(int(odd.sum()), 'cell')} with punctuation as one vertex each (first: "
        f"{quoted(raw.names[raw.members[position]])}, {rows.locate(rows.row_of(position))}). "
        "If that is wrong, write each edge as its vertices alone, with one kind of separator."
    ]


def _hashtags(raw: RawEdges, text: bytes) -> list[str]:
    """Where labels start with #, an edge that starts with one is easily lost as a comment."""
    if not any(isinstance(name, str) and name.startswith("#") for name in raw.names or ()):
        return []
    count = sum(line[:1] == b"#" and line[1:2].strip() != b"" for line in text.split(b"\n"))
    note = f"Skipped {counted(count, 'line')} starting with #. Quote a label that starts a line."
    return [note] if count else []
