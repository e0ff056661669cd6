"""Signs that the edges may not be those that were meant: rules 8, 10 and 13 of the manual."""

import numpy as np

from cest_cli.io.edges.labels import is_text, lookalikes
from cest_cli.io.edges.raw import RawEdges
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, quoted

AS_WRITTEN = f"To read it as it is written, pass {option('--format', 'edges')}."
OTHER_REPEATS = (
    f"If a cell stands for no vertex, name it with {option('--missing')}. For the entries of a "
    f"tensor, pass {option('--as-tensor')}."
)
ROWS_TO_A_SLIP = 20
"""A vertex may be listed twice in one of so many edges."""


def about_repeats(raw: RawEdges, sizes: Ints) -> str | None:
    """`sizes` are those of the edges as sets. A loop such as 2 2 is no slip."""
    shrunk = np.flatnonzero((sizes < np.diff(raw.offsets)) & (sizes > 1))
    if ROWS_TO_A_SLIP * len(shrunk) <= len(sizes):
        return None
    return (
        f"{raw.locate(int(shrunk[0]))}: a vertex is listed twice, as in {len(shrunk):,} of "
        f"{counted(len(sizes), 'edge')}, and an edge is a set. If a weight ends each edge, pass "
        f"{option('--weighted')}."
    )


def about_labels(graph: EdgeSet, raw: RawEdges) -> str | None:
    if not is_text(graph.labels) or (pair := lookalikes(raw.names or ())) is None:
        return None
    position = int((graph.members == graph.labels.tolist().index(pair[1])).argmax())
    where = raw.locate(int(np.searchsorted(graph.offsets, position, "right")) - 1)
    return (
        f"{where}: {quoted(pair[1])} differs from {quoted(pair[0])} only in case, width or a final "
        f"full stop. If such labels are one vertex, pass {option('--ignore-case')}. If not, pass "
        f"{option('--no-ignore-case')}."
    )


def are_twins(graph: EdgeSet, repeats: Ints, originals: Ints) -> bool:
    """Tell whether there are weights, and every edge is listed twice with the same one."""
    if graph.weights is None or 2 * len(repeats) != graph.edge_count:
        return False
    is_each_twice = len(np.unique(originals)) == len(repeats)
    firsts = np.arange(graph.edge_count)
    firsts[repeats] = originals
    return is_each_twice and not graph.given_weights.differ_from(firsts).any()


def about_twins(where: str) -> str:
    return (
        f"{where}: this edge is listed twice with the same weight, and so is every other. To "
        f"count each once, pass {option('--duplicates', 'merge')}. To add them up, pass "
        f"{option('--duplicates', 'sum')}."
    )
