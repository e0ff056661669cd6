"""A Perron problem on the classes of an equitable partition, on which its vector is constant.

A sunflower of any size has two classes. An edge's *kind* is the list of its vertices' classes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

import numpy as np

from cest_cli.model.hypergraph.colours import Colours, edge_rows, equitable_classes
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.runtime.arrays import Ints, distinct_rows


class Coefficients(NamedTuple):
    """The tensor is diagonal · (D + lost) + coupling · A on the p-sphere, with a
    positive coupling.
    """

    diagonal: Fraction
    coupling: Fraction
    p: Fraction
    lost: dict[int, Fraction]
    """For some vertices, the weight of edges that count in their degrees and are not there."""


@dataclass(frozen=True)
class EquitableQuotient:
    order: int
    p: Fraction
    classes: Ints
    """This has the class of each vertex."""
    sizes: list[int]
    diagonal: list[Fraction]
    """This has the diagonal entry of each class."""
    kinds: list[tuple[int, ...]]
    weights: list[Fraction]
    """For each kind, the total weight of its edges times the coupling."""
    denominator: int
    """A multiple of that of every entry of the tensor, apart from the factorials."""

    @classmethod
    def of(
        cls, graph: Hypergraph, weights: ExactWeights, tensor: Coefficients
    ) -> EquitableQuotient:
        lost = [tensor.lost.get(vertex, 0) for vertex in range(graph.vertex_count)]
        classes = equitable_classes(graph, _tags(weights.values)[weights.kinds], _tags(lost))
        sizes = np.bincount(classes).tolist()
        totals = _totals(graph, weights, classes)
        degrees = [Fraction(0)] * len(sizes)
        if tensor.diagonal:
            for vertex, weight in tensor.lost.items():
                degrees[classes[vertex]] += weight
            for kind, total in totals.items():
                for own in kind:
                    degrees[own] += total
        return cls(
            order=graph.order,
            p=tensor.p,
            classes=classes,
            sizes=sizes,
            diagonal=[tensor.diagonal * d / size for d, size in zip(degrees, sizes, strict=True)],
            kinds=list(totals),
            weights=[tensor.coupling * total for total in totals.values()],
            denominator=tensor.coupling.denominator
            * lcm(*(w.denominator for w in (*weights.values, *lost))),
        )

    @property
    def is_uniform(self) -> bool:
        return all(len(kind) == self.order for kind in self.kinds)

    @cached_property
    def key(self) -> Hashable:
        """At p = k only the proportions of the classes matter, as among all cycles."""
        unit = self.sizes[0] if self.p == self.order else 1
        sizes = tuple(Fraction(size, unit) for size in self.sizes)
        weights = tuple(weight / unit for weight in self.weights)
        return self.order, self.p, sizes, tuple(self.diagonal), tuple(self.kinds), weights


def _tags(values: list[Fraction] | list[Fraction | int]) -> Colours:
    """Return tags that are equal just for equal values, and in their order, whatever the labels."""
    ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
    return np.array([ranks[value] for value in values], np.uint64)


def _totals(
    graph: Hypergraph, weights: ExactWeights, classes: Ints
) -> dict[tuple[int, ...], Fraction]:
    rows, places = distinct_rows(np.column_stack([edge_rows(graph, classes) + 1, weights.kinds]))
    totals = defaultdict[tuple[int, ...], Fraction](Fraction)
    for (*shifted, weight), count in zip(rows.tolist(), np.bincount(places).tolist(), strict=True):
        totals[tuple(own - 1 for own in shifted if own)] += count * weights.values[weight]
    return totals
