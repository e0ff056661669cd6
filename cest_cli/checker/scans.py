"""A scan: the value of every line, and the verdict that follows from those."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from . import extremes, fields, sameness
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
class Verdict:
    lines: Lines
    unique: bool
    margin: Fraction
    gates: list[Gate]

    @property
    def is_settled(self) -> bool:
        best = self.lines.shown[self.lines.winner]
        return max(self.lines.excesses(), default=0) <= best.tolerance


def check(problem: Problem, record: dict[str, Any], budget: Budget) -> Verdict:
    is_unique = fields.field(record, "unique", bool)
    margin = fields.fraction(record, "margin")
    gates = [_read_gate(gate, budget) for gate in fields.field(record, "gates", list)]
    lines = check_lines(problem, record, budget)
    excesses = lines.excesses()
    require(
        all(excess <= margin for excess in (Fraction(0), *excesses)),
        "a line may beat the winner by more than the margin",
    )
    require(not is_unique or all(e < 0 for e in excesses), "the winner is not shown to be unique")
    for gate in gates:
        if gate.outcome == "passed":
            worst = max(overshoot(shown, gate.side, gate.limit) for shown in lines.shown.values())
            require(worst <= margin, "a line may break a gate by more than the margin")
        elif gate.outcome == "broken":
            own = None if gate.line is None else lines.shown.get(gate.line)
            is_broken = own is not None and breaks(own, gate.side, gate.limit)
            require(is_broken, f"line {gate.line} is not shown to break the gate")
    return Verdict(lines, is_unique, margin, gates)


def check_lines(problem: Problem, record: dict[str, Any], budget: Budget) -> Lines:
    lowest = fields.field(record, "lowest", bool)
    winner = fields.count(record, "winner", MAX_LINE)
    records = {fields.count(r, "line", MAX_LINE): r for r in fields.field(record, "lines", list)}
    if len(records) < len(record["lines"]) or winner not in records:
        raise Malformed("the 'lines' must have distinct numbers, and one must be the 'winner'")
    shown = {line: _check_line(problem, line, own, budget) for line, own in records.items()}

    best = shown[winner]
    tied = {winner}
    for line, own in shown.items():
        if "same" in records[line]:
            sameness.check(problem, own, best, records[line]["same"], budget)
            tied.add(line)
        elif own.root and best.root and own.root.is_same(best.root):
            tied.add(line)
    return Lines(shown, lowest, winner, tied)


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
