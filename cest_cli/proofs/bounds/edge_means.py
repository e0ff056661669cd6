"""On the unit sphere |A x^k| ≤ Δ k^(1−k/2), for uniform edges. A single edge attains it.

With m the sum of x_i² over an edge, the inequality of the means gives |Π x_i| ≤ (m/k)^(k/2),
which is at most m k^(−k/2). Summed over the edges, the weights times m come to at most Δ.
"""

from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.runtime.arrays import Floats

REASON = "the inequality of the means on each edge"


def sizes(whole: Analysis) -> Floats:
    """Return the bound on |A x^k| in each component."""
    order = whole.graph.order
    largest = whole.components.maxima(whole.graph.degrees)
    return largest * order ** (1 - order / 2) * (1 + whole.rounding)
