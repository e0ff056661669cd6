"""The signed objective of one component, as a value that can also give evidence for itself."""

from fractions import Fraction
from typing import NamedTuple

from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.value import Allowance, Value, outward
from cest_cli.runtime.words import Json


class ExactEvidence(NamedTuple):
    fields: Json
    """These are the fields of a part of a certificate."""
    upper_bound: Fraction
    """This is the bound that the part proves."""
    attained: Fraction
    """A signed objective that its root or its witness surely has."""
    witness: list[int] | None = None


class ComponentValue(Value):
    def evidence(self, sign: int, bits: int, effort: Allowance) -> ExactEvidence | None:
        """Return evidence for a problem with this sign, to about so many bits.

        It is exact if the root is known.
        """
        return None

    def evidence_of_bounds(self, bits: int, effort: Allowance) -> ExactEvidence | None:
        """Return evidence without the root, for one that is too long to check."""
        return None

    def colouring(self) -> Json | None:
        """Return the `colours`, and perhaps the set `odd`, that show a tie between equal keys."""
        return None

    def _within(self, root: Root, bits: int) -> Root:
        """Return the same root, in an interval of about so many bits."""
        lower, upper = outward(self.lower, self.upper, bits)
        return Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
