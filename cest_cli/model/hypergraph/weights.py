"""Edge weights as fractions, for exact arithmetic."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.rationals import shortest_decimal
from cest_cli.runtime.reals import LARGEST_WHOLE, Reals


class ExactWeights(NamedTuple):
    """Edge e has the weight `values[kinds[e]]`. The values are distinct."""

    kinds: Ints
    values: list[Fraction]

    @classmethod
    def of(cls, graph: EdgeSet) -> ExactWeights:
        if graph.weights is None:
            return cls(np.zeros(graph.edge_count, np.intp), [Fraction(1)])
        return cls(*graph.given_weights.distinct())

    def only(self, edges: Ints) -> ExactWeights:
        used, kinds = np.unique(self.kinds[edges], return_inverse=True)
        return ExactWeights(kinds, [self.values[kind] for kind in used.tolist()])

    def tolist(self) -> list[Fraction]:
        return [self.values[kind] for kind in self.kinds.tolist()]


def add_repeats(weights: Reals, repeats: Ints, originals: Ints) -> Reals:
    """Add each repeat's weight to its original's, as fractions: 0.1 and 0.2 make 0.3."""
    doubles = weights.doubles
    with np.errstate(over="ignore"):
        totals = doubles + np.bincount(originals, doubles[repeats], len(doubles))
    is_inexact = (doubles != np.floor(doubles)) | (totals >= LARGEST_WHOLE)
    is_inexact |= weights.given is not None
    is_inexact[originals[is_inexact[repeats]]] = True
    chosen = is_inexact[originals] & np.isfinite(totals[originals])
    edges = np.unique(originals[chosen])
    kinds, fractions = weights[np.append(edges, repeats[chosen])].distinct()
    scale = math.lcm(*{fraction.denominator for fraction in fractions})
    integers = [fraction.numerator * (scale // fraction.denominator) for fraction in fractions]
    sums = defaultdict[int, int](int)  # In units of 1/scale, which is far quicker than fractions.
    for edge, kind in zip(
        np.append(edges, originals[chosen]).tolist(), kinds.tolist(), strict=True
    ):
        sums[edge] += integers[kind]
    long_sums = {}
    largest = int(sys.float_info.max) * scale
    for edge, whole in sums.items():
        totals[edge] = total = min(whole, largest) / scale
        if shortest_decimal(total) * scale != whole:
            long_sums[edge] = Fraction(whole, scale)
    if weights.given is None and not long_sums:
        return Reals(totals)
    given = (doubles if weights.given is None else weights.given).astype(object)
    given[originals] = totals[originals]
    given[list(long_sums)] = list(long_sums.values())
    return Reals(totals, given)
