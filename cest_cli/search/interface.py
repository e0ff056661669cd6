"""What the plan and a proof may ask of a search, on a hypergraph or on a general tensor."""

from collections.abc import Callable
from typing import Protocol

from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.workers.pool import Pool
from cest_cli.search.run import Run

IsDone = Callable[[], bool]


class Search(Protocol):
    """A search leaves its runs in the log that it was given, as vectors on all the vertices."""

    work: float
    """This is how much it has spent, in units of about a nanosecond."""

    def conduct(self, pool: Pool, progress: Progress, is_done: IsDone) -> None:
        """Search with the default effort, or for the runs that the settings ask for."""

    def go_on(self, seconds: float, pool: Pool, progress: Progress, is_done: IsDone) -> bool:
        """Search for about this long. Return False if no component is left in doubt."""

    def best_on(self, component: int) -> list[Floats]:
        """Return the best vectors that were found on one component, on its vertices alone."""

    def take_in(self, component: int, runs: list[Run]) -> None:
        """Let vectors that were found elsewhere compete, without counting them as runs."""
