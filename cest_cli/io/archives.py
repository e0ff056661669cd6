"""Compressed files and archives, unpacked in memory and under one limit."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from importlib import import_module
from io import BufferedIOBase, BytesIO
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from cest_cli.io.limits import check_content, read_within_limit
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import counted, listed, printable

ZIP_MARK = re.compile(rb"PK(\x03\x04|\x05\x06)")
WORKBOOK_PART = "xl/workbook.xml"

_MOST_LAYERS = 3
_NEVER_DATA = re.compile(
    r"(.*/)?((\.[^./]|__MACOSX/).*|(?i:thumbs\.db|desktop\.ini|[^/]*\.(md|rst|pdf|bib|cff)))"
)
_LIKE_A_NOTICE = re.compile(
    r"""(.*/)?( (?i: (read_?me|licen[cs]e|copying|copyright|changelog)(\.(txt|html?))? )
      | (README|CITATION|NOTICE|LICEN[CS]E|COPYING)([._-][^/]*)? )""",
    re.VERBOSE,
)
"""A name that is only like one of these, as `citation.txt` is, may hold the data."""


class Content(NamedTuple):
    data: bytes
    name: str
    """The name is that of the file, or of the member of an archive."""


class Compression(NamedTuple):
    name: str
    mark: re.Pattern[bytes]
    module: str

    def open(self, packed: IO[bytes]) -> BufferedIOBase:
        return import_module(self.module).open(packed)


_COMPRESSIONS = (
    Compression("gzip", re.compile(rb"\x1f\x8b"), "gzip"),
    Compression("bzip2", re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"), "bz2"),
    Compression("xz", re.compile(rb"\xfd7zXZ"), "lzma"),
)


def compression_of(head: bytes) -> Compression | None:
    """Return the compression of a file that can be unpacked as it is read, if it has one."""
    return next((kind for kind in _COMPRESSIONS if kind.mark.match(head)), None)


def is_packed(head: bytes) -> bool:
    return any(kind.mark.match(head) for kind in _KINDS)


def is_workbook(unpacked: bytes) -> bool:
    if not ZIP_MARK.match(unpacked):
        return False
    import zipfile

    return WORKBOOK_PART in zipfile.ZipFile(BytesIO(unpacked)).namelist()


def unpack(content: Content) -> Content:
    packed = len(content.data)
    for _ in range(_MOST_LAYERS + 1):
        kind = next((kind for kind in _KINDS if kind.mark.match(content.data)), None)
        if kind is None:
            return content
        with unpacking(kind.name):
            inner = kind.open(content, packed)
        if inner is content:
            return content
        content = inner
    raise InputError(f"it is packed more than {_MOST_LAYERS} times over. Unpack it.")


@contextmanager
def reading_as(kind: str, advice: str) -> Iterator[None]:
    """Report any error of a library's reader as damage, since it may raise nearly anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"this is not a whole {kind} ({printable(error)}). {advice}.") from None


def unpacking(kind: str) -> AbstractContextManager[None]:
    return reading_as(f"{kind} file", "It is damaged, cut short or encrypted. Fetch it again")


def _decompress(kind: Compression, content: Content, packed: int) -> Content:
    source = BytesIO(content.data)
    data = read_within_limit(kind.open(source), packed, lambda: source.tell() / len(content.data))
    return Content(data, content.name)


def _zip(content: Content, packed: int) -> Content:
    import zipfile

    with zipfile.ZipFile(BytesIO(content.data)) as archive:
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        if WORKBOOK_PART in names or _holds_arrays(names, content.name):
            return content  # These formats are zip archives themselves.
        if "mimetype" in names or "[Content_Types].xml" in names:
            raise InputError("this is an office document other than .xlsx. Save it as that or CSV.")
        name = _only_data_file(names)
        check_content(archive.getinfo(name).file_size, packed)
        return Content(read_within_limit(archive.open(name), packed), name)


def _holds_arrays(members: Sequence[str], name: str) -> bool:
    arrays = sum(member.endswith(".npy") for member in members)
    return arrays > 0 and (arrays == len(members) or PurePosixPath(name).suffix != ".zip")


def _tar(content: Content, packed: int) -> Content:
    import tarfile

    with tarfile.open(fileobj=BytesIO(content.data), mode="r:") as archive:
        members = {member.name: member for member in archive if member.isfile()}
        name = _only_data_file(list(members))
        check_content(members[name].size, packed)
        stream = archive.extractfile(members[name])
        assert stream is not None  # It is a regular file.
        return Content(read_within_limit(stream, packed), name)


def _only_data_file(names: Sequence[str]) -> str:
    files = [name for name in names if not _NEVER_DATA.fullmatch(name)]
    data = [n for n in files if not _LIKE_A_NOTICE.fullmatch(n)]
    if len(data) != 1:
        raise InputError(
            f"the archive holds {counted(len(data), 'data file')} "
            f"({listed(data or names) or 'it is empty'}). Unpack it, and give the one to read."
        )
    return data[0]


class _Kind(NamedTuple):
    name: str
    mark: re.Pattern[bytes]
    open: Callable[[Content, int], Content]


_KINDS = (
    *(_Kind(kind.name, kind.mark, partial(_decompress, kind)) for kind in _COMPRESSIONS),
    _Kind("zip", ZIP_MARK, _zip),
    _Kind("tar", re.compile(rb".{257}ustar(  )?\0", re.DOTALL), _tar),
)
