"""What a scan asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Self

from cest_cli.checker.parameters import KEYS
from cest_cli.io.one_line.single import Notation
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import Settings
from cest_cli.proofs.exact.gates import GatesInDoubles
from cest_cli.proofs.exact.requested import RequestedOutputs
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.tasks.scanning.entry import Entry


@dataclass(frozen=True, kw_only=True)
class Question:
    problem: Problem
    settings: Settings
    notation: Notation
    best: int
    lowest: bool
    group_by: tuple[str, ...]
    gates: GatesInDoubles
    digits: int | None
    exact: bool
    wants_all: bool
    """Whether every line is to be solved in full, for `--results`."""

    @classmethod
    def of(
        cls,
        problem: Problem,
        settings: Settings,
        notation: Notation,
        requested: RequestedOutputs,
        *,
        best: int,
        lowest: bool,
        group_by: Sequence[str],
        wants_all: bool,
    ) -> Self:
        """Build the question.

        It keeps only the gates' doubles, since it travels to every worker.
        """
        return cls(
            problem=problem,
            settings=settings,
            notation=notation,
            best=best,
            lowest=lowest,
            group_by=tuple(dict.fromkeys(group_by)),
            gates=GatesInDoubles(requested.gates),
            digits=requested.digits,
            exact=requested.exact,
            wants_all=wants_all,
        )

    def __post_init__(self) -> None:
        if not (isinstance(self.best, Integral) and self.best >= 1):
            raise UsageError(
                f"{option('--best')} is {self.best!r}. It must be a whole number, 1 or above."
            )
        for key in self.group_by:
            if key not in KEYS:
                raise UsageError(
                    f"{option('--group-by')} must be one of {', '.join(KEYS)}, not {key!r}."
                )
        if self.settings.method != "auto":
            raise UsageError(f"A scan chooses its own methods. Leave out {option('--method')}.")

    @property
    def sign(self) -> float:
        """A line's signed objective is this times its eigenvalue."""
        return -1.0 if self.lowest else 1.0

    @property
    def may_prove(self) -> bool:
        return self.settings.proof_time != 0

    @property
    def bounds_limit_objective(self) -> bool:
        """Whether theorems and proofs bound a signed objective from above.

        Otherwise only vectors do.
        """
        return self.sign == self.problem.sign

    def least_objective(self, lower: Any, upper: Any) -> Any:
        """Return the least signed objective from the bounds on a value, as numbers or arrays."""
        return -upper if self.lowest else lower

    def most_objective(self, lower: Any, upper: Any) -> Any:
        return -lower if self.lowest else upper

    def could_reach(self, entry: Entry, objective: float) -> bool:
        """Tell whether the line's bounds let it come within a tolerance of this signed
        objective.
        """
        return self.most_objective(entry.lower, entry.upper) >= objective - entry.tolerance.at(
            objective
        )
