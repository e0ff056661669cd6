"""A whole certificate, of any kind."""

import json
from typing import Any, NamedTuple

from . import connectivity, extremes, fields, scans, tensors
from .budget import Budget
from .extremes import Shown
from .failures import Malformed, require
from .hypergraphs import Graph, read_graph, require_same
from .problems import Problem, read_problem

KINDS = "extreme", "connectivity", "scan"


class Finding(NamedTuple):
    """All that a certificate proves."""

    problem: Problem | None
    """The problem is None for the connectivity."""
    shown: Shown
    """This is what is shown of the value, which for a scan is the winner's."""
    verdict: scans.Verdict | None = None

    @property
    def is_proof(self) -> bool:
        if self.verdict is None:
            return self.shown.meets
        if any(gate.is_overstated for gate in self.verdict.gates):
            return False
        contests = self.verdict, *self.verdict.groups.values()
        return all(contest.best.meets and contest.is_settled for contest in contests)


def parse(content: bytes) -> Any:
    """Readers differ on which of two equal keys counts, so a file with such keys is refused."""
    try:
        return json.loads(content, object_pairs_hook=_without_repeats, parse_constant=_no_constant)
    except (ValueError, RecursionError):
        raise Malformed("this is not a whole JSON file") from None


def kind_of(certificate: Any) -> str:
    if fields.field(certificate, "schema", int) != 1:
        raise Malformed("its 'schema' is not 1, which is the one that this release reads")
    return fields.word(certificate, "kind", *KINDS) if "kind" in certificate else "extreme"


def check(certificate: Any, given: Graph | None = None) -> Finding:
    """If a hypergraph is given, the certificate must be about it. Raises Malformed or Refuted."""
    try:
        return _check(certificate, given, Budget())
    except RecursionError:
        raise Malformed("its parts nest too deeply") from None


def _check(certificate: Any, given: Graph | None, budget: Budget) -> Finding:
    kind = kind_of(certificate)
    if kind == "connectivity":
        return Finding(None, connectivity.check(_graph(certificate, given), certificate, budget))
    problem = read_problem(certificate)
    if kind == "scan":
        verdict = scans.check(problem, certificate, budget)
        return Finding(problem, verdict.best, verdict)
    subject = (
        _tensor(certificate, given) if problem.tensor == "given" else _graph(certificate, given)
    )
    return Finding(problem, extremes.check(subject, problem, certificate, budget))


def _tensor(certificate: dict[str, Any], given: Graph | None) -> tensors.SymmetricForm:
    tensor = tensors.read_tensor(fields.field(certificate, "tensor", dict))
    if isinstance(given, tensors.SymmetricForm):
        tensors.require_same(tensor, given)
    else:
        require(given is None, "it is about a tensor, and not a hypergraph")
    return tensor


def _graph(certificate: dict[str, Any], given: Graph | None) -> Graph:
    require(
        not isinstance(given, tensors.SymmetricForm), "it is about a hypergraph, and not a tensor"
    )
    if "hypergraph" not in certificate:
        if given is None:
            raise Malformed("it holds no 'hypergraph', so it needs the file that was solved")
        return given
    graph = read_graph(fields.field(certificate, "hypergraph", dict))
    if given is not None:
        require_same(graph, given)
    return graph


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise Malformed(f"{fields.quoted(key)} is given twice")
        record[key] = value
    return record


def _no_constant(name: str) -> None:
    raise ValueError(name)
