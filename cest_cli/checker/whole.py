"""A whole certificate: its problem, its parts and its witness."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from cest_cli.checker import cliques, fields, reductions, squares, theorems
from cest_cli.checker.claim import Claim, Edge, Malformed, require
from cest_cli.checker.powers import power
from cest_cli.checker.products import shares

_TENSORS = {"adjacency": (0, 1), "laplacian": (1, -1), "signless": (1, 1)}


class Interval(NamedTuple):
    bound: Fraction
    attained: Fraction
    """The witness's quotient, rounded away from the bound where it is irrational."""


def check(
    labels: list[Hashable], edges: list[tuple[Edge, Fraction]], order: int, certificate: Any
) -> Interval:
    """The interval that holds the extreme. Raises Malformed or Refuted."""
    claim = Claim(labels, edges, order, *read_problem(certificate, order), Fraction(0))
    bound = fields.fraction(certificate, "bound")
    witness = fields.field(certificate, "witness", dict)
    listed = fields.labels(witness)
    entries = fields.wholes(witness.get("entries"), "entries", len(listed))
    sign = claim.sign
    claim = replace(claim, mu=claim.sign * bound)
    is_h = certificate["problem"]["eig"] == "H"
    require(order % 2 == 0 or not is_h or claim.is_nonnegative, "odd order has no such extreme")
    # At odd order f(−x) = −f(x), so the parts of a Z minimum are those of the maximum.
    bounded = replace(claim, sign=1) if order % 2 and not is_h else claim
    require(_proved(bounded, certificate) <= claim.mu, "the parts prove less than the bound")

    x = [0] * claim.size
    for vertex, entry in zip(_places(claim, listed), entries, strict=True):
        x[vertex] = abs(entry) if is_h and order % 2 else entry
    require(any(x), "the witness is 0")
    return Interval(bound, _quotient(claim, x, -sign))


def read_problem(certificate: Any, order: int) -> tuple[Fraction, Fraction, Fraction, int]:
    """The diagonal, the coupling, the norm's exponent and the sign."""
    if fields.field(certificate, "schema", int) != 1:
        raise Malformed("its 'schema' is not 1, which is the one that this release reads")
    problem = fields.field(certificate, "problem", dict)
    tensor, eig, end = (fields.field(problem, name, str) for name in ("type", "eig", "end"))
    if (
        tensor not in (*_TENSORS, "alpha")
        or eig not in ("H", "Z", "p")
        or end not in ("max", "min")
    ):
        raise Malformed("'problem' names no known type, eig and end")
    if eig == "p" and (tensor, end) != ("adjacency", "max"):
        raise Malformed("a p-norm is for the largest value of the adjacency tensor")
    p = (
        fields.number(problem, "p", 1, 1.7e308)
        if eig == "p"
        else Fraction(order if eig == "H" else 2)
    )
    alpha = fields.number(problem, "alpha", 0, 1) if tensor == "alpha" else Fraction(0)
    diagonal, coupling = map(Fraction, _TENSORS.get(tensor, (alpha, 1 - alpha)))
    return diagonal, coupling, p, 1 if end == "max" else -1


def _proved(claim: Claim, holder: Any) -> Fraction:
    """The mu that the holder's parts prove together. Each is checked on its own vertices."""
    parts = fields.field(holder, "parts", list)
    groups = [fields.labels(part) for part in parts]
    if unknown := [
        kind for part in parts if (kind := fields.field(part, "kind", str)) not in _KINDS
    ]:
        raise Malformed(f"{unknown[0][:40]!r} is no known kind of part")
    mus = [
        claim.sign * fields.fraction(part, "bound") if "bound" in part else claim.mu
        for part in parts
    ]
    places = _places(claim, [label for group in groups for label in group])
    homes = dict(
        zip(
            places,
            ((n, i) for n, group in enumerate(groups) for i in range(len(group))),
            strict=True,
        )
    )
    require(
        len(homes) == len(places) == claim.size and all(groups),
        "the parts do not cover each vertex once",
    )
    edges: list[list[tuple[Edge, Fraction]]] = [[] for _ in parts]
    for edge, weight in claim.edges:
        numbers, positions = zip(*(homes[vertex] for vertex in edge), strict=True)
        require(len(set(numbers)) == 1, "a part is not a whole component")
        edges[numbers[0]].append((tuple(sorted(positions)), weight))
    for part, group, own, mu in zip(parts, groups, edges, mus, strict=True):
        _KINDS[part["kind"]](replace(claim, labels=list(group), edges=own, mu=mu), part)
    return theorems.together(claim, mus)


def _places(claim: Claim, labels: list[int | str]) -> list[int]:
    known = {str(label): place for place, label in enumerate(claim.labels)}
    for label in labels:
        require(str(label) in known, f"the hypergraph has no vertex {str(label)[:40]!r}")
    return [known[str(label)] for label in labels]


def _quotient(claim: Claim, x: list[int], side: int) -> Fraction:
    """T x^k / ‖x‖_p^k, rounded to this side."""
    k = claim.order
    largest = max(map(abs, x))
    form = claim.coupling * sum(shares(claim, x))
    form += claim.diagonal * sum(
        d * entry**k for d, entry in zip(claim.degrees, x, strict=True) if entry
    )
    side = side if form < 0 else -side  # For the denominator.
    mass = sum(
        (power(Fraction(abs(entry), largest), claim.p, side) for entry in x if entry), Fraction(0)
    )
    return form / largest**k / power(mass, k / claim.p, side)


_KINDS: dict[str, Callable[[Claim, dict[str, Any]], None]] = {
    "squares": squares.check,
    "lifted": squares.check,
    "simplex": squares.check,
    "means": theorems.means,
    "holder": theorems.holder,
    "diagonal": theorems.diagonal,
    "cliques": partial(cliques.check, proved=_proved),
    "interpolation": partial(reductions.interpolation, proved=_proved),
    "degree": theorems.degree,
    "edge-means": theorems.edge_means,
    "blow-up": partial(reductions.blow_up, proved=_proved),
    "flattening": partial(reductions.flattening, proved=_proved),
}
