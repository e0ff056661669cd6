"""What `check` returns, from what the checker has found."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cest_cli.checker.extremes import Shown
from cest_cli.checker.numerals import described, spelled
from cest_cli.checker.products import orderings
from cest_cli.checker.scans import Contest, Verdict, one_or_list
from cest_cli.checker.statement import statement
from cest_cli.checker.tensors import SymmetricForm
from cest_cli.checker.whole import Finding
from cest_cli.model.problems.problem import Problem
from cest_cli.proofs.exact.algebraic import Algebraic
from cest_cli.proofs.exact.gates import Decision, Gate, GateResult, worst_of
from cest_cli.proofs.exact.last_digit import SAMPLE, last_digit
from cest_cli.proofs.exact.requested import Exact
from cest_cli.proofs.exact.value import Allowance, Value
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import shortened
from cest_cli.runtime.progress import current_progress
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.records import ByKey, Record, plain
from cest_cli.runtime.words import SCHEMA, Json, Status


@dataclass(frozen=True)
class Check(ByKey):
    """What a certificate proves, or why it does not hold. For a scan, the value is the winner's."""

    verified: bool
    """Whether the certificate holds."""
    problem: Problem | None
    """The problem is None for the connectivity."""
    bound: float | None
    """No eigenvalue lies beyond this bound. None unless it is verified, as are the next two."""
    attained: float | None
    """The witness's quotient. The extreme lies between the two."""
    status: Status | None
    """The status is "proved" if the bounds meet and any scan is settled, and otherwise "best
    found".
    """
    failure: str | None
    """Why it is not verified."""
    notes: tuple[str, ...]
    """What reading dropped or merged, and what else a user should know about the result."""
    kind: str = "extreme"
    """The kind is "extreme", "connectivity" or "scan"."""
    exact: Exact | None = field(default=None, repr=False)
    """The value as an algebraic number, if that was proved."""
    gates: tuple[GateResult, ...] = field(default=(), repr=False)
    """These are the gates that a scan's certificate states, and then those that were asked for."""
    statement: tuple[str, ...] = field(default=(), repr=False)
    """All that it proves, in sentences."""
    hypergraphs: int | None = field(default=None, repr=False)
    """The number of a scan's lines."""
    winner: int | None = field(default=None, repr=False)
    """The number of the line that wins a scan."""
    lowest: bool | None = field(default=None, repr=False)
    """Whether the smallest value wins a scan, and not the largest."""
    unique: bool | None = field(default=None, repr=False)
    """Whether every other line of a scan is proved strictly worse than the first."""
    margin: float | None = field(default=None, repr=False)
    """The most by which the bounds let a line of a scan beat the first."""
    group_by: str | list[str] | None = field(default=None, repr=False)
    """The parameter by which a scan's lines are grouped, or a list of several."""
    groups: list[Record] | None = field(default=None, repr=False)
    """Each group of a scan has a `value`, and the fields of a scan and its winner."""

    def __repr__(self) -> str:
        if not self.verified:
            return f"<Check: not verified, {shortened(self.failure, 70)}>"
        about = "the connectivity" if self.problem is None else self.problem.name
        return f"<Check: verified, {about} ≈ {self.attained:.12g}, {self.status}>"

    def to_dict(self) -> Json:
        """Return the object that `cest check --json` prints."""
        record = {"schema": SCHEMA, **vars(self)}
        record["problem"] = self.problem and self.problem.to_dict()
        return plain(record | {"status": self.status and self.status.value})


def check_of(finding: Finding, kind: str, problem: Problem | None, gates: Sequence[Gate]) -> Check:
    shown = finding.shown
    try:
        lower = Rounding.DOWN.of(shown.lower)
        upper = Rounding.UP.of(shown.upper)
        verdict = _verdict_fields(finding.verdict) if finding.verdict else {}
    except OverflowError:
        raise InputError(
            "the bound lies beyond double precision. Scale the weights down."
        ) from None
    is_maximum = problem is not None and problem.sign > 0
    check = Check(
        verified=True,
        problem=problem,
        bound=upper if is_maximum else lower,
        attained=lower if is_maximum else upper,
        status=Status.PROVED if finding.is_proof else Status.BEST_FOUND,
        failure=None,
        notes=(),
        kind=kind,
        exact=Exact(described(shown.root)) if shown.root else None,
        statement=tuple(statement(finding)),
        **verdict,
    )
    every = list(finding.verdict.lines.shown.values()) if finding.verdict else [shown]
    decided = (gate.record(_decision(gate, every, problem)) for gate in gates)
    return replace(check, gates=(*check.gates, *decided))


def _decision(gate: Gate, every: list[Shown], problem: Problem | None) -> Decision:
    effort = Allowance(current_progress())
    return worst_of(gate.decide(_value(own), effort, _last_digit(own, problem)) for own in every)


def _last_digit(shown: Shown, problem: Problem | None) -> float:
    graph = shown.graph
    degrees = [Fraction(0)] * graph.size
    for edge, weight in graph.edges:
        for vertex in edge:
            degrees[vertex] += abs(weight)
    weights = [weight for _, weight in graph.edges[:SAMPLE]]
    if isinstance(graph, SymmetricForm):
        weights = [w * graph.order / orderings(term) for term, w in graph.edges[:SAMPLE]]
    largest = float(min(max(degrees, default=0), sys.float_info.max))
    return last_digit(weights, largest, problem, float(shown.upper))


def _verdict_fields(verdict: Verdict) -> Json:
    gates = [
        GateResult(side=g.side, limit=spelled(g.limit).text, outcome=g.outcome, line=g.line)
        for g in verdict.gates
    ]
    groups = [
        Record(value=one_or_list(values), **_group_fields(group))
        for values, group in verdict.groups.items()
    ]
    return _contest_fields(verdict) | {
        "lowest": verdict.lines.lowest,
        "gates": tuple(gates),
        "group_by": one_or_list(verdict.group_by) or None,
        "groups": groups or None,
    }


def _contest_fields(contest: Contest) -> Json:
    return {
        "hypergraphs": len(contest.lines.shown),
        "winner": contest.lines.winner,
        "unique": contest.unique,
        "margin": Rounding.UP.of(contest.margin),
    }


def _group_fields(group: Contest) -> Json:
    best = group.best
    return _contest_fields(group) | {
        "settled": group.is_settled,
        "bounds": {"lower": Rounding.DOWN.of(best.lower), "upper": Rounding.UP.of(best.upper)},
        "exact": described(best.root) if best.root else None,
    }


def _value(shown: Shown) -> Value:
    if shown.root is None or shown.lower == shown.upper:
        return Value(shown.lower, shown.upper)
    return Algebraic(shown.root)
