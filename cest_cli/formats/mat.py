"""The `mat` format: a MATLAB file with an m × k matrix of vertices counted from 1."""

import numpy as np

from cest_cli.files.mat_files import parse_variables, save_variables, storable
from cest_cli.files.target import Target
from cest_cli.formats.source import Source
from cest_cli.formats.variables import (
    edge_variables,
    from_variables,
)
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.raw import RawEdges


def read(source: Source) -> RawEdges:
    return from_variables(parse_variables(source.content), source, first_id=1)


def write(graph: Hypergraph, target: Target) -> list[str]:
    ids = np.arange(1.0, graph.vertex_count + 1)
    variables = edge_variables(graph, ids, object)
    if not np.array_equal(graph.labels, ids):
        variables["labels"] = storable(graph.labels)
    save_variables(variables, target)
    return []
