"""The work on a whole chunk: parse it, bound every line, and keep the lines that still matter."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cest_cli.arrays import Flags, Floats
from cest_cli.bounds import collatz_wielandt, holder, stacked, zero_minimum
from cest_cli.errors import UsageError
from cest_cli.files.chunks import Chunk
from cest_cli.formats.one_line.bulk import Parsed, parse
from cest_cli.hypergraph.stack import Stack
from cest_cli.perron.iteration import WIDTH
from cest_cli.scanning.entry import Entry
from cest_cli.scanning.question import Question
from cest_cli.scanning.standings import rounded
from cest_cli.search.stacked import attained
from cest_cli.solver.solver import Solver
from cest_cli.solver.status import Tolerance, status_of
from cest_cli.watch import Watch

NO_EDGES = "a graph with no edges has only the eigenvalue 0"
SHARP = 100 * WIDTH
"""Relative. Bounds this close are as good as those that a solve would give."""


class Progress(NamedTuple):
    """What the earlier chunks have shown."""

    cutoff: float
    """A line with less merit cannot be among the best."""
    needs_gates: bool


@dataclass
class Screened:
    first: int
    entries: list[Entry] = field(default_factory=list)
    """Some are solved, and the others have only bounds."""
    edges: dict[int, list[list[int]]] = field(default_factory=dict)
    """By line, for `--results`, where they were at hand."""
    dismissed: int = 0
    ceiling: float = -np.inf
    """The most merit that a dismissed line can have, less the tolerance of a proof."""
    altered: list[int] = field(default_factory=list)


def screen(question: Question, chunk: Chunk, progress: Progress, watch: Watch) -> Screened | None:
    if not chunk.data:
        return None
    skips_first = bool(question.notation.options.header) and chunk.first == 1
    parsed = parse(chunk.data, question.notation, skips_first)
    screened = Screened(chunk.first, altered=[chunk.first + line for line in parsed.altered])
    for stack in parsed.stacks:
        try:
            Solver(stack.graph, question.settings, watch).check(question.problem)
        except UsageError:  # Each line will say so for itself.
            parsed.singles += stack.numbers.tolist()
        else:
            _Screen(question, stack, progress, watch).sort_out(parsed, screened)
    for line in parsed.singles:
        screened.entries.append(Entry(chunk.first + line, parsed.text(line)))
    for line in parsed.empty:
        empty = Entry(chunk.first + line, parsed.text(line), 0.0, 0.0, Tolerance(1.0, 1.0))
        screened.entries.append(_solved(empty, 0.0, NO_EDGES))
    return screened


def _solved(entry: Entry, value: float, reason: str) -> Entry:
    status = status_of(entry.lower, entry.upper, entry.tolerance)
    return entry._replace(eigenvalue=value, status=status, reason=reason)


class _Intervals(NamedTuple):
    """For each layer of a stack."""

    lower: Floats
    upper: Floats
    reason: str | None = None
    """The theorem, if it is one whose vector is an eigenvector wherever the bounds meet."""


class _Screen:
    def __init__(self, question: Question, stack: Stack, progress: Progress, watch: Watch) -> None:
        self._question = question
        self._problem = question.problem
        self._stack = stack
        self._order = stack.graph.order
        self._progress = progress
        self._watch = watch
        self._tolerance = Tolerance(self._problem.eig.absolute_tolerance(self._order), 1.0)

    def sort_out(self, parsed: Parsed, screened: Screened) -> None:
        stack = self._stack
        lower, upper, reason = self._intervals()
        is_solved = (upper - lower <= SHARP * lower) & (reason is not None)
        is_kept = self._kept(lower, upper, is_solved)

        dismissed = self._question.most_merit(lower, upper)[~is_kept]
        reaches = dismissed - self._tolerance.at(dismissed)
        screened.dismissed += len(dismissed)
        screened.ceiling = max(screened.ceiling, float(reaches.max(initial=-np.inf)))

        lines = stack.numbers[is_kept].tolist()
        values = np.minimum(lower / (1 - stacked.rounding(stack)), upper)  # Without the padding.
        columns = (column[is_kept].tolist() for column in (lower, upper, values, is_solved))
        for line, below, above, value, has_met in zip(lines, *columns, strict=True):
            entry = Entry(screened.first + line, parsed.text(line), below, above, self._tolerance)
            screened.entries.append(_solved(entry, value, reason) if has_met and reason else entry)
        if self._question.wants_all and stack.graph.weights is None:
            for line, edges in zip(lines, stack.edge_lists(), strict=True):
                if line not in parsed.renamed:
                    screened.edges[screened.first + line] = edges

    def _kept(self, lower: Floats, upper: Floats, is_solved: Flags) -> Flags:
        question = self._question
        is_kept = self._matters(lower, upper)
        if not question.wants_all:  # Of solved lines that tie, only the first few can be shown.
            spare = np.flatnonzero(is_kept & is_solved & ~self._at_gates(lower, upper))
            ranked = np.argsort(-rounded(question.sign * lower[spare]), kind="stable")
            is_kept[spare[ranked[question.best + 1 :]]] = False
        return is_kept

    def _intervals(self) -> _Intervals:
        stack = self._stack
        problem = self._problem
        p = problem.eig.exponent(self._order)
        if problem.is_perron_at(self._order) or p > self._order:
            lower, upper = stacked.radii(stack, problem.tensor, p, self._matters, self._watch)
            reason = holder.REASON if p > self._order else collatz_wielandt.REASON
            return _Intervals(lower, upper, reason)
        if self._question.wants_all:  # Every line will be solved, so a bound would save nothing.
            everything = np.full(len(stack.starts), np.inf)
            return _Intervals(-everything, everything)
        if p == self._order == 2 and stack.graph.uniform:
            diagonal = problem.sign * problem.diagonal
            coupling = problem.sign * problem.coupling
            return self._signed(*stacked.matrix_extremes(stack, diagonal, coupling))
        return self._for_search()

    def _for_search(self) -> _Intervals:
        """A few vectors give one side, and the spectral radius or a zero minimum the other."""
        stack = self._stack
        problem = self._problem
        sizes = (problem.diagonal + abs(problem.coupling)) * stack.maxima(stack.graph.degrees)
        floors = attained(stack, problem, self._question.settings.seed, self._watch)
        floors -= 2 * stacked.rounding(stack) * sizes
        if zero_minimum.applies(problem, self._order):
            return self._signed(floors, np.zeros(len(floors)))

        def may_be_dismissed(lower: Floats, upper: Floats) -> Flags:
            """Whether a line matters now, and would not if the radius were at its lower bound."""
            now = self._signed(floors, upper)
            at_best = self._signed(floors, np.fmax(floors, lower))
            return self._matters(now.lower, now.upper) & ~self._matters(
                at_best.lower, at_best.upper
            )

        majorant = problem.tensor.majorant
        _, ceilings = stacked.radii(stack, majorant, self._order, may_be_dismissed, self._watch)
        return self._signed(floors, ceilings)

    def _signed(self, floors: Floats, ceilings: Floats) -> _Intervals:
        """From bounds on the problem's sign times λ."""
        if self._problem.sign > 0:
            return _Intervals(floors, ceilings)
        return _Intervals(-ceilings, -floors)

    def _at_gates(self, lower: Floats, upper: Floats) -> Flags:
        """The lines that may break a gate, up to the first that surely does."""
        gates = self._question.gates
        is_open = gates.may_break(lower, upper, self._tolerance) & self._progress.needs_gates
        is_broken = gates.must_break(lower, upper, self._tolerance)
        broken_before = np.cumsum(is_broken) - is_broken
        return is_open & (broken_before == 0)

    def _matters(self, lower: Floats, upper: Floats) -> Flags:
        """Whether each line could be a leader, or is needed at a gate."""
        question = self._question
        if question.wants_all:
            return np.ones(len(lower), bool)
        cutoff = self._progress.cutoff
        leaders = question.best + 1
        if len(lower) >= leaders:
            least = question.least_merit(lower, upper)
            cutoff = max(cutoff, np.partition(least, -leaders)[-leaders])
        could_lead = question.most_merit(lower, upper) >= cutoff - self._tolerance.at(cutoff)
        return could_lead | self._at_gates(lower, upper)
