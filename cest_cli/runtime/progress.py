"""The link between a computation and whoever waits for it."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cest_cli.runtime.errors import CestError, as_failure

T = TypeVar("T")

POLL_SECONDS = 0.05

notices = logging.getLogger("cest_cli")
"""This logger is for what cannot wait for the result. A command shows INFO as a note, and higher
levels always.

DEBUG is for maintainers, and says why the solver did what it did.
"""
notices.addHandler(logging.NullHandler())


@dataclass
class Progress:
    """This carries progress and cancellation.

    Long loops ask `stopped`, and say how far they are.
    """

    deadline: float = math.inf
    interrupted: bool = False
    cancelled: bool = False
    """Whether the caller has met an error, and only waits for the work under way to end."""
    failure: CestError | None = None
    """This error stops the work as an interruption does, and is raised once the result is made."""
    parent: Progress | None = None
    traced: bool = False
    """Whether runs record the residual of every iteration, for a plot."""

    heading: str = ""
    stage: str = ""
    done: int = 0
    total: int | None = None
    spent: float = 0.0
    allowed: float = 0.0
    """This is the stage's work, where `done` and `total` do not tell how far it is."""
    iteration: int = 0
    error: float = math.nan
    best: float | None = None
    bound: float | None = None
    """These two are the best value so far, and one that no vector can pass."""
    unit: float | None = None
    """This factor takes the solver's values to the user's. None while they are of no interest."""
    kernels: set[str] = field(default_factory=set)
    """These kernels are being compiled."""

    @property
    def timed_out(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def ended(self) -> bool:
        """Whether no further problem should begin."""
        return self.interrupted or self.failure is not None

    @property
    def stopped(self) -> bool:
        """Whether to hand back the best result so far."""
        if self.ended or self.cancelled or self.timed_out:
            return True
        return self.parent is not None and self.parent.stopped

    @property
    def is_abandoned(self) -> bool:
        """Whether nobody would wait even for work that a time limit lets finish."""
        if self.interrupted or self.cancelled:
            return True
        return self.parent is not None and self.parent.is_abandoned

    def allow(self, seconds: float | None) -> None:
        """Start the clock of a time limit."""
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds

    def begin(self, stage: str, total: int | None = None) -> None:
        self.stage = stage
        self.done = 0
        self.total = total
        self.spent = self.allowed = 0.0
        self.step(0, math.nan)

    def found(self, best: float | None, bound: float | None) -> None:
        """Say where the value stands."""
        if (unit := self.unit) is not None:
            self.best, self.bound = (None if x is None else unit * x for x in (best, bound))

    @contextmanager
    def valuing(self, unit: float | None) -> Iterator[None]:
        """Let `found` take values in this unit, or ignore them."""
        outer, self.unit = self.unit, unit
        try:
            yield
        finally:
            self.unit = outer
            if outer is None:
                self.best = self.bound = None

    @property
    def share_done(self) -> float | None:
        if self.total:
            return self.done / self.total
        return min(0.99, self.spent / self.allowed) if self.allowed else None

    def step(self, iteration: int, error: float) -> None:
        """Say how far the current run has come."""
        self.iteration = iteration
        self.error = error

    @contextmanager
    def compiling(self, kernel: str) -> Iterator[None]:
        kernels = (self.parent or self).kernels
        kernels.add(kernel)
        try:
            yield
        finally:
            kernels.discard(kernel)

    @contextmanager
    def deferring_errors(self, has_results: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Keep an error as `failure` if there are results by then, so that those are not lost."""
        try:
            yield
        except Exception as error:
            if not has_results():
                raise
            self.failure = as_failure(error)

    def raise_failure(self, results: Sequence[Any]) -> None:
        """Raise any error that has waited, with the results that were made before it."""
        if self.failure is not None:
            self.failure.results = results
            raise self.failure


class Grace(Progress):
    """A grace period stops a little later than the work, so that a nearly finished run can
    converge.
    """

    def __init__(self, other: Progress, seconds: float) -> None:
        super().__init__()
        self._other = other
        self._seconds = seconds

    @property
    def stopped(self) -> bool:
        if self._other.cancelled:
            return True
        if self.deadline == math.inf and self._other.stopped:
            self.allow(self._seconds)
        return super().stopped

    def step(self, iteration: int, error: float) -> None:
        self._other.step(iteration, error)


def wait_unless(is_over: Callable[[], bool], work: Callable[[], T]) -> T | None:
    """Return the result of the work, or None if the wait is over first.

    The work then runs on by itself. Python waits for it at exit, and the command does not.
    """
    future = in_thread(work, daemon=False)
    while not wait([future], POLL_SECONDS).done:
        if is_over():
            return None
    return future.result()


def in_thread(work: Callable[[], T], *, daemon: bool) -> Future[T]:
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=daemon).start()
    return future


_current: ContextVar[Progress] = ContextVar("progress")


def current_progress() -> Progress:
    """Return the progress of the command under way, so that functions need no argument for it."""
    return _current.get(None) or Progress()


@contextmanager
def reporting_to(progress: Progress) -> Iterator[None]:
    token = _current.set(progress)
    try:
        yield
    finally:
        _current.reset(token)


def call_with_progress(
    function: Callable[..., T], arguments: tuple[object, ...], progress: Progress
) -> T:
    """Call `function(*arguments, progress)` in a worker, which does not inherit the current
    progress.
    """
    with reporting_to(progress):
        return function(*arguments, progress)
