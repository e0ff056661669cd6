from itertools import combinations

import numpy as np
import oracle
import pytest
from certified import assert_certified
from hypothesis import given, settings

from cest_cli import Hypergraph, check, extremes, families, read, solve
from cest_cli.proofs.squares import cores, effort, relaxations

FANO_COMPLEMENTS = [set(range(7)) - {(i + step) % 7 for step in (0, 1, 3)} for i in range(7)]


@settings(max_examples=14)
@given(
    oracle.hypergraphs(vertices=6)
    | oracle.hypergraphs(vertices=6, weight=oracle.WIDE_WEIGHT)
    | oracle.hypergraphs(mixed=True, vertices=4, weight=oracle.WIDE_WEIGHT)
)
def test_every_bound_holds_and_has_a_certificate(brief, graph):
    results = extremes(graph, restarts=8, max_iter=100)
    rivals = [result.vector for result in results] + list(np.eye(graph.vertex_count))
    for result in results:
        oracle.assert_bounds_hold(graph, result, rivals)
        assert_certified(graph, result)


@pytest.mark.parametrize(
    ("edges", "problem", "kind", "level"),
    [
        (families.random(4, 9, 25).edges, "A H min", "squares", 0),
        (families.random(4, 8, 20).edges, "Q Z min", "squares", 0),
        (families.random(6, 7, 5).edges, "A Z max", "squares", 0),
        (families.random(3, 8, 14).edges, "L Z min", "lifted", 0),
        (families.tight_cycle(4, 6).edges, "A H min", "squares", 1),
        (FANO_COMPLEMENTS, "A H min", "squares", 2),
    ],
)
@pytest.mark.parametrize("weight", [1, 0.1, 1e30])
def test_searched_problems_are_proved(edges, problem, kind, level, weight):
    graph = Hypergraph.from_edges(edges, [weight] * len(edges))
    result = solve(graph, *problem.split())
    (part,) = result.certificate["parts"]
    assert (result.status, part["kind"], part["level"]) == ("proved", kind, level)
    rival = oracle.search(oracle.dense(graph, result.problem.tensor) / weight, result.problem, 12)
    assert result.problem.sign * (result.eigenvalue / weight - rival) > -1e-9
    assert_certified(graph, result)


@pytest.mark.parametrize(
    ("graph", "problem", "kind"),
    [
        (families.squid(4), "Q H max", "means"),
        (families.squid(4), "A H min", "means"),
        (families.squid(3), "L H min", "means"),
        (families.grid(2), "Q Z min", "means"),
        (families.grid(2), "L Z max", "degree"),
        (families.petersen(6), "Q H min", "blow-up"),
        (families.petersen(2), "A Z min", "squares"),
        (families.cycle(2, 1001), "Q H min", "squares"),
        (families.random(2, 500, 2000), "L H max", "squares"),
        (families.blowup(families.cycle(2, 601), 4), "A H min", "blow-up"),
        (families.complete(4, 8), "A Z max", "flattening"),
        (families.complete(3, 6), "A Z min", "flattening"),
        (families.complete(4, 4), "A Z max", "edge-means"),
        (
            Hypergraph.from_edges([range(9), (8, 9, 10), (10, 11), (11,)], mixed=True),
            "Q H max",
            "means",
        ),
    ],
)
def test_each_theorem_has_an_exact_form(graph, problem, kind):
    result = solve(graph, *problem.split(), proof_time=0)
    assert (result.status, result.certificate["parts"][0]["kind"]) == ("proved", kind)
    assert_certified(graph, result)


def test_a_positive_z_minimum_is_proved_across_components():
    block = families.random(4, 6, 9).edges
    one, graph = solve(block, "Q", "Z", "min"), Hypergraph.from_edges(np.vstack([block, block + 6]))
    two = solve(graph, "Q", "Z", "min")
    assert one.eigenvalue > 0.01
    assert (two.status, two.eigenvalue) == ("proved", pytest.approx(one.eigenvalue / 2, rel=1e-9))
    assert_certified(graph, two)
    alone = {**two.certificate, "bound": two.certificate["parts"][0]["bound"]}
    assert not check(graph, alone).verified


def test_lesser_components_are_only_shown_to_lose():
    parts = [families.random(4, 8, 12 + 6 * i, seed=i).edges + 8 * i for i in range(4)]
    graph = Hypergraph.from_edges(np.vstack(parts))
    for problem in "A H min", "A Z max":
        result = solve(graph, *problem.split())
        assert result.status == "proved"
        assert result.eigenvalue == pytest.approx(solve(parts[-1], *problem.split()).eigenvalue)
        assert_certified(graph, result)


@pytest.mark.parametrize("problem", ["A Z max", "A Z min"])
@pytest.mark.parametrize("entries", [14, 1400], ids=["optimised", "charged"])
def test_a_core_narrows_the_interval_of_a_larger_hypergraph(problem, entries, monkeypatch):
    monkeypatch.setattr(relaxations, "TERM_ENTRIES", entries)
    monkeypatch.setattr(cores, "FIRST_CORE", 60)
    monkeypatch.setattr(effort, "DEFAULT_WORK", 6e8)
    edges = np.sort((120 * np.random.default_rng(0).random((400, 4)) ** 1.6).astype(int))
    graph = Hypergraph.from_edges(edges[(np.diff(edges) > 0).all(axis=1)][:220])
    before, after = (
        solve(graph, *problem.split(), restarts=16, backend="scipy", proof_time=t)
        for t in (0, None)
    )
    assert np.ptp(after.bounds[:2]) < 0.9 * np.ptp(before.bounds[:2])
    assert_certified(graph, after)


def test_a_proof_hands_the_search_a_better_vector():
    graph = families.random(4, 9, 25)
    local = solve(graph, "A", "H", "min", method="cest", restarts=1, seed=1)
    result = solve(graph, "A", "H", "min", start=local.vector)
    assert result.eigenvalue < local.eigenvalue - 0.01
    assert (result.status, result.runs) == ("proved", 1)


def test_a_named_method_keeps_its_vector_beside_a_certificate():
    graph = families.random(4, 9, 25)
    plain, certified = (
        solve(graph, "A", "H", "min", method="cest", restarts=1, seed=1, certificate=asked)
        for asked in (False, True)
    )
    assert (plain.certificate, certified.eigenvalue) == (None, plain.eigenvalue)
    assert certified.status == "best found"
    assert certified.bounds.lower == pytest.approx(solve(graph, "A", "H", "min").eigenvalue)
    assert_certified(graph, certified)


def test_a_proof_ends_a_generous_time_limit_early():
    result = solve(families.random(4, 9, 25), "A", "H", "min", time_limit=1e6)
    assert (result.status, result.notes) == ("proved", ())


def test_a_stop_in_the_proof_keeps_the_best_bound(monkeypatch):
    graph = Hypergraph.from_edges(FANO_COMPLEMENTS)
    monkeypatch.setattr(effort.Effort, "is_over", property(lambda self: self.spent > 1e8))
    result = solve(graph, "Q", "H", "min")
    assert result.bounds.lower < result.eigenvalue - 1e-3
    assert result.bounds.lower > 0
    assert_certified(graph, result)


def test_real_data_is_proved(data):
    graph = read(data / "uniform" / "email-Enron-k4.txt")
    result = solve(graph, "A", "Z", "min", proof_time=200, backend="scipy")
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(-0.968077660862))
    assert_certified(graph, result)


def test_the_commands(cest):
    cest.write(
        "g.txt", "".join(f"a{a} a{b} a{c} a{d}\n" for a, b, c, d in combinations(range(5), 4))
    )
    solved = cest.json("solve g.txt --min --certificate p.json.gz --require-proof")
    checked = cest.json("check g.txt p.json.gz --require-proof")
    assert (checked["verified"], checked["bound"]) == (True, solved["bounds"]["lower"])
    assert checked["problem"] == solved["problem"]
    assert (
        "only the theorems"
        in cest("solve g.txt --min --proof-time 0 --certificate open.json").stdout
    )
    assert "do not meet" in cest("check g.txt open.json").stdout
    cest("check g.txt open.json --require-proof", 1)
    cest.write("h.txt", "a0 a1 a2 a3\n")
    assert "does not hold" in cest("check h.txt p.json.gz", 1).stdout
    assert "JSON" in cest("check g.txt h.txt", 2).stderr
    assert ".json" in cest("solve g.txt --certificate p.txt", 2).stderr


def test_another_proof_time_redoes_only_the_unproved_jobs_of_a_batch(cest):
    cest("generate complete -n 5 -o g.txt")
    line = "batch g.txt --max --min --results out.jsonl --no-output"
    runs = [
        cest.json(f"{line} {option}")
        for option in ("--proof-time 0", "--proof-time 0", "", "--proof-time 9")
    ]
    assert [(run["skipped"], run["statuses"]["proved"]) for run in runs] == [
        (0, 1),
        (2, 1),
        (1, 2),
        (2, 2),
    ]
