"""The objective on a region, in the form that the sweeps take, and what a sweep of it costs."""

import numpy as np

from cest_cli.runtime.arrays import Floats
from cest_cli.search.annealing.region import Region
from cest_cli.search.kernels.norms import HSweepNorm, SweepNorm, ZSweepNorm
from cest_cli.search.kernels.stars import Colouring, Stars, SweepLayout
from cest_cli.search.kernels.steps import LinearStep, PolynomialStep, Step

LANES = 16
"""Each run has this many lanes.

In single precision that is a cache line, and one or two SIMD registers.
"""

LEAST_PRODUCT: dict[type, float] = {np.float32: 1e-14, np.float64: 1e-140}
"""No product of k − 1 entries is smaller than this.

Times a weight and squared it does not underflow, which would be slow.
"""
LEAST_ENTRY = 1e-5
SINGLE_WEIGHTS = 1e-4, 1e4
NEGLIGIBLE_MASS = 1e-9
"""Single precision is safe for weights in that range, if the least entry has at most this mass."""
MOST_SINGLE_DEGREE = 6
"""The terms of a polynomial of higher degree cancel too far for single precision."""

# Measured costs, in the unit of work.
GATHER_WORK = 0.7
STEP_WORK = 22
NEWTON_WORK = 90
POLYNOMIAL_STEP_WORK = 25
"""This is for each degree."""
ROW_WORK = 3
SERIES_WORK = 0.5
CACHED_VERTICES = 2**14
UNCACHED_FACTOR = 2.5
SCATTERED_VERTICES = 2**17
SCATTERED_FACTOR = 6
"""With so many vertices and no hubs, nearly every gather waits for the main memory."""
DOUBLE_FACTOR = 1.7
SPLICE_WORK = 2.5
INTERPRETED_SPLICE_WORK = 1200
NUMPY_GROUP_WORK = 60_000
NUMPY_GATHER_WORK = 1.0
NUMPY_STEP_WORK = 40


class Objective:
    """The objective's values are those of sign · f, less `shift` and over `scale`.

    For H, the shift makes the largest diagonal entry 0. The optimum may exceed that entry by only
    a millionth of it, and single precision must be spent on the excess.
    """

    def __init__(
        self, region: Region, is_compiled: bool, dtype: type, diagonal: Floats | None = None
    ) -> None:
        """A diagonal may be given in place of the region's own."""
        self.region = region
        self.is_compiled = is_compiled
        self.dtype = dtype
        problem = region.problem
        k = region.graph.order
        is_h = problem.is_h_at(k)

        diagonal = region.diagonal if diagonal is None else diagonal
        self.shift = float(diagonal.max()) if is_h else 0.0
        self.first_goal = float(region.own_degrees[diagonal == diagonal.max()].max())
        """A value that is about as high as an optimum may be."""
        self.scale = abs(problem.coupling)
        layout = region.layout
        self.layout = layout._replace(
            diagonal=((diagonal - self.shift) / self.scale)[layout.vertices].astype(dtype),
            weights=layout.weights.astype(dtype, copy=False),
        )
        self.groups: SweepLayout = self.layout
        if isinstance(self.layout, Stars) and not is_compiled:
            self.groups = Colouring(self.layout)

        least = _least_entry(dtype, k)
        norm: SweepNorm = HSweepNorm(least) if is_h else ZSweepNorm(least, problem.diagonal != 0)
        kind = PolynomialStep if region.has_powers else LinearStep
        coupling = 1.0 if problem.sign * problem.coupling >= 0 else -1.0
        self.step: Step = kind(norm, coupling)

    def splice_work(self, visits: int) -> float:
        each = SPLICE_WORK if self.is_compiled else INTERPRETED_SPLICE_WORK
        return each * visits * self.region.graph.order

    def sweep_work(self, lanes: int) -> float:
        if self.is_compiled:
            factor = 1 if self.dtype is np.float32 else DOUBLE_FACTOR
            return factor * compiled_sweep_work(self.region)
        calls = NUMPY_GROUP_WORK * self.groups.group_count()
        each = NUMPY_GATHER_WORK * self.layout.others.size + NUMPY_STEP_WORK * self.region.size
        return calls + lanes * each


def compiled_sweep_work(region: Region) -> float:
    """Return the work of a compiled sweep in single precision."""
    graph = region.graph
    problem = region.problem
    k = graph.order
    gather = GATHER_WORK
    if region.size > CACHED_VERTICES:
        counts = np.bincount(graph.members).astype(float)
        is_scattered = counts.sum() ** 2 > SCATTERED_VERTICES * (counts * counts).sum()
        gather *= SCATTERED_FACTOR if is_scattered else UNCACHED_FACTOR
    if not region.has_powers:
        needs_newton = problem.diagonal != 0 and not problem.is_h_at(k)
        steps = region.size * (NEWTON_WORK if needs_newton else STEP_WORK)
        return steps + gather * len(graph.members) * (k - 1)
    counts = np.bincount(graph.sizes)
    sizes = np.arange(len(counts))
    terms = k - sizes + 1
    series = SERIES_WORK * terms * (3 + np.maximum(sizes - 2, 0) * terms / 2)
    rows = counts * sizes @ (ROW_WORK + gather * (sizes - 1) + series)
    return region.size * k * POLYNOMIAL_STEP_WORK + float(rows)


def _least_entry(dtype: type, order: int) -> float:
    return max(LEAST_ENTRY, LEAST_PRODUCT[dtype] ** (1 / (order - 1)))


def precision_for(region: Region) -> type:
    """Return single precision where that is safe. What suits a hypergraph suits its parts."""
    graph = region.graph
    floor = _least_entry(np.float32, graph.order)
    if floor ** region.problem.eig.exponent(graph.order) > NEGLIGIBLE_MASS:
        return np.float64
    if region.has_powers and graph.order > MOST_SINGLE_DEGREE:
        return np.float64
    lightest, heaviest = SINGLE_WEIGHTS
    weights = region.weights
    # An entry of a general tensor may be tiny by chance, and then it hardly matters.
    is_light = weights.min() < lightest and not region.problem.tensor.is_signed
    return np.float64 if is_light or weights.max() > heaviest else np.float32
