"""The seam between the solver and whatever does its runs: local threads or a Dask cluster."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from queue import Empty, SimpleQueue
from typing import Any, Self, TypeVar

from cest_cli.runtime.errors import ClusterError
from cest_cli.runtime.machine import usable_memory
from cest_cli.runtime.progress import POLL_SECONDS, Progress, call_with_progress

T = TypeVar("T")
Arguments = tuple[Any, ...]


class FatalCall(ClusterError):
    """The workers that took up one call kept dying."""


class Pool(ABC):
    is_local: bool

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    @abstractmethod
    def slots(self) -> int:
        """How many calls to keep under way."""

    @abstractmethod
    def share(self, value: object) -> Any:
        """Return a stand-in for an argument of many calls, which reaches each worker only once."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _submit(
        self, function: Callable[..., T], arguments: Arguments, progress: Progress
    ) -> Future[T]:
        """Start `function(*arguments, progress)`."""

    @abstractmethod
    def _cancel(self, futures: Collection[Future[Any]], progress: Progress) -> None:
        """Leave nothing running behind an error."""

    def _keep_waiting(self, progress: Progress) -> bool:
        """Tell whether to go on waiting. This is called while nothing finishes."""
        return True

    def map(
        self,
        function: Callable[..., T],
        calls: Iterable[Arguments],
        progress: Progress,
        bytes_each: float = 1,
        if_fatal: Callable[[Arguments, str], T] | None = None,
    ) -> Generator[T, None, None]:
        """Yield `function(*arguments, progress)` for each call, as they finish.

        Calls are drawn only as slots and memory come free. After a stop none is drawn, except
        that the first always is, so that there is a result. If the cluster fails, the results
        just end, and `progress.failure` says why. `if_fatal` gives the result of a call that kills
        its workers, which otherwise counts as such a failure.
        """
        fitting = max(1, usable_memory() / 2 // bytes_each) if self.is_local else math.inf
        fatal: list[tuple[Arguments, str]] = []
        try:
            yield from self._run(function, calls, progress, fitting, fatal if if_fatal else None)
            for arguments, message in fatal:
                # A call that only shared a worker with the culprit gets a turn by itself.
                again = [(arguments, message)] if len(fatal) == 1 else []
                if not (again or progress.stopped):
                    yield from self._run(function, [arguments], progress, 1, again)
                if again and if_fatal:
                    yield if_fatal(*again[0])
        except ClusterError as error:
            progress.failure = error

    def _run(
        self,
        function: Callable[..., T],
        calls: Iterable[Arguments],
        progress: Progress,
        most: float,
        fatal: list[tuple[Arguments, str]] | None,
    ) -> Iterator[T]:
        finished: SimpleQueue[Future[T]] = SimpleQueue()
        waiting = iter(calls)
        under_way = dict[Future[T], Arguments]()
        started = False
        try:
            while True:
                while len(under_way) < min(self.slots, most) and not (started and progress.stopped):
                    if (arguments := next(waiting, None)) is None:
                        break
                    future = self._submit(function, arguments, progress)
                    started = True
                    under_way[future] = arguments
                    future.add_done_callback(finished.put)
                if not under_way:
                    return
                try:
                    future = finished.get(timeout=POLL_SECONDS)
                except Empty:
                    if self._keep_waiting(progress):
                        continue
                    return
                arguments = under_way.pop(future)
                if fatal is not None and isinstance(error := future.exception(), FatalCall):
                    fatal.append((arguments, error.message))
                else:
                    yield future.result()
        except BaseException:
            self._cancel(under_way, progress)
            raise


class Threads(Pool):
    """Compiled kernels release the GIL, so threads run side by side and share the hypergraph."""

    is_local = True

    def __init__(self, count: int) -> None:
        self._count = count
        self._executor = ThreadPoolExecutor(count)

    @property
    def slots(self) -> int:
        return self._count

    def share(self, value: object) -> Any:
        return value

    def close(self) -> None:
        self._executor.shutdown()

    def _submit(
        self, function: Callable[..., T], arguments: Arguments, progress: Progress
    ) -> Future[T]:
        return self._executor.submit(call_with_progress, function, arguments, progress)

    def _cancel(self, futures: Collection[Future[Any]], progress: Progress) -> None:
        progress.cancelled = True
        wait(futures)
        progress.cancelled = False
