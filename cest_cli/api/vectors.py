"""Saving an eigenvector, and testing one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cest_cli.api.arguments import as_subject, as_vector
from cest_cli.io import vectors
from cest_cli.io.output.atomic import PathName
from cest_cli.model.hypergraph.model import Hypergraph, in_mean_weights
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import VERIFY_TOL, Settings
from cest_cli.model.tensors.backend import Backend
from cest_cli.model.tensors.tensor import Tensor
from cest_cli.runtime.arrays import Floats
from cest_cli.runtime.rationals import Number
from cest_cli.runtime.words import SCHEMA, Record
from cest_cli.solver.instance import as_seen_by, in_users_units
from cest_cli.solver.subjects import Subject, about

if TYPE_CHECKING:
    from cest_cli.solver.result import Result
    from cest_cli.tasks.connectivity.result import Connectivity

MOST_ROUNDED_DIGITS = 9
WHOLE = 1e-5
"""How far from a whole number such an entry may lie, in units of its last digit."""
MAGNIFIED = 10
"""A residual can be about this times the order times the entries' error."""


@dataclass(frozen=True)
class Verification:
    """What `verify` returns."""

    eigenvalue: float
    residual: float
    verified: bool
    """Whether the residual is within the tolerance."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        verdict = "verified" if self.verified else "not verified"
        return (
            f"<Verification: {verdict}, {self.eigenvalue:.12g} with residual {self.residual:.1e}>"
        )

    def to_dict(self) -> Record:
        """The object that `cest verify --json` prints."""
        return {"schema": SCHEMA, **vars(self), "notes": list(self.notes)}


def verify(
    hypergraph: Any,
    vector: Any,
    tensor: str = "adjacency",
    eig: str = "H",
    *,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    tol: float = VERIFY_TOL,
    **options: Any,
) -> Verification:
    """The eigenvalue that a vector stands for. It does not tell whether that is an extreme one.

    Args:
        hypergraph: As for `solve`.
        vector: A number for each vertex in the order of the labels, a mapping from labels, or a
            vector file. Its scale does not matter.
        tensor: As for `solve`.
        eig: As for `solve`.
        p: As for `solve`.
        alpha: As for `solve`.
        lagrangian: As for `solve`.
        tol: The largest residual that passes.
        **options: The keywords of `read`, for a frame or a list of edges.

    Returns:
        An object with `eigenvalue`, `residual`, `verified`, `notes` and `to_dict()`.

    References:
        Qi, Eigenvalues of a real supersymmetric tensor, 2005.

    Example:
        >>> verify([(1, 2, 3, 4)], [1, 1, 1, -1], "laplacian", "H").eigenvalue
        2.0
    """
    problem = Problem.parse(tensor, eig, p=p, alpha=alpha, lagrangian=lagrangian)
    tol = Settings(tol=tol).tol
    graph = as_subject("verify", hypergraph, options)
    problem = about(graph, problem)
    scaled: Subject
    if isinstance(graph, Hypergraph):
        graph = as_seen_by(problem, graph)
        scaled = in_mean_weights(graph)
    else:
        scaled = graph.with_weights(graph.signed_weights / graph.mean_weight)
    x = as_vector("vector", vector, graph)
    value, residual = Tensor(scaled, problem, Backend("scipy")).measure(x)
    notes = graph.notes
    if residual > tol and residual < MAGNIFIED * graph.order * (error := _rounding_error(x)):
        passing = 10 ** np.ceil(np.log10(residual))
        notes += (
            f"The entries look rounded, by about {error:.0e} of their size, which would explain "
            f"this residual. Save more digits, or pass --tol {passing:g}.",
        )
    eigenvalue = in_users_units(value, graph.mean_weight) / problem.divisor(graph.order)
    return Verification(eigenvalue, residual, residual <= tol, notes)


def _rounding_error(x: Floats) -> float:
    """Relative to x, if its entries have only a few decimals or a few significant digits."""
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


def write_vector(result: Result | Connectivity, path: PathName) -> None:
    """Save a result's eigenvector as `cest solve` does, with its labels and every digit.

    Args:
        result: From `solve`, `extremes` or `connectivity`.
        path: A .csv, .tsv, .npz, .npy or .mat file, which is replaced atomically.

    Example:
        >>> from cest_cli import solve
        >>> edges = [("a", "b", "c"), ("c", "d", "e")]
        >>> write_vector(solve(edges), "x.csv")
        >>> verify(edges, "x.csv").verified
        True
    """
    vectors.write_vector(path, result.vertices, result.vector, result.eigenvalue)
