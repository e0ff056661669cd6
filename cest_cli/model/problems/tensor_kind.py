"""The tensors, each a combination of the degrees D and the adjacency tensor A."""

from __future__ import annotations

from fractions import Fraction

from cest_cli.runtime.words import Named


class TensorKind(Named):
    """T = diagonal · D + coupling · A, with a diagonal that is not negative."""

    is_signed = False
    """Whether A's own entries may be negative, as a hypergraph's never are."""

    def __init__(self, name: str, full_name: str, diagonal: Fraction, coupling: Fraction) -> None:
        self.full_name = full_name
        self.exact_diagonal = diagonal
        self.exact_coupling = coupling
        self.diagonal = float(diagonal)
        self.coupling = float(coupling)

    @property
    def is_nonnegative(self) -> bool:
        return self.coupling >= 0 and not self.is_signed

    @property
    def is_dominant(self) -> bool:
        """Whether each diagonal entry is at least the sum of the sizes of the rest of its row."""
        return self.exact_diagonal >= abs(self.exact_coupling)

    @property
    def is_balanced(self) -> bool:
        """Whether it is exactly that sum."""
        return self.exact_diagonal == abs(self.exact_coupling)

    @property
    def majorant(self) -> TensorKind:
        """The tensor whose entries are the sizes of this one's."""
        assert self.is_nonnegative or self == LAPLACIAN
        return self if self.is_nonnegative else SIGNLESS


class Given(TensorKind):
    """A general symmetric tensor, which stands in place of A."""

    def __init__(self, name: str, is_signed: bool) -> None:
        super().__init__(name, "given tensor", Fraction(0), Fraction(1))
        self.is_signed = is_signed


GIVEN = Given("given", True)
GIVEN_NONNEGATIVE = Given("given", False)
"""The solver poses this in its place, once it has seen that no entry is negative."""
ADJACENCY = TensorKind("adjacency", "adjacency tensor", Fraction(0), Fraction(1))
LAPLACIAN = TensorKind("laplacian", "Laplacian", Fraction(1), Fraction(-1))
SIGNLESS = TensorKind("signless", "signless Laplacian", Fraction(1), Fraction(1))
