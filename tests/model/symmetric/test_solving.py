"""The extremes of general tensors, beside SciPy on the full array and closed forms."""

import copy
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import oracle
import pytest
from certified import assert_certified
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import InputError, SymmetricTensor, check, compare, extremes, families, solve

from_polynomial = SymmetricTensor.from_polynomial
MOTZKIN = "x^4*y^2 + x^2*y^4 + z^6 - 3*x^2*y^2*z^2"


def full_array(entries, size):
    array = np.zeros((size,) * len(next(iter(entries))))
    for index, value in entries.items():
        for order in set(permutations(index)):
            array[tuple(np.subtract(order, 1))] = value
    return array


def drawn(size, order, count, seed):
    rng = np.random.default_rng([seed, count])
    rows = (rng.integers(1, size + 1, order).tolist() for _ in range(count))
    return full_array({tuple(sorted(row)): rng.standard_normal() for row in rows}, size)


@pytest.mark.parametrize(
    ("size", "order", "count"), [(6, 4, 900), (4, 5, 500), (4, 6, 900), (7, 3, 500), (10, 4, 30)]
)
def test_random_tensors_are_proved_and_agree_with_bfgs(size, order, count):
    array = drawn(size, order, count, seed=0)
    tensor = SymmetricTensor.from_array(array)
    for result in extremes(tensor):
        assert result.status == "proved"
        assert result.eigenvalue == pytest.approx(oracle.search(array, result.problem, 20))
        assert_certified(tensor, result)


def test_an_optimum_with_tiny_entries_is_proved():
    """Its face is too thin for the first-order methods."""
    tensor = SymmetricTensor.from_array(drawn(10, 4, 20, seed=11))
    result = solve(tensor, eig="Z", end="min")
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(-4.05937926141))
    assert_certified(tensor, result)


def test_the_sine_tensor_shows_its_local_extremes():
    result = solve(SymmetricTensor.from_array(np.sin(np.indices((5,) * 4).sum(0) + 4)), eig="Z")
    found = [each.eigenvalue for each in result.found[:2]]
    assert found == pytest.approx([7.2594841075, 4.6408], abs=1e-4)


@pytest.mark.parametrize("kind", ["adjacency", "laplacian", "signless"])
def test_a_hypergraphs_tensor_written_out_has_its_values(kind):
    graph = families.tight_cycle(4, 6)
    for result in extremes(SymmetricTensor.from_array(oracle.dense(graph, kind))):
        own = solve(graph, kind, str(result.problem.eig), str(result.problem.end))
        assert result.eigenvalue == pytest.approx(own.eigenvalue, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "keywords", "value"),
    [
        ("-x^4 - y^4", {"eig": "Z"}, "-1/2"),
        ("x^4 + y^4 + z^4", {"eig": "Z", "end": "min"}, "1/3"),
        ("2*y^3 - 3*x^3", {"eig": "Z"}, "3"),
        ("3*x^2*y + 3*x*y^2", {"lagrangian": True}, "3/4"),
        ("(x^2 - y^2)^2", {"end": "min"}, "0"),
        (MOTZKIN, {"eig": "Z", "end": "min"}, "0"),
        ("(x - 2*y)^4", {"eig": "Z", "end": "min"}, "0"),
        ("(x - 2*y)^4 + (x^2 + y^2)^2", {"eig": "Z", "end": "min"}, "1"),
    ],
)
def test_a_rational_value_is_exact(text, keywords, value):
    result = solve(from_polynomial(text), exact=True, **keywords)
    assert (result.status, result.exact["text"]) == ("proved", value)
    assert check(result.certificate).exact["polynomial"] == result.exact["polynomial"]


def test_a_reducible_nonnegative_tensor_is_proved_at_any_size():
    """Each x_i² x_(i+1)² of a path stands for an edge of that path, so the radius is a cosine."""
    entries = {(i, i, i + 1, i + 1): 1 / 3 for i in range(1, 400) if i != 150}
    result = solve(SymmetricTensor.from_entries(entries, size=410), proof_time=0)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(2 * np.cos(np.pi / 251)))
    assert check(result.certificate).status == "proved"


def test_a_diagonal_with_a_zero_and_a_negative_entry():
    result = solve(from_polynomial("0.2*x*y - 0.79*y^2"), eig="Z")
    assert result.eigenvalue == pytest.approx(np.linalg.eigvalsh([[0, 0.1], [0.1, -0.79]])[-1])


def test_above_the_order_a_vector_spreads_over_the_components():
    result = solve(from_polynomial("x^4 + y^4"), p=6)
    assert (result.status, result.eigenvalue) == ("proved", pytest.approx(2 ** (1 / 3)))


def test_every_named_method_reaches_the_value():
    for text, count in ("x^4 - 2*x*y^3 + y^2*z^2", 5), ("x^4 + 2*x*y^3 + y^2*z^2", 6):
        results = compare(from_polynomial(text), restarts=8).results
        values = [result.eigenvalue for result in results]
        assert values == pytest.approx([solve(from_polynomial(text)).eigenvalue] * count)


@st.composite
def listed_entries(draw):
    order = draw(st.sampled_from([2, 3, 4, 4]))
    index = st.lists(st.integers(1, 4), min_size=order, max_size=order).map(sorted).map(tuple)
    value = st.builds(
        lambda digit, power: digit * 10.0**power,
        st.sampled_from([-7, -2, -1, 1, 3]),
        st.sampled_from([0, 0, 0, 5]),
    )
    return draw(st.dictionaries(index, value, min_size=1, max_size=7))


@settings(max_examples=40)
@given(listed_entries(), st.sampled_from([0, 0.05]))
def test_no_vector_passes_a_bound(entries, proof_time):
    array = full_array(entries, 4)
    tensor = SymmetricTensor.from_entries(entries, size=4)
    rounding = 1e-13 * np.abs(array).sum()
    for result in extremes(tensor, proof_time=proof_time):
        problem = result.problem
        corners = np.array([x for x in product([-1.0, 0, 1], repeat=4) if any(x)])
        if problem.eig == "H" and array.ndim % 2:
            corners = np.abs(corners)
        values = [oracle.quotient(array, problem.eig, x) for x in (result.vector, *corners)]
        assert result.bounds.lower - rounding <= values[0] <= result.bounds.upper + rounding
        values.append(oracle.search(array, problem, 2))
        bound = result.bounds.upper if problem.sign > 0 else result.bounds.lower
        assert max(problem.sign * (value - bound) for value in values) <= rounding
        assert check(tensor, result.certificate).verified


def certificate_of(text, end, eig, bound, part):
    certificate = copy.deepcopy(solve(from_polynomial(text), eig="Z", proof_time=0).certificate)
    certificate["problem"] |= {"eig": eig, "end": end}
    parts = [{"vertices": certificate["tensor"]["indices"], **part}]
    return certificate | {"bound": str(Fraction(bound)), "parts": parts}


@pytest.mark.parametrize(
    ("text", "end", "eig", "holds", "fails", "part"),
    [
        ("x^4 - 4*x*y^3", "max", "H", 3, "2.9", {"kind": "comparison"}),
        ("-x^4 - y^4", "max", "Z", 0, "-1/2", {"kind": "comparison"}),
        ("-x^3 + 0*y^3", "max", "Z", 1, "0.9", {"kind": "comparison"}),
        ("3*x^4 + 4*y^4", "max", "Z", 5, "4.9", {"kind": "frobenius"}),
        ("3*x^4 + 4*y^4", "min", "Z", -5, 5, {"kind": "frobenius"}),
    ],
)
def test_the_checker_holds_each_theorem_to_its_bound(text, end, eig, holds, fails, part):
    assert check(certificate_of(text, end, eig, holds, part)).verified
    assert not check(certificate_of(text, end, eig, fails, part)).verified


def test_the_checker_lets_no_theorem_reach_beyond_its_conditions():
    assert not check(certificate_of("x^2*y^2", "max", "H", 9, {"kind": "frobenius"})).verified
    holder = {"kind": "holder", "entries": [1, 1]}
    assert not check(certificate_of("-x*y^3", "max", "H", 9, holder)).verified
    for kind in "means", "degree", "edge-means", "diagonal":
        with pytest.raises(InputError, match="no known kind"):
            check(certificate_of("x*y^3", "max", "Z", 9, {"kind": kind}))


def test_a_value_below_its_rounding_error_is_said_to_be_so(cest):
    cest.write("f.poly", "(x^2 - 2*y^2)^2")
    assert "only rounding errors" in cest("solve f.poly --eig Z --min --no-output").stdout


def test_the_commands_take_a_tensor(cest):
    cest.write("f.poly", "x^4 + y^4 - 3/2*x^2*y^2")
    cest.write("g.tns", "1 1 1 1 1\n1 1 2 2 -0.5\n")
    record = cest.json("solve f.poly --eig Z --min --at-least 0.1 -o x.csv --certificate c.json")
    assert (record["problem"]["type"], record["eigenvalue"]) == ("given", pytest.approx(1 / 8))
    assert (cest.folder / "x.csv").read_text().splitlines()[1].startswith("x,")
    cest("verify f.poly x.csv --eig Z")
    cest("check f.poly c.json --eig Z --min --require-proof")
    assert "another tensor" in cest("check g.tns c.json", 1).stdout
    assert cest.json("info g.tns --as-tensor")["nonnegative"] is False
    assert cest.json("batch f.poly g.tns --as-tensor --all --results out.jsonl")["jobs"] == 8
    for line in "solve f.poly --type A", "batch f.poly --type A --results r.jsonl", "solve g.tns":
        assert "tensor itself" in cest(line, 2).stderr
