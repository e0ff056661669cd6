"""JSON other than HIF: named lists of vertices, `{"edges": […]}`, and Hypergraphx's records."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.formats.json_edges import from_objects, is_id
from cest_cli.io.source import Source
from cest_cli.io.tables import headings
from cest_cli.io.tables.headings import Role
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, listed, quoted

_EDGE_FIELDS = ("edges", "hyperedges")


def from_document(document: Any, source: Source) -> RawEdges:
    if isinstance(document, list) and all(isinstance(item, dict) for item in document):
        if any("interaction" in item or "hypergraph_type" in item for item in document):
            return _from_hypergraphx(document)
    elif isinstance(document, dict) and document:
        field = next((field for field in _EDGE_FIELDS if _holds_edges(document.get(field))), None)
        if field is not None:
            return _from_field(document, field, source)
        if not document.keys() & {*_EDGE_FIELDS, "nodes"} and _holds_edges(document):
            _doubt_named_lists(document, source)
            return _as_typed(from_objects(document, {}), source)
    raise InputError(
        "the JSON has neither HIF's 'incidences' nor XGI's 'edge-dict', nor lists of vertices. "
        "Save it as HIF, or as a list of edges such as [[1, 2, 3], [3, 4, 5]]."
    )


def _as_typed(raw: RawEdges, source: Source) -> RawEdges:
    is_open = source.options.format is None
    return replace(raw, doubts_labels=is_open, doubts_repeats=is_open)


def _holds_edges(value: Any) -> bool:
    edges = list(value.values()) if isinstance(value, dict) else value
    return isinstance(edges, list) and bool(edges) and all(type(edge) is list for edge in edges)


def _by_id(value: Any) -> dict[Any, Any]:
    return value if isinstance(value, dict) else dict(enumerate(value, 1))


def _from_field(document: dict[str, Any], field: str, source: Source) -> RawEdges:
    edges = _by_id(document[field])
    weights = dict[Any, Any]()
    named = next((name for name in document if headings.role_of(name) is Role.WEIGHT), None)
    if named is None and source.options.weighted:
        amounts = (n for n in document if headings.role_of(n.removesuffix("s")) is Role.AMOUNT)
        named = next((name for name in amounts if _has_a_number_each(document[name], edges)), None)
    if named is not None:
        given = document[named]
        if isinstance(given, list) and len(given) == len(edges):
            given = dict(zip(edges, given, strict=True))
        if not isinstance(given, dict) or not given.keys() <= edges.keys():
            raise InputError(f"'{named}' does not fit '{field}'. Give one weight for each edge.")
        weights = given
    elif source.options.weighted:
        weights = {edge: cells[-1] for edge, cells in edges.items() if cells}
        edges = {edge: cells[:-1] for edge, cells in edges.items()}
    others = [name for name in document if name not in (field, named, "nodes", "vertices")]
    fitting = [name for name in others if _has_a_number_each(document[name], edges)]
    if fitting and not (source.options.format or source.options.unweighted):
        source.doubt(
            f"the field {quoted(fitting[0])} has a number for each edge. If those are weights, "
            f"name it 'weights'. If not, pass {option('--unweighted')}."
        )
    if others:
        source.notes.append(f"Ignored {counted(len(others), 'field')} ({listed(others)}).")
    return _as_typed(from_objects(edges, weights), source)


def _has_a_number_each(value: Any, edges: dict[Any, Any]) -> bool:
    if not isinstance(value, list | dict) or len(value) != len(edges):
        return False
    return all(type(item) in (int, float, Decimal) for item in _by_id(value).values())


def _doubt_named_lists(lists: dict[str, list[Any]], source: Source) -> None:
    """The same shape holds the columns of a table, and the neighbours in a graph."""
    if source.options.format:
        return
    links = {(name, str(item)) for name, items in lists.items() for item in items if is_id(item)}
    meaning = headings.meaning_of(list(lists), weighted=False, is_header=False)
    are_nodes = meaning.is_series and headings.role_of(next(iter(lists)).rstrip("01")) is Role.NODE
    if meaning.edge is not None or meaning.has_ends or meaning.weight is not None or are_nodes:
        other = "their names are those of a table's columns. If they are columns, save them as CSV"
    elif links and all(a != b and (b, a) in links for a, b in links):
        other = "they fit as each vertex's neighbours. If this is a graph, list its edges"
    else:
        return
    source.doubt(
        f"the lists may be no edges, since {other}. If they are edges, pass "
        f"{option('--format', 'hif')}."
    )


def _from_hypergraphx(records: list[dict[str, Any]]) -> RawEdges:
    edges = {}
    weights = {}
    directed = 0
    for number, record in enumerate((r for r in records if r.get("type") == "edge"), 1):
        vertices = record.get("interaction")
        metadata = record.get("metadata")
        if isinstance(vertices, list) and _holds_edges(vertices):  # Its tail and its head.
            vertices = [vertex for part in vertices for vertex in part]
            directed += 1
        edges[number] = vertices
        inner = metadata.get("weight") if isinstance(metadata, dict) else None
        weights[number] = record.get("weight", inner)
    nodes = [r["idx"] for r in records if r.get("type") == "node" and is_id(r.get("idx"))]
    note = f"Read the hypergraph as undirected, ignoring {counted(directed, 'direction')}."
    return replace(from_objects(edges, weights, nodes), notes=[note] if directed else [])
