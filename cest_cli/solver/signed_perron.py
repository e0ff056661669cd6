"""The vector to try before any search: the Perron vector behind the bound, with suitable signs.

The bound gives every term its best sign. So if nearly all the weight can have it, this vector meets
the bound. Otherwise it is a good first start.
"""

from typing import Any

import numpy as np

from cest_cli.model.hypergraph.components import Components
from cest_cli.model.hypergraph.edge_set import EdgeSet, edges_within, restrict
from cest_cli.model.hypergraph.elimination import Parity
from cest_cli.model.hypergraph.parity import odd_signs, unsatisfied
from cest_cli.model.problems.problem import Problem
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.model.tensors.whole import Whole
from cest_cli.proofs.bounds import odd_bipartite
from cest_cli.proofs.bounds.analysis import Analysis
from cest_cli.proofs.bounds.bound import ComponentBounds
from cest_cli.proofs.perron.iteration import perron
from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.search.signs import greedy_signs, odd_factors

FEW_DEFECTS = 0.01
"""If at most this share of the edges have the wrong sign, the vector is made to avoid them."""


def signed_perron(whole: Whole[Any], problem: Problem, bounds: ComponentBounds) -> Floats | None:
    """Return that vector on the open component with the highest bound, if signs matter there."""
    is_h = problem.is_h_at(whole.graph.order)
    if problem.is_nonnegative or (bounds.bests is None and not is_h) or whole.progress.stopped:
        return None
    part, vertices = whole.part(
        int(np.where(bounds.unsettled, bounds.upper_bounds, -np.inf).argmax())
    )
    whole.progress.begin("Choosing signs")
    if bounds.bests is None:
        candidates = _for_a_hypergraph(part, problem)
    else:
        candidates = _for_a_tensor(part, problem, bounds.bests.vectors[vertices])
    tensor = Tensor(part.graph, problem, part.backend)
    x = np.zeros(whole.graph.vertex_count)
    x[vertices] = candidates[0]
    if len(candidates) > 1:
        x[vertices] = max(candidates, key=lambda x: problem.sign * tensor.measure(x)[0])
    return x


def _for_a_hypergraph(part: Any, problem: Problem) -> list[Floats]:
    sizes = part.perron(problem).positive
    candidates = [_signed(sizes, greedy_signs(part.graph, sizes, part.backend.compiled))]
    if odd_bipartite.applies(part.graph, problem) and part.signs().parity is Parity.IMPOSSIBLE:
        is_negative = part.signs().is_negative
        is_wrong = unsatisfied(part.graph, is_negative)
        if is_wrong.mean() <= FEW_DEFECTS:
            candidates.append(_signed(_avoiding(part, problem, is_wrong, sizes), is_negative))
    return candidates


def _avoiding(part: Analysis, problem: Problem, is_wrong: Flags, sizes: Floats) -> Floats:
    """Return the Perron vector with the smallest entry of each of these edges held at 0.

    On a long, thin hypergraph it falls off so gently toward them that it loses almost nothing.
    """
    graph = part.graph
    wrong = graph.edges[is_wrong]
    is_kept = np.ones(graph.vertex_count, bool)
    is_kept[wrong[np.arange(len(wrong)), sizes[wrong].argmin(axis=1)]] = False
    if not len(edges := edges_within(graph, is_kept)):
        return sizes
    rest, vertices = restrict(graph, edges)
    components = Components(rest)
    largest, own = components.part(int(components.vertex_counts.argmax()))
    diagonal = problem.sign * problem.diagonal * graph.degrees[vertices[own]]
    tensor = Tensor(largest, problem, part.backend)
    x = np.zeros(graph.vertex_count)
    x[vertices[own]] = perron(tensor, diagonal, part.rounding, part.tol, part.progress).vector
    return x


def _for_a_tensor(part: Whole[Any], problem: Problem, sizes: Floats) -> list[Floats]:
    terms: EdgeSet = odd_factors(part.graph, -problem.sign * part.graph.signed_weights)
    if not terms.edge_count:
        return [sizes]
    compiled = part.backend.compiled
    sides = (
        greedy_signs(terms, sizes, compiled),
        odd_signs(terms, compiled, part.progress).is_negative,
    )
    return [_signed(sizes, side) for side in sides]


def _signed(sizes: Floats, is_negative: Flags) -> Floats:
    return np.where(is_negative, -sizes, sizes)
