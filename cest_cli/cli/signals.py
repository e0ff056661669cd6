"""Ctrl-C, SIGTERM and SIGHUP, which mean the same here."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from cest_cli.runtime.progress import Progress

IMPATIENCE_SECONDS = 3.0
"""Wrappers often repeat a signal at once. Only one that comes this much later abandons the work."""
_HANGUP = [signal.SIGHUP] if hasattr(signal, "SIGHUP") else []


def raising_on_signals() -> AbstractContextManager[None]:
    """Let a signal unwind the work while there is nothing to save, so that no
    temporary file stays.
    """
    return _handling(signal.default_int_handler)


def stopping_on_signals(progress: Progress) -> AbstractContextManager[None]:
    """Let a signal ask the solver for its best result, which is then written and printed."""
    first = 0.0

    def stop(number: int, _: Any) -> None:
        nonlocal first
        first = first or time.monotonic()
        progress.interrupted = True
        if time.monotonic() > first + IMPATIENCE_SECONDS and number not in _HANGUP:
            raise KeyboardInterrupt

    return _handling(stop)


@contextmanager
def _handling(handler: Callable[[int, Any], Any]) -> Iterator[None]:
    on_main = threading.current_thread() is threading.main_thread()
    hangups = [n for n in _HANGUP if signal.getsignal(n) != signal.SIG_IGN]  # As `nohup` sets it.
    numbers = (signal.SIGINT, signal.SIGTERM, *hangups) if on_main else ()
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)
