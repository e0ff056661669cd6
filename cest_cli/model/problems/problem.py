"""One end of one spectrum of one tensor."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, TypeVar

from cest_cli.model.problems.alpha import alpha_tensor
from cest_cli.model.problems.h_norm import H
from cest_cli.model.problems.names import LETTERS
from cest_cli.model.problems.norm import Norm
from cest_cli.model.problems.p_norm import p_norm
from cest_cli.model.problems.tensor_kind import (
    ADJACENCY,
    GIVEN,
    LAPLACIAN,
    SIGNLESS,
    Given,
    TensorKind,
)
from cest_cli.model.problems.z_norm import Z
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.messages import option
from cest_cli.runtime.rationals import Number, as_fraction, is_decimal, written
from cest_cli.runtime.records import ByKey
from cest_cli.runtime.words import Word

T = TypeVar("T", bound=str)

TENSORS = ADJACENCY, LAPLACIAN, SIGNLESS
NORMS = H, Z

OWN_TENSOR = (
    f"{option('--type')} and {option('--alpha')} choose among a hypergraph's tensors, and this is "
    "a tensor itself. Leave them out."
)


class End(Word):
    MAX = "max"
    MIN = "min"


@dataclass(frozen=True)
class Problem(ByKey):
    """The largest or smallest value of f(x) = T x^k / B x^k."""

    tensor: TensorKind
    eig: Norm
    end: End
    is_lagrangian: bool = False
    """Whether p is 1 and values are given as Lagrangians, which are 1/k of them."""

    @classmethod
    def parse(
        cls,
        tensor: str = "adjacency",
        eig: str = "H",
        end: str = "max",
        p: Number | None = None,
        alpha: Number | None = None,
        lagrangian: bool = False,
        *,
        for_solving: bool = True,
    ) -> Problem:
        """Accept any letter case, and A, L and Q for the tensors.

        A certificate may be about an α or a p that is too fine for solving in doubles.
        """
        name = LETTERS.get(str(tensor).upper(), str(tensor).lower())
        kind = str(eig).upper()
        if name == GIVEN:
            plain = cls.parse("adjacency", eig, end, p, alpha, lagrangian, for_solving=for_solving)
            return plain.for_tensor()
        if lagrangian:
            return cls._lagrangian(name, kind, end, p, alpha)
        if alpha is not None and name not in ("adjacency", "alpha"):
            raise UsageError(
                f"{option('--alpha')} stands in place of {option('--type')}. Give one of them."
            )
        if p is not None and kind not in ("H", "P"):
            raise UsageError(
                f"{option('--p')} stands in place of {option('--eig')}. Give one of them."
            )
        problem = cls(
            _pick("tensor", name, TENSORS)
            if alpha is None
            else alpha_tensor(alpha, for_solving=for_solving),
            _pick("eig", kind, NORMS) if p is None else p_norm(p, for_solving=for_solving),
            _pick("end", str(end).lower(), End),
        )
        if p is not None and (problem.tensor, problem.end) != (ADJACENCY, End.MAX):
            raise UsageError(
                f"{option('--p')} is for the largest value of the adjacency tensor, which is the "
                f"p-spectral radius. Leave out {option('--min')}, {option('--type')} and "
                f"{option('--alpha')}, or use {option('--eig')}."
            )
        return problem

    @classmethod
    def _lagrangian(
        cls, tensor: str, eig: str, end: str, p: Number | None, alpha: Number | None
    ) -> Problem:
        is_plain = (tensor, str(end).lower(), alpha) == ("adjacency", "max", None)
        if not (is_plain and eig in ("H", "P") and (p is None or as_fraction(p) == 1)):
            raise UsageError(
                f"{option('--lagrangian')} is a whole problem. Leave out {option('--type')}, "
                f"{option('--eig')}, {option('--min')}, {option('--p')} and {option('--alpha')}."
            )
        return cls(ADJACENCY, p_norm(1), End.MAX, is_lagrangian=True)

    def for_tensor(self) -> Problem:
        """Return this problem about a general tensor, in place of a hypergraph's
        adjacency tensor.
        """
        if self.tensor not in (ADJACENCY, GIVEN):
            raise UsageError(OWN_TENSOR)
        return Problem(GIVEN, self.eig, self.end)

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Problem:
        p, alpha = (record.get(f"{name}_fraction", record.get(name)) for name in ("p", "alpha"))
        return cls.parse(
            tensor=record["type"],
            eig=record["eig"],
            end=record["end"],
            p=p if record["eig"] == "p" else None,
            alpha=alpha if record["type"] == "alpha" else None,
            lagrangian=record.get("lagrangian", False),
            for_solving=False,
        )

    def to_dict(self, *, with_fractions: bool = False) -> dict[str, Any]:
        """A parameter that its double does not stand for always has its fraction too."""
        record: dict[str, Any] = {
            "type": str(self.tensor),
            "eig": str(self.eig),
            "end": str(self.end),
        }
        for name, value in (self.tensor.parameters | self.eig.parameters).items():
            record[name] = float(value)
            if with_fractions or not is_decimal(value):
                record[f"{name}_fraction"] = str(value)
        if self.is_lagrangian:
            record["lagrangian"] = True
        return record

    def __str__(self) -> str:
        """Return the problem's name as part of a file's name."""
        return self.name.replace(" ", "-").replace("/", "_")

    @property
    def name(self) -> str:
        if self.is_lagrangian:
            return "lagrangian"
        return f"{self.tensor.label} {self.eig.label} {self.end}"

    @property
    def title(self) -> str:
        if self.is_lagrangian:
            return "Lagrangian"
        if "p" in self.eig.parameters:
            return f"p-spectral radius with p = {written(self.eig.parameters['p'])}"
        end = "Largest" if self.sign > 0 else "Smallest"
        return f"{end} {self.eig.label}-eigenvalue of the {self.tensor_title}"

    def divisor(self, order: int) -> int:
        """Return the quotient over the value that is reported."""
        return order if self.is_lagrangian else 1

    def exact_exponent(self, order: int) -> Fraction:
        return self.eig.parameters.get("p") or Fraction(self.eig.exponent(order))

    @property
    def tensor_title(self) -> str:
        title = self.tensor.full_name
        return title if "tensor" in title else f"{title} tensor"

    @property
    def sign(self) -> float:
        """The factor that turns this problem into a maximum."""
        return 1.0 if self.end is End.MAX else -1.0

    @property
    def diagonal(self) -> float:
        return self.tensor.diagonal

    @property
    def coupling(self) -> float:
        return self.tensor.coupling

    @property
    def is_nonnegative(self) -> bool:
        """Whether every edge does best with a positive product, so that |x| is as good as x."""
        return self.sign * self.coupling >= 0 and not self.tensor.is_signed

    @property
    def is_adjacency_max(self) -> bool:
        """Whether it maximises A x^k, under whatever norm."""
        return self.is_nonnegative and (self.diagonal, self.coupling) == (0, 1)

    def is_perron_at(self, order: int) -> bool:
        return self.is_h_at(order) and self.sign > 0 and self.tensor.is_nonnegative

    def is_h_at(self, order: int) -> bool:
        """Tell whether the denominator is Σ |x_i|^k."""
        return self.eig.exponent(order) == order

    def is_z_at(self, order: int) -> bool:
        """Tell whether it is ‖x‖₂^k. At order 2 it is both."""
        return self.eig.exponent(order) == 2

    def exists_at(self, order: int) -> bool:
        """Where the denominator changes sign, an extreme needs a nonnegative eigenvector."""
        return self.is_nonnegative or not self.eig.changes_sign(order)

    def is_mirror_at(self, order: int) -> bool:
        """At odd order a true norm gives f(−x) = −f(x), so the minimum is minus the maximum."""
        return order % 2 == 1 and self.sign < 0 and not self.eig.changes_sign(order)

    def spreads_at(self, order: int) -> bool:
        """Tell whether an extreme that is positive on every component gains by spreading over them.

        That of a general tensor may be negative on each, so there either end can spread.
        """
        if isinstance(self.tensor, Given):
            return not self.is_h_at(order)
        return self.sign * (self.eig.exponent(order) - order) > 0

    def scale(self, value: float, order: int = 0) -> float:
        """Return what an error in this eigenvalue is measured against, in units of the
        mean weight.
        """
        return abs(value) + self.eig.absolute_tolerance(order)


def _pick(field: str, name: str, choices: Iterable[T]) -> T:
    named = {str(choice): choice for choice in choices}
    if name not in named:
        raise UsageError(f"{field} is {name!r}. Use one of: {', '.join(named)}.")
    return named[name]


def radius_of(tensor: TensorKind) -> Problem:
    """Return H max of the tensor's majorant, which no H-eigenvalue exceeds in size."""
    return Problem(tensor.majorant, H, End.MAX)


ALL_PROBLEMS = tuple(Problem(*choice) for choice in product(TENSORS, NORMS, End))
