"""A pool of processes, for calls that spend their time in Python and would hold the GIL.

They are started afresh and run this module. Forking is unsafe beside threads, and
`multiprocessing` would run the caller's script again in each of them.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from cest_cli.runtime.errors import CestError
from cest_cli.runtime.machine import ONE_BLAS_THREAD
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress, call_with_progress
from cest_cli.runtime.workers.pool import Arguments, Threads

T = TypeVar("T")

WORTH_STARTING = 0.3
"""Calls run in this process until they have taken this many seconds."""


class Processes(Threads):
    """One thread does its calls itself. Each of the others hands them to a process."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._idle = SimpleQueue[Worker | None]()
        """None stands for this process among the idle workers."""
        self._workers = list[Worker]()
        self._idle.put(None)
        self._spent = 0.0

    @property
    def slots(self) -> int:
        return self._count if self._spent > WORTH_STARTING else 1

    def close(self) -> None:
        super().close()
        for worker in self._workers:
            worker.close()

    def _submit(
        self, function: Callable[..., T], arguments: Arguments, progress: Progress
    ) -> Future[T]:
        while len(self._workers) < self.slots - 1:
            self._workers.append(Worker())
            self._idle.put(self._workers[-1])

        def call() -> T:
            worker = self._idle.get()
            began = time.monotonic()
            try:
                if worker is None:
                    return call_with_progress(function, arguments, progress)
                return worker.call(function, arguments)
            finally:
                self._spent += time.monotonic() - began
                self._idle.put(worker)

        return self._executor.submit(call)

    def _keep_waiting(self, progress: Progress) -> bool:
        if progress.stopped:
            for worker in self._workers:
                worker.stop()
        return True

    def _cancel(self, futures: Collection[Future[Any]], progress: Progress) -> None:
        for worker in self._workers:
            worker.stop()
        super()._cancel(futures, progress)


class Worker:
    """A process that does one call at a time."""

    def __init__(
        self, environment: Mapping[str, str] = os.environ, stderr: int | None = None
    ) -> None:
        self._sending = threading.Lock()
        path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
        with _signals_blocked():
            self._process: Any = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=stderr,
                env={**environment, **ONE_BLAS_THREAD, "PYTHONPATH": path},
                start_new_session=True,
            )

    def stop(self) -> None:
        """Ask for the best result so far."""
        self._send(None)

    def _send(self, message: object) -> None:
        with self._sending, suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def call(self, function: Callable[..., T], arguments: Arguments) -> T:
        self._send((function, arguments))
        try:
            result, error = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise CestError(
                f"A worker process died. Try {option('--jobs', 1)}, or more memory."
            ) from None
        if error is not None:
            raise error
        return result

    def kill(self) -> None:
        """End the process, and with it any call that another thread is waiting for."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self._process.communicate()


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """A worker inherits this. Schedulers signal every process of a job, and the parent answers."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(
        signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
    )
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve() -> None:
    calls = SimpleQueue[Any]()
    progress = Progress()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                message = pickle.load(sys.stdin.buffer)
                progress.interrupted = message is None
                if message is not None:
                    calls.put(message)
        os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = calls.get()
        try:
            answer: Any = call_with_progress(function, arguments, progress), None
        except Exception as error:
            answer = None, error
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
