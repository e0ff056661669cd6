"""The verdict of a scan's certificate: just what the checker finds that its evidence shows."""

from collections.abc import Sequence
from fractions import Fraction

from cest_cli.checker import fields, scans
from cest_cli.checker.budget import Budget
from cest_cli.checker.problems import read_problem
from cest_cli.checker.roots import Root
from cest_cli.proofs.exact.gates import Gate
from cest_cli.proofs.exact.value import Allowance, outward
from cest_cli.runtime.rationals import Rounding
from cest_cli.runtime.words import Json
from cest_cli.tasks.scanning.judge import Judge

LIMIT_BITS = 1600
"""The most in the ends of a gate's interval."""


def verdict_of(record: Json, gates: Sequence[Gate], judge: Judge) -> Json:
    """Return the fields that this certificate lacks."""
    problem = read_problem(record)
    budget = Budget()
    lines = scans.check_lines(problem, record, budget)
    verdict = _contest(lines) | {"gates": [_gate(gate, lines, judge.effort()) for gate in gates]}
    if "groups" in record:
        groups = scans.check_groups(problem, record, lines, budget).values()
        claims = zip(record["groups"], groups, strict=True)
        verdict["groups"] = [claim | _contest(group) for claim, group in claims]
    return verdict


def _contest(lines: scans.Lines) -> Json:
    excesses = lines.excesses()
    return {
        "unique": all(excess < 0 for excess in excesses),
        "margin": str(Fraction(Rounding.UP.of(max([Fraction(0), *excesses])))),
    }


def _gate(gate: Gate, lines: scans.Lines, effort: Allowance) -> Json:
    limit = _limit(gate, effort)
    decided = scans.decided(gate.side, limit, lines)
    record = {"side": gate.side, "limit": limit.to_dict(), "outcome": decided.outcome}
    return record if decided.line is None else record | {"line": decided.line}


def _limit(gate: Gate, effort: Allowance) -> Root:
    """Return a limit as a root, or a fraction just inside it if its polynomial is out of reach."""
    root = gate.limit.root(effort)
    lower, upper = outward(gate.limit.lower, gate.limit.upper, LIMIT_BITS)
    if root is None or root.bits > fields.MAX_BITS:
        inside = lower if gate.sign > 0 else upper
        return Root.of(inside)
    return Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
