"""How a problem is to be solved."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Self

from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.machine import usable_cores
from cest_cli.runtime.messages import flag_of, option
from cest_cli.runtime.rationals import as_fraction
from cest_cli.runtime.records import ByKey

if TYPE_CHECKING:
    from cest_cli.runtime.workers.pool import Pool

METHODS = ("auto", "cest", "dense", "power", "han", "nqz")
GAMMAS = ("bb1", "bb2", "dai", "random")
BACKENDS = ("auto", "scipy", "numba")

MAX_ORDER = 64
PAPER_RESTARTS = 100
COMPARE_SECONDS = 120.0
SHOWN_LINES = 10
VERIFY_TOL = 1e-6
MAX_MEMORY = 1000


@dataclass(frozen=True, kw_only=True)
class Settings(ByKey):
    """The options of `cest solve` that steer the solver, under the same names."""

    method: str = "auto"
    restarts: int | None = None
    seed: int = 0
    time_limit: float | None = None
    proof_time: float | None = None

    memory: int = 5
    eta: float = 0.01
    beta: float = 0.5
    gamma: str = "bb1"
    tol: float = 1e-7
    xtol: float = 1e-13
    ftol: float = 1e-16
    max_iter: int = 5000

    backend: str = "auto"
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        for name, (kind, holds, wanted) in _RULES.items():
            value = getattr(self, name)
            if value is None and getattr(Settings, name) is None:
                continue
            if kind is Real and isinstance(value, str):
                value = as_fraction(value)
            if not (isinstance(value, kind) and holds(value)):
                raise UsageError(
                    f"{option(flag_of(name))} is {getattr(self, name)!r}. It must be {wanted}."
                )
            object.__setattr__(self, name, _PLAIN[kind](value))

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Build the settings from those of the arguments that name a setting."""
        return cls(**{name: arguments[name] for name in _RULES if name in arguments})

    @property
    def threads(self) -> int:
        """How many threads to use. More than the cores would only take turns."""
        return min(self.jobs or usable_cores(), usable_cores())

    def open_pool(self) -> "Pool":
        """Return the threads or the cluster that these settings ask for."""
        if self.scheduler is None:
            from cest_cli.runtime.workers.pool import Threads

            return Threads(self.threads)
        from cest_cli.runtime.workers.cluster import Cluster

        return Cluster(self.scheduler)


_Rule = tuple[type, Callable[[Any], bool], str]


def _one_of(choices: tuple[str, ...]) -> _Rule:
    return str, choices.__contains__, "one of " + ", ".join(choices)


_PLAIN: dict[type, type] = {Real: float, Integral: int, str: str}
_FRACTION: _Rule = Real, lambda x: 0 < x < 1, "between 0 and 1, both excluded"
_POSITIVE: _Rule = Real, lambda x: 0 < x <= sys.float_info.max, "a finite number above 0"
_NOT_NEGATIVE: _Rule = Real, lambda x: 0 <= x <= sys.float_info.max, "a finite number, 0 or above"
_COUNT: _Rule = Integral, lambda n: 1 <= n <= 10**15, "a whole number from 1 to 10^15"

_RULES: dict[str, _Rule] = {
    "method": _one_of(METHODS),
    "restarts": _COUNT,
    "seed": (Integral, lambda n: n >= 0, "a whole number, 0 or above"),
    "time_limit": _POSITIVE,
    "proof_time": _NOT_NEGATIVE,
    "memory": (Integral, lambda n: 0 <= n <= MAX_MEMORY, f"a whole number from 0 to {MAX_MEMORY}"),
    "eta": _FRACTION,
    "beta": _FRACTION,
    "gamma": _one_of(GAMMAS),
    "tol": _POSITIVE,
    "xtol": _NOT_NEGATIVE,
    "ftol": _NOT_NEGATIVE,
    "max_iter": _COUNT,
    "backend": _one_of(BACKENDS),
    "jobs": _COUNT,
    "scheduler": (str, bool, "an address such as tcp://host:8786"),
}
