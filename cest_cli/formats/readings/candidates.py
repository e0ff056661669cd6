"""Which columns of a table could hold vertices, and which of them belong together."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, groupby
from typing import NamedTuple

from cest_cli.formats.plain.likeness import unlike_columns
from cest_cli.formats.plain.objection import Changes
from cest_cli.formats.tables import columns, headings
from cest_cli.formats.tables.kinds import NUMBERS, Kind
from cest_cli.formats.tables.profile import Column, Profile

EVIDENT = 1.0
LIKELY = 0.7
POSSIBLE = 0.4
REMOTE = 0.15
"""How likely a reading is, by what the columns alone show. Only their ratios matter."""

_MOST_GROUPS = 4
_WORTH_OF_A_LIST = 4
"""In columns of labels. A column of lists is far more often what a table is about."""

Group = tuple[Column, ...]


class Proposal(NamedTuple):
    changes: Changes
    likelihood: float


class Candidates:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.filled = [column for column in profile.columns if column.kind is not Kind.EMPTY]
        self.undescribed = [column for column in self.filled if not _is_described(column)]
        """Those that no heading gives another role."""
        self.unlike = unlike_columns(profile)
        self.lists = [column for column in self.filled if column.kind is Kind.LIST]
        self.ticks = [c for c in self.filled if profile.is_mostly_ticks and c.holds_ticks]
        """The edges, if this may be an incidence table."""
        self.labels = [c for c in self.undescribed if _could_be_vertices(c) and c not in self.ticks]

    @cached_property
    def groups(self) -> list[Group]:
        """Columns that are named alike, and columns that draw on one pool of labels."""
        named = sorted((column for column in self.labels if column.name), key=_pattern)
        series = [tuple(group) for _, group in groupby(named, _pattern)]
        distinct = dict.fromkeys(group for group in (*series, *self.pools) if len(group) > 1)
        return list(distinct)[:_MOST_GROUPS]

    @cached_property
    def pools(self) -> list[Group]:
        pools: list[Group] = []
        for column in (column for column in self.labels if column not in self.unlike):
            joined = [pool for pool in pools if _joins(column, pool)]
            merged = sorted((column, *chain(*joined)), key=lambda member: member.place)
            pools = [*(pool for pool in pools if pool not in joined), tuple(merged)]
        return [pool for pool in pools if len(pool) > 1]

    def share_used(self, used: Sequence[Column]) -> float:
        """Falls from 1, slowly, as more lists and recurring labels are left over."""
        recurring = [column for column in self.labels if not column.never_repeats]
        worth = dict.fromkeys((*recurring, *used), 1) | dict.fromkeys(self.lists, _WORTH_OF_A_LIST)
        return (sum(worth[column] for column in used) / sum(worth.values())) ** (1 / 4)

    def possible_weights(self, used: Sequence[Column]) -> Column | None:
        """The last column, if `--weighted` could take it."""
        last = self.profile.columns[-1]
        return last if last.kind in NUMBERS and last not in used else None

    def text(self, chosen: Sequence[Column]) -> str:
        """Rows of many lengths, or too many columns to profile, call for a range with no end."""
        profile = self.profile
        numbers = [column.number for column in chosen]
        is_tail = len(numbers) > 1 and numbers == list(range(numbers[0], len(profile.columns)))
        is_ragged = not profile.names and profile.rows.width is None
        if is_tail and (is_ragged or profile.width > len(profile.columns)):
            return f"{numbers[0] + 1}-"
        return columns.as_text(numbers, profile.names)


def _pattern(column: Column) -> str:
    return headings.pattern(column.name)


def _is_described(column: Column) -> bool:
    is_weight = headings.weight_column(column.profile.names) == column.number
    return is_weight or headings.is_detail(column.name)


def _could_be_vertices(column: Column) -> bool:
    is_label = column.holds_labels or (column.kind is Kind.SENTENCE and not column.never_repeats)
    ends_long_rows = not column.name and column not in column.profile.full_columns
    return is_label and (ends_long_rows or not column.is_constant)


def _joins(column: Column, pool: Group) -> bool:
    """Small numbers are shared by chance, so those must stand side by side too."""
    if column.kind is Kind.WHOLE and column.place != pool[-1].place + 1:
        return False
    return any(map(column.shares_pool_with, pool[:3]))
