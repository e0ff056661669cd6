"""A scan's order, ties and gates where doubles cannot decide them."""

import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
import sympy

from cest_cli import check, scan

K4 = list(combinations(range(4), 2))
K4_MINUS = [(1, 2, 3), (1, 2, 4), (1, 3, 4)]


def broom(tail):
    """Each edge of the tail adds about a seventh as much as the one before."""
    petals = [(0, 2 * i + 1, 2 * i + 2) for i in range(7)]
    return petals + [(14 + 2 * i, 15 + 2 * i, 16 + 2 * i) for i in range(tail)]


def certified(tmp_path, lines, **keywords):
    found = scan(lines, certificate=tmp_path / "c.json", jobs=1, **keywords)
    checked = check(lines, tmp_path / "c.json", weighted=keywords.get("weighted", False))
    assert checked.verified, checked.failure
    assert (checked.winner, checked.unique) == (found.best[0]["line"], found.unique)
    assert (checked.hypergraphs, checked.margin == 0) == (found.hypergraphs, found.margin == 0)
    return found, checked


def test_values_that_share_twenty_digits_are_told_apart(tmp_path):
    found, _ = certified(tmp_path, [broom(tail) for tail in (26, 28, 27)])
    assert [line["line"] for line in found.best] == [2, 3, 1]
    assert (found.settled, found.unique, found.margin) == (True, True, 0)
    assert not any(line["tied"] or line["unseparated"] for line in found.best)


@pytest.mark.parametrize(
    ("tensor", "end", "lowest"), [("A", "max", False), ("A", "min", True), ("L", "max", False)]
)
def test_small_graphs_are_in_sympys_order(tmp_path, tensor, end, lowest):
    graphs = [g for g in nx.graph_atlas_g()[:53] if g.edges and not nx.number_of_isolates(g)]
    matrix_of = nx.adjacency_matrix if tensor == "A" else nx.laplacian_matrix
    polynomials = [sympy.Matrix(matrix_of(g).toarray()).charpoly() for g in graphs]
    roots = [p.real_roots()[-1 if end == "max" else 0].evalf(50).round(40) for p in polynomials]
    lines = [list(g.edges) for g in graphs]
    found, _ = certified(tmp_path, lines, tensor=tensor, end=end, lowest=lowest, best=len(lines))
    sign = 1 if lowest else -1
    order = sorted(range(len(lines)), key=lambda i: (sign * roots[i], i))
    assert [line["line"] - 1 for line in found.best] == order
    tied = {i for a, b in pairwise(order) if roots[a] == roots[b] for i in (a, b)}
    assert {line["line"] - 1 for line in found.best if line["tied"]} == tied
    assert (found.settled, found.margin) == (True, 0)


@pytest.mark.parametrize("keywords", [{}, {"p": 5}, {"lagrangian": True}])
def test_relabellings_tie(tmp_path, keywords):
    draw = random.Random(0)
    edges = draw.sample(list(combinations(range(5), 3)), 5)
    orders = [draw.sample(range(5), 5) for _ in range(14)]
    lines = [[[order[v] for v in edge] for edge in edges] for order in orders]
    found, _ = certified(tmp_path, lines, best=2, **keywords)
    assert [(line["line"], line["tied"]) for line in found.best] == [(1, True), (2, True)]
    assert (found.hypergraphs, found.settled, found.unique, found.margin) == (14, True, False, 0)


def test_loose_cycles_of_two_lengths_tie(tmp_path):
    cycles = [[(2 * i, 2 * i + 1, (2 * i + 2) % (2 * m)) for i in range(m)] for m in (3, 5)]
    found, _ = certified(tmp_path, cycles, tensor="Q")
    assert all(line["tied"] for line in found.best)


def test_a_gate_is_exact():
    assert scan([K4], at_most="2.99999997").counterexample["line"] == 1
    found = scan([[(1, 2)], K4, K4], at_most=3)
    assert (found.counterexample, found.undecided, found.attaining) == (None, None, [2, 3])


@pytest.mark.parametrize(
    "keywords", [{"at_most": "12^(1/3)"}, {"at_most": "4/81", "lagrangian": True}]
)
def test_cases_of_equality(tmp_path, keywords):
    found, checked = certified(tmp_path, [[(1, 2, 3)], K4_MINUS], **keywords)
    assert (found.attaining, found.margin, found.undecided) == ([2], 0, None)
    assert checked.gates[0]["outcome"] == "passed"


def test_a_counterexample_has_the_bounds_that_decided_it():
    found = scan([K4_MINUS], lagrangian=True, at_least="4/81 + 10^-30", jobs=1)
    assert found.counterexample["bounds"]["upper"] == pytest.approx(4 / 81, rel=1e-15)


def test_heavy_edges_do_not_blur_light_ones(tmp_path):
    heavy = [[4, 5, 1e6], [4, 6, 1e6], [5, 6, 1e6]]
    lines = [[[1, 2, w], [1, 3, w], [2, 3, w], *heavy] for w in (1, 1.0004, 1.0008)]
    found, _ = certified(tmp_path, lines, tensor="Q", end="min", weighted=True, at_most=1)
    assert [(line["line"], line["tied"]) for line in found.best] == [(3, 0), (2, 0), (1, 0)]
    assert found.counterexample["line"] == 2


def test_a_bad_line_leaves_a_scan_unsettled_and_uncertified(tmp_path):
    found = scan([K4, "[[1,2"], certificate=tmp_path / "c.json")
    assert (found.settled, found.unique, found.certificate_file) == (False, False, None)


def test_a_repeated_vertex_is_a_doubt():
    assert "repeats a vertex" in scan(["[[1,1,2],[2,3]]"], strict=False).warnings[0]
    assert scan(["[[1,1,2],[2,3]]"]).errors == 1
