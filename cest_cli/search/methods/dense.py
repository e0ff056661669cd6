"""CEST on the full array, which the paper calls CESTde."""

from collections.abc import Iterator, Sequence

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.dense import DenseOperator
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.progress import Progress
from cest_cli.search.cest import descend
from cest_cli.search.run import Run, Start, lacks_gradient, lacks_memory

MAX_BYTES = 2 * 10**9
"""Every evaluation reads the whole array, so a larger one would take hours even if it fits."""
WORKING_FACTOR = 2
"""Making the array symmetric takes a second one."""


def objection(tensor: Tensor, settings: Settings) -> str | None:
    size = tensor.graph.vertex_count
    order = tensor.order
    needed = 8 * size**order
    what = f"an array of {size}^{order} entries"
    if needed > MAX_BYTES:
        return f"needs {what}, which would not fit in its {MAX_BYTES // 10**9} GB of memory"
    return lacks_gradient(tensor) or lacks_memory(WORKING_FACTOR * needed * settings.threads, what)


def run(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    return descend(tensor, starts, settings, progress, adjacency=DenseOperator(tensor.graph))
