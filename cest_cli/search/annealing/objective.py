"""The objective on a region, in the form that the sweeps take, and what a sweep of it costs."""

import numpy as np

from cest_cli.runtime.arrays import Floats, offsets_of, spans
from cest_cli.search.annealing.region import Region
from cest_cli.search.kernels.stars import Colouring, Stars, SweepLayout
from cest_cli.search.kernels.steps import HStep, Step, ZStep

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

# Measured costs, in the unit of work.
GATHER_WORK = 0.7
STEP_WORK = 22
NEWTON_WORK = 90
CACHED_VERTICES = 2**14
UNCACHED_FACTOR = 2.5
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

    def __init__(self, region: Region, is_compiled: bool, dtype: type) -> None:
        self.region = region
        self.is_compiled = is_compiled
        problem = region.problem
        k = region.graph.order
        is_h = problem.is_h_at(k)
        self.dtype = dtype

        diagonal = problem.sign * problem.diagonal * region.degrees
        self.shift = float(diagonal.max()) if is_h else 0.0
        self.first_goal = float(region.graph.degrees[diagonal == diagonal.max()].max())
        """A value that is about as high as an optimum may be."""
        self.scale = abs(problem.coupling)
        self.stars = _stars(region, ((diagonal - self.shift) / self.scale).astype(self.dtype))
        self.groups: SweepLayout = self.stars if is_compiled else Colouring(self.stars)

        coupling = 1.0 if problem.is_nonnegative else -1.0
        least = _least_entry(self.dtype, k)
        self.step: Step = (
            HStep(coupling, least) if is_h else ZStep(coupling, least, problem.diagonal != 0)
        )

    def splice_work(self, rows: int) -> float:
        each = SPLICE_WORK if self.is_compiled else INTERPRETED_SPLICE_WORK
        return each * rows * self.region.graph.order

    def sweep_work(self, lanes: int) -> float:
        size = self.region.size
        if self.is_compiled:
            factor = 1 if self.dtype is np.float32 else DOUBLE_FACTOR
            return factor * compiled_sweep_work(self.region)
        calls = NUMPY_GROUP_WORK * self.groups.group_count()
        return calls + lanes * (NUMPY_GATHER_WORK * self.stars.others.size + NUMPY_STEP_WORK * size)


def compiled_sweep_work(region: Region) -> float:
    """Return the work of a compiled sweep in single precision."""
    graph = region.graph
    problem = region.problem
    needs_newton = problem.diagonal != 0 and not problem.is_h_at(graph.order)
    steps = region.size * (NEWTON_WORK if needs_newton else STEP_WORK)
    gathers = GATHER_WORK * len(graph.members) * (graph.order - 1)
    return steps + gathers * (1 if region.size <= CACHED_VERTICES else UNCACHED_FACTOR)


def _least_entry(dtype: type, order: int) -> float:
    return max(LEAST_ENTRY, LEAST_PRODUCT[dtype] ** (1 / (order - 1)))


def precision_for(region: Region) -> type:
    """Return single precision where that is safe. What suits a hypergraph suits its parts."""
    graph = region.graph
    floor = _least_entry(np.float32, graph.order)
    if floor ** region.problem.eig.exponent(graph.order) > NEGLIGIBLE_MASS:
        return np.float64
    lightest, heaviest = SINGLE_WEIGHTS
    weights = np.ones(1) if graph.weights is None else graph.weights
    return np.float32 if lightest <= weights.min() and weights.max() <= heaviest else np.float64


def _stars(region: Region, diagonal: Floats) -> Stars:
    """The vertices go by falling degree, so that the processor can foresee each loop's length."""
    graph = region.graph
    incidence = region.incidence
    k = region.graph.order
    counts = np.diff(incidence.offsets)
    vertices = np.argsort(-counts, kind="stable")
    rows = spans(incidence.offsets, vertices)
    rests = [[j for j in range(k) if j != left_out] for left_out in range(k)]
    others = graph.edges.take(rests, axis=1).reshape(-1, k - 1)
    weights = np.empty(0) if graph.weights is None else graph.weights[region.edges_at[rows]]
    return Stars(
        vertices=vertices,
        offsets=offsets_of(counts[vertices]),
        others=others.take(incidence.places[rows], axis=0),
        weights=weights.astype(diagonal.dtype),
        diagonal=diagonal[vertices],
    )
