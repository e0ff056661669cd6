"""A pool on Dask distributed. Workers need this package, and no shared file system.

Any call to Dask can block for good when the scheduler freezes. So each is made in a thread of its
own, and the caller waits for it only until a deadline.
"""

import time
import uuid
import warnings
from collections.abc import Callable, Collection
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from cest_cli.runtime.errors import CestError, ClusterError
from cest_cli.runtime.messages import option
from cest_cli.runtime.progress import Progress, in_thread, notices
from cest_cli.runtime.workers.pool import Arguments, FatalCall, Pool
from cest_cli.version import __version__

try:
    import distributed
except ImportError:
    raise ClusterError(
        f"{option('--scheduler')} needs Dask. Install the extra `cluster`: pip install "
        "'.[cluster]' in a clone, or pip install 'dask[distributed]'."
    ) from None

T = TypeVar("T")

CONNECT_SECONDS = 4
SILENT_SECONDS = 20
"""How long the scheduler may take to answer, since a large task can keep it busy."""
WORKER_SECONDS = 120
"""How long to wait while the cluster has no worker at all."""
STOP_SECONDS = 1.5
"""How long workers get to hand back their best after a stop."""
CLOSE_SECONDS = 1.0
ASK_SECONDS = 0.25
LOGGERS = "distributed", "distributed.client", "tornado", "tornado.application", "asyncio"


def _start(work: Callable[[], T]) -> Future[T]:
    return in_thread(work, daemon=True)


class Cluster(Pool):
    is_local = False

    def __init__(self, address: str) -> None:
        self.address = address
        try:
            with warnings.catch_warnings(action="ignore"):
                self._client, self._threads = _start(self._connect).result(CONNECT_SECONDS + 1)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ClusterError(
                f"No Dask scheduler answers at {address} ({str(error) or 'timed out'}). Start "
                "one with `dask scheduler`, or give its address as tcp://host:port."
            ) from error
        warnings.filterwarnings("ignore", "Sending large graph")  # Such tasks are meant.
        self._heard = self._staffed = time.monotonic()
        self._had_workers = self._threads > 0
        self._closed = False
        self._stop_name = ""
        self._stopped_at = 0.0
        self._listener = _start(self._listen)
        if not self._threads:
            notices.info(f"The scheduler at {address} has no workers yet. Waiting for one.")

    def _connect(self) -> tuple[Any, int]:
        client = distributed.Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        return client, sum(client.nthreads().values())

    def _listen(self) -> None:
        """Keep count of the workers, and of when the scheduler last answered."""
        while not self._closed:
            self._threads = sum(self._client.nthreads().values())
            self._heard = time.monotonic()
            if self._threads:
                self._staffed = self._heard
                self._had_workers = True
            time.sleep(2 * ASK_SECONDS)

    @property
    def slots(self) -> int:
        return 2 * max(self._threads, 1)  # One call running and one waiting hides the latency.

    def share(self, value: object) -> Any:
        # Scattered data would be lost with the worker that held it. A task can be run again.
        return _Shared(_start(lambda: self._client.submit(_unwrap, _Parcel(value), pure=False)))

    def close(self) -> None:
        def leave() -> None:
            self._tell_workers_to_stop()
            self._client.close(timeout=CLOSE_SECONDS)

        self._closed = True
        wait([_start(leave)], CLOSE_SECONDS)

    def _submit(
        self, function: Callable[..., T], arguments: Arguments, progress: Progress
    ) -> Future[T]:
        if not self._stop_name or (self._stopped_at and not progress.stopped):
            self._stop_name = f"cest-stop-{uuid.uuid4()}"
            self._stopped_at = 0.0
        head = __version__, self._stop_name, function

        def call() -> T:
            try:
                sent = [a.future() if isinstance(a, _Shared) else _Parcel(a) for a in arguments]
                return self._client.submit(_work, *head, *sent, pure=False).result()
            except CestError:
                raise
            except distributed.KilledWorker:
                raise FatalCall(
                    f"The cluster at {self.address} lost every worker that took up this work. "
                    "Give the workers more memory, and see their logs."
                ) from None
            except BaseException as error:  # A cancelled task's error is not an Exception.
                raise self._failure(_cause(error)) from error

        return _start(call)

    def _cancel(self, futures: Collection[Future[Any]], progress: Progress) -> None:
        self._stopped_at = time.monotonic()
        _start(self._tell_workers_to_stop)

    def _keep_waiting(self, progress: Progress) -> bool:
        now = time.monotonic()
        stopped = progress.stopped
        if stopped and not self._stopped_at:
            self._cancel((), progress)
        giving_up = stopped and now >= self._stopped_at + STOP_SECONDS
        if self._listener.done():
            raise self._failure(_cause(self._listener.exception()))
        if (silence := now - self._heard) > (STOP_SECONDS if giving_up else SILENT_SECONDS):
            raise self._failure(f"the scheduler has not answered for {silence:.0f} s")
        deserted = giving_up and self._had_workers and not self._threads
        if deserted or now > self._staffed + WORKER_SECONDS:
            raise ClusterError(
                f"The scheduler at {self.address} has had no worker for "
                f"{now - self._staffed:.0f} s. Start one with `dask worker {self.address}`."
            )
        return not giving_up

    def _tell_workers_to_stop(self) -> None:
        if self._stop_name and self._client.status == "running":
            distributed.Event(self._stop_name, client=self._client).set()

    def _failure(self, cause: str) -> ClusterError:
        return ClusterError(
            f"The cluster at {self.address} failed: {cause}. Check that it is still up, and that "
            f"every worker has cest {__version__} and enough memory."
        )


def _cause(error: BaseException | None) -> str:
    return (str(error) or type(error).__name__).splitlines()[0].rstrip(".")


class _Shared:
    def __init__(self, task: Future[Any]) -> None:
        self._task = task

    def future(self) -> Any:
        """Return Dask's future.

        One that died with a worker is run again, since it cannot be to blame.
        """
        future = self._task.result()
        if future.status == "error":
            future.retry()
        return future


class _Parcel:
    """A parcel hides a value from Dask, which would otherwise take dataclasses and tuples apart."""

    def __init__(self, value: object) -> None:
        self.value = value


def _unwrap(argument: Any) -> Any:
    return argument.value if isinstance(argument, _Parcel) else argument


class _RemoteProgress(Progress):
    """A worker's progress stops when the client sets an event, so the clocks need not agree."""

    def __init__(self, name: str) -> None:
        super().__init__()
        # Only the task's own thread can find the worker's client, and others ask too.
        self._event = distributed.Event(name, client=distributed.get_client())
        self._asked = time.monotonic()
        self._answer = _start(self._event.is_set)

    @property
    def stopped(self) -> bool:
        waited = time.monotonic() - self._asked
        answer = self._answer
        if self.interrupted or not answer.done():
            self.interrupted |= waited > WORKER_SECONDS
        elif answer.exception() or answer.result():  # Without a scheduler, nobody wants the work.
            self.interrupted = True
        elif waited > ASK_SECONDS:
            self._asked = time.monotonic()
            self._answer = _start(self._event.is_set)
        return self.interrupted


def _work(version: str, stop_name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    if version != __version__:
        raise ClusterError(f"A worker has cest {__version__}, not {version}. Install the same.")
    return function(*map(_unwrap, arguments), _RemoteProgress(stop_name))
