"""A gate passes only by proof, and its message says by how much it failed."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal, localcontext

import flint
import pytest

from cest_cli import SymmetricTensor, check, connectivity, families, scan, solve

PATH = [(1, 2, 3), (3, 4, 5)]
"""Its spectral radius is 2^(1/3)."""
K5_MINUS = "[[1,2,3],[1,2,4],[1,2,5],[1,3,4],[1,3,5],[1,4,5],[2,3,4],[2,3,5],[2,4,5]]\n"


def outcomes(result):
    return [gate["outcome"] for gate in result.gates]


def advised(done):
    return re.search(r"--at-(most|least) '.*'", done.stderr)[0]


def test_a_long_decimal_is_exact_and_the_advice_passes(cest):
    cest.write("g.txt", "1 2\n2 3\n")
    done = cest("solve g.txt --at-most 1.414213562", 1)
    assert "by at least 3.7e-10" in done.stderr and "--expect" in done.stderr
    cest(f"solve g.txt {advised(done)} --expect 1.414213562")


@pytest.mark.parametrize("limit", ["1.414213562", 1.414213562373095])
def test_every_command_breaks_a_limit_just_below_the_value(limit):
    edges = [(1, 2), (2, 3)]
    assert outcomes(solve(edges, at_most=limit)) == ["broken"]
    assert outcomes(check(solve(edges, exact=True).certificate, at_most=limit)) == ["broken"]
    assert scan([edges], at_most=limit).counterexample["line"] == 1
    # Without an end of this path, the Laplacian's least eigenvalue is (3 − √5)/2 = 0.38196601125…
    assert outcomes(connectivity(edges, at_most="0.3819660112")) == ["broken"]


def test_a_scan_leaves_an_irrational_searched_value_open(cest):
    cest.write("l.txt", K5_MINUS)
    line = "scan l.txt --lagrangian --certificate c.json"
    done = cest(f"{line} --at-most '(13*sqrt(13)-35)/162'", 1)
    assert "leave line 1 open" in done.stderr and "--proof-time" not in done.stderr
    assert cest.json("check c.json")["gates"][0]["outcome"] == "open"
    assert "Every line passes the gates.\n" in cest(f"{line} {advised(done)}").stdout
    assert cest.json("check c.json")["gates"][0]["outcome"] == "passed"


def test_a_scan_passes_no_limit_just_below_a_searched_value():
    found = scan([K5_MINUS], lagrangian=True, at_most="(13*sqrt(13)-35)/162 - 1e-25")
    assert found.counterexample or found.undecided


def test_every_limit_that_is_given_counts(cest):
    cest.write("g.txt")
    gates = cest.json("solve g.txt --at-most 1 --at-most 5 --no-output", 1)["gates"]
    assert [gate["outcome"] for gate in gates] == ["broken", "passed"]
    assert "more than one value" in cest("solve g.txt --expect 1 --expect 2", 2).stderr


@pytest.mark.parametrize(
    "limit",
    [
        "2^(1/3)" + "+0" * 490,
        "1*" * 490 + "2^(1/3)",
        "(sqrt(2)-sqrt(2))^2+2^(1/3)",
        "sqrt(sqrt(8)-2*sqrt(2))+2^(1/3)",
        "(sqrt(2)-sqrt(2))^0*2^(1/3)",
    ],
    ids=lambda limit: limit[:30],
)
def test_an_awkward_expression_has_its_value(limit):
    assert outcomes(solve(PATH, at_most=limit, at_least=limit)) == ["passed", "passed"]


@pytest.mark.parametrize("digits", [6, 16])
def test_a_verdict_that_turns_on_rounded_weights_says_so(cest, digits):
    """A sunflower of m edges of size 3, each of weight m^(−1/3), has the value 1."""
    weights = {m: f"{m ** (-1 / 3):.{digits}f}" for m in (2, 3, 5)}
    lines = [",".join(f"[0,{i},{-i},{w}]" for i in range(1, m + 1)) for m, w in weights.items()]
    cest.write("l.txt", "".join(f"[{line}]\n" for line in lines))
    done = cest("scan l.txt --weighted --at-most 1 --at-least 1", 1)
    assert re.search(r"counterexample, though [^.]*last digits", done.stderr)
    assert re.search(r"Settled: [^.]*last digits", done.stdout)
    assert weights[5] in done.stdout
    assert not scan(cest.folder / "l.txt", weighted=True, at_most=1.01).passes_by_last_digit
    gates = solve(PATH, weights=[weights[2]] * 2, at_most=[1, 1.01, 0.99]).gates
    assert [gate["within_last_digit"] for gate in gates] == [True, False, False]


def test_a_tiny_exact_value_is_the_result():
    form = SymmetricTensor.from_polynomial("3.5e-18*x^4 + 2e6*y^4 + 1e-3*x^2*y^2")
    result = solve(form, eig="Z", end="min", exact=True)
    assert (result.eigenvalue, result.status) == (3.5e-18, "proved")
    assert result.vector.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("form", "value"),
    [
        ("x^4 + 2*y^4 + 3*z^4", "6/11"),
        ("x^6 + 2*y^6", "6 - 4*sqrt(2)"),  # It is (1 + 2^(−1/2))^(−2).
        ("x^4 + y^4 + x^2*y^2 + 3*z^4", "3/5"),  # The first three terms have the minimum 3/4.
    ],
)
def test_a_minimum_that_spreads_over_components_is_exact(form, value):
    tensor = SymmetricTensor.from_polynomial(form)
    result = solve(tensor, eig="Z", end="min", exact=True, at_least=value)
    assert (result.exact["text"], outcomes(result)) == (value, ["passed"])
    assert check(result.certificate).status == "proved"


def test_an_exact_value_that_is_too_long_leaves_the_numerical_result(cest):
    weights = [f"{1 / (i + 1.3)!r}e-{150 * (i % 2)}" for i in range(39)]
    cest.write("g.txt", "".join(f"{i} {i + 1} {w}\n" for i, w in enumerate(weights)))
    record = cest.json("solve g.txt --weighted --exact --certificate c.json")
    assert (record["eigenvalue"], record["exact"]) == (pytest.approx(1 / 1.3), None)
    assert "left out" in record["notes"][-1]
    cest("check c.json --require-proof")


def test_threads_each_get_their_digits_and_leave_the_precision_alone():
    before = flint.ctx.prec
    together = threading.Barrier(4)

    def digits_of(count):
        together.wait()
        return [solve(families.path(2, 4), digits=count).digits for _ in range(5)]

    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(digits_of, counts := [20, 200, 50, 900]))
    for count, texts in zip(counts, found, strict=True):
        with localcontext(prec=count):
            assert set(texts) == {str(Decimal(3).sqrt())}
    assert flint.ctx.prec == before
