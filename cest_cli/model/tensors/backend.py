"""The one interface behind which the back ends sit, and the choice between them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Protocol, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.tensors import columns, edge_lanes
from cest_cli.model.tensors.edge_lanes import EdgeLanes
from cest_cli.model.tensors.fused import MixedEdges, UniformEdges
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.errors import CompilerError
from cest_cli.runtime.jit import call, portable
from cest_cli.runtime.jit.vectors import zeros
from cest_cli.runtime.progress import notices

T = TypeVar("T")

COMPILE_ABOVE = 4e6
"""Below this many multiplications, NumPy is done in about the time that loading kernels takes."""
SCIPY_ABOVE = 2e5
"""Below this many memberships, SciPy's quicker products do not repay its import."""
SPLIT_ABOVE = 2**19
"""A product that is shared among threads has this many memberships in each piece."""
MOST_PIECES = 8
OWN_VECTOR_WORK = 3
"""A piece fills a vector of its own, so it must have at least this much work for each vertex."""

_edge_lanes = WeakKeyDictionary[EdgeSet, dict[int, list[EdgeLanes]]]()
"""The lanes are kept, since laying them out costs as much as several products."""


class Operator(Protocol):
    """The adjacency tensor of a hypergraph."""

    def multiply(self, x: Floats, out: Floats) -> None:
        """Set out = A x^(k-1) in every lane."""


@dataclass(frozen=True)
class Backend:
    name: str
    threads: int = 1

    @classmethod
    def choose(cls, name: str, threads: int, work: float) -> Backend:
        """Resolve `auto` by the work expected. A warm cache plays no part, so reruns agree."""
        if name == "auto":
            name = "numba" if work > COMPILE_ABOVE else "scipy"
        return cls(name, threads)

    @property
    def compiled(self) -> bool:
        return self.name == "numba"

    def operator(self, graph: EdgeSet, lanes: int = 1) -> Operator:
        """Return an operator for one thread's use."""
        if self.compiled and graph.uniform:
            return UniformEdges.of(graph, lanes)
        if self.compiled:
            return _edge_lanes_of(graph, 1)[0] if lanes == 1 else MixedEdges.of(graph)
        from cest_cli.model.tensors.incidence import IncidenceOperator

        return IncidenceOperator(graph)


class Adjacency:
    """A x^(k-1) for one vector at a time."""

    def __init__(self, graph: EdgeSet, backend: Backend) -> None:
        self.backend = backend
        count = _piece_count(graph)
        self.pieces: list[Callable[[Floats], Floats]]
        if not backend.compiled and len(graph.members) < SCIPY_ABOVE:
            self.pieces = [columns.adjacency(graph)]
        elif not backend.compiled:
            self.pieces = [partial(_apply, backend.operator(graph), False)]
        elif graph.uniform:
            edges = UniformEdges.of(graph, 1)
            cuts = np.linspace(0, graph.edge_count, count + 1)
            parts = [edges]
            if count > 1:
                parts = [edges.piece(*cut) for cut in pairwise(cuts.astype(int))]
            self.pieces = [partial(_apply, part, True) for part in parts]
        else:
            self.pieces = [partial(_apply, part, True) for part in _edge_lanes_of(graph, count)]

    def __call__(self, x: Floats) -> Floats:
        x = np.ascontiguousarray(x)
        if len(self.pieces) == 1:
            return self.pieces[0](x)
        with ThreadPoolExecutor(self.backend.threads) as threads:
            products = threads.map(lambda piece: piece(x), self.pieces)
            total = next(products)
            for product in products:
                total += product
        return total


def _edge_lanes_of(graph: EdgeSet, count: int) -> list[EdgeLanes]:
    known = _edge_lanes.setdefault(graph, {})
    if count not in known:
        known[count] = EdgeLanes.pieces(graph, count)
    return [piece.with_own_room() for piece in known[count]]


def _piece_count(graph: EdgeSet) -> int:
    """Return how many pieces a product has, which is a power of two.

    It must not depend on the threads, or the order of the sums would.
    """
    work = work_of(graph) if graph.uniform else work_of(graph) / edge_lanes.WIDTH
    least_work = max(SPLIT_ABOVE, OWN_VECTOR_WORK * graph.vertex_count)
    count = min(int(work // least_work), MOST_PIECES)
    return 2 ** max(count.bit_length() - 1, 0)


def _apply(operator: Operator, compiled: bool, x: Floats) -> Floats:
    out = np.empty((len(x), 1))
    call(_multiply, operator, x.reshape(-1, 1), out, compiled=compiled)
    return out[:, 0]


class Products:
    """A x^(k-1) for each column of x, for one thread's use."""

    WIDTH = 4

    def __init__(self, graph: EdgeSet, backend: Backend) -> None:
        self.compiled = backend.compiled
        self.operator = backend.operator(graph, self.WIDTH)
        self._x, self._out = zeros(2, graph.vertex_count, self.WIDTH)

    def __call__(self, x: Floats) -> Floats:
        products = np.empty_like(x)
        if not self.compiled:
            self.operator.multiply(x, products)
            return products
        for first in range(0, x.shape[1], self.WIDTH):
            columns = x[:, first : first + self.WIDTH]
            self._x[:, : columns.shape[1]] = columns
            call(_multiply, self.operator, self._x, self._out)
            products[:, first : first + self.WIDTH] = self._out[:, : columns.shape[1]]
        return products


def work_of(graph: EdgeSet) -> float:
    """Return the cost of one product, counted so that a uniform hypergraph's is its memberships."""
    if graph.uniform:
        return len(graph.members)
    lengths = graph.order - graph.sizes + 1
    return float((graph.sizes * (1 + lengths**2 / 3)).sum())


@portable
def _multiply(operator: Operator, x: Floats, out: Floats) -> int:
    operator.multiply(x, out)
    return 0


def with_fallback(work: Callable[[Backend], T], backend: Backend) -> T:
    """Do it again in NumPy if the compiler turns out to be broken."""
    try:
        return work(backend)
    except CompilerError as error:
        notices.info(error.message)
        return work(Backend("scipy", backend.threads))
