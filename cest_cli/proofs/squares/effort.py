"""How much may be spent on a proof. Work is in the search's unit, of about a nanosecond."""

import math
import time
from enum import Enum, auto

from cest_cli.runtime.machine import usable_memory
from cest_cli.runtime.progress import Progress

DEFAULT_WORK = 1.8e9
"""This work takes two or three seconds."""
BYTES_PER_ENTRY = 500
"""An entry of a Gram matrix is kept many times over, in the histories of the iterations."""
MAX_BYTES = 1.5e9
SHARE_OF_MEMORY = 1 / 3

GUESSED_WORK = 3e8
GUESSED_SECONDS = 0.5
"""The machine's pace is taken to be this work in this time, until more has been measured."""


class Ending(Enum):
    """Why a spell of work on a proof ended."""

    NOT_TRIED = auto()
    """Squares have no place here: they are turned off, not needed, or do not suit the problem."""
    MET = auto()
    """Every piece's upper bound is as low as it needs to be."""
    EFFORT_SPENT = auto()
    """The work or the time ran out, or the user stopped it. More of the same may help."""
    STUCK = auto()
    """The next relaxation costs more than the effort that is left, or than the memory allows."""


class Effort:
    """An amount of work, so that a seed fixes the result, or else of time."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.spent = 0.0
        self.allow()

    def allow(self, work: float = math.inf, seconds: float = math.inf) -> None:
        """Allow this much work or time from now on."""
        self._began = time.monotonic()
        self._spent_before = self.spent
        self._work = self.spent + work
        self._deadline = self._began + seconds

    @property
    def remaining(self) -> float:
        """The work that is left. Time counts at the pace of the work so far."""
        now = time.monotonic()
        work_done = self.spent - self._spent_before + GUESSED_WORK
        pace = work_done / (now - self._began + GUESSED_SECONDS)
        return min(self._work - self.spent, (self._deadline - now) * pace)

    @property
    def share_done(self) -> float:
        done = self.spent - self._spent_before
        return done / max(done + max(self.remaining, 0), 1)

    @property
    def is_over(self) -> bool:
        return self.remaining <= 0 or self.progress.stopped


def most_entries() -> float:
    """Return the most entries that all Gram matrices together may have."""
    return min(MAX_BYTES, SHARE_OF_MEMORY * usable_memory()) / BYTES_PER_ENTRY
