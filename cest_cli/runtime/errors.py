"""The package's exceptions. Each message names the cause and the fix."""

import os
import traceback
from collections.abc import Sequence
from typing import Any

from cest_cli.runtime.messages import Message, option


class CestError(Exception):
    """This is the base class of every error that this package raises on purpose.

    It prints with Python's keywords. `message` is the same text with the command's flags.
    """

    results: Sequence[Any] = ()
    """What had been found by then, if the error came after some of the work was done."""

    def __init__(self, message: str = "", *more: object) -> None:
        self.message = Message(message if isinstance(message, str) else str(message))
        super().__init__(self.message.in_python, *more)


class InputError(CestError, ValueError):
    """A hypergraph or a vector cannot be read, or is ambiguous."""


class OutputError(CestError):
    """A file cannot be written."""


class UsageError(CestError, ValueError):
    """A setting is out of range, or the method does not apply to the problem."""


class ClusterError(CestError):
    """The Dask cluster cannot be reached or cannot do the work."""


class Fault(CestError):
    """An error in this package itself."""


class CestWarning(UserWarning):
    """The input may mean another hypergraph than the one that was read."""


class CompilerError(CestError):
    """Kernels cannot be compiled or run here. Whoever asked for them goes on in NumPy."""


def as_failure(error: Exception) -> CestError:
    """Return any error as one of ours, which can carry the work that was finished before it."""
    if isinstance(error, CestError):
        return error
    if isinstance(error, MemoryError):
        failure = CestError(f"Out of memory. Try fewer {option('--jobs')}, or a smaller input.")
    else:
        frames = traceback.extract_tb(error.__traceback__)
        place = f" in {os.path.basename(frames[-1].filename)}:{frames[-1].lineno}" if frames else ""
        failure = Fault(f"A fault in cest: {error!r:.300}{place}. Please report it.")
    failure.__cause__ = error
    return failure
