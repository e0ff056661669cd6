"""A number is what the user gave, from the file to the exact value."""

import json
from decimal import Decimal
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import (
    Hypergraph,
    InputError,
    OutputError,
    SymmetricTensor,
    check,
    families,
    read,
    scan,
    solve,
    write,
)

LONG = "0.10000000000000000001"
BIG = 2**53 + 1


def exactly(subject, **keywords):
    return Fraction(solve(subject, exact=True, **keywords).exact["text"])


@pytest.mark.parametrize("weight", [LONG, str(BIG), "1.00000000000000000001", str(10**30 + 1)])
@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("g.txt", "1 2 W\n", {"weighted": True}),
        ("g.csv", "source,target,weight\na,b,W\n", {}),
        ("g.csv", "edge,node,weight\ne,a,W\ne,b,W\n", {}),
        ("g.txt", "[[1, 2, W]]\n", {"weighted": True}),
        ("g.hgr", "1 2 1\nW 1 2\n", {}),
        ("g.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 W\n", {}),
        ("g.json", '{"edges": [[1, 2]], "weights": [W]}', {}),
        ("g.jsonl", '{"source": 1, "target": 2, "weight": W}\n', {}),
        ("g.hgf", "2 1\n1=W 2=W\n", {"weighted": True}),
        ("g.txt", "p edge 2 1\ne 1 2 W\n", {"weighted": True}),
        ("g.txt", "% sym\n1 2 W\n", {}),
        ("g.tns", "1 2 W\n2 1 W\n", {}),
        ("g.tns", "1 2 W\n", {"as_tensor": True}),
        ("g.poly", "W*x^2", {}),
    ],
)
def test_a_number_in_a_text_is_what_was_typed(save, name, text, options, weight):
    """One edge has its weight for an eigenvalue."""
    assert exactly(read(save(text.replace("W", weight), name), **options)) == Fraction(weight)


def test_so_is_one_with_a_decimal_comma_or_in_a_file_of_weights(save):
    assert exactly(read(save(f"1;2;{LONG.replace('.', ',')}\n"), weighted=True)) == Fraction(LONG)
    assert exactly(read(save("1 2\n"), weights_file=save(LONG, "w.txt"))) == Fraction(LONG)


@pytest.mark.parametrize("weight", [Fraction(1, 3), Decimal(LONG), BIG, np.int64(BIG), LONG])
def test_a_python_number_keeps_its_value(weight):
    wanted = Fraction(int(weight) if isinstance(weight, np.integer) else weight)
    assert exactly([(1, 2), (3, 4)], weights=[weight, 0.01]) == wanted
    assert exactly(families.blowup(Hypergraph.from_edges([(1, 2)], [weight]), 4)) == wanted


def test_an_array_of_long_whole_numbers_keeps_them(tmp_path):
    np.savez(tmp_path / "g.npz", edges=[[1, 2]], weights=np.array([BIG]))
    assert exactly(read(tmp_path / "g.npz")) == BIG
    assert exactly(SymmetricTensor.from_array([[BIG, 0], [0, 0.5]])) == BIG


def test_long_weights_follow_their_edges(save):
    text = f"1 2 {LONG}\n2 1 0.2\n5 6 7 8 9\n3 4 0\n"
    assert exactly(read(save(text), weighted=True, order=2)) == Fraction(LONG) + Fraction(1, 5)
    triangle = read(save(f"1 2 3 {LONG}\n"), weighted=True, order=2, subsets=True)
    assert exactly(triangle) == 2 * Fraction(LONG)


def test_the_entries_of_a_whole_adjacency_tensor_are_multiplied_exactly(save):
    def weight_of(entry):
        lines = (f"{a} {b} {c} {d} {entry}\n" for a, b, c, d in permutations([1, 2, 3, 4]))
        return exactly(read(save("".join(lines), "g.tns")))

    assert [weight_of(entry) for entry in (0.1, 0.16667)] == [Fraction(3, 5), Fraction("1.00002")]
    assert weight_of(20000.05) == Fraction("120000.3")


def test_a_weight_that_would_pass_for_0_is_refused(save):
    with pytest.raises(InputError, match="is not 0"):
        read(save("1 2 1\n2 3 1e-400\n"), weighted=True)
    with pytest.raises(InputError, match="Scale the weights up"):
        solve(read(save("1 2 1.2345678e-320\n"), weighted=True))
    assert read(save("1 2 1\n2 3 0e-400\n"), weighted=True).edge_count == 1


def test_a_gate_and_a_scan_see_every_digit():
    (gate,) = solve([(1, 2)], weights=[LONG], at_most="0.1").gates
    assert gate["outcome"] == "broken"
    found = scan(["[[1,2,0.1]]", f"[[1,2,{LONG}]]"], weighted=True)
    assert [(line["line"], line["tied"]) for line in found.best] == [(2, False), (1, False)]
    assert found.best[0]["exact_weights"] == [LONG]


def test_a_certificate_is_not_about_another_weight_with_the_same_double():
    certificate = solve([(1, 2)], weights=[0.1]).certificate
    assert "another weight" in check(Hypergraph.from_edges([(1, 2)], [LONG]), certificate).failure


def test_a_fraction_is_written_whole_or_refused(tmp_path):
    graph = Hypergraph.from_edges([(1, 2)], [Fraction(1, 3)])
    with pytest.raises(OutputError, match="npz"):
        write(graph, tmp_path / "g.csv")
    for name in "g.npz", "g.mat":
        write(graph, tmp_path / name)
        assert exactly(read(tmp_path / name, strict=True)) == Fraction(1, 3)


def test_a_symmetrised_semidefinite_form_is_not_definite(cest):
    """It is (x² − y²)²."""
    cest.write("t.tns", "1 1 1 1 1\n2 2 2 2 1\n1 1 2 2 -2\n1 2 1 2 0\n")
    line = "solve t.tns --as-tensor --symmetrize --eig Z --min --exact --at-least 1e-17"
    record = cest.json(line, 1)
    assert (record["exact"]["text"], record["gates"][0]["outcome"]) == ("0", "broken")


def test_the_mean_of_an_array_is_exact():
    """The form is x²y, whose maximum on the simplex is 4/27."""
    array = np.zeros((2, 2, 2))
    array[0, 0, 1] = 1
    tensor = SymmetricTensor.from_array(array, symmetrize=True)
    assert exactly(tensor, lagrangian=True) == Fraction(4, 27)


def test_means_whose_terms_cancel_are_right_in_doubles_too():
    entries = {(1, 1, 2): 0.1, (1, 2, 1): 0.2, (2, 1, 1): -0.3, (1, 2, 2): 1e17, (2, 1, 2): 3.0}
    tensor = SymmetricTensor.from_entries(entries | {(2, 2, 1): -1e17}, symmetrize=True)
    assert (tensor.edges.tolist(), tensor.exact_values()) == ([[0, 1, 1]], [1])
    assert solve(tensor, eig="Z").eigenvalue == pytest.approx(2 / 3**0.5)


def test_with_symmetrize_an_entry_that_is_not_listed_is_0(save):
    """The form is xyz + 2y²z."""
    tensor = read(save("1 2 3 1.0\n3 2 2 2.0\n", "t.tns"), as_tensor=True, symmetrize=True)
    assert solve(tensor, eig="Z").eigenvalue == pytest.approx((2 + 5**0.5) / 27**0.5)


def test_whole_numbers_that_differ_are_no_rounding():
    with pytest.raises(InputError, match="not symmetric"):
        SymmetricTensor.from_array([[10**15, 1], [100, 0]])


@st.composite
def whole_arrays(draw):
    size, order = draw(st.sampled_from([(2, 2), (3, 2), (2, 3), (2, 4)]))
    cells = st.sampled_from([0, 0, 0, 1, 1, -1, 2, -2, 3, 7])
    array = np.array(draw(st.lists(cells, min_size=size**order, max_size=size**order)))
    array = array.reshape((size,) * order)
    array[(size - 1,) * order] = draw(st.integers(1, 3))  # So that every form has the last index.
    return array


@settings(max_examples=25)
@given(array=whole_arrays(), end=st.sampled_from(["max", "min"]), limit=st.integers(-2, 3))
def test_one_form_has_one_value_however_it_is_given(save, array, end, limit):
    cells = list(product(range(len(array)), repeat=array.ndim))
    form = " + ".join(f"({array[c]})*" + "*".join(f"x{i + 1}" for i in c) for c in cells)
    listed = "".join(f"{' '.join(str(i + 1) for i in c)} {array[c]}\n" for c in cells if array[c])
    np.save(path := save(b"", "t.npy"), array)
    tensors = [
        read(save(form, "t.poly")),
        read(save(listed, "t.tns"), as_tensor=True, symmetrize=True),
        read(path, as_tensor=True, symmetrize=True),
    ]
    answers = []
    for tensor in tensors:
        result = solve(tensor, eig="Z", end=end, exact=True, at_most=limit, at_least=limit)
        outcomes = [gate["outcome"] for gate in result.gates]
        answers.append(
            (result.exact, result.status, outcomes, result.certificate["tensor"]["values"])
        )
        value = array
        for _ in range(array.ndim):
            value = value @ result.vector
        assert value == pytest.approx(result.eigenvalue, abs=1e-9)
    assert answers[0] == answers[1] == answers[2]


EDGE = {"schema": 1, "parts": [{"kind": "means", "vertices": [1, 2]}]}
ALPHA_DOUBLE = EDGE | {
    "problem": {"type": "alpha", "alpha": 0.1, "eig": "H", "end": "min"},
    "hypergraph": {"order": 2, "edges": [[1, 2]]},
    "bound": str(2 * Fraction(0.1) - 1),
    "witness": {"vertices": [1, 2], "entries": [1, -1]},
}
WEIGHT_DOUBLE = EDGE | {
    "problem": {"type": "adjacency", "eig": "H", "end": "max"},
    "bound": str(Fraction(0.1)),
    "witness": {"vertices": [1, 2], "entries": [1, 1]},
}


@pytest.mark.parametrize(
    ("text", "certificate", "options", "value"),
    [
        ("1 2\n", ALPHA_DOUBLE, "--alpha 1/10 --min", "-4/5"),
        ("1 2 0.1\n", WEIGHT_DOUBLE, "--weighted", "1/10"),
    ],
)
def test_a_stored_certificate_about_doubles_claims_nothing_false(
    cest, text, certificate, options, value
):
    cest.write("g.txt", text)
    cest.write("c.json", json.dumps(certificate))
    line = f"check g.txt c.json {options}"
    record = cest.json(f"{line} --require-proof --at-least '{value}-1e-15'")
    low, high = sorted(Fraction(record[end]) for end in ("bound", "attained"))
    assert low <= Fraction(value) <= high
    assert record["exact"] is None
    cest(f"{line} --at-least '{value}+1/10^18'", 1)


def test_a_stored_certificate_about_the_double_of_p_holds_for_p():
    """One edge of size 3 has the value 3^(1 − 3/p)."""
    certificate = solve([(1, 2, 3)], p=Fraction(4.1), digits=30).certificate
    del certificate["problem"]["p_fraction"]
    checked = check(certificate, p="4.1", at_most="3^(11/41)", at_least="3^(11/41)")
    assert [gate["outcome"] for gate in checked.gates] == ["open", "open"]
    assert checked.bound == pytest.approx(3 ** (11 / 41), rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "1 1 1e13\n2 3 2\n3 2 0.5\n",
        "1 2 9007199254740993\n2 1 9007199254740992\n",
        "1 2 9007199254740992\n2 1 9007199254741000\n",
    ],
)
def test_a_gap_is_not_hidden_by_a_large_entry_or_by_doubles(cest, save, text):
    save(text, "t.tns")
    assert "not symmetric" in cest("solve t.tns --as-tensor", code=2).stderr


def test_weights_that_differ_beyond_doubles_are_not_taken_for_one(cest, save):
    save("e,v,weight\nA,1,1\nA,2,1.00000000000000000001\n", "t.csv")
    assert "weight" in cest("info t.csv --edge-column e --weighted", code=2).stderr
    save("1 2 1\n2 1 1.00000000000000000001\n", "t.tns")
    cest("solve t.tns --as-tensor --exact --at-most 1", code=1)


def test_a_scan_takes_fractions_and_decimals_as_weights():
    lines = [[[1, 2, Fraction(3, 2)]], [[1, 2, Decimal("2.5")]]]
    assert [line["eigenvalue"] for line in scan(lines, weighted=True).to_dict()["best"]] == (
        pytest.approx([2.5, 1.5])
    )


def test_more_digits_do_not_weaken_the_certificate(cest, save):
    rng = np.random.default_rng(1)
    weights = rng.random(39) * rng.choice([1, 1e-150], 39)
    save("".join(f"{i} {i + 1} {w!r}\n" for i, w in enumerate(weights.tolist(), 1)))
    cest("solve graph.txt --weighted --digits 20 --certificate c.json")
    cest("check c.json --require-proof")
