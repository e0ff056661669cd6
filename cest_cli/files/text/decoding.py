"""From the bytes of a text file, however it was saved, to UTF-8 with LF line ends."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from cest_cli.errors import InputError
from cest_cli.files.limits import MAX_LINE_BYTES
from cest_cli.hypergraph.phrases import counted
from cest_cli.messages import option

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"%PDF-": "a PDF document",
    rb"\xd0\xcf\x11\xe0": "an old Excel or Word file",
    rb"\x89HDF": "an HDF5 file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"PAR1\x15": "a Parquet file",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a zstd, 7z or RAR archive",
    rb"PK\x03\x04": "a workbook or a NumPy archive",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"\{\\rtf": "rich text",
    rb"(?i)\s*<(\?xml|!doctype|html)": "XML or a web page",
    rb"version https://git-lfs": "a Git LFS pointer",
}
_SNIFFED = 4096
_STRAY_ZEROS = 16
"""In UTF-16, at most one in so many of the other bytes is 0, as in U+0100."""
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(content: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text, and a note if its encoding was a guess."""
    text = content
    notes = []
    _refuse_foreign(content[:_SNIFFED])
    if declared := _declared(content, encoding):
        text = _recode(content, declared)
    elif not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            _refuse_binary(content)
            text = _recode(content, "utf-8" if _is_mostly_utf8(content) else "windows-1252")
            notes.append(
                f"Read {counted(len(content) - len(content.decode('ascii', 'ignore')), 'byte')} "
                "as Windows-1252, since the file is not UTF-8. Pass --encoding to choose another."
            )
    _refuse_binary(text)
    return _tidied(text), notes


def decode_pieces(pieces: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """The same for a stream, in whole lines. Nothing is guessed, since the end is not yet known."""
    head = next(pieces, b"")
    pieces = chain([head], pieces)
    if declared := _declared(head, encoding):
        pieces = _recoded_pieces(pieces, declared)
    rest = b""
    for piece in pieces:
        text = rest + piece
        # A final carriage return waits, as a line feed may follow it.
        end = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
        if end:
            yield _tidied(text[:end])
        rest = text[end:]
        if len(rest) > MAX_LINE_BYTES:
            raise InputError(
                f"a line is longer than {MAX_LINE_BYTES >> 20} MB. "
                "For one hypergraph, use cest solve."
            )
    if last := _tidied(rest).removesuffix(b"\n"):
        yield last + b"\n"


def _recoded_pieces(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(pieces, encoding):
            yield text.encode()
    except UnicodeError:
        raise InputError(_invalid(encoding)) from None


def _tidied(text: bytes) -> bytes:
    if b"\xef" in text:  # Joining files leaves marks in the middle too.
        text = text.replace(codecs.BOM_UTF8, b"")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")  # DOS tools end a file with Ctrl-Z.


def _declared(content: bytes, encoding: str | None) -> str | None:
    """The encoding that the start of a file shows or the user names, if any."""
    return _marked(content) or encoding or _unmarked_utf16(content[:_SNIFFED])


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether it is damaged UTF-8, which a code page would garble. Code pages seldom pass."""
    text = content.decode(errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults >= faults


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16, Latin text has a zero in every other byte."""
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    half = len(head) // 2
    if max(even, odd) > half // 2 and min(even, odd) <= half // _STRAY_ZEROS:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recode(content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: {_invalid(encoding)}") from None


def _invalid(encoding: str) -> str:
    return (
        f"the text is not valid {encoding}. Save it as UTF-8, or name its encoding with "
        f"{option('--encoding')}."
    )


def _refuse_foreign(head: bytes) -> None:
    for mark, kind in _FOREIGN.items():
        if re.match(mark, head):
            raise InputError(f"this is {kind}, not a hypergraph. Save the edges as plain text.")


def _refuse_binary(text: bytes) -> None:
    control = _CONTROL.search(text, 0, _SNIFFED)
    position = control.start() if control else text.find(b"\0")
    if position >= 0:
        line = text.count(b"\n", 0, position) + 1
        raise InputError(
            f"line {line}: the byte 0x{text[position]:02x} does not belong in text. "
            "The file is binary or damaged: save the edges as plain text."
        )
