"""What a file calls its edges."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from cest_cli.runtime.arrays import Ints


class EdgeNames:
    """The names are spelled out on first use, since few callers ask and a long table has many."""

    def __init__(self, as_listed: Callable[[], Sequence[Any]], kept: Ints | None = None) -> None:
        """`kept` has the place of each edge in the file, unless that is its own."""
        self._as_listed = as_listed
        self._kept = kept

    @cached_property
    def all(self) -> tuple[Any, ...]:
        names = self._as_listed()
        kept = names if self._kept is None else map(names.__getitem__, self._kept.tolist())
        return tuple(name.item() if isinstance(name, np.generic) else name for name in kept)

    def __reduce__(self) -> tuple[Any, ...]:
        """A reader's own function cannot be sent to a worker."""
        return EdgeNames, (partial(tuple, self.all),)
