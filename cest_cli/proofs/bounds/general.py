"""Bounds on each component of a general tensor. All values are signed objectives, sign · λ.

Give every term off the diagonal its size, and keep the diagonal. No vector does better than that
*comparison tensor's* H-radius, which the ratios of any positive vector bound. If no sign was
changed, its Perron vector attains the bound. A symmetric tensor has one on each component, also
where it is reducible.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from cest_cli.model.hypergraph.edge_set import restrict
from cest_cli.model.problems.h_norm import H
from cest_cli.model.problems.problem import End, Problem
from cest_cli.model.problems.spreading import over_components
from cest_cli.model.problems.tensor_kind import GIVEN_NONNEGATIVE
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.model.tensors.backend import Adjacency
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.bounds import collatz_wielandt, holder
from cest_cli.proofs.bounds.bound import UNDERFLOW, Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import Compared, ComponentEvidence, Evidence, Holder, Theorem
from cest_cli.proofs.perron.grouped import bracket_rounding, plain_steps
from cest_cli.proofs.perron.iteration import FINE_WIDTH, perron
from cest_cli.runtime.arrays import EPSILON, Flags, Floats, orderings, totals
from cest_cli.runtime.jit.lanes import power
from cest_cli.search.bests import ComponentBests

COMPARISON = "the Collatz–Wielandt ratios of the entries' sizes"
FROBENIUS = "the Frobenius norm"

_SCREENING_STEPS = 40
_MOST_HOLDER_STEPS = 20_000
_RADIUS = Problem(GIVEN_NONNEGATIVE, H, End.MAX)


def apply_theorems(whole: Whole[SymmetricTensor], problem: Problem) -> ComponentBounds:
    whole.progress.begin("Closing the bounds")
    order = whole.graph.order
    p = problem.eig.exponent(order)
    if p > order:
        return _above_order(whole, problem, p)
    comparison = _Comparison(whole, problem.sign)
    is_single = whole.components.vertex_counts == 1
    is_settled = is_single | (comparison.keeps_signs & (p == order))
    floors, upper_bounds = comparison.close(is_settled, is_wanted=p == order)
    if p < order:  # Then ‖x‖_k ≤ ‖x‖_p, which helps only a bound that is not negative.
        upper_bounds = np.where(is_single, upper_bounds, np.maximum(upper_bounds, 0))
    claims: list[tuple[Floats, Evidence]] = [(upper_bounds, Compared(comparison.y))]
    reason = collatz_wielandt.REASON if comparison.keeps_signs.all() else COMPARISON
    if p <= 2 and ((norms := _frobenius_norms(whole)) < upper_bounds).any():
        claims.append((norms, Theorem("frobenius")))
        reason = FROBENIUS if norms.max() < upper_bounds.max() else reason
        upper_bounds = np.minimum(upper_bounds, norms)
    bound = Bound(problem.sign * over_components(problem, order, upper_bounds), reason)
    bounds = ComponentBounds(bound, upper_bounds, ~is_settled, ComponentEvidence(claims))
    return _with_vectors(
        bounds, whole, problem, comparison.y, np.where(is_settled, floors, -np.inf)
    )


def _with_vectors(
    bounds: ComponentBounds,
    whole: Whole[SymmetricTensor],
    problem: Problem,
    positive: Floats,
    objectives: Floats,
) -> ComponentBounds:
    """Add the vectors that gave the bounds. Those with a finite signed objective are optima."""
    tensor = Tensor(whole.graph, problem, whole.backend)
    bests = ComponentBests(tensor, whole.components, positive, objectives)
    vector = bests.joined() if np.isfinite(objectives).any() else None
    return replace(bounds, bound=replace(bounds.bound, vector=vector), bests=bests)


class _Comparison:
    def __init__(self, whole: Whole[SymmetricTensor], sign: float) -> None:
        self._whole = whole
        tensor = whole.graph
        edges = tensor.edges
        objectives = sign * tensor.signed_weights
        self._is_pure = is_pure = edges[:, 0] == edges[:, -1]
        pure = objectives[is_pure] if tensor.order % 2 == 0 else np.abs(objectives[is_pure])
        self._diagonal = totals(edges[is_pure, 0], tensor.order * pure, tensor.vertex_count)
        self._sizes = tensor.with_weights(np.where(is_pure, 0, np.abs(objectives)))
        is_changed = (objectives < 0) & (~is_pure | (tensor.order % 2 == 1))
        components = whole.components
        self.keeps_signs: Flags = (
            totals(components.of_edge, is_changed.astype(float), components.count) == 0
        )
        self._multiply = Adjacency(self._sizes, whole.backend)
        self.y = np.ones(tensor.vertex_count)

    def close(self, is_settled: Flags, *, is_wanted: bool) -> tuple[Floats, Floats]:
        """Return bounds below and above each component's radius.

        If it is wanted, the highest ones meet.
        """
        components = self._whole.components
        floors, upper_bounds = self._bracket()
        if (is_open := upper_bounds - floors > FINE_WIDTH * np.abs(upper_bounds)).any():
            self._screen(is_open, upper_bounds)
            floors, upper_bounds = self._bracket()
        best = floors[is_settled].max(initial=-np.inf)
        for component in np.argsort(-upper_bounds).tolist() if is_wanted else ():
            is_beaten = upper_bounds[component] - FINE_WIDTH * abs(upper_bounds[component]) <= best
            if is_beaten or self._whole.progress.stopped:
                break
            is_met = upper_bounds[component] - floors[component] <= FINE_WIDTH * abs(
                floors[component]
            )
            if not is_met and components.vertex_counts[component] > 1:
                self._refine(component)
            if is_settled[component]:
                best = max(best, self._bracket()[0][component] if not is_met else floors[component])
            else:  # It holds the bound back, however close those of the others come.
                break
        return self._bracket()

    def _bracket(self) -> tuple[Floats, Floats]:
        whole = self._whole
        components = whole.components
        powers = power(self.y, whole.graph.order - 1)
        others = self._multiply(self.y) / powers
        ratios = self._diagonal + others
        sizes = np.abs(self._diagonal) + others
        padded = ratios + whole.rounding * sizes + UNDERFLOW * (sizes > 0)
        masses = powers * self.y
        means = totals(components.of_vertex, masses * ratios) / totals(components.of_vertex, masses)
        return means, components.maxima(padded)

    def _screen(self, is_open: Flags, upper_bounds: Floats) -> None:
        """Take a few steps on all the components at once, kept wherever they lower the
        upper bound.
        """
        whole = self._whole
        components = whole.components
        order = whole.graph.order
        shifted = self._diagonal + components.maxima(-self._diagonal)[components.of_vertex]

        def multiply(y: Floats) -> Floats:
            return self._multiply(y) + shifted * power(y, order - 1)

        steps = plain_steps(components, multiply, self.y, order, order)
        for ratios in islice(steps, _SCREENING_STEPS + 1):
            self.y = ratios.y
            if whole.progress.stopped:
                break
        is_better = is_open & (self._bracket()[1] < upper_bounds)
        self.y = np.where(is_better[components.of_vertex], self.y, 1.0)

    def _refine(self, component: int) -> None:
        whole = self._whole
        is_own = (whole.components.of_edge == component) & ~self._is_pure
        part, vertices = restrict(self._sizes, np.flatnonzero(is_own))
        tensor = Tensor(part, _RADIUS, whole.backend)
        diagonal = self._diagonal[vertices]
        shifted = diagonal - min(diagonal.min(), 0)  # It has the same Perron vector.
        pair = perron(tensor, shifted, whole.rounding, whole.tol, whole.progress)
        self.y[vertices] = pair.positive


def _frobenius_norms(whole: Whole[SymmetricTensor]) -> Floats:
    tensor = whole.graph
    components = whole.components
    squares = (tensor.order * tensor.signed_weights) ** 2 / orderings(tensor.edges)
    sums = totals(components.of_edge, squares + UNDERFLOW, components.count)
    return np.sqrt(sums) * (1 + whole.rounding + EPSILON * tensor.edge_count)


def _above_order(whole: Whole[SymmetricTensor], problem: Problem, p: float) -> ComponentBounds:
    """Return the bounds on a nonnegative tensor for p above the order.

    There the step of Ng, Qi and Zhou contracts, and Hölder bounds.
    """
    tensor = whole.graph
    components = whole.components
    multiply = Adjacency(tensor, whole.backend)
    steps = plain_steps(components, multiply, np.ones(tensor.vertex_count), tensor.order, p)
    for ratios in islice(steps, _MOST_HOLDER_STEPS):
        lower, upper, *_ = ratios.bracket()
        if (upper - lower <= FINE_WIDTH * upper).all() or whole.progress.stopped:
            break
    upper_bounds = upper * (1 + bracket_rounding(components, whole.rounding + p * EPSILON))
    bound = Bound(over_components(problem, tensor.order, upper_bounds), holder.REASON)
    bounds = ComponentBounds.settled(bound, upper_bounds, Holder(ratios.y))
    return _with_vectors(bounds, whole, problem, ratios.y, lower)
