"""CEST from many starts: keeps every lane of `cest_iteration` busy."""

from collections.abc import Iterator, Sequence

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.settings import GAMMAS, Settings
from cest_cli.model.tensors.backend import Operator, work_of
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.jit import call
from cest_cli.runtime.jit.lanes import LCG_MODULUS
from cest_cli.runtime.jit.vectors import zeros
from cest_cli.runtime.machine import usable_memory
from cest_cli.runtime.progress import Progress
from cest_cli.search import cest_iteration as step
from cest_cli.search.run import Run, Start, Stop, lacks_gradient, lacks_memory

SIMD_WIDTHS = 1, 2, 4
NUMPY_WORK = 2**13
"""At this many multiplications in all lanes together, the cost of calling NumPy stops mattering."""
FINISHING_LANES = 4
"""Runs that only finish are short and alike, so they take this many times the lanes."""
VERTEX_WORK = 20
"""One iteration does this work for each vertex, beside its product."""
MIXED_SHARE = 0.1
"""`EdgeLanes` takes this share of the time that the series of single edges would."""
WORKING_VECTORS = 10
"""A run holds this many vectors beside the pairs of L-BFGS."""
FIRST_STEP = 10
"""A given start may be nearly there, so its first step is at most this times its residual."""
LANE_BYTES = 2**30
"""One thread's runs may take this much memory together, unless a single run needs more."""
WORK_BETWEEN_LOOKS = 2e7
"""How much to compute before looking at the clock again."""


def objection(tensor: Tensor, settings: Settings) -> str | None:
    return lacks_gradient(tensor) or lacks_memory(
        bytes_per_run(tensor.graph.vertex_count, settings)
    )


def run(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    return descend(tensor, starts, settings, progress)


def finish(tensor: Tensor, start: Start, settings: Settings, progress: Progress) -> Run:
    """Converge from a vector that is already good."""
    return next(descend(tensor, [start], settings, progress, precondition=True))


def bytes_per_run(vertex_count: int, settings: Settings) -> int:
    return 8 * vertex_count * (2 * settings.memory + WORKING_VECTORS)


def iteration_work(graph: EdgeSet) -> float:
    """Return the work of one compiled iteration of one run, in about nanoseconds."""
    product = (
        work_of(graph) if graph.uniform else MIXED_SHARE * work_of(graph) + 2 * len(graph.members)
    )
    return product + VERTEX_WORK * graph.vertex_count


def descend(
    tensor: Tensor,
    starts: Sequence[Start],
    settings: Settings,
    progress: Progress,
    *,
    adjacency: Operator | None = None,
    precondition: bool = False,
) -> Iterator[Run]:
    """Yield each run as it ends. When stopped, yield those under way as they are.

    Preconditioning speeds up H problems severalfold but freezes the signs early, so it is for
    finishing a candidate and not for exploring. It misjudges the curvature that short edges give.
    """
    compiled = tensor.backend.compiled and adjacency is None
    size = tensor.graph.vertex_count
    width = _width(tensor, len(starts), settings, compiled, precondition)
    quotient = tensor.quotient(adjacency or tensor.backend.operator(tensor.graph, width))
    scaled = precondition and tensor.problem.is_h_at(tensor.order) and tensor.graph.uniform
    lanes = _Lanes(size, width, settings.memory, scaled, quotient.norm.dual)
    traced = any(start.traced for start in starts)
    options = step.Options(
        memory=settings.memory,
        eta=float(settings.eta),
        beta=float(settings.beta),
        gamma=GAMMAS.index(settings.gamma),
        xtol=float(settings.xtol),
        ftol=float(settings.ftol),
        max_iter=settings.max_iter,
    )
    work = width * iteration_work(tensor.graph)
    steps = 1 if traced or not compiled else max(1, int(WORK_BETWEEN_LOOKS / work))

    waiting = iter(starts)
    for lane, start in zip(range(width), waiting, strict=False):
        lanes.load(lane, start)
    while lanes.starts:
        call(step.iterate, quotient, lanes.state, options, steps, compiled=compiled)
        stopped = progress.stopped
        for lane in list(lanes.starts):
            if lanes.review(lane, settings.tol, progress) or stopped:
                yield lanes.unload(lane, -tensor.problem.sign, settings, progress)
                if not stopped and (following := next(waiting, None)):
                    lanes.load(lane, following)


def numpy_lanes(graph: EdgeSet) -> int:
    """Return the lanes for NumPy.

    They spread the cost of a call, which matters only for small arrays.
    """
    return max(1, int(NUMPY_WORK // work_of(graph)))


def _width(tensor: Tensor, runs: int, settings: Settings, compiled: bool, finishing: bool) -> int:
    """Return how many runs to take in lockstep."""
    if not compiled:
        return min(runs, numpy_lanes(tensor.graph) * (FINISHING_LANES if finishing else 1))
    room = min(LANE_BYTES, usable_memory() / 4 / settings.threads)
    fitting = room // bytes_per_run(tensor.graph.vertex_count, settings)
    return max(
        width for width in SIMD_WIDTHS if width == 1 or (width <= fitting and width < 2 * runs)
    )


class _Lanes:
    """The iteration's state, and which start each lane is running."""

    def __init__(self, size: int, width: int, memory: int, scaled: bool, exponent: float) -> None:
        ring = max(memory, 1)
        self._exponent = exponent
        self.state = step.State(
            x=zeros(size, width),
            g=zeros(size, width),
            p=zeros(size, width),
            scaling=zeros(size if scaled else 0, width),
            s=zeros(ring, size, width),
            y=zeros(ring, size, width),
            rho=zeros(ring, width),
            alphas=zeros(ring, width),
            scalars=zeros(step.RANDOM_STATE + 1, width),
            newest=np.zeros(1, np.int64),
        )
        self.starts: dict[int, Start] = {}
        self.histories: dict[int, list[float]] = {}

    def load(self, lane: int, start: Start) -> None:
        state = self.state
        state.x[:, lane] = start.vector(len(state.x))
        state.rho[:, lane] = state.scalars[:, lane] = 0
        state.scalars[step.PHASE, lane] = step.FRESH
        state.scalars[step.NORM_RATIO, lane] = 1
        state.scalars[step.RANDOM_STATE, lane] = 1 + hash((start.seed, start.index)) % int(
            LCG_MODULUS - 1
        )
        self.starts[lane] = start
        self.histories[lane] = []

    def review(self, lane: int, tol: float, progress: Progress) -> bool:
        """Take note of a lane's progress, and tell whether its run has ended."""
        start = self.starts[lane]
        scalars = self.state.scalars[:, lane]
        residual = float(scalars[step.RESIDUAL])
        if start.traced:
            self.histories[lane].append(self._exact_residual(lane))
        if scalars[step.PHASE] == step.FRESH:
            scalars[step.TARGET] = target = start.target(tol, residual)
            scalars[step.PHASE] = step.RUNNING if residual > target else step.FINISHED
            if start.given is not None:
                scalars[step.GAMMA] *= min(1.0, FIRST_STEP * residual)
        progress.step(int(scalars[step.ITERATIONS]), residual)
        return bool(scalars[step.PHASE] == step.FINISHED)

    def _exact_residual(self, lane: int) -> float:
        """Correct the iteration's estimate from outside, so that a trace changes no run."""
        g = self.state.g[:, lane]
        scalars = self.state.scalars[:, lane]
        assumed = scalars[step.NORM_RATIO] * np.linalg.norm(g)
        correction = np.linalg.norm(g, self._exponent) / assumed if assumed > 0 else 1
        return float(scalars[step.RESIDUAL] * correction)

    def unload(self, lane: int, sign: float, settings: Settings, progress: Progress) -> Run:
        scalars = self.state.scalars[:, lane]
        residual = float(scalars[step.RESIDUAL])
        iterations = int(scalars[step.ITERATIONS])
        scalars[step.PHASE] = step.IDLE
        return Run(
            index=self.starts.pop(lane).index,
            value=sign * float(scalars[step.F]),
            residual=residual,
            iterations=iterations,
            evaluations=int(scalars[step.EVALUATIONS]),
            stop=Stop.of(residual, iterations, settings, progress),
            vector=self.state.x[:, lane].copy(),
            history=tuple(self.histories.pop(lane)),
        )
