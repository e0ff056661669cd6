"""The work on a whole chunk: parse it, bound every line, and keep the lines that still matter."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cest_cli.io.chunks import Chunk
from cest_cli.io.one_line.bulk import Parsed, parse
from cest_cli.model.hypergraph.batch import Batch
from cest_cli.model.hypergraph.colours import canonical_forms
from cest_cli.proofs.bounds import batched, collatz_wielandt, grid, holder, zero_minimum
from cest_cli.proofs.perron.iteration import WIDTH
from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.errors import InputError, UsageError
from cest_cli.runtime.progress import Progress
from cest_cli.search.batched import attained
from cest_cli.solver.solver import Solver
from cest_cli.solver.status import Tolerance, status_of
from cest_cli.tasks.scanning.entry import Entry, Group
from cest_cli.tasks.scanning.gatekeeper import Needs
from cest_cli.tasks.scanning.keys import Stopped, group_of_no_edges, keys_of
from cest_cli.tasks.scanning.question import Question

NO_EDGES = "a graph with no edges has only the eigenvalue 0"
SHARP = 100 * WIDTH
"""This width is relative. Bounds this close are as good as those that a solve would give."""
FEW_SPARE = 8
"""With no more lines than these beyond the leaders, looking for twins would not pay."""


class EarlierChunks(NamedTuple):
    """What the earlier chunks have shown."""

    cutoffs: dict[Group, float]
    """For each group so far, the signed objective that a line needs to be among its best."""
    needs: Needs


class Dismissed(NamedTuple):
    group: Group
    lines: int
    upper_bound: float
    """The most signed objective that one of them can have."""


@dataclass
class Screened:
    first: int
    entries: list[Entry] = field(default_factory=list)
    """Some of these lines are solved, and the others have only bounds."""
    edges: dict[int, list[list[int]]] = field(default_factory=dict)
    """These are the edges of each line, for `--results`, where they were at hand."""
    dismissed: list[Dismissed] = field(default_factory=list)
    altered: list[int] = field(default_factory=list)
    doubted: list[int] = field(default_factory=list)


def screen(
    question: Question, chunk: Chunk, earlier: EarlierChunks, progress: Progress
) -> Screened | None:
    """Screen a chunk. Return None if it has no lines, or a stop came before they were grouped."""
    if not chunk.data:
        return None
    try:
        return _screen(question, chunk, earlier, progress)
    except Stopped:
        return None


def _screen(
    question: Question, chunk: Chunk, earlier: EarlierChunks, progress: Progress
) -> Screened:
    parsed = _parsed(chunk, question)
    screened = Screened(chunk.first)
    screened.altered = [chunk.first + line for line in parsed.altered]
    screened.doubted = [chunk.first + line for line in parsed.doubted]
    for batch in parsed.batches:
        try:
            Solver(batch.graph, question.settings, progress).check(question.problem)
        except UsageError:  # Each line will say so for itself.
            parsed.singles += batch.numbers.tolist()
            continue
        for group, part in _by_group(batch, question, progress):
            _Screen(question, part, group, earlier, progress).sort_out(parsed, screened)
    for line in parsed.singles:
        text = parsed.text(line)
        screened.entries.append(
            Entry(chunk.first + line, text, group=_group_of(text, question, progress))
        )
    for line in parsed.empty:
        empty = Entry(chunk.first + line, parsed.text(line), 0.0, 0.0, Tolerance(1.0, 1.0))
        empty = empty._replace(group=group_of_no_edges(question.group_by))
        screened.entries.append(_solved(empty, 0.0, NO_EDGES))
    return screened


def _by_group(
    batch: Batch, question: Question, progress: Progress
) -> Iterator[tuple[Group, Batch]]:
    if not question.group_by:
        yield (), batch
        return
    keys = keys_of(question.group_by, batch, progress)
    for group in sorted(set(map(tuple, keys.tolist()))):
        yield group, batch.only((keys == group).all(axis=1))


def groups_in(chunk: Chunk, question: Question, progress: Progress) -> dict[int, Group]:
    """Return the group of each line, if they are grouped."""
    if not (question.group_by and chunk.data):
        return {}
    parsed = _parsed(chunk, question)
    groups = {
        chunk.first + line: _group_of(parsed.text(line), question, progress)
        for line in (*parsed.singles, *parsed.empty)
    }
    for batch in parsed.batches:
        keys = map(tuple, keys_of(question.group_by, batch, progress).tolist())
        groups |= dict(zip((chunk.first + batch.numbers).tolist(), keys, strict=True))
    return groups


def _parsed(chunk: Chunk, question: Question) -> Parsed:
    skips_first = bool(question.notation.options.header) and chunk.first == 1
    return parse(chunk.data, question.notation, skips_first)


def _group_of(text: bytes, question: Question, progress: Progress) -> Group:
    """Return the group of one line.

    That of a bad line does not matter, since it is never entered.
    """
    notation = question.notation
    with suppress(InputError):
        if question.group_by and notation.edges(text):
            batch = Batch.of_one(notation.hypergraph(text))
            return tuple(keys_of(question.group_by, batch, progress)[0].tolist())
    return group_of_no_edges(question.group_by)


def _solved(entry: Entry, value: float, reason: str) -> Entry:
    status = status_of(entry.lower, entry.upper, entry.tolerance)
    return entry._replace(eigenvalue=value, status=status, reason=reason, is_searched=False)


class _Intervals(NamedTuple):
    """There is an interval for each item of a batch."""

    lower: Floats
    upper: Floats
    reason: str | None = None
    """The theorem, if it is one whose vector is an eigenvector wherever the bounds meet."""


class _Chosen(NamedTuple):
    place: int
    """The place is among the items that are kept."""
    form: bytes | None
    left_out: list[int]
    """The places of its twins."""


class _Screen:
    def __init__(
        self,
        question: Question,
        batch: Batch,
        group: Group,
        earlier: EarlierChunks,
        progress: Progress,
    ) -> None:
        self._question = question
        self._problem = question.problem
        self._batch = batch
        self._order = batch.graph.order
        self._group = group
        self._earlier = earlier
        self._progress = progress
        self._tolerance = Tolerance(self._problem.eig.absolute_tolerance(self._order), 1.0)

    def sort_out(self, parsed: Parsed, screened: Screened) -> None:
        batch = self._batch
        lower, upper, reason = self._intervals()
        is_solved = (upper - lower <= SHARP * lower) & (reason is not None)
        is_kept = self._matters(lower, upper)

        dismissed = self._question.most_objective(lower, upper)[~is_kept]
        upper_bound = float(dismissed.max(initial=-np.inf))
        screened.dismissed.append(Dismissed(self._group, len(dismissed), upper_bound))

        lines = batch.numbers[is_kept].tolist()
        values = np.minimum(lower / (1 - batched.rounding(batch)), upper)  # Without the padding.
        columns = (column[is_kept].tolist() for column in (lower, upper, values, is_solved))
        rows = list(zip(lines, *columns, strict=True))
        for place, form, left_out in self._worth_entering(is_kept, lower, upper):
            line, below, above, value, has_met = rows[place]
            entry = Entry(screened.first + line, parsed.text(line), below, above, self._tolerance)
            entry = entry._replace(group=self._group)
            if form:
                twins = tuple(screened.first + lines[twin] for twin in left_out)
                entry = entry._replace(form=form, twins=twins)
            screened.entries.append(_solved(entry, value, reason) if has_met and reason else entry)
        if self._question.wants_all and batch.graph.weights is None:
            for line, edges in zip(lines, batch.edge_lists(), strict=True):
                if line not in parsed.renamed:
                    screened.edges[screened.first + line] = edges

    def _worth_entering(self, is_kept: Flags, lower: Floats, upper: Floats) -> list[_Chosen]:
        """Of lines that are isomorphic, or have one exact value, only a few can be shown."""
        count = int(is_kept.sum())
        most = self._question.best + 1
        if self._question.wants_all or count <= most + FEW_SPARE:
            return [_Chosen(place, None, []) for place in range(count)]
        forms = canonical_forms(self._batch.only(is_kept))
        families = defaultdict[bytes | float, list[int]](list)
        ends = zip(forms, lower[is_kept].tolist(), upper[is_kept].tolist(), strict=True)
        for place, (form, below, above) in enumerate(ends):
            families[below if below == above else form].append(place)
        chosen = []
        for first, *others in families.values():
            chosen.append(_Chosen(first, forms[first], others[most - 1 :]))
            chosen += [_Chosen(place, forms[place], []) for place in others[: most - 1]]
        return chosen

    def _intervals(self) -> _Intervals:
        batch = self._batch
        problem = self._problem
        p = problem.eig.exponent(self._order)
        if problem.is_perron_at(self._order) or p > self._order:
            lower, upper = batched.radii(batch, problem.tensor, p, self._matters, self._progress)
            if (
                p == self._order
                and (values := batched.of_regular(batch, problem.tensor)) is not None
            ):
                lower, upper = np.where(np.isnan(values), [lower, upper], values)
            reason = holder.REASON if p > self._order else collatz_wielandt.REASON
            return _Intervals(lower, upper, reason)
        if self._question.wants_all:  # Every line will be solved, so a bound would save nothing.
            everything = np.full(len(batch.starts), np.inf)
            return _Intervals(-everything, everything)
        if p == self._order == 2 and batch.graph.uniform:
            diagonal = problem.sign * problem.diagonal
            coupling = problem.sign * problem.coupling
            return self._signed(*batched.matrix_extremes(batch, diagonal, coupling))
        return self._for_search()

    def _for_search(self) -> _Intervals:
        """A few vectors give one side, and the spectral radius or a zero minimum the other."""
        batch = self._batch
        problem = self._problem
        sizes = (problem.diagonal + abs(problem.coupling)) * batch.maxima(batch.graph.degrees)
        floors = attained(batch, problem, self._question.settings.seed, self._progress)
        floors -= 2 * batched.rounding(batch) * sizes
        if zero_minimum.applies(problem, self._order):
            return self._signed(floors, np.zeros(len(floors)))

        def may_be_dismissed(lower: Floats, upper: Floats) -> Flags:
            """Tell whether a line matters now, and would not if the radius were at its
            lower bound.
            """
            now = self._signed(floors, upper)
            at_best = self._signed(floors, np.fmax(floors, lower))
            return self._matters(now.lower, now.upper) & ~self._matters(
                at_best.lower, at_best.upper
            )

        if problem.eig.exponent(self._order) == 1:
            lower, upper = grid.lagrangians(batch, may_be_dismissed, self._progress)
            return self._signed(np.fmax(floors, lower), np.fmin(upper, sizes))
        majorant = problem.tensor.majorant
        _, upper_bounds = batched.radii(
            batch, majorant, self._order, may_be_dismissed, self._progress
        )
        return self._signed(floors, upper_bounds)

    def _signed(self, floors: Floats, upper_bounds: Floats) -> _Intervals:
        """Return the intervals from bounds on the problem's sign times λ."""
        if self._problem.is_lagrangian:  # Their padding covers the division.
            return _Intervals(floors / self._order, upper_bounds / self._order)
        if self._problem.sign > 0:
            return _Intervals(floors, upper_bounds)
        return _Intervals(-upper_bounds, -floors)

    def _at_gates(self, lower: Floats, upper: Floats) -> Flags:
        """Return the lines that may break a gate, up to the first that surely does, or may equal
        one.
        """
        gates = self._question.gates
        needs = self._earlier.needs
        is_broken = gates.must_break(lower, upper)
        broken_before = np.cumsum(is_broken) - is_broken
        is_open = gates.may_break(lower, upper) & (broken_before == 0) & needs.counterexample
        return is_open | (gates.may_equal(lower, upper) & needs.equality)

    def _matters(self, lower: Floats, upper: Floats) -> Flags:
        """Tell whether each line could be a leader, or is needed at a gate."""
        question = self._question
        if question.wants_all:
            return np.ones(len(lower), bool)
        cutoff = self._earlier.cutoffs.get(self._group, -np.inf)
        leaders = question.best + 1
        if len(lower) >= leaders:
            least = question.least_objective(lower, upper)
            cutoff = max(cutoff, np.partition(least, -leaders)[-leaders])
        could_lead = question.most_objective(lower, upper) >= cutoff - self._tolerance.at(cutoff)
        return could_lead | self._at_gates(lower, upper)
