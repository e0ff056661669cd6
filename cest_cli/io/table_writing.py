"""Writing the formats `edges` and `pairs`, so that they read back with no options."""

import numpy as np

from cest_cli.io.options import ReadOptions
from cest_cli.io.output.target import Target
from cest_cli.io.reading import load_source
from cest_cli.io.source import AS_WRITTEN, NO_HEADER, Source
from cest_cli.io.text import printing
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.errors import InputError


def write(graph: Hypergraph, target: Target, kind: str) -> list[str]:
    """A first line vouches for edges that a rule would refuse, or take for something else."""
    notes = printing.about_labels(graph.labels)
    separator = target.separator
    text = (_as_pairs if kind == "pairs" else _as_edges)(graph, separator)
    has_header = kind == "pairs" or graph.weights is not None
    marks = [b""] if has_header else [b"", AS_WRITTEN]
    last_resort = AS_WRITTEN if has_header else NO_HEADER
    target.write([next((m for m in marks if _reads_back(m + text, graph)), last_resort), text])
    return notes


def _as_edges(graph: Hypergraph, separator: str) -> bytes:
    cells = printing.label_cells(graph.labels, separator)[graph.members]
    offsets = graph.offsets
    header = ""
    if graph.weights is not None:
        header = separator.join([*(f"v{i + 1}" for i in range(graph.sizes.max())), "weight\n"])
        weights = printing.weight_cells(graph.given_weights)
        cells, offsets = printing.with_cells(cells, offsets, weights, first=False)
    return b"".join([header.encode(), *printing.lines_of_rows(cells, offsets, separator)])


def _as_pairs(graph: Hypergraph, separator: str) -> bytes:
    edges = np.repeat(np.arange(graph.edge_count), graph.sizes)
    columns = {
        "node": printing.label_cells(graph.labels, separator)[graph.members],
        "edge": printing.label_cells(np.arange(1, graph.edge_count + 1))[edges],
    }
    if graph.weights is not None:
        columns["weight"] = printing.weight_cells(graph.given_weights)[edges]
    lines = printing.lines_of_columns(*columns.values(), separator=separator)
    return b"".join([f"{separator.join(columns)}\n".encode(), *lines])


def _reads_back(text: bytes, graph: Hypergraph) -> bool:
    try:
        copy = load_source(Source.of_text(text, ReadOptions()), for_tensor=False)
    except InputError:
        return False
    has_weights = copy.weights is not None
    return np.array_equal(copy.offsets, graph.offsets) and has_weights == (
        graph.weights is not None
    )
