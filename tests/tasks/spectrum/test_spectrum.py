import itertools
import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import oracle
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import Hypergraph, SymmetricTensor, UsageError, families, solve, spectrum
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum import exclusion, h_spectrum, homotopy, limits, polynomial
from cest_cli.tasks.spectrum.forms import Forms, exact_forms

KNOWN = json.loads(Path(__file__).with_name("known.json").read_text())
LAMBDA = sympy.Symbol("L")


def values(found):
    return [pair.eigenvalue for pair in found.eigenvalues]


def monic(found):
    factors = (sympy.Poly(f.coefficients, LAMBDA) ** f.multiplicity for f in found.polynomial)
    return math.prod(factors).monic()


def random_tensor(size, order, seed):
    array = np.random.default_rng(seed).integers(-99, 100, (size,) * order)
    array = sum(array.transpose(axes) for axes in itertools.permutations(range(order)))
    return array, SymmetricTensor.from_array(array)


def assert_are_eigenpairs(found, array):
    for pair in found.eigenvalues:
        x, product = np.array(pair.vector), array
        for _ in range(array.ndim - 1):
            product = product @ x
        image = x ** (array.ndim - 1) if found.problem.eig == "H" else x
        assert product == pytest.approx(pair.eigenvalue * image, abs=1e-9 * np.abs(array).max())
        assert np.linalg.norm(x) == pytest.approx(1)
        assert pair.get("nonnegative", x.min() >= 0) == (x.min() >= 0)


@pytest.mark.parametrize("case", KNOWN, ids=range(len(KNOWN)))
def test_known_polynomials_and_eigenvalues(case):
    graph = Hypergraph.from_edges(case["edges"])
    found = spectrum(graph, case["type"])
    assert sorted([f.coefficients, f.multiplicity] for f in found.polynomial) == sorted(
        case["factors"]
    )
    assert found.complete
    assert values(found)[::-1] == pytest.approx(case.get("H", values(found)[::-1]))
    assert_are_eigenpairs(found, oracle.dense(graph, case["type"]))


@settings(max_examples=15)
@given(oracle.hypergraphs((2,), mixed=True), st.sampled_from(["adjacency", "laplacian"]))
def test_a_graph_agrees_with_sympy(graph, tensor):
    graph = Hypergraph.from_edges(graph.edge_list, mixed=True, order=2)
    matrix = oracle.dense(graph, tensor)
    found = spectrum(graph, tensor)
    assert monic(found) == sympy.Matrix(matrix.round().astype(int)).charpoly(LAMBDA).monic()
    repeated = [p.eigenvalue for p in found.eigenvalues for _ in range(p.multiplicity)]
    assert repeated == pytest.approx(np.linalg.eigvalsh(matrix)[::-1], abs=1e-9)
    assert_are_eigenpairs(found, matrix)


@settings(max_examples=15)
@given(st.integers(3, 6), st.integers(0, 1000))
def test_two_indices_agree_with_a_resultant_and_its_real_roots(order, seed):
    array, tensor = random_tensor(2, order, seed)
    t = sympy.Symbol("t")
    forms = array.astype(object)
    for _ in range(order - 1):
        forms = forms @ np.array([t, 1])
    resultant = sympy.resultant(forms[0] - LAMBDA * t ** (order - 1), forms[1] - LAMBDA, t)
    found = spectrum(tensor)
    assert monic(found) == sympy.Poly(resultant, LAMBDA).monic()

    for eig, image in ("H", t ** (order - 1)), ("Z", t):
        slopes = [float(r) for r in sympy.Poly(forms[0] - image * forms[1], t).real_roots()]
        wanted = [float(forms[1].subs(t, s)) for s in slopes]
        if eig == "Z":
            wanted = [
                w / (1 + s * s) ** (order / 2 - 1) for w, s in zip(wanted, slopes, strict=True)
            ]
            wanted += [-w for w in wanted] * (order % 2)
        found = spectrum(tensor, eig=eig)
        if array[(0,) * (order - 1) + (1,)]:  # Otherwise (1, 0) is one more eigenvector.
            assert found.complete
            assert values(found) == pytest.approx(sorted(wanted, reverse=True))


def test_mixed_sizes_and_weights_are_the_tensor_that_they_stand_for():
    graph = Hypergraph.from_edges([(1, 2, 3), (3, 4), (2,)], [1.5, 3, 0.25], mixed=True)
    array = oracle.dense(graph, "signless")
    found = spectrum(graph, "Q")
    assert found.polynomial == spectrum(SymmetricTensor.from_array(array)).polynomial
    assert_are_eigenpairs(found, array)


def test_primes_and_periods_give_what_whole_numbers_give(monkeypatch):
    cases = [
        (families.random(3, 5, 7), "L"),
        (families.cycle(3, 3), "A"),
        (families.cycle(3, 3), "L"),
    ]
    monkeypatch.setattr(polynomial, "SMALL_ROWS", 1000)
    wanted = [spectrum(*case).polynomial for case in cases]
    monkeypatch.setattr(polynomial, "SMALL_ROWS", 2)
    assert [spectrum(*case).polynomial for case in cases] == wanted


@pytest.mark.parametrize(
    ("size", "order", "eig"), [(5, 3, "Z"), (5, 4, "Z"), (4, 3, "H"), (3, 4, "H")]
)
def test_a_random_tensor_is_proved_complete_and_ends_where_solve_does(size, order, eig):
    array, tensor = random_tensor(size, order, 0)
    found = spectrum(tensor, eig=eig)
    assert found.complete
    assert_are_eigenpairs(found, array)
    if eig == "Z" or order % 2 == 0:
        ends = [solve(tensor, eig=eig, end=end, proof_time=0).eigenvalue for end in ("max", "min")]
        assert [values(found)[0], values(found)[-1]] == pytest.approx(ends)


def test_a_diagonal_form_has_a_z_eigenvalue_for_each_support():
    found = spectrum(SymmetricTensor.from_polynomial("x^4 + 2*y^4 + 3*z^4"), eig="Z")
    assert found.complete
    assert values(found) == pytest.approx([3, 2, 6 / 5, 1, 3 / 4, 2 / 3, 6 / 11])


def test_a_curve_of_eigenvectors_is_never_called_complete():
    found = spectrum(SymmetricTensor.from_polynomial("(x^2 + y^2)^2 + 2*z^4"), eig="Z")
    assert not found.complete
    assert values(found) == pytest.approx([2, 1, 2 / 3])


def test_a_lost_path_or_a_twin_is_no_proof(monkeypatch):
    follow = homotopy.follow

    def with_a_twin(*arguments):
        points, is_proved = follow(*arguments)
        points[points[:, -1].real.argmax()] = points[points[:, -1].real.argmin()]
        return homotopy.Solutions(points, is_proved)

    monkeypatch.setattr(homotopy, "follow", with_a_twin)
    assert not spectrum(random_tensor(3, 4, 1)[1], eig="Z").complete


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_bisection_never_rules_out_a_planted_eigenvalue(seed):
    """Diagonal entries are chosen so that a random x has the eigenvalue 7."""
    array, _ = random_tensor(3, 4, seed)
    x = np.random.default_rng(seed).choice([-3, -2, -1, 1, 2, 3], 3)
    entries = {
        i: Fraction(int(array[i])) for i in itertools.combinations_with_replacement(range(3), 4)
    }
    for i, product in enumerate(array @ x @ x @ x):
        entries[(i,) * 4] += 7 - Fraction(int(product), int(x[i]) ** 3)
    tensor = SymmetricTensor.from_entries({tuple(np.add(i, 1)): v for i, v in entries.items()})
    forms = Forms.of(exact_forms(tensor, None), 4, Fraction(1))
    proof = exclusion.Exclusion(forms, 7.0)
    assert list(proof.suspects(1e6, Progress())) and not proof.is_proved
    assert 7 in values(spectrum(tensor))


def test_a_root_with_no_real_vector_is_set_apart_and_one_without_a_proof_stays_open(monkeypatch):
    found = spectrum(families.complete(3, 4))
    assert [(r.eigenvalue, r.status) for r in found.other_roots] == [(1, "no real eigenvector")]
    monkeypatch.setattr(h_spectrum, "MOST_BOXES", 0)
    found = spectrum(families.complete(3, 4))
    assert (found.complete, found.other_roots[0].status) == (False, "undecided")


def test_light_edges_make_no_false_eigenvalue():
    """The root 1 of the complete 3-graph has no real vector, however light it is."""
    edges = [*families.complete(3, 4).edge_list, (5, 6, 7)]
    found = spectrum(edges, weights=[1e-9] * 4 + [1], time_limit=2)
    assert not any(value == pytest.approx(1e-9, rel=1e-3, abs=0) for value in values(found))


@pytest.mark.parametrize(
    ("edges", "options", "text"),
    [
        ([(1, 2, 3), (3, 4, 5), (5, 6, 1)], {}, "λ^57 (λ^3 − 1)^36 (λ^3 − 4)^9"),
        ([(1, 2), (2, 3), (1, 3)], {}, "(λ + 1)^2 (λ − 2)"),
        ([(1, 2)], {"alpha": "1/4"}, "(λ + 1/2) (λ − 1)"),
    ],
)
def test_the_polynomial_is_written_as_an_author_would(edges, options, text):
    assert spectrum(edges, **options).polynomial_text == text


def test_the_count_of_entries_is_right(monkeypatch):
    """Of the 15 monomials of degree 4 in three variables, each row of one edge has one entry."""
    monkeypatch.setattr(limits, "MOST_ENTRIES", 14)
    with pytest.raises(UsageError, match="with 15 entries"):
        spectrum([(1, 2, 3)])


@pytest.mark.parametrize(
    ("graph", "eig", "words"),
    [
        (families.path(3, 7), "H", "limited to 13 vertices"),
        (families.path(3, 50_000), "Z", "limited to 12 vertices"),
        (families.complete(3, 8), "H", "block of 6,... rows"),
    ],
)
def test_too_large_an_input_is_refused_with_the_way_to_its_ends(graph, eig, words):
    with pytest.raises(UsageError, match=f"{words}.*cest solve"):
        spectrum(graph, eig=eig)


def test_the_command(cest):
    cest("generate complete -k 3 -n 4 -o g.txt")
    record = cest.json("spectrum g.txt --require-proof --plot s.png")
    assert [pair["eigenvalue"] for pair in record["eigenvalues"]] == [3, 0, -1]
    assert record["eigenvalues"][0]["exact"]["text"] == "3"
    assert record["polynomial_latex"].startswith(r"\lambda^{4} ")
    assert (cest.folder / "s.png").stat().st_size > 10_000
    assert cest("spectrum g.txt --quiet").stdout.split() == ["3.0", "0.0", "-1.0"]
    assert "cest spectrum" in cest("solve g.txt --type L", 2).stderr

    cest.write("edge.txt", "1 2 3 4\n")
    assert "Gate failed" in cest("spectrum edge.txt --eig Z --require-proof --plot z.svg", 1).stderr
    cest("generate fano -o fano.txt")
    stopped = cest("spectrum fano.txt --time-limit 0.001", 3).stdout
    assert "Not proved complete: the work was stopped" in stopped


@pytest.mark.parametrize("order", [14, 30])
def test_a_root_does_not_borrow_the_vector_of_one_close_by(order):
    """On one pair the equations leave only x = (1, ±1), though many roots lie near the latter's."""
    found = spectrum([(1, 2)], mixed=True, order=order, time_limit=20)
    assert len(found.eigenvalues) == 2


def test_no_eigenvalue_is_listed_below_the_minimum():
    found = spectrum(SymmetricTensor.from_polynomial("x^4 + 2*y^4 + 0.000001*x^2*y^2"))
    assert found.eigenvalues[-1].exact.text == "1"


def test_roots_that_doubles_cannot_part_keep_their_order_and_their_vectors():
    first, second, *_ = spectrum([(1, 2, 3), (3, 4, 5)], weights=[1, 1e-6]).eigenvalues
    assert first.exact.polynomial == [10**18, 0, 0, -(10**18 + 1)] and min(first.vector) > 0
    assert second.exact.text == "1"
    pairs = spectrum([(1, 2), (3, 4)], weights=[1, 1e-20]).eigenvalues
    assert [pair.nonnegative for pair in pairs] == [True, True, False, False]


def test_a_root_between_others_names_its_polynomial(cest):
    cest.write("g.txt", "1 2\n2 3\n1 3\n3 4\n")
    assert "a root of x^3 − x^2 − 3x + 1\n" in cest("spectrum g.txt").stdout
