"""A file's bytes and its text, and saying which file is at fault."""

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from cest_cli.io.archives import Content, unpack
from cest_cli.io.limits import check_content, check_line, read_within_limit
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import printable

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
"""Pasting and joining files leave these invisible characters behind."""


def read_content(path: str) -> Content:
    """Return the file's bytes, unpacked if they are compressed or the one data file of
    an archive.
    """
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed. Pipe a hypergraph in, or name a file.")
        data = read_within_limit(sys.stdin.buffer)
    else:
        with open(path, "rb", buffering=0) as file:
            size = os.fstat(file.fileno()).st_size  # It is 0 for a pipe or a device.
            check_content(size)
            data = file.readall() if size else read_within_limit(file)
    return unpack(Content(data, path))


def as_text(data: bytes, encoding: str | None) -> bytes:
    """Return the text in UTF-8, with a line feed for every line end."""
    if encoding is not None or not data.isascii():
        name = _encoding_of(data, encoding)
        try:
            data = _INVISIBLE.sub("", data.decode(name)).encode()
        except UnicodeError as error:
            before = data[: getattr(error, "start", 0)].decode(name, "ignore")
            raise _not_text(len((before + ".").splitlines()), name) from None
    text = _with_line_feeds(data).removesuffix(b"\x1a")  # DOS ended a file with this.
    if (place := text.find(b"\0")) >= 0:
        raise _not_text(text.count(b"\n", 0, place) + 1, _encoding_of(data, encoding))
    return text


def as_lines(pieces: Iterable[bytes], encoding: str | None) -> Iterator[bytes]:
    """Yield the text of a stream in UTF-8, in whole lines.

    Bad bytes stay, and spoil only their own line.
    """
    decoder = None
    rest = b""
    for piece in pieces:
        name = _encoding_of(piece, encoding)
        decoder = decoder or codecs.getincrementaldecoder(name)("surrogateescape")
        try:
            rest += _INVISIBLE.sub("", decoder.decode(piece)).encode(errors="surrogateescape")
        except UnicodeError:
            raise InputError(f"some of it is not text. Check {option('--encoding')}.") from None
        end = 1 + max(rest.rfind(b"\n"), rest.rfind(b"\r", 0, -1))  # A line feed may follow.
        if end:
            yield _with_line_feeds(rest[:end])
        rest = rest[end:]
        check_line(len(rest))
    if decoder is not None and (rest := rest + decoder.getstate()[0]):
        yield _with_line_feeds(rest + b"\n")


def _encoding_of(head: bytes, given: str | None) -> str:
    has_mark = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return given or ("utf-16" if has_mark else "utf-8")


def _with_line_feeds(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _not_text(line: int, encoding: str) -> InputError:
    return InputError(
        f"line {line} is not {encoding.upper()} text. If the file is text in another encoding, "
        f"name that, as in {option('--encoding', 'cp1252')} or {option('--encoding', 'utf-32')}."
    )


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Turn whatever stops a file from being read into an InputError that starts with its name."""
    name = "standard input" if path == "-" else printable(path)
    if "\0" in path:
        raise InputError(f"{name}: no such file. Check the path.")
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error.message.template}") from None
    except FileNotFoundError:
        raise InputError(f"{name}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{name}: cannot be read ({error.strerror or error}). Check the path and permissions."
        ) from None
    except MemoryError:
        raise InputError(f"{name}: does not fit in memory. Use a machine with more.") from None
