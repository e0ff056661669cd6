"""Exact values and digits, against the literature's polynomials and against SymPy."""

import pickle
import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy

from cest_cli import UsageError, check, connectivity, families, solve

X = sympy.Symbol("x")
K4_MINUS = [(1, 2, 3), (1, 2, 4), (1, 3, 4)]
F32 = [(1, 2, 3), (1, 4, 5), (2, 4, 5), (3, 4, 5)]
PATH = [(1, 2, 3), (3, 4, 5), (5, 6, 7), (7, 8, 9)]
SUNFLOWER = [(0, 3 * i + 1, 3 * i + 2, 3 * i + 3) for i in range(5)]
FANO = [(i, (i + 1) % 7, (i + 3) % 7) for i in range(7)]


def proved_exactly(edges, **keywords):
    result = solve(edges, exact=True, **keywords)
    checked = check(result.certificate)
    assert checked.status == result.status == "proved"
    assert checked.exact == result.exact
    return result.exact


@pytest.mark.parametrize(
    ("edges", "tensor", "polynomial"),
    [
        (PATH, "A", [1, 0, 0, -3]),
        (PATH, "Q", [1, -6, 13, -15, 8]),
        (K4_MINUS, "A", [1, 0, 0, -12]),
        (K4_MINUS, "Q", [1, -7, 16, -24]),
        (F32, "A", [1, -1, 0, -9]),
        (F32, "Q", [1, -9, 27, -36]),
        (SUNFLOWER, "A", [1, 0, 0, 0, -5]),
        (SUNFLOWER, "Q", [1, -8, 18, -16]),
        (families.squid(4), "A", [1, 0, 0, 0, -4, 0, 0, 0, 3, 0, 0, 0, -1]),
    ],
)
def test_spectral_radii(edges, tensor, polynomial):
    assert proved_exactly(edges, tensor=tensor)["polynomial"] == polynomial


@pytest.mark.parametrize(
    ("edges", "value"),
    [
        (K4_MINUS, "4/81"),
        (list(combinations(range(5), 3)), "2/25"),
        (FANO, "1/27"),
        ([(i, (i + 1) % 5, (i + 2) % 5) for i in range(5)], "1/25"),
        ([tuple(set(range(7)) - set(line)) for line in FANO], "1/256"),
    ],
)
def test_rational_lagrangians(edges, value):
    assert proved_exactly(edges, lagrangian=True)["text"] == value


@pytest.mark.parametrize("seed", range(8))
def test_a_weighted_graph_has_sympys_extreme(seed):
    draw = random.Random(seed)
    edges = draw.sample(list(combinations(range(6), 2)), 7)
    weights = [draw.choice([0.1, 1, 2.5]) for _ in edges]
    tensor, diagonal, coupling = draw.choice([("A", 0, 1), ("L", 1, -1), ("Q", 1, 1)])
    end = draw.choice(["max", "min"])
    matrix = sympy.zeros(6)
    for (i, j), weight in zip(edges, map(sympy.Rational, map(str, weights)), strict=True):
        matrix[i, j] = matrix[j, i] = coupling * weight
        matrix[i, i] += diagonal * weight
        matrix[j, j] += diagonal * weight
    used = sorted({vertex for edge in edges for vertex in edge})
    root = matrix[used, used].charpoly(X).real_roots()[-1 if end == "max" else 0]
    exact = proved_exactly(edges, weights=weights, tensor=tensor, end=end)
    assert exact["polynomial"] == sympy.minimal_polynomial(root, X, polys=True).all_coeffs()
    lower, upper = map(sympy.Rational, exact["interval"])
    assert lower <= root <= upper


@pytest.mark.parametrize(
    ("edges", "keywords", "value"),
    [
        (K4_MINUS, {}, "12^(1/3)"),
        (SUNFLOWER, {"end": "min"}, "-5^(1/4)"),
        ([(1, 2, 3)], {"p": "7/2"}, "3^(1/7)"),
        ([(1, 2), (2, 3)], {"alpha": "1/3"}, "(3 + sqrt(33))/6"),
    ],
)
def test_digits(edges, keywords, value):
    result = solve(edges, digits=200, **keywords)
    assert result.digits == str(sympy.sympify(value).evalf(200))
    assert check(pickle.loads(pickle.dumps(result)).certificate).status == "proved"


def test_a_p_spectral_radius_can_equal_a_gate():
    # A star's is 2^(1 − 2/p) times its degree to the power 1 − 1/p.
    result = solve([(0, 1), (0, 2), (0, 3)], p=4, at_most="2^(1/2) * 3^(3/4)", exact=True)
    assert (result.gates[0]["outcome"], result.exact["text"]) == ("passed", "108^(1/4)")


def test_the_vector_lies_on_the_component_that_wins():
    result = solve([(1, 2, 3), (4, 5, 6)], weights=[1, 1.00000000001], exact=True)
    assert result.vertices[result.vector > 0].tolist() == [4, 5, 6]
    assert not any("not unique" in note for note in result.notes)


def test_proved_digits_replace_a_value_that_doubles_got_wrong():
    edges = [(1, 2), (2, 3), (3, 4), (1, 3)]
    result = solve(edges, "Q", end="min", weights=[1, 1e-14, 1, 1e-15], digits=5)
    assert (result.digits, result.status, result.warnings) == ("1.0000e-15", "proved", ())
    assert result.eigenvalue == pytest.approx(1e-15, rel=1e-5, abs=0)


def test_a_value_out_of_reach_is_null_and_the_result_stands():
    result = solve(families.random(3, 12, 30), exact=True, proof_time=0)
    assert (result.exact, result.status) == (None, "proved")
    assert "digits=N" in result.notes[-1]


def test_a_recognised_fraction_is_not_exact(cest):
    cest.write("near.txt", "1 2 1\n1 3 1\n2 3 1\n4 5 1\n4 6 1\n5 6 1.00000000000001\n")
    line = "solve near.txt --weighted --lagrangian --no-output --exact"
    assert "= 1/3" not in cest(line).stdout
    assert "exact value" in cest(f"{line} --require-proof", 1).stderr


def test_a_tiny_connectivity_has_all_its_digits():
    from cest_cli import Hypergraph

    # Held at one end of a path, the rest is the matrix [[1 + w, -1], [-1, 1]].
    w = sympy.Rational(1, 10**9)
    value = (2 + w - sympy.sqrt(4 + w**2)) / 2
    graph = Hypergraph.from_edges([(1, 2), (2, 3)], [1e-9, 1])
    assert connectivity(graph).connectivity == pytest.approx(
        float(value.evalf(40)), rel=1e-15, abs=0
    )
    result = connectivity(graph, digits=30)
    assert Fraction(result.digits) == Fraction(str(value.evalf(30)))
    checked = check(result.certificate)
    assert checked.attained - checked.bound < 1e-24


@pytest.mark.parametrize(
    ("limit", "outcome"),
    [
        ("12^(1/3)", "passed"),
        ("12^(1/3) - 10^-60", "broken"),
        ("2.28942848", "broken"),
        ("2.289428485", "broken"),
        ("2.289428486", "passed"),
    ],
)
def test_gates(limit, outcome):
    assert solve(K4_MINUS, at_most=limit).gates[0]["outcome"] == outcome
    certificate = solve(K4_MINUS, exact=True).certificate
    assert check(certificate, at_most=limit).gates[0]["outcome"] == outcome


@pytest.mark.parametrize(
    "text", ["", "1/0", "2^sqrt(2)", "9^9^9", "sqrt(-1)", "(" * 500, "x", "nan"]
)
def test_a_bad_expression_is_refused(text):
    with pytest.raises(UsageError, match="at_most"):
        solve(K4_MINUS, at_most=text)


def test_weights_too_far_apart_are_refused(cest):
    cest.write("wide.txt", "1 2 1e200\n2 3 1e-200\n1 3 1e-200\n")
    assert "closer together" in cest("solve wide.txt --weighted --alpha 1 --min", 2).stderr


def test_check_can_ask_for_another_claim(cest):
    cest.write("g.txt")
    cest("solve g.txt --type L --min --certificate c.json --no-output")
    cest("check c.json --type L --min --require-proof")
    assert "another problem" in cest("check g.txt c.json --type A --max", 1).stdout
