"""A symmetric tensor of any signs, by its entries with sorted indices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cest_cli.arrays import Floats, Ints, orderings
from cest_cli.checker.products import orderings as exact_orderings
from cest_cli.errors import InputError
from cest_cli.hypergraph.edge_set import EdgeSet
from cest_cli.hypergraph.phrases import counted
from cest_cli.rationals import shortest_decimal
from cest_cli.symmetric import listings, polynomials
from cest_cli.symmetric.listings import Entries


@dataclass(frozen=True, eq=False, repr=False)
class SymmetricTensor(EdgeSet):
    """An immutable symmetric tensor, which `solve` takes in place of a hypergraph.

    Get one from `read` or from the three methods below. It has `order`, `labels` and `notes`.

    Each of its edges is a multiset of indices, with a weight w of either sign, and T x^k is
    k Σ w Π x. An index may be in no edge. The constructor is not public.
    """

    _values: Floats | Sequence[Fraction] | None = field(default=None, kw_only=True)
    """The entry at each edge, as it was given. A part or a scaled copy has none."""

    @classmethod
    def from_array(cls, array: ArrayLike, *, symmetrize: bool = False) -> SymmetricTensor:
        """The tensor with this full array. Its labels count from 1.

        Args:
            array: Of shape n × … × n.
            symmetrize: Take the mean over the orders of each entry's indices. Without it, an array
                that is not symmetric to rounding is refused.

        Example:
            >>> SymmetricTensor.from_array([[2, -1], [-1, 2]])
            <SymmetricTensor: order 2, 2 indices, 3 entries>
        """
        return cls.of(listings.of_array(array, symmetrize=symmetrize))

    @classmethod
    def from_entries(
        cls,
        entries: Mapping[Sequence[int], float] | Iterable[Any],
        values: ArrayLike | None = None,
        *,
        size: int | None = None,
        symmetrize: bool = False,
    ) -> SymmetricTensor:
        """The tensor with these entries, as a `.tns` file lists them.

        Args:
            entries: A mapping from indices to values, or pairs of the two, or rows that end in
                their value. Indices count from 1. Each set of them comes once, in any order, or in
                all its orders with one value.
            values: One for each row, if the rows hold only indices.
            size: The number of indices, if that is more than the largest.
            symmetrize: If the entries are not symmetric, take the mean over all orders.

        Example:
            >>> SymmetricTensor.from_entries({(1, 1, 2): 1.0, (2, 2, 2): -0.5})
            <SymmetricTensor: order 3, 2 indices, 2 entries>
        """
        listing = listings.of_objects(entries, values)
        return cls.of(listings.of_listing(listing, size, symmetrize=symmetrize))

    @classmethod
    def from_polynomial(cls, text: str) -> SymmetricTensor:
        """The tensor T for which T x^k is this homogeneous form. The variables are its labels.

        Args:
            text: With `+ - * / ^`, brackets, decimals and fractions. `**` is `^`.

        Example:
            >>> SymmetricTensor.from_polynomial("x^4 + y^4 - 3/2*x^2*y^2").labels.tolist()
            ['x', 'y']
        """
        variables, form = polynomials.homogeneous_form(str(text))
        values = [coefficient / exact_orderings(term) for term, coefficient in form.items()]
        rows = np.array(list(form), np.int32)
        return cls._of_values(np.array(variables, object), rows, values, ())

    @classmethod
    def of(cls, entries: Entries) -> SymmetricTensor:
        labels = np.arange(1, entries.size + 1)
        return cls._of_values(labels, entries.rows, entries.values, entries.notes)

    @classmethod
    def _of_values(
        cls,
        labels: NDArray[Any],
        rows: Ints,
        values: Floats | Sequence[Fraction],
        notes: Sequence[str],
    ) -> SymmetricTensor:
        if not len(rows):
            raise InputError("every entry is 0, and so is every eigenvalue. Give one that is not.")
        order = rows.shape[1]
        try:
            with np.errstate(over="ignore"):
                weights = np.array(values, float) * (orderings(rows) / order)
        except OverflowError:
            weights = np.full(1, np.inf)
        if not (np.isfinite(weights) & (np.abs(weights) >= np.finfo(float).tiny)).all():
            raise InputError("an entry is beyond the range of double precision. Scale the tensor.")
        members = np.ascontiguousarray(rows, np.int32).ravel()
        offsets = np.arange(len(rows) + 1) * order
        return cls(members, offsets, labels, weights, order, notes=tuple(notes), _values=values)

    def __repr__(self) -> str:
        return f"<SymmetricTensor: order {self.order}, {self.counts}>"

    @property
    def counts(self) -> str:
        return f"{counted(self.vertex_count, 'index')}, {counted(self.edge_count, 'entry')}"

    @property
    def signed_weights(self) -> Floats:
        assert self.weights is not None
        return self.weights

    @cached_property
    def is_nonnegative(self) -> bool:
        return bool(self.signed_weights.min(initial=0) >= 0)

    def exact_values(self) -> list[Fraction]:
        """The entry at each edge. A double stands for the shortest decimal that gives it."""
        assert self._values is not None
        if not isinstance(self._values, np.ndarray):
            return list(self._values)
        return list(map(shortest_decimal, self._values.tolist()))

    def with_weights(self, weights: Floats) -> SymmetricTensor:
        return replace(self, weights=weights, _values=None)
