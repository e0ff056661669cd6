"""The `npy` format: one NumPy array with an edge in each row."""

import numpy as np

from cest_cli.errors import OutputError
from cest_cli.files.names import stem_of
from cest_cli.files.numpy_files import parse_array, storable
from cest_cli.files.target import Target
from cest_cli.formats.numbering import refuse_weights
from cest_cli.formats.source import Source
from cest_cli.formats.variables import PYTORCH_NAME, edge_variables, from_variables
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.hypergraph.phrases import printable
from cest_cli.hypergraph.raw import RawEdges
from cest_cli.messages import option


def read(source: Source) -> RawEdges:
    name = PYTORCH_NAME if stem_of(source.name) == PYTORCH_NAME else "edges"
    return from_variables({name: parse_array(source.content)}, source, first_id=0)


def write(graph: Hypergraph, target: Target) -> list[str]:
    refuse_weights(graph, "An .npy file")
    variables = edge_variables(graph, storable(graph.labels))
    if "edges" not in variables:
        raise OutputError(
            f"{printable(target.path)}: .npy cannot hold edges of mixed sizes. Write an .npz "
            f"file, or keep one size with {option('--order')}."
        )
    with target.open_seekable() as file:
        np.save(file, variables["edges"], allow_pickle=False)
    return []
