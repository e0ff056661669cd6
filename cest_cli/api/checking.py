"""Saving a certificate, and checking one."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from cest_cli.api.arguments import as_reading, as_subject, with_keywords
from cest_cli.io.one_line.single import Notation
from cest_cli.io.output.atomic import PathName
from cest_cli.io.output.certificates import save_certificate
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.exact.gates import Limits, gates_of
from cest_cli.runtime.errors import UsageError
from cest_cli.runtime.rationals import Number
from cest_cli.runtime.words import Json
from cest_cli.tasks.checking.certificate import Certificate
from cest_cli.tasks.checking.result import Check

if TYPE_CHECKING:
    from cest_cli.solver.result import Result
    from cest_cli.tasks.connectivity.result import Connectivity


def check(
    hypergraph: Any = None,
    certificate: Json | PathName | None = None,
    *,
    tensor: str | None = None,
    eig: str | None = None,
    end: str | None = None,
    p: Number | None = None,
    alpha: Number | None = None,
    lagrangian: bool = False,
    at_most: Limits = None,
    at_least: Limits = None,
    bipartite: int | None = None,
    **options: Any,
) -> Check:
    """Confirm a certificate in exact arithmetic. Nothing in it is taken on trust.

    Args:
        hypergraph: As for `solve`, or the lines of `scan`. The certificate must be about it.
            A certificate holds its own, so `check(certificate)` is enough.
        certificate: A result's `certificate`, or a .json or .json.gz file that holds one.
        tensor: If this or one of the next five is given, the certificate must be about the problem
            that `solve` would take them for.
        eig: See `tensor`.
        end: See `tensor`.
        p: See `tensor`.
        alpha: See `tensor`.
        lagrangian: See `tensor`.
        at_most: A gate as for `solve`, which is decided by what the certificate proves.
        at_least: The same from below.
        bipartite: For reading a scan's lines, as in `scan`.
        **options: The keywords of `read`, for the hypergraph or for a scan's lines.

    Returns:
        An object with `verified`, `problem`, `bound`, `attained`, `status`, `exact`, `gates`,
        `statement`, `failure` and `to_dict()`. For a scan it has `hypergraphs`, `winner`, `unique`
        and `margin` too. A certificate that is false is no error.

    Raises:
        InputError: If it is malformed, or asks for absurd sizes.

    References:
        Parrilo, Semidefinite programming relaxations for semialgebraic problems, 2003, and
        `docs/certificates.md`.

    Example:
        >>> from cest_cli import families, solve
        >>> graph = families.tight_cycle(4, 7)
        >>> check(graph, solve(graph, end="min").certificate).status
        'proved'
    """
    if certificate is None:
        hypergraph, certificate = None, hypergraph
    reading = as_reading("check", options)
    named = {"tensor": tensor, "eig": eig, "end": end, "p": p, "alpha": alpha}
    given: Any = {name: value for name, value in named.items() if value is not None}
    problem = Problem.parse(**given, lagrangian=lagrangian) if given or lagrangian else None
    gates = gates_of(at_most, at_least)

    opened = Certificate.of(certificate)
    if problem is not None and opened.holds_tensor and tensor is None and alpha is None:
        problem = problem.for_tensor()
    if hypergraph is None:
        return opened.check(None, problem, gates)
    if opened.kind == "scan":
        return opened.check_against_lines(hypergraph, Notation(reading, bipartite), problem, gates)
    return with_keywords(opened.check(as_subject("check", hypergraph, reading), problem, gates))


def write_certificate(result: Result | Connectivity, path: PathName) -> None:
    """Save a result's certificate, as `cest solve --certificate` does.

    Args:
        result: From `solve`, `extremes` or `connectivity`.
        path: A .json or .json.gz file, which is replaced atomically.

    Example:
        >>> from cest_cli import solve
        >>> write_certificate(solve([(1, 2, 3), (3, 4, 5)]), "proof.json.gz")
        >>> check("proof.json.gz").verified
        True
    """
    if result.certificate is None:
        raise UsageError("This result has no bound with an exact form, so it has no certificate.")
    save_certificate(result.certificate, os.fsdecode(path))
