"""Splitting text into rows of cells: comments, the separator, and quotes."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cest_cli.io.limits import MAX_LINE_BYTES, check_line
from cest_cli.io.rows import Rows
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option

SEPARATORS = "\t;,|"
BLANK = " "
SAMPLE_BYTES = 2**16
"""The first lines show the separator. The rules then test it on all of them."""
BLOCK_BYTES = 2**20
"""A large text is split in blocks of whole rows, whose arrays stay in the processor's cache."""
LARGE = 2**21
"""A text of more bytes than this is split by PyArrow.

A smaller text is split before PyArrow would be imported.
"""

_EXCELS_LINE = re.compile(rb'"?sep=(.)"?[,;\t]*(?=\n)')
_LEADING_COMMENTS = re.compile(rb"(?:\s*+(?:#|%|//).*)*+")
_QUOTED = r'(?<![^\s,;|])"(?:[^"]|"")*+"'
_COMMENT = re.compile(rf"{_QUOTED}|^[ \t]*((?:#|%|//).*)|[ \t]((?:#|%|//)(?:[ \t].*|$))", re.M)
_BETWEEN_BLANKS = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\n)|(\S+)')

Comments = list[tuple[int, str]]
"""These are the comments that fill a line, each with its number."""


class Split(NamedTuple):
    rows: Rows
    comments: Comments


def head_of(text: bytes, *, has_comments: bool = True) -> str:
    """Return the start of the text, from its first line that is no comment."""
    leading = _LEADING_COMMENTS.match(text) if has_comments else None
    start = leading.end() if leading else 0
    return text[start : start + SAMPLE_BYTES].decode(errors="ignore").lstrip("\n")


def split(
    text: bytes,
    separator: str | None = None,
    *,
    has_comments: bool = True,
    within_cells: str | None = None,
) -> Split:
    """Split a text into rows of cells, without empty rows.

    `within_cells` is what `--split` says stands between a cell's items.
    """
    if excel := _EXCELS_LINE.match(text):
        separator = separator or excel[1].decode()
        text = text[excel.end() :]
    sample = head_of(text, has_comments=has_comments)
    sample = without_comments(sample, BLANK, 1, []) if has_comments else sample
    lines = list(filter(None, map(str.strip, re.sub(_QUOTED, '""', sample).split("\n"))))
    for mark in ";,":
        if mark != separator and lines and all(line.endswith(mark) for line in lines[:-1] or lines):
            text = re.sub(rb"(?m)%b[ \t]*$" % mark.encode(), b"", text)
            lines = [line.removesuffix(mark) for line in lines]
    separator = separator or _separator_of(lines, within_cells, '"' in sample)
    comments: Comments = []
    blocks = _blocks(text, separator, comments if has_comments else None)
    if len(text) > LARGE:
        from cest_cli.io.text.arrow import split_blocks

        return Split(split_blocks(blocks, separator, split_block).without_empty_rows(), comments)
    whole = b"".join(block for block, _ in blocks)
    return Split(split_block(whole, 1, separator).without_empty_rows(), comments)


def _separator_of(lines: list[str], within_cells: str | None, has_quotes: bool) -> str:
    """Return the separator in the most lines, if it is in over half of those with several cells."""
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS + BLANK}
    several = sum(any(mark in line for mark in counts) for line in lines)
    usual = [mark for mark in SEPARATORS if 2 * counts[mark] > several]
    has_other = len(usual) > 1 or (2 * counts[BLANK] > several and not has_quotes)
    if within_cells in usual and has_other:
        usual.remove(str(within_cells))
    return max(usual, key=counts.__getitem__, default=BLANK)


def _blocks(text: bytes, separator: str, comments: Comments | None) -> Iterator[tuple[bytes, int]]:
    """Cut the text into blocks, each of which ends a row and has lost its comments.

    It comes with the number of its first line.
    """
    start, line = 0, 1
    while start < len(text):
        end = text.find(b"\n", start + BLOCK_BYTES) + 1 or len(text)
        check_line(end - start - BLOCK_BYTES)
        if text.find(b'"', start, end) >= 0 and text.count(b'"', start, end) % 2:
            end = _end_of_quoted_cell(text, end)
        block = text[start:end]
        if comments is not None and (b"#" in block or b"%" in block or b"/" in block):
            block = without_comments(block.decode(), separator, line, comments).encode()
        yield block, line
        start, line = end, line + int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _end_of_quoted_cell(text: bytes, start: int) -> int:
    """Return the end of the first line from here that has an odd number of quotes."""
    while (quote := text.find(b'"', start)) >= 0:
        end = text.find(b"\n", quote) + 1 or len(text)
        if text.count(b'"', quote, end) % 2:
            return end
        start = end
    return start


def without_comments(text: str, separator: str, first_line: int, comments: Comments) -> str:
    """A remark after a row is one only if it holds no further cells."""
    line, counted = first_line, 0

    def replacement(match: re.Match[str]) -> str:
        nonlocal line, counted
        if match[1] is not None:
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            comments.append((line, match[1]))
            return ""
        is_remark = match[2] is not None and (separator == BLANK or separator not in match[2])
        return "" if is_remark else match[0]

    return _COMMENT.sub(replacement, text)


def split_block(block: bytes, first_line: int, separator: str) -> Rows:
    text = block.decode()
    if '"' not in text:
        lines = text.split("\n")
        rows = [line.split(None if separator == BLANK else separator) for line in lines]
        return Rows.of(rows, range(first_line, first_line + len(rows)), separator)
    splitter = _between_blanks if separator == BLANK else _as_csv
    numbered = list(splitter(text, first_line, separator))
    return Rows.of([cells for _, cells in numbered], (line for line, _ in numbered), separator)


def _between_blanks(text: str, line: int, _: str) -> Iterator[tuple[int, list[str]]]:
    cells: list[str] = []
    start = line
    for in_quotes, line_end, bare in _BETWEEN_BLANKS.findall(text + "\n"):
        if bare.startswith('"'):
            raise _bad_quote(line)
        line += in_quotes.count("\n") + len(line_end)
        if line_end:
            yield start, cells
            start, cells = line, []
        else:
            cells.append(bare or in_quotes.replace('""', '"'))


def _as_csv(text: str, first_line: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    text = (
        re.sub(rf'(?m)(?<=[^"])" +(?={re.escape(separator)}|$)', '"', text)
        if '" ' in text
        else text
    )
    lines = (line + "\n" for line in text.split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for cells in reader:
            yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        raise _bad_quote(line) from None


def _bad_quote(line: int) -> InputError:
    return InputError(
        f"line {line}: a cell opens with a quote, and does not end with one. Close the quote, "
        f"double any within the cell, or name another {option('--separator')}."
    )
