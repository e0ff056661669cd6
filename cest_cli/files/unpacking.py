"""Compressed files and archives, unpacked in memory and under one limit."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from io import BufferedIOBase, BytesIO
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from cest_cli.errors import InputError
from cest_cli.files.limits import check_content, read_within_limit
from cest_cli.hypergraph.phrases import counted, listed, printable

ZIP_MARK = re.compile(rb"PK(\x03\x04|\x05\x06)")
WORKBOOK_PART = "xl/workbook.xml"

_MOST_LAYERS = 3
_NEVER_DATA = re.compile(
    r"(.*/)?((\.[^./]|__MACOSX/).*|(?i:thumbs\.db|desktop\.ini|[^/]*\.(md|rst|pdf|bib|cff)))"
)
_LIKE_A_NOTICE = re.compile(
    r"""(.*/)?( (?i: read_?me([._-][^/]*)? )
      | (?i: (licen[cs]e|copying|copyright|citation|notice|changelog)(\.(txt|html?))? )
      | (LICEN[CS]E|COPYING)[._-][A-Z0-9._-]+(\.txt)? )""",
    re.VERBOSE,
)
"""A name that only starts like one of these, as `citation_graph.txt` does, may hold the data."""
_SAMPLE_BYTES = 4096
_FEWEST_ROWS = 3


class Content(NamedTuple):
    data: bytes
    name: str
    """That of the file, or of the member of an archive."""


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
    """These can be unpacked as they are read."""
    return next((kind for kind in _COMPRESSIONS if kind.mark.match(head)), None)


def is_packed(head: bytes) -> bool:
    return any(kind.mark.match(head) for kind in _KINDS)


def unpack(content: Content) -> Content:
    packed = len(content.data)
    for _ in range(_MOST_LAYERS + 1):
        kind = next((kind for kind in _KINDS if kind.mark.match(content.data)), None)
        if kind is None:
            return content
        with reporting_damage(kind.name):
            inner = kind.open(content, packed)
        if inner is content:
            return content
        content = inner
    raise InputError(f"it is packed more than {_MOST_LAYERS} times over. Unpack it.")


@contextmanager
def reporting_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has several errors of its own.
        raise InputError(
            f"this is not a whole {kind} file: it is damaged, cut short or encrypted "
            f"({printable(error)}). Fetch it again, or unpack it."
        ) from None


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
        name = _only_data_file(names, archive.open)
        check_content(archive.getinfo(name).file_size, packed)
        return Content(read_within_limit(archive.open(name), packed), name)


def _holds_arrays(members: Sequence[str], name: str) -> bool:
    arrays = sum(member.endswith(".npy") for member in members)
    return arrays > 0 and (arrays == len(members) or PurePosixPath(name).suffix != ".zip")


def _tar(content: Content, packed: int) -> Content:
    import tarfile

    with tarfile.open(fileobj=BytesIO(content.data), mode="r:") as archive:
        members = {member.name: member for member in archive if member.isfile()}

        def open_member(name: str) -> IO[bytes]:
            stream = archive.extractfile(members[name])
            assert stream is not None  # It is a regular file.
            return stream

        name = _only_data_file(list(members), open_member)
        check_content(members[name].size, packed)
        return Content(read_within_limit(open_member(name), packed), name)


def _holds_rows(stream: IO[bytes]) -> bool:
    """Whether its first lines all have as many cells, and draw on one pool of labels."""
    lines = stream.read(_SAMPLE_BYTES).splitlines()[:-1]  # The last may be cut short.
    rows = [re.findall(rb"[^\s,;]+", line) for line in lines]
    if len(rows) < _FEWEST_ROWS or not rows[0] or len(set(map(len, rows))) > 1:
        return False
    return not {row[0] for row in rows}.isdisjoint(cell for row in rows for cell in row[1:])


def _only_data_file(names: Sequence[str], open_member: Callable[[str], IO[bytes]]) -> str:
    files = [name for name in names if not _NEVER_DATA.fullmatch(name)]
    data = [n for n in files if not _LIKE_A_NOTICE.fullmatch(n) or _holds_rows(open_member(n))]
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
