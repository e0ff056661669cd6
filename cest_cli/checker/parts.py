"""A list of parts: each is checked on its own vertices, and together they bound the whole."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from . import algebraic, cliques, fields, reductions, squares, tensors, theorems
from .claim import Claim, Proved
from .failures import Malformed, require
from .hypergraphs import Edge
from .roots import Root

MEMBERSHIP_STEPS = 30
"""A membership takes these steps to be sorted into its part, and to add to a degree."""


def proved(claim: Claim, holder: Any) -> Proved:
    """Return what the `parts` of a record prove.

    A part with no bound of its own has the claim's.
    """
    parts = fields.field(holder, "parts", list)
    groups = [fields.labels(part) for part in parts]
    kinds = _TENSOR_KINDS if isinstance(claim, tensors.TensorClaim) else _KINDS
    for part in parts:
        if fields.field(part, "kind", str) not in kinds:
            raise Malformed(f"{fields.quoted(part['kind'])} is no known kind of part")
    mus = [claim.sign * fields.fraction(p, "bound") if "bound" in p else claim.mu for p in parts]
    claim.budget.spend(MEMBERSHIP_STEPS * claim.order * len(claim.edges), "the parts")
    vertices, edges = divided(claim, groups)
    roots = [
        kinds[part["kind"]](replace(claim, labels=list(group), edges=own, mu=mu), part)
        for part, group, own, mu in zip(parts, groups, edges, mus, strict=True)
    ]
    own_bounds = list(zip(vertices, mus, strict=True))
    return Proved(theorems.together(claim, mus), _best_root(claim, roots, mus), own_bounds)


def divided(
    claim: Claim, groups: list[list[int | str]]
) -> tuple[list[list[int]], list[list[tuple[Edge, Fraction]]]]:
    """Return the vertices of each part, and its edges as positions among those."""
    places = iter(claim.places([label for group in groups for label in group]))
    vertices = [[next(places) for _ in group] for group in groups]
    homes = {
        vertex: (number, position)
        for number, own in enumerate(vertices)
        for position, vertex in enumerate(own)
    }
    covers_once = len(homes) == sum(map(len, groups)) == claim.size
    require(covers_once and all(groups), "the parts do not cover each vertex once")
    edges: list[list[tuple[Edge, Fraction]]] = [[] for _ in groups]
    for edge, weight in claim.edges:
        numbers, positions = zip(*(homes[vertex] for vertex in edge), strict=True)
        require(len(set(numbers)) == 1, "a part is not a whole component")
        edges[numbers[0]].append((tuple(sorted(positions)), weight))
    return vertices, edges


def _best_root(claim: Claim, roots: list[Root | None], mus: list[Fraction]) -> Root | None:
    """An exact part gives the whole extreme if each other part has that root, or is no better."""
    best = max(filter(None, roots), key=lambda root: root.times(claim.sign).lower, default=None)
    if best is None:
        return None
    least = best.times(claim.sign).lower
    for root, mu in zip(roots, mus, strict=True):
        if mu > least and not (root and root.is_same(best)):
            return None
    return best


_KINDS: dict[str, Callable[[Claim, dict[str, Any]], Root | None]] = {
    **dict.fromkeys(squares.KINDS, squares.check),
    "means": theorems.means,
    "holder": theorems.holder,
    "diagonal": theorems.diagonal,
    "degree": theorems.degree,
    "edge-means": theorems.edge_means,
    "perron": algebraic.perron,
    "characteristic": algebraic.characteristic,
    "cliques": partial(cliques.check, proved=proved),
    "interpolation": partial(reductions.interpolation, proved=proved),
    "blow-up": partial(reductions.blow_up, proved=proved),
    "flattening": partial(reductions.flattening, proved=proved),
}
_TENSOR_KINDS: dict[str, Callable[[Any, dict[str, Any]], Root | None]] = {
    **dict.fromkeys(squares.KINDS, squares.check),
    "comparison": tensors.comparison,
    "frobenius": tensors.frobenius,
    "holder": theorems.holder,
}
"""A general tensor allows these kinds of part, none of which needs sets or positive weights."""
