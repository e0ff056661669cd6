"""Han's unconstrained model, minimised by SciPy's L-BFGS-B.

For a minimum it is (B x^k)²/(2k) + (T + tB) x^k / k, and for a maximum T is negated. If the shift
t makes λmin + t negative, a minimiser is an eigenvector with λ = −B x^k − t.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import minimize

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats, inner
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress
from cest_cli.search.run import Follower, Run, Start, lacks_gradient, lacks_memory, one_by_one

MEMORY = 10
ROUNDS = 8
"""The model is centred afresh this often."""
WORKING_VECTORS = 20
NO_LIMIT = 10**9


def objection(tensor: Tensor, settings: Settings) -> str | None:
    return lacks_gradient(tensor) or lacks_memory(
        8 * (2 * MEMORY + WORKING_VECTORS) * tensor.graph.vertex_count
    )


def run(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    return one_by_one(_follow, tensor, starts, settings, progress)


def _follow(follower: Follower, x: Floats) -> None:
    """SciPy stops when rounding hides its progress. A model centred afresh then gets further."""
    model = _Model(follower, x)
    for _ in range(ROUNDS):
        if not model.unfinished:
            return
        options = {"maxcor": MEMORY, "ftol": 0, "gtol": 0, "maxiter": NO_LIMIT, "maxfun": NO_LIMIT}
        with np.errstate(over="ignore", invalid="ignore"):
            start = model.centre()
            minimize(
                model, start, jac=True, method="L-BFGS-B", callback=model.accept, options=options
            )


class _Model:
    def __init__(self, follower: Follower, x: Floats) -> None:
        self.follower = follower
        self.tensor = follower.tensor
        self.x = x
        self.unfinished = follower.goes_on(x, follower.apply(x))

    def centre(self) -> Floats:
        """Choose t and the scale so that the current x, with B x^k = 1, is best on its ray."""
        value = self.follower.value
        k = self.tensor.order
        x = self.x / inner(self._b(self.x), self.x) ** (1 / k)
        self.scale = -self.tensor.problem.sign / (abs(value) + float(power(np.abs(x), k).sum()))
        self.shift = -1 - self.scale * value
        return x

    def __call__(self, x: Floats) -> tuple[float, Floats]:
        self.latest = x.copy(), self.follower.apply(x)
        b = self._b(x)
        product = self.scale * self.latest[1]
        mass = inner(b, x)
        value = (mass * mass / 2 + inner(product, x) + self.shift * mass) / self.tensor.order
        return value, product + (mass + self.shift) * b

    def accept(self, _: Floats) -> None:
        """L-BFGS-B always accepts the point that it evaluated last."""
        self.x = self.latest[0]
        self.unfinished = self.follower.goes_on(*self.latest)
        if not self.unfinished:
            raise StopIteration

    def _b(self, x: Floats) -> Floats:
        """Return B x^(k-1)."""
        return self.tensor.problem.eig.image(x, self.tensor.order)
