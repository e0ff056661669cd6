"""The CEST iteration of Chang, Chen and Qi: L-BFGS on the unit sphere.

This is Algorithm CEST and Algorithm L-BFGS of the paper, for several runs in lockstep. Every
scalar holds one lane for each run. The `scipy` back end interprets this file and the `numba` back
end compiles it. It departs from the paper only where the paper depends on scale or on rounding.
"""

from typing import NamedTuple

from cest_cli.model.tensors.quotient import Quotient, evaluate, inverse_curvature
from cest_cli.runtime.arrays import Flags, Floats, Ints
from cest_cli.runtime.jit import portable
from cest_cli.runtime.jit.lanes import (
    LCG_MODULUS,
    Lanes,
    any_of,
    floor,
    roll,
    smaller,
    splat,
    sqrt,
    where,
)
from cest_cli.runtime.jit.vectors import combine, dot, dots, move, norm, rescale

# The rows of `State.scalars`, and the phases of a lane.
PHASE, F, GAMMA, RESIDUAL, TARGET, NORM_RATIO, ITERATIONS, EVALUATIONS, RANDOM_STATE = range(9)
IDLE, FRESH, RUNNING, FINISHED = map(float, range(4))

RANDOM_GAMMA = 3
KAPPA = 1e-10
"""The least cosine between s and y that counts as curvature."""
LEVEL = 1e-12
"""A relative change in f that rounding can explain."""
GROWTH = 8.0
"""How much longer than the last a step may be when there is no curvature to go by."""
UPHILL = 0.8
"""A level step is taken unless its slope has turned to this share of the first one, reversed."""
SHORTEST_STEP = 1e-18
PATIENCE = 100
"""After this many trials the step at least halves, so that a β near 1 cannot hang the search."""
TINY = 1e-300


class Options(NamedTuple):
    memory: int
    eta: float
    beta: float
    gamma: int
    """An index into `settings.GAMMAS`."""
    xtol: float
    ftol: float
    max_iter: int


class State(NamedTuple):
    x: Floats
    g: Floats
    p: Floats
    scaling: Floats
    """The diagonal of H⁰/γ. Empty for the paper's identity."""
    s: Floats
    """A ring of the latest steps. The next slot holds the trial point."""
    y: Floats
    """A ring of the latest changes in g. The next slot holds the trial's gradient."""
    rho: Floats
    alphas: Floats
    scalars: Floats
    newest: Ints
    """The ring's latest slot, in an array of one."""


@portable
def iterate(quotient: Quotient, state: State, options: Options, steps: int) -> int:
    """Take up to `steps` steps, and return early once a lane has started or finished."""
    x = state.x
    g = state.g
    p = state.p
    scalars = state.scalars
    for _ in range(steps):
        running = scalars[PHASE] == RUNNING
        fresh = scalars[PHASE] == FRESH
        f = scalars[F] + 0.0  # A copy, also when this is interpreted.

        slope = _direction(state, options.memory)
        pp, xp = dots(p, x)

        # The paper's backtracking line search. The curve leaves x with velocity 2p, so α = 1/2 is
        # the quasi-Newton step and comes first. A fresh lane stays put and is just evaluated.
        slot = (state.newest[0] + 1) % len(state.s)
        trial = state.s[slot]
        trial_g = state.y[slot]
        alpha = where(running, 0.5, 0.0)
        searching = running | fresh
        trials = 0
        while True:
            _cayley(trial, x, p, alpha, xp, pp)
            trial_f, g_norm, size, unit = evaluate(quotient, trial, trial_g)
            scalars[EVALUATIONS] += where(searching, 1.0, 0.0)
            decreased = trial_f <= f + options.eta * alpha * slope
            searching = searching & ~decreased & (alpha * sqrt(pp) > SHORTEST_STEP)
            level = searching & (abs(trial_f - f) <= LEVEL * size)
            if any_of(level):  # Differences in f have drowned, but the slope still tells.
                searching = searching & ~(level & (dot(trial_g, p) <= -UPHILL * slope))
            if not any_of(searching):
                break
            trials += 1
            beta = options.beta if trials < PATIENCE or options.beta < 0.5 else 0.5
            alpha = where(searching, beta * alpha, alpha)

        ss, sy, yy, longest = move(x, g, trial, trial_g)
        curved = sy > KAPPA * sqrt(ss) * sqrt(yy) + TINY
        state.newest[0] = slot
        state.rho[slot] = where(curved, 1.0 / sy, 0.0)
        scalars[F] = trial_f
        scalars[ITERATIONS] += where(running, 1.0, 0.0)

        stalled = (longest < options.xtol) & (abs(trial_f - f) <= options.ftol * size)
        ending = running & (stalled | (scalars[ITERATIONS] >= options.max_iter))
        _update_residual(quotient, state, g_norm, unit, fresh | ending)

        # Without curvature the paper takes γ = 1, which is a different step for every scale of
        # the weights. Take a step of a given length instead.
        length = smaller(where(fresh, 1.0, GROWTH * sqrt(ss)), 1.0)
        if len(state.scaling):
            yy = inverse_curvature(quotient, x, trial_f, trial_g, state.scaling)
            combine(p, 1.0, g, 0.0, g, g)
            g_norm = sqrt(rescale(p, state.scaling, p))
        gamma = _gamma(scalars, options.gamma, ss, sy, yy)
        scalars[GAMMA] = where(curved, gamma, length / (g_norm + TINY))

        finished = ending | (running & ~(scalars[RESIDUAL] > scalars[TARGET]))
        scalars[PHASE] = where(finished, FINISHED, scalars[PHASE])
        if any_of(finished | fresh):
            break
    return 0


@portable
def _direction(state: State, memory: int) -> Lanes:
    """Set p = −H g by the two-loop recursion, and return p·g.

    Each pass over p also takes the inner product that the next pass needs.
    """
    g = state.g
    p = state.p
    s = state.s
    y = state.y
    rho = state.rho
    alphas = state.alphas
    gamma = state.scalars[GAMMA]
    ring = len(s)
    if memory == 0:
        product = combine(p, -gamma, g, 0.0, g, g)
        return rescale(p, state.scaling, g) if len(state.scaling) else product

    # H is linear, so the scale γ of H⁰ is applied on the way out of the first loop.
    i = state.newest[0]
    product = -dot(s[i], g)
    source = g
    scale = -1.0
    for age in range(memory):
        alphas[i] = rho[i] * product
        if age < memory - 1:
            older = (i + ring - 1) % ring
            product = combine(p, scale, source, -alphas[i], y[i], s[older])
            i = older
            source = p
            scale = 1.0
    product = combine(p, gamma * scale, source, -gamma * alphas[i], y[i], y[i])
    if len(state.scaling):
        product = rescale(p, state.scaling, y[i])
    for age in range(memory):
        newer = (i + 1) % ring
        probe = y[newer] if age < memory - 1 else g
        product = combine(p, 1.0, p, alphas[i] - rho[i] * product, s[i], probe)
        i = newer
    return product


@portable
def _cayley(out: Floats, x: Floats, p: Floats, alpha: Lanes, xp: Lanes, pp: Lanes) -> None:
    """Set `out` to the point x(α) on the curve that the Cayley transform draws on the sphere."""
    along = alpha * xp
    squared = alpha * alpha * pp
    denominator = 1.0 + squared - along * along
    kept = ((1.0 - along) * (1.0 - along) - squared) / denominator
    combine(out, kept, x, 2.0 * alpha / denominator, p, x)


@portable
def _gamma(scalars: Floats, rule: int, ss: Lanes, sy: Lanes, yy: Lanes) -> Lanes:
    """Return one of the two Barzilai–Borwein steps, or Dai's geometric mean of them."""
    choice = splat(scalars, float(rule))
    if rule == RANDOM_GAMMA:
        scalars[RANDOM_STATE] = roll(scalars[RANDOM_STATE])
        choice = floor(3.0 * scalars[RANDOM_STATE] / LCG_MODULUS)
    return where(choice == 0.0, sy / yy, where(choice == 1.0, ss / sy, sqrt(ss / yy)))


@portable
def _update_residual(
    quotient: Quotient, state: State, g_norm: Lanes, unit: Lanes, needed: Flags
) -> None:
    """Set the residual of `Tensor.measure`, exact wherever it may end a run.

    For H it is a p-norm, which costs more than an iteration. In between it is estimated from
    the 2-norm, by the ratio that the two had when last compared.
    """
    scalars = state.scalars
    residual = scalars[NORM_RATIO] * g_norm / unit
    if quotient.norm.dual != 2.0:
        due = needed | ((scalars[PHASE] == RUNNING) & (residual <= scalars[TARGET]))
        if any_of(due):
            p_norm = norm(state.g, quotient.norm.dual, due)
            residual = where(due, p_norm / unit, residual)
            scalars[NORM_RATIO] = where(due, p_norm / (g_norm + TINY), scalars[NORM_RATIO])
    scalars[RESIDUAL] = residual
