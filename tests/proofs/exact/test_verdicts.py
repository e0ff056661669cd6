"""Verdicts that a tolerance, a rounding or a lenient reader could make false."""

import json
from fractions import Fraction

import pytest

from cest_cli import Hypergraph, InputError, check, families, read, solve
from cest_cli.cli.report.numbers import proved_digits


@pytest.mark.parametrize(
    ("value", "lower", "upper", "shown"),
    [
        (2.0, 2.0, 2.0, "2.00000000000"),
        (1.23456789012, 1.23456789012, 1.23456789512, "1.23456789"),
        (2.5e-10, 2.49999e-10, 2.50001e-10, "2.5000e-10"),
        (1e-20, -1e-16, 1e-16, None),
    ],
)
def test_only_proved_digits_are_shown(value, lower, upper, shown):
    assert proved_digits(value, lower, upper) == shown


def test_an_unproved_lagrangian_is_only_attained(cest):
    edges = families.random(3, 9, 30).edge_list
    cest.write("g.txt", "".join(f"{a} {b} {c}\n" for a, b, c in edges))
    shown = cest("solve g.txt --p 1 --restarts 1 --proof-time 0 --no-output").stdout
    assert "Lagrangian: at least" in shown


def test_a_p_near_1_converges():
    # A triangle carries all the weight, and has 2 · 3^(1 − 2/p).
    result = solve([(1, 2), (1, 3), (2, 3), (3, 4)], p=1.0001, proof_time=0)
    assert result.status != "not converged"
    assert result.eigenvalue == pytest.approx(2 * 3 ** (1 - 2 / 1.0001), rel=1e-12)


def test_a_decimal_weight_is_its_fraction():
    result = solve(families.sunflower(4, 3).edge_list, "Q", "Z", weights=[0.1] * 3, exact=True)
    assert result.bounds.lower <= Fraction(3, 10) <= result.bounds.upper
    assert result.exact["text"] == check(result.certificate).exact["text"] == "3/10"


def test_a_heavy_loop_does_not_make_the_bounds_meet():
    graph = Hypergraph.from_edges([(1, 2), (2, 3), (1,)], [1, 1, 1e9], mixed=True)
    certificate = solve(graph, "L").certificate
    assert check(certificate).status == "proved"
    assert check(certificate | {"bound": "3.003"}).status == "best found"


def test_a_key_that_is_given_twice_is_refused(tmp_path):
    text = json.dumps(solve([(1, 2, 3)]).certificate)
    (tmp_path / "c.json").write_text('{"bound": "0", ' + text[1:])
    with pytest.raises(InputError, match="given twice"):
        check(tmp_path / "c.json")


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("g.txt", "1 1 2\n2 3 3\n", {}),
        ("g.txt", "{112, 223}\n", {"format": "flagmatic"}),
        ("g.tns", "1 1 2 1\n", {"weighted": True}),
    ],
)
def test_a_vertex_twice_in_an_edge_is_a_doubt(tmp_path, name, text, options):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match="listed twice"):
        read(tmp_path / name, **options)
