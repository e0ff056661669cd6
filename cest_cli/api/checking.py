"""Saving a certificate, and checking one."""

import json
import os
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from cest_cli.api.arguments import as_hypergraph
from cest_cli.checker import whole
from cest_cli.checker.claim import Edge, Malformed, Refuted
from cest_cli.errors import InputError, UsageError
from cest_cli.files.atomic import PathName
from cest_cli.files.content import naming, read_content
from cest_cli.files.target import Target
from cest_cli.hypergraph.model import Hypergraph
from cest_cli.messages import flag_of
from cest_cli.problems.problem import Problem
from cest_cli.solver.instance import Rounding
from cest_cli.solver.result import Result
from cest_cli.solver.status import Tolerance, status_of
from cest_cli.words import SCHEMA, Record, Status


@dataclass(frozen=True)
class Check:
    """What `check` returns."""

    verified: bool
    problem: Problem
    bound: float | None
    """No eigenvalue lies beyond it. None unless it is verified, as are the next two."""
    attained: float | None
    """The witness's quotient. The extreme lies between the two."""
    status: Status | None
    """Equal to "proved" if they meet, and otherwise to "best found"."""
    failure: str | None
    """Why it is not verified."""
    notes: tuple[str, ...]

    def to_dict(self) -> Record:
        """The object that `cest check --json` prints."""
        plain = {"problem": self.problem.to_dict(), "notes": list(self.notes)}
        return {
            "schema": SCHEMA,
            **vars(self),
            **plain,
            "status": self.status and self.status.value,
        }


def check(hypergraph: Any, certificate: Record | PathName) -> Check:
    """Confirm a certificate in exact arithmetic. Nothing in it is taken on trust.

    Args:
        hypergraph: As for `solve`.
        certificate: A result's `certificate`, or a .json or .json.gz file that holds one.

    Returns:
        An object with `verified`, `problem`, `bound`, `attained`, `status`, `failure` and
        `to_dict()`. A certificate that is false is no error.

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
    graph = as_hypergraph(hypergraph)
    if not isinstance(certificate, str | os.PathLike):
        return _check(graph, certificate)
    with naming(name := os.fspath(certificate)):
        try:
            content = json.loads(read_content(name))
        except (ValueError, RecursionError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                "this is not a whole JSON file. Write the certificate again."
            ) from None
        return _check(graph, content)


def _check(graph: Hypergraph, certificate: Any) -> Check:
    try:
        bound, attained = whole.check(
            graph.labels.tolist(), _exact_edges(graph), graph.order, certificate
        )
    except (Malformed, RecursionError) as error:
        raise InputError(f"the certificate cannot be checked: {error}. Write it again.") from None
    except Refuted as error:
        problem = Problem.from_dict(certificate["problem"])
        failure = f"{error}.{_other_options(graph, certificate)}"
        return Check(False, problem, None, None, None, failure, graph.notes)

    problem = Problem.from_dict(certificate["problem"])
    outward = Rounding.UP if problem.sign > 0 else Rounding.DOWN
    try:
        rounded_bound = outward.of(bound)
        rounded_attained = outward.opposite.of(attained)
    except OverflowError:
        raise InputError(
            "the bound lies beyond double precision. Scale the weights down."
        ) from None
    status = status_of(rounded_attained, rounded_bound, Tolerance.for_graph(problem, graph))
    return Check(True, problem, rounded_bound, rounded_attained, status, None, graph.notes)


def _exact_edges(graph: Hypergraph) -> list[tuple[Edge, Fraction]]:
    members = graph.members.tolist()
    edges = [tuple(members[first:last]) for first, last in pairwise(graph.offsets.tolist())]
    if graph.weights is None:
        return [(edge, Fraction(1)) for edge in edges]
    return list(zip(edges, map(Fraction, graph.weights.tolist()), strict=True))


def _other_options(graph: Hypergraph, certificate: Record) -> str:
    """A hint, if the certificate says that its file was read in another way."""
    theirs = certificate.get("input")
    ours = graph._reading and graph._reading.options
    if not (isinstance(theirs, dict) and ours):
        return ""
    flags = []
    for name, usual in json.loads(json.dumps(ours)).items():
        if (value := theirs.get(name, usual)) != usual:
            flag = flag_of(name)
            if value is True:
                flags.append(flag)
            else:
                flags.append(f"{flag} {value!r:.60}" if value else f"no {flag}")
    return f" It says that the file was read with {', '.join(flags)}." if flags else ""


def write_certificate(result: Result, path: PathName) -> None:
    """Save a result's certificate, as `cest solve --certificate` does.

    Args:
        result: From `solve` or `extremes`.
        path: A .json or .json.gz file, which is replaced atomically.

    Example:
        >>> from cest_cli import solve
        >>> write_certificate(solve([(1, 2, 3), (3, 4, 5)]), "proof.json.gz")
        >>> check([(1, 2, 3), (3, 4, 5)], "proof.json.gz").verified
        True
    """
    if result.certificate is None:
        raise UsageError("This result has no bound with an exact form, so it has no certificate.")
    text = json.dumps(result.certificate, separators=(",", ":"))
    Target(os.fsdecode(path)).write([text.encode(), b"\n"])
