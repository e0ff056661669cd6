"""The `hif` format: the Hypergraph Interchange Format, XGI's older JSON, and other JSON."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cest_cli.errors import InputError
from cest_cli.files.records import parse_json
from cest_cli.files.target import Target
from cest_cli.files.text.lines import weight_cells
from cest_cli.formats.json_edges import from_objects, is_id
from cest_cli.formats.other_json import from_document
from cest_cli.formats.source import Source
from cest_cli.hypergraph.labels import Label
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import Doubt, counted, quoted
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option
from cest_cli.words import Record

_TOP_FIELDS = {"network-type", "metadata", "incidences", "nodes", "edges"}
_NETWORK_TYPES = ("undirected", "directed", "asc")
_IDS = {"incidences": ("edge", "node"), "nodes": ("node",), "edges": ("edge",)}


def read(source: Source) -> RawEdges:
    document = parse_json(source.text)
    if isinstance(document, dict) and "incidences" in document:
        return _from_hif(document, is_named=source.options.format is not None)
    if isinstance(document, dict) and "edge-dict" in document:
        return _from_xgi(document)
    return from_document(document, source)


def _from_hif(document: Record, *, is_named: bool) -> RawEdges:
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
    doubts = list(_ignored_weights(incidences, nodes))
    if clashes and is_default:
        notes.append("Read the weights in 'attrs', since every edge's own 'weight' is 1.")
    elif any(attributes[edge] != 1 for edge in clashes):
        doubts.append(f"Ignored the weights in 'attrs' of {counted(len(clashes), 'edge')}.")
    advice = f" If the edges' own weights are all that count, pass {option('--format', 'hif')}."
    notes += [doubt if is_named else Doubt(doubt + advice) for doubt in doubts]
    raw = from_objects(members, weights, [node["node"] for node in nodes])
    return replace(raw, notes=[*notes, *raw.notes], revised=bool(clashes) and is_default)


def _by_edge(edges: list[Record], weight_of: Callable[[Record], Any]) -> dict[Label, Any]:
    weights: dict[Label, Any] = {}
    for edge in edges:
        if (weight := weight_of(edge)) is None:
            continue
        if edge["edge"] in weights and weights[edge["edge"]] != weight:
            raise InputError(f"edge {quoted(edge['edge'])} has two weights. Keep one of them.")
        weights[edge["edge"]] = weight
    return weights


def _records(document: Record, section: str) -> list[Record]:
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


def _weight_attribute(record: Record) -> Any:
    """HIF has a field for the weight, but XGI keeps it among the attributes."""
    attributes = record.get("attrs")
    return attributes.get("weight") if isinstance(attributes, dict) else None


def _ignored_weights(incidences: list[Record], nodes: list[Record]) -> Iterator[str]:
    for records, noun in ((incidences, "incidence weight"), (nodes, "vertex weight")):
        given = ((record.get("weight"), _weight_attribute(record)) for record in records)
        if count := sum(any(weight not in (None, 1) for weight in pair) for pair in given):
            yield f"Ignored {counted(count, noun)}."


def _ignored(document: Record) -> Iterator[str]:
    directed = sum("direction" in incidence for incidence in document["incidences"])
    if directed or document.get("network-type") == "directed":
        yield f"Read the hypergraph as undirected, ignoring {counted(directed, 'direction')}."
    if document.get("network-type") == "asc":
        yield "Read the simplices that are listed, without adding their faces."


def _departures(document: Record) -> Iterator[str]:
    """Notes on what breaks the schema but leaves the edges clear."""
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


def _from_xgi(document: Record) -> RawEdges:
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
    """The edges' names if those tell them apart, and otherwise their numbers."""
    names = graph.edge_names
    if names is not None and all(map(is_id, names)) and len(set(map(str, names))) == len(names):
        return names
    return list(range(graph.edge_count))


def _section(name: str, records: Iterator[str]) -> Iterator[bytes]:
    yield f',\n"{name}": ['.encode()
    for index, record in enumerate(records):
        yield f"{',' if index else ''}\n  {record}".encode()
    yield b"\n]"
