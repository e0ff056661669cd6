import copy
import json
import re
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import oracle
import pytest
from command import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from cest_cli import Hypergraph, InputError, check, families, solve
from cest_cli.checker.powers import power

TWO_PARTS = Hypergraph.from_edges(
    np.vstack([families.complete(4, 5).edges, families.squid(4).edges + 5])
)
CASES = [
    (TWO_PARTS, "A H min"),
    (TWO_PARTS, "L Z max"),
    (families.complete(4, 5), "Q Z min"),
    (families.complete(4, 6), "A Z max"),
    (families.sunflower(3, 2), "Q Z min"),
    (families.blowup(families.cycle(2, 3), 4), "A H min"),
]


@pytest.fixture(scope="module")
def solved():
    return [(graph, solve(graph, *problem.split(), restarts=16)) for graph, problem in CASES]


def leaves(value, path=()):
    items = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value[:4])
        if isinstance(value, list)
        else ()
    )
    return [path, *(leaf for key, item in items for leaf in leaves(item, (*path, key)))]


JUNK = st.sampled_from(
    [None, True, 0, 1, -1, 2, 7, 10**30, 0.5, "", "1/0", "-9", "9", "1e999999", [], [[]], [0], {},
     "squares", "means", "degree", "edge-means", "lifted", "simplex", "flattening", "blow-up",
     "min", "max", "H", "Z", "p", "alpha", "laplacian"]
)  # fmt: skip


@settings(max_examples=1500)
@given(st.data())
def test_no_altered_certificate_crashes_or_proves_a_false_bound(solved, data):
    graph, result = data.draw(st.sampled_from(solved))
    certificate, sign = copy.deepcopy(result.certificate), int(result.problem.sign)
    del certificate["witness"]["vertices"][1:], certificate["witness"]["entries"][1:]
    certificate["bound"] = str(
        Fraction(result.eigenvalue) - sign * Fraction(data.draw(st.sampled_from([1e-9, 0.1, -1])))
    )
    for _ in range(data.draw(st.integers(1, 3))):
        *way, last = data.draw(st.sampled_from(leaves(certificate)[1:]))
        holder = certificate
        for key in way:
            holder = holder[key]
        if data.draw(st.integers(0, 3)):
            holder[last] = copy.deepcopy(data.draw(JUNK))
        else:
            del holder[last]
    try:
        checked = check(graph, certificate)
    except InputError:
        return
    if checked.verified and graph.order % 2 == 0:
        for x in result.vector, np.ones(graph.vertex_count):
            value = oracle.exact_quotient(graph, checked.problem, x)
            assert checked.problem.sign * (value - Fraction(checked.bound)) <= 0
    elif checked.verified and checked.problem == result.problem:
        assert sign * (checked.bound - result.eigenvalue) > -1e-12


def test_a_missing_component_and_another_hypergraph_fail(solved):
    certificate = solved[0][1].certificate
    assert "cover" in check(TWO_PARTS, certificate | {"parts": certificate["parts"][:1]}).failure
    joined = [*TWO_PARTS.edge_list, (0, 1, 5, 6)]
    heavier = Hypergraph.from_edges(TWO_PARTS.edge_list, [1 + 1e-6] * TWO_PARTS.edge_count)
    bare = {name: value for name, value in certificate.items() if name != "hypergraph"}
    assert check(TWO_PARTS, bare).verified
    for other, reason in [
        (families.complete(4, 5), "no vertex"),
        (joined, "whole component"),
        (heavier, "charge"),
    ]:
        assert "another hypergraph" in check(other, certificate).failure
        assert reason in check(other, bare).failure


@pytest.mark.parametrize(
    "change",
    [
        {"level": 10**9},
        {"level": -1},
        {"shift": 10**9},
        {"shift": 1.5},
        {"vertices": [1, 1, 2, 3, 4]},
        {"blocks": [{"monomials": [[0, 9]], "squares": [[1]]}]},
        {"blocks": [{"monomials": [[0, 1]], "squares": [[1, 2]]}]},
        {"blocks": [{"monomials": [[0, 1]], "squares": [[0.5]]}]},
        {"blocks": [{"monomials": [[0, 1]] * 10**4, "squares": [[1] * 10**4]}]},
        {"kind": "trust me"},
    ],
    ids=lambda change: str(change)[:50],
)
def test_a_malformed_or_absurd_part_is_an_error(solved, change):
    graph, result = solved[2]
    with pytest.raises(InputError, match="cannot be checked"):
        check(graph, result.certificate | {"parts": [result.certificate["parts"][0] | change]})


@given(st.floats(1e-30, 1e30), st.floats(-30, 30) | st.sampled_from([0.5, 2.0, 1 / 3]))
def test_real_powers_are_bounded_from_each_side(base, exponent):
    below, above = (power(Fraction(base), Fraction(exponent), side) for side in (-1, 1))
    with localcontext(prec=120):
        true = Fraction(Decimal(base) ** Decimal(exponent))
    slack = true / 10**100
    assert below - slack <= true <= above + slack
    assert above - below <= true / 10**40


def test_the_manuals_example_holds():
    page = (ROOT / "docs" / "certificates.md").read_text()
    example = json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])
    checked = check([(1, 2, 3, 4)], example)
    assert (checked.status, checked.bound) == ("proved", -1)
