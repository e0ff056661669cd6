"""The profile of a table: what each column holds, and which labels it shares with the others.

The test of a plain list, the proposed readings and `cest inspect` all start from it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.files.text.rows import EMPTY, Rows
from cest_cli.formats.tables.kinds import LABELS, NUMBERS, PLACEHOLDERS, Kind, is_tick, kind_of
from cest_cli.formats.tables.lists import items_of
from cest_cli.formats.tables.marks import mark_between_items, mark_between_labels
from cest_cli.hypergraph.labels import number_integers
from cest_cli.hypergraph.phrases import quoted

MOST_COLUMNS = 200
NO_LABEL = -1

_SPELLED_ROWS = 300
"""Only so many of the first cells are looked at as text. Counts take in every row."""
_SERIAL = re.compile(r"(\D+)[0-9]+\W?")
_LEAST_SHARE_OF_A_POOL = 0.2
_MOST_MARKS = 6


class Profile:
    """`numbers` says where the columns of these rows are in the file, counting from 0."""

    def __init__(
        self, rows: Rows, names: Sequence[str] = (), numbers: Sequence[int] | None = None
    ) -> None:
        self.rows = rows
        self.names = names
        filled = rows.codes != EMPTY
        members, words = rows.labels(rows.codes if filled.all() else rows.codes[filled])
        ranks, distinct = number_integers(members)
        self.labels: Ints = np.full(len(filled), NO_LABEL)
        """For each cell, the number of its label."""
        self.labels[filled] = ranks
        self.uses = np.bincount(ranks)
        self.integers = distinct if words is None else None
        """The value of each label, if all are whole numbers."""
        self.width = int(rows.sizes.max(initial=0))
        places = range(min(self.width, MOST_COLUMNS))
        pairs = zip(places, numbers or places, strict=False)
        self.columns = [Column(self, place, number) for place, number in pairs]

    @cached_property
    def full_columns(self) -> list["Column"]:
        """Those with a cell in every row."""
        shortest = int(self.rows.sizes.min(initial=self.width))
        return [column for column in self.columns[:shortest] if column.count == len(self.rows)]

    @cached_property
    def distinct_cells(self) -> set[str]:
        """Of the first rows, as text."""
        return {cell for column in self.columns for cell in column.cells}

    @property
    def nearly_fills_a_range(self) -> bool:
        """Whether the labels are whole numbers, and take up half of those between their ends."""
        values = self.integers
        return values is not None and 2 * len(values) > int(values[-1]) - int(values[0])

    @cached_property
    def share_of_rows_with_repeats(self) -> float:
        """An edge has no reason to name a vertex twice."""
        owners = np.repeat(np.arange(len(self.rows)), self.rows.sizes)
        cells = np.sort((owners << 32 | self.labels)[self.labels != NO_LABEL])
        repeating = np.unique(cells[1:][cells[1:] == cells[:-1]] >> 32)
        return len(repeating) / len(self.rows)

    @cached_property
    def is_mostly_ticks(self) -> bool:
        """Whether it is like an incidence table, whose rows repeat a few marks or leave gaps."""
        if self.width < 3 or len(self.rows) < 2:
            return False
        has_gaps = len(self.full_columns) < self.width - 1 and self.uses.max() > len(self.rows)
        if not has_gaps and self.share_of_rows_with_repeats <= 1 / 2:
            return False
        filled = [column for column in self.columns if column.count]
        return 2 * sum(column.holds_ticks for column in filled) > len(filled)


@dataclass(eq=False)
class Column:
    profile: Profile
    place: int
    number: int

    @property
    def name(self) -> str:
        names = self.profile.names
        return names[self.number] if self.number < len(names) else ""

    @property
    def title(self) -> str:
        return f"the column {quoted(self.name)}" if self.name else f"column {self.number + 1}"

    @cached_property
    def by_row(self) -> Ints:
        """The number of each row's label, or NO_LABEL."""
        rows = self.profile.rows
        labels = self.profile.labels.take(rows.offsets[:-1] + self.place, mode="clip")
        return np.where(rows.sizes > self.place, labels, NO_LABEL)

    @cached_property
    def labels(self) -> Ints:
        return self.by_row[self.by_row != NO_LABEL]

    @property
    def count(self) -> int:
        return len(self.labels)

    @cached_property
    def uses(self) -> Ints:
        """How often it has each of the table's labels."""
        return np.bincount(self.labels, minlength=len(self.profile.uses))

    @cached_property
    def uses_elsewhere(self) -> Ints:
        return self.profile.uses - self.uses

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(self.uses))

    @property
    def never_repeats(self) -> bool:
        return self.distinct == self.count

    @cached_property
    def is_apart(self) -> bool:
        """Whether it has no label in common with another column."""
        return not self.uses_elsewhere[self.labels].any()

    @property
    def is_constant(self) -> bool:
        """Whether it only repeats one label of its own."""
        return self.distinct == 1 and self.count > 1 and self.is_apart

    @cached_property
    def comes_in_runs(self) -> bool:
        """Whether it repeats labels, and only on neighbouring rows."""
        changes = int(np.count_nonzero(self.labels[1:] != self.labels[:-1]))
        return not self.never_repeats and bool(changes + 1 == self.distinct)

    def shares_pool_with(self, other: "Column") -> bool:
        """A placeholder such as NA says nothing about that."""
        fillers = {cell.casefold() for cell in {*self.cells} & {*other.cells}} & PLACEHOLDERS
        common = int(np.count_nonzero(self.uses * other.uses)) - len(fillers)
        return common >= max(1, _LEAST_SHARE_OF_A_POOL * min(self.distinct, other.distinct))

    def is_fixed_by(self, key: "Column") -> bool:
        """Whether rows that agree in the key agree here, as in a column that describes the key."""
        return self.pairs_with(key) == len(np.unique(key.by_row))

    def pairs_with(self, other: "Column") -> int:
        """How many different pairs of cells the two columns make."""
        return len(np.unique((self.by_row + 1) << 32 | (other.by_row + 1)))

    @cached_property
    def values(self) -> Ints | None:
        """The whole number in each filled cell, if that is what all of them are."""
        if self.profile.integers is not None:
            return self.profile.integers[self.labels]
        codes = self.profile.rows.column(self.place)
        codes = codes[codes != EMPTY]
        return codes if codes.min(initial=0) >= 0 else None

    @cached_property
    def cells(self) -> list[str]:
        """The first cells as text, empty ones too."""
        rows = self.profile.rows.top(_SPELLED_ROWS)
        return list(map(rows.spell, rows.column(self.place).tolist()))

    @cached_property
    def example(self) -> str:
        """A cell that shows the column's kind."""
        filled = [cell for cell in self.cells if cell]
        mark = self.mark or ""
        typical = (c for c in filled if mark in c and (mark or kind_of([c]) is self.kind))
        return next(typical, filled[0] if filled else "")

    @cached_property
    def _kind_of_cells(self) -> Kind:
        if self.profile.integers is not None and self.count:
            return Kind.WHOLE
        return kind_of(self.cells)

    @cached_property
    def mark(self) -> str | None:
        """What stands between the items, if the cells are lists with no brackets."""
        if self.values is not None or self._kind_of_cells in (Kind.DATE, Kind.LIST, Kind.UNUSABLE):
            return None
        mark = mark_between_items(self.cells)
        mark = mark or mark_between_labels(self.cells, self.profile.distinct_cells)
        if self._kind_of_cells in NUMBERS and mark != ",":
            return None
        are_phrases = mark == " " and not self.is_apart
        if mark is None or are_phrases:
            return None
        is_prose = mark in ", " and kind_of(self.items(mark)) is Kind.SENTENCE
        return None if is_prose else mark

    def items(self, mark: str | None) -> list[str]:
        """Of the first cells, if they are lists with this mark."""
        return [item for cell in self.cells for item in items_of(cell, mark)]

    @property
    def kind(self) -> Kind:
        return self._kind_of_cells if self.mark is None else Kind.LIST

    @property
    def holds_labels(self) -> bool:
        return self.kind in LABELS

    @cached_property
    def holds_ticks(self) -> bool:
        """Whether it could belong to an incidence table: marks, or numbers that are often 0."""
        if self.kind in NUMBERS:
            absent = sum(cell in ("", "0", "0.0") for cell in self.cells)
            return 4 * absent >= len(self.cells) or {*self.cells} <= {"0", "1", "0.0", "1.0"}
        marks = set(self.cells)
        others = [mark for mark in marks if not is_tick(mark)]  # Such as A, for absent.
        return len(others) < len(marks) <= _MOST_MARKS and len("".join(others)) <= 2

    @cached_property
    def stem(self) -> str | None:
        """The `p` of p1, p2, …, if every cell is written so."""
        stems = {match and match[1] for match in map(_SERIAL.fullmatch, self.cells)}
        return stems.pop() if len(stems) == 1 else None


def apart_from_lists(columns: Sequence[Column], mark: str | None, main: Column) -> list[Column]:
    """The columns that have few of their items in the lists of the main one."""
    known = set(main.items(mark))
    items = {column: set(column.items(mark)) for column in columns}
    return [column for column in columns if 3 * len(known & items[column]) < len(items[column])]
