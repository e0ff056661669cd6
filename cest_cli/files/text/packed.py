"""Short words as rows of 64-bit integers, so that millions are told apart without a dict."""

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Ints

Packed = NDArray[np.uint64]

LONGEST = 32
"""In bytes."""

_MASKS = (255 * np.tri(LONGEST + 1, LONGEST, -1, np.uint8)).view("<u8")
_ODD = np.uint64(0x9E3779B97F4A7C15)
_FREE = -1
_WORTH_SKIPPING = 0.8


def pack(text: bytes, starts: Ints, lengths: Ints) -> Packed:
    """One row for each word: its bytes, and then NULs."""
    width = (int(lengths.max(initial=1)) + 7) // 8
    windows = np.ndarray(len(text), f"V{8 * width}", text + bytes(LONGEST), strides=1)
    words = windows[starts].view("<u8").reshape(-1, width)
    words &= np.ascontiguousarray(_MASKS[:, :width]).take(lengths, axis=0)
    return words


class WordTable:
    """A hash table with linear probing, which looks up a whole array of words in each step."""

    def __init__(self) -> None:
        self.count = 0
        self._words: Packed = np.zeros((0, 1), "<u8")
        self._slots = np.full(2, _FREE, np.int32)

    def numbers(self, words: Packed) -> Ints:
        """The number of each word, from 0. New words get the next ones."""
        self._make_room(len(words), words.shape[1])
        if missing := self._words.shape[1] - words.shape[1]:
            words = np.pad(words, ((0, 0), (0, missing)))
        numbers = np.empty(len(words), np.int64)
        pending: Ints = np.arange(len(words))
        slots = self._first_slots(words)
        while len(pending):
            found = self._slots.take(slots)
            if len(free := np.flatnonzero(found == _FREE)):
                found[free] = self._claim(slots.take(free), words.take(free, axis=0))
            numbers[pending] = found
            others = np.flatnonzero(_fold(self._words.take(found, axis=0) ^ words))
            pending = pending.take(others)
            words = words.take(others, axis=0)
            slots = (slots.take(others) + 1) & (len(self._slots) - 1)
        return numbers

    def numbers_by_row(self, words: Packed, per_row: int) -> Ints:
        """The same. A word that repeats the one above it, as in a long table, needs no look-up."""
        if not per_row or len(words) % per_row or len(words) == per_row:
            return self.numbers(words)
        is_new = np.append(np.ones(per_row, bool), _fold(words[per_row:] ^ words[:-per_row]) != 0)
        new = np.flatnonzero(is_new)
        if len(new) > _WORTH_SKIPPING * len(words):
            return self.numbers(words)
        latest = np.maximum.accumulate((np.cumsum(is_new) * is_new).reshape(-1, per_row)).ravel()
        return self.numbers(words.take(new, axis=0)).take(latest - 1)

    def text(self) -> str:
        """The words in the order of their numbers, each followed by a line break."""
        breaks = np.full(self.count, ord("\n"), np.uint8)
        lines = np.column_stack([self._words[: self.count].view(np.uint8), breaks])
        return lines.tobytes().translate(None, b"\0").decode()

    def _first_slots(self, words: Packed) -> Ints:
        """Trailing NULs must not count, since the rows widen when a longer word comes."""
        hashes = np.zeros(len(words), np.uint64)
        for column in words.T[::-1]:
            hashes ^= column
            hashes *= _ODD
            hashes ^= hashes >> np.uint64(32)
        hashes *= _ODD
        hashes >>= np.uint64(65 - len(self._slots).bit_length())
        return hashes.view(np.int64)

    def _claim(self, slots: Ints, words: Packed) -> Ints:
        """Give each of these free slots to one of the words that want it."""
        self._slots[slots] = tickets = np.arange(len(slots), dtype=np.int32)
        winners = np.flatnonzero(self._slots.take(slots) == tickets)
        start = self.count
        self.count = self.count + len(winners)
        self._words[start : self.count] = words.take(winners, axis=0)
        self._slots[slots.take(winners)] = np.arange(start, self.count)
        return self._slots.take(slots)

    def _make_room(self, more: int, width: int) -> None:
        capacity, own_width = self._words.shape
        if self.count + more <= capacity and width <= own_width:
            return
        old = self._words[: self.count]
        if self.count + more > capacity:
            capacity = 2 << (self.count + more).bit_length()
        self._words = np.zeros((capacity, max(width, own_width)), "<u8")
        self._words[: self.count, :own_width] = old
        self._slots = np.full(2 * capacity, _FREE, np.int32)
        numbers = np.arange(self.count)
        slots = self._first_slots(old)
        while len(numbers):
            free = self._slots.take(slots) == _FREE
            self._slots[slots[free]] = numbers[free]
            lost = self._slots.take(slots) != numbers
            numbers = numbers[lost]
            slots = (slots[lost] + 1) & (len(self._slots) - 1)


def _fold(words: Packed) -> Packed:
    """Zero for the rows that are all zero."""
    folded = words[:, 0]
    for column in words.T[1:]:
        folded = folded | column
    return folded
