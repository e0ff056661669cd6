"""Converging from vectors that are already good, by the method that suits the norm."""

from collections.abc import Iterator, Sequence

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.progress import Progress
from cest_cli.search import cest
from cest_cli.search.methods import ascent
from cest_cli.search.run import Run, Start


def finish_all(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    if ascent.suits(tensor):
        return (ascent.finish(tensor, start, settings, progress) for start in starts)
    return cest.descend(tensor, starts, settings, progress, precondition=True)
