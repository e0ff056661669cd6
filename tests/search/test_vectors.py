import numpy as np
import pytest

from cest_cli import families, solve

PETALS = families.sunflower(3, 5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["auto", "cest"])
def test_a_maximum_of_a_has_no_negative_entry(method, seed):
    edges = [(1, 2, 3), (1, 2, 4), (1, 2, 5), (5, 6, 7), (6, 7, 8)]
    result = solve(edges, eig="Z", seed=seed, method=method)
    assert result.eigenvalue == pytest.approx(1)
    assert not np.signbit(result.vector).any()


@pytest.mark.parametrize("method", ["auto", "cest"])
def test_a_vector_that_is_not_unique_gets_a_note(method):
    assert "not unique" in solve(PETALS, eig="Z", method=method).notes[0]


@pytest.mark.parametrize("method", ["auto", "cest"])
def test_vectors_that_differ_only_in_signs_get_none(method):
    assert solve(families.random(4, 9, 25), end="min", method=method).notes == ()


def test_both_back_ends_search_to_the_same_values():
    graph = families.random(4, 16, 50)
    for problem in "A H min", "Q H min", "A Z min", "Q Z min":
        plain, compiled = (
            solve(graph, *problem.split(), backend=backend, proof_time=0).eigenvalue
            for backend in ("scipy", "numba")
        )
        assert plain == pytest.approx(compiled, rel=1e-9)
