from itertools import combinations
from math import comb, factorial

import numpy as np
import oracle
import pytest
from certified import assert_certified
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from cest_cli import Hypergraph, UsageError, families, solve, verify

FANO = [{(i + step) % 7 for step in (0, 1, 3)} for i in range(7)]


def rival(graph, p, starts=5):
    """The best of SciPy's BFGS over x = z², on the dense tensor."""
    array, stream = oracle.dense(graph, "adjacency"), np.random.default_rng(0)

    def objective(z):
        x = z * z / (z * z).max()
        return -x @ oracle.contract(array, x) / (x**p).sum() ** (graph.order / p)

    return -min(
        minimize(objective, stream.random(len(array)), options={"maxiter": 60}).fun
        for _ in range(starts)
    )


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("above", [None, 0, 1e-9, 0.5, 996])
def test_a_sunflower_is_proved_at_one_and_from_k_upward(k, above):
    p, graph = 1 if above is None else k + above, families.sunflower(k, 50)
    result = solve(graph, p=p)
    assert result.status == "proved"
    assert result.eigenvalue == pytest.approx(
        k ** (1 - k / p) * max(1, 50 ** (1 - (k - 1) / p)), rel=1e-9
    )
    assert (result.vector**p).sum() == pytest.approx(1)
    assert result.conventions == pytest.approx(
        {"polynomial": result.eigenvalue / k, "nikiforov": result.eigenvalue * factorial(k - 1)}
    )
    assert verify(graph, result.vector, p=p).verified
    assert_certified(graph, result)


@pytest.mark.parametrize("p", [1, 1.01, 1.5, 2, 2.5, 3, 7, 1e12])
def test_a_complete_hypergraph_is_proved_at_every_p(p):
    graph = families.complete(3, 6)
    result = solve(graph, p=p)
    assert (result.status, result.eigenvalue) == (
        "proved",
        pytest.approx(3 * comb(6, 3) / 6 ** (3 / p)),
    )
    assert_certified(graph, result)


@pytest.mark.parametrize("p", [1.05, 1.3, 1.7, 2.5, 3.5])
def test_below_k_a_sunflower_has_its_closed_form(p):
    result = solve(families.sunflower(4, 6), p=p, proof_time=0)
    assert result.eigenvalue == pytest.approx(4 ** (1 - 4 / p) * max(1, 6 ** (1 - 3 / p)), rel=1e-9)
    assert (result.status, result.vector.min() >= 0) == ("best found", True)


@pytest.mark.parametrize(
    ("edges", "value"), [(families.complete(3, 4).edges[1:], "4/81"), (FANO, "1/27")]
)
def test_known_lagrangians_are_proved_and_shown_exactly(edges, value):
    result = solve(edges, p=1)
    assert (result.status, result.support["exact"]["lagrangian"]) == ("proved", value)
    assert_certified(Hypergraph.from_edges(edges), result)


@pytest.mark.parametrize("seed", range(4))
def test_motzkin_and_straus(seed):
    graph = families.random(2, 14, 50, seed)
    edges = set(graph.edge_list)
    cliques = (c for size in range(2, 9) for c in combinations(graph.labels.tolist(), size))
    size = max(len(clique) for clique in cliques if edges.issuperset(combinations(clique, 2)))
    result = solve(graph, p=1)
    assert result.status == "proved"
    assert result.conventions["polynomial"] == pytest.approx((1 - 1 / size) / 2)
    assert_certified(graph, result)


def test_p_agrees_with_h_and_z_and_the_value_grows_with_it():
    edges = families.random(3, 9, 14).edges
    graph = Hypergraph.from_edges(np.vstack([edges, edges[:5] + 9]))
    results = {p: solve(graph, p=p) for p in (1, 1.5, 2, 2.5, 3, 3 + 1e-9, 4, 1000)}
    for p, eig in (3, "H"), (2, "Z"):
        plain = solve(graph, eig=eig)
        assert (results[p].eigenvalue, results[p].status) == (
            pytest.approx(plain.eigenvalue),
            plain.status,
        )
    assert (np.diff([result.eigenvalue for result in results.values()]) > 0).all()
    assert results[4].vector.min() > 0


@pytest.mark.parametrize("p", [4 + 1e-7, 4.01])
def test_a_long_path_is_proved_just_above_k(p):
    assert solve(families.path(4, 1500), p=p).status == "proved"


@settings(max_examples=25)
@given(
    oracle.hypergraphs(vertices=6) | oracle.hypergraphs(mixed=True, vertices=4),
    st.sampled_from([1, 1, 1.2, 1.8, 2.5, 3, 3.5, 4, 6.3]),
)
def test_no_bound_is_false_and_no_search_does_better(brief, graph, p):
    p = p if graph.uniform else max(p, 2)
    result, other = solve(graph, p=p, restarts=16), rival(graph, p, 3)
    assert other * (1 - 1e-8) <= result.eigenvalue <= result.bounds.upper
    assert result.status == "proved" or (result.status == "best found" and p < graph.order)
    assert_certified(graph, result)


@pytest.mark.parametrize("backend", ["scipy", "numba"])
def test_cest_takes_the_norm(backend):
    graph = families.random(3, 9, 20)
    for p in 2.5, 5, 1000:
        result = solve(graph, p=p, method="cest", backend=backend, restarts=8)
        assert result.eigenvalue == pytest.approx(
            solve(graph, p=p, proof_time=0).eigenvalue, rel=1e-7
        )


@pytest.mark.parametrize(
    "options",
    ["--p 0.5", "--p nan", "--p inf", "--alpha 2", "--p 3 --min", "--p 3 --type L", "--p 3 --eig H",
     "--alpha 0.5 --type A", "--p 1 --method cest"],
)  # fmt: skip
def test_nonsense_is_refused(cest, options):
    cest.write("g.txt")
    assert (
        options.split()[0 if "method" not in options else 2]
        in cest(f"solve g.txt {options}", 2).stderr
    )


def test_below_two_mixed_sizes_are_refused():
    with pytest.raises(UsageError, match="one size"):
        solve([(1, 2, 3), (3, 4)], mixed=True, p=1)


def test_the_commands_take_p_and_alpha(cest):
    cest.write("g.txt", "1 2 3\n1 2 4\n1 3 4\n")
    shown = cest("solve g.txt --p 1 --certificate c.json --plot p.png").stdout
    assert "≈ 4/81" in shown
    assert "1: 1/3, 2: 2/9" in shown
    assert cest.json("check g.txt c.json --require-proof")["problem"]["p"] == 1
    cest("verify g.txt g.adjacency-p=1-max.csv --p 1")
    line = "batch g.txt --results out.jsonl --require-proof"
    for options in "--p 3 --p 4.5", "--alpha 0.2 --alpha 0.7":
        assert [cest.json(f"{line} {options}")["skipped"] for _ in range(2)] == [0, 2]
    assert len({each["vector_file"] for each in cest.lines()}) == 4
