"""As `test_guards`, for ties and groups in a scan. A docstring gives the true values."""

import pytest
from checker.small_proofs import (
    A_H_MAX,
    A_H_MIN,
    A_Z_MAX,
    EDGE_2,
    TRIANGLE,
    TWO_EDGES,
    contest,
    line,
    malformation,
    p_radius,
    part,
    refutation,
    same,
    scan,
)
from second_checker import verdict

from cest_cli.checker import whole

SQUARE = [(0, 1), (1, 2), (2, 3), (0, 3)]
EDGE_AND_TRIANGLE = [(0, 1), (2, 3), (2, 4), (3, 4)]


def test_a_scan_of_the_type_for_tensors():
    reason = malformation(scan(A_H_MAX | {"type": "given"}, line(EDGE_2, "1")))
    assert (
        reason == "line 1: the type 'given' is for a 'tensor', and every other for a 'hypergraph'"
    )


def test_a_negative_margin_with_no_rival():
    reason = refutation(scan(A_H_MAX, line(EDGE_2, "1"), margin="-1"))
    assert reason == "a line may beat the winner by more than the margin"


def tie(problem, winner, rival, colours, **fields):
    return scan(problem, winner, rival | {"same": colours}, **fields)


class TestSame:
    LEFT_OUT = "a component that is left out may give the extreme"
    NOT_ODD = "'odd' does not meet every edge oddly"
    # Both are regular of degree 2.
    REGULAR = line(SQUARE, "3"), line(TRIANGLE, "3"), same([0] * 3, [0] * 4)

    def test_the_true_certificate_holds(self):
        assert whole.check(tie(A_H_MAX, *self.REGULAR)).verdict.lines.tied == {1, 2}

    def test_two_orders(self):
        """The Z maximum of one edge of size 2 is 1/2 at order 4, and 1 at order 2."""
        proof = tie(A_Z_MAX, line(EDGE_2, "1", order=4), line(EDGE_2, "1"), same([0, 1], [0, 1]))
        assert refutation(proof) == "lines of two orders are said to be the same"

    def test_p_below_the_order(self):
        """At p = 1 the square has 1/2, and the triangle has 2/3."""
        reason = refutation(tie(p_radius(1), *self.REGULAR))
        assert reason == "only a Perron vector is constant on colours"

    def test_larger_classes_with_p_above_the_order(self):
        """At p = 4 one edge has √2, and two have 2."""
        one = line(EDGE_2, "3", part("holder", 2, entries=[1] * 2))
        two = line(TWO_EDGES, "3", part("holder", 4, entries=[1] * 4))
        assert whole.check(tie(p_radius(4), two, two, same([0] * 4, [0] * 4)))
        reason = refutation(tie(p_radius(4), one, two, same([0] * 4, [0] * 2)))
        assert reason == "above p = k the classes must be equally large"

    def test_a_minimum_that_no_change_of_signs_makes_a_maximum(self):
        """The square has the minimum −2, and the triangle has −1."""
        colours = same([0] * 3, [0] * 4)
        colours["line"]["odd"], colours["winner"]["odd"] = [0], [0, 2]
        proof = tie(A_H_MIN, line(SQUARE, "-2"), line(TRIANGLE, "-2"), colours)
        assert refutation(proof) == self.NOT_ODD

    def test_a_change_of_signs_on_edges_of_mixed_sizes(self):
        """At order 4 an edge of size 2 has the term x₀²x₁², which no signs can negate."""
        colours = same([0] * 4, [0] * 2)
        colours["line"]["odd"], colours["winner"]["odd"] = [0, 2], [0]
        assert whole.check(tie(A_H_MIN, line(EDGE_2, "-1"), line(TWO_EDGES, "-1"), colours))
        lines = line(EDGE_2, "-1", order=4), line(TWO_EDGES, "-1", order=4)
        assert refutation(tie(A_H_MIN, *lines, colours)) == self.NOT_ODD

    def test_a_colour_that_the_winner_lacks(self):
        """The edge has 1, and the triangle has 2."""
        lines = line(EDGE_2, "1"), line(EDGE_AND_TRIANGLE, "2")
        reason = refutation(tie(A_H_MAX, *lines, same([0, 0, 1, 1, 1], [0, 0])))
        assert reason == "two vertices of one colour have different surroundings"

    def test_half_of_a_component(self):
        """The edge has 1, and the triangle has 2."""
        proof = tie(A_H_MAX, line(EDGE_2, "1"), line(TRIANGLE, "2"), same([0, 1], [0, 1]))
        assert refutation(proof) == "the coloured vertices are not whole components"

    def test_a_better_component_left_out(self):
        """The edge has 1, and the triangle has 2."""
        proof = tie(A_H_MAX, line(EDGE_2, "1"), line(EDGE_AND_TRIANGLE, "2"), same([0, 1], [0, 1]))
        assert refutation(proof) == self.LEFT_OUT

    def test_a_worse_component_left_out_with_p_above_the_order(self):
        """At p = 4 an edge has √2, and a second of weight 1/4 raises that to √34/4."""
        heavy = part("holder", 2, entries=[1, 1], bound="3/2")
        light = heavy | {"vertices": [2, 3], "bound": "1/2"}
        lines = line(EDGE_2, "2", heavy), line(TWO_EDGES, "2", heavy, light, weights=[1, "1/4"])
        assert whole.check(tie(p_radius(2), *lines, same([0, 1], [0, 1])))
        assert refutation(tie(p_radius(4), *lines, same([0, 1], [0, 1]))) == self.LEFT_OUT

    def test_no_coloured_edge(self):
        assert refutation(tie(A_H_MAX, line([], "0"), line([], "0"), same([], []))) == self.LEFT_OUT


def groups(*pairs):
    return [contest(winner, value=value) for value, winner in pairs]


class TestGroups:
    # The values are 2, 1, 1, 2 and 0.
    LINES = scan(
        A_H_MAX,
        line(TRIANGLE, "2"),
        line(EDGE_2, "1"),
        line(TWO_EDGES, "1"),
        line(SQUARE, "2"),
        line([], "0"),
    )
    ONE = LINES | {"group_by": "diameter", "groups": groups((1, 1), (2, 4), (None, 3))}
    TWO = LINES | {
        "group_by": ["matching", "diameter"],
        "groups": groups(([0, None], 5), ([1, 1], 1), ([2, 2], 4), ([2, None], 3)),
    }

    def why_refuted(self, proof):
        assert verdict(proof) != 0
        return refutation(proof)

    def why_malformed(self, proof):
        assert verdict(proof) == 2
        return malformation(proof)

    @pytest.mark.parametrize("proof", [ONE, TWO], ids=["one", "two"])
    def test_the_true_certificates_hold(self, proof):
        assert whole.check(proof).is_proof
        assert verdict(proof) == 0

    @pytest.mark.parametrize(
        "pairs",
        [
            [(1, 1), (3, 4), (None, 3)],
            [(None, 3), (1, 1), (2, 4)],
            [(1, 1), (2, 4)],
            [(1, 1), (1, 2), (2, 4), (None, 3)],
        ],
        ids=["another value", "null first", "one left out", "one twice"],
    )
    def test_other_groups(self, pairs):
        reason = self.why_refuted(self.ONE | {"groups": groups(*pairs)})
        assert reason == "the groups are not those of the lines by their diameter"

    @pytest.mark.parametrize(
        "pairs",
        [
            [([0, None], 5), ([1, 1], 1), ([2, 3], 4), ([2, None], 3)],
            [([0, None], 5), ([1, 1], 1), ([2, None], 3), ([2, 2], 4)],
            [([1, 1], 1), ([2, 2], 4), ([0, None], 5), ([2, None], 3)],
            [([None, 0], 5), ([1, 1], 1), ([2, 2], 4), ([None, 2], 3)],
            [([0], 5), ([1], 1), ([2], 4)],
        ],
        ids=["another value", "null first", "by the second", "swapped", "short"],
    )
    def test_other_groups_by_two_parameters(self, pairs):
        reason = self.why_refuted(self.TWO | {"groups": groups(*pairs)})
        assert reason == "the groups are not those of the lines by their matching and diameter"

    def test_a_winner_from_another_group(self):
        reason = self.why_refuted(self.ONE | {"groups": groups((1, 1), (2, 4), (None, 1))})
        assert reason == "line 1 is not in the group that it is said to win"

    def test_a_winner_that_shares_only_the_first_parameter(self):
        stated = groups(([0, None], 5), ([1, 1], 1), ([2, 2], 4), ([2, None], 4))
        reason = self.why_refuted(self.TWO | {"groups": stated})
        assert reason == "line 4 is not in the group that it is said to win"

    def test_a_winner_that_is_beaten_in_its_group(self):
        beaten = "a line may beat the winner by more than the margin"
        reason = self.why_refuted(self.ONE | {"groups": groups((1, 1), (2, 4), (None, 5))})
        assert reason == f"in the group with diameter infinite, {beaten}"
        stated = groups(([0, None], 5), ([1, 1], 2), ([2, 2], 4), ([2, None], 3))
        reason = self.why_refuted(self.TWO | {"groups": stated})
        assert reason == f"in the group with matching 1 and diameter 1, {beaten}"

    @pytest.mark.parametrize(
        "keys",
        ["girth", None, [], ["diameter"], ["diameter"] * 2, ["edges", "girth"], ["edges", []]],
        ids=str,
    )
    def test_parameters_that_are_unknown_or_not_several(self, keys):
        reason = self.why_malformed(self.ONE | {"group_by": keys})
        assert reason.startswith("'group_by' must be one of: edges, ")

    @pytest.mark.parametrize(
        ("proof", "value"),
        [(ONE, True), (ONE, 1.0), (ONE, [1]), (TWO, 0), (TWO, None), (TWO, [False, None])],
        ids=["true", "double", "list for one", "number for two", "null for two", "false in a list"],
    )
    def test_a_value_of_another_type(self, proof, value):
        first, *rest = proof["groups"]
        reason = self.why_malformed(proof | {"groups": [first | {"value": value}, *rest]})
        assert reason.startswith("the 'value' of each of the 'groups' must be a whole number")
