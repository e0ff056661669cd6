import numpy as np
import oracle
import pytest

from cest_cli import Hypergraph, InputError, UsageError, families, scan, solve
from cest_cli.model.problems.problem import Problem
from cest_cli.tasks.scanning import run


def test_an_iterable_may_hold_hypergraphs_arrays_and_sets():
    lines = [families.sunflower(3, 8), families.complete(3, 4).edges, [{"a", "b", "c"}]]
    values = {entry["line"]: entry["eigenvalue"] for entry in scan(lines).best}
    assert values == pytest.approx({1: 2, 2: 3, 3: 1})
    with pytest.raises(InputError, match="weighted=True"):
        scan([Hypergraph.from_edges([(1, 2)], [3])])


@pytest.mark.parametrize("bad", [{"best": 0}, {"at_most": np.nan}, {"method": "cest"}])
def test_a_senseless_question_is_refused(bad):
    with pytest.raises(UsageError, match=next(iter(bad))):
        scan(["3:123"], **bad)


def test_a_line_on_which_the_problem_does_not_exist_is_a_bad_line():
    found = scan(["3:123", "[[1,2,3,4]]", "4:123124"], end="min")
    assert [bad["line"] for bad in found.bad_lines] == [1, 3]
    assert [entry["eigenvalue"] for entry in found.best] == pytest.approx([-1])


def test_a_signless_minimum_agrees_with_an_independent_search():
    graphs = [families.complete(4, 5), families.sunflower(4, 2), families.random(4, 6, 9)]
    problem = Problem.parse("Q", "H", "min")
    wanted = [oracle.search(oracle.dense(graph, "signless"), problem) for graph in graphs]
    found = scan(graphs, "Q", end="min", proof_time=0)
    values = {entry["line"]: entry["eigenvalue"] for entry in found.best}
    assert values == pytest.approx(dict(enumerate(wanted, 1)), abs=1e-7)


def test_ruling_out_rivals_early_keeps_the_winner(monkeypatch):
    monkeypatch.setattr(run, "MOST_RIVALS", 0)
    graphs = [families.random(4, 6, 8, seed) for seed in range(6)]
    wanted = max(solve(graph, "L", proof_time=0).eigenvalue for graph in graphs)
    found = scan(graphs, "L", best=1, jobs=1)
    assert (found.settled, found.best[0]["eigenvalue"]) == (True, pytest.approx(wanted))


@pytest.mark.parametrize(("heavy", "other"), [(1e7, 0.9985), (1e14, 0.5)])
def test_a_heavy_component_hides_no_difference_between_lines(heavy, other):
    """The least eigenvalue of Q on a triangle is its weight."""
    first = [[1, 2, 1], [2, 3, 1], [1, 3, 1], [4, 5, heavy], [5, 6, heavy], [4, 6, heavy]]
    second = [[1, 2, other], [2, 3, other], [1, 3, other]]
    found = scan([first, second], "Q", end="min", weighted=True, at_most=other)
    assert [(line["line"], line["tied"]) for line in found.best] == [(1, False), (2, False)]
    assert found.counterexample["line"] == 1
