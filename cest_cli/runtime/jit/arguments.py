"""How arguments reach machine code: as one list of 64-bit words, as an `ArgumentType` describes."""

from __future__ import annotations

import struct
from typing import Any, NamedTuple

import numpy as np


class Array(NamedTuple):
    """An array is passed as its address and its shape."""

    dtype: str
    ndim: int
    last: int | None


class Fields(NamedTuple):
    """A tuple, named or not, passed as its fields in order."""

    kind: type
    fields: tuple[ArgumentType, ...]


ArgumentType = Array | Fields | type[int] | type[float]


def flatten(value: Any, words: list[int]) -> ArgumentType:
    """Append the value's words, and return all that the compiler must know about it."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("kernels take C-contiguous arrays")
        words += value.ctypes.data, *value.shape
        return Array(value.dtype.char, value.ndim, value.shape[-1] if value.ndim > 1 else None)
    if isinstance(value, tuple):
        return Fields(type(value), tuple([flatten(field, words) for field in value]))
    if isinstance(value, float):
        words += struct.unpack("q", struct.pack("d", value))
        return float
    words.append(value.__index__())
    return int
