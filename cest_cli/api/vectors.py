"""Saving an eigenvector, and testing one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from cest_cli.api.arguments import as_reading, as_subject, as_vector, with_keywords
from cest_cli.io import vectors
from cest_cli.io.output.atomic import PathName
from cest_cli.model.problems.problem import Problem
from cest_cli.model.settings import VERIFY_TOL, Settings
from cest_cli.model.subjects import about
from cest_cli.runtime.rationals import Number
from cest_cli.tasks.verification import Verification, verify_vector

if TYPE_CHECKING:
    from cest_cli.solver.result import Result
    from cest_cli.tasks.connectivity.result import Connectivity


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
    """Compute the eigenvalue that a vector stands for. It does not tell whether that is an extreme
    one.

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
        **options: The keywords of `read`.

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
    graph = as_subject("verify", hypergraph, as_reading("verify", options))
    x = as_vector("vector", vector, graph)
    return with_keywords(verify_vector(graph, x, about(graph, problem), tol))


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
