"""The iteration of Ng, Qi and Zhou for the spectral radius of a nonnegative tensor."""

from collections.abc import Iterator, Sequence

import numpy as np

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress
from cest_cli.search.run import Follower, Run, Start, one_by_one

GRAPH_SHIFT = 0.25
"""At order 2 the shift is this times the eigenvalue.

Without a shift the iterates oscillate on a bipartite graph.
"""
FADED = 1e-100


def objection(tensor: Tensor, settings: Settings) -> str | None:
    if tensor.problem.is_perron_at(tensor.order):
        return None
    return "finds only the largest H-eigenvalue of a nonnegative tensor (adjacency or signless)"


def run(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    return one_by_one(_follow, tensor, starts, settings, progress)


def _follow(follower: Follower, start: Floats) -> None:
    k = follower.tensor.order
    y = np.abs(start)
    y[power(y, k) < FADED] = y.mean()  # A start with zeros may be some other eigenvector.
    while follower.goes_on(y, product := follower.apply(y)):
        if k == 2:
            product += GRAPH_SHIFT * follower.value * y
        y = (product / product.max()) ** (1 / (k - 1))
