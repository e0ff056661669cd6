"""Proposing long tables: one column names the edges, and another holds their members."""

from collections.abc import Iterator
from heapq import nlargest
from operator import attrgetter

from cest_cli.formats.readings.candidates import EVIDENT, LIKELY, POSSIBLE, Candidates, Proposal
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import PLACEHOLDERS, Kind
from cest_cli.formats.tables.profile import Column

_MOST_COLUMNS = 16
_MOST_PROPOSALS = 8
_MOST_GRADES = 10
"""A column of so few whole numbers is more often a rating or a quantity than a vertex."""
_KINDS_OF_KEYS = (Kind.WHOLE, Kind.WORD, Kind.SENTENCE, Kind.DATE)


def long_tables(candidates: Candidates) -> Iterator[Proposal]:
    profile = candidates.profile
    if profile.is_mostly_ticks:
        return
    keys = nlargest(
        _MOST_COLUMNS, filter(_could_be_key, profile.full_columns), attrgetter("distinct")
    )
    members = nlargest(_MOST_COLUMNS, candidates.labels, attrgetter("distinct"))
    pairs = {
        (key, member): _likelihood(key, member, candidates)
        for key in keys
        for member in members
        if member is not key
    }
    for key, member in nlargest(_MOST_PROPOSALS, pairs, pairs.__getitem__):
        changes = {"edge_column": candidates.text([key])}
        if profile.width > 2:
            changes["vertex_columns"] = candidates.text([member])
        yield Proposal(changes, pairs[key, member])
        if (weights := candidates.possible_weights([key, member])) and weights.is_fixed_by(key):
            yield Proposal({**changes, "weighted": True}, pairs[key, member] * POSSIBLE)


def _could_be_key(column: Column) -> bool:
    is_weight = headings.weight_column(column.profile.names) == column.number
    is_amount = is_weight or headings.role_of(column.name) is headings.Role.AMOUNT
    return column.kind in _KINDS_OF_KEYS and 1 < column.distinct < column.count and not is_amount


def _likelihood(key: Column, member: Column, candidates: Candidates) -> float:
    """High if no pair of cells comes twice, edges have several members, and neither are few."""
    pools = [pool for pool in candidates.pools if key in pool or member in pool]
    if any(key in pool and member in pool and key.kind is not Kind.WHOLE for pool in pools):
        return 0
    likelihood = EVIDENT if key.comes_in_runs or headings.names_groups(key.name) else POSSIBLE
    if headings.names_groups(member.name) and not headings.names_groups(key.name):
        likelihood *= POSSIBLE
    if member.never_repeats:
        likelihood *= POSSIBLE
    if candidates.profile.width > 2 and pools:
        likelihood *= POSSIBLE
    if member.kind is Kind.WHOLE and member.distinct <= _MOST_GRADES:
        likelihood *= LIKELY
    if any(cell.casefold() in PLACEHOLDERS for cell in {*key.cells, *member.cells}):
        likelihood *= POSSIBLE
    if key.place > member.place:
        likelihood *= LIKELY
    pairs = key.pairs_with(member)
    share_of_new_pairs = pairs / key.count
    fullness = min(1, 2 * (1 - key.distinct / pairs))
    variety = (1 - 1 / key.distinct) * (1 - 1 / member.distinct)
    likeness = share_of_new_pairs**2 * fullness * variety
    return likelihood * likeness * candidates.share_used([key, member])
