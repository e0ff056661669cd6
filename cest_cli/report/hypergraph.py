"""The hypergraph as it was read, for people."""

import re

import numpy as np

from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import counted, first_few, printable, quoted
from cest_cli.report.layout import wrap
from cest_cli.words import Record

_PLAIN = re.compile(r"[\w.+#@:/-][\w .+#@:/-]{0,39}")
_MOST_SHOWN = 12
_LABEL_WIDTH = 15


def headline(file: str, graph: Hypergraph) -> str:
    sizes = [graph.order] if graph.uniform else np.unique([graph.sizes.min(), graph.sizes.max()])
    vertices = counted(graph.vertex_count, "vertex")
    edges = counted(graph.edge_count, "edge" if graph.weights is None else "weighted edge")
    return f"{printable(file)}: {vertices}, {edges} of size {' to '.join(map(str, sizes))}"


def headline_of(record: Record, graph: Hypergraph) -> str:
    count = record["hypergraph"]["components"]
    order = "" if graph.uniform else f", order {graph.order}"
    connected = "connected" if count == 1 else f"{count} components"
    top = f"{headline(record['hypergraph']['file'], graph)}{order}, {connected}"
    return f"{top}\nFirst edge: {first_edge(graph)}"


def first_edge(graph: Hypergraph) -> str:
    """A header, a time or a name that was taken for a vertex shows here at once."""
    if not graph.edge_count:
        return "none"
    labels = graph.labels[graph.members[: graph.offsets[1]]].tolist()
    shown = [str(label) if _PLAIN.fullmatch(str(label)) else quoted(label) for label in labels]
    weight = "" if graph.weights is None else f", weight {graph.weights[0]:.10g}"
    return f"{{{first_few(shown, _MOST_SHOWN)}}}{weight}"


def structure(record: Record, graph: Hypergraph) -> str:
    sizes = ", ".join(f"{count} of size {size}" for size, count in record["sizes"].items())
    unknown = "unknown: the test reached its work limit"
    if len(record["sizes"]) != 1:
        unknown = "not defined without a single edge size"
    components = str(record["components"])
    if record["components"] > 1:
        components += f" (the largest has {counted(record['largest_component'], 'vertex')})"
    degrees = "{min_degree:.10g} to {max_degree:.10g}, mean {mean_degree:.4g}".format(**record)
    facts = {
        "File": printable(record["file"]),
        "Vertices": record["vertices"],
        "Edges": f"{record['edges']}, weighted" if record["weighted"] else record["edges"],
        "First edge": first_edge(graph),
        "Edge sizes": sizes or "none",
        "Degrees": degrees,
        "Components": components,
        "Odd-bipartite": {True: "yes", False: "no", None: unknown}[record["odd_bipartite"]],
    }
    lines = (f"{label:<{_LABEL_WIDTH}}{fact}" for label, fact in facts.items())
    return "\n".join(wrap(line, _LABEL_WIDTH) for line in lines)
