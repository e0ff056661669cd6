"""Other libraries' hypergraphs and graphs, known by the module of their class. None is imported."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from cest_cli.runtime.errors import InputError


class Export(NamedTuple):
    edges: list[list[Any]]
    weights: list[Any] | None
    vertices: int
    notes: tuple[str, ...]
    edge_ids: list[Any] | None = None


def export(value: Any) -> Export | None:
    """Return a library's hypergraph as lists, or None if no known library made the value."""
    for kind in type(value).__mro__:
        if reader := _READERS.get(library := kind.__module__.partition(".")[0]):
            try:
                return reader(value)
            except (AttributeError, TypeError) as error:
                raise InputError(
                    f"this {type(value).__name__} of {library} holds no edges that can be read. "
                    "Give the whole graph or hypergraph, or a list of its edges."
                ) from error
    return None


def _networkx(value: Any) -> Export:
    is_graph = hasattr(value, "is_multigraph")
    view = value.edges if is_graph else value
    name = type(view).__name__
    if "Edge" not in name:
        raise TypeError
    # A view that was asked for data, as by G.edges(data="cost"), has it last in each item.
    items = list(view(data=True) if callable(view) else view)
    has_data = callable(view) or view._data is not False
    data = [item[-1] for item in items] if has_data else _attributes(view, items)
    weights = [each.get("weight") if isinstance(each, Mapping) else each for each in data]
    if "Multi" in name:  # Parallel edges add up, as in NetworkX's own matrices.
        weights = [1 if weight is None else weight for weight in weights]
    edges = (item[:2] for item in items)
    directed = name.startswith(("In", "Out"))
    return _export(edges, weights, len(value) if is_graph else 0, directed)


def _attributes(view: Any, items: list[Any]) -> list[Any]:
    """Look up the attributes of the edges in a view that lists none.

    Parallel edges come in the order that the graph has them in.
    """
    name = type(view).__name__
    pairs = [item[1::-1] if name.startswith("In") else item[:2] for item in items]
    if "Multi" not in name:
        return [view._adjdict[u][v] for u, v in pairs]
    parallel = {(u, v): iter(view._adjdict[u][v].values()) for u, v in pairs}
    return [next(parallel[pair]) for pair in pairs]


def _xgi(value: Any) -> Export:
    view = getattr(value, "edges", value)
    edges = view.members(dtype=dict)
    directed = hasattr(view, "dimembers")
    weights = [view[edge].get("weight") for edge in edges]
    export = _export(edges.values(), weights, getattr(value, "num_nodes", 0), directed)
    return export._replace(edge_ids=list(edges))


def _hypernetx(value: Any) -> Export:
    edges = value.incidence_dict
    weights = []
    for edge in edges:
        properties = value.edges[edge].properties
        # The field is 1 by default, which is no weight that the user gave.
        own = None if properties.get("weight") == 1 else properties.get("weight")
        other = properties.get("misc_properties") or {}
        weights.append(other.get("weight", own))
    export = _export(edges.values(), weights, len(value.nodes), directed=False)
    return export._replace(edge_ids=list(edges))


def _hypergraphx(value: Any) -> Export:
    if type(value).__name__ != "Hypergraph":  # The edges of its other classes are nested.
        raise TypeError
    return _export(value.get_edges(), value.get_weights(), value.num_nodes(), directed=False)


def _export(
    edges: Iterable[Iterable[Any]], weights: list[Any], count: int, directed: bool
) -> Export:
    lists = [list(edge) for edge in edges]
    distinct = {vertex for edge in lists for vertex in edge}
    notes: tuple[str, ...] = ("Read the edges as undirected.",) if directed else ()
    if not any(all(isinstance(v, kind) for v in distinct) for kind in (Integral, str)):
        spelled = ({vertex: spell(vertex) for vertex in distinct} for spell in (str, repr))
        names = next((each for each in spelled if len(set(each.values())) == len(distinct)), None)
        if names is None:
            raise InputError("two vertices print alike. Relabel them as whole numbers or text.")
        lists = [[names[vertex] for vertex in edge] for edge in lists]
        notes += ("Labelled each vertex by the text that it prints as.",)
    filled = [1 if weight is None else weight for weight in weights]
    return Export(lists, filled if any(w is not None for w in weights) else None, count, notes)


_READERS: dict[str, Callable[[Any], Export]] = {
    "networkx": _networkx,
    "xgi": _xgi,
    "hypernetx": _hypernetx,
    "hypergraphx": _hypergraphx,
}
