"""The parts of a hypergraph that are bounded one by one: its components, or cliques within them."""

from dataclasses import replace

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.bounds.analysis import Analysis
from cest_cli.bounds.bound import Verdict
from cest_cli.bounds.evidence import Cliques, Evidence, Grounds
from cest_cli.hypergraph.edge_set import restrict
from cest_cli.hypergraph.model import Hypergraph


class Pieces:
    def __init__(self, whole: Analysis, verdict: Verdict) -> None:
        self.whole = whole
        self.verdict = verdict
        self.cover = verdict.cover
        self.ceilings = verdict.ceilings if self.cover is None else self.cover.ceilings
        self._cliques: dict[int, tuple[Hypergraph, Ints]] = {}

    def __getitem__(self, index: int) -> tuple[Hypergraph, Ints | slice]:
        """A piece, and where its vertices lie in the whole."""
        if self.cover is None:
            part, vertices = self.whole.part(index)
            return part.graph, vertices
        if index not in self._cliques:
            inside = np.isin(self.whole.graph.edges, self.cover.sets[index]).all(axis=1)
            self._cliques[index] = restrict(self.whole.graph, np.flatnonzero(inside))
        return self._cliques[index]

    def component(self, index: int) -> int:
        homes = self.whole.components.of_vertex
        return index if self.cover is None else int(homes[self.cover.sets[index][0]])

    def lowered(self, ceilings: Floats, claims: dict[int, tuple[float, Evidence]]) -> Verdict:
        """The verdict, with these ceilings on the pieces and the evidence for those that fell."""
        grounds = self.verdict.grounds
        if self.cover is not None:
            each = ceilings
            ceilings = self.cover.floors.copy()
            np.maximum.at(ceilings, [self.component(index) for index in range(len(each))], each)
            pieces = claims
            claims = {}
            for index, (_, evidence) in pieces.items():
                home = self.component(index)
                cliques = claims.setdefault(home, (float(ceilings[home]), Cliques()))[1]
                assert isinstance(cliques, Cliques)
                cliques.pieces.append((self[index][0], evidence))
        return replace(
            self.verdict, ceilings=ceilings, grounds=Grounds(grounds.shared, grounds.own | claims)
        )
