"""Edges from JSON's lists of ids, whichever document holds them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cest_cli.io.edges.labels import Label, as_label, canonical, tidy
from cest_cli.io.edges.raw import RawEdges, from_lists
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted
from cest_cli.runtime.reals import Reals


def is_id(value: object) -> bool:
    return type(value) in (int, str) or (type(value) is float and value.is_integer())


def from_objects(
    edges: Mapping[Any, Any], weights: Mapping[Any, Any], nodes: Sequence[Label] = ()
) -> RawEdges:
    """Build edges from objects that map each edge's id to its vertices, and to any weight."""
    for edge, vertices in edges.items():
        if not isinstance(vertices, list) or not all(map(is_id, vertices)):
            raise InputError(f"edge {quoted(edge)} is not a list of vertices. Make it one.")
    ids = list(edges)
    raw = from_lists(edges.values())
    names = raw.names or []
    spellings = [tidy(name) for name in names]
    verbatim = len(set(spellings)) > len(set(canonical(names)))  # "07" and "7" differ in JSON.
    everyone = [*names, *map(as_label, nodes)] if nodes else []
    given = {edge: weight for edge, weight in weights.items() if weight is not None}
    return replace(
        raw,
        names=spellings if verbatim else names,
        verbatim=verbatim,
        weights=_weights(ids, given) if given else None,
        locate=lambda edge: f"edge {quoted(ids[edge])}",
        edge_names=lambda: ids,
        declared_vertices=len(set(map(tidy, everyone) if verbatim else canonical(everyone))),
    )


def _weights(ids: list[Label], given: Mapping[Label, Any]) -> Reals:
    for edge in ids:
        try:
            float(given.get(edge, 1))
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"edge {quoted(edge)}: the weight {quoted(given[edge])} is not a number. "
                "Write it like 2 or 0.5."
            ) from None
    return Reals.of([given.get(edge, 1) for edge in ids])


def node_names(document: Any) -> dict[Label, Label]:
    """Return the attribute `name` of each node that has one, in HIF or in XGI's older JSON."""
    attributes = document.get("node-data")
    if not isinstance(attributes, dict):
        nodes = document.get("nodes")
        records = [n for n in nodes if isinstance(n, dict)] if isinstance(nodes, list) else []
        attributes = {n["node"]: n.get("attrs") for n in records if is_id(n.get("node"))}
    names = {node: own.get("name") for node, own in attributes.items() if isinstance(own, dict)}
    return {
        as_label(n): as_label(name) for n, name in names.items() if is_id(name) and tidy(str(name))
    }
