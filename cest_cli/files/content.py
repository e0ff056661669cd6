"""Getting a file's bytes, and saying which file is at fault."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cest_cli.errors import InputError
from cest_cli.files.limits import check_content, read_within_limit
from cest_cli.files.unpacking import Content, unpack
from cest_cli.hypergraph.phrases import printable


def read_content(path: str) -> bytes:
    """The file's bytes, unpacked if they are compressed or the one data file of an archive."""
    return read_named(path).data


def read_named(path: str) -> Content:
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed. Pipe a hypergraph in, or name a file.")
        data = read_within_limit(sys.stdin.buffer)
    else:
        with open(path, "rb", buffering=0) as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe or a device.
            check_content(size)
            data = file.readall() if size else read_within_limit(file)
    return unpack(Content(data, path))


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
