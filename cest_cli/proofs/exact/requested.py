"""What may be asked of a value beyond its double: digits, its exact form, and gates."""

from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import NamedTuple

from cest_cli.checker.numerals import described
from cest_cli.proofs.exact.digits import MAX_DIGITS, digits_of
from cest_cli.proofs.exact.gates import Gate, GateResult
from cest_cli.proofs.exact.value import Allowance, Value, digits_in
from cest_cli.runtime.errors import UsageError, as_failure
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.phrases import counted
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.records import Record

SHARP = Fraction(1, 10**9)
"""Bounds that a proof leaves further apart, relative to the value, are narrowed if they can be."""
DOUBLE_DIGITS = 18
"""So many digits give the nearest double."""

MOST_WRITTEN_DIGITS = 4000
"""A whole number in an exact value may have this many digits. Python's `json` reads few more."""
NO_EXACT_VALUE = Message(
    "No exact value was proved: its degree may be too high, or the problem may have no exact "
    f"method. The numerical result stands, and {option('--digits', 'N')} may give more digits."
)
TOO_LONG = Message(
    f"The exact value has numbers of over {MOST_WRITTEN_DIGITS:,} digits, so it is left out. "
    f"{option('--digits', 'N')} gives as many digits as you like."
)
STOPPED = "No exact value was proved before the work was stopped."


class Exact(Record):
    """An algebraic number, as the one root of a polynomial in an interval."""

    polynomial: list[int]
    """The integer coefficients of its minimal polynomial, highest first."""
    interval: list[str]
    """Two fractions around the root."""
    text: str
    """The number as an author would write it, such as "12^(1/3)"."""
    latex: str
    """The text in LaTeX."""


class Answers(NamedTuple):
    digits: str | None = None
    exact: Exact | None = None
    gates: tuple[GateResult, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class RequestedOutputs:
    digits: int | None = None
    exact: bool = False
    gates: tuple[Gate, ...] = ()
    certificate: bool = False

    def __post_init__(self) -> None:
        digits = self.digits
        if digits is not None and not (isinstance(digits, Integral) and 1 <= digits <= MAX_DIGITS):
            raise UsageError(
                f"{option('--digits')} is {digits!r}. It must be a whole number from 1 to "
                f"{MAX_DIGITS:,}."
            )

    @property
    def need_exact_work(self) -> bool:
        return bool(self.digits or self.exact or self.gates)

    @property
    def need_both_bounds(self) -> bool:
        return self.need_exact_work or self.certificate

    def answer(self, value: Value, effort: Allowance, last_digit: float = 0.0) -> Answers:
        """An error here waits on the progress, since the result in doubles still stands."""
        try:
            return self._answer(value, effort, last_digit)
        except Exception as error:
            effort.progress.failure = as_failure(error)
            return self.by_bounds(value)

    def by_bounds(self, value: Value) -> Answers:
        """Return what is known with no further work."""
        return Answers(gates=tuple(gate.record(gate.by_bounds(value)) for gate in self.gates))

    def _answer(self, value: Value, effort: Allowance, last_digit: float) -> Answers:
        """The gates come first and the exact form last, in case the effort ends."""
        gates = []
        notes: list[str] = []
        for gate in self.gates:
            effort.progress.begin("Deciding the gates")
            gates.append(gate.record(gate.decide(value, effort, last_digit)))
        answers = Answers(gates=tuple(gates))

        if self.digits:
            effort.progress.begin("Proving digits")
            text, count = digits_of(value, int(self.digits), effort)
            answers = answers._replace(digits=text)
            if count < self.digits:
                notes.append(_about_digits(count, self.digits, effort))
        if self.exact:
            effort.progress.begin("Finding the exact value")
            if (root := value.root(effort)) is None:
                notes.append(STOPPED if effort.progress.stopped else NO_EXACT_VALUE)
            elif digits_in(Fraction(2**root.bits)) > MOST_WRITTEN_DIGITS:
                notes.append(TOO_LONG)
            else:
                answers = answers._replace(exact=Exact(described(root)))
        return answers._replace(notes=tuple(notes))


NO_OUTPUTS = RequestedOutputs()


def is_wide(value: Value) -> bool:
    return value.width > SHARP * value.size


def in_doubles(value: Value, effort: Allowance) -> tuple[float, float, float]:
    """Return a value's lower bound, its nearest double as far as it is known, and its
    upper bound.
    """
    digits_of(value, DOUBLE_DIGITS, effort)
    return Rounding.DOWN.of(value.lower), float(value.middle), Rounding.UP.of(value.upper)


def _about_digits(count: int, wanted: int, effort: Allowance) -> str:
    cause = (
        "only a hypergraph's Perron vector or matrix, or a proved fraction, lets the bounds be "
        "narrowed further, and none was within reach"
    )
    if effort.is_over:
        cause = (
            f"the work was stopped. A longer {option('--proof-time')} or {option('--time-limit')} "
            "gives more"
        )
    return Message(
        f"The bounds share {counted(count, 'digit')} of the {wanted:,} asked for: {cause}."
    )
