"""A certificate that is only written if it is wanted."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from cest_cli.runtime.words import Json


class Deferred:
    def __init__(self, write: Callable[[], Json | None]) -> None:
        self._write = write

    @cached_property
    def record(self) -> Json | None:
        return self._write()

    def __getstate__(self) -> dict[str, Any]:
        """What it is written from cannot be pickled."""
        return {"record": self.record}
