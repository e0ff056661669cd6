"""A code for each cell: a plain whole number is its own, and each other word has a negative one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cest_cli.runtime.arrays import Ints

EMPTY = ~0
"""The code of an empty cell."""
PLAIN_DIGITS = 18
"""The most digits that always fit in int64."""
_ORDINARY = bytes(b for b in range(256) if not 0 < b < 128 or chr(b).isalnum())


@dataclass(frozen=True, eq=False)
class Words:
    """The distinct cells that are no plain numbers, and first the empty one.

    They become Python's strings only on request, and a test of all at once spares a test of each.
    """

    data: bytes
    """The words are in UTF-8, with a NUL after each."""

    @classmethod
    def of(cls, texts: Sequence[str]) -> Words:
        if (text := "\0".join(texts)).count("\0") >= len(texts):  # A typed table may hold a NUL.
            text = "\0".join(word.replace("\0", "\\x00") for word in texts)
        return cls(text.encode(errors="backslashreplace") + b"\0")

    @cached_property
    def _starts(self) -> Ints:
        return np.append(0, np.flatnonzero(np.frombuffer(self.data, np.uint8) == 0) + 1)

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, place: int) -> str:
        return self.data[self._starts.item(place) : self._starts.item(place + 1) - 1].decode()

    def take(self, places: Ints) -> list[str]:
        """The places must fall."""
        is_chosen = np.zeros(len(self), bool)
        is_chosen[places] = True
        data = np.frombuffer(self.data, np.uint8)[np.repeat(is_chosen, np.diff(self._starts))]
        return data.tobytes().decode().split("\0")[-2::-1]

    def initials(self, places: Ints) -> NDArray[np.uint8]:
        """Return the first byte of each word."""
        return np.frombuffer(self.data, np.uint8)[self._starts[places]]

    @cached_property
    def marks(self) -> set[str]:
        """The ASCII characters in them, other than letters and digits."""
        return set(self.data.translate(None, _ORDINARY).decode())


class Vocabulary(dict[str, int]):
    """A vocabulary gives each cell its code.

    A plain whole number is its own, and the i-th word has ~i.
    """

    def __init__(self) -> None:
        super().__init__({"": EMPTY})
        self._words = [""]

    def __missing__(self, cell: str) -> int:
        is_plain = cell.isdigit() and cell.isascii() and len(cell) <= PLAIN_DIGITS
        if is_plain and (cell[0] != "0" or cell == "0"):
            code = int(cell)
        elif (bare := cell.strip()) != cell:
            code = self[bare]
        else:
            code = ~len(self._words)
            self._words.append(cell)
        self[cell] = code
        return code

    @property
    def words(self) -> Words:
        return Words.of(self._words)

    def codes(self, cells: Iterable[str]) -> Ints:
        return np.fromiter(map(self.__getitem__, cells), np.int64)
