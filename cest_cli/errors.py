"""The package's exceptions. Each message names the cause and the fix."""

from collections.abc import Sequence
from typing import Any

from cest_cli.messages import Message


class CestError(Exception):
    """Base class of every error that this package raises on purpose.

    It prints with Python's keywords. `message` is the same text with the command's flags.
    """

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

    results: Sequence[Any] = ()
    """What had been found by then."""


class CestWarning(UserWarning):
    """The input may mean another hypergraph than the one that was read."""


class CompilerError(CestError):
    """Kernels cannot be compiled or run here. Whoever asked for them goes on in NumPy."""
