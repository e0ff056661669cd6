"""The verdict of a scan's certificate: just what the checker finds that its evidence shows."""

from collections.abc import Sequence
from fractions import Fraction

from cest_cli.checker import scans
from cest_cli.checker.budget import Budget
from cest_cli.checker.problems import read_problem
from cest_cli.checker.roots import Root
from cest_cli.exact.gates import Gate
from cest_cli.exact.value import Effort, outward
from cest_cli.rationals import Rounding
from cest_cli.scanning.judge import Judge
from cest_cli.words import Record

LIMIT_BITS = 1600
"""The most in the ends of a gate's interval."""


def verdict_of(record: Record, gates: Sequence[Gate], has_passed: bool, judge: Judge) -> Record:
    """The fields that this certificate lacks. `has_passed` is what the scan said of the gates."""
    problem = read_problem(record)
    budget = Budget()
    lines = scans.check_lines(problem, record, budget)
    stated = [_gate(gate, lines, has_passed, judge.effort()) for gate in gates]
    verdict = _contest(lines, [margin for _, margin in stated])
    verdict["gates"] = [gate for gate, _ in stated]
    if "groups" in record:
        groups = scans.check_groups(problem, record, lines, budget).values()
        claims = zip(record["groups"], groups, strict=True)
        verdict["groups"] = [claim | _contest(group, []) for claim, group in claims]
    return verdict


def _contest(lines: scans.Lines, gate_margins: list[Fraction]) -> Record:
    excesses = lines.excesses()
    margin = max([Fraction(0), *excesses, *gate_margins])
    return {
        "unique": all(excess < 0 for excess in excesses),
        "margin": str(Fraction(Rounding.UP.of(margin))),
    }


def _gate(
    gate: Gate, lines: scans.Lines, has_passed: bool, effort: Effort
) -> tuple[Record, Fraction]:
    """With the margin by which it passes."""
    limit = _limit(gate, effort)
    record = {"side": gate.side, "limit": limit.to_dict()}
    for line, shown in lines.shown.items():
        if scans.breaks(shown, gate.side, limit):
            return record | {"outcome": "broken", "line": line}, Fraction(0)
    overshoots = [(scans.overshoot(s, gate.side, limit), s) for s in lines.shown.values()]
    worst = max(overshoot for overshoot, _ in overshoots)
    is_within = all(overshoot <= shown.tolerance for overshoot, shown in overshoots)
    if worst <= 0 or (is_within and has_passed):
        return record | {"outcome": "passed"}, worst
    return record | {"outcome": "open"}, Fraction(0)


def _limit(gate: Gate, effort: Effort) -> Root:
    """A fraction just inside it, if its polynomial is out of reach."""
    root = gate.limit.root(effort)
    lower, upper = outward(gate.limit.lower, gate.limit.upper, LIMIT_BITS)
    if root is None:
        return Root.of(lower if gate.sign > 0 else upper)
    return Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
