"""A scan's certificate. Once the winner is known, every line is solved again for its evidence."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from cest_cli.checker import scans
from cest_cli.checker.budget import Budget
from cest_cli.checker.failures import Malformed
from cest_cli.checker.problems import read_problem
from cest_cli.checker.roots import Root
from cest_cli.exact.gates import Gate
from cest_cli.exact.order import Order, compare
from cest_cli.exact.value import Value, outward
from cest_cli.exact.wishes import Wishes
from cest_cli.files.certificates import save_certificate
from cest_cli.files.chunks import Chunk
from cest_cli.rationals import Rounding
from cest_cli.scanning import ties
from cest_cli.scanning.entry import Entry
from cest_cli.scanning.gates import CLEARLY
from cest_cli.scanning.judge import Judge
from cest_cli.scanning.lines import entries_in
from cest_cli.scanning.question import Question
from cest_cli.scanning.result import Scan
from cest_cli.scanning.tasks import solved_by, solver_for, true_value, with_result
from cest_cli.solver.true_value import TrueValue
from cest_cli.watch import Watch
from cest_cli.words import SCHEMA, Record
from cest_cli.workers.pool import Pool

LIMIT_BITS = 1600
"""The most in the ends of a gate's interval."""
OF_A_LINE = "hypergraph", "bound", "witness", "parts", "exact"
"""The fields that it keeps of its own certificate."""
NO_EDGES = {"hypergraph": {"order": 2, "edges": []}}


class _Lacking(Exception):
    """Its text says why there is no certificate."""


def certified(
    found: Scan,
    question: Question,
    wishes: Wishes,
    chunks: Iterable[Chunk],
    pool: Pool,
    path: str,
    watch: Watch,
) -> Scan:
    """The scan once its certificate is written, or with a warning that says why it is not."""
    began = time.perf_counter()
    try:
        if not (found.finished and found.best) or found.errors:
            raise _Lacking("not every line was read")
        entries = list(entries_in(chunks, question.notation))
        record = _Writer(question, wishes, found, entries, watch).record(pool)
    except _Lacking as error:
        warnings = [f"No certificate was written, since {error}."]
    else:
        save_certificate(record, path)
        found = replace(found, certificate_file=path)
        warnings = []
        if found.unique and not record["unique"]:
            warnings = ["The certificate does not show that the winner is unique."]
    return replace(
        found,
        seconds=found.seconds + time.perf_counter() - began,
        notes=[*found.notes, *warnings],
        warnings=[*found.warnings, *warnings],
    )


def in_doubles(
    question: Question, entry: Entry, ceiling: float, watch: Watch
) -> tuple[Entry, Record | None]:
    """A line with its bounds, and their evidence. Its proof need only get below the ceiling."""
    if not question.notation.edges(entry.text):
        return entry._replace(lower=0.0, upper=0.0, eigenvalue=0.0), NO_EDGES
    solver = solver_for(question, entry, watch, is_thorough=ceiling < math.inf)
    if ceiling < math.inf:
        ceiling -= CLEARLY * solver.tolerance(question.problem).at(ceiling)
    solved = solved_by(solver, question.problem, ceiling)
    return with_result(entry, solved), solved.result.certificate


class _Writer:
    def __init__(
        self, question: Question, wishes: Wishes, found: Scan, entries: list[Entry], watch: Watch
    ) -> None:
        self._question = question
        self._wishes = wishes
        self._watch = watch
        self._judge = Judge(question, watch)
        self._has_passed = not (found.counterexample or found.undecided)
        self._counterexample = found.counterexample and found.counterexample["line"]
        self._first = next(entry for entry in entries if entry.line == found.best[0]["line"])
        self._others = [entry for entry in entries if entry is not self._first]
        self._winner = self._value(self._first)
        self._winners_ends = self._winner.lower, self._winner.upper
        """Before any narrowing. A line clear of these needs none."""

    def record(self, pool: Pool) -> Record:
        question = self._question
        self._watch.begin("Writing the certificate", len(self._others))
        ceiling = self._ceiling()
        calls = ((question, entry, ceiling) for entry in self._others)
        lines = []
        for entry, evidence in pool.map(in_doubles, calls, self._watch):
            lines.append(self._other_line(entry, evidence))
            self._watch.done += 1
        self._wishes.answer(self._winner, self._judge.effort())
        lines.append(self._line(self._first, self._evidence(self._winner)))
        if self._watch.stopped:
            raise _Lacking("the work was stopped")

        record = {
            "schema": SCHEMA,
            "kind": "scan",
            "problem": question.problem.to_dict(with_fractions=True),
            "lowest": bool(question.lowest),
            "winner": self._first.line,
        }
        listed = {"lines": sorted(lines, key=lambda line: line["line"])}
        return record | self._verdict(record | listed) | listed

    def _ceiling(self) -> float:
        """What the proofs of searched lines must get below: the winner, and a gate that passed."""
        question = self._question
        ceilings = []
        if question.bounds_limit_merit:
            ceilings.append(float(question.least_merit(*self._winners_ends)))
        if self._has_passed:
            ceilings.append(question.gates.ceiling_to_pass(question.problem.sign))
        return min(ceilings, default=math.inf)

    def _other_line(self, entry: Entry, evidence: Record | None) -> Record:
        """Evidence in doubles will do, unless the line comes close to the winner or to a gate."""
        notation = self._question.notation
        if evidence is NO_EDGES:
            compare(self._winner, self._value(entry), self._judge.effort())
            return self._line(entry, evidence)
        lower, upper = self._winners_ends
        is_close = entry.lower <= upper and lower <= entry.upper
        same = None
        if is_close and self._judge.form(entry) == self._judge.form(self._first):
            same = ties.by_isomorphism(*(notation.hypergraph(e.text) for e in (entry, self._first)))
        needs_order = is_close and same is None
        if needs_order or self._is_at_gate(entry):
            value = self._value(entry)
            for gate in self._wishes.gates:
                gate.decide(value, self._judge.effort())
            if needs_order:
                same = self._tie(value)
            evidence = self._evidence(value)
        return self._line(entry, evidence) | ({"same": same} if same else {})

    def _is_at_gate(self, entry: Entry) -> bool:
        gates = self._question.gates
        if gates.must_break(entry.lower, entry.upper):
            return False
        is_needed = self._has_passed or not entry.is_searched or entry.line == self._counterexample
        return is_needed and gates.may_break(entry.lower, entry.upper)

    def _tie(self, value: Value) -> Record | None:
        """The comparison leaves both values narrowed or exact, as their evidence needs them."""
        winner = self._winner
        order = compare(value, winner, self._judge.effort())
        if order is Order.EQUAL and isinstance(value, TrueValue) and isinstance(winner, TrueValue):
            return ties.by_quotients(value, winner)
        return None

    def _value(self, entry: Entry) -> Value:
        if not self._question.notation.edges(entry.text):
            return Value(Fraction(0), Fraction(0))
        return true_value(self._question, entry, self._watch)

    def _evidence(self, value: Value) -> Record | None:
        if not isinstance(value, TrueValue):
            return NO_EDGES
        return value.certificate(self._judge.effort(), is_precise=True)

    def _line(self, entry: Entry, evidence: Record | None) -> Record:
        if evidence is None:
            raise _Lacking(f"the bound on line {entry.line} has no exact form")
        return {"line": entry.line} | {
            name: evidence[name] for name in OF_A_LINE if name in evidence
        }

    def _verdict(self, record: Record) -> Record:
        """Just what the checker finds that the evidence shows."""
        self._watch.begin("Checking the certificate")
        try:
            lines = scans.check_lines(read_problem(record), record, Budget())
        except Malformed as error:
            raise _Lacking(f"it could not be checked ({error})") from None
        excesses = lines.excesses()
        margins = [Fraction(0), *excesses]
        gates = []
        for gate in self._wishes.gates:
            stated, margin = self._gate(gate, lines)
            gates.append(stated)
            margins.append(margin)
        return {
            "unique": all(excess < 0 for excess in excesses),
            "margin": str(Fraction(Rounding.UP.of(max(margins)))),
            "gates": gates,
        }

    def _gate(self, gate: Gate, lines: scans.Lines) -> tuple[Record, Fraction]:
        """With the margin by which it passes."""
        limit = self._limit(gate)
        record = {"side": gate.side, "limit": limit.to_dict()}
        for line, shown in lines.shown.items():
            if scans.breaks(shown, gate.side, limit):
                return record | {"outcome": "broken", "line": line}, Fraction(0)
        overshoots = [(scans.overshoot(s, gate.side, limit), s) for s in lines.shown.values()]
        worst = max(overshoot for overshoot, _ in overshoots)
        is_within = all(overshoot <= shown.tolerance for overshoot, shown in overshoots)
        if worst <= 0 or (is_within and self._has_passed):
            return record | {"outcome": "passed"}, worst
        return record | {"outcome": "open"}, Fraction(0)

    def _limit(self, gate: Gate) -> Root:
        """A fraction just inside it, if its polynomial is out of reach."""
        root = gate.limit.root(self._judge.effort())
        lower, upper = outward(gate.limit.lower, gate.limit.upper, LIMIT_BITS)
        if root is None:
            return Root.of(lower if gate.sign > 0 else upper)
        return Root(root.polynomial, max(lower, root.lower), min(upper, root.upper))
