"""Filling the cache with every kernel that any command may want at some edge sizes.

A kernel depends on the edge size, the norm, the precision and the number of lanes, but not on the
size of the input. So each is called once, on a tiny one.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np

from cest_cli.model.hypergraph.model import Hypergraph, from_matrix
from cest_cli.model.hypergraph.parity import odd_signs
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.model.tensors.backend import Adjacency, Backend, Products
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import offsets_of
from cest_cli.runtime.errors import CompilerError
from cest_cli.runtime.jit import runtime, side_by_side
from cest_cli.runtime.progress import Progress
from cest_cli.search import cest
from cest_cli.search.annealing.running import rehearse
from cest_cli.search.annealing.space import SearchSpace
from cest_cli.search.run import Start, lacks_quotient
from cest_cli.search.signs import greedy_signs

Task = Callable[[], object]

BACKEND = Backend("numba")
SETTINGS = Settings(max_iter=1)
H_MIN = Problem.parse(end="min")
Z_MIN = Problem.parse(eig="Z", end="min")
TINY_WEIGHT = 1e-9
"""An edge this light makes the sweeps take double precision."""


def compile_kernels(orders: Iterable[int], progress: Progress) -> None:
    """The bounds reduce some problems to graphs, so the products of order 2 are always wanted."""
    tasks = [*_products(_complete(2))]
    for order in sorted(set(orders)):
        uniform = _complete(order)
        for graph in uniform, _with_a_loop(uniform):
            tasks += [*_sweeps(graph), *_iterations(graph), *_products(graph)]
        tasks.append(partial(odd_signs, uniform, True, progress))
        tasks.append(partial(greedy_signs, uniform, uniform.degrees.copy(), True))
    progress.begin("Compiling", len(tasks))

    def counted(task: Task) -> None:
        task()
        progress.done += 1
        progress.cancelled = bool(runtime.UNSTORED)

    try:
        side_by_side(partial(counted, task) for task in tasks)
    except CompilerError as error:
        if not runtime.UNSTORED:
            raise CompilerError(error.message.removesuffix(runtime.INSTEAD)) from None
    if runtime.UNSTORED:
        raise runtime.UNSTORED[0]


def _complete(order: int) -> Hypergraph:
    return from_matrix(np.array(list(combinations(range(order + 1), order))), order + 1)


def _with_a_loop(graph: Hypergraph) -> Hypergraph:
    """Edges of mixed sizes take the same sweeps as a general tensor."""
    members = np.append(graph.members, np.int32(0))
    return replace(graph, members=members, offsets=offsets_of(np.append(graph.sizes, 1)))


def _products(graph: Hypergraph) -> Iterator[Task]:
    yield lambda: Adjacency(graph, BACKEND)(np.ones(graph.vertex_count))
    yield lambda: Products(graph, BACKEND)(np.ones((graph.vertex_count, 1)))


def _iterations(graph: Hypergraph) -> Iterator[Task]:
    for problem, width in product((H_MIN, Z_MIN, Problem.parse(p=2.5)), cest.SIMD_WIDTHS):
        if not lacks_quotient(tensor := Tensor(graph, problem, BACKEND)):
            starts = [Start(0, index) for index in range(width)]
            yield partial(list, cest.descend(tensor, starts, SETTINGS, Progress()))


def _sweeps(graph: Hypergraph) -> Iterator[Task]:
    light = replace(graph, weights=np.append(TINY_WEIGHT, np.ones(graph.edge_count - 1)))
    for each, problem in product((graph, light), (H_MIN, Z_MIN)):
        if problem.exists_at(graph.order):
            space = SearchSpace(each, problem, SETTINGS, BACKEND, False, np.zeros(1, int))
            yield partial(rehearse, space)
