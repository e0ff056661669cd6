"""A symmetric tensor of any signs, by its entries with sorted indices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cest_cli.checker.products import orderings as exact_orderings
from cest_cli.model.hypergraph.edge_set import EdgeSet
from cest_cli.model.symmetric import listings, polynomials
from cest_cli.model.symmetric.means import Entries, ExactMeans
from cest_cli.runtime.arrays import Floats, orderings
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.reals import Reals

_OUT_OF_RANGE = "an entry is beyond the range of double precision. Scale the tensor."


@dataclass(frozen=True, eq=False, repr=False)
class SymmetricTensor(EdgeSet):
    """An immutable symmetric tensor, which `solve` takes in place of a hypergraph.

    Get one from `read` or from the three methods below. It has `order`, `labels` and `notes`.

    Each of its edges is a multiset of indices, with a weight w of either sign, and T x^k is
    k Σ w Π x. An index may be in no edge. The constructor is not public.
    """

    _values: Reals | ExactMeans | None = field(default=None, kw_only=True)
    """The entry at each edge, as it was given. A scaled copy has none."""
    _is_symmetrized: bool = field(default=False, kw_only=True)
    """Whether it is the mean of a tensor that was not symmetric."""

    @classmethod
    def from_array(cls, array: ArrayLike, *, symmetrize: bool = False) -> SymmetricTensor:
        """Return the tensor with this full array. Its labels count from 1.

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
        """Return the tensor with these entries, as a `.tns` file lists them.

        Args:
            entries: A mapping from indices to values, or pairs of the two, or rows that end in
                their value. Indices count from 1. Each set of them comes once, in any order, or in
                all its orders with one value.
            values: One for each row, if the rows hold only indices.
            size: The number of indices, if that is more than the largest.
            symmetrize: The entries are those of a tensor that need not be symmetric, with 0
                wherever none is listed. Take its mean over all orders.

        Example:
            >>> SymmetricTensor.from_entries({(1, 1, 2): 1.0, (2, 2, 2): -0.5})
            <SymmetricTensor: order 3, 2 indices, 2 entries>
        """
        listing = listings.of_objects(entries, values)
        return cls.of(listings.of_listing(listing, size, symmetrize=symmetrize))

    @classmethod
    def from_polynomial(cls, text: str) -> SymmetricTensor:
        """Return the tensor T for which T x^k is this homogeneous form. The variables are its
        labels.

        Args:
            text: With `+ - * / ^`, brackets, decimals and fractions. `**` is `^`.

        Example:
            >>> SymmetricTensor.from_polynomial("x^4 + y^4 - 3/2*x^2*y^2").labels.tolist()
            ['x', 'y']
        """
        variables, form = polynomials.homogeneous_form(str(text))
        values = [coefficient / exact_orderings(term) for term, coefficient in form.items()]
        rows = np.array(list(form), np.int32)
        try:
            exact = Reals.of(values)
        except (OverflowError, InputError):
            raise InputError(_OUT_OF_RANGE) from None
        entries = Entries(len(variables), rows, exact.doubles, exact)
        return replace(cls.of(entries), labels=np.array(variables, object))

    @classmethod
    def of(cls, entries: Entries) -> SymmetricTensor:
        rows = entries.rows
        if not len(rows):
            raise InputError("every entry is 0, and so is every eigenvalue. Give one that is not.")
        order = rows.shape[1]
        with np.errstate(over="ignore"):
            weights = entries.doubles * (orderings(rows) / order)
        sizes = np.minimum(np.abs(weights), np.abs(entries.doubles))
        if not (np.isfinite(weights) & (sizes >= np.finfo(float).tiny)).all():
            raise InputError(_OUT_OF_RANGE)
        members = np.ascontiguousarray(rows, np.int32).ravel()
        offsets = np.arange(len(rows) + 1) * order
        return cls(
            members,
            offsets,
            np.arange(1, entries.size + 1),
            weights,
            order,
            notes=tuple(entries.notes),
            _weight_error=entries.error,
            _values=entries.exact,
            _is_symmetrized=entries.is_symmetrized,
        )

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

    @property
    def listed_values(self) -> Reals:
        """The values as the user gave them, before any mean was taken."""
        assert self._values is not None
        return self._values.values if isinstance(self._values, ExactMeans) else self._values

    def exact_values(self) -> list[Fraction]:
        """Return the entry at each edge."""
        assert self._values is not None
        return self._values.fractions()

    def with_weights(self, weights: Floats) -> SymmetricTensor:
        return replace(self, weights=weights, _values=None)
