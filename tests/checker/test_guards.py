"""For each guard of the checker, a certificate that it rejects, and the reason that it gives.

Most are a true certificate with one thing changed. Where it can be arranged, the claim is then
false and every other guard passes it. A docstring gives the true value.
"""

import gzip
import json
import sys
from itertools import combinations

import pytest
from checker.small_proofs import (
    A_H_MAX,
    A_H_MIN,
    A_Z_MAX,
    A_Z_MIN,
    D_H_MAX,
    D_Z_MIN,
    EDGE_2,
    EDGE_3,
    EDGE_4,
    Q_H_MAX,
    Q_H_MIN,
    TRIANGLE,
    TWO_EDGES,
    about,
    certificate,
    check,
    holds,
    malformation,
    p_radius,
    part,
    refutation,
    root,
    squares_part,
    too_much,
    why_malformed,
    why_refuted,
)

from cest_cli.checker import __main__ as command
from cest_cli.checker import budget, extremes

# (x₀ + x₁ + x₂)². On the triangle this is both A x² + ‖x‖² and Q x² − ‖x‖².
SQUARE_OF_THE_SUM = {"monomials": [[0], [1], [2]], "squares": [[1, 1, 1]]}


class TestWhole:
    TRUE = certificate(A_H_MAX, "1", part("means", 3))
    NOT_COVERED = "the parts do not cover each vertex once"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_3, self.TRUE)

    def test_an_h_minimum_of_a_at_odd_order(self):
        proof = certificate(A_H_MIN, "-1", part("means", 3))
        assert why_refuted(EDGE_3, proof) == "odd order has no such extreme"

    def test_a_part_with_a_bound_above_the_top_one(self):
        """The maximum is 1."""
        proof = certificate(A_H_MAX, "1/2", part("means", 3, bound="1"))
        assert why_refuted(EDGE_3, proof) == "the parts prove less than the bound"

    def test_parts_that_pass_the_bound_only_together(self):
        """At p = 4 each edge has √2, and a vector spread over both has 2."""
        first = part("holder", 2, entries=[1, 1], bound="3/2")
        second = first | {"vertices": [2, 3]}
        true = certificate(p_radius(4), "9/4", first, second)
        assert holds(TWO_EDGES, true)
        false = true | {"bound": "3/2"}
        assert why_refuted(TWO_EDGES, false) == "the parts prove less than the bound"

    def test_a_hypergraph_with_no_edge(self):
        assert refutation(about([], self.TRUE)) == "the hypergraph has no edge"

    def test_a_witness_of_zeros(self):
        proof = self.TRUE | {"witness": {"vertices": [0, 1], "entries": [0, 0]}}
        assert why_refuted(EDGE_3, proof) == "the witness is 0"

    def test_a_witness_on_an_unknown_vertex(self):
        proof = self.TRUE | {"witness": {"vertices": [9], "entries": [1]}}
        assert why_refuted(EDGE_3, proof) == "the hypergraph has no vertex '9'"

    def test_a_negative_witness_at_odd_order_counts_in_absolute_value(self):
        """As it stands it would attain −1, below the minimum of 0."""
        problem = {"type": "laplacian", "eig": "H", "end": "min"}
        proof = certificate(problem, "0", part("means", 3))
        proof["witness"] = {"vertices": [0], "entries": [-1]}
        assert check(EDGE_3, proof).upper == 1

    def test_a_vertex_in_no_part(self):
        """The triangle has the minimum 1, and an isolated vertex lowers it to 0."""
        proof = certificate(Q_H_MIN, "1", squares_part("squares", 3, [SQUARE_OF_THE_SUM]))
        assert holds(TRIANGLE, proof)
        assert why_refuted(TRIANGLE, proof, isolated=1) == self.NOT_COVERED

    def test_a_vertex_in_two_parts(self):
        proof = certificate(A_H_MAX, "1", part("means", 1), part("means", 3))
        assert why_refuted(EDGE_3, proof) == self.NOT_COVERED

    def test_a_vertex_in_two_parts_and_another_in_none(self):
        """The count is right. The isolated vertex lowers the minimum from 1 to 0."""
        squares = squares_part("squares", 3, [SQUARE_OF_THE_SUM])
        proof = certificate(Q_H_MIN, "1", part("means", 1), squares)
        assert why_refuted(TRIANGLE, proof, isolated=1) == self.NOT_COVERED

    def test_an_empty_part(self):
        proof = certificate(A_H_MAX, "1", part("means", 3), part("means", 0))
        assert why_refuted(EDGE_3, proof) == self.NOT_COVERED

    def test_parts_that_cut_edges(self):
        """The star with five leaves has the maximum √5."""
        star = [(leaf, 5) for leaf in range(5)]
        singles = [{"kind": "means", "vertices": [vertex]} for vertex in range(6)]
        proof = certificate(A_H_MAX, "2", *singles)
        assert why_refuted(star, proof) == "a part is not a whole component"


class TestHypergraph:
    TRUE = certificate(A_H_MAX, "1", part("means", 2))
    OTHER = "it is about another hypergraph"
    ONE_WEIGHT_EACH = "'weights' must have one positive fraction for each edge"

    def test_the_true_certificate_holds_in_any_order_of_the_vertices(self):
        assert holds(EDGE_2, about([("1", "0")], self.TRUE))

    def test_none_at_all(self):
        reason = malformation(self.TRUE)
        assert reason == "it holds no 'hypergraph', so it needs the file that was solved"

    def test_order_1(self):
        assert malformation(about([(0,), (1,)], self.TRUE)) == "'order' must be at least 2"

    @pytest.mark.parametrize("edge", [(), (0, 1, 2)], ids=["empty", "long"])
    def test_an_edge_of_no_allowed_size(self, edge):
        reason = malformation(about([*EDGE_2, edge], self.TRUE, order=2))
        assert reason == "each of the 'edges' must have from 1 to 'order' vertices"

    def test_an_edge_that_is_no_list(self):
        proof = self.TRUE | {"hypergraph": {"order": 2, "edges": ["01"]}}
        reason = malformation(proof)
        assert reason == "'edges' must be distinct labels, each a whole number or a string"

    def test_an_edge_twice(self):
        """The maximum is 1, and the second copy would let the witness attain 2."""
        proof = about([(0, 1), (1, 0)], self.TRUE | {"bound": "2"})
        proof["witness"] = {"vertices": [0, 1], "entries": [1, 1]}
        assert why_malformed(EDGE_2, proof) == "'edges' lists an edge twice"

    @pytest.mark.parametrize("weights", [["-1"], ["0"], [], ["1", "1"]], ids=str)
    def test_weights_that_are_not_positive_or_not_as_many_as_the_edges(self, weights):
        """With the weight −1 the maximum is still 1."""
        proof = about(EDGE_2, self.TRUE | {"bound": "0"}, weights=weights)
        assert malformation(proof) == self.ONE_WEIGHT_EACH

    def test_weights_that_are_no_list(self):
        reason = malformation(about(EDGE_2, self.TRUE, weights="1"))
        assert reason == "'weights' must hold lists of fractions"

    def test_the_same_edge_at_another_order(self):
        """The Z maximum is 1/2 at order 4, and 1 at order 2."""
        proof = about(EDGE_2, certificate(A_Z_MAX, "1", part("means", 2)), order=4)
        assert why_refuted(EDGE_2, proof) == f"{self.OTHER}, of order 4"

    def test_an_edge_too_few(self):
        """The maximum is √2."""
        reason = why_refuted([(0, 1), (1, 2)], about(EDGE_2, self.TRUE))
        assert reason == f"{self.OTHER}, which lacks the edge {{'1', '2'}}"

    def test_an_edge_too_many(self):
        proof = about(TWO_EDGES, certificate(A_H_MAX, "1", part("means", 4)))
        assert why_refuted(EDGE_2, proof) == f"{self.OTHER}, which has the edge {{'2', '3'}}"

    def test_a_lighter_edge(self):
        """The maximum is 1."""
        reason = why_refuted(EDGE_2, about(EDGE_2, self.TRUE | {"bound": "1/2"}, weights=["1/2"]))
        assert reason == f"{self.OTHER}, in which the edge {{'0', '1'}} has another weight"


class TestMeans:
    OTHER_PROBLEM = "'means' does not bound this problem"

    @pytest.mark.parametrize("entries", [[1, -1], [1, 0]], ids=["negative", "zero"])
    def test_an_entry_that_is_not_positive(self, entries):
        """The maximum is 1."""
        proof = certificate(A_H_MAX, "0", part("means", 2, entries=entries))
        assert why_refuted(EDGE_2, proof) == "the vector is not positive"

    def test_p_above_the_order(self):
        """At p = 4 the maximum is √2."""
        true = certificate(p_radius(2), "1", part("means", 2))
        assert holds(EDGE_2, true)
        assert why_refuted(EDGE_2, true | {"problem": p_radius(4)}) == self.OTHER_PROBLEM

    def test_a_positive_minimum_with_p_below_the_order(self):
        """On the unit sphere Σ x_i⁴ falls to 1/4."""
        proof = certificate(D_Z_MIN, "1", part("means", 4))
        assert why_refuted(EDGE_4, proof) == self.OTHER_PROBLEM

    def test_a_bound_below_the_maximum_of_1(self):
        proof = certificate(A_H_MAX, "99/100", part("means", 3))
        assert why_refuted(EDGE_3, proof) == "the ratio at the vertex '0' passes the bound"


class TestDegree:
    TRUE = certificate(A_Z_MAX, "1/3", part("degree", 4))
    OTHER_PROBLEM = "'degree' is for Z from order 4 on"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_4, self.TRUE)

    def test_the_z_bound_given_for_h(self):
        """The H maximum is 1."""
        assert why_refuted(EDGE_4, self.TRUE | {"problem": A_H_MAX}) == self.OTHER_PROBLEM

    def test_order_3(self):
        """The maximum is 1/√3."""
        proof = certificate(A_Z_MAX, "1/2", part("degree", 3))
        assert why_refuted(EDGE_3, proof) == self.OTHER_PROBLEM

    def test_edges_of_mixed_sizes(self):
        """The loop has the value 1."""
        proof = certificate(A_Z_MAX, "1/3", part("degree", 5))
        assert why_refuted([*EDGE_4, (4,)], proof) == self.OTHER_PROBLEM

    def test_a_bound_below_the_maximum_of_a_quarter(self):
        proof = self.TRUE | {"bound": "1/5"}
        assert why_refuted(EDGE_4, proof) == "the largest degree passes the bound"


class TestEdgeMeans:
    TRUE = certificate(A_Z_MAX, "1/4", part("edge-means", 4))
    OTHER_PROBLEM = "'edge-means' is for Z on uniform edges"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_4, self.TRUE)

    def test_the_z_bound_given_for_h(self):
        """The H maximum is 1."""
        assert why_refuted(EDGE_4, self.TRUE | {"problem": A_H_MAX}) == self.OTHER_PROBLEM

    def test_edges_of_mixed_sizes(self):
        """The loop has the value 1."""
        proof = certificate(A_Z_MAX, "1/4", part("edge-means", 5))
        assert why_refuted([*EDGE_4, (4,)], proof) == self.OTHER_PROBLEM

    @pytest.mark.parametrize("bound", ["1/5", "-1/4"])
    def test_a_bound_below_the_maximum_of_a_quarter(self, bound):
        """The negative one has the right square."""
        reason = why_refuted(EDGE_4, self.TRUE | {"bound": bound})
        assert reason == "the bound from the edges' means passes this one"


class TestHolder:
    TRUE = certificate(p_radius(4), "3/2", part("holder", 2, entries=[1, 1]))
    NOT_APPLICABLE = "'holder' needs p ≥ k and a positive vector"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_2, self.TRUE)

    def test_p_below_the_order(self):
        """The even vector is stationary with 1/4, but one edge alone has 1/2."""
        proof = certificate(p_radius(1), "1/3", part("holder", 4, entries=[1, 1, 1, 1]))
        assert why_refuted(TWO_EDGES, proof) == self.NOT_APPLICABLE

    def test_the_bound_on_a_given_for_q(self):
        """The maximum of Q is 2."""
        assert why_refuted(EDGE_2, self.TRUE | {"problem": Q_H_MAX}) == self.NOT_APPLICABLE

    def test_a_negative_entry(self):
        """The maximum is √2."""
        proof = certificate(p_radius(4), "0", part("holder", 2, entries=[1, -1]))
        assert why_refuted(EDGE_2, proof) == self.NOT_APPLICABLE

    def test_an_entry_whose_power_rounds_to_0(self):
        proof = certificate(p_radius(200), "1", part("holder", 2, entries=[1, 2**100]))
        assert why_refuted(EDGE_2, proof) == "an entry is too small"

    def test_a_bound_below_the_maximum_of_root_2(self):
        proof = self.TRUE | {"bound": "7/5"}
        assert why_refuted(EDGE_2, proof) == "the vector's ratios pass the bound"


class TestDiagonal:
    TRUE = certificate(D_H_MAX, "1", part("diagonal", 2))

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_2, self.TRUE)

    def test_the_bound_on_d_given_for_q(self):
        """The maximum of Q is 2."""
        proof = self.TRUE | {"problem": Q_H_MAX}
        assert why_refuted(EDGE_2, proof) == "'diagonal' is for a diagonal tensor"

    def test_a_bound_below_the_maximum_of_1(self):
        proof = self.TRUE | {"bound": "99/100"}
        assert why_refuted(EDGE_2, proof) == "the diagonal passes the bound"


class TestSquares:
    # The inequality of the means covers 2 x₀x₁ with no square at all.
    TRUE = certificate(A_H_MAX, "1", squares_part("squares", 2))
    NOT_FOR_SQUARES = "'squares' is for H and Z at even order"
    NOT_FOR_LIFTED = "'lifted' is for Z at odd order"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_2, self.TRUE)

    def test_a_bound_below_the_maximum_of_1(self):
        reason = why_refuted(EDGE_2, self.TRUE | {"bound": "99/100"})
        assert reason == "the squares leave too much charge on the vertex '0'"

    def test_the_h_bound_given_for_another_p(self):
        """At p = 4 the maximum is √2."""
        assert why_refuted(EDGE_2, self.TRUE | {"problem": p_radius(4)}) == self.NOT_FOR_SQUARES

    def test_odd_order(self):
        proof = certificate(A_H_MAX, "1", squares_part("squares", 3))
        assert why_refuted(EDGE_3, proof) == self.NOT_FOR_SQUARES

    def test_a_square_of_degree_4_in_a_form_of_degree_2(self):
        """The minimum is 0. The cross term of (x₀² − x₁²)² would earn a negative charge."""
        block = {"monomials": [[0, 0], [1, 1]], "squares": [[1, -1]]}
        proof = certificate(Q_H_MIN, "1", squares_part("squares", 2, [block]))
        assert why_refuted(EDGE_2, proof) == "a monomial has the wrong degree"

    @pytest.mark.parametrize("weights", [["-1"], [], ["1", "1"]], ids=str)
    def test_a_negative_weight_or_not_one_for_each_square(self, weights):
        """The maximum is 1. Adding x₀² + x₁² would let the bound fall to 0."""
        blocks = [{"monomials": [[v]], "squares": [[1]], "weights": weights} for v in (0, 1)]
        proof = certificate(A_H_MAX, "0", squares_part("weighted-squares", 2, blocks))
        reason = why_malformed(EDGE_2, proof)
        assert reason == "'weights' must have one fraction for each square, and none below 0"

    def test_a_lifted_z_bound_given_for_h(self):
        """The H maximum is 1. The squares are (x₀x₁ − x₂t)²/2 and the two like it."""
        pairings = [[[0, 1], [2, 3]], [[0, 2], [1, 3]], [[0, 3], [1, 2]]]
        blocks = [{"monomials": pair, "squares": [[1, -1], [1, -1]]} for pair in pairings]
        true = certificate(A_Z_MAX, "4/5", squares_part("lifted", 3, blocks, shift=1))
        assert holds(EDGE_3, true)
        assert why_refuted(EDGE_3, true | {"problem": A_H_MAX}) == self.NOT_FOR_LIFTED

    def test_lifting_at_even_order(self):
        proof = certificate(A_Z_MAX, "2", squares_part("lifted", 2))
        assert why_refuted(EDGE_2, proof) == self.NOT_FOR_LIFTED

    def test_lifting_a_negative_maximum(self):
        proof = certificate(A_Z_MAX, "-1", squares_part("lifted", 3))
        assert why_refuted(EDGE_3, proof) == self.NOT_FOR_LIFTED

    def test_a_bound_on_the_simplex_given_for_h(self):
        """The H maximum is 1."""
        true = certificate(p_radius(1), "1/2", squares_part("simplex", 2))
        assert holds(EDGE_2, true)
        assert why_refuted(EDGE_2, true | {"problem": A_H_MAX}) == "'simplex' is for p = 1"


def perron(size, **fields):
    """The value 1, with an eigenvector that is all 1 on one edge."""
    products = [{"classes": [0] * size, "value": [1]}]
    own = {"powers": [[1]], "classes": [0] * size, "products": products}
    return part("perron", size, **root([1, -1], "1", "1") | own | fields)


class TestExactParts:
    TRUE = certificate(A_H_MAX, "1", perron(2))
    MATRIX = part("characteristic", 2, **root([1, -1], "1", "1"))

    def test_the_true_certificates_hold(self):
        assert holds(EDGE_2, self.TRUE)
        assert holds(EDGE_2, certificate(A_H_MAX, "1", self.MATRIX))

    @pytest.mark.parametrize(
        "polynomial",
        [[], [1], [1, *[0] * 512, -1], [-1, 1], [0, 1, -1]],
        ids=["empty", "constant", "degree 513", "negative lead", "lead 0"],
    )
    def test_a_polynomial_of_no_allowed_form(self, polynomial):
        reason = why_malformed(EDGE_2, certificate(A_H_MAX, "1", perron(2, polynomial=polynomial)))
        assert reason == "'polynomial' must have a degree from 1 to 512, and lead above 0"

    @pytest.mark.parametrize("interval", [["1"], ["1", "1", "1"]], ids=str)
    def test_an_interval_without_two_ends(self, interval):
        proof = certificate(A_H_MAX, "1", perron(2, interval=interval))
        assert why_malformed(EDGE_2, proof) == "'interval' must be two fractions"

    def test_an_exact_value_that_no_part_gives(self):
        """The maximum is 1."""
        proof = certificate(A_H_MAX, "2", part("means", 2)) | {"exact": root([1, -2], "2", "2")}
        assert why_refuted(EDGE_2, proof) == "the value is not shown to be 'exact'"

    @pytest.mark.parametrize("number", [[], [0, 1]], ids=["empty", "long"])
    def test_a_number_of_no_allowed_length(self, number):
        reason = why_malformed(EDGE_2, certificate(A_H_MAX, "1", perron(2, powers=[number])))
        assert reason == "a number must have from 1 to as many coefficients as the root's degree"

    @pytest.mark.parametrize("classes", [[0], [0, 0]], ids=["short", "twice"])
    def test_a_further_product(self, classes):
        further = perron(2)
        further["products"].append({"classes": classes, "value": [1]})
        reason = why_malformed(EDGE_2, certificate(A_H_MAX, "1", further))
        assert reason == "each of the 'products' must be for another list of k classes"

    def test_an_eigenvector_on_edges_of_mixed_sizes(self):
        proof = about(EDGE_2, certificate(A_H_MAX, "1", perron(2)), order=3)
        assert refutation(proof) == "'perron' is for H on uniform edges"

    def test_the_lesser_root_of_the_whole_characteristic_polynomial(self):
        """The maximum is 1."""
        proof = certificate(A_H_MAX, "-1", self.MATRIX | root([1, 0, -1], "-1", "-1"))
        assert why_refuted(EDGE_2, proof) == "an eigenvalue may lie beyond the root"

    def test_the_matrix_given_for_another_p(self):
        """At p = 4 the maximum is √2."""
        proof = certificate(p_radius(4), "1", self.MATRIX)
        assert why_refuted(EDGE_2, proof) == "'characteristic' is for matrices"

    def test_the_matrix_given_for_z_at_another_order(self):
        """The maximum is 1/2, and the part would make it exactly 1."""
        proof = about(EDGE_2, certificate(A_Z_MAX, "1", self.MATRIX), order=4)
        assert refutation(proof) == "'characteristic' is for matrices"


class TestBlowUp:
    PART = part("blow-up", 4, sets=[[0, 1], [2, 3]], parts=[part("means", 2, bound="1")])
    TRUE = certificate(A_H_MAX, "1", PART)
    NO_CLASSES = "the sets are no blow-up's classes"
    # The path with its middle vertex first has the maximum √2, which is just below 10/7.
    PATH = part("means", 3, entries=[10, 7, 7], bound="10/7")

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_4, self.TRUE)

    def test_the_h_bound_given_for_another_p(self):
        """At p = 8 the maximum is 2."""
        assert why_refuted(EDGE_4, self.TRUE | {"problem": p_radius(8)}) == self.NO_CLASSES

    def test_sets_of_unequal_sizes(self):
        """The maximum is 2^(3/4), about 1.68."""
        blow_up = part("blow-up", 5, sets=[[0, 1, 2], [3], [4]], parts=[self.PATH])
        proof = certificate(A_H_MAX, "10/7", blow_up)
        assert why_refuted([(0, 1, 2, 3), (0, 1, 2, 4)], proof) == self.NO_CLASSES

    @pytest.mark.parametrize(
        "sets",
        [[[0, 1], [1, 2]], [[0, 1], [2, 3], [1, 2]]],
        ids=["a vertex in none", "a vertex in two"],
    )
    def test_sets_that_are_no_partition(self, sets):
        blow_up = self.PART | {"sets": sets, "parts": [part("means", len(sets))]}
        assert why_refuted(EDGE_4, certificate(A_H_MAX, "1", blow_up)) == self.NO_CLASSES

    def test_sets_that_are_of_the_right_size_only_on_average(self):
        """The maximum is 2^(3/4), about 1.68."""
        graph = part("means", 4, entries=[10, 7, 7, 1])
        blow_up = part("blow-up", 8, sets=[[0, 1, 2], [3], [4], [5, 6, 7]], parts=[graph])
        proof = certificate(A_H_MAX, "10/7", blow_up)
        assert why_refuted([(0, 1, 2, 3), (0, 1, 2, 4)], proof, isolated=3) == self.NO_CLASSES

    def test_odd_order(self):
        blow_up = part("blow-up", 3, sets=[[0], [1], [2]], parts=[part("means", 3)])
        assert why_refuted(EDGE_3, certificate(A_Z_MAX, "1", blow_up)) == self.NO_CLASSES

    def test_an_edge_with_only_half_of_a_set(self):
        """Without the vertex 5 in the second edge, the maximum rises to about 1.49."""
        blow_up = part("blow-up", 6, sets=[[0, 1], [2, 3], [4, 5]], parts=[self.PATH])
        proof = certificate(A_H_MAX, "10/7", blow_up)
        assert holds([(0, 1, 2, 3), (0, 1, 4, 5)], proof)
        reason = why_refuted([(0, 1, 2, 3), (0, 1, 4)], proof, isolated=1)
        assert reason == "an edge is not two sets"

    def test_an_edge_that_meets_three_sets(self):
        blow_up = part("blow-up", 6, sets=[[0, 1], [2, 3], [4, 5]], parts=[self.PATH])
        proof = certificate(A_H_MAX, "10/7", blow_up)
        assert why_refuted([(0, 1, 2, 3), (0, 1, 2, 5)], proof) == "an edge is not two sets"

    def test_a_bound_below_the_maximum_of_1(self):
        proof = self.TRUE | {"bound": "99/100"}
        assert why_refuted(EDGE_4, proof) == "the graph's bound passes this one"


SIDES_OF_EDGE_3 = [[0], [1], [2], [1, 2], [0, 2], [0, 1]]


class TestFlattening:
    PART = part("flattening", 3, sets=SIDES_OF_EDGE_3, parts=[part("means", 6, bound="1")])
    TRUE = certificate(A_Z_MAX, "3/5", PART)
    OTHER_PROBLEM = "'flattening' is for Z on uniform edges"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_3, self.TRUE)

    def test_the_z_bound_given_for_h(self):
        """The H maximum is 1."""
        assert why_refuted(EDGE_3, self.TRUE | {"problem": A_H_MAX}) == self.OTHER_PROBLEM

    def test_edges_of_mixed_sizes(self):
        """The even vector attains 5/√27, about 0.96."""
        graph = part("means", 6, entries=[13, 13, 1, 8, 8, 1], bound="13/8")
        proof = certificate(A_Z_MAX, "19/20", self.PART | {"parts": [graph]})
        assert why_refuted([*EDGE_3, (0, 1)], proof) == self.OTHER_PROBLEM

    @pytest.mark.parametrize("missing", [[0], [1, 2]], ids=["left", "right"])
    def test_a_missing_side(self, missing):
        sets = [side for side in SIDES_OF_EDGE_3 if side != missing]
        flattening = part("flattening", 3, sets=sets, parts=[part("means", 5, bound="1")])
        proof = certificate(A_Z_MAX, "3/5", flattening)
        assert why_refuted(EDGE_3, proof) == "a side of an edge is not among the sets"

    def test_the_least_eigenvalue_given_for_the_maximum(self):
        """The triangle has the minimum −1 and the maximum 2."""
        graph = squares_part("squares", 3, [SQUARE_OF_THE_SUM]) | {"bound": "-1"}
        flattening = part("flattening", 3, sets=[[0], [1], [2]], end="min", parts=[graph])
        assert holds(TRIANGLE, certificate(A_Z_MIN, "-1", flattening))
        false = certificate(A_Z_MAX, "1", flattening)
        assert why_refuted(TRIANGLE, false) == "it bounds the other end"

    @pytest.mark.parametrize("bound", ["4/7", "-3/5"])
    def test_a_bound_below_the_maximum(self, bound):
        """The maximum is 1/√3, about 0.577. The negative bound has a large enough square."""
        reason = why_refuted(EDGE_3, self.TRUE | {"bound": bound})
        assert reason == "the flattening's bound passes this one"

    @pytest.mark.parametrize("extra", [[2, 1], [0, 0]], ids=["set twice", "vertex twice"])
    def test_repeats_in_the_sets(self, extra):
        sets = [*SIDES_OF_EDGE_3, extra]
        flattening = part("flattening", 3, sets=sets, parts=[part("means", 7, bound="1")])
        proof = certificate(A_Z_MAX, "3/5", flattening)
        assert why_malformed(EDGE_3, proof) == "'sets' must be distinct sets"

    def test_too_many_splits(self):
        proof = certificate(A_Z_MAX, "1", part("flattening", 40, sets=[], parts=[]))
        assert why_malformed([tuple(range(40))], proof) == too_much("the flattening")


def interpolation(bound_at_2, bound_at_4):
    """A part for EDGE_2, whose maximum is 2^(1 − 2/p)."""
    low = {"p": 2, "parts": [part("means", 2, bound=bound_at_2)]}
    high = {"p": 4, "parts": [part("holder", 2, entries=[1, 1], bound=bound_at_4)]}
    return part("interpolation", 2, anchors=[low, high])


class TestInterpolation:
    TRUE = certificate(p_radius(3), "4/3", interpolation("1", "3/2"))
    NOT_BETWEEN = "p does not lie between the anchors"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_2, self.TRUE)

    def test_p_below_both_anchors(self):
        """The maximum is 1/2. A loose bound at the far anchor would have a negative exponent."""
        proof = certificate(p_radius(1), "1/4", interpolation("1", "100"))
        assert why_refuted(EDGE_2, proof) == self.NOT_BETWEEN

    def test_p_above_both_anchors(self):
        """The maximum is 2^(3/4)."""
        proof = certificate(p_radius(8), "1", interpolation("100", "3/2"))
        assert why_refuted(EDGE_2, proof) == self.NOT_BETWEEN

    def test_an_anchor_at_0(self):
        between = interpolation("1", "3/2")
        between["anchors"][0]["p"] = 0
        assert why_refuted(EDGE_2, self.TRUE | {"parts": [between]}) == self.NOT_BETWEEN

    def test_a_tensor_other_than_a(self):
        anchors = [{"p": p, "parts": [part("diagonal", 2, bound="3/2")]} for p in (1, 3)]
        proof = certificate(D_H_MAX, "2", part("interpolation", 2, anchors=anchors))
        assert why_refuted(EDGE_2, proof) == self.NOT_BETWEEN

    def test_a_bound_below_the_maximum(self):
        """The maximum is 2^(1/3), about 1.26."""
        proof = self.TRUE | {"bound": "5/4"}
        assert why_refuted(EDGE_2, proof) == "the anchors' bounds pass this one"

    def test_one_anchor(self):
        between = interpolation("1", "3/2")
        del between["anchors"][1]
        proof = self.TRUE | {"parts": [between]}
        assert why_malformed(EDGE_2, proof) == "'anchors' must be a list of two"


class TestCliques:
    TRUE = certificate(p_radius(1), "1/9", part("cliques", 3, parts=[]))
    OTHER_PROBLEM = "'cliques' is for p = 1"

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_3, self.TRUE)

    def test_the_bound_at_p_1_given_for_h(self):
        """The H maximum is 1."""
        assert why_refuted(EDGE_3, self.TRUE | {"problem": A_H_MAX}) == self.OTHER_PROBLEM

    def test_edges_of_mixed_sizes(self):
        """The loop has the value 1."""
        assert why_refuted([*EDGE_3, (0,)], self.TRUE) == self.OTHER_PROBLEM

    def test_a_part_without_an_edge(self):
        alone = {"kind": "cliques", "vertices": [3], "parts": []}
        proof = self.TRUE | {"parts": [*self.TRUE["parts"], alone]}
        assert why_refuted(EDGE_3, proof, isolated=1) == "'cliques' needs an edge"

    def test_a_piece_with_a_vertex_of_another_component(self):
        first = part("cliques", 2, parts=[part("means", 3)])
        second = {"kind": "means", "vertices": [2, 3]}
        proof = certificate(p_radius(1), "1", first, second)
        assert why_refuted(TWO_EDGES, proof) == "a clique leaves its component"

    def test_a_piece_without_an_edge(self):
        proof = self.TRUE | {"parts": [part("cliques", 3, parts=[part("means", 2)])]}
        assert why_refuted(EDGE_3, proof) == "a clique holds no edge"

    def test_a_piece_with_a_bound_above_the_enclosing_one(self):
        """The maximum is 1/9."""
        piece = part("means", 3, bound="1")
        true = certificate(p_radius(1), "1", part("cliques", 3, parts=[piece]))
        assert holds(EDGE_3, true)
        assert why_refuted(EDGE_3, true | {"bound": "0"}) == "a clique's bound passes this one"

    def test_a_bound_below_the_maximum_of_a_ninth(self):
        proof = self.TRUE | {"bound": "1/10"}
        assert why_refuted(EDGE_3, proof) == "a clique at the vertex '0' has no bound"

    def test_too_long_a_search(self, monkeypatch):
        """The complete graph less a perfect matching has 2²⁰ maximal cliques."""
        edges = [(i, j) for i, j in combinations(range(40), 2) if j != i + 20]
        proof = certificate(p_radius(1), "19/20", part("cliques", 40, parts=[]))
        monkeypatch.setattr(budget, "BASE", 10**5)
        monkeypatch.setattr(extremes, "MEMBERSHIP_ALLOWANCE", 0)
        assert why_malformed(edges, proof) == too_much("the cliques")


class TestProblem:
    TRUE = certificate(A_H_MAX, "1", part("means", 2))

    def test_another_schema(self):
        reason = why_malformed(EDGE_2, self.TRUE | {"schema": 2})
        assert reason == "its 'schema' is not 1, which is the one that this release reads"

    @pytest.mark.parametrize("name", ["type", "eig", "end"])
    def test_an_unknown_word(self, name):
        proof = self.TRUE | {"problem": A_H_MAX | {name: "other"}}
        assert why_malformed(EDGE_2, proof).startswith(f"'{name}' must be one of: ")

    @pytest.mark.parametrize("change", [{"type": "signless"}, {"end": "min"}], ids=str)
    def test_a_p_norm_for_another_problem(self, change):
        proof = certificate(p_radius(2) | change, "2", part("means", 2))
        reason = why_malformed(EDGE_2, proof)
        assert reason == "a p-norm is for the largest value of the adjacency tensor"

    def test_a_negative_alpha(self):
        """The minimum of 2A − D is −3."""
        problem = {"type": "alpha", "alpha": -1, "eig": "Z", "end": "min"}
        proof = certificate(problem, "-1", part("edge-means", 2))
        assert why_malformed(EDGE_2, proof) == "'alpha' must be a number from 0 to 1"

    @pytest.mark.parametrize("alpha", [1.5, float("nan"), "1", True])
    def test_an_alpha_that_is_too_large_or_no_number(self, alpha):
        proof = self.TRUE | {"problem": D_H_MAX | {"alpha": alpha}}
        assert why_malformed(EDGE_2, proof) == "'alpha' must be a number from 0 to 1"

    def test_p_below_1(self):
        proof = self.TRUE | {"problem": p_radius(0.5)}
        assert why_malformed(EDGE_2, proof) == "'p' must be a number from 1 to 1.79769e+308"

    @pytest.mark.parametrize(
        ("double", "fraction"),
        [(1, "1/2"), (1, f"1.{1:030}"), (0, f"-0.{1:0400}")],
        ids=["another", "just above 1", "just below 0"],
    )
    def test_a_fraction_that_is_not_the_double_or_out_of_range(self, double, fraction):
        problem = D_H_MAX | {"alpha": double, "alpha_fraction": fraction}
        reason = why_malformed(EDGE_2, certificate(problem, "2", part("means", 2)))
        assert reason == "'alpha' must be the double nearest to 'alpha_fraction'"

    def test_the_h_value_given_for_the_lagrangian(self):
        """The Lagrangian is 1/4, and this would make it exactly 1/2."""
        proof = certificate(A_H_MAX | {"lagrangian": True}, "1", part("means", 2))
        proof["witness"] = {"vertices": [0, 1], "entries": [1, 1]}
        assert why_malformed(EDGE_2, proof) == "the Lagrangian is for a hypergraph at p = 1"


def with_block(monomials, rows):
    """A certificate for EDGE_2, whose maximum is 1, with room to spare for a small square."""
    block = {"monomials": monomials, "squares": rows}
    return certificate(A_H_MAX, "9", squares_part("squares", 2, [block]))


class TestForm:
    TRUE = with_block([[0], [1]], [[1, -1]])

    def test_the_true_certificate_holds(self):
        assert holds(EDGE_2, self.TRUE)

    def test_a_certificate_that_is_no_object(self):
        assert why_malformed(EDGE_2, []) == "'schema' is missing, or is not a whole number"

    def test_a_field_of_another_type(self):
        proof = self.TRUE | {"schema": True}
        assert why_malformed(EDGE_2, proof) == "'schema' is missing, or is not a whole number"

    def test_an_unknown_kind(self):
        proof = self.TRUE | {"parts": [part("trust me", 2)]}
        assert why_malformed(EDGE_2, proof) == "'trust me' is no known kind of part"

    @pytest.mark.parametrize("bound", [9.5, "1e3", "9/0", None, pytest.param(2**4096, id="long")])
    def test_a_bound_that_is_no_fraction(self, bound):
        reason = why_malformed(EDGE_2, self.TRUE | {"bound": bound})
        assert reason == "'bound' must be a fraction in quotes, such as \"-7/4\""

    @pytest.mark.parametrize("level", [-1, 9])
    def test_a_level_out_of_range(self, level):
        proof = self.TRUE | {"parts": [squares_part("squares", 2) | {"level": level}]}
        assert why_malformed(EDGE_2, proof) == "'level' must be from 0 to 8"

    def test_too_large_a_shift(self):
        proof = self.TRUE | {"parts": [squares_part("squares", 2, shift=4097)]}
        assert why_malformed(EDGE_2, proof) == "'shift' must be from 0 to 4096"

    @pytest.mark.parametrize("vertices", [[0, 0], [0, "0"], [0, 1.0]], ids=str)
    def test_labels_that_repeat_or_are_of_another_type(self, vertices):
        proof = self.TRUE | {"witness": {"vertices": vertices, "entries": [1, 1]}}
        reason = why_malformed(EDGE_2, proof)
        assert reason == "'vertices' must be distinct labels, each a whole number or a string"

    @pytest.mark.parametrize("row", [[1, 0.5], [1, True], 1], ids=str)
    def test_a_row_that_is_no_list_of_whole_numbers(self, row):
        proof = with_block([[0], [1]], [row])
        assert why_malformed(EDGE_2, proof) == "'squares' must hold lists of whole numbers"

    def test_a_short_row(self):
        proof = with_block([[0], [1]], [[1]])
        assert why_malformed(EDGE_2, proof) == "a list in 'squares' has 1 numbers in place of 2"

    @pytest.mark.parametrize("sign", [1, -1])
    def test_a_huge_number(self, sign):
        proof = self.TRUE | {"witness": {"vertices": [0, 1], "entries": [1, sign * 2**4096]}}
        assert why_malformed(EDGE_2, proof) == "a number in 'entries' has more than 4096 bits"

    @pytest.mark.parametrize("monomial", [[-1], [2], []], ids=str)
    def test_a_monomial_that_is_not_on_the_vertices(self, monomial):
        reason = why_malformed(EDGE_2, with_block([monomial], [[1]]))
        assert reason == "'monomials' must hold positions in the part's 'vertices', from 0"

    def test_monomials_of_two_degrees(self):
        proof = with_block([[0], [0, 1]], [[1, -1]])
        assert why_refuted(EDGE_2, proof) == "a monomial has the wrong degree"

    def test_parts_nested_without_end(self):
        """At order 2 a graph is its own blow-up."""
        nested = part("means", 2)
        for depth in range(sys.getrecursionlimit()):
            nested = part("blow-up", 2, sets=[[0], [1]], parts=[nested])
            if depth == 10:
                assert holds(EDGE_2, certificate(A_H_MAX, "1", nested))
        proof = certificate(A_H_MAX, "1", nested)
        assert why_malformed(EDGE_2, proof) == "its parts nest too deeply"

    def test_too_many_pairs_of_monomials(self):
        proof = with_block([[0]] * 5000, [[1] * 5000])
        assert why_malformed(EDGE_2, proof) == too_much("the squares")

    def test_too_many_products(self):
        """The same monomials pass with one square."""
        assert holds(EDGE_2, with_block([[0]] * 100, [[0] * 100]))
        proof = with_block([[0]] * 100, [[2**4000] * 100] * 100)
        assert why_malformed(EDGE_2, proof) == too_much("the squares")

    def test_too_many_terms(self):
        path = [(i, i + 1) for i in range(39)]
        proof = certificate(A_H_MAX, "2", squares_part("squares", 40) | {"level": 8})
        assert why_malformed(path, proof) == too_much("the form at level 8")


class TestFile:
    TRUE = json.dumps(about(EDGE_2, certificate(A_H_MAX, "1", part("means", 2)))).encode()

    @pytest.fixture
    def run(self, save, monkeypatch, capsys):
        """The exit code of `python3 -m checker`, and the reason if it cannot check the file."""

        def run(content):
            monkeypatch.setattr(sys, "argv", ["checker", str(save(content, "proof"))])
            code = command.main()
            opening = "Error: the certificate cannot be checked: "
            return code, capsys.readouterr().err.removeprefix(opening).removesuffix(".\n")

        return run

    def test_the_true_file_holds(self, run):
        assert run(self.TRUE) == run(gzip.compress(self.TRUE)) == (0, "")

    @pytest.mark.parametrize(
        "ending",
        [b"", b', "note": NaN}', b', "note": "\xff"}', b', "note": ' + b"[" * 10**5],
        ids=["cut short", "NaN", "no UTF-8", "deep"],
    )
    def test_a_file_that_is_no_json(self, run, ending):
        assert run(self.TRUE[:-1] + ending) == (2, "this is not a whole JSON file")

    def test_a_false_bound_before_the_true_one(self, run):
        assert run(b'{"bound": "0", ' + self.TRUE[1:]) == (2, "'bound' is given twice")

    def test_a_packed_file_that_is_cut_short(self, run):
        code, reason = run(gzip.compress(self.TRUE)[:-1])
        assert code == 2
        assert reason.startswith("it cannot be read (")

    def test_a_file_that_unpacks_too_far(self, run, monkeypatch):
        packed = gzip.compress(self.TRUE + b" " * 10**6)
        assert run(packed) == (0, "")
        monkeypatch.setattr(command, "ALWAYS_UNPACKED", 10**5)
        assert run(packed) == (2, "it unpacks to an absurd size")
