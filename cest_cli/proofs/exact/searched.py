"""The value of a problem that the search and sums of squares, or a theorem, have bounded."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from cest_cli.checker.roots import Root
from cest_cli.proofs.bounds.evidence import Proof
from cest_cli.proofs.certificates.document import witness_of, witness_record
from cest_cli.proofs.exact.rational import Rational
from cest_cli.proofs.exact.value import Allowance, Value
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.words import Json


class Searched(Value):
    """This value's bounds move only by exact arithmetic on its vector, or to a proved fraction."""

    def __init__(
        self,
        lower: Fraction,
        upper: Fraction,
        proof: Proof[Any],
        vector: Floats,
        certificate: Callable[[Callable[[], bool]], Json | None],
        *,
        may_search: bool,
    ) -> None:
        """With `may_search`, new sums of squares are sought where those at hand fall short.

        `certificate` writes the one in doubles, unless its argument says that the work is over.
        """
        super().__init__(lower, upper)
        self._proof = proof
        self._vector = vector
        self._in_doubles = certificate
        self._may_search = may_search
        self._is_tried = False
        self.certificate: Json | None = None
        """This certificate proves the bounds, if they have moved."""
        self.exact_witness: dict[int, int] | None = None
        """A vector of whole numbers that attains the value, once that is proved."""
        self._spread: Value | None = None
        """The value from those of the components, if it spreads over them."""

    def _narrow(self, width: Fraction, effort: Allowance) -> None:
        self._try(effort)
        if self._spread is not None:
            self._spread.narrow(width, effort)
            self.tighten(self._spread.lower, self._spread.upper)

    def _root(self, effort: Allowance, most_degree: int) -> Root | None:
        self._try(effort)
        if self.width == 0:
            return Root.of(self.lower)
        return self._spread.root(effort) if self._spread else None

    def _try(self, effort: Allowance) -> None:
        if self._is_tried:
            return
        self._is_tried = True
        if (in_doubles := self._in_doubles(lambda: effort.is_over)) is None:
            return
        rational = Rational(self._proof, in_doubles, effort)
        sign = 1 if in_doubles["problem"]["end"] == "max" else -1
        witness = witness_of(self._vector)
        self._attain(witness, rational.quotient(witness, -sign), sign, in_doubles)
        self._try_witnesses(rational, sign, in_doubles)
        if self.width and (spread := rational.spread(self._vector, may_search=self._may_search)):
            self._spread, evidence = spread
            self.certificate = (self.certificate or in_doubles) | evidence
            self.tighten(self._spread.lower, self._spread.upper)

    def _try_witnesses(self, rational: Rational, sign: int, in_doubles: Json) -> None:
        for witness in rational.witnesses(self._vector, may_search=self._may_search):
            quotient = rational.quotient(witness, -sign)
            is_best = self._attain(witness, quotient, sign, in_doubles)
            if not is_best or quotient != rational.quotient(witness, sign):
                continue
            if exact := rational.certificate(witness, quotient, may_search=self._may_search):
                self.certificate = exact
                self.exact_witness = witness
                self.tighten(quotient / self._divisor, quotient / self._divisor)
            return

    def _attain(
        self, witness: dict[int, int], quotient: Fraction, sign: int, in_doubles: Json
    ) -> bool:
        """Take in a witness, and tell whether no vector so far has a better quotient."""
        value = quotient / self._divisor
        if sign * value < sign * (self.lower if sign > 0 else self.upper):
            return False
        self.tighten(*((value, self.upper) if sign > 0 else (self.lower, value)))
        self.certificate = in_doubles | {"witness": witness_record(self._proof.graph, witness)}
        return True

    @property
    def _divisor(self) -> int:
        return self._proof.problem.divisor(self._proof.graph.order)
