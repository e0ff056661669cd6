"""The one place that spells a certificate's fields. `docs/certificates.md` says what they mean.

A *method* is a `kind` of proof with that kind's own fields. A *part* is a method on some vertices.
"""

from fractions import Fraction
from typing import Any, Literal

import numpy as np

from cest_cli.checker.roots import Root
from cest_cli.model.hypergraph.weights import ExactWeights
from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.words import SCHEMA, Json
from cest_cli.version import __version__

Labels = list[Any]
Integers = list[int]


# Whole certificates


def extreme(problem: Problem, subject: Json, proof: Json) -> Json:
    """Return the certificate of one extreme, from `about` and `evidence`."""
    return {"schema": SCHEMA, "problem": problem.to_dict(with_fractions=True), **subject, **proof}


def connectivity(
    subject: Json, bound: Fraction, attaining: Json, held: tuple[Labels, list[Integers]] | None
) -> Json:
    """Return the certificate of a connectivity. A bound of 0 needs no `held` vectors."""
    record = {"schema": SCHEMA, "kind": "connectivity", **subject}
    record |= {"bound": str(bound), "witness": attaining}
    return record if held is None else record | {"vertices": held[0], "held": held[1]}


def scan(
    problem: Problem, winner: int, group_by: Any, winners: list[tuple[Any, int]], *, lowest: bool
) -> Json:
    """Return the head of a scan's certificate. `winners` has each group's value and its line."""
    record: Json = {
        "schema": SCHEMA,
        "kind": "scan",
        "problem": problem.to_dict(with_fractions=True),
        "lowest": lowest,
        "winner": winner,
    }
    if group_by is not None:
        record["group_by"] = group_by
        record["groups"] = [{"value": value, "winner": line} for value, line in winners]
    return record


def scan_line(number: int, certificate: Json) -> Json:
    """Return what a scan's certificate keeps of the certificate of one line."""
    kept = "hypergraph", "bound", "witness", "parts", "exact"
    return {"line": number} | {name: certificate[name] for name in kept if name in certificate}


def evidence(bound: Fraction, attaining: Json, parts: list[Json]) -> Json:
    return {"bound": str(bound), "witness": attaining, "parts": parts}


def witness(vertices: Labels, entries: Integers) -> Json:
    return {"vertices": vertices, "entries": entries}


# What a certificate is about


def about(graph: Subject) -> Json:
    """Return the fields `hypergraph` or `tensor`, `version` and `input`."""
    options: Json = {"version": __version__}
    if graph._reading:
        options["input"] = graph._reading.options
    if isinstance(graph, SymmetricTensor):
        tensor = {
            "order": graph.order,
            "indices": graph.labels.tolist(),
            "entries": graph.labels[graph.edges].tolist(),
            "values": list(map(str, graph.exact_values())),
        }
        return {"tensor": tensor} | options
    record = hypergraph(graph.order, list(map(list, graph.edge_list)))
    if graph.weights is not None:
        kinds, values = ExactWeights.of(graph)
        record["weights"] = np.array(list(map(str, values)), object)[kinds].tolist()
    return {"hypergraph": record} | options


def hypergraph(order: int, edges: list[Labels]) -> Json:
    return {"order": order, "edges": edges}


# Parts and their methods


def part(method: Json, vertices: Labels, bound: Fraction | None = None) -> Json:
    """Return a part. Without a bound of its own, it proves that of the whole."""
    record = {"kind": method["kind"], "vertices": vertices} | method
    return record if bound is None else record | {"bound": str(bound)}


def theorem(kind: str) -> Json:
    """Return a method that needs nothing but the hypergraph."""
    return {"kind": kind}


def ratios(kind: Literal["means", "comparison", "holder"], entries: Integers) -> Json:
    """Return a method that takes the ratios of a positive vector."""
    return {"kind": kind, "entries": entries}


def squares(kind: str, level: int, blocks: list[Json], shift: int | None = None) -> Json:
    """Return a sum of squares. Weighted ones have no shift."""
    scale = {} if shift is None else {"shift": shift}
    return {"kind": kind, "level": level, **scale, "blocks": blocks}


def block(
    monomials: list[Integers], rows: list[Integers], weights: list[str] | None = None
) -> Json:
    """Return a block of squares, each of which is a row of coefficients for these monomials."""
    record: Json = {"monomials": monomials, "squares": rows}
    return record if weights is None else record | {"weights": weights}


def cliques(parts: list[Json]) -> Json:
    return {"kind": "cliques", "parts": parts}


def interpolation(anchors: list[tuple[int, Json]]) -> Json:
    """Return the method that lies between two others, each given by its p and its part."""
    return {"kind": "interpolation", "anchors": [{"p": p, "parts": [own]} for p, own in anchors]}


def reduction(kind: str, sets: list[Integers], parts: list[Json], end: str | None) -> Json:
    """Return the method that rests on a graph whose vertices are these sets."""
    return {"kind": kind, "sets": sets, **({"end": end} if end else {}), "parts": parts}


def characteristic(root: Root) -> Json:
    return {"kind": "characteristic", **root.to_dict()}


def perron(
    root: Root,
    powers: list[list[str]],
    products: dict[tuple[int, ...], list[str]],
    classes: Integers,
    odd: Integers | None,
) -> Json:
    """Return the method that gives a Perron vector exactly, in polynomials of its eigenvalue."""
    listed = [{"classes": list(kind), "value": value} for kind, value in products.items()]
    record = {"kind": "perron", **root.to_dict(), "powers": powers, "products": listed}
    return record | {"classes": classes} | ({} if odd is None else {"odd": odd})
