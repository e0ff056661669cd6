"""What is known of one line."""

import math
from typing import Any, NamedTuple

from cest_cli.proofs.exact.gates import GateResult, Outcome
from cest_cli.runtime.words import Json, Status
from cest_cli.solver.status import Tolerance

Group = tuple[int, ...]
"""The value of each parameter by which lines are grouped."""


class Entry(NamedTuple):
    line: int
    text: bytes
    lower: float = -math.inf
    upper: float = math.inf
    tolerance: Tolerance = Tolerance(absolute=0.0, lightest=1.0)
    eigenvalue: float = math.nan
    status: Status | None = None
    """The status is None until the line has been solved."""
    reason: str = ""
    is_final: bool = False
    """Whether a proof has had its full effort."""
    is_searched: bool = True
    """This is false once a Perron vector, a matrix or another theorem is known to settle the line.
    """
    form: bytes | None = None
    """This is the line's canonical form, if the screening found it."""
    twins: tuple[int, ...] = ()
    """Later lines with the same value, which were left out since too many come before them."""
    group: Group = ()
    outcome: Outcome = Outcome.PASSED
    """This is the line's outcome at the gates."""
    gates: tuple[GateResult, ...] = ()
    """These are the gates' records, if the line does not pass them all."""
    last_digit: float = 0.0
    """How far other last digits of its weights could move its value."""
    lacked_time: bool = False
    """Whether its proof was still gaining when its effort ran out."""

    @property
    def is_narrow(self) -> bool:
        return self.upper - self.lower <= self.tolerance.at(self.lower) < math.inf

    @property
    def may_gain_by_proof(self) -> bool:
        return self.status not in (None, Status.PROVED) and not self.is_final

    def within(self, lower: float, upper: float) -> "Entry":
        """Return the line with these bounds as well as its own."""
        return self._replace(lower=max(self.lower, lower), upper=min(self.upper, upper))

    def to_dict(self, edges: list[Any]) -> Json:
        lower, upper = (end if math.isfinite(end) else None for end in (self.lower, self.upper))
        return {
            "line": self.line,
            "edges": edges,
            "eigenvalue": self.eigenvalue,
            "status": self.status and self.status.value,
            "bounds": {"lower": lower, "upper": upper, "reason": self.reason},
        }


class BadLine(NamedTuple):
    line: int
    error: str
