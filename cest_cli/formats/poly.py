"""The `poly` format holds a tensor, which `tensors` reads. This refuses it as a hypergraph."""

from cest_cli.errors import InputError
from cest_cli.formats.source import Source
from cest_cli.hypergraph.raw import RawEdges


def read(source: Source) -> RawEdges:
    raise InputError(
        "a polynomial is a tensor, and this needs a hypergraph. Give it to solve, extremes, "
        "verify, compare, info, batch or check."
    )
