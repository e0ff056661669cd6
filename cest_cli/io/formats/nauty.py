"""graph6 and sparse6, as McKay's formats.txt defines them. Vertices count from 0, as in nauty."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError

BIAS = 63
"""A character holds six bits, plus this."""
LONG = 63
"""A byte of six ones announces a long count.

One or two of these open a number of vertices that takes three or six characters.
"""
Bytes = NDArray[np.uint8]


def decode(line: bytes) -> tuple[int, list[list[int]]]:
    """Return the number of vertices, and the edges."""
    is_sparse = line.startswith(b":")
    codes = [byte - BIAS for byte in line.removeprefix(b":")]
    if not codes or min(codes) < 0 or max(codes) > LONG:
        raise InputError("this is not sparse6, whose characters run from ? to ~. Correct the line.")
    size, head = _head(codes)
    if is_sparse and len(codes) >= head:
        return size, _sparse_edges(size, "".join([f"{code:06b}" for code in codes[head:]]))
    if len(codes) != head + body_length(size):
        raise InputError(
            f"as graph6 this has {size} vertices and needs {head + body_length(size)} characters, "
            f"not {len(codes)}. Give a list of edges such as [[1,2,3],[3,4,5]], or a whole graph6."
        )
    return size, dense_edges(size, np.frombuffer(line, np.uint8)[None, head:])[1].tolist()


def _head(codes: list[int]) -> tuple[int, int]:
    """Return the number of vertices, and the characters that it takes."""
    if codes[0] < LONG:
        return codes[0], 1
    first, last = (2, 8) if codes[1:2] == [LONG] else (1, 4)
    return sum(code << 6 * place for place, code in enumerate(reversed(codes[first:last]))), last


def body_length(size: Any) -> Any:
    """Return the characters after the head of graph6, for one size or an array of them."""
    return (size * (size - 1) // 2 + 5) // 6


def dense_edges(size: int, bodies: Bytes) -> tuple[Ints, Ints]:
    """Return, for rows of graph6 without their heads: the row of each edge, and its two ends."""
    bits = np.unpackbits((bodies - np.uint8(BIAS))[:, :, None], axis=2)[:, :, 2:]
    rows, places = np.nonzero(bits.reshape(len(bodies), -1)[:, : size * (size - 1) // 2])
    firsts = np.arange(size) * (np.arange(size) - 1) // 2
    later = np.searchsorted(firsts, places, "right") - 1
    return rows, np.column_stack([places - firsts[later], later])


def _sparse_edges(size: int, bits: str) -> list[list[int]]:
    width = max(1, (size - 1).bit_length())
    vertex = 0
    edges = []
    for start in range(0, len(bits) - width, width + 1):
        vertex += bits[start] == "1"
        other = int(bits[start + 1 : start + 1 + width], 2)
        if max(vertex, other) >= size:  # The padding.
            break
        if other > vertex:
            vertex = other
        else:
            edges.append([other, vertex])
    return edges
