"""Splitting and printing large texts with PyArrow, on every core.

Arrays cross over as buffers, since PyArrow's own converters import pandas wherever it is installed.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cest_cli.arrays import Flags, Floats, Ints, offsets_of
from cest_cli.io.rows import EMPTY, PLAIN_DIGITS, Rows
from cest_cli.machine import usable_cores

_ROWS_AT_ONCE = 2**16
_ODD_BLANKS = b"\x1c", b"\x1d", b"\x1e", b"\x1f"


class _Block(NamedTuple):
    codes: Ints
    """The i-th of its own words has the code ~i."""
    sizes: Ints
    lines: Ints
    words: Any


def split_blocks(
    blocks: Iterable[tuple[bytes, int]],
    separator: str,
    in_python: Callable[[bytes, int, str], Rows],
) -> Rows:
    """A block in which quotes do more than stand around cells is left to `in_python`."""

    def split(block: bytes, line: int) -> _Block:
        if (own := _split(block, line, separator)) is not None:
            return own
        rows = in_python(block, line, separator)
        return _Block(rows.codes, rows.sizes, rows.lines, _strings_of(rows.words))

    with ThreadPoolExecutor(usable_cores()) as threads:
        futures = [threads.submit(split, *block) for block in blocks]
        parts = [future.result() for future in futures]
    encoded = pa.chunked_array(
        [_strings_of([""]), *(part.words for part in parts)]
    ).dictionary_encode()
    numbers = np.concatenate([_values(chunk.indices, np.int32) for chunk in encoded.chunks])
    first = 1
    for part in parts:
        if len(part.words):
            own = ~numbers[first : first + len(part.words)]
            is_word = part.codes < 0
            part.codes[is_word] = own[~part.codes[is_word]]
            first += len(own)
    codes, sizes, lines = (np.concatenate(arrays) for arrays in list(zip(*parts, strict=True))[:3])
    return Rows(codes, offsets_of(sizes), lines, _texts(encoded.chunks[-1].dictionary), separator)


def _split(block: bytes, first_line: int, separator: str) -> _Block | None:
    whole = _strings(np.array([0, len(block) - block.endswith(b"\n")]), block)
    lines = pc.split_pattern(whole, "\n").values
    is_ascii = block.isascii() and not any(blank in block for blank in _ODD_BLANKS)
    trim = pc.ascii_trim_whitespace if is_ascii else pc.utf8_trim_whitespace
    if separator == " ":
        rows = (pc.ascii_split_whitespace if is_ascii else pc.utf8_split_whitespace)(lines)
    else:
        rows = pc.split_pattern(lines, separator)
    cells, offsets = rows.values, _values(rows.offsets, np.int32)
    if separator == " " and len(empty := np.flatnonzero(_lengths(cells) == 0)):
        cells = cells.filter(_mask(_lengths(cells) > 0))  # Blanks at the ends of a line leave them.
        offsets = offsets - np.searchsorted(empty, offsets)
    elif separator != " " and (not is_ascii or b" " in block or b"\t" in block):
        cells = trim(cells)
    if b'"' in block:
        if not pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py():
            return None
        cells = trim(pc.ascii_trim(cells, '"'))
    codes, words = _coded(cells)
    return _Block(codes, np.diff(offsets), np.arange(first_line, first_line + len(rows)), words)


def _coded(cells: Any) -> tuple[Ints, Any]:
    """Arrow's cast would take 0x10 and 07 too, so plain whole numbers are picked out first."""
    is_plain = _values(pc.ascii_is_decimal(cells).cast(pa.uint8()), np.uint8).view(bool)
    if not is_plain.any():
        return ~np.arange(len(cells)), cells
    lengths = _lengths(cells)
    firsts = np.frombuffer(cells.buffers()[2], np.uint8).take(_offsets(cells)[:-1], mode="clip")
    is_plain = is_plain & (lengths <= PLAIN_DIGITS) & ((firsts != ord("0")) | (lengths == 1))
    if is_plain.all():
        return _values(cells.cast(pa.int64()), np.int64), _strings_of([])
    codes = np.full(len(cells), EMPTY)
    codes[is_plain] = _values(cells.filter(_mask(is_plain)).cast(pa.int64()), np.int64)
    words = cells.filter(_mask(~is_plain))
    codes[~is_plain] = ~np.arange(len(words))
    return codes, words


def joined(labels: NDArray[Any], values: Floats, separator: str) -> Iterator[bytes]:
    """A label on each line and then its value, in pieces."""

    def lines(start: int) -> bytes:
        own = labels[start : start + _ROWS_AT_ONCE]
        names = _strings_of(own) if own.dtype == object else _printed(own.astype(np.int64))
        marks = _strings_of([separator, "\n", ""])
        numbers = _printed(values[start : start + _ROWS_AT_ONCE])
        rows = pc.binary_join_element_wise(names, marks[0], numbers, marks[1], marks[2])
        return bytes(rows.buffers()[2][: _offsets(rows)[-1]])

    with ThreadPoolExecutor(usable_cores()) as threads:
        yield from threads.map(lines, range(0, len(values), _ROWS_AT_ONCE))


def _printed(numbers: NDArray[Any]) -> Any:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    kind = pa.from_numpy_dtype(numbers.dtype)
    return pa.Array.from_buffers(kind, len(numbers), buffers).cast(pa.string())


def _values(array: Any, kind: type) -> Any:
    if not len(array):
        return np.empty(0, kind)
    return np.frombuffer(array.buffers()[1], kind)[array.offset : array.offset + len(array)]


def _offsets(strings: Any) -> Ints:
    every = np.frombuffer(strings.buffers()[1], np.int32)
    return every[strings.offset : strings.offset + len(strings) + 1]


def _lengths(strings: Any) -> Ints:
    return np.diff(_offsets(strings))


def _mask(flags: Flags) -> Any:
    bits = pa.py_buffer(np.packbits(flags, bitorder="little"))
    return pa.Array.from_buffers(pa.bool_(), len(flags), [None, bits])


def _strings(offsets: Ints, data: bytes) -> Any:
    buffers = [None, pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)


def _strings_of(texts: Iterable[str]) -> Any:
    encoded = [text.encode() for text in texts]
    return _strings(offsets_of(np.fromiter(map(len, encoded), np.int64)), b"".join(encoded))


def _texts(strings: Any) -> list[str]:
    """No text holds a NUL, so one between each two lets Python split them all at once."""
    offsets = _offsets(strings)
    data = np.frombuffer(strings.buffers()[2] or b"", np.uint8)[: offsets[-1]]
    return np.insert(data, offsets[1:-1], 0).tobytes().decode().split("\0")
