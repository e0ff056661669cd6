"""Limits that turn an absurd or damaged file into a quick refusal."""

import sys
from collections.abc import Callable
from io import BufferedIOBase
from typing import IO

from cest_cli.runtime.errors import InputError
from cest_cli.runtime.machine import usable_memory

MAX_LINE_BYTES = 1 << 26
MAX_NESTING = 100
_WORKING_FACTOR = 8  # Reading needs several times the size of the content.
_PIECE = 1 << 24
# Gzip packs at most 1,032 to 1. Far beyond that, bzip2 and xz would take long to reach the limit.
_BEST_RATIO = 1100
_ALWAYS_UNPACKED = 1 << 27


def largest_content() -> int:
    """Return the most bytes, once unpacked, that this process has the memory to read."""
    return int(min(usable_memory(), sys.maxsize)) // _WORKING_FACTOR


def check_content(size: int, packed: int | None = None) -> None:
    """Refuse content of this size, which may have been unpacked from so many bytes."""
    if size > (limit := largest_content()):
        raise InputError(
            f"the content is larger than {limit >> 20:,} MB, the most that the memory here can "
            "read. Check that the file is sound, or use a machine with more memory."
        )
    if packed is not None and size > max(_ALWAYS_UNPACKED, _BEST_RATIO * packed):
        raise InputError(
            f"its {packed:,} bytes unpack to over {size >> 20:,} MB, which is too large for the "
            "memory that they may take. If the file is sound, unpack it first."
        )


def check_line(size: int) -> None:
    if size > MAX_LINE_BYTES:
        raise InputError(f"a line is longer than {MAX_LINE_BYTES >> 20} MB. Write one edge a line.")


def read_within_limit(
    stream: IO[bytes] | BufferedIOBase,
    packed: int | None = None,
    progress: Callable[[], float] = lambda: 1,
) -> bytes:
    """The share of the input used so far tells early if the whole would be too large."""
    pieces = []
    size = 0
    while piece := stream.read(_PIECE):
        pieces.append(piece)
        check_content(size := size + len(piece), packed)
        if size >= _ALWAYS_UNPACKED:
            check_content(int(size / progress()))
    return b"".join(pieces)
