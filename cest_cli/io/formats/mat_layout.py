"""Checking the skeleton of a MATLAB file, since SciPy's reader crashes on some damaged ones."""

import math
import struct
import zlib
from collections.abc import Iterator

from cest_cli.io.limits import check_content, largest_content

_HEADER_BYTES = 128
_MATRIX = 14
_COMPRESSED = 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL = 1
_CHAR = 4
_SPARSE = 5
_LAST_NUMERIC = 15
_COMPLEX = 0x800


def check_layout(content: bytes) -> None:
    """Raise ValueError, or an error of `struct` or `zlib`, unless every element is well formed."""
    if 0 in content[:4]:  # Version 4 has no elements, and SciPy reads it in plain Python.
        return
    order = "<" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    unpacked = 0
    for kind, data in _elements(memoryview(content)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(data, largest_content() + 1)
            check_content(unpacked := unpacked + len(inflated))
            [(kind, data)] = _elements(memoryview(inflated), order)
        _check_element(kind, data, order)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # Up to four bytes of data share eight with their type and size.
            size, kind = divmod(kind, 1 << 16)
            start = position + 4
            position += 8
        else:
            start = position + 8
            position = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(position, len(data)):
            raise ValueError("an element is cut short")
        yield kind, data[start : start + size]


def _check_element(kind: int, data: memoryview, order: str) -> None:
    if kind not in (_MATRIX, *_DATA_TYPES):
        raise ValueError(f"an element has the unknown type {kind}")
    if kind == _MATRIX and len(data):
        parts = list(_elements(data, order))
        for part in parts:
            _check_element(*part, order)
        if not _has_promised_parts(parts, order):
            raise ValueError("an array does not match its own description")


def _has_promised_parts(parts: list[tuple[int, memoryview]], order: str) -> bool:
    """An array is its flags, its shape, its name, and then what its class calls for."""
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    array_class = flags & 0xFF
    is_complex = bool(flags & _COMPLEX)
    nested = [kind == _MATRIX for kind, _ in parts[3:]]
    if array_class > _LAST_NUMERIC:  # Function handles and objects have layouts of their own.
        return True
    shape = [size for (size,) in struct.iter_unpack(f"{order}i", parts[1][1])]
    if len(shape) < 2:
        return False
    if array_class == _CELL:
        return all(nested) and len(nested) == math.prod(shape)
    if array_class < _CHAR:  # A structure has its field names, and then an array for each field.
        return len(nested) >= 2 and not any(nested[:2]) and math.prod(shape) <= len(nested)
    expected = 3 if array_class == _SPARSE else 1  # A sparse one has rows and columns as well.
    if is_complex:
        expected += 1
    return len(nested) == expected and not any(nested)
