from math import comb

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

from cest_cli import families, scan, solve
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.proofs.bounds import grid
from cest_cli.runtime.progress import Progress


def bounds(graph):
    everything = lambda lower, _: np.ones(len(lower), bool)  # noqa: E731
    return [float(end[0]) for end in grid.lagrangians(Batch.of_one(graph), everything, Progress())]


@pytest.mark.parametrize(("order", "size"), [(2, 7), (3, 4), (3, 7), (4, 6)])
def test_the_bounds_lie_closely_around_a_complete_hypergraph(order, size):
    lower, upper = bounds(families.complete(order, size))
    assert lower <= order * comb(size, order) / size**order <= upper < 1.05 * lower


@settings(max_examples=25)
@given(oracle.hypergraphs((2, 3, 4), vertices=6))
def test_even_a_coarse_grid_holds_the_true_value(graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "POINTS", (60,))
        lower, upper = bounds(graph)
    result = solve(graph, p=1)
    assert lower <= result.bounds.upper and result.bounds.lower <= upper


def test_a_scan_ranks_as_solving_each_line_does():
    lines = [families.random(3, 6, 8 + seed % 6, seed).edge_list for seed in range(30)]
    values = sorted((solve(line, lagrangian=True).eigenvalue for line in lines), reverse=True)
    found = scan(lines, lagrangian=True, best=3)
    assert [line.eigenvalue for line in found.best] == pytest.approx(values[:3])
