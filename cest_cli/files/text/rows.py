"""Rows of cells, held so that millions of integers never become Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Flags, Ints, offsets_of
from cest_cli.errors import InputError
from cest_cli.files.text.numerals import column_values, is_number
from cest_cli.files.text.packed import LONGEST, Packed, WordTable, pack
from cest_cli.hypergraph.labels import Label, number_integers, whole_number
from cest_cli.hypergraph.phrases import quoted
from cest_cli.hypergraph.raw import Locator
from cest_cli.messages import option
from cest_cli.reals import Reals

EMPTY = ~0
"""The code of an empty cell."""
PLAIN_DIGITS = 18
"""The most digits that always fit in int64."""
NUMBER_BYTES = b"0123456789.eE+-"
TICKS = frozenset({"0", "1", "0.0", "1.0", "True", "False", "TRUE", "FALSE"})
"""The cells of an incidence matrix."""

_LARGEST_SAFE = 1e14
"""Below this, a number with a digit after its point does not round to a whole one."""
_CHUNK = 1 << 14
_DEFERRED = -(1 << 48)


class Vocabulary(dict[str, int]):
    """Gives each cell a code: a plain integer is its own, and word i of `words` is `~i`."""

    def __init__(self) -> None:
        super().__init__({"": EMPTY})
        self.words = [""]
        self.is_plain = True
        self._table = WordTable()

    def __missing__(self, cell: str) -> int:
        is_digits = len(cell) <= PLAIN_DIGITS and cell.isdigit() and cell.isascii()
        if is_digits and (cell[0] != "0" or cell == "0"):
            return int(cell)
        code = self[cell] = ~len(self.words)
        self.words.append(cell)
        return code

    def append(self, words: list[str]) -> Ints:
        """New codes for words that seldom recur, such as weights, so that a look-up is wasted."""
        self.words += words
        self.is_plain = False
        return ~np.arange(len(self.words) - len(words), len(self.words))

    def defer(self, words: Packed, per_row: int) -> Ints:
        """Codes that stand in for these words until `settle` makes strings of them."""
        return _DEFERRED - self._table.numbers_by_row(words, per_row)

    def settle(self, parts: Sequence[Ints]) -> None:
        """Replace the stand-ins among these codes. No word may be added after this."""
        self.is_plain &= "".join(self).isascii()
        if not (count := self._table.count):
            return
        text = self._table.text()
        first = len(self.words)
        self.is_plain &= text.isascii()
        final = ~np.arange(first, first + count)
        known = {word.encode(): code for word, code in self.items() if "\0" not in word}
        short = [word for word in known if 0 < len(word) <= LONGEST]
        if short:  # A word may have come both ways.
            lengths = np.array(list(map(len, short)))
            numbers = self._table.numbers(pack(b"".join(short), offsets_of(lengths)[:-1], lengths))
            final[numbers[numbers < count]] = np.array([known[w] for w in short])[numbers < count]
        self.words += text.split("\n")[:-1]
        for codes in parts:
            np.copyto(codes, final.take(_DEFERRED - codes, mode="clip"), where=codes <= _DEFERRED)


class RowBlock(NamedTuple):
    """The rows of one stretch of a file."""

    codes: Ints
    sizes: Ints
    lines: Ints


def block_of(rows: Iterable[tuple[int, list[str]]], vocabulary: Vocabulary) -> RowBlock:
    """Encode rows given with their line numbers, leaving out those with nothing in them."""
    codes: list[int] = []
    sizes = []
    lines = []
    for line, cells in rows:
        if any(cells):
            codes += map(vocabulary.__getitem__, cells)
            sizes.append(len(cells))
            lines.append(line)
    return RowBlock(np.array(codes, np.int64), np.array(sizes, np.int64), np.array(lines, np.int64))


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a text file that are neither blank nor comments."""

    codes: Ints
    offsets: Ints
    lines: Ints
    words: Sequence[str]
    separator: str
    unit: str = "line"
    """What the source calls a row."""
    is_plain: bool = False
    """Whether the words are ASCII, and cells that are spelled alike have one code."""

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def width(self) -> int | None:
        """The number of cells in every row, if that is one number."""
        return int(self.sizes[0]) if len(self) and self.sizes.min() == self.sizes.max() else None

    @property
    def locate(self) -> Locator:
        unit = self.unit
        lines = self.lines  # The cells can be freed while this is still in use.
        return lambda row: f"{unit} {lines[row]}"

    def row_of(self, position: int) -> int:
        return int(np.searchsorted(self.offsets, position, "right")) - 1

    def spell(self, code: int) -> str:
        return str(code) if code >= 0 else self.words[~code]

    def cells(self, row: int) -> list[str]:
        """One row as text, without its trailing empty cells."""
        codes = self.codes[self.offsets[row] : self.offsets[row + 1]].tolist()
        while codes and codes[-1] == EMPTY:
            codes.pop()
        return [self.spell(code) for code in codes]

    def between(self, start: int, stop: int | None = None) -> Rows:
        offsets = self.offsets[start : None if stop is None else stop + 1]
        codes = self.codes[offsets[0] : offsets[-1]]
        lines = self.lines[start:stop]
        return replace(self, codes=codes, offsets=offsets - offsets[0], lines=lines)

    def top(self, count: int) -> Rows:
        """The first rows, up to so many. They are copied, so that the others can be freed."""
        if len(self) <= count:
            return self
        first = self.between(0, count)
        return replace(first, codes=first.codes.copy(), lines=first.lines.copy())

    def without_rows(self, dropped: Flags) -> Rows:
        codes = self.codes[np.repeat(~dropped, self.sizes)]
        sizes = self.sizes[~dropped]
        return replace(self, codes=codes, offsets=offsets_of(sizes), lines=self.lines[~dropped])

    def abridged(self, first: int, last: int) -> Rows:
        """So many of the first rows and of the last."""
        if len(self) <= first + last:
            return self
        dropped = np.zeros(len(self), bool)
        dropped[first:-last] = True
        return self.without_rows(dropped)

    def without_cells(self, positions: Ints) -> Rows:
        """The same rows less the cells at these ascending positions."""
        if not len(positions):
            return self
        offsets = self.offsets - np.searchsorted(positions, self.offsets)
        return replace(self, codes=np.delete(self.codes, positions), offsets=offsets)

    def only_columns(self, columns: Sequence[int]) -> Rows:
        """The same rows with just their cells in these ascending columns."""
        if (width := self.width) is not None:
            present = [column for column in columns if column < width]
            codes = self.codes.reshape(-1, width)[:, present].ravel()
            return replace(self, codes=codes, offsets=np.arange(len(self) + 1) * len(present))
        return self.without_cells(np.flatnonzero(~np.isin(self.places, columns)))

    @property
    def places(self) -> Ints:
        """The column of each cell."""
        return np.arange(len(self.codes)) - np.repeat(self.offsets[:-1], self.sizes)

    def filled(self) -> Rows:
        """The same rows less their empty cells."""
        return self.without_cells(np.flatnonzero(self.codes == EMPTY))

    def column(self, index: int) -> Ints:
        """The codes in one column, with EMPTY for rows that end before it."""
        if index < (self.width or 0):
            return self.codes[index :: self.width]
        codes = self.codes.take(self.offsets[:-1] + index, mode="clip")
        return np.where(self.sizes > index, codes, EMPTY)

    def repeats_in(self, column: int) -> bool:
        """Whether two rows have the same cell in this column."""
        return len(np.unique(self.column(column))) < len(self)

    def labels(self, codes: Ints) -> tuple[Ints, list[Label] | None]:
        """Cells as the `members` and `names` of raw edges."""
        if codes.min(initial=0) >= 0:
            return codes, None
        if (integers := self._small_integers(codes)) is not None:
            return integers, None
        members, distinct = number_integers(~codes)
        words = self.words
        names: list[Label] = [words[i] if i >= 0 else ~i for i in distinct.tolist()]
        if self.is_plain or len(set(names)) == len(names):
            return members, names
        positions: dict[Label, int] = {}
        merged = np.array([positions.setdefault(name, len(positions)) for name in names])
        return merged[members], list(positions)

    def _words_in(self, codes: Ints) -> list[str]:
        return list(map(self.words.__getitem__, (~codes[codes < 0]).tolist()))

    def _small_integers(self, codes: Ints) -> Ints | None:
        """The cells' values, if all are whole and small enough for doubles to tell them apart."""
        integers = codes.copy()
        for start in range(0, len(codes), _CHUNK):
            chunk = integers[start : start + _CHUNK]
            words = self._words_in(chunk)
            if "".join(words).encode().translate(None, NUMBER_BYTES):
                return None
            try:
                values = np.array(words, np.float64)
            except ValueError:
                return None
            if ((np.abs(values) > _LARGEST_SAFE) | (values != np.floor(values))).any():
                return None
            chunk[chunk < 0] = values
        return integers

    def numbers(self, codes: Ints, role: str) -> Reals:
        """One cell of each row as a number."""
        values = codes.astype(np.float64)
        rows = np.flatnonzero(codes < 0)
        cells = self._words_in(codes)
        try:
            values[rows] = np.array(cells, np.float64)
        except ValueError:
            cells = self._local_numbers(cells, rows, role)
            values[rows] = np.array(cells, np.float64)
        return Reals.of_text(values, rows, cells, codes)

    def _local_numbers(self, cells: list[str], rows: Ints, role: str) -> list[str]:
        values = column_values(cells, self.separator)
        if None not in values:
            return list(filter(None, values))
        wrong = next((i for i, cell in enumerate(cells) if not is_number(cell)), values.index(None))
        cell = cells[wrong]
        problem = f"{quoted(cell)} is not a number" if cell else "is missing"
        if is_number(cell):
            problem = f"{quoted(cell)} may have a decimal mark or one between thousands"
        raise InputError(
            f"{self.locate(rows[wrong])}: the {role} {problem}. Write it like 2 or 0.5."
        )

    def integers(self, role: str) -> Ints:
        """Every cell as a whole number."""
        members, names = self.labels(self.codes)
        if names is None:
            return members
        numbers = [whole_number(name) for name in names]
        wrong = np.array([number is None or abs(number) >= 2**63 for number in numbers])
        if wrong.any():
            position = int(wrong[members].argmax())
            raise InputError(
                f"{self.locate(self.row_of(position))}: {quoted(names[members[position]])} is not "
                f"{role}. Write a whole number there, or choose another {option('--format')}."
            )
        return np.array(numbers, np.int64)[members]


def join(
    blocks: Sequence[RowBlock], vocabulary: Vocabulary, separator: str, unit: str = "line"
) -> Rows:
    vocabulary.settle([block.codes for block in blocks])
    codes, sizes, lines = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    return Rows(
        codes, offsets_of(sizes), lines, vocabulary.words, separator, unit, vocabulary.is_plain
    )
