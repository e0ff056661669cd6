"""A scan: the value of every line, and the verdict that follows from those."""

from collections.abc import Sequence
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

Values = tuple[int | None, ...]
"""A group has one value for each parameter by which lines are grouped."""


class Gate(NamedTuple):
    side: str
    limit: Root
    outcome: str
    """The outcome is "passed", "broken" or "open"."""
    line: int | None
    """The one that breaks it."""
    is_overstated: bool = False
    """Whether the certificate calls it passed, which its bounds show only within the margin."""


@dataclass(frozen=True)
class Lines:
    """All that the evidence shows, before any verdict."""

    shown: dict[int, Shown]
    lowest: bool
    winner: int
    tied: set[int]
    """The lines that are shown to have the winner's value, the winner among them."""

    def excesses(self) -> list[Fraction]:
        """Return by how much the bounds let each other line beat the winner.

        Below 0, it surely loses.
        """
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
    """A verdict is about all the lines."""

    gates: list[Gate]
    group_by: tuple[str, ...]
    groups: dict[Values, Contest]


def check(problem: Problem, record: dict[str, Any], budget: Budget) -> Verdict:
    gates = [_read_gate(gate, budget) for gate in fields.field(record, "gates", list)]
    lines = check_lines(problem, record, budget)
    whole = _contest(lines, record)
    gates = [_confirmed(gate, whole) for gate in gates]
    groups = {}
    keys = _keys(record) if "group_by" in record or "groups" in record else ()
    if keys:
        found = check_groups(problem, record, lines, budget)
        for (value, members), claim in zip(found.items(), record["groups"], strict=True):
            try:
                groups[value] = _contest(members, claim)
            except Refuted as error:
                raise Refuted(f"in the group with {trait_of(keys, value)}, {error}") from None
    return Verdict(lines, whole.unique, whole.margin, gates, keys, groups)


def _confirmed(stated: Gate, whole: Contest) -> Gate:
    """A gate that is said to pass is given the outcome that the bounds show."""
    side, limit, outcome, line, _ = stated
    shown = whole.lines.shown
    if outcome == "broken":
        is_broken = line is not None and line in shown and breaks(shown[line], side, limit)
        require(is_broken, f"line {line} is not shown to break the gate")
    if outcome != "passed":
        return stated
    worst = max(overshoot(own, side, limit) for own in shown.values())
    require(worst <= whole.margin, "a line may break a gate by more than the margin")
    return decided(side, limit, whole.lines)._replace(is_overstated=worst > 0)


def decided(side: str, limit: Root, lines: Lines) -> Gate:
    for line, own in lines.shown.items():
        if breaks(own, side, limit):
            return Gate(side, limit, "broken", line)
    passes = all(overshoot(own, side, limit) <= 0 for own in lines.shown.values())
    return Gate(side, limit, "passed" if passes else "open", None)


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
) -> dict[Values, Lines]:
    """Return each group's lines, in the order of the certificate's `groups`.

    Which line is in which is worked out here.
    """
    keys = _keys(record)
    claims = fields.field(record, "groups", list)
    winners = [fields.count(claim, "winner", MAX_LINE) for claim in claims]
    stated = [_values(claim, len(keys)) for claim in claims]
    members: dict[Values, dict[int, Shown]] = {}
    for line, own in lines.shown.items():
        found = tuple(parameters.value_of(key, own.graph, budget) for key in keys)
        members.setdefault(found, {})[line] = own
    values = sorted(members, key=lambda found: [(value is None, value) for value in found])
    require(
        stated == values, f"the groups are not those of the lines by their {' and '.join(keys)}"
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


def _keys(record: dict[str, Any]) -> tuple[str, ...]:
    given = record.get("group_by")
    keys: list[Any] = given if type(given) is list and len(given) > 1 else [given]
    if any(key not in parameters.KEYS for key in keys) or len(set(keys)) < len(keys):
        raise Malformed(
            f"'group_by' must be one of: {', '.join(parameters.KEYS)}, or a list of several"
        )
    return tuple(keys)


def _values(claim: dict[str, Any], count: int) -> Values:
    given = claim.get("value", "")
    values = [given] if count == 1 else given
    if type(values) is not list or any(type(value) not in (int, type(None)) for value in values):
        raise Malformed(
            "the 'value' of each of the 'groups' must be a whole number or null, or for several "
            "keys a list of those"
        )
    return tuple(values)


def one_or_list(items: tuple[Any, ...]) -> Any:
    """Return `group_by` or a group's `value`, as JSON has it."""
    return items[0] if len(items) == 1 else list(items)


def trait_of(keys: Sequence[str], values: Sequence[int | None]) -> str:
    pairs = zip(keys, values, strict=True)
    return " and ".join(f"{key} {'infinite' if value is None else value}" for key, value in pairs)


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
    """Return by how much the bounds let a value pass a limit."""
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
