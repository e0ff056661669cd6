"""A scan: the value of every line, and the verdict that follows from those."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from . import extremes, fields, parameters, sameness
from .budget import Budget
from .extremes import Shown
from .failures import Malformed, Refuted, require
from .hypergraphs import read_graph
from .problems import Problem
from .roots import Root, read_root

MAX_LINE = 2**63
SIDES = {"at most": 1, "at least": -1}


class Gate(NamedTuple):
    side: str
    limit: Root
    outcome: str
    """"passed", "broken" or "open"."""
    line: int | None
    """The one that breaks it."""


@dataclass(frozen=True)
class Lines:
    """All that the evidence shows, before any verdict."""

    shown: dict[int, Shown]
    lowest: bool
    winner: int
    tied: set[int]
    """The lines that are shown to have the winner's value, the winner among them."""

    def excesses(self) -> list[Fraction]:
        """By how much the bounds let each other line beat the winner. Below 0, it surely loses."""
        best = self.shown[self.winner]
        excesses = []
        for line, own in self.shown.items():
            if line not in self.tied:
                excesses.append(best.upper - own.lower if self.lowest else own.upper - best.lower)
            elif line != self.winner:
                excesses.append(Fraction(0))
        return excesses


@dataclass(frozen=True)
class Contest:
    """What is claimed of the winner among some lines, and has been confirmed."""

    lines: Lines
    unique: bool
    margin: Fraction

    @property
    def best(self) -> Shown:
        return self.lines.shown[self.lines.winner]

    @property
    def is_settled(self) -> bool:
        return max(self.lines.excesses(), default=0) <= self.best.tolerance


@dataclass(frozen=True)
class Verdict(Contest):
    """Of all the lines."""

    gates: list[Gate]
    group_by: str | None
    groups: dict[int | None, Contest]


def check(problem: Problem, record: dict[str, Any], budget: Budget) -> Verdict:
    gates = [_read_gate(gate, budget) for gate in fields.field(record, "gates", list)]
    lines = check_lines(problem, record, budget)
    whole = _contest(lines, record)
    for gate in gates:
        if gate.outcome == "passed":
            worst = max(overshoot(shown, gate.side, gate.limit) for shown in lines.shown.values())
            require(worst <= whole.margin, "a line may break a gate by more than the margin")
        elif gate.outcome == "broken":
            own = None if gate.line is None else lines.shown.get(gate.line)
            is_broken = own is not None and breaks(own, gate.side, gate.limit)
            require(is_broken, f"line {gate.line} is not shown to break the gate")
    groups = {}
    if "group_by" in record or "groups" in record:
        found = check_groups(problem, record, lines, budget)
        for (value, members), claim in zip(found.items(), record["groups"], strict=True):
            try:
                groups[value] = _contest(members, claim)
            except Refuted as error:
                raise Refuted(f"in the group with {record['group_by']} {value}, {error}") from None
    return Verdict(lines, whole.unique, whole.margin, gates, record.get("group_by"), groups)


def _contest(lines: Lines, claim: dict[str, Any]) -> Contest:
    is_unique = fields.field(claim, "unique", bool)
    margin = fields.fraction(claim, "margin")
    excesses = lines.excesses()
    require(
        all(excess <= margin for excess in (Fraction(0), *excesses)),
        "a line may beat the winner by more than the margin",
    )
    require(not is_unique or all(e < 0 for e in excesses), "the winner is not shown to be unique")
    return Contest(lines, is_unique, margin)


def check_lines(problem: Problem, record: dict[str, Any], budget: Budget) -> Lines:
    lowest = fields.field(record, "lowest", bool)
    winner = fields.count(record, "winner", MAX_LINE)
    records = {fields.count(r, "line", MAX_LINE): r for r in fields.field(record, "lines", list)}
    if len(records) < len(record["lines"]) or winner not in records:
        raise Malformed("the 'lines' must have distinct numbers, and one must be the 'winner'")
    shown = {line: _check_line(problem, line, own, budget) for line, own in records.items()}
    sames = {line: own["same"] for line, own in records.items() if "same" in own}
    return Lines(shown, lowest, winner, _tied(problem, shown, winner, sames, budget))


def check_groups(
    problem: Problem, record: dict[str, Any], lines: Lines, budget: Budget
) -> dict[int | None, Lines]:
    """In the order of the certificate's `groups`. Which line is in which is worked out here."""
    key = fields.word(record, "group_by", *parameters.KEYS)
    claims = fields.field(record, "groups", list)
    winners = [fields.count(claim, "winner", MAX_LINE) for claim in claims]
    if any(type(claim.get("value", "")) not in (int, type(None)) for claim in claims):
        raise Malformed("the 'value' of each of the 'groups' must be a whole number or null")
    members: dict[int | None, dict[int, Shown]] = {}
    for line, own in lines.shown.items():
        members.setdefault(parameters.value_of(key, own.graph, budget), {})[line] = own
    values = sorted(members, key=lambda value: (value is None, value))
    require(
        [claim["value"] for claim in claims] == values,
        f"the groups are not those of the lines by their {key}",
    )
    sames = {own["line"]: own["same_in_group"] for own in record["lines"] if "same_in_group" in own}
    groups = {}
    for value, winner in zip(values, winners, strict=True):
        shown = members[value]
        require(winner in shown, f"line {winner} is not in the group that it is said to win")
        groups[value] = Lines(
            shown, lines.lowest, winner, _tied(problem, shown, winner, sames, budget)
        )
    return groups


def _tied(
    problem: Problem, shown: dict[int, Shown], winner: int, sames: dict[int, Any], budget: Budget
) -> set[int]:
    best = shown[winner]
    tied = {winner}
    for line, own in shown.items():
        if line in sames:
            sameness.check(problem, own, best, sames[line], budget)
            tied.add(line)
        elif own.root and best.root and own.root.is_same(best.root):
            tied.add(line)
    return tied


def overshoot(shown: Shown, side: str, limit: Root) -> Fraction:
    """By how much the bounds let a value pass a limit."""
    if shown.root and shown.root.is_same(limit):
        return Fraction(0)
    return shown.upper - limit.lower if SIDES[side] > 0 else limit.upper - shown.lower


def breaks(shown: Shown, side: str, limit: Root) -> bool:
    return shown.lower > limit.upper if SIDES[side] > 0 else shown.upper < limit.lower


def _check_line(problem: Problem, line: int, record: dict[str, Any], budget: Budget) -> Shown:
    try:
        graph = read_graph(fields.field(record, "hypergraph", dict))
        if graph.edges:
            return extremes.check(graph, problem, record, budget)
    except (Malformed, Refuted) as error:
        raise type(error)(f"line {line}: {error}") from None
    zero = Fraction(0)
    return Shown(graph, zero, zero, zero, Root.of(zero))


def _read_gate(record: Any, budget: Budget) -> Gate:
    outcome = fields.word(record, "outcome", "passed", "broken", "open")
    return Gate(
        side=fields.word(record, "side", *SIDES),
        limit=read_root(fields.field(record, "limit", dict), budget),
        outcome=outcome,
        line=fields.count(record, "line", MAX_LINE) if outcome == "broken" else None,
    )
