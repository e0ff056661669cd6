import copy
import json
import pickle

from cest_cli import solve


def test_the_parts_of_a_result_still_equal_and_print_as_their_strings():
    result = solve([(1, 2, 3, 4)], "L", "h", "MIN")
    for problem in (
        result.problem,
        copy.deepcopy(result.problem),
        pickle.loads(pickle.dumps(result.problem)),
    ):
        parts, words = (
            [problem.tensor, problem.eig, problem.end, result.status],
            ["laplacian", "H", "min", "proved"],
        )
        assert (parts, repr(parts), json.dumps(parts)) == (words, repr(words), json.dumps(words))
        assert [f"{part:>9}" for part in parts] == [f"{word:>9}" for word in words]
        assert set(parts) == set(words)
        assert (problem, problem.coupling) == (result.problem, -1)


def test_a_run_says_why_it_stopped():
    edges = [(1, 2, 3, 4), (4, 5, 6, 7)]
    stops = [
        solve(edges, method="cest", restarts=1, **settings).stop
        for settings in ({}, {"max_iter": 2}, {"time_limit": 1e-9}, {"xtol": 9, "ftol": 9})
    ]
    assert stops == ["converged", "iteration limit", "time limit", "stalled"]
