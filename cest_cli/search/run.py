"""What goes into one run of a method, and what comes out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats, unit
from cest_cli.runtime.machine import usable_memory
from cest_cli.runtime.progress import Progress
from cest_cli.runtime.words import Word

# At large k a random start is almost a saddle point, so its residual passes at once. It must
# also fall by this factor, as far as rounding allows.
REQUIRED_FALL = 1e-3
ROUNDING_FLOOR = 1e-15


@dataclass(frozen=True)
class Start:
    """Each start has a random generator of its own, so it does not matter who runs it, or when."""

    seed: int
    index: int
    given: Floats | None = None
    """The vector to start from. Without one it is uniform on the sphere."""
    traced: bool = False
    """Whether to record the residual of every iteration."""
    positive: bool = False
    """Whether a random start has no negative entry."""

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.index])

    def vector(self, size: int) -> Floats:
        x = self.rng().standard_normal(size) if self.given is None else self.given
        return unit(np.abs(x) if self.positive and self.given is None else x)

    def target(self, tol: float, first_residual: float) -> float:
        """Return the residual at which the run has converged."""
        if self.given is not None:
            return tol
        return min(tol, max(REQUIRED_FALL * first_residual, ROUNDING_FLOOR))


class Stop(Word):
    """Why a run ended."""

    CONVERGED = "converged"
    STALLED = "stalled"
    ITERATION_LIMIT = "iteration limit"
    TIME_LIMIT = "time limit"
    INTERRUPTED = "interrupted"

    @classmethod
    def of(cls, residual: float, iterations: int, settings: Settings, progress: Progress) -> Stop:
        if residual <= settings.tol:
            return cls.CONVERGED
        if iterations >= settings.max_iter:
            return cls.ITERATION_LIMIT
        if progress.stopped:
            return cls.TIME_LIMIT if progress.timed_out else cls.INTERRUPTED
        return cls.STALLED

    @property
    def unconverged(self) -> Stop:
        """The reason to give if a fresh measure of the residual is above the tolerance."""
        return Stop.STALLED if self is Stop.CONVERGED else self


@dataclass(frozen=True)
class Run:
    index: int
    value: float
    residual: float
    iterations: int
    evaluations: int
    stop: Stop
    vector: Floats | None = field(default=None, repr=False)
    """The vector is dropped from all runs but the best few, to bound the memory."""
    history: tuple[float, ...] = field(default=(), repr=False)
    """The residual at each iteration of a traced run."""


class Follower:
    """The book-keeping of a method that takes one run at a time, so that all count alike."""

    def __init__(
        self, tensor: Tensor, start: Start, settings: Settings, progress: Progress
    ) -> None:
        self.tensor = tensor
        self.start = start
        self.settings = settings
        self.progress = progress
        self.evaluations = 0
        self._residuals: list[float] = []

    def apply(self, x: Floats) -> Floats:
        """Return T x^(k-1), counted as one evaluation."""
        self.evaluations += 1
        return self.tensor.apply(x)

    def goes_on(self, x: Floats, product: Floats) -> bool:
        """Record an iterate, and tell whether the run needs another."""
        self._x = x
        self.value, residual = self.tensor.problem.eig.judge(x, product, self.tensor.order)
        self._residuals.append(residual)
        iterations = len(self._residuals) - 1
        self.progress.step(iterations, residual)
        unfinished = residual > self.start.target(self.settings.tol, self._residuals[0])
        return unfinished and iterations < self.settings.max_iter and not self.progress.stopped

    def outcome(self) -> Run:
        residual = self._residuals[-1]
        iterations = len(self._residuals) - 1
        return Run(
            index=self.start.index,
            value=self.value,
            residual=residual,
            iterations=iterations,
            stop=Stop.of(residual, iterations, self.settings, self.progress),
            evaluations=self.evaluations,
            vector=unit(self._x),
            history=tuple(self._residuals) if self.start.traced else (),
        )


def one_by_one(
    follow: Callable[[Follower, Floats], None],
    tensor: Tensor,
    starts: Sequence[Start],
    settings: Settings,
    progress: Progress,
) -> Iterator[Run]:
    for start in starts:
        follower = Follower(tensor, start, settings, progress)
        follow(follower, start.vector(tensor.graph.vertex_count))
        yield follower.outcome()
        if progress.stopped:
            return


def lacks_quotient(tensor: Tensor) -> str | None:
    """Return the objection of every method that optimises f."""
    if tensor.problem.eig.changes_sign(tensor.order):
        return (
            f"cannot solve H problems at odd order ({tensor.order}), "
            "where the denominator Σ x^k of the quotient changes sign"
        )
    return None


def lacks_gradient(tensor: Tensor) -> str | None:
    """Return the objection of every method that follows the gradient of f."""
    if tensor.problem.eig.exponent(tensor.order) == 1:
        return "needs a smooth norm, and that of p = 1 has corners"
    return lacks_quotient(tensor)


def lacks_memory(needed: float, what: str = "one run") -> str | None:
    if needed > (usable := usable_memory()):
        return f"needs {needed / 1e9:.3g} GB for {what}, and {usable / 1e9:.3g} GB can be used"
    return None
