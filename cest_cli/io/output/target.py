"""A file being written."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase, BytesIO
from typing import BinaryIO, cast

from cest_cli.io.names import plain_name
from cest_cli.io.output.atomic import replace_atomically
from cest_cli.runtime.errors import OutputError

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


@dataclass(frozen=True)
class Target:
    """A path, compressed if it ends in `.gz`, `.bz2` or `.xz`, or "-" for standard output."""

    path: str

    @property
    def separator(self) -> str:
        """What the name promises between the cells of a text file."""
        return _SEPARATORS.get(os.path.splitext(plain_name(self.path))[1], " ")

    def write(self, *parts: Iterable[bytes]) -> None:
        with self.open() as file:
            for part in parts:
                file.writelines(part)

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        if self.path == "-":
            with _standard_output() as file:
                yield file
        elif plain_name(self.path) != self.path.lower():
            with replace_atomically(self.path) as file, _compressing(file, self.path) as packed:
                yield cast(BinaryIO, packed)
        else:
            with replace_atomically(self.path) as file:
                yield file

    @contextmanager
    def open_seekable(self) -> Iterator[BinaryIO]:
        """Open the target for libraries that go back to fill in sizes, which pipes and gzip do not
        allow.
        """
        buffer = BytesIO()
        yield buffer
        with self.open() as file:
            file.write(buffer.getbuffer())


def _compressing(file: BinaryIO, path: str) -> BufferedIOBase:
    import bz2
    import gzip
    import lzma

    if path.lower().endswith(".gz"):
        # With no name and no time in the header, equal content gives equal bytes.
        return gzip.GzipFile("", "wb", 4, file, 0)
    return lzma.LZMAFile(file, "wb") if path.lower().endswith(".xz") else bz2.BZ2File(file, "wb")


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    if sys.stdout is None:
        raise OutputError("Standard output is closed. Write to a file.")
    try:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # The reader has all that it wants, which is for the command to judge.
    except OSError as error:
        raise OutputError(
            f"Standard output cannot be written ({error.strerror or error}). Write to a file."
        ) from error
