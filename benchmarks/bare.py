"""The least that an iteration could cost: the same memory traffic, with almost no arithmetic."""

import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np

from cest_cli.runtime.jit.vectors import zeros

VECTOR_STREAMS = 66
"""How many times an iteration with L = 5 reads or writes a whole vector."""
VECTORS = 11


@numba.njit(nogil=True)
def _pass(members: np.ndarray, paired: np.ndarray, vectors: np.ndarray) -> None:
    for vertex in members:
        paired[vertex, 0] += 1.0  # x and the product share a cache line, for all lanes.
    for step in range(VECTOR_STREAMS // 4):
        target, a, b = vectors[0], vectors[1 + 2 * step % 10], vectors[2 + 2 * step % 10]
        for i in range(len(target)):
            target[i] += a[i] + b[i]


def seconds_per_iteration(edges: np.ndarray, lanes: int, threads: int) -> float:
    labels, members = np.unique(edges[np.argsort(edges[:, 0])].ravel(), return_inverse=True)
    members, repeats = members.astype(np.uint32), max(3, 10**8 // (edges.size + 50 * len(labels)))

    def work(space: tuple[np.ndarray, np.ndarray], count: int) -> None:
        for _ in range(count):
            _pass(members, *space)

    shapes = (len(labels), 2 * lanes), (VECTORS, len(labels) * lanes)
    spaces = [(zeros(*shapes[0]), np.ones(shapes[1])) for _ in range(threads)]
    work(spaces[0], 1)
    began = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, spaces, [repeats] * threads))
    return (time.perf_counter() - began) / (repeats * lanes * threads)
