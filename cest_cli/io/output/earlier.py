"""Writing to a name that the user did not choose, and so did not ask to have replaced."""

import filecmp
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cest_cli.io.output.atomic import check_writable, is_stream, reporting, temporary_beside
from cest_cli.runtime.errors import OutputError


def write_keeping_earlier(path: str, write: Callable[[str], None]) -> str | None:
    """Write a file. An earlier one with other content moves to a numbered name, which is returned.

    `write` is given a new path with the same ending.
    """
    check_writable(path)
    if is_stream(path):
        write(path)
        return None
    destination = os.path.realpath(path) if os.path.islink(path) else path
    fresh = temporary_beside(destination) + os.path.splitext(path)[1]
    try:
        with reporting(path):
            write(fresh)
            with _locked(os.path.dirname(destination) or "."):
                return _put_in_place(fresh, destination)
    except OutputError as error:
        raise OutputError(error.message.template.replace(fresh, path)) from error
    finally:
        with suppress(OSError):
            os.unlink(fresh)


def _put_in_place(fresh: str, path: str) -> str | None:
    moved = None
    if os.path.exists(path):
        with suppress(OSError):  # Some file systems have no permissions to keep.
            shutil.copymode(path, fresh)
        if not filecmp.cmp(fresh, path, shallow=False):
            os.rename(path, moved := _next_numbered(path))
    os.replace(fresh, path)
    return moved


def _next_numbered(path: str) -> str:
    """Return the next free name: `x.1.csv`, then `x.2.csv`, so that a higher number is later."""
    stem, ending = os.path.splitext(path)
    numbered = re.compile(rf"{re.escape(os.path.basename(stem))}\.([0-9]+){re.escape(ending)}")
    matches = map(numbered.fullmatch, os.listdir(os.path.dirname(path) or "."))
    return f"{stem}.{1 + max((int(match[1]) for match in matches if match), default=0)}{ending}"


@contextmanager
def _locked(folder: str) -> Iterator[None]:
    """Commands that run side by side in one folder take turns."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
