"""Stored certificates that are about doubles, where the user gave numbers with other digits.

Such a certificate still bounds the user's problem, once its bounds are moved outward by the most
that the difference can change any quotient.
"""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from cest_cli.checker.budget import Budget
from cest_cli.checker.claim import Claim
from cest_cli.checker.extremes import Shown
from cest_cli.checker.hypergraphs import Graph
from cest_cli.checker.problems import Problem
from cest_cli.checker.tensors import SymmetricForm
from cest_cli.checker.whole import Finding

ROUNDING = Fraction(1, 2**48)
"""Weights that differ by this share, or a tensor's by this share of the largest, were rounded."""
NOTE = (
    "The certificate is about rounded values of the numbers that were given, so its bounds were "
    "widened to hold for those. Solve again for a certificate about them."
)
_OF_THE_CONNECTIVITY = Problem("laplacian", "H", -1)


def in_doubles(graph: Graph) -> Graph:
    """Return what a certificate with no `hypergraph` of its own is about."""
    return replace(graph, edges=[(edge, Fraction(float(weight))) for edge, weight in graph.edges])


def is_rounding_of(stated: Graph, given: Graph) -> bool:
    shapes = ((type(graph), graph.order, {*map(str, graph.labels)}) for graph in (stated, given))
    if next(shapes) != next(shapes):
        return False
    least = max(abs(weight) for _, weight in given.edges) if isinstance(given, SymmetricForm) else 0
    pairs = _paired(stated, given).values()
    return all(abs(old - new) <= ROUNDING * max(abs(new), least) for old, new in pairs)


def differ(stated: Graph, given: Graph) -> bool:
    return any(old != new for old, new in _paired(stated, given).values())


def widened(finding: Finding, graph: Graph, problem: Problem | None) -> Finding:
    """Return what a finding about one extreme, or the connectivity, shows of this graph and
    problem.
    """
    shown = finding.shown
    old, new = (
        (each or _OF_THE_CONNECTIVITY).claim(own, Fraction(0), Budget())
        for each, own in ((finding.problem, shown.graph), (problem, graph))
    )
    shift = _change_in_quotient(old, new)
    # A p-norm changes by at most the factor n^|1/p − 1/q|, and e^t < 1 + 2t for a small t.
    stretch = 2 * new.order * abs(1 / old.p - 1 / new.p) * new.size.bit_length()
    shift += stretch * (max(-shown.lower, shown.upper) + shift)
    return Finding(problem, Shown(graph, shown.lower - shift, shown.upper + shift, shown.tolerance))


def _change_in_quotient(old: Claim, new: Claim) -> Fraction:
    """By the inequality of the means, an edge of weight w adds at most |w| Σ |x_i|^k in size."""
    changes = defaultdict[str, Fraction](Fraction)
    for edge, (before, after) in _paired(old, new).items():
        change = abs(old.diagonal * before - new.diagonal * after)
        change += abs(old.coupling * before - new.coupling * after)
        for label in edge:
            changes[label] += change
    if max(old.p, new.p) <= new.order:  # Then Σ |x_i|^k ≤ 1, and otherwise each |x_i| ≤ 1.
        return max(changes.values())
    return sum(changes.values(), Fraction(0))


def _paired(first: Graph, second: Graph) -> dict[tuple[str, ...], list[Fraction]]:
    """Return each edge of either, with its weight in both."""
    pairs = defaultdict[tuple[str, ...], list[Fraction]](lambda: [Fraction(0)] * 2)
    for place, graph in enumerate((first, second)):
        for edge, weight in graph.edges:
            pairs[tuple(sorted(str(graph.labels[vertex]) for vertex in edge))][place] = weight
    return pairs
