"""Exit codes, and the gates that a script can set on a result."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from cest_cli.errors import UsageError
from cest_cli.words import Status


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NOT_CONVERGED = 3
    INTERRUPTED = 130


@dataclass(frozen=True)
class Gates:
    expect: float | None = None
    expect_tol: float = 1e-8
    require_proof: bool = False

    def __post_init__(self) -> None:
        if self.expect is not None and not math.isfinite(self.expect):
            raise UsageError(f"--expect is {self.expect}. It must be a finite number.")
        if not 0 <= self.expect_tol < math.inf:
            raise UsageError(f"--expect-tol is {self.expect_tol}. It must be finite, 0 or above.")

    def failures(self, record: dict[str, Any]) -> list[str]:
        """What was expected and what was found, for each gate that a result's JSON fails."""
        failures = []
        value = record["eigenvalue"]
        if self.expect is not None:
            error = abs(value - self.expect) / (1 + abs(self.expect))
            if error > self.expect_tol:
                failures.append(
                    f"expected {self.expect!r} but found {value:.12g}, a relative error of "
                    f"{error:.1e} where --expect-tol is {self.expect_tol:g}"
                )
        if self.require_proof and record["status"] != Status.PROVED:
            failures.append(
                f"expected a proof but the status of {value:.12g} is '{record['status']}'"
            )
        return failures


def exit_code(records: Collection[dict[str, Any]], failed: bool, interrupted: bool) -> Exit:
    if interrupted:
        return Exit.INTERRUPTED
    if failed:
        return Exit.FAILED
    converged = all(record["status"] != Status.NOT_CONVERGED for record in records)
    return Exit.DONE if converged else Exit.NOT_CONVERGED
