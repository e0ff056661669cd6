"""The value of a problem that the search and sums of squares, or a theorem, have bounded."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from cest_cli.arrays import Floats
from cest_cli.bounds.evidence import Proof
from cest_cli.certificates.document import witness_of, witness_record
from cest_cli.checker.roots import Root
from cest_cli.exact.rational import Rational
from cest_cli.exact.value import Effort, Value
from cest_cli.words import Record


class Searched(Value):
    """Its bounds move only by exact arithmetic on its vector, or to a fraction that is proved."""

    def __init__(
        self,
        lower: Fraction,
        upper: Fraction,
        proof: Proof[Any],
        vector: Floats,
        certificate: Callable[[], Record | None],
        *,
        may_search: bool,
    ) -> None:
        """With `may_search`, new sums of squares are sought where those at hand fall short."""
        super().__init__(lower, upper)
        self._proof = proof
        self._vector = vector
        self._in_doubles = certificate
        self._may_search = may_search
        self._is_tried = False
        self.certificate: Record | None = None
        """One that proves these bounds, if they have moved."""

    def _narrow(self, width: Fraction, effort: Effort) -> None:
        self._try(effort)

    def _root(self, effort: Effort, most_degree: int) -> Root | None:
        self._try(effort)
        return Root.of(self.lower) if self.width == 0 else None

    def _try(self, effort: Effort) -> None:
        if self._is_tried or (in_doubles := self._in_doubles()) is None:
            return
        self._is_tried = True
        rational = Rational(self._proof, in_doubles, effort)
        sign = 1 if in_doubles["problem"]["end"] == "max" else -1
        witness = witness_of(self._vector)
        self._attain(witness, rational.quotient(witness, -sign), sign, in_doubles)
        for witness in rational.witnesses(self._vector, may_search=self._may_search):
            quotient = rational.quotient(witness, -sign)
            is_best = self._attain(witness, quotient, sign, in_doubles)
            if not is_best or quotient != rational.quotient(witness, sign):
                continue
            if exact := rational.certificate(witness, quotient, may_search=self._may_search):
                self.certificate = exact
                self.tighten(quotient / self._divisor, quotient / self._divisor)
            return

    def _attain(
        self, witness: dict[int, int], quotient: Fraction, sign: int, in_doubles: Record
    ) -> bool:
        """Tells whether no vector so far has a better quotient."""
        value = quotient / self._divisor
        if sign * value < sign * (self.lower if sign > 0 else self.upper):
            return False
        self.tighten(*((value, self.upper) if sign > 0 else (self.lower, value)))
        self.certificate = in_doubles | {"witness": witness_record(self._proof.graph, witness)}
        return True

    @property
    def _divisor(self) -> int:
        return self._proof.problem.divisor(self._proof.graph.order)
