"""From text to rows of cells, by the quickest splitter that each stretch of the file allows."""

import re
from collections.abc import Iterator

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
_EXCEL_HINT = re.compile(rb'"?sep=([\t ,;|:])"?[\t ,;]*\n', re.IGNORECASE)


def split(text: bytes, inner: str | None = None, *, has_columns: bool = False) -> Rows:
    """Split text at the separator that it declares or seems to use.

    `inner` is known to separate items within cells, and `has_columns` that there are several.
    """
    vocabulary = Vocabulary()
    if hint := _EXCEL_HINT.match(text):
        separator = hint[1].decode()
        text = text[hint.end() - 1 :]
    else:
        sample = sample_lines(text)
        if is_pasted(sample):
            return join([block_of(split_pasted(text.decode()), vocabulary)], vocabulary, " ")
        separator = guess_separator(sample)
        if separator == inner:
            separator = outer_separator(sample, inner, has_columns)

    blocks = [block_of([], vocabulary)]
    line = 1
    for stretch in _stretches(text):
        block = split_by_block(stretch, separator, line, vocabulary)
        if block is None:
            rows = split_by_line(stretch.decode(), separator, line, has_lists=inner is not None)
            block = block_of(rows, vocabulary)
        blocks.append(block)
        line += _count_lines(stretch)
    return join(blocks, vocabulary, separator)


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
