"""The `hif` format: the Hypergraph Interchange Format, XGI's older JSON, and other JSON."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from cest_cli.io.edges.labels import Label
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.json_edges import from_objects, is_id, node_names
from cest_cli.io.formats.other_json import from_document
from cest_cli.io.output.target import Target
from cest_cli.io.source import Source
from cest_cli.io.text.json_text import parse_json
from cest_cli.io.text.printing import weight_cells
from cest_cli.io.values import edge_weights
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import counted, quoted
from cest_cli.runtime.reals import Reals
from cest_cli.runtime.words import Json

_TOP_FIELDS = {"network-type", "metadata", "incidences", "nodes", "edges"}
_NETWORK_TYPES = ("undirected", "directed", "asc")
_IDS = {"incidences": ("edge", "node"), "nodes": ("node",), "edges": ("edge",)}


def read(source: Source) -> RawEdges:
    document = parse_json(source.text)
    if isinstance(document, dict) and "incidences" in document:
        raw = _from_hif(document, source)
    elif isinstance(document, dict) and "edge-dict" in document:
        raw = _from_xgi(document)
    else:
        return from_document(document, source)
    if source.options.names is None and any(n != name for n, name in node_names(document).items()):
        names = option("--names", "FILE")
        note = f"The nodes have names too. To show them, pass this file as {names}."
        source.notes.append(Message(note))
    return replace(raw, has_attributes=_has_attributes(document))


def _has_attributes(document: Json) -> bool:
    """Tell whether it holds more than the edges and their weights."""
    records = [record for section in _IDS for record in _listed(document.get(section))]
    attributes = [record.get("attrs") for record in records]
    for field in "node-data", "edge-data":
        attributes += document[field].values() if isinstance(document.get(field), dict) else ()
    if any(own.keys() - {"weight"} for own in _listed(attributes)):
        return True
    has_more = any("node" in r and r.keys() & {"weight", "direction"} for r in records)
    return has_more or bool(document.get("metadata") or document.get("hypergraph-data"))


def _listed(records: Any) -> list[Json]:
    return [r for r in records if isinstance(r, dict)] if isinstance(records, list) else []


def _from_hif(document: Json, source: Source) -> RawEdges:
    options = source.options
    incidences, nodes, edges = (_records(document, section) for section in _IDS)
    members: dict[Label, list[Label]] = {}
    for incidence in incidences:
        members.setdefault(incidence["edge"], []).append(incidence["node"])
    for edge in edges:
        members.setdefault(edge["edge"], [])
    fields = _by_edge(edges, lambda edge: edge.get("weight"))
    attributes = _by_edge(edges, _weight_attribute)
    clashes = [edge for edge in fields if attributes.get(edge, fields[edge]) != fields[edge]]
    is_default = all(weight == 1 for weight in fields.values())  # As HyperNetX fills the field in.
    weights = fields | attributes if is_default else attributes | fields

    notes = [*_ignored(document), *_departures(document)]
    if count := sum(_weight(node) != 1 for node in nodes):
        notes.append(f"Ignored {counted(count, 'vertex weight')}.")
    if clashes and is_default:
        notes.append("Read the weights in 'attrs', since every edge's own 'weight' is 1.")
    elif any(attributes[edge] != 1 for edge in clashes) and not (
        options.format or options.unweighted
    ):
        source.doubt(
            f"edge {quoted(clashes[0])} has one 'weight', and another in its 'attrs'. To read the "
            f"former, pass {option('--format', 'hif')}."
        )
    raw = from_objects(members, weights, [node["node"] for node in nodes])
    values = [_weight(incidence) for incidence in incidences]
    if count := sum(value != 1 for value in values):
        are_numbers = all(type(value) in (int, float, Decimal) for value in values)
        are_asked_for = options.weighted and all(weight == 1 for weight in weights.values())
        if are_numbers and (not weights or are_asked_for):
            raw = _weighted_by_incidences(raw, incidences, Reals.of(values), source)
        else:
            notes.append(f"Ignored {counted(count, 'incidence weight')}.")
    return replace(raw, notes=[*notes, *raw.notes])


def _weighted_by_incidences(
    raw: RawEdges, incidences: list[Json], values: Reals, source: Source
) -> RawEdges:
    """Weigh the edges by their incidences.

    Those that have some come first, and the others are empty.
    """
    numbers: dict[Label, int] = {}
    edges = np.array([numbers.setdefault(each["edge"], len(numbers)) for each in incidences])
    weights = edge_weights(values, edges, source, lambda item: f"item {item + 1} of 'incidences'")
    if weights is None:
        return raw
    return replace(raw, weights=weights[np.arange(len(raw.offsets) - 1).clip(max=len(weights) - 1)])


def _by_edge(edges: list[Json], weight_of: Callable[[Json], Any]) -> dict[Label, Any]:
    weights: dict[Label, Any] = {}
    for edge in edges:
        if (weight := weight_of(edge)) is None:
            continue
        if edge["edge"] in weights and weights[edge["edge"]] != weight:
            raise InputError(f"edge {quoted(edge['edge'])} has two weights. Keep one of them.")
        weights[edge["edge"]] = weight
    return weights


def _records(document: Json, section: str) -> list[Json]:
    records = document.get(section, [])
    if not isinstance(records, list):
        raise InputError(f"'{section}' is not a list. Make it a list of objects, as HIF requires.")
    for field in _IDS[section]:
        for number, record in enumerate(records, 1):
            value = record.get(field) if isinstance(record, dict) else None
            if not is_id(value):
                problem = "is missing" if value is None else f"is {quoted(value)}"
                raise InputError(
                    f"item {number} of '{section}': '{field}' {problem}. "
                    "Give it a string or an integer."
                )
    return records


def _weight_attribute(record: Json) -> Any:
    """HIF has a field for the weight, but XGI keeps it among the attributes."""
    attributes = record.get("attrs")
    return attributes.get("weight") if isinstance(attributes, dict) else None


def _weight(record: Json) -> Any:
    given = record.get("weight"), _weight_attribute(record)
    return next((weight for weight in given if weight not in (None, 1)), 1)


def _ignored(document: Json) -> Iterator[str]:
    directed = sum("direction" in incidence for incidence in document["incidences"])
    if directed or document.get("network-type") == "directed":
        yield f"Read the hypergraph as undirected, ignoring {counted(directed, 'direction')}."
    if document.get("network-type") == "asc":
        yield "Read the simplices that are listed, without adding their faces."


def _departures(document: Json) -> Iterator[str]:
    """Yield notes on what breaks the schema but leaves the edges clear."""
    unknown = list(document.keys() - _TOP_FIELDS)
    for section, ids in _IDS.items():
        allowed = {*ids, "weight", "attrs", *(["direction"] if section == "incidences" else [])}
        unknown += [key for record in document.get(section, []) for key in record.keys() - allowed]
    if unknown:
        yield f"Ignored {counted(len(unknown), 'unknown field')}, such as {quoted(min(unknown))}."
    if document.get("network-type", "undirected") not in _NETWORK_TYPES:
        yield f"Ignored the unknown network-type {quoted(document['network-type'])}."
    if not isinstance(document.get("metadata", {}), dict):
        yield "Ignored 'metadata', which HIF requires to be an object."


def _from_xgi(document: Json) -> RawEdges:
    members, attributes, nodes = (
        document.get(field, {}) for field in ("edge-dict", "edge-data", "node-data")
    )
    if not all(isinstance(part, dict) for part in (members, attributes, nodes)):
        raise InputError("'edge-dict', 'edge-data' and 'node-data' must be objects. Save as HIF.")
    weights = {edge: _weight_attribute({"attrs": values}) for edge, values in attributes.items()}
    return from_objects(members, weights, list(nodes))


def write(graph: Hypergraph, target: Target) -> list[str]:
    labels = [json.dumps(label) for label in graph.labels.tolist()]
    ids = _ids_of(graph)
    spelled = list(map(json.dumps, ids))
    edges = np.repeat(np.arange(graph.edge_count), graph.sizes)
    incidences = (
        f'{{"edge": {spelled[edge]}, "node": {labels[vertex]}}}'
        for edge, vertex in zip(edges.tolist(), graph.members.tolist(), strict=True)
    )
    sections = [_section("incidences", incidences)]
    if graph.weights is not None:
        weights = weight_cells(graph.given_weights).tolist()
        weighted = (
            f'{{"edge": {edge}, "weight": {weight}, "attrs": {{"weight": {weight}}}}}'
            for edge, weight in zip(spelled, weights, strict=True)
        )
        sections.append(_section("edges", weighted))
    target.write([b'{\n"network-type": "undirected"'], *sections, [b"\n}\n"])
    return []


def _ids_of(graph: Hypergraph) -> list[Label]:
    """Return the edges' names if those tell them apart, and otherwise their numbers."""
    names = graph.edge_names
    if names is not None and all(map(is_id, names)) and len(set(map(str, names))) == len(names):
        return names
    return list(range(graph.edge_count))


def _section(name: str, records: Iterator[str]) -> Iterator[bytes]:
    yield f',\n"{name}": ['.encode()
    for index, record in enumerate(records):
        yield f"{',' if index else ''}\n  {record}".encode()
    yield b"\n]"
