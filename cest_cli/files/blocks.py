"""A file or a pipe of any length, in blocks of whole lines."""

import codecs
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from importlib import import_module
from io import BufferedReader
from queue import Empty, Full, Queue
from threading import Event
from typing import Any, NamedTuple

from cest_cli.errors import InputError
from cest_cli.files.content import naming
from cest_cli.watch import POLL_SECONDS, Watch, in_thread

BLOCK_BYTES = 2**18
LONGEST_LINE = 2**26
PATIENCE_SECONDS = 0.2
"""How long lines from a slow pipe wait for others to fill their block."""
_LONE_RETURN = re.compile(rb"\r(?=[^\n])")
_PACKERS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Block(NamedTuple):
    first: int
    """The number of its first line, from 1."""
    data: bytes
    """UTF-8, with a line feed at the end of every line."""


def blocks(path: str, encoding: str | None, watch: Watch) -> Iterator[Block]:
    """Another thread does the waiting. A silent pipe gives empty blocks, so the caller goes on."""
    queue = Queue[bytes](4)
    closed = Event()

    def fill() -> None:
        with naming(path):
            for piece in _whole_lines(_pieces(path, encoding)):
                while not closed.is_set():
                    try:
                        queue.put(piece, timeout=POLL_SECONDS)
                        break
                    except Full:
                        continue
                else:
                    return

    reader = in_thread(fill, daemon=True)
    number = 1
    data = b""
    since = time.monotonic()
    reader.add_done_callback(lambda _: queue.put(b"") if queue.empty() else None)  # Ends a wait.
    try:
        while not watch.stopped:
            is_over = reader.done() and queue.empty()
            with suppress(Empty):
                data += b"" if is_over else queue.get(timeout=POLL_SECONDS)
            is_due = is_over or (time.monotonic() > since + PATIENCE_SECONDS and queue.empty())
            if is_due or len(data) >= BLOCK_BYTES:
                yield Block(number, data)
                number = number + data.count(b"\n")
                data = b""
                since = time.monotonic()
            if is_over:
                return reader.result()
    finally:
        closed.set()


def _pieces(path: str, encoding: str | None) -> Iterator[bytes]:
    if path == "-" and sys.stdin is None:
        raise InputError("it is closed. Pipe lines in, or name a file.")
    with ExitStack() as stack:
        # A descriptor of its own, since a thread that waits on sys.stdin would hold its lock.
        raw = stack.enter_context(
            open(os.dup(sys.stdin.fileno()) if path == "-" else path, "rb", 0)
        )
        file: Any = BufferedReader(raw, BLOCK_BYTES)
        if packer := _lookup(_PACKERS, file.peek()):
            file = stack.enter_context(import_module(packer).open(file))
        try:
            encoding = encoding or _lookup(_MARKS, file.peek(4))
            decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
            while piece := file.read1(BLOCK_BYTES):
                yield decoder.decode(piece).encode() if decoder else piece
        except UnicodeError:
            raise InputError(f"this is not {encoding} text. Name it with --encoding.") from None
        except Exception as error:  # Each library has several errors of its own.
            if not packer:
                raise
            raise InputError(f"it is damaged or cut short ({error}). Fetch it again.") from None


def _lookup(names: dict[bytes, str], head: bytes) -> str | None:
    return next((name for mark, name in names.items() if head.startswith(mark)), None)


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        text = rest + piece
        text = _LONE_RETURN.sub(b"\n", text) if b"\r" in text else text
        if end := text.rfind(b"\n") + 1:
            yield text[:end]
        rest = text[end:]
        if len(rest) > LONGEST_LINE:
            raise InputError("a line is longer than 64 MB. For one hypergraph, use cest solve.")
    if rest:
        yield rest + b"\n"
