"""Exit codes, and the gates that a script can set on a result."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from functools import cached_property

from cest_cli.cli.report import gates
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.words import Json, Status


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NOT_CONVERGED = 3
    FAULT = 70
    INTERRUPTED = 130


@dataclass(frozen=True)
class Expectations:
    """What `--expect` and `--require-proof` ask of a result.

    `proofs.exact.gates` decides limits.
    """

    expect: str | None = None
    expect_tol: float = 1e-8
    require_proof: bool = False
    digits: int | None = None
    exact: bool = False
    """A required proof includes the digits and the exact value, if they were asked for."""

    def __post_init__(self) -> None:
        _ = self._expected  # A bad one is refused before any work.
        if not 0 <= self.expect_tol < math.inf:
            raise UsageError(f"--expect-tol is {self.expect_tol}. It must be finite, 0 or above.")

    @cached_property
    def _expected(self) -> float | None:
        if self.expect is None:
            return None
        from cest_cli.proofs.exact.gates import read_value

        return float(read_value("--expect", self.expect).middle)

    def failures(self, record: Json) -> list[str]:
        """Return what was expected and what was found, for each gate that a result's JSON fails."""
        value = record["eigenvalue"]
        failures = gates.failures(record.get("gates", ()), value)
        if self._expected is not None:
            error = abs(value - self._expected) / (1 + abs(self._expected))
            if error > self.expect_tol:
                failures.append(
                    f"expected {self._expected!r} but found {value:.12g}, a relative error of "
                    f"{error:.1e} where --expect-tol is {self.expect_tol:g}"
                )
        if self.require_proof and record["status"] != Status.PROVED:
            failures.append(
                f"expected a proof but the status of {value:.12g} is '{record['status']}'"
            )
        return failures + self.undelivered(record)

    def undelivered(self, record: Json) -> list[str]:
        failures = []
        if self.require_proof and self.exact and record["exact"] is None:
            failures.append("expected an exact value, but none was proved")
        if self.require_proof and self.digits and record["digits"] != "0":
            count = len(Decimal(record["digits"]).as_tuple().digits) if record["digits"] else 0
            if count < self.digits:
                failures.append(f"expected {self.digits:,} proved digits, but there are {count:,}")
        return failures


def exit_code(records: Collection[Json], failed: bool, interrupted: bool) -> Exit:
    if interrupted:
        return Exit.INTERRUPTED
    if failed:
        return Exit.FAILED
    converged = all(record["status"] != Status.NOT_CONVERGED for record in records)
    return Exit.DONE if converged else Exit.NOT_CONVERGED
