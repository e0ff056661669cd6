"""A few short ascents on every item of a batch at once, to see which items deserve a search."""

import numpy as np

from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.columns import product_with
from cest_cli.runtime.arrays import TINY, Floats
from cest_cli.runtime.progress import Progress

STARTS = 4
STEPS = 20
FIRST_STEP = 0.3
LONGER = 1.1
SHORTER = 0.4
"""An item's step grows after a gain, and shrinks after a loss."""


def attained(batch: Batch, problem: Problem, seed: int, progress: Progress) -> Floats:
    """Return, for each item, sign · λ at some vector, apart from rounding."""
    graph = batch.graph
    homes = batch.of_vertex
    rng = np.random.default_rng(seed)
    k = graph.order
    p = problem.eig.exponent(graph.order)
    multiply = product_with(graph, problem.tensor)
    places = np.arange(len(homes)) - batch.starts[homes]
    best = np.full(len(batch.starts), -np.inf)

    def measure(x: Floats) -> tuple[Floats, Floats, Floats]:
        """Return x on the unit sphere, its value, and the direction of ascent."""
        x = np.abs(x) if problem.is_nonnegative and not problem.is_mirror_at(k) else x
        x = x / batch.maxima(np.abs(x))[homes]
        x /= (batch.sums(np.abs(x) ** p) ** (1 / p))[homes]
        product = multiply(x)
        values = problem.sign * batch.sums(product * x)
        slope = problem.sign * product - values[homes] * np.sign(x) * np.abs(x) ** (p - 1)
        return x, values, slope / (batch.maxima(np.abs(slope))[homes] + TINY)

    for start in rng.standard_normal((places.max() + 1, STARTS)).T:
        x, values, slope = measure(start[places])
        steps = np.full(len(best), FIRST_STEP)
        for _ in range(0 if progress.stopped else STEPS):
            tried, reached, onward = measure(x + steps[homes] * slope)
            is_better = reached > values
            x, slope = np.where(is_better[homes], (tried, onward), (x, slope))
            values = np.fmax(values, reached)
            steps = steps * np.where(is_better, LONGER, SHORTER)
        best = np.fmax(best, values)
    return best
