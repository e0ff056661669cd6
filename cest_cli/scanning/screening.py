"""The work on a whole block: parse it, bound every line, and keep the lines that still matter."""

from dataclasses import dataclass, field

import numpy as np

from cest_cli.arrays import Flags, Floats
from cest_cli.bounds import stacked, zero_minimum
from cest_cli.errors import UsageError
from cest_cli.files.blocks import Block
from cest_cli.formats.one_line.bulk import Parsed, parse
from cest_cli.hypergraph.stack import Stack
from cest_cli.perron.iteration import WIDTH
from cest_cli.scanning.question import Entry, Question, slack
from cest_cli.scanning.standings import rounded
from cest_cli.search.stacked import attained
from cest_cli.solver.solver import Solver
from cest_cli.watch import Watch
from cest_cli.words import Status

NO_EDGES = "a graph with no edges has only the eigenvalue 0"


@dataclass
class Screened:
    first: int
    entries: list[Entry] = field(default_factory=list)
    """Some are solved, and the others have only bounds."""
    edges: dict[int, list[list[int]]] = field(default_factory=dict)
    """By line, for `--results`, where they were at hand."""
    dismissed: int = 0
    ceiling: float = -np.inf
    """The most merit that a dismissed line can have, less its slack."""
    altered: list[int] = field(default_factory=list)


def screen(
    question: Question, block: Block, bar: float, has_gates: bool, watch: Watch
) -> Screened | None:
    """Lines whose merit is below `bar` cannot be among the best."""
    if not block.data:
        return None
    skips_first = bool(question.notation.options.header) and block.first == 1
    parsed = parse(block.data, question.notation, skips_first)
    screened = Screened(block.first, altered=[block.first + line for line in parsed.altered])
    for stack in parsed.stacks:
        try:
            Solver(stack.graph, question.settings, watch).check(question.problem)
            _Screen(question, stack, bar, has_gates, watch).sort_out(block, parsed, screened)
        except UsageError:  # Each line will say so for itself.
            parsed.singles += stack.numbers.tolist()
    for line in parsed.singles:
        text = parsed.text(block.data, line)
        screened.entries.append(Entry(block.first + line, text, -np.inf, np.inf, 0.0))
    for line in parsed.empty:
        text = parsed.text(block.data, line)
        number = block.first + line
        screened.entries.append(Entry(number, text, 0.0, 0.0, 1.0, 0.0, Status.PROVED, NO_EDGES))
    return screened


class _Screen:
    def __init__(
        self, question: Question, stack: Stack, bar: float, has_gates: bool, watch: Watch
    ) -> None:
        self.question = question
        self.stack = stack
        self.watch = watch
        self.bar = bar
        self.has_gates = has_gates
        self.problem = question.problem
        self.order = stack.graph.order
        self.floor = self.problem.scale(0, self.order)

    def sort_out(self, block: Block, parsed: Parsed, screened: Screened) -> None:
        question = self.question
        lower, upper, reason = self._bounds()
        is_solved = (upper - lower <= 100 * WIDTH * lower) & bool(reason)
        most = question.merits(lower, upper)[1]
        is_kept = self._matters(lower, upper)
        if not question.wants_all:  # Of solved lines that tie, only the first few can be shown.
            is_spare = is_kept & is_solved & ~self._at_gates(lower, upper)
            ranked = np.argsort(-rounded(question.sign * lower[is_spare]), kind="stable")
            is_kept[np.flatnonzero(is_spare)[ranked[question.best + 1 :]]] = False
        screened.dismissed += int(np.count_nonzero(~is_kept))
        rest = most[~is_kept] - slack(most[~is_kept], self.floor)
        screened.ceiling = max(screened.ceiling, float(rest.max(initial=-np.inf)))

        lines = self.stack.numbers[is_kept].tolist()
        values = np.minimum(lower / (1 - stacked.rounding(self.stack)), upper)
        columns = (column[is_kept].tolist() for column in (lower, upper, values, is_solved))
        for line, below, above, value, has_met in zip(lines, *columns, strict=True):
            solution = (value, Status.PROVED, reason) if has_met else ()
            text = parsed.text(block.data, line)
            screened.entries.append(
                Entry(block.first + line, text, below, above, self.floor, *solution)
            )
        if question.wants_all and self.stack.graph.weights is None:
            edges = zip(lines, self.stack.edge_lists(), strict=True)
            screened.edges |= {block.first + n: own for n, own in edges if n not in parsed.renamed}

    def _bounds(self) -> tuple[Floats, Floats, str]:
        """With the theorem, if it is one whose bounds prove a value where they meet."""
        stack = self.stack
        problem = self.problem
        order = self.order
        sign = self.problem.sign
        p = problem.eig.exponent(order)
        if problem.is_perron_at(order) or p > order:
            bounds = stacked.radii(stack, problem.tensor, p, self._matters, self.watch)
            return *bounds, "the Collatz–Wielandt bound" + " for a p-norm" * (p > order)
        near = np.full(len(stack.starts), -np.inf)
        far = np.full(len(stack.starts), np.inf)

        def ends(near: Floats, far: Floats) -> tuple[Floats, Floats]:
            return (near, far) if sign > 0 else (-far, -near)

        if self.question.wants_all:
            return *ends(near, far), ""
        if p == order == 2 and stack.graph.uniform:
            near, far = stacked.matrix_extremes(
                stack, sign * problem.diagonal, sign * problem.coupling
            )
            return *ends(near, far), ""
        sizes = (problem.diagonal + abs(problem.coupling)) * stack.maxima(stack.graph.degrees)
        near = attained(stack, problem, self.question.settings.seed, self.watch)
        near -= 2 * stacked.rounding(stack) * sizes
        if zero_minimum.applies(problem, order):
            return *ends(near, np.zeros(len(near))), ""

        def wanted(lower: Floats, upper: Floats) -> Flags:
            return self._matters(*ends(near, upper)) & ~self._matters(
                *ends(near, np.fmax(near, lower))
            )

        return *ends(
            near, stacked.radii(stack, problem.tensor.majorant, order, wanted, self.watch)[1]
        ), ""

    def _at_gates(self, lower: Floats, upper: Floats) -> Flags:
        """Up to the first line that surely breaks one."""
        is_open = self.question.may_break(lower, upper, self.floor) & self.has_gates
        is_broken = self.question.breaks(lower, upper, self.floor)
        return is_open & (np.cumsum(is_broken) - is_broken == 0)

    def _matters(self, lower: Floats, upper: Floats) -> Flags:
        question = self.question
        bar = self.bar
        if question.wants_all:
            return np.ones(len(lower), bool)
        least, most = question.merits(lower, upper)
        if len(least) > question.best:
            bar = max(bar, np.partition(least, -question.best - 1)[-question.best - 1])
        return (most >= bar - slack(bar, self.floor)) | self._at_gates(lower, upper)
