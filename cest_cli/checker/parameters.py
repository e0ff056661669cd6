"""The parameters by which a scan may group its lines. Weights play no part in them."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_

from .budget import Budget
from .hypergraphs import Graph

KEYS = "edges", "vertices", "max-degree", "diameter", "matching", "pendants"
LINE_ALLOWANCE = 10**6
"""Each line earns this many steps. It covers a matching among a few dozen vertices."""

Spend = Callable[[int], None]
"""This function is told of steps before they are taken, and may raise an error."""


def value_of(key: str, graph: Graph, budget: Budget) -> int | None:
    """Return a parameter's value. A hypergraph that is disconnected or empty has no diameter."""
    budget.earn(LINE_ALLOWANCE)
    edges = [edge for edge, _ in graph.edges]
    degrees = Counter(vertex for edge in edges for vertex in edge)
    masks = [sum(1 << vertex for vertex in edge) for edge in edges]

    def spend(steps: int) -> None:
        budget.spend(steps * (1 + graph.size // 512), f"the {key}")

    if key == "edges":
        return len(edges)
    if key == "vertices":
        return graph.size
    if key == "max-degree":
        return max(degrees.values(), default=0)
    if key == "pendants":
        return sum(sum(degrees[vertex] > 1 for vertex in edge) == 1 for edge in edges)
    if key == "matching":
        return matching_number(masks, spend)
    return _diameter(edges, graph.size, spend)


def _diameter(edges: Sequence[Sequence[int]], size: int, spend: Spend) -> int | None:
    """Each round extends what every vertex reaches by one edge. Sets are the bits of integers."""
    reached = [1 << vertex for vertex in range(size)]
    rounds = 0
    while True:
        spend(sum(map(len, edges)))
        further = list(reached)
        for edge in edges:
            union = reduce(or_, (reached[vertex] for vertex in edge))
            for vertex in edge:
                further[vertex] |= union
        if further == reached:
            return rounds if edges and reached[0] == (1 << size) - 1 else None
        reached = further
        rounds += 1


def matching_number(edges: Sequence[int], spend: Spend) -> int:
    """Return the most disjoint edges, by branch and bound.

    An edge has a bit for each of its vertices.
    """
    smallest = min((edge.bit_count() for edge in edges), default=1)
    best = 0
    most_taken: dict[int, int] = {}
    """The most edges with which each set of left-over vertices has been reached."""
    waiting = [(0, list(edges))]
    while waiting:
        taken, left = waiting.pop()
        spend(3 * len(left))
        best = max(best, taken)
        used = shared = 0
        for edge in left:
            shared |= used & edge
            used |= edge
        if taken + used.bit_count() // smallest <= best or most_taken.get(used, -1) >= taken:
            continue
        most_taken[used] = taken
        contacts = min((edge & shared for edge in left), key=int.bit_count)
        if contacts.bit_count() <= 1:  # Some largest matching has such an edge.
            choices = [next(edge for edge in left if edge & shared == contacts)]
        else:
            vertex = contacts & -contacts
            choices = [edge for edge in left if edge & vertex]
            waiting.append((taken, [edge for edge in left if not edge & vertex]))
        spend(len(choices) * len(left))
        waiting += [(taken + 1, [edge for edge in left if not edge & one]) for one in choices]
    return best
