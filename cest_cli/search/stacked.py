"""A few short ascents on every layer of a stack at once, to see which layers deserve a search."""

import numpy as np

from cest_cli.model.hypergraph.stack import Stack
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.columns import product_with
from cest_cli.runtime.arrays import TINY, Floats
from cest_cli.runtime.watch import Watch

STARTS = 4
STEPS = 20
FIRST_STEP = 0.3
LONGER = 1.1
SHORTER = 0.4
"""A layer's step grows after a gain, and shrinks after a loss."""


def attained(stack: Stack, problem: Problem, seed: int, watch: Watch) -> Floats:
    """For each layer, sign · λ at some vector, apart from rounding."""
    graph = stack.graph
    homes = stack.of_vertex
    stream = np.random.default_rng(seed)
    k = graph.order
    p = problem.eig.exponent(graph.order)
    multiply = product_with(graph, problem.tensor)
    places = np.arange(len(homes)) - stack.starts[homes]
    best = np.full(len(stack.starts), -np.inf)

    def measure(x: Floats) -> tuple[Floats, Floats, Floats]:
        """x on the unit sphere, its value, and the direction of ascent."""
        x = np.abs(x) if problem.is_nonnegative and not problem.is_mirror_at(k) else x
        x = x / stack.maxima(np.abs(x))[homes]
        x /= (stack.sums(np.abs(x) ** p) ** (1 / p))[homes]
        product = multiply(x)
        values = problem.sign * stack.sums(product * x)
        slope = problem.sign * product - values[homes] * np.sign(x) * np.abs(x) ** (p - 1)
        return x, values, slope / (stack.maxima(np.abs(slope))[homes] + TINY)

    for start in stream.standard_normal((places.max() + 1, STARTS)).T:
        x, values, slope = measure(start[places])
        steps = np.full(len(best), FIRST_STEP)
        for _ in range(0 if watch.stopped else STEPS):
            tried, reached, onward = measure(x + steps[homes] * slope)
            is_better = reached > values
            x, slope = np.where(is_better[homes], (tried, onward), (x, slope))
            values = np.fmax(values, reached)
            steps = steps * np.where(is_better, LONGER, SHORTER)
        best = np.fmax(best, values)
    return best
