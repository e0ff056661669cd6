"""Results go to standard output and all else to standard error. Either may be closed or full."""

import errno
import io
import json
import os
import stat
import sys
from contextlib import suppress
from typing import TextIO

from cest_cli.runtime.errors import OutputError
from cest_cli.runtime.words import Json


def prepare() -> None:
    """Let a label that the terminal's encoding lacks come out escaped."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def lead_to(path: str) -> bool:
    """Tell whether standard output or standard error is redirected to this file."""
    for descriptor in 1, 2:
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), os.stat(path)):
                return True
    return False


def as_json(record: Json) -> str:
    return json.dumps(record, allow_nan=False)


def tell(message: str) -> None:
    if sys.stderr is not None:
        try:
            print(message, file=sys.stderr, flush=True)
        except OSError:
            abandon(sys.stderr)


def show(report: str, essence: str | None = None) -> bool:
    """Print a result, and tell whether that worked. If not, say its essence on standard error."""
    try:
        if sys.stdout is None:
            raise BrokenPipeError
        print(report, flush=True)
    except OSError as error:
        is_device = sys.stdout is not None and stat.S_ISCHR(os.fstat(sys.stdout.fileno()).st_mode)
        abandon(sys.stdout)
        if essence:
            tell(essence)
        # A reader such as `head` may leave early, and a terminal may hang up.
        if not (isinstance(error, BrokenPipeError) or (error.errno == errno.EIO and is_device)):
            raise OutputError(
                f"Standard output cannot be written ({error.strerror}). Send it somewhere else."
            ) from error
        return False
    return True


def abandon(stream: TextIO) -> None:
    """Or Python would try to flush it again on exit, and complain."""
    with suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
