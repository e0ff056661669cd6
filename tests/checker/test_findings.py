"""What the checker reports of certificates that hold."""

import json
import math
import re
from fractions import Fraction

import pytest
from checker.small_proofs import (
    A_H_MAX,
    EDGE_2,
    TRIANGLE,
    about,
    certificate,
    line,
    p_radius,
    part,
    refutation,
    root,
    scan,
)
from hypothesis import given
from hypothesis import strategies as st
from second_checker import verdict

from cest_cli import check


def gate(side, limit, outcome="passed"):
    if isinstance(limit, str):
        limit = root([Fraction(limit).denominator, -Fraction(limit).numerator], limit, limit)
    return {"side": side, "limit": limit, "outcome": outcome}


def test_a_scan_grouped_by_two_parameters(cest):
    """The path, the star, the square, two edges and the paw. The paw has about 2.17."""
    texts = "12 23 34", "12 13 14", "12 23 34 14", "12 34", "12 13 23 34"
    lines = (json.dumps([list(map(int, edge)) for edge in text.split()]) for text in texts)
    cest.write("class.txt", "\n".join(lines))
    cest("scan class.txt --group-by matching --group-by diameter --certificate proof.json")
    assert verdict(json.loads((cest.folder / "proof.json").read_text())) == 0

    checked = cest.json("check proof.json --require-proof")
    assert checked["group_by"] == ["matching", "diameter"]
    found = [(group["value"], group["hypergraphs"], group["winner"]) for group in checked["groups"]]
    assert found == [([1, 2], 1, 2), ([2, 2], 2, 5), ([2, 3], 1, 1), ([2, None], 1, 4)]
    values = [group["bounds"]["upper"] for group in checked["groups"]]
    assert values == pytest.approx([3**0.5, 2.170086487, (1 + 5**0.5) / 2, 1])
    sentence = (
        "Of 2 hypergraphs with matching 2 and diameter 2, line 5 alone has the largest value."
    )
    assert sentence in checked["statement"]


class TestGateWithinTheMargin:
    # Line 1 has exactly 2. Line 2 has 1, and its bounds are 1 and 3/2.
    LINES = scan(A_H_MAX, line(TRIANGLE, "2"), line(EDGE_2, "3/2"), margin="1/10")
    REMARK = "The certificate calls that gate passed, but only within its margin."

    def checked(self, proof):
        assert verdict(proof) == 0
        checked = check(proof)
        assert checked.verified
        return checked

    @pytest.mark.parametrize(("side", "limit"), [("at most", "2"), ("at least", "1")])
    def test_a_margin_that_is_not_needed(self, side, limit):
        checked = self.checked(self.LINES | {"gates": [gate(side, limit)]})
        assert (checked.status, checked.gates[0]["outcome"]) == ("proved", "passed")
        assert f"Every value is {side} {limit}." in checked.statement

    @pytest.mark.parametrize("gap", [Fraction(1, 10), Fraction(1, 10**30)], ids=["all", "little"])
    def test_a_line_beyond_the_limit_breaks_it(self, gap):
        checked = self.checked(self.LINES | {"gates": [gate("at most", str(2 - gap))]})
        (found,) = checked.gates
        assert (checked.status, found["outcome"], found["line"]) == ("best found", "broken", 1)
        assert f"The value of line 1 is above {2 - gap}. {self.REMARK}" in checked.statement

    def test_bounds_around_the_limit_leave_it_open(self):
        checked = self.checked(self.LINES | {"gates": [gate("at least", "21/20")]})
        (found,) = checked.gates
        assert (checked.status, found["outcome"], found["line"]) == ("best found", "open", None)
        sentence = f"It is left open whether every value is at least 21/20. {self.REMARK}"
        assert sentence in checked.statement

    def test_a_gate_that_is_called_open_does_not_spoil_the_proof(self):
        proof = self.LINES | {"gates": [gate("at least", "21/20", "open")]}
        assert self.checked(proof).status == "proved"

    def test_beyond_the_margin_it_is_false(self):
        proof = self.LINES | {"gates": [gate("at most", "189/100")]}
        assert refutation(proof) == "a line may break a gate by more than the margin"
        assert verdict(proof) == 1

    def test_the_command_fails_if_a_proof_is_required(self, cest):
        cest.write("proof.json", json.dumps(self.LINES | {"gates": [gate("at least", "21/20")]}))
        assert self.REMARK in " ".join(cest("check proof.json --require-proof", 1).stdout.split())


def name_of(polynomial, lower, upper):
    """As the limit of a gate, which can be any root."""
    limit = root(polynomial, str(lower), str(upper))
    proof = scan(A_H_MAX, line(EDGE_2, "1"), gates=[gate("at most", limit, "open")])
    checked = check(proof)
    name = checked.gates[0]["limit"]
    assert f"It is left open whether every value is at most {name}." in checked.statement
    return name


class TestNameOfARoot:
    @given(st.fractions("-1/4", "347/1000"), st.fractions("348/1000", "1/2"))
    def test_a_middle_root_in_any_interval(self, lower, upper):
        value = 2 * math.cos(4 * math.pi / 9)
        assert name_of([1, 0, -3, 1], lower, upper) == f"the root of x^3 − 3x + 1 near {value:.12f}"

    @pytest.mark.parametrize(
        ("polynomial", "lower", "upper", "name"),
        [
            ([1, 0, -3, -1], "-1/2", "1/4", "the root of x^3 − 3x − 1 near -0.347296355334"),
            ([1, 0, -3, 1], "3/2", "2", "the largest root of x^3 − 3x + 1"),
            ([1, 0, -3, 1], "-5/2", "-3/2", "the smallest root of x^3 − 3x + 1"),
            ([1, 0, -3, 0], "-1/2", "1/3", "0"),
            ([1, -1, -1], "1", "100", "(1 + sqrt(5))/2"),
            ([1, -1, -1], "-100", "1/4", "(1 - sqrt(5))/2"),
            ([2, -1], "-100", "100", "1/2"),
        ],
    )
    def test_a_wide_interval(self, polynomial, lower, upper, name):
        assert name_of(polynomial, lower, upper) == name

    def test_a_root_far_smaller_than_its_interval_is_not_given_false_digits(self):
        """It is just above 10⁻⁶⁰."""
        name = name_of([10**60, 0, -(10**60), 1], "-1/4", "1/3")
        lower, upper = map(Fraction, re.fullmatch(r".* in \[(.*), (.*)\]", name).groups())
        assert lower <= Fraction(1, 10**60) < upper < lower + Fraction(1, 10**20)


@pytest.mark.parametrize("p", [2, 2 + 2**-40, 2.001])
def test_holder_with_an_entry_whose_power_is_below_every_rounding(p):
    """An edge with a pendant of next to no weight has just over 2^(1 − 2/p).

    The pendant's entry is 2⁻³⁰⁰⁰ of the others, and the checker rounds a real power below 2⁻⁴⁰⁹⁶.
    """
    entries = [2**3000, 2**3000, 1]
    value = Fraction(2 ** (1 - 2 / p))
    true = certificate(
        p_radius(p), str(value + Fraction(1, 10**12)), part("holder", 3, entries=entries)
    )
    true["witness"] = {"vertices": [0, 1, 2], "entries": entries}
    true = about([(0, 1), (1, 2)], true, weights=[1, f"1/{2**3010}"])
    assert (check(true).status, verdict(true)) == ("proved", 0)

    below = true | {"bound": str(value - Fraction(1, 10**12))}
    heavier = about([(0, 1), (1, 2)], true, weights=[1, "1/2"])
    for false in below, heavier:
        assert (refutation(false), verdict(false)) == ("the vector's ratios pass the bound", 1)
