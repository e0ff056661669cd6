"""Which sizes of edges make a tensor, and what to tell the user about others."""

import numpy as np

from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option

_SIZES_LISTED = 30

ONLY_LOOPS = (
    "A tensor needs edges of 2 or more: put all the vertices of an edge in one row, with spaces or "
    "commas between them."
)


def check_order(graph: EdgeSet) -> None:
    """A hypergraph may have edges of any size, until a tensor is made of it."""
    if graph.order > MAX_ORDER:
        raise InputError(
            f"The largest edge has {graph.order:,} vertices, above the limit of {MAX_ORDER} on a "
            f"tensor's order. Read it with {option('--max-size', MAX_ORDER)} to leave out the "
            "larger edges. The rankings by node-edge, degree and clique have no such limit."
        )


def all_in_one_tensor(largest: int) -> str:
    if largest <= MAX_ORDER:
        return f"{option('--mixed')} to keep them all in one tensor"
    options = f"{option('--mixed')} {option('--max-size', MAX_ORDER)}"
    return f"{options} to keep all that fit in one tensor"


def census(sizes: Ints) -> str:
    distinct, counts = np.unique(sizes, return_counts=True)
    parts = [f"{counts[i]:,} of size {size}" for i, size in enumerate(distinct[:_SIZES_LISTED])]
    if len(distinct) > _SIZES_LISTED:
        parts.append(f"{counts[_SIZES_LISTED:].sum():,} larger, up to size {distinct[-1]}")
    return ", ".join(parts)
