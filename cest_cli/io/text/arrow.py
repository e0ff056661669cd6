"""Splitting and printing large texts with PyArrow, on every core.

Arrays cross over as buffers, since PyArrow's own converters import pandas wherever it is installed.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cest_cli.io.cell_codes import EMPTY, PLAIN_DIGITS, Words
from cest_cli.io.rows import Rows
from cest_cli.runtime.arrays import Flags, Floats, Ints, offsets_of
from cest_cli.runtime.machine import usable_cores

_PILES = 16
"""Words are numbered in so many parts, whose hash tables stay in the processor's cache."""
_ROWS_AT_ONCE = 2**16
_ODD_BLANKS = b"\v", b"\f", b"\x1c", b"\x1d", b"\x1e", b"\x1f"


class _Block(NamedTuple):
    codes: Ints
    """The i-th of its own words has the code ~i, counted from 1."""
    ends: Ints
    lines: Ints
    words: Any
    size_range: tuple[int, int]

    @classmethod
    def of(cls, codes: Ints, offsets: Ints, lines: Ints, words: Any) -> "_Block":
        sizes = np.diff(offsets)
        return cls(codes, offsets[1:], lines, words, (int(sizes.min()), int(sizes.max())))


class _Piles(NamedTuple):
    """Piles order the words so that equal ones, in any block, are in the same pile."""

    words: Any
    order: Ints
    bounds: list[int]


def split_blocks(
    blocks: Iterable[tuple[bytes, int]],
    separator: str,
    in_python: Callable[[bytes, int, str], Rows],
) -> Rows:
    """A block in which quotes do more than stand around cells is left to `in_python`."""

    def split(text: bytes, line: int) -> tuple[_Block, _Piles]:
        if (block := _split(text, line, separator)) is None:
            rows = in_python(text, line, separator)
            words = _strings_of(rows.words.data.decode().split("\0")[1:-1])
            block = _Block.of(rows.codes, rows.offsets, rows.lines, words)
        return block._replace(words=None), _piled(block.words)

    ahead = 2 * usable_cores()
    with ThreadPoolExecutor(usable_cores()) as threads:
        futures = []
        for block in blocks:
            futures.append(threads.submit(split, *block))
            wait(futures[-ahead - 1 : -ahead])  # So that the blocks are not all in memory at once.
        parts, piles = zip(*(future.result() for future in futures), strict=True)
        numbers_of, words = _numbered(piles, threads)
        starts = offsets_of(np.array([len(part.codes) for part in parts]))
        tops = offsets_of(np.array([len(part.lines) for part in parts]))
        codes, offsets = np.empty(starts[-1], np.int64), np.zeros(tops[-1] + 1, np.int64)

        def fill(index: int) -> None:
            part, order = parts[index], piles[index].order
            own = codes[starts[index] : starts[index + 1]]
            table = np.full(len(order) + 1, EMPTY, np.int32)
            table[1:][order] = ~numbers_of(index)
            if len(order):
                own[:] = table.take(~part.codes, mode="clip")
                np.copyto(own, part.codes, where=part.codes >= 0)
            else:
                own[:] = part.codes
            np.add(part.ends, starts[index], out=offsets[tops[index] + 1 : tops[index + 1] + 1])

        list(threads.map(fill, range(len(parts))))
    lines = np.concatenate([part.lines for part in parts])
    rows = Rows(codes, offsets, lines, words, separator)
    sizes = {size for part in parts for size in part.size_range}
    return rows.as_rectangle() if len(sizes) == 1 else rows


def _piled(words: Any) -> _Piles:
    """Sort the words into piles by their last two bytes. No word is empty."""
    data, ends = np.frombuffer(words.buffers()[2] or b"", np.uint8), _offsets(words)[1:]
    before_last = data.take(np.maximum(ends - 2, _offsets(words)[:-1]))
    piles = (data.take(ends - 1) + np.uint8(11) * before_last) % np.uint8(_PILES)
    order = np.argsort(piles, kind="stable").astype(np.int32)
    bounds = offsets_of(np.bincount(piles, minlength=_PILES)).tolist()
    return _Piles(words.take(_array(order)), order, bounds)


def _numbered(blocks: Sequence[_Piles], threads: Executor) -> tuple[Callable[[int], Ints], Words]:
    """Return, for a block the number of each of its words, from 1, and the distinct words."""

    def encode(pile: int) -> tuple[Ints, int, bytes]:
        own = [block.words[block.bounds[pile] : block.bounds[pile + 1]] for block in blocks]
        encoded = pa.concat_arrays(own).dictionary_encode()
        words = encoded.dictionary
        return _values(encoded.indices, np.int32), len(words), _joined(words, "\0")

    indices, counts, texts = zip(*threads.map(encode, range(_PILES)), strict=True)
    starts = np.cumsum([np.zeros(_PILES, int), *(np.diff(b.bounds) for b in blocks)], axis=0)
    firsts = (1 + offsets_of(np.array(counts))).tolist()

    def numbers_of(block: int) -> Ints:
        spans = zip(indices, starts[block], starts[block + 1], firsts, strict=False)
        return np.concatenate([own[start:stop] + first for own, start, stop, first in spans])

    return numbers_of, Words(b"".join([b"\0", *texts]))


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
    return _Block.of(codes, offsets, np.arange(len(rows), dtype=np.int32) + first_line, words)


def _coded(cells: Any) -> tuple[Ints, Any]:
    """Arrow's cast would take 0x10 and 07 too, so plain whole numbers are picked out first."""
    is_plain = _values(pc.ascii_is_decimal(cells).cast(pa.uint8()), np.uint8).view(bool)
    lengths = _lengths(cells)
    if is_plain.any():
        firsts = np.frombuffer(cells.buffers()[2], np.uint8).take(_offsets(cells)[:-1], mode="clip")
        is_plain = is_plain & (lengths <= PLAIN_DIGITS) & ((firsts != ord("0")) | (lengths == 1))
    elif lengths.all():
        return np.arange(~1, ~(len(cells) + 1), -1, dtype=np.int32), cells
    if is_plain.all():
        return _values(cells.cast(pa.int64()), np.int64), _strings_of([])
    codes = np.full(len(cells), EMPTY)
    codes[is_plain] = _values(cells.filter(_mask(is_plain)).cast(pa.int64()), np.int64)
    is_word = ~is_plain & (lengths > 0)
    words = cells.filter(_mask(is_word))
    codes[is_word] = ~np.arange(1, len(words) + 1)
    return codes, words


def joined(labels: NDArray[Any], values: Floats, separator: str) -> Iterator[bytes]:
    """Yield a label on each line and then its value, in pieces."""

    def lines(start: int) -> bytes:
        own = labels[start : start + _ROWS_AT_ONCE]
        names = _strings_of(own) if own.dtype == object else _printed(own.astype(np.int64))
        return _joined(names, separator, _printed(values[start : start + _ROWS_AT_ONCE]), "\n")

    with ThreadPoolExecutor(usable_cores()) as threads:
        yield from threads.map(lines, range(0, len(values), _ROWS_AT_ONCE))


def _joined(*parts: Any) -> bytes:
    """Join the cells row by row. Each part is an array of strings, or one string for all rows."""
    arguments = [_strings_of([part])[0] if isinstance(part, str) else part for part in (*parts, "")]
    rows = pc.binary_join_element_wise(*arguments)
    return bytes(rows.buffers()[2][: _offsets(rows)[-1]]) if len(rows) else b""


def _printed(numbers: NDArray[Any]) -> Any:
    return _array(numbers).cast(pa.string())


def _array(numbers: NDArray[Any]) -> Any:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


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
