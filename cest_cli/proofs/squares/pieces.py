"""The parts of a hypergraph that are bounded one by one: its components, or cliques within them."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet, restrict
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.bounds.bound import ComponentBounds, Cover
from cest_cli.proofs.bounds.evidence import Cliques, ComponentEvidence, Evidence
from cest_cli.runtime.arrays import Floats, Ints

Claims = dict[int, tuple[float, Evidence]]
"""An upper bound and its evidence, for some of the pieces or components."""


class Pieces:
    def __init__(self, whole: Whole[Any], bounds: ComponentBounds) -> None:
        self.whole = whole
        self.cover = bounds.cover
        """The cliques, if they are the pieces."""
        self.upper_bounds = bounds.upper_bounds if self.cover is None else self.cover.upper_bounds
        self._bounds = bounds
        self._cliques: dict[int, tuple[EdgeSet, Ints]] = {}

    def __getitem__(self, piece: int) -> tuple[EdgeSet, Ints | slice]:
        """Return a piece, and where its vertices lie in the whole."""
        if self.cover is None:
            part, vertices = self.whole.part(piece)
            return part.graph, vertices
        if piece not in self._cliques:
            inside = np.isin(self.whole.graph.edges, self.cover.sets[piece]).all(axis=1)
            self._cliques[piece] = restrict(self.whole.graph, np.flatnonzero(inside))
        return self._cliques[piece]

    def component(self, piece: int) -> int:
        if self.cover is None:
            return piece
        return int(self.whole.components.of_vertex[self.cover.sets[piece][0]])

    def lowered(self, upper_bounds: Floats, claims: Claims) -> ComponentBounds:
        """Return the theorems' bounds, with these upper bounds on the pieces and the claims behind
        them.
        """
        if self.cover is not None:
            upper_bounds, claims = self._by_component(self.cover, upper_bounds, claims)
        theorems = self._bounds.evidence
        evidence = ComponentEvidence(theorems.shared, theorems.own | claims)
        return replace(self._bounds, upper_bounds=upper_bounds, evidence=evidence)

    def _by_component(self, cover: Cover, own: Floats, claims: Claims) -> tuple[Floats, Claims]:
        """A component's upper bound is the highest of its cliques'."""
        upper_bounds = cover.floors.copy()
        np.maximum.at(upper_bounds, [self.component(piece) for piece in range(len(own))], own)
        cliques = defaultdict[int, Cliques](Cliques)
        for piece, (_, evidence) in claims.items():
            cliques[self.component(piece)].pieces.append((self[piece][0], evidence))
        return upper_bounds, {
            home: (float(upper_bounds[home]), each) for home, each in cliques.items()
        }
