"""The readings that a table's profile suggests. Running them tells which of them work."""

from collections.abc import Iterator, Sequence

from cest_cli.formats.plain.objection import Changes
from cest_cli.formats.readings.candidates import (
    EVIDENT,
    LIKELY,
    POSSIBLE,
    REMOTE,
    Candidates,
    Proposal,
)
from cest_cli.formats.readings.memberships import long_tables
from cest_cli.formats.readings.views import View
from cest_cli.formats.tables import columns, headings
from cest_cli.formats.tables.kinds import NUMBERS, Kind
from cest_cli.formats.tables.marks import name_before_list, possible_mark
from cest_cli.formats.tables.profile import Column, apart_from_lists

_MOST_LISTS = 10
_FOR_EACH_EARLIER_LIST = 0.95
"""Tables tend to start with what matters most."""
_MOST_KINDS_OF_VERTICES = 4


def proposals_for(view: View) -> Iterator[Proposal]:
    candidates = Candidates(view.profile)
    if not candidates.undescribed:
        return
    for propose in (
        _whole_rows,
        _named_rows,
        _lists,
        _possible_lists,
        _some_columns,
        long_tables,
        _incidence_tables,
        _flags,
    ):
        for changes, likelihood in propose(candidates):
            yield Proposal(_in_view(changes, view), likelihood * view.likelihood)


def _in_view(changes: Changes, view: View) -> Changes:
    """A column that is asked for by name says that there is a header."""
    combined = {**view.changes, **changes}
    wanted = [changes[key] for key in ("edge_column", "vertex_columns") if key in changes]
    if columns.uses_names(wanted):
        combined.pop("header", None)
    return combined


def _whole_rows(candidates: Candidates) -> Iterator[Proposal]:
    """Each row is an edge, perhaps with a weight at its end."""
    profile = candidates.profile
    if profile.is_mostly_ticks:
        return
    if all(column.holds_labels for column in candidates.undescribed):
        names = [column.name for column in candidates.undescribed]
        is_plain = headings.are_of_one_kind(names) and not candidates.unlike
        likelihood = EVIDENT if is_plain else REMOTE
        yield Proposal({}, likelihood)
        yield Proposal({"ignore_case": True}, likelihood * LIKELY)
    *others, last = candidates.filled
    if len(others) > 1 and last.kind in NUMBERS and all(c.holds_labels for c in others):
        are_alike = not candidates.unlike.keys() - {last}
        is_evident = last in candidates.unlike or last.name or "." in last.example
        yield Proposal({"weighted": True}, EVIDENT if is_evident and are_alike else REMOTE)
    if len(profile.rows) == 1:
        yield Proposal({"format": "flagmatic"}, EVIDENT)


def _named_rows(candidates: Candidates) -> Iterator[Proposal]:
    """Each row is an edge, with its name before it."""
    first, *others = candidates.filled
    separator = candidates.profile.rows.separator
    if name_before_list(first.cells, separator):
        yield Proposal({"edge_column": "1", "split": separator}, EVIDENT)
    stands_out = first in candidates.unlike or not first.holds_labels
    if first.never_repeats and stands_out and all(c in candidates.labels for c in others):
        are_alike = not candidates.unlike.keys() - {first}
        yield Proposal({"edge_column": candidates.text([first])}, EVIDENT if are_alike else REMOTE)


def _lists(candidates: Candidates) -> Iterator[Proposal]:
    for place, column in enumerate(candidates.lists[:_MOST_LISTS]):
        likelihood = EVIDENT * _FOR_EACH_EARLIER_LIST**place
        if column.mark == " " and any(map(str.isalpha, column.example.split())):
            likelihood *= POSSIBLE  # The words of titles recur too.
        yield from _split_at(column.mark, column, likelihood, candidates)


def _possible_lists(candidates: Candidates) -> Iterator[Proposal]:
    """Cells such as `2,5` or `a+b` that were not enough to show that they are lists."""
    kinds = Kind.WORD, Kind.MEASUREMENT
    for column in [c for c in candidates.undescribed if c.kind in kinds][:_MOST_LISTS]:
        if mark := possible_mark(column.cells):
            yield from _split_at(mark, column, REMOTE, candidates)


def _split_at(
    mark: str | None, column: Column, likelihood: float, candidates: Candidates
) -> Iterator[Proposal]:
    """A column of lists, alone or with the columns that hold the same items."""
    changes = {"vertex_columns": candidates.text([column])}
    if mark is not None:
        changes["split"] = mark
    yield Proposal(changes, likelihood * candidates.share_used([column]))

    mark = mark or ","
    others = [other for other in candidates.filled if _may_join(other, column, mark)]
    apart = apart_from_lists(others, mark, column)
    if len(together := [other for other in others if other not in apart]) > 1:
        changes = {"vertex_columns": candidates.text(together), "split": mark}
        yield Proposal(changes, likelihood * candidates.share_used(together))


def _may_join(other: Column, lists: Column, mark: str) -> bool:
    """Small numbers are shared by chance, so those need the mark or a matching name."""
    if other.kind not in NUMBERS:
        return other.kind in (Kind.LIST, Kind.WORD)
    is_named_alike = bool(other.name) and headings.are_of_one_kind([other.name, lists.name])
    return is_named_alike or any(mark in cell for cell in other.cells)


def _some_columns(candidates: Candidates) -> Iterator[Proposal]:
    """Columns that are alike, or else a kind of vertex in each column."""
    for group in candidates.groups:
        are_named_alike = headings.are_of_one_kind([column.name for column in group])
        is_evident = are_named_alike or group[0].kind is Kind.WORD
        likelihood = EVIDENT if is_evident and group[0].holds_labels else POSSIBLE
        yield from _with_any_weights(group, likelihood, candidates)
    labels = [column for column in candidates.labels if column.holds_labels]
    alike = [column for column in labels if column not in candidates.unlike]
    recurring = [column for column in labels if not column.never_repeats]
    if len(alike) > 1 and not candidates.profile.names:
        yield from _with_any_weights(alike, EVIDENT, candidates)
    for chosen in alike, recurring:
        if len(chosen) > 1:
            is_usual = 2 < len(chosen) <= _MOST_KINDS_OF_VERTICES
            yield from _with_any_weights(chosen, POSSIBLE if is_usual else REMOTE, candidates)


def _with_any_weights(
    chosen: Sequence[Column], likelihood: float, candidates: Candidates
) -> Iterator[Proposal]:
    if len(chosen) == len(candidates.filled):  # That is each whole row.
        return
    changes = {"vertex_columns": candidates.text(chosen)}
    likelihood *= candidates.share_used(chosen)
    weights = candidates.possible_weights(chosen)
    if weights is None or weights.place != chosen[-1].place + 1:
        yield Proposal(changes, likelihood)
    else:
        yield Proposal(changes, likelihood * LIKELY)
        yield Proposal({**changes, "weighted": True}, likelihood * LIKELY)


def _incidence_tables(candidates: Candidates) -> Iterator[Proposal]:
    if not candidates.ticks:
        return
    first, *later = candidates.filled
    changes = {"format": "incidence"}
    others = [column for column in candidates.filled if column not in candidates.ticks]
    has_descriptions = any(c in others and c.kind not in NUMBERS for c in later)
    if has_descriptions or (first in others and not first.never_repeats):
        changes["edge_column"] = candidates.text(candidates.ticks)
        if names := next((column for column in others if column.never_repeats), None):
            changes["vertex_columns"] = candidates.text([names])
    yield Proposal(changes, EVIDENT)
    yield Proposal({**changes, "dual": True}, LIKELY)


def _flags(candidates: Candidates) -> Iterator[Proposal]:
    """A few columns of 0 and 1 among others, such as a film's genres. Each row is an edge."""
    flags = [c for c in candidates.filled if c.distinct == 2 and c.holds_ticks and c.name]
    if len(flags) > 2 and not candidates.ticks:
        changes = {"format": "incidence", "header": True, "edge_column": candidates.text(flags)}
        yield Proposal({**changes, "dual": True}, EVIDENT)
