"""The vectorised splitter, for blocks with no comments, awkward quotes or other untidiness."""

import re
import string
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cest_cli.arrays import Flags, Ints
from cest_cli.files.text import packed
from cest_cli.files.text.rows import EMPTY, NUMBER_BYTES, PLAIN_DIGITS, RowBlock, Vocabulary

_WORD_BYTES = (string.ascii_letters + string.digits + "._+-:@'/()&*=|").encode()
_WORD_BYTES += bytes(range(128, 256))
_LETTER = re.compile(rb"[a-df-zA-DF-Z]")
_SNIFFED = 256
# How Unicode's other blanks and its invisible marks begin in UTF-8.
_UNTIDY = re.compile(rb"\xc2[\x85\xa0]|\xe1\x9a\x80|\xe2[\x80\x81]|\xe3\x80\x80")
_NEWLINE, _ZERO, _BLANK, _QUOTE = b'\n0 "'
_PADDING = b"0" * 24  # Lets an 8-byte window reach back before the first cell.
# For a window whose last n bytes are digits: the mask that leaves just their values.
_DIGIT_MASKS = np.array([0x0F0F0F0F0F0F0F0F >> 8 * n << 8 * n for n in range(8, -1, -1)], "<u8")
# For n digits: the least value that has no leading zero. Empty and overlong cells never reach it.
_NEVER = 2**63 - 1
_LEAST = np.array([_NEVER, 0, *(10**n for n in range(1, PLAIN_DIGITS)), _NEVER])


def split_by_block(
    text: bytes, separator: str, first_line: int, vocabulary: Vocabulary
) -> RowBlock | None:
    """The rows of whole lines, exactly as `by_line` gives them, or None if in doubt."""
    mark = separator.encode()
    if separator == " ":
        text = text.replace(b"\t", b" ")
    elif b" " in text:
        text = text.replace(mark + b" ", mark)
    numbers = None if _LETTER.search(text, 0, _SNIFFED) else _cells_of_numbers(text, mark[0])
    cells = numbers or _cells_of_words(text, mark)
    if cells is None:
        return None

    text, ends, enders, words = cells
    lengths = ends.copy()
    lengths[1:] -= ends[:-1] + 1
    if len(words) == len(ends) and not numbers:
        codes = np.empty(len(ends), np.int64)
        irregular = np.ones(len(ends), bool)
    else:
        codes = _integers(_PADDING + text, ends, lengths)
        irregular = codes < _LEAST.take(lengths, mode="clip")
        irregular[words] = True
    row_ends = np.flatnonzero(enders == _NEWLINE)
    block = RowBlock(codes, np.diff(row_ends, prepend=-1), np.arange(len(row_ends)) + first_line)
    if not irregular.any():
        return block

    empty = lengths == 0
    codes[empty] = EMPTY
    words = np.flatnonzero(irregular & ~empty)
    are_decimals = numbers is not None and b"." in text
    spans = ends.take(words), lengths.take(words)
    codes[words] = _word_codes(text, *spans, are_decimals, len(words) // len(row_ends), vocabulary)
    if not empty.any():
        return block
    return _without_filler(block, empty, row_ends, keep_empty_cells=separator != " ")


def _word_codes(
    text: bytes, ends: Ints, lengths: Ints, are_decimals: bool, per_row: int, vocabulary: Vocabulary
) -> Ints | list[int]:
    starts = ends - lengths
    if not are_decimals and lengths.max(initial=0) <= packed.LONGEST:
        return vocabulary.defer(packed.pack(text, starts, lengths), per_row)
    bounds = zip(starts.tolist(), ends.tolist(), strict=True)
    if are_decimals:
        letters = text.decode()
        return vocabulary.append([letters[start:end] for start, end in bounds])
    return [vocabulary[text[start:end].decode()] for start, end in bounds]


def _is_digit(data: NDArray[np.uint8]) -> Flags:
    return data - np.uint8(_ZERO) < 10  # Lesser bytes wrap round.


def _is_no_digit(data: NDArray[np.uint8]) -> Flags:
    return data - np.uint8(_ZERO) >= 10


class _Cells(NamedTuple):
    text: bytes
    ends: Ints
    enders: NDArray[np.uint8]
    """The separator or the line break after each cell."""
    words: Ints
    """The cells that hold more than digits. Some may be listed twice."""


def _cells_of_numbers(text: bytes, mark: int) -> _Cells | None:
    data = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(_is_no_digit(data))
    enders = data.take(ends)
    is_end = (enders == _NEWLINE) | (enders == mark)
    if is_end.all():
        return _Cells(text, ends, enders, ends[:0])
    if enders[~is_end].tobytes().translate(None, NUMBER_BYTES):
        return None
    return _Cells(text, ends[is_end], enders[is_end], np.cumsum(is_end)[~is_end])


def _cells_of_words(text: bytes, mark: bytes) -> _Cells | None:
    others = text.translate(None, _WORD_BYTES + mark + b"\n")
    if others.translate(None, b' "') or (b"/" in text and b"//" in text):
        return None
    if not text.isascii() and _UNTIDY.search(text):
        return None
    if b'"' in others:
        if not _quotes_are_idle(text, mark[0]):
            return None
        text = text.translate(None, b'"')
    data = np.frombuffer(text, np.uint8)
    is_end = (data == _NEWLINE) | (data == mark[0])
    if b" " in others and not _blanks_join_words(data, is_end):
        return None
    ends = np.flatnonzero(is_end)
    starts = np.append(0, ends[:-1] + 1)
    is_word = _is_no_digit(data.take(starts))
    if not is_word.all():
        is_word = np.logical_or.reduceat(_is_no_digit(data) & ~is_end, starts)
    return _Cells(text, ends, data.take(ends), np.flatnonzero(is_word))


def _quotes_are_idle(text: bytes, mark: int) -> bool:
    """Whether each pair of quotes is around one whole cell, which needs none and is not empty."""
    data = np.frombuffer(text, np.uint8)
    marks = np.flatnonzero((data == _QUOTE) | (data == _NEWLINE) | (data == mark))
    quotes = np.flatnonzero(data.take(marks) == _QUOTE)
    if len(quotes) % 2 or (quotes[1::2] - quotes[::2] != 1).any():
        return False
    opening = marks[quotes[::2]]
    closing = marks[quotes[1::2]]
    outside = data[np.concatenate([opening - 1, closing + 1])]  # The last byte ends a line.
    return bool((closing - opening > 1).all() and np.isin(outside, (_NEWLINE, mark)).all())


def _blanks_join_words(data: NDArray[np.uint8], is_end: Flags) -> bool:
    """Whether no blank pads a cell, follows another or stands between numbers."""
    blanks = np.flatnonzero(data == _BLANK)
    before = data[blanks - 1]
    after = data[blanks + 1]
    is_numeric = (_is_digit(before) | (before == ord("."))) & _is_digit(after)
    return not (is_end[blanks - 1] | is_end[blanks + 1] | (after == _BLANK) | is_numeric).any()


def _integers(padded: bytes, ends: Ints, lengths: Ints) -> Ints:
    """The value of the digits before each end, eight at a time within 64-bit words."""
    values = _eight_digits(padded, 8, ends, lengths)
    for done in range(8, min(int(lengths.max()), PLAIN_DIGITS), 8):
        values += _eight_digits(padded, done + 8, ends, lengths - done) * 10**done
    return values


def _eight_digits(padded: bytes, back: int, ends: Ints, lengths: Ints) -> Ints:
    count = len(padded) - len(_PADDING)
    windows = np.ndarray(count, "<u8", padded, len(_PADDING) - back, strides=1)
    digits = windows.take(ends)
    digits &= _DIGIT_MASKS.take(lengths, mode="clip")
    # Each step joins neighbours: digits into pairs, pairs into fours, and fours into one number.
    for bits, scale, keep in ((8, 10, 0x00FF00FF00FF00FF), (16, 100, 0x0000FFFF0000FFFF)):
        digits *= (scale << bits) + 1
        digits >>= bits
        digits &= keep
    digits *= (10_000 << 32) + 1
    digits >>= 32
    return digits.view("<i8")


def _without_filler(
    block: RowBlock, empty: Flags, row_ends: Ints, keep_empty_cells: bool
) -> RowBlock:
    filled = np.diff(np.cumsum(~empty)[row_ends], prepend=0)
    rows = filled > 0
    if keep_empty_cells:
        codes = block.codes[np.repeat(rows, block.sizes)]
        return RowBlock(codes, block.sizes[rows], block.lines[rows])
    return RowBlock(block.codes[~empty], filled[rows], block.lines[rows])
