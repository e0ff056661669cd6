"""A file or a pipe of any length, in chunks of whole lines."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedIOBase, BufferedReader, BytesIO
from queue import Empty, Full, Queue
from threading import Event
from typing import NamedTuple

from cest_cli.io.archives import Content, compression_of, is_packed, unpack, unpacking
from cest_cli.io.content import as_lines, naming
from cest_cli.io.limits import read_within_limit
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.progress import POLL_SECONDS, Progress, in_thread

CHUNK_BYTES = 2**18
"""A few thousand lines, whose arrays stay in the processor's cache."""
READ_AHEAD = 4
"""This many pieces may wait for the caller."""
PATIENCE_SECONDS = 0.2
"""How long lines from a slow pipe wait for others to fill their chunk."""


class Chunk(NamedTuple):
    first: int
    """The number of its first line, from 1."""
    data: bytes
    """The lines are in UTF-8, with a line feed at the end of each."""


def chunks(path: str, encoding: str | None, progress: Progress) -> Iterator[Chunk]:
    """Another thread does the waiting. A silent pipe gives empty chunks, so the caller goes on."""
    queue = Queue[bytes](READ_AHEAD)
    closed = Event()
    reader = in_thread(lambda: _fill(queue, closed, path, encoding), daemon=True)
    reader.add_done_callback(lambda _: _wake(queue))
    number = 1
    data = b""
    since = time.monotonic()
    try:
        while not progress.stopped:
            is_over = reader.done() and queue.empty()
            if not is_over:
                with suppress(Empty):
                    data += queue.get(timeout=POLL_SECONDS)
            has_waited = time.monotonic() > since + PATIENCE_SECONDS and queue.empty()
            if is_over or has_waited or len(data) >= CHUNK_BYTES:
                yield Chunk(number, data)
                number += data.count(b"\n")
                data = b""
                since = time.monotonic()
            if is_over:
                return reader.result()
    finally:
        closed.set()


def _fill(queue: Queue[bytes], closed: Event, path: str, encoding: str | None) -> None:
    with naming(path):
        for lines in as_lines(_pieces(path), encoding):
            while not (closed.is_set() or _is_put(queue, lines)):
                pass
            if closed.is_set():
                return


def _is_put(queue: Queue[bytes], lines: bytes) -> bool:
    try:
        queue.put(lines, timeout=POLL_SECONDS)
    except Full:
        return False
    return True


def _wake(queue: Queue[bytes]) -> None:
    """End the caller's wait for more."""
    if queue.empty():
        queue.put(b"")


def _pieces(path: str) -> Iterator[bytes]:
    if path == "-" and sys.stdin is None:
        raise InputError("it is closed. Pipe lines in, or name a file.")
    # A descriptor of its own, since a thread that waits on sys.stdin would hold its lock.
    with open(os.dup(sys.stdin.fileno()) if path == "-" else path, "rb", buffering=0) as raw:
        file = BufferedReader(raw, CHUNK_BYTES)
        if kind := compression_of(file.peek()):
            with unpacking(kind.name):
                yield from _unpacked(kind.open(file), path)
        else:
            yield from _unpacked(file, path)


def _unpacked(stream: BufferedIOBase, path: str) -> Iterator[bytes]:
    """An archive cannot be read as it comes, so that is unpacked in memory."""
    piece = stream.read1(CHUNK_BYTES)
    if is_packed(piece):
        stream = BytesIO(unpack(Content(piece + read_within_limit(stream), path)).data)
        piece = stream.read1(CHUNK_BYTES)
    while piece:
        yield piece
        piece = stream.read1(CHUNK_BYTES)
