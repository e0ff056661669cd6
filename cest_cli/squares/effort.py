"""How much may be spent on a proof. Work is in the search's unit, of about a nanosecond."""

import math
import time

from cest_cli.machine import usable_memory
from cest_cli.watch import Watch

DEFAULT_WORK = 1.8e9
BYTES_PER_ENTRY = 500
MAX_BYTES = 1.5e9


class Effort:
    """An amount of work, so that a seed fixes the result, or else of time."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self.spent = 0.0
        self.allow()

    def allow(self, work: float = math.inf, seconds: float = math.inf) -> None:
        self._began = time.monotonic()
        self._spent_before = self.spent
        self._work = self.spent + work
        self._deadline = self._began + seconds

    @property
    def remaining(self) -> float:
        """Time counts at the pace of the work so far."""
        now = time.monotonic()
        pace = (self.spent - self._spent_before + 3e8) / (now - self._began + 0.5)
        return min(self._work - self.spent, (self._deadline - now) * pace)

    @property
    def is_over(self) -> bool:
        return self.remaining <= 0 or self.watch.stopped


def most_entries() -> float:
    """Of all Gram matrices together."""
    return min(MAX_BYTES, usable_memory() / 3) / BYTES_PER_ENTRY
