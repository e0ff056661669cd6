"""Rows of cells, held so that millions of whole numbers never become Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from cest_cli.io.cell_codes import EMPTY, Vocabulary, Words
from cest_cli.io.edges.labels import Label, number_integers, whole_number
from cest_cli.io.numerals import as_decimals, is_number
from cest_cli.runtime.arrays import Flags, Ints, offsets_of
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import Locator, quoted
from cest_cli.runtime.reals import Reals

_AT_ONCE = 2**16


@dataclass(frozen=True)
class Rows:
    """Row r has the cells `codes[offsets[r]:offsets[r + 1]]`, and stood on `lines[r]`."""

    codes: Ints
    offsets: Ints
    lines: Ints
    words: Words
    separator: str | None = None
    """The separator is None if the cells were never text. A blank stands for any blanks."""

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
    def has_gaps(self) -> bool:
        """Whether some cell is empty."""
        return self.has_words and bool((self.codes == EMPTY).any())

    @cached_property
    def places(self) -> Ints:
        """The column of each cell."""
        return np.arange(len(self.codes)) - np.repeat(self.offsets[:-1], self.sizes)

    @cached_property
    def numbered(self) -> tuple[Ints, Ints]:
        """The rank of each cell among the distinct codes, and those in ascending order."""
        return number_integers(self.codes)

    @property
    def word_codes(self) -> Ints:
        """The codes of the words that occur."""
        distinct = self.numbered[1] if self.has_words else self.codes[:0]
        return distinct[distinct < EMPTY]

    @property
    def used_words(self) -> list[int]:
        return list(self.word_codes.tolist())

    @property
    def spelled_words(self) -> list[str]:
        """The words, in the order of their codes."""
        return self.words.take(~self.word_codes)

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
        """Return where the first cell with one of these codes is, and its text."""
        position = int(np.isin(self.codes, codes).argmax())
        return self.locate_cell(position), self.spell(int(self.codes[position]))

    def recurs(self, codes: Ints) -> bool:
        """Tell whether a row below the first has one of these. It is mostly found near the top."""
        starts = range(self.offsets[1], len(self.codes) if len(codes) else 0, _AT_ONCE)
        return any(np.isin(self.codes[s : s + _AT_ONCE], codes, kind="sort").any() for s in starts)

    # Parts

    def between(self, start: int, stop: int | None = None) -> Rows:
        start, stop, _ = slice(start, stop).indices(len(self))
        if (start, stop) == (0, len(self)):
            return self
        if self.is_rectangular and start < stop:
            codes = self.codes[start * self.width : stop * self.width]
            offsets, lines = self.offsets[: stop - start + 1], self.lines[start:stop]
            return replace(self, codes=codes, offsets=offsets, lines=lines).as_rectangle()
        offsets = self.offsets[start : max(start, stop) + 1]
        codes = self.codes[offsets[0] : offsets[-1]]
        return replace(
            self, codes=codes, offsets=offsets - offsets[0], lines=self.lines[start:stop]
        )

    def as_rectangle(self) -> Rows:
        """Return rows that are known to have one size, which then takes no time or
        memory to tell.
        """
        width = len(self.codes) // len(self)
        vars(self).update(width=width, sizes=np.broadcast_to(width, len(self)))
        return self

    def column(self, place: int) -> Ints:
        """Return the code of each row's cell in one column.

        Rows that are too short have an empty cell.
        """
        if self.is_rectangular and place < self.width:
            return self.codes[place :: self.width]
        codes = np.full(len(self), EMPTY)
        has_it = self.sizes > place
        codes[has_it] = self.codes[self.offsets[:-1][has_it] + place]
        return codes

    def last_cells(self) -> Ints:
        """Return the code of each row's last cell. No row may be empty."""
        return (
            self.column(self.width - 1) if self.is_rectangular else self.codes[self.offsets[1:] - 1]
        )

    def only_columns(self, columns: Iterable[int]) -> Rows:
        is_chosen = np.isin(np.arange(self.width), list(columns))
        if not self.is_rectangular:
            return self if is_chosen.all() else self.only_cells(is_chosen[self.places])
        if is_chosen.all():
            return self
        places = np.flatnonzero(is_chosen)
        if len(places) == 1:
            codes, offsets = self.column(int(places[0])), np.arange(len(self) + 1)
        else:
            codes = self.codes.reshape(-1, self.width).take(places, axis=1).ravel()
            offsets = np.arange(len(self) + 1) * len(places)
        return replace(self, codes=codes, offsets=offsets).as_rectangle()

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
        """Return a row for each cell."""
        lines = np.repeat(self.lines, self.sizes)
        return replace(self, offsets=np.arange(len(self.codes) + 1), lines=lines)

    def filled(self) -> Rows:
        """Return the same rows without their empty cells."""
        return self.only_cells(self.codes != EMPTY) if self.has_gaps else self

    def without_empty_rows(self) -> Rows:
        if self.width and self.is_rectangular and not self.has_gaps:
            return self
        if (is_kept := self.filled().sizes > 0).all():
            return self
        codes = self.codes[np.repeat(is_kept, self.sizes)] if self.has_words else self.codes
        offsets = offsets_of(self.sizes[is_kept])
        return replace(self, codes=codes, offsets=offsets, lines=self.lines[is_kept])

    # What the cells stand for

    def labels(self) -> tuple[Ints, list[Label] | None]:
        """Return each cell as a whole number, or else as a place among the distinct labels."""
        if not self.has_words:
            return self.codes, None
        members, distinct = self.numbered
        words = self.words.take(~distinct[distinct < 0])
        return members, [*words, *distinct[distinct >= 0].tolist()]

    def integers(self, role: str) -> Ints:
        """Return every cell as a whole number."""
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
        """Return one cell of each row as a real number."""
        doubles = codes.astype(np.float64)
        rows = np.flatnonzero(codes < 0)
        places, distinct = number_integers(codes[rows])
        cells = self.words.take(~distinct)
        try:
            values = np.array(cells, np.float64)
        except ValueError:
            decimals = as_decimals(cells, self.separator)
            if None in decimals:
                is_wrong = ~np.fromiter(map(is_number, cells), bool)
                is_wrong = is_wrong if is_wrong.any() else np.array([not d for d in decimals])
                first = int(is_wrong[places].argmax())
                raise _not_a_number(self.locate(rows[first]), role, cells[places[first]]) from None
            cells = list(filter(None, decimals))
            values = np.array(cells, np.float64)
        doubles[rows] = values[places]
        return Reals.of_text(doubles, rows, np.array(cells, object)[places].tolist(), codes)


def _not_a_number(where: str, role: str, cell: str) -> InputError:
    problem = f"{quoted(cell)} is not a number" if cell else "is missing"
    if is_number(cell):
        problem = f"{quoted(cell)} may have a decimal mark or one between thousands"
    return InputError(f"{where}: the {role} {problem}. Write it like 2 or 0.5.")
