"""Applying a theorem to those components that can win, the most promising first."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import Bound, ComponentBounds
from cest_cli.proofs.bounds.evidence import ComponentEvidence, Evidence
from cest_cli.runtime.arrays import Flags, Floats

Rule = Callable[[Analysis, Problem], Bound | None]
"""A theorem, which gives None where it does not apply."""

TIE = 1e-9
"""Components whose values lie within this relative distance attain the same eigenvalue."""
MAX_VISITS = 3000
"""Theorems are tried on at most this many components. The others keep their first upper bounds."""
SURE_VISITS = 100
FAR_BEHIND = 0.1
"""After so many visits, a component below this share of another's bound is left to the search."""
UNVISITED = "a first Collatz–Wielandt bound on a component that was not examined further"
NOT_UNIQUE = (
    "The eigenvector is not unique: at least 2 components attain this eigenvalue, to 9 digits."
)


def by_component(
    whole: Analysis,
    problem: Problem,
    theorems: Sequence[Rule],
    first_upper_bounds: Floats,
    first_evidence: Evidence,
) -> ComponentBounds:
    """The first upper bounds are cheap ones, which rule most components out."""
    visits = _Visits(whole, problem, first_upper_bounds)
    order = np.lexsort((whole.components.vertex_counts, -first_upper_bounds))
    for component in order[:MAX_VISITS].tolist():
        if not visits.is_worthwhile(component) or (visits.bounds and whole.progress.stopped):
            break
        for theorem in theorems:
            if bound := theorem(whole.part(component)[0], problem):
                break
        assert bound is not None, "the last theorem applies to every component"
        visits.record(component, bound)
        if visits.is_tied and bound.exact:
            break
    own = {c: (problem.sign * bound.value, bound.evidence) for c, bound in visits.bounds.items()}
    evidence = ComponentEvidence([(first_upper_bounds, first_evidence)], own)
    return ComponentBounds(visits.overall(), visits.upper_bounds, visits.unsettled(), evidence)


class _Visits:
    def __init__(self, whole: Analysis, problem: Problem, upper_bounds: Floats) -> None:
        self._whole = whole
        self._problem = problem
        self.upper_bounds = upper_bounds.copy()
        self.bounds: dict[int, Bound] = {}
        self._objectives: dict[int, float] = {}
        """What the theorem's vector attains, for each component where it gave one."""
        self._best = -np.inf
        self._highest = -np.inf
        """The highest upper bound that a theorem has given."""
        self.is_tied = False

    @property
    def _slack(self) -> float:
        return TIE * abs(self._best) if self._objectives else 0.0

    def is_worthwhile(self, component: int) -> bool:
        """One component that can only tie is worth a look, to say that the vector is not unique."""
        needed = self._best + self._slack if self.is_tied else self._best - self._slack
        if len(self.bounds) >= SURE_VISITS and self._highest > 0:
            needed = max(needed, FAR_BEHIND * self._highest)
        return self.upper_bounds[component] >= needed

    def record(self, component: int, bound: Bound) -> None:
        sign = self._problem.sign
        self.bounds[component] = bound
        self.upper_bounds[component] = min(self.upper_bounds[component], sign * bound.value)
        self._highest = max(self._highest, self.upper_bounds[component])
        if bound.vector is None:
            return
        objective = sign * bound.value
        if self._whole.components.count > 1 and not bound.exact:
            part, _ = self._whole.part(component)
            objective = (
                sign * Tensor(part.graph, self._problem, part.backend).measure(bound.vector)[0]
            )
        if self._objectives and objective >= self._best - self._slack:
            self.is_tied = objective <= self._best + self._slack
        self._objectives[component] = objective
        self._best = max(self._best, objective)

    def unsettled(self) -> Flags:
        """Return the components that have no vector, and could still beat the best."""
        unsettled = self.upper_bounds > self._best + self._slack
        unsettled[list(self._objectives)] = False
        return unsettled

    def overall(self) -> Bound:
        """Return the highest upper bound, with the best component's vector and zeros elsewhere."""
        top = int(self.upper_bounds.argmax())
        value = self._problem.sign * float(self.upper_bounds[top])
        bound = Bound(value, self.bounds[top].reason if top in self.bounds else UNVISITED)
        if not self._objectives:
            return bound

        winner = min(
            c for c, objective in self._objectives.items() if objective >= self._best - self._slack
        )
        own = self.bounds[winner]
        if self.upper_bounds[top] <= self.upper_bounds[winner] + self._slack:
            bound = replace(own, value=value)
        vector = np.zeros(self._whole.graph.vertex_count)
        vector[self._whole.part(winner)[1]] = own.vector
        return replace(
            bound,
            vector=vector,
            history=own.history,
            notes=(*own.notes, NOT_UNIQUE) if self.is_tied else own.notes,
            has_other_vectors=self.is_tied,
            logs=own.logs if self._whole.components.count == 1 else None,
        )
