"""The bound at each level, against an interior-point solver on a program written afresh."""

from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product

import clarabel
import numpy as np
import pytest
import scipy.sparse as sp
from certified import assert_certified

from cest_cli import families, solve
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.squares import piece_proof, stopping
from cest_cli.proofs.squares.douglas_rachford import DouglasRachford
from cest_cli.proofs.squares.effort import Effort
from cest_cli.proofs.squares.form import form_of
from cest_cli.proofs.squares.levels import Levels
from cest_cli.runtime.progress import Progress


def by_clarabel(graph, problem, level):
    """The largest sign · T x^4 over moments with B x^4 = 1, both times (Σ x²)^level."""
    n, numbers = graph.vertex_count, defaultdict(lambda: len(numbers))
    f = Counter({(v,) * 4: problem.diagonal * d for v, d in enumerate(graph.degrees)})
    f.update({tuple(edge): 4 * problem.coupling for edge in graph.edges.tolist()})
    pairs = (
        product(range(n), repeat=2) if problem.eig == "Z" else zip(range(n), range(n), strict=True)
    )
    g = Counter(tuple(sorted(pair * 2)) for pair in pairs)
    basis = list(combinations_with_replacement(range(n), 2 + level))
    cells = [
        (numbers[tuple(sorted(a + b))], 1 if a == b else 2**0.5)
        for j, b in enumerate(basis)
        for a in basis[: j + 1]
    ]

    def linear(form):
        row = np.zeros(len(numbers))
        for (term, value), extra in product(form.items(), product(range(n), repeat=level)):
            row[numbers[tuple(sorted(term + 2 * extra))]] += value
        return row

    columns, values = zip(*cells, strict=True)
    moments = sp.csc_matrix((values, (range(len(cells)), columns)))
    signs = sp.eye(len(numbers)).tocsr()[: len(numbers) * problem.is_nonnegative]
    matrix = sp.vstack([sp.csr_matrix(linear(g)), -signs, -moments], "csc")
    cones = [
        clarabel.ZeroConeT(1),
        clarabel.NonnegativeConeT(signs.shape[0]),
        clarabel.PSDTriangleConeT(len(basis)),
    ]
    quiet = clarabel.DefaultSettings()
    quiet.verbose = False
    right, nothing = np.eye(1, matrix.shape[0])[0], sp.csc_matrix((len(numbers),) * 2)
    return (
        -clarabel.DefaultSolver(nothing, -problem.sign * linear(f), matrix, right, cones, quiet)
        .solve()
        .obj_val
    )


@pytest.mark.parametrize("problem", ["A H min", "Q Z min", "A Z max"])
@pytest.mark.parametrize("graph", [families.tight_cycle(4, 6), families.random(4, 6, 8)])
def test_the_bound_at_each_level_is_clarabels(graph, problem):
    problem = Problem.parse(*problem.split())
    levels = Levels(form_of(graph, problem), Effort(Progress()))
    for level in range(2):
        metric, wanted = levels.propose().metric, by_clarabel(graph, problem, level)
        splitting = DouglasRachford(metric, 0.9 * wanted, np.ones(graph.vertex_count))
        for _ in range(30):
            for _ in range(50):
                splitting.step()
            if (bound := metric.bound(splitting.point, splitting.mu)) < wanted + 1e-5 * abs(wanted):
                break
            splitting.tune(bound, -np.inf)
        assert bound == pytest.approx(wanted, rel=1e-4)


def test_closing_in_early_still_ends_at_clarabels_bound(monkeypatch):
    monkeypatch.setattr("cest_cli.proofs.squares.levels.MAX_DEGREE", 4)
    monkeypatch.setattr(piece_proof, "SPLITTING_ROUND", 8)
    monkeypatch.setattr(
        stopping.SplittingRounds, "wants_closing_in", lambda self, **_: self.count == 2
    )
    graph = families.tight_cycle(4, 6)
    result = solve(graph, end="min")
    wanted = by_clarabel(graph, result.problem, 0)
    assert result.status == "best found"
    assert wanted * (1 - 1e-7) < -result.bounds.lower < wanted * (1 + 1e-3)
    assert_certified(graph, result)
