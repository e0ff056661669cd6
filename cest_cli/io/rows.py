"""Rows of cells, held so that millions of whole numbers never become Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from cest_cli.arrays import Flags, Ints, offsets_of
from cest_cli.errors import InputError
from cest_cli.hypergraph.labels import Label, number_integers, whole_number
from cest_cli.hypergraph.phrases import quoted
from cest_cli.hypergraph.raw import Locator
from cest_cli.io.numerals import as_decimals, is_number
from cest_cli.messages import option
from cest_cli.reals import Reals

EMPTY = ~0
"""The code of an empty cell."""
PLAIN_DIGITS = 18
"""The most digits that always fit in int64."""


class Vocabulary(dict[str, int]):
    """Gives each cell its code. A plain whole number is its own, and the i-th word has ~i."""

    def __init__(self) -> None:
        super().__init__({"": EMPTY})
        self.words = [""]

    def __missing__(self, cell: str) -> int:
        is_plain = cell.isdigit() and cell.isascii() and len(cell) <= PLAIN_DIGITS
        if is_plain and (cell[0] != "0" or cell == "0"):
            code = int(cell)
        elif (bare := cell.strip()) != cell:
            code = self[bare]
        else:
            code = ~len(self.words)
            self.words.append(cell)
        self[cell] = code
        return code

    def codes(self, cells: Iterable[str]) -> Ints:
        return np.fromiter(map(self.__getitem__, cells), np.int64)


@dataclass(frozen=True)
class Rows:
    """Row r has the cells `codes[offsets[r]:offsets[r + 1]]`, and stood on `lines[r]`."""

    codes: Ints
    offsets: Ints
    lines: Ints
    words: Sequence[str]
    separator: str | None = None
    """None if the cells were never text. A blank stands for any blanks."""

    @classmethod
    def of(
        cls, rows: Sequence[Sequence[str]], lines: Iterable[int], separator: str | None = None
    ) -> Rows:
        vocabulary = Vocabulary()
        codes = vocabulary.codes(chain.from_iterable(rows))
        offsets = offsets_of(np.fromiter(map(len, rows), np.int64))
        return cls(codes, offsets, np.fromiter(lines, np.int64), vocabulary.words, separator)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def width(self) -> int:
        return int(self.sizes.max(initial=0))

    @property
    def is_rectangular(self) -> bool:
        return len(self.codes) == len(self) * self.width

    @cached_property
    def has_words(self) -> bool:
        """Whether some cell is empty, or no plain whole number."""
        return bool(self.codes.min(initial=0) < 0)

    @cached_property
    def places(self) -> Ints:
        """The column of each cell."""
        return np.arange(len(self.codes)) - np.repeat(self.offsets[:-1], self.sizes)

    @cached_property
    def used_words(self) -> list[int]:
        """The codes of the words that occur."""
        if not self.has_words:
            return []
        is_used = np.zeros(len(self.words) + 1, bool)
        is_used[~np.minimum(self.codes, EMPTY)] = True
        return (~(1 + np.flatnonzero(is_used[1:]))).tolist()

    # Single cells

    def spell(self, code: int) -> str:
        return str(code) if code >= 0 else self.words[~code]

    def cells(self, row: int, most: int = 10_000) -> list[str]:
        codes = self.codes[self.offsets[row] : self.offsets[row + 1]]
        return list(map(self.spell, codes[:most].tolist()))

    @cached_property
    def locate(self) -> Locator:
        """Where the user finds a row. It keeps no cells alive."""
        unit, lines = "row" if self.separator is None else "line", self.lines
        return lambda row: f"{unit} {lines[row]}"

    def locate_cell(self, position: int) -> str:
        return self.locate(int(np.searchsorted(self.offsets, position, "right")) - 1)

    def first_of(self, codes: Sequence[int]) -> tuple[str, str]:
        """Where the first cell with one of these codes is, and its text."""
        position = int(np.isin(self.codes, codes).argmax())
        return self.locate_cell(position), self.spell(int(self.codes[position]))

    # Parts

    def between(self, start: int, stop: int | None = None) -> Rows:
        start, stop, _ = slice(start, stop).indices(len(self))
        if (start, stop) == (0, len(self)):
            return self
        offsets = self.offsets[start : max(start, stop) + 1]
        codes = self.codes[offsets[0] : offsets[-1]]
        return replace(
            self, codes=codes, offsets=offsets - offsets[0], lines=self.lines[start:stop]
        )

    def column(self, place: int) -> Ints:
        """A code for each row. Rows that are too short have an empty cell."""
        if self.is_rectangular and place < self.width:
            return self.codes[place :: self.width]
        codes = np.full(len(self), EMPTY)
        has_it = self.sizes > place
        codes[has_it] = self.codes[self.offsets[:-1][has_it] + place]
        return codes

    def only_columns(self, columns: Iterable[int]) -> Rows:
        is_chosen = np.isin(np.arange(self.width), list(columns))
        if not self.is_rectangular:
            return self if is_chosen.all() else self.only_cells(is_chosen[self.places])
        if is_chosen.all():
            return self
        codes = self.codes.reshape(-1, self.width).compress(is_chosen, axis=1)
        return replace(self, codes=codes.ravel(), offsets=np.arange(len(self) + 1) * codes.shape[1])

    def only_cells(self, is_kept: Flags) -> Rows:
        dropped = np.flatnonzero(~is_kept)
        if not len(dropped):
            return self
        offsets = self.offsets - np.searchsorted(dropped, self.offsets)
        return replace(self, codes=self.codes[is_kept], offsets=offsets)

    def without_cells(self, positions: Ints) -> Rows:
        is_kept = np.ones(len(self.codes), bool)
        is_kept[positions] = False
        return self.only_cells(is_kept)

    def one_cell_each(self) -> Rows:
        """A row for each cell."""
        lines = np.repeat(self.lines, self.sizes)
        return replace(self, offsets=np.arange(len(self.codes) + 1), lines=lines)

    def filled(self) -> Rows:
        """The same rows without their empty cells."""
        return self.only_cells(self.codes != EMPTY) if self.has_words else self

    def without_empty_rows(self) -> Rows:
        is_kept = self.filled().sizes > 0
        if is_kept.all():
            return self
        codes = self.codes[np.repeat(is_kept, self.sizes)] if self.has_words else self.codes
        offsets = offsets_of(self.sizes[is_kept])
        return replace(self, codes=codes, offsets=offsets, lines=self.lines[is_kept])

    # What the cells stand for

    def labels(self) -> tuple[Ints, list[Label] | None]:
        """Each cell as a whole number, or else as a place among the distinct labels."""
        if not self.has_words:
            return self.codes, None
        members, distinct = number_integers(self.codes)
        words = self.words
        return members, [code if code >= 0 else words[~code] for code in distinct.tolist()]

    def integers(self, role: str) -> Ints:
        """Every cell as a whole number."""
        members, labels = self.labels()
        if labels is None:
            return members
        numbers = list(map(whole_number, labels))
        is_wrong = np.array([number is None or abs(number) >= 2**63 for number in numbers])
        if is_wrong.any():
            position = int(is_wrong[members].argmax())
            raise InputError(
                f"{self.locate_cell(position)}: {quoted(labels[members[position]])} is not {role}. "
                f"Write a whole number there, or choose another {option('--format')}."
            )
        return np.array(numbers, np.int64)[members]

    def numbers(self, codes: Ints, role: str) -> Reals:
        """One cell of each row as a real number."""
        doubles = codes.astype(np.float64)
        rows = np.flatnonzero(codes < 0)
        cells = list(map(self.words.__getitem__, (~codes[rows]).tolist()))
        try:
            doubles[rows] = np.array(cells, np.float64)
        except ValueError:
            decimals = as_decimals(cells, self.separator)
            if None in decimals:
                wrong = next((i for i, c in enumerate(cells) if not is_number(c)), None)
                wrong = decimals.index(None) if wrong is None else wrong
                raise _not_a_number(self.locate(rows[wrong]), role, cells[wrong]) from None
            cells = list(filter(None, decimals))
            doubles[rows] = np.array(cells, np.float64)
        return Reals.of_text(doubles, rows, cells, codes)


def _not_a_number(where: str, role: str, cell: str) -> InputError:
    problem = f"{quoted(cell)} is not a number" if cell else "is missing"
    if is_number(cell):
        problem = f"{quoted(cell)} may have a decimal mark or one between thousands"
    return InputError(f"{where}: the {role} {problem}. Write it like 2 or 0.5.")
