"""What a scan asks, and what is known of one line."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from cest_cli.errors import UsageError
from cest_cli.formats.one_line.single import Notation
from cest_cli.problems.problem import Problem
from cest_cli.settings import Settings
from cest_cli.solver.instance import MEET
from cest_cli.words import Record, Status


class Entry(NamedTuple):
    line: int
    text: bytes
    lower: float
    upper: float
    floor: float
    """What an error is measured against, beside the value itself."""
    eigenvalue: float = math.nan
    status: Status | None = None
    """None until the line has been solved."""
    reason: str = ""
    is_final: bool = False
    """Whether a proof has had its full effort."""

    @property
    def interval(self) -> tuple[float, float, float]:
        """As the gates take it."""
        return self.lower, self.upper, self.floor

    def to_dict(self, edges: list[Any]) -> Record:
        ends = [end if math.isfinite(end) else None for end in (self.lower, self.upper)]
        return {
            "line": self.line,
            "edges": edges,
            "eigenvalue": self.eigenvalue,
            "status": self.status and self.status.value,
            "bounds": {"lower": ends[0], "upper": ends[1], "reason": self.reason},
        }


@dataclass(frozen=True, kw_only=True)
class Question:
    """Its methods take numbers or arrays alike."""

    problem: Problem
    settings: Settings
    notation: Notation
    best: int
    lowest: bool
    at_most: float | None
    at_least: float | None
    wants_all: bool

    def __post_init__(self) -> None:
        if not (isinstance(self.best, Integral) and self.best >= 1):
            raise UsageError(f"--best is {self.best!r}. It must be a whole number, 1 or above.")
        for flag, value in ("--at-most", self.at_most), ("--at-least", self.at_least):
            if value is not None and not (isinstance(value, Real) and math.isfinite(value)):
                raise UsageError(f"{flag} is {value!r}. It must be a finite number.")
        if self.settings.method != "auto":
            raise UsageError("A scan chooses its own methods. Leave out --method.")

    @property
    def sign(self) -> float:
        """A line's merit is this times its eigenvalue."""
        return -1.0 if self.lowest else 1.0

    def merits(self, lower: Any, upper: Any) -> tuple[Any, Any]:
        """The least and the most that a line's merit can be."""
        return (-upper, -lower) if self.lowest else (lower, upper)

    @property
    def gates(self) -> list[tuple[float, float]]:
        """Each as a sign and a limit, which sign · λ must not exceed."""
        given = (1.0, self.at_most), (-1.0, self.at_least)
        return [(sign, sign * value) for sign, value in given if value is not None]

    def breaks(self, lower: Any, upper: Any, floor: Any) -> Any:
        """Whether the whole interval lies beyond a gate."""
        return self.may_break(upper, lower, floor)

    def may_break(self, lower: Any, upper: Any, floor: Any) -> Any:
        is_beyond: Any = lower != lower  # False, in the shape of the bounds.
        for sign, limit in self.gates:
            is_beyond |= (upper if sign > 0 else -lower) > limit + slack(limit, floor)
        return is_beyond


def slack(value: Any, floor: Any) -> Any:
    """The tolerance of a proof, within which two values tie."""
    return MEET * (abs(value) + floor)
