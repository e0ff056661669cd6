"""Writing a file so that it is either the old one or the whole new one."""

import errno
import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from typing import BinaryIO

from cest_cli.runtime.errors import OutputError
from cest_cli.runtime.phrases import printable

PathName = str | os.PathLike[str]

_MOST_LINKS = 40
_FIXES = {
    errno.ENOENT: "Create its folder, or choose another path.",
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EISDIR: "Give the name of a file, not a folder.",
}


def check_writable(path: PathName, inputs: Iterable[PathName] = ()) -> None:
    """Raise OutputError now if writing would fail later or destroy an input."""
    with reporting(path):
        status = _status(path)
        if status is not None and not stat.S_ISREG(status.st_mode):
            return
        if any(same_file(path, source) for source in inputs):
            raise OutputError(f"{printable(path)} is an input. Choose another path for the output.")
        if (descriptor := _descriptor(path)) is not None:
            os.write(descriptor, b"")
            return
        probe = temporary_beside(os.path.realpath(path))
        open(probe, "xb").close()
        os.unlink(probe)


def check_distinct(paths: Iterable[PathName]) -> None:
    """Raise OutputError if one of these outputs would replace another."""
    files = [path for path in paths if not is_stream(path)]
    for first, second in combinations(files, 2):
        if os.path.realpath(first) == os.path.realpath(second) or same_file(first, second):
            raise OutputError(f"Two outputs name one file, {printable(second)}. Give each its own.")


@contextmanager
def replace_atomically(path: PathName) -> Iterator[BinaryIO]:
    """Yield a file to write to, which takes the place of `path` only if the block ends well.

    A descriptor, a device or a pipe cannot be replaced, and is written through.
    """
    with reporting(path):
        status = _status(path)
        if is_stream(path):
            descriptor = _descriptor(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as file:
                yield file
            return
        destination = os.path.realpath(path)
        temporary = temporary_beside(destination)
        try:
            with open(temporary, "xb") as file:
                if status is not None:
                    with suppress(OSError):  # Some file systems have no permissions to keep.
                        os.chmod(temporary, stat.S_IMODE(status.st_mode))
                yield file
            os.replace(temporary, destination)
        finally:
            with suppress(OSError):
                os.unlink(temporary)


def is_stream(path: PathName) -> bool:
    """Tell whether the path names an open descriptor, a device or a pipe."""
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return is_special or _descriptor(path) is not None


def _descriptor(path: PathName) -> int | None:
    """Return the descriptor behind a name such as /dev/stdout.

    Opening it anew would lose its position.
    """
    name = os.path.abspath(path)
    with suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            folder = os.path.realpath(os.path.dirname(name))
            name = os.path.join(folder, os.path.basename(name))
            if own := re.fullmatch(rf"/(?:dev|proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d+)", name):
                return int(own[1])
            name = os.path.join(folder, os.readlink(name))
    return None


def _status(path: PathName) -> os.stat_result | None:
    """Return the status of the file at `path`, if there is one.

    Raises OSError if it is off limits.
    """
    name = os.fspath(path)
    if "\0" in name:
        raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
    if not os.path.basename(name) or os.path.isdir(name):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    try:
        status = os.stat(name)
    except FileNotFoundError:
        return None
    if not os.access(name, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return status


def same_file(path: PathName, other: PathName) -> bool:
    try:
        return os.path.samefile(path, other)
    except (OSError, ValueError):
        return False


def temporary_beside(destination: str) -> str:
    return os.path.join(os.path.dirname(destination), f".cest-{os.urandom(8).hex()}.tmp")


@contextmanager
def reporting(path: PathName) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fix = _FIXES.get(error.errno or 0, "Choose another path.")
        raise OutputError(
            f"{printable(path)} cannot be written ({error.strerror or error}). {fix}"
        ) from error
