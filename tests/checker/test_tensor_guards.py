"""As `test_guards`, for a general tensor. A docstring gives the true value."""

from fractions import Fraction

import pytest
from checker.small_proofs import (
    A_H_MAX,
    A_Z_MAX,
    A_Z_MIN,
    EDGE_2,
    about,
    about_tensor,
    certificate,
    malformation,
    p_radius,
    part,
    refutation,
    squares_part,
    why_refuted,
)

from cest_cli.checker import whole
from cest_cli.checker.tensors import read_tensor

# 2 x₀x₁, x₀⁴ + x₁⁴ and (x₀ + x₁)⁴.
PRODUCT = {(0, 1): 1}
POWERS = {(0, 0, 0, 0): 1, (1, 1, 1, 1): 1}
ONES = {(0,) * (4 - j) + (1,) * j: 1 for j in range(5)}
BY_COMPARISON = certificate(A_H_MAX, "1", part("comparison", 2))
TRUE = about_tensor(PRODUCT, BY_COMPARISON)


def tensor(values, **fields):
    return read_tensor(about_tensor(values, BY_COMPARISON, **fields)["tensor"])


class TestForm:
    @pytest.mark.parametrize("entry", ["01", [0, None], [0], [0, 1, 1], [0, 2]], ids=str)
    def test_an_entry_that_is_not_k_of_the_indices(self, entry):
        proof = about_tensor(PRODUCT, BY_COMPARISON, indices=[0, 1, "None"], entries=[entry])
        reason = malformation(proof)
        assert reason == "each of the 'entries' must list 'order' of the 'indices', and 2 or more"

    def test_order_1(self):
        reason = malformation(about_tensor({(0,): 1, (1,): 1}, BY_COMPARISON))
        assert reason == "each of the 'entries' must list 'order' of the 'indices', and 2 or more"

    def test_no_entry(self):
        proof = about_tensor({}, BY_COMPARISON, indices=[0, 1])
        assert malformation(proof) == "the tensor has no 'entries'"

    @pytest.mark.parametrize(
        "change",
        [{"entries": [[0, 1], [1, 0]], "values": ["1/2", "1/2"]}, {"values": []}, {"values": [0]}],
        ids=["twice", "no value", "zero"],
    )
    def test_an_entry_without_just_one_value(self, change):
        reason = malformation(about_tensor(PRODUCT, BY_COMPARISON, **change))
        assert reason == "the 'entries' must be distinct, and each have one value other than 0"

    def test_a_lagrangian(self):
        problem = p_radius(1) | {"lagrangian": True}
        proof = about_tensor(PRODUCT, BY_COMPARISON | {"problem": problem})
        assert malformation(proof) == "the Lagrangian is for a hypergraph at p = 1"

    def test_a_theorem_on_hypergraphs(self):
        """The maximum is 1."""
        proof = about_tensor({(0, 1): -1}, certificate(A_H_MAX, "0", part("means", 2)))
        assert malformation(proof) == "'means' is no known kind of part"


class TestSubject:
    OTHER = "it is about another tensor"

    def test_the_true_certificate_holds(self):
        assert whole.check(TRUE, tensor({("1", "0"): 1})).shown.upper == 1

    def test_a_tensor_given_for_a_hypergraph(self):
        assert why_refuted(EDGE_2, TRUE) == "it is about a tensor, and not a hypergraph"

    def test_a_hypergraph_given_for_a_tensor(self):
        """The maximum is 2."""
        proof = about(EDGE_2, certificate(A_H_MAX, "1", part("means", 2)))
        assert (
            refutation(proof, tensor({(0, 1): 2})) == "it is about a hypergraph, and not a tensor"
        )

    def test_another_order(self):
        assert refutation(TRUE, tensor(ONES)) == f"{self.OTHER}, of order 2"

    def test_an_index_too_few(self):
        """An index in no entry lowers the minimum from 1/2 to 0."""
        parts = ({"kind": "comparison", "vertices": [i], "bound": "1"} for i in (0, 1))
        proof = about_tensor(POWERS, certificate(A_Z_MIN, "49/100", *parts))
        assert whole.check(proof, tensor(POWERS)).shown.lower == Fraction(49, 100)
        reason = refutation(proof, tensor(POWERS, indices=[0, 1, 2]))
        assert reason == f"{self.OTHER}, with other indices"

    @pytest.mark.parametrize(
        ("values", "entry"),
        [({(0, 1): 2}, "'0', '1'"), (PRODUCT | {(1, 1): 1}, "'1', '1'")],
        ids=["larger", "further"],
    )
    def test_another_entry(self, values, entry):
        """The maxima are 2 and the golden ratio."""
        assert refutation(TRUE, tensor(values)) == f"{self.OTHER}, with another entry at ({entry})"


class TestComparison:
    OTHER_PROBLEM = "'comparison' does not bound this problem"

    @pytest.mark.parametrize("entries", [[1, -1], [1, 0]], ids=["negative", "zero"])
    def test_an_entry_that_is_not_positive(self, entries):
        """The maximum is 1."""
        proof = certificate(A_H_MAX, "0", part("comparison", 2, entries=entries))
        assert refutation(about_tensor(PRODUCT, proof)) == "the vector is not positive"

    def test_p_above_the_order(self):
        """At p = 4 the maximum is √2."""
        proof = about_tensor(PRODUCT, BY_COMPARISON | {"problem": p_radius(4)})
        assert refutation(proof) == self.OTHER_PROBLEM

    def test_a_positive_minimum_with_p_below_the_order(self):
        """The minimum is 1/2."""
        proof = about_tensor(POWERS, BY_COMPARISON | {"problem": A_Z_MIN})
        assert refutation(proof) == self.OTHER_PROBLEM

    @pytest.mark.parametrize("value", [1, -1])
    def test_a_bound_below_the_maximum_of_1(self, value):
        proof = about_tensor({(0, 1): value}, BY_COMPARISON | {"bound": "99/100"})
        assert refutation(proof) == "the ratio at the index '0' passes the bound"


class TestFrobenius:
    BY_NORM = certificate(A_Z_MAX, "4", part("frobenius", 2))
    OTHER_PROBLEM = "'frobenius' does not bound this problem"

    def test_the_true_certificate_holds(self):
        assert whole.check(about_tensor(ONES, self.BY_NORM)).shown.upper == 4

    def test_the_z_bound_given_for_h(self):
        """The H maximum is 8."""
        proof = about_tensor(ONES, self.BY_NORM | {"problem": A_H_MAX})
        assert refutation(proof) == self.OTHER_PROBLEM

    def test_a_negative_bound_with_the_right_square(self):
        assert refutation(about_tensor(ONES, self.BY_NORM | {"bound": "-4"})) == self.OTHER_PROBLEM

    def test_a_bound_below_the_maximum_of_4(self):
        proof = about_tensor(ONES, self.BY_NORM | {"bound": "399/100"})
        assert refutation(proof) == "the tensor's norm passes the bound"


class TestSigns:
    """For −2 x₀x₁, whose maximum needs entries of both signs."""

    def test_the_simplex(self):
        """At p = 1 the maximum is 1/2."""
        proof = about_tensor(
            {(0, 1): -1}, certificate(p_radius(1), "0", squares_part("simplex", 2))
        )
        assert refutation(proof) == "'simplex' is for p = 1"

    def test_holder(self):
        """At p = 4 the maximum is √2."""
        proof = certificate(p_radius(4), "0", part("holder", 2, entries=[1, 1]))
        reason = refutation(about_tensor({(0, 1): -1}, proof))
        assert reason == "'holder' needs p ≥ k and a positive vector"
