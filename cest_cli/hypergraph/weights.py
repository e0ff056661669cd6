"""Edge weights as fractions, for exact arithmetic."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Floats, Ints
from cest_cli.hypergraph.edge_set import EdgeSet
from cest_cli.rationals import shortest_decimal

LARGEST_WHOLE = 2**53
"""Whole doubles add up exactly below this."""


class ExactWeights(NamedTuple):
    """Edge e has the weight `values[kinds[e]]`. The values are distinct."""

    kinds: Ints
    values: list[Fraction]

    @classmethod
    def of(cls, graph: EdgeSet) -> ExactWeights:
        if graph.weights is None:
            return cls(np.zeros(graph.edge_count, np.intp), [Fraction(1)])
        doubles, kinds = np.unique(graph.weights, return_inverse=True)
        places = {shortest_decimal(double): place for place, double in enumerate(doubles.tolist())}
        if graph._sums:
            for edge in range(graph.edge_count):
                if total := graph._sums.get(graph.labels_of(edge)):
                    kinds[edge] = places.setdefault(total, len(places))
        return cls(kinds, list(places))

    def only(self, edges: Ints) -> ExactWeights:
        used, kinds = np.unique(self.kinds[edges], return_inverse=True)
        return ExactWeights(kinds, [self.values[kind] for kind in used.tolist()])

    def tolist(self) -> list[Fraction]:
        return [self.values[kind] for kind in self.kinds.tolist()]


def add_repeats(
    weights: Floats, repeats: Ints, originals: Ints
) -> tuple[Floats, dict[int, Fraction]]:
    """Add each repeat's weight to its original's, as fractions: 0.1 and 0.2 make 0.3.

    Also gives those sums that are not the shortest decimals of their doubles.
    """
    with np.errstate(over="ignore"):
        totals = weights + np.bincount(originals, weights[repeats], len(weights))
    is_inexact = (weights != np.floor(weights)) | (totals >= LARGEST_WHOLE)
    is_inexact[originals[is_inexact[repeats]]] = True
    chosen = is_inexact[originals] & np.isfinite(totals[originals])

    edges = np.unique(originals[chosen])
    addends = np.concatenate([weights[edges], weights[repeats[chosen]]])
    doubles, kinds = np.unique(addends, return_inverse=True)
    fractions = list(map(shortest_decimal, doubles.tolist()))
    scale = math.lcm(*{fraction.denominator for fraction in fractions})
    wholes = [fraction.numerator * (scale // fraction.denominator) for fraction in fractions]
    sums = defaultdict[int, int](int)  # In units of 1/scale, which is far quicker than fractions.
    for edge, kind in zip(
        np.append(edges, originals[chosen]).tolist(), kinds.tolist(), strict=True
    ):
        sums[edge] += wholes[kind]

    long_sums = {}
    largest = int(sys.float_info.max) * scale
    for edge, whole in sums.items():
        totals[edge] = total = min(whole, largest) / scale
        if shortest_decimal(total) * scale != whole:
            long_sums[edge] = Fraction(whole, scale)
    return totals, long_sums
