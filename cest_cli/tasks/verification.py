"""The eigenvalue and the residual of a vector that the user gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cest_cli.model.problems.problem import Problem
from cest_cli.model.subjects import Subject, as_seen_by, scaled
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.messages import Message, option
from cest_cli.runtime.records import ByKey, plain
from cest_cli.runtime.words import SCHEMA, Json
from cest_cli.solver.instance import in_users_units

if TYPE_CHECKING:
    pass

MOST_ROUNDED_DIGITS = 9
WHOLE = 1e-5
"""A rounded entry may lie this far from a whole number, in units of its last digit."""
MAGNIFIED = 10
"""A residual can be about this times the order times the entries' error."""


@dataclass(frozen=True)
class Verification(ByKey):
    """What `verify` returns."""

    eigenvalue: float
    """The eigenvalue that the vector stands for."""
    residual: float
    """How far the vector is from an eigenvector, free of scale."""
    verified: bool
    """Whether the residual is within the tolerance."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""

    def __repr__(self) -> str:
        verdict = "verified" if self.verified else "not verified"
        return (
            f"<Verification: {verdict}, {self.eigenvalue:.12g} with residual {self.residual:.1e}>"
        )

    def to_dict(self) -> Json:
        """Return the object that `cest verify --json` prints."""
        return plain({"schema": SCHEMA, **vars(self)})


def verify_vector(graph: Subject, x: Floats, problem: Problem, tol: float) -> Verification:
    graph = as_seen_by(problem, graph)
    value, residual = Tensor(scaled(graph), problem, Backend("scipy")).measure(x)
    notes = graph.notes
    if residual > tol and residual < MAGNIFIED * graph.order * (error := _rounding_error(x)):
        passing = option("--tol", f"{10 ** np.ceil(np.log10(residual)):g}")
        note = (
            f"The entries look rounded, by about {error:.0e} of their size, which would explain "
            f"this residual. Save more digits, or pass {passing}."
        )
        notes += (Message(note),)
    eigenvalue = in_users_units(value, graph.mean_weight) / problem.divisor(graph.order)
    return Verification(eigenvalue, residual, residual <= tol, notes)


def _rounding_error(x: Floats) -> float:
    """Return the error relative to x, if its entries have only a few decimals or significant
    digits.
    """
    x = x[x != 0]
    leading = 10 ** np.floor(np.log10(np.abs(x)))
    errors = []
    for first_places in np.full(len(x), leading.max()), leading:
        for digits in range(MOST_ROUNDED_DIGITS):
            last_places = first_places * 10.0**-digits
            steps = x / last_places
            if np.abs(steps - steps.round()).max() < WHOLE:
                # Entries of one digit, such as ±1, were meant as they are.
                errors.append(float(last_places.mean() / np.abs(x).mean() / 2) if digits else 0.0)
                break
    return min(errors, default=0.0)
