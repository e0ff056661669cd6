"""Compiling in processes of its own.

So kernels compile side by side, Ctrl-C ends the work at once, and a crash in LLVM harms nothing.
"""

import atexit
import contextlib
import os
import subprocess
import threading
from queue import Empty, LifoQueue

from cest_cli.runtime.errors import CestError
from cest_cli.runtime.jit import store
from cest_cli.runtime.jit.arguments import ArgumentType
from cest_cli.runtime.jit.marks import Function
from cest_cli.runtime.machine import usable_cores
from cest_cli.runtime.progress import Progress, wait_unless
from cest_cli.runtime.workers.processes import Worker

MOST_PROCESSES = 8
"""Each takes about 150 MB."""
IDLE_SECONDS = 5.0
"""A process waits so long for another kernel, since starting one takes half a second."""

_slots = threading.Semaphore(min(usable_cores(), MOST_PROCESSES))
_idle = LifoQueue[Worker]()


def compiled(kernel: Function, kind: ArgumentType, symbol: str, progress: Progress) -> bytes | None:
    """Return the kernel's object code, or None if the work is abandoned first."""
    with _slots:
        if progress.is_abandoned:
            return None
        worker = _free_worker()
        answer = None
        try:
            job = _in_the_worker, (kernel, kind, symbol, store.source_digest())
            answer = wait_unless(lambda: progress.is_abandoned, lambda: worker.call(*job))
        except CestError:
            raise RuntimeError("it crashed") from None
        finally:
            if answer is None:
                worker.kill()
            else:
                _rest(worker)
    if isinstance(answer, str):
        raise RuntimeError(answer)
    return answer


def _free_worker() -> Worker:
    """Numba's own settings would change the code, which is cached without regard to them."""
    with contextlib.suppress(Empty):
        return _idle.get_nowait()
    environment = {name: value for name, value in os.environ.items() if "NUMBA_" not in name}
    return Worker(environment, stderr=subprocess.DEVNULL)


def _rest(worker: Worker) -> None:
    _idle.put(worker)
    timer = threading.Timer(IDLE_SECONDS, _close_idle_workers)
    timer.daemon = True
    timer.start()


@atexit.register
def _close_idle_workers() -> None:
    with contextlib.suppress(Empty):
        while True:
            _idle.get_nowait().close()


def _in_the_worker(
    kernel: Function, kind: ArgumentType, symbol: str, source: str, _: Progress
) -> bytes | str:
    """Return the code, or an error in words, so that the caller need not import Numba."""
    if source != store.source_digest():
        return "cest was changed while it ran"
    try:
        from cest_cli.runtime.jit.compiler import compile_kernel

        return compile_kernel(kernel, kind, symbol)
    except Exception as error:  # A missing, mismatched or changed library can raise anything.
        return str(error).strip() or repr(error)
