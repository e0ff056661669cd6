"""The hypergraph as it was read, for people."""

import re

import numpy as np

from cest_cli.cli.report.layout import wrap
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.model.settings import MAX_ORDER
from cest_cli.model.subjects import Subject
from cest_cli.model.symmetric.polynomials import powers_in
from cest_cli.model.symmetric.tensor import SymmetricTensor
from cest_cli.runtime.phrases import counted, first_few, printable, quoted
from cest_cli.runtime.words import Json

_PLAIN = re.compile(r"[\w.+#@:/-][\w .+#@:/-]{0,39}")
_MOST_SHOWN = 12
_LABEL_WIDTH = 15


def headline(file: str, graph: Subject) -> str:
    if isinstance(graph, SymmetricTensor):
        return f"{printable(file)}: a symmetric tensor of order {graph.order}, {graph.counts}"
    sizes = [graph.order] if graph.uniform else np.unique([graph.sizes.min(), graph.sizes.max()])
    vertices = counted(graph.vertex_count, "vertex")
    edges = counted(graph.edge_count, "edge" if graph.weights is None else "weighted edge")
    return f"{printable(file)}: {vertices}, {edges} of size {' to '.join(map(str, sizes))}"


def headline_of(record: Json, graph: Subject) -> str:
    count = record["hypergraph"]["components"]
    order = "" if graph.uniform or graph.order > MAX_ORDER else f", order {graph.order}"
    connected = "connected" if count == 1 else f"{count} components"
    top = f"{headline(record['hypergraph']['file'], graph)}{order}, {connected}"
    if isinstance(graph, SymmetricTensor):
        return f"{top}\nFirst term: {first_term(graph)}"
    return f"{top}\nFirst edge: {first_edge(graph)}"


def first_term(tensor: SymmetricTensor) -> str:
    """Return the first term of the form T x^k, which shows how the entries were understood."""
    names = (label if isinstance(label, str) else f"x{label}" for label in tensor.labels_of(0))
    return printable(
        "*".join([f"{tensor.order * tensor.signed_weights[0]:.10g}", *powers_in(names)])
    )


def first_edge(graph: Hypergraph) -> str:
    """A header, a time or a name that was taken for a vertex shows here at once."""
    if not graph.edge_count:
        return "none"
    labels = graph.labels[graph.members[: graph.offsets[1]]].tolist()
    shown = [str(label) if _PLAIN.fullmatch(str(label)) else quoted(label) for label in labels]
    weight = "" if graph.weights is None else f", weight {graph.weights[0]:.10g}"
    return f"{{{first_few(shown, _MOST_SHOWN)}}}{weight}"


def structure(record: Json, graph: Subject) -> str:
    components = str(record["components"])
    if record["components"] > 1:
        noun = "vertex" if isinstance(graph, Hypergraph) else "index"
        components += f" (the largest has {counted(record['largest_component'], noun)})"
    if isinstance(graph, Hypergraph):
        facts = _of_hypergraph(record, graph, components)
    else:
        facts = {
            "File": printable(record["file"]),
            "Order": record["order"],
            "Indices": record["vertices"],
            "Entries": f"{record['edges']}, with sorted indices",
            "First term": first_term(graph),
            "Signs": "no entry is negative"
            if record["nonnegative"]
            else "some entries are negative",
            "Components": components,
        }
    lines = (f"{label:<{_LABEL_WIDTH}}{fact}" for label, fact in facts.items())
    return "\n".join(wrap(line, _LABEL_WIDTH) for line in lines)


def _of_hypergraph(record: Json, graph: Hypergraph, components: str) -> Json:
    sizes = ", ".join(f"{count} of size {size}" for size, count in record["sizes"].items())
    unknown = "unknown: the test reached its work limit"
    if len(record["sizes"]) != 1:
        unknown = "not defined without a single edge size"
    degrees = "{min_degree:.10g} to {max_degree:.10g}, mean {mean_degree:.4g}".format(**record)
    return {
        "File": printable(record["file"]),
        "Vertices": record["vertices"],
        "Edges": f"{record['edges']}, weighted" if record["weighted"] else record["edges"],
        "First edge": first_edge(graph),
        "Edge sizes": sizes or "none",
        "Degrees": degrees,
        "Components": components,
        "Odd-bipartite": {True: "yes", False: "no", None: unknown}[record["odd_bipartite"]],
    }
