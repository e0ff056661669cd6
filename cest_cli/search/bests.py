"""The best vector on each component, and the one that they give together."""

from typing import Any

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.problems.spreading import best_spread
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Flags, Floats, totals


class ComponentBests:
    def __init__(
        self,
        tensor: Tensor,
        components: Components[Any],
        vectors: Floats | None = None,
        objectives: Floats | None = None,
    ) -> None:
        self._tensor = tensor
        self._components = components
        self._p = tensor.problem.eig.exponent(tensor.order)
        self._may_spread = components.count > 1 and tensor.problem.spreads_at(tensor.order)
        self.vectors = np.zeros(tensor.graph.vertex_count) if vectors is None else vectors.copy()
        """The components' vectors, side by side in one array."""
        self.objectives = np.full(components.count, -np.inf)
        """The signed objective of each component's vector, or −∞ while it has none."""
        if objectives is not None:
            self.objectives[:] = objectives

    def copy(self) -> "ComponentBests":
        return ComponentBests(self._tensor, self._components, self.vectors, self.objectives)

    def of(self, component: int) -> Floats | None:
        is_known = np.isfinite(self.objectives[component])
        return self.vectors[self._components.of_vertex == component] if is_known else None

    def offer(self, component: int, vector: Floats, objective: float) -> None:
        if objective > self.objectives[component]:
            self.objectives[component] = objective
            self.vectors[self._components.of_vertex == component] = vector

    def on_the_whole(self, component: int, vector: Floats) -> Floats:
        x = np.zeros(len(self.vectors))
        x[self._components.of_vertex == component] = vector
        return x

    def on_one_component(self, x: Floats) -> tuple[int, Floats]:
        """Return the component of a vector's largest entry, and the entries on it."""
        component = int(self._components.of_vertex[np.abs(x).argmax()])
        return component, x[self._components.of_vertex == component]

    @property
    def needs_every_component(self) -> bool:
        return self._may_spread and bool(self.objectives.max() < 0)

    def sharing(self) -> Flags | None:
        """Return the components that share the best vector, if it gains by spreading."""
        if not self._may_spread:
            return None
        if self._p > self._tensor.order:
            return self.objectives > 0
        return np.isfinite(self.objectives) if self.objectives.max() < 0 else None

    def joined(self) -> Floats:
        """Return the best vector on the whole tensor."""
        homes = self._components.of_vertex
        p = self._p
        scales = np.zeros(len(self.objectives))
        if (sharing := self.sharing()) is None:
            scales[self.objectives.argmax()] = 1
            return self._signed(self.vectors * scales[homes])
        logs = best_spread(self.objectives[sharing], p, self._tensor.order).log_scales
        scales[sharing] = np.exp(logs - logs.max())
        scales[sharing] /= totals(homes, np.abs(self.vectors) ** p)[sharing] ** (1 / p)
        return self.vectors * scales[homes]

    def _signed(self, x: Floats) -> Floats:
        """At odd order a lone index with a negative entry does best at −1."""
        is_odd = self._tensor.order % 2 == 1
        return -x if is_odd and self._tensor.measure(x)[0] < 0 else x
