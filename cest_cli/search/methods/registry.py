"""The named methods. Each is a module of this package with the functions of `Method`."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Protocol, cast

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.progress import Progress
from cest_cli.search.run import Run, Start


class Method(Protocol):
    def objection(self, tensor: Tensor, settings: Settings) -> str | None:
        """Return why the method does not apply or would not fit, as the end of a
        sentence about it.
        """

    def run(
        self, tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
    ) -> Iterator[Run]:
        """Make one run for each start. After a stop, only those under way, and at least one."""


def load_method(name: str) -> Method:
    """Return a method by its name in `settings.METHODS`.

    Some import much of SciPy, so none is loaded early.
    """
    module = "cest" if name == "cest" else f"methods.{name}"
    return cast(Method, import_module(f"cest_cli.search.{module}"))
