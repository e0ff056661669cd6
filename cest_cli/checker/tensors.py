"""A general symmetric tensor, and the few kinds of evidence that hold whatever its signs are."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from . import fields
from .budget import product_steps
from .claim import Claim
from .failures import Malformed, Refuted, require
from .hypergraphs import MAX_ORDER, Graph
from .products import orderings, shares

TERM_STEPS = 30


@dataclass(frozen=True)
class SymmetricForm(Graph):
    """A general tensor's edges are multisets with weights w of either sign, and T x^k
    is k Σ w Π x.
    """


@dataclass(frozen=True)
class TensorClaim(Claim):
    """This claim is about a general tensor, for which the diagonal is 0 and the coupling is 1."""

    @cached_property
    def is_nonnegative(self) -> bool:
        is_odd_minimum = self.order % 2 == 1 and self.sign < 0
        return not is_odd_minimum and all(self.sign * weight > 0 for _, weight in self.edges)

    @property
    def is_plain(self) -> bool:
        return self.sign > 0 and self.is_nonnegative

    def form(self) -> dict[tuple[int, ...], Fraction]:
        self.budget.spend(TERM_STEPS * self.order * len(self.edges), "the form")
        return {term: self.sign * self.order * weight for term, weight in self.edges}


def read_tensor(record: Any) -> SymmetricForm:
    order = fields.count(record, "order", MAX_ORDER)
    labels = fields.distinct_labels(record.get("indices"), "indices")
    places = {str(label): place for place, label in enumerate(labels)}
    terms = []
    for listed in fields.field(record, "entries", list):
        are_labels = type(listed) is list and all(type(label) in (int, str) for label in listed)
        if not (are_labels and 2 <= len(listed) == order and {*map(str, listed)} <= places.keys()):
            raise Malformed(
                "each of the 'entries' must list 'order' of the 'indices', and 2 or more"
            )
        terms.append(tuple(sorted(places[str(label)] for label in listed)))
    values = fields.fractions(record.get("values"), "values")
    if not terms:
        raise Malformed("the tensor has no 'entries'")
    if len(set(terms)) < len(terms) or len(values) != len(terms) or not all(values):
        raise Malformed("the 'entries' must be distinct, and each have one value other than 0")
    return tensor_of(list(labels), terms, values, order)


def tensor_of(
    labels: list[Any], terms: list[tuple[int, ...]], values: list[Fraction], order: int
) -> SymmetricForm:
    """Build a tensor from the entry at each sorted list of places."""
    weights = (value * orderings(term) / order for term, value in zip(terms, values, strict=True))
    return SymmetricForm(labels, list(zip(terms, weights, strict=True)), order)


def require_same(stated: SymmetricForm, given: SymmetricForm) -> None:
    other = "it is about another tensor"
    require(stated.order == given.order, f"{other}, of order {stated.order}")
    require({*map(str, stated.labels)} == {*map(str, given.labels)}, f"{other}, with other indices")
    ours, theirs = (
        {tuple(sorted(str(each.labels[i]) for i in term)): w for term, w in each.edges}
        for each in (stated, given)
    )
    for term in sorted(ours.keys() | theirs.keys()):
        if ours.get(term) != theirs.get(term):
            raise Refuted(f"{other}, with another entry at ({', '.join(map(fields.quoted, term))})")


def comparison(claim: TensorClaim, part: dict[str, Any]) -> None:
    """For y > 0, a term's size is at most its value at y times its mean of (|x_i|/y_i)^k."""
    y = fields.integers(part.get("entries", [1] * claim.size), "entries", claim.size)
    k = claim.order
    require(min(y) > 0, "the vector is not positive")
    fits_norm = claim.p == k or claim.size == 1 or (claim.p < k and claim.mu >= 0)
    require(fits_norm, "'comparison' does not bound this problem")
    sizes = [
        (term, claim.sign * weight if term[0] == term[-1] and k % 2 == 0 else abs(weight))
        for term, weight in claim.edges
    ]
    for i, share in enumerate(shares(replace(claim, edges=sizes), y)):
        if share > claim.mu * y[i] ** k:
            raise Refuted(
                f"the ratio at the index {fields.quoted(claim.labels[i])} passes the bound"
            )


def frobenius(claim: TensorClaim, part: dict[str, Any]) -> None:
    """By Cauchy and Schwarz, |T x^k| is at most ‖T‖ ‖x‖₂^k."""
    require(claim.p <= 2 and claim.mu >= 0, "'frobenius' does not bound this problem")
    total = Fraction(0)
    for term, weight in claim.edges:
        total += (claim.order * weight) ** 2 / orderings(term)
        bits = total.denominator.bit_length()
        claim.budget.spend(product_steps(bits, bits), "the norm")
    require(total <= claim.mu**2, "the tensor's norm passes the bound")
