"""Giving a general tensor: as entries, as an array or as a polynomial."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

import cest_cli
from cest_cli import InputError, SymmetricTensor, UsageError, read, solve, verify

X = [0.3, -1.1, 0.7]


def form_at(tensor, x):
    return verify(tensor, x, eig="Z").eigenvalue * np.linalg.norm(x) ** tensor.order


def test_every_way_to_give_a_tensor_gives_the_same_form(tmp_path, save):
    entries = {(1, 1, 2): 0.5, (1, 2, 3): -1.0, (3, 3, 3): 2.0}
    in_all_orders = {order: v for index, v in entries.items() for order in permutations(index)}
    array = np.zeros((3, 3, 3))
    for index, value in in_all_orders.items():
        array[tuple(np.subtract(index, 1))] = value
    np.save(tmp_path / "t.npy", array)
    np.savez(tmp_path / "t.npz", array)
    savemat(tmp_path / "t.mat", {"T": array})
    save("2 1 1 0.5\n3 1 2 -1\n3 3 3 2\n", "t.tns")
    save("".join(f"{i} {j} {k} {v}\n" for (i, j, k), v in in_all_orders.items()), "all.tns")
    tensors = [read(path, as_tensor=True) for path in tmp_path.iterdir()]
    tensors += [
        read(save("3/2*x1**2*x2 - 6*x1*x2*x10 + 2*x10^3", "t.poly")),
        SymmetricTensor.from_array(array),
        SymmetricTensor.from_entries(entries),
        SymmetricTensor.from_entries(list(entries), list(entries.values())),
    ]
    for tensor in tensors:
        assert form_at(tensor, X) == pytest.approx(array @ X @ X @ X)


_FACTOR = st.lists(st.integers(-3, 3), min_size=3, max_size=3).map(
    lambda c: f"({c[0]}*x - {c[1]}/4*y + 0.{abs(c[2]) + 1}*z)"
)


@given(_FACTOR, _FACTOR, _FACTOR)
def test_a_polynomial_is_expanded_as_sympy_expands_it(a, b, c):
    text = f"-{a}^3*{b} - z*{c}**3/3 + z^4"
    expected = sympy.sympify(text.replace("^", "**")).subs(dict(zip("xyz", X, strict=True)))
    assert form_at(SymmetricTensor.from_polynomial(text), X) == pytest.approx(float(expected))


def test_symmetrizing_keeps_the_form():
    array = np.random.default_rng(0).standard_normal((3, 3, 3))
    tensor = SymmetricTensor.from_array(array, symmetrize=True)
    assert form_at(tensor, X) == pytest.approx(array @ X @ X @ X)


def test_symmetrizing_takes_an_entry_that_is_not_listed_for_0():
    entries = {(1, 2, 3): 6, (2, 2, 3): 1, (2, 3, 2): 4, (3, 2, 2): 1}
    tensor = SymmetricTensor.from_entries(entries, symmetrize=True)
    assert tensor.exact_values() == [1, 2]


def test_fractions_and_long_whole_numbers_stay_exact():
    third = SymmetricTensor.from_entries({(1, 1): Fraction(1, 3), (2, 2): 1})
    assert solve(third, end="min", exact=True).exact["text"] == "1/3"
    assert SymmetricTensor.from_array([[2**53 + 1]]).exact_values() == [2**53 + 1]


def test_an_index_with_no_entry_counts():
    result = solve(SymmetricTensor.from_entries({(1, 1, 1, 1): 1, (3, 3, 3, 3): 1}), end="min")
    assert (result.eigenvalue, result.status, result.vector.tolist()) == (0, "proved", [0, 1, 0])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("t.tns", "1 1 2 1\n1 2 1 2\n2 1 1 1\n", ["line 2", "--symmetrize"]),
        ("t.tns", "1 1 2 1\n1 2 1 1\n", ["T[2, 1, 1] is 0"]),
        ("t.tns", "1 1 2 1\n1 1 2 3\n", ["line 2", "listed again"]),
        ("t.tns", "1 1 2 1\n1 2 2 nan\n", ["line 2", "finite"]),
        ("t.tns", "1 1 2 1\n1 2 2 1\n1 2 1\n", ["line 3"]),
        ("t.tns", "0 1 1 1\n", ["count from 1"]),
        ("t.tns", "1 1 99999999999 1\n", ["10,000,000"]),
        ("t.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n1 1 1\n", [".tns"]),
        ("t.txt", "2 1 1\n1 3 1\n1 1 4\n", ["full matrix", "--format tns"]),
        ("t.poly", "x^4 + y^3", ["not homogeneous", "y^3"]),
        ("t.poly", "x^4 +\n 2y^4", ["line 2, column 3"]),
        ("t.poly", "open('t')", ["no functions"]),
        ("t.poly", "x^4/y", ["divide by"]),
        ("t.poly", "x^2 - x^2", ["every entry is 0"]),
        ("t.poly", "x^65", ["64"]),
        ("t.poly", "(" * 60 + "x^2" + ")" * 60, ["brackets"]),
    ],
)
def test_a_bad_file_is_refused_with_the_place(save, refusal, name, text, words):
    message = refusal(save(text, name), as_tensor=True)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("array", "words"),
    [
        ([[1, 2], [3]], r"ragged: \[1\] has length 1"),
        (np.ones((2, 3, 3)), "2 × 3 × 3"),
        ([[1, 2], [5, 1]], r"T\[2, 1\] is 5.0, but T\[1, 2\] is 2.0"),
        ([[1, 0], [0, np.nan]], r"T\[2, 2\] is nan"),
        (np.eye(2) * 1j, "real numbers"),
        (np.broadcast_to(1.0, (1000,) * 4), "limit of 20,000,000"),
    ],
)
def test_a_bad_array_is_refused(array, words):
    with pytest.raises(InputError, match=words):
        SymmetricTensor.from_array(array)


def test_what_is_about_hypergraphs_refuses_a_tensor():
    tensor = SymmetricTensor.from_polynomial("x^4 - x*y^3")
    for function in cest_cli.rank, cest_cli.connectivity:
        with pytest.raises(UsageError, match="needs a hypergraph"):
            function(tensor)
    for keywords in {"tensor": "laplacian"}, {"alpha": 0.5}, {"p": 3}, {"mixed": True}:
        with pytest.raises(UsageError):
            solve(tensor, **keywords)
