"""Calling a kernel.

Importing Numba and opening its cache take longer than most solves. So the cache holds finished
object code, which llvmlite links in a few milliseconds, and only a miss starts a process for Numba.
"""

import ctypes
import hashlib
import os
import threading
import time
from array import array
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any

import numpy as np

from cest_cli.runtime.errors import CompilerError, OutputError
from cest_cli.runtime.jit import store
from cest_cli.runtime.jit.arguments import ArgumentType, flatten
from cest_cli.runtime.jit.marks import Function
from cest_cli.runtime.progress import current_progress, notices

SECONDS_AFTER_COMPILING = 3.0
"""Compiling leaves this much of a time limit, so that the wait is not for nothing."""
INSTEAD = " NumPy and SciPy do the work instead, more slowly."
MOST_TASKS = 16

_Entry = Callable[[int], int]
_Key = tuple[Function, ArgumentType]

_linked: dict[_Key, _Entry] = {}
_waiting: dict[_Key, threading.Lock] = {}
"""Threads that need one kernel wait for the first of them, and different kernels do not wait."""
_linking = threading.Lock()
_failures: list[str] = []
UNSTORED: list[OutputError] = []
"""These errors kept kernels out of the cache, and did not stop the work."""


class _Interrupted(Exception):
    pass


def call(kernel: Function, *arguments: Any, compiled: bool = True) -> int:
    """Run a kernel. Either way, floating-point trouble is silent and gives inf or NaN.

    Raises CompilerError if the machine code cannot be had.
    """
    if not compiled:
        with np.errstate(all="ignore"):
            return kernel(*arguments)
    words: list[int] = []
    key = kernel, flatten(arguments, words)
    if key not in _linked:
        with _waiting.setdefault(key, threading.Lock()):
            if key not in _linked:
                _linked[key] = _link_or_explain(*key)
    packed = array("q", words)
    return _linked[key](packed.buffer_info()[0])


def call_on_numbers(kernel: Function, *arguments: Any, compiled: bool) -> int:
    """Run a kernel that takes its arrays a number at a time, which Python does faster by views."""
    return call(kernel, *(arguments if compiled else map(_viewed, arguments)), compiled=compiled)


def _viewed(value: Any) -> Any:
    return type(value)(*map(_viewed, value)) if isinstance(value, tuple) else value.data


def side_by_side(tasks: Iterable[Callable[[], object]]) -> None:
    """Do small tasks at once, so that the kernels which they are first to call compile at once."""
    progress = current_progress()
    with ThreadPoolExecutor(MOST_TASKS) as threads:
        try:
            for future in [threads.submit(copy_context().run, task) for task in tasks]:
                future.result()
        except KeyboardInterrupt:
            progress.interrupted = True  # So that the threads give up.
            raise


def _link_or_explain(kernel: Function, kind: ArgumentType) -> _Entry:
    if not _failures:
        try:
            if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
                raise RuntimeError("NUMBA_DISABLE_JIT is set")
            return _link(kernel, kind)
        except _Interrupted:
            raise CompilerError(
                "Compiling was interrupted, and will start again next time."
            ) from None
        except MemoryError:
            raise
        except Exception as error:  # A missing, mismatched or changed library can raise anything.
            _failures.append((str(error).strip() or repr(error)).splitlines()[0][:120])
    raise CompilerError(f"Numba's compiler cannot be used here ({_failures[0]}).{INSTEAD}")


def _link(kernel: Function, kind: ArgumentType) -> _Entry:
    from cest_cli.runtime.jit import host

    identity = repr((kernel.__module__, kind, host.IDENTITY))
    symbol = f"{kernel.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:24]}"
    code = store.fetch(f"{symbol}.o")
    if code is None:
        code = _compile(kernel, kind, symbol)
        try:
            store.keep(f"{symbol}.o", code)
        except OutputError as error:
            UNSTORED.append(error)
            notices.info(error.message)
    with _linking:
        address = host.link(code, symbol)
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(address)


def _compile(kernel: Function, kind: ArgumentType, symbol: str) -> bytes:
    """Ctrl-C ends the wait. A time limit does not, or a script with one might never get a cache."""
    from cest_cli.runtime.jit.compiling import compiled

    progress = current_progress()
    if progress.is_abandoned:
        raise _Interrupted
    seconds_left = min(progress.deadline - time.monotonic(), SECONDS_AFTER_COMPILING)
    notices.info("Compiling kernels for this machine and edge size. They are cached for next time.")
    with progress.compiling(symbol):
        code = compiled(kernel, kind, symbol, progress)
    if code is None:
        raise _Interrupted
    progress.deadline = max(progress.deadline, time.monotonic() + seconds_left)
    return code
