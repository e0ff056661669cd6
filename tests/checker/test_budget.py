"""Small certificates that ask for absurd work, and a budget that runs out at each of its uses."""

from itertools import accumulate

import pytest
from checker.small_proofs import (
    A_H_MAX,
    A_Z_MAX,
    EDGE_2,
    TRIANGLE,
    about,
    about_tensor,
    certificate,
    contest,
    line,
    malformation,
    p_radius,
    part,
    root,
    same,
    scan,
    squares_part,
    too_much,
    why_malformed,
)

from cest_cli.checker import budget, whole


def path(size):
    return [(i, i + 1) for i in range(size - 1)]


def unlike_fractions(count):
    """Their denominators are long, and share hardly any factor."""
    return [f"1/{2**4000 + j}" for j in range(count)]


def test_a_long_vector_at_a_high_order():
    proof = certificate(A_H_MAX, "1", part("means", 64, entries=[2**4095] * 64))
    assert why_malformed([tuple(range(64))], proof) == too_much("a vector")


def test_the_words_of_a_short_edge_at_a_high_order():
    proof = about([range(32)], certificate(A_H_MAX, "1", squares_part("squares", 32)), order=64)
    assert malformation(proof) == too_much("the form")


def test_a_weighted_lifting_at_a_high_order():
    proof = certificate(A_Z_MAX, "1", squares_part("weighted-lifted", 31))
    assert why_malformed([tuple(range(31))], proof) == too_much("the form")


def test_a_large_matrix():
    proof = certificate(A_H_MAX, "2", part("characteristic", 400, **root([1, -2], "2", "2")))
    assert why_malformed(path(400), proof) == too_much("the matrix")


def test_a_long_interval_for_a_high_degree():
    exact = root([1, *[0] * 511, -1], "1", f"1.{1:01000}")
    proof = certificate(A_H_MAX, "2", part("characteristic", 2, **exact))
    assert why_malformed(EDGE_2, proof) == too_much("the polynomial")


def test_long_numbers_in_a_field_of_high_degree():
    number = [2**1000] * 512
    vector = {
        "powers": [number],
        "classes": [0, 0],
        "products": [{"classes": [0, 0], "value": number}],
    }
    perron = part("perron", 2, **root([1, *[0] * 511, -1], "1", "1"), **vector)
    assert why_malformed(EDGE_2, certificate(A_H_MAX, "1", perron)) == too_much("the eigenvector")


def test_weights_with_no_common_denominator_of_a_sane_length():
    proof = certificate(A_H_MAX, "1", part("means", 121))
    assert malformation(about(path(121), proof, weights=unlike_fractions(120))) == too_much(
        "the fractions"
    )


def test_entries_whose_norm_has_no_sane_length():
    values = dict(zip(path(81), unlike_fractions(80), strict=True))
    proof = about_tensor(values, certificate(A_Z_MAX, "1", part("frobenius", 81)))
    assert malformation(proof) == too_much("the norm")


CLIQUES = part("cliques", 3, parts=[squares_part("simplex", 3)])
TIED = line(TRIANGLE, "2") | {"same": same([0] * 3, [0] * 3)}
GROUPED = {"group_by": ["diameter", "matching"], "groups": [contest(1, value=[1, 1])]}
TRUE = {
    "cliques": (
        about(TRIANGLE, certificate(p_radius(1), "3/5", CLIQUES), weights=[1, "1/9", "1/9"]),
        {"the parts", "the cliques"},
    ),
    "tensor": (
        about_tensor({(0, 1): 1}, certificate(A_H_MAX, "1", squares_part("squares", 2))),
        {"the form"},
    ),
    "scan": (
        scan(A_H_MAX, line(TRIANGLE, "2"), TIED, **GROUPED),
        {"the colours", "the diameter", "the matching"},
    ),
}


@pytest.mark.parametrize(("proof", "tasks"), TRUE.values(), ids=TRUE)
def test_wherever_the_budget_runs_out_there_is_no_verdict(monkeypatch, proof, tasks):
    """These tasks overrun only after seconds of real work, so the budget is made small."""
    spent = []
    with monkeypatch.context() as patch:
        patch.setattr(budget.Budget, "spend", lambda _, steps, task: spent.append((steps, task)))
        whole.check(proof)
    assert {task for _, task in spent} >= tasks

    monkeypatch.setattr(budget.Budget, "earn", lambda *_: None)
    totals = list(accumulate(steps for steps, _ in spent))
    for total, (steps, task) in zip(totals, spent, strict=True):
        if steps:
            monkeypatch.setattr(budget, "BASE", total - 1)
            assert malformation(proof).endswith(too_much(task))
    monkeypatch.setattr(budget, "BASE", totals[-1])
    assert whole.check(proof)
