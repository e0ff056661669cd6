"""From text to rows of cells, by the quickest splitter that each stretch of the file allows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cest_cli.errors import InputError
from cest_cli.files.limits import MAX_LINE_BYTES
from cest_cli.files.text.by_block import split_by_block
from cest_cli.files.text.by_line import split_by_line
from cest_cli.files.text.pasted import is_pasted, split_pasted
from cest_cli.files.text.rows import Rows, Vocabulary, block_of, join
from cest_cli.files.text.separators import guess_separator, outer_separator, sample_lines

_FIRST_BLOCK = 1 << 10  # Small, as headers and comments send it the slow way.
_BLOCK = 1 << 17
_MOST_ABRIDGED = 1 << 20
_EXCEL_HINT = re.compile(rb'"?sep=([\t ,;|:])"?[\t ,;]*\n', re.IGNORECASE)


class Dialect(NamedTuple):
    """All that decides how a text falls into cells."""

    separator: str | None
    """None for lists that were pasted from a program."""
    has_lists: bool = False
    comments: bool = True


def dialect_of(
    text: bytes, inner: str | None = None, *, has_columns: bool = False, comments: bool = True
) -> Dialect:
    """With the separator that the text declares or seems to use.

    `inner` is known to separate items within cells, and `has_columns` that there are several.
    """
    has_lists = inner is not None
    if hint := _EXCEL_HINT.match(text):
        return Dialect(hint[1].decode(), has_lists, comments)
    sample = sample_lines(text, comments=comments)
    if is_pasted(sample):
        return Dialect(None)
    separator = guess_separator(sample)
    if separator == inner:
        separator = outer_separator(sample, inner, has_columns)
    return Dialect(separator, has_lists, comments)


def split(text: bytes, dialect: Dialect | None = None) -> Rows:
    separator, has_lists, comments = dialect or dialect_of(text)
    vocabulary = Vocabulary()
    if separator is None:
        return join([block_of(split_pasted(text.decode()), vocabulary)], vocabulary, " ")
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() - 1 :]

    blocks = [block_of([], vocabulary)]
    line = 1
    for stretch in _stretches(text):
        block = split_by_block(stretch, separator, line, vocabulary)
        if block is None:
            rows = split_by_line(
                stretch.decode(), separator, line, has_lists=has_lists, comments=comments
            )
            block = block_of(rows, vocabulary)
        blocks.append(block)
        line += _count_lines(stretch)
    return join(blocks, vocabulary, separator)


def abridged(text: bytes, first: int, last: int) -> bytes:
    """So many of the first lines and of the last, with no quoted cell cut in two."""
    end = quotes = lines = 0
    while end < len(text) and (quotes % 2 or (lines < first and end < _MOST_ABRIDGED)):
        start = end
        end = text.find(b"\n", start) + 1 or len(text)
        quotes += text.count(b'"', start, end)
        lines += 1
    start = len(text)
    for _ in range(last):
        start = max(0, text.rfind(b"\n", 0, start))
    if start <= end:
        return text
    tail = text[start + 1 :]
    is_whole = all(line.count(b'"') % 2 == 0 for line in tail.split(b"\n"))
    return text[:end] + tail if is_whole else text[:end]


def _count_lines(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))  # Beats bytes.count.


def _stretches(text: bytes) -> Iterator[bytes]:
    """Runs of whole lines that fit in cache and do not end inside quotes."""
    start = end = quotes = 0
    while end < len(text):
        reach = end + (_BLOCK if end else _FIRST_BLOCK)
        previous = end
        end = text.find(b"\n", reach) + 1 or len(text)
        if end - reach > MAX_LINE_BYTES:
            raise InputError(
                f"line {_count_lines(text[:reach]) + 1} is longer than the limit of "
                f"{MAX_LINE_BYTES >> 20} MB. Put each edge on a line of its own."
            )
        if text.find(b'"', previous, end) >= 0:
            quotes += text.count(b'"', previous, end)
        if quotes % 2 == 0 or end == len(text):
            stretch = text[start:end]
            yield stretch if stretch.endswith(b"\n") else stretch + b"\n"
            start = end
