"""Hypergraphs that hide a good vector, and what a test of the search needs to look for it."""

import numpy as np

from cest_cli import Hypergraph, families
from cest_cli.model.problems.problem import Problem
from cest_cli.runtime.progress import Progress
from cest_cli.search.annealing.chains import Chains
from cest_cli.search.annealing.objective import Objective, precision_for
from cest_cli.search.annealing.region import Region


def hidden_signs(vertices, edge_count, frustrated, seed):
    """A 4-graph with signs that make every edge's product negative, but for a share of them."""
    stream = np.random.default_rng(seed)
    signs = stream.choice([-1.0, 1.0], vertices)
    edges = stream.permutation(families.random(4, vertices, 4 * edge_count, seed).edges)
    is_negative = signs[edges].prod(axis=1) < 0
    wrong = round(frustrated * edge_count)
    edges = np.vstack([edges[is_negative][: edge_count - wrong], edges[~is_negative][:wrong]])
    graph = Hypergraph.from_edges(edges)
    return graph, signs[graph.labels]


def least_with_signs(graph, signs):
    """A value of A x^4 / Σ x^4 near the least for these signs, by a shifted power iteration."""
    x = signs.copy()
    for _ in range(200):
        products = x[graph.edges].prod(axis=1)
        pulls = np.bincount(graph.edges.ravel(), np.repeat(-products, 4)) / x
        x = np.cbrt(pulls + graph.degrees.mean() * x**3)
        x /= np.abs(x).max()
    return quotient(graph, x)


def quotient(graph, x):
    return 4 * x[graph.edges].prod(axis=1).sum() / (x**4).sum()


def chains_on(graph, problem="A H min", seed=0, compiled=True):
    region = Region(graph, Problem.parse(*problem.split()))
    objective = Objective(region, compiled, precision_for(region))
    return Chains(objective, 16, np.random.default_rng(seed), Progress())
