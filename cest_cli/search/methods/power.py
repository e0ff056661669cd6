"""The adaptive shifted power method of Kolda and Mayo: SS-HOPM for Z, and GEAP for H.

To maximise f on the sphere it steps to the normalised gradient of ‖x‖^k (f + α). The shift α is
the least that makes that function locally convex, and comes from the Hessian of φ = ‖x‖^k f.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.linalg import eigvalsh

from cest_cli.model.settings import Settings
from cest_cli.model.tensors.derivative import Derivative
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats, inner, length, unit
from cest_cli.runtime.jit.lanes import power
from cest_cli.runtime.progress import Progress
from cest_cli.search.run import Follower, Run, Start, lacks_quotient, one_by_one

MARGIN = 1e-6
"""This is the τ of Kolda and Mayo, here relative to the size of the Hessian."""
LEVEL = 1e-14
"""A relative loss of this size is only rounding."""
MAX_VERTICES = 2500
MAX_RETRIES = 60


def objection(tensor: Tensor, settings: Settings) -> str | None:
    if (size := tensor.graph.vertex_count) > MAX_VERTICES:
        return (
            f"takes an eigenvalue of a dense {size} × {size} Hessian at every iteration, "
            f"and its limit is {MAX_VERTICES} vertices"
        )
    if not (tensor.problem.is_h_at(tensor.order) or tensor.problem.is_z_at(tensor.order)):
        return "finds only H- and Z-eigenvalues"
    return lacks_quotient(tensor)


def run(
    tensor: Tensor, starts: Sequence[Start], settings: Settings, progress: Progress
) -> Iterator[Run]:
    derivative = Derivative(tensor.graph, tensor.problem.diagonal, tensor.problem.coupling)
    return one_by_one(partial(_follow, derivative), tensor, starts, settings, progress)


def derivatives(
    tensor: Tensor, derivative: Derivative, x: Floats, product: Floats
) -> tuple[Floats, Floats]:
    """Return the gradient and the Hessian of φ at a unit x, given T x^(k-1)."""
    k = tensor.order
    jacobian = derivative.dense(x)
    if tensor.problem.is_z_at(k):  # Then φ is just T x^k.
        return k * product, k * jacobian
    powers = power(x, k - 1)
    mass = inner(powers, x)
    f = inner(product, x) / mass
    g = k / mass * (product - f * powers)
    cross = np.outer(k * (x - powers / mass), g)
    hessian = k / mass * jacobian + cross + cross.T + k * (k - 2) * f * np.outer(x, x)
    hessian.flat[:: len(x) + 1] += k * f * (1 - (k - 1) / mass * power(x, k - 2))
    return g + k * f * x, hessian


def _follow(derivative: Derivative, follower: Follower, x: Floats) -> None:
    tensor = follower.tensor
    sign = follower.tensor.problem.sign
    product = follower.apply(x)
    while follower.goes_on(x, product):
        gradient, hessian = derivatives(tensor, derivative, x, product)
        least = eigvalsh(sign * hessian, subset_by_index=(0, 0), check_finite=False)[0]
        shift = max(0.0, MARGIN * np.abs(hessian).max() - least)
        # Convexity here does not promise convexity along the whole step. Where the value would
        # fall, a larger shift shortens the step, so the iterates are always monotone.
        least_objective = sign * follower.value - LEVEL * tensor.problem.scale(
            follower.value, tensor.order
        )
        for _ in range(MAX_RETRIES):
            trial = unit(sign * gradient + shift * x)
            product = follower.apply(trial)
            mass = inner(tensor.problem.eig.image(trial, tensor.order), trial)
            if sign * inner(product, trial) / mass >= least_objective:
                break
            shift = 2 * shift + length(gradient)
        else:
            return
        x = trial
