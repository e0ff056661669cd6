"""Noticing scores that rounding errors could move, although their eigenvalue is proved."""

import math
from dataclasses import replace

import numpy as np

from cest_cli.model.hypergraph.edge_set import first_vertices
from cest_cli.model.hypergraph.model import Hypergraph
from cest_cli.runtime.arrays import Floats, offsets_of

PEAK = math.log(1e-2)
VALLEY = math.log(1e-5)
"""These heights are relative to the largest entry.

Across a valley, the spectral gap is about the square of its depth.
"""


def about_valleys(name: str, graph: Hypergraph, logs: Floats) -> tuple[str, ...]:
    """Return a note if large entries are joined only through tiny ones. For H they are x^(k/2)."""
    heights = logs - logs.max()
    is_high = (heights > VALLEY)[graph.members]
    if is_high.all():
        return ()
    counts = np.add.reduceat(is_high, graph.offsets[:-1], dtype=np.int64)
    high = replace(graph, members=graph.members[is_high], offsets=offsets_of(counts[counts > 0]))
    peaks = first_vertices(high)[heights > PEAK]
    if (peaks == peaks[0]).all():
        return ()
    return (
        f"For {name}, parts that are only weakly joined have all but the same eigenvalue. That "
        "value is sure, but how the scores are shared between those parts is not.",
    )
