"""The merit of one component, as a value that can also give evidence for itself."""

from fractions import Fraction
from typing import NamedTuple

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.value import Effort, Value, outward
from cest_cli.runtime.words import Record


class Evidence(NamedTuple):
    fields: Record
    """Of a part of a certificate."""
    ceiling: Fraction
    """What that proves."""
    attained: Fraction
    """A merit that its root or its witness surely has."""
    witness: list[int] | None = None


class ComponentValue(Value):
    def evidence(self, sign: int, bits: int, effort: Effort) -> Evidence | None:
        """For a problem with this sign, to about so many bits. It is exact if the root is known."""
        return None

    def evidence_of_bounds(self, bits: int, effort: Effort) -> Evidence | None:
        """The same without the root, for one that is too long to check."""
        return None

    def colouring(self) -> Record | None:
        """The `colours`, and perhaps the set `odd`, that show a tie between equal keys."""
        return None

    def _within(self, root: Root, bits: int) -> Root:
        """The same root, in an interval of about so many bits."""
        lower, upper = outward(self.lower, self.upper, bits)
        return Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
