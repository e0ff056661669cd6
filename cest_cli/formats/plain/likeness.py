"""In a plain list, the columns are alike: they draw on one pool of labels.

Structured hypergraphs come close to failing this. In a path the first vertex counts the rows, and
in a sunflower one label is on every row. So each test asks for more than the obvious, and a list
that is too short to show a difference passes.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import compress, groupby, pairwise

import numpy as np

from cest_cli.arrays import Ints
from cest_cli.formats.plain.objection import FEWEST_FOR_CERTAINTY, Evident, Objection, strong_if
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import PLACEHOLDERS, Kind
from cest_cli.formats.tables.profile import Column, Profile
from cest_cli.hypergraph.phrases import listed, quoted

_BY_CHANCE = 0.02
"""What a list of edges would show less often than this is taken as a difference."""
_FEWEST_REPEATS = 4
_FEWEST_TAGS = 3
_LEAST_SHARE_TAGGED = 0.25
"""Of the lines. The others continue a field."""
_LEAST_SHARE_IN_TURN = 0.85
"""Of the tags, which have their usual successor. Some records leave a field out."""
_MOST_IN_A_SMALL_GRAPH = 50
_FEWEST_FOR_A_HUB = 8
"""A label on fewer rows than this, and in the first column, passes for a vertex of every edge."""
_FAR = 3
_FAR_REACHING = 20
_WIDELY_SPACED = 10
"""A column is on its own scale if its least, greatest or step is so many times the others'."""


def unlike_columns(profile: Profile) -> dict[Column, str]:
    """Each column of labels that stands out, and how."""
    if profile.width < 2 or len(profile.rows) < 2:
        return {}
    found = {}
    for column in profile.full_columns:
        if column.holds_labels:
            differences = (difference(column) for difference in _DIFFERENCES)
            if phrase := next(filter(None, differences), None):
                found[column] = phrase
    return found


def about_columns(profile: Profile) -> Iterator[Objection]:
    for column, phrase in unlike_columns(profile).items():
        cause = f"{column.title} ({quoted(column.cells[0])}, …) {phrase}"
        yield Objection(cause, strong_if(_is_surely_no_vertex(column)))


def about_header(profile: Profile) -> Iterator[Objection]:
    """A header that names different things, unless words show that the columns are alike."""
    columns = [column for column in profile.columns if column.name and column.count]
    names = [column.name for column in columns]
    if headings.are_of_one_kind(names):
        return
    if all(column.kind is not Kind.WHOLE and not column.is_apart for column in columns):
        return
    cause = f"the columns {listed(names)} may hold different things"
    yield Evident(cause, strong_if(_is_table_of_facts(profile, columns)))


def _is_table_of_facts(profile: Profile, columns: list[Column]) -> bool:
    """Whether the columns cannot be those of a hypergraph with a kind of vertex in each."""
    if len(profile.rows) < FEWEST_FOR_CERTAINTY:
        return False
    if len(columns) == 2:
        is_apart = columns[0].is_apart and not profile.nearly_fills_a_range
        return is_apart and any(
            headings.names_groups(c.name) and not c.never_repeats for c in columns
        )
    if profile.share_of_rows_with_repeats > 1 / 2:
        return True
    keys = [column for column in columns if 2 * column.distinct <= column.count]
    keys = [key for key in keys if key.distinct > 2]  # Two values fix a column by chance.
    return any(c.is_apart and c.is_fixed_by(key) for key in keys for c in columns if c is not key)


def _is_surely_no_vertex(column: Column) -> bool:
    """Names of the rows or times, beside columns that do draw on one pool."""
    profile = column.profile
    if len(profile.rows) < FEWEST_FOR_CERTAINTY or profile.width < 3 or not column.is_apart:
        return False
    others = [other for other in profile.full_columns if other is not column]
    if sum(not other.is_apart for other in others) < 2:
        return False
    if column.values is not None and not _others_values(column):
        return column.distinct > 2 and bool((np.diff(column.values) >= 0).all())
    return bool(_has_own_scale(column) or (_names_the_rows(column) and _is_spelled_apart(column)))


def _others_values(column: Column) -> list[Ints]:
    others = (other.values for other in column.profile.columns if other is not column)
    return [values for values in others if values is not None and len(values)]


def _is_of_another_kind(column: Column) -> str | None:
    """Numbers beside words, or the reverse. The centre of a star may have a name."""
    others = [other for other in column.profile.full_columns if other is not column]
    unlike = [other for other in others if other.holds_labels and other.kind is not column.kind]
    if column.count < 3 or not column.is_apart or 2 * len(unlike) <= len(others):
        return None
    if any(c.distinct == 1 and c.kind is Kind.WORD for c in (column, *unlike[-1:])):
        return None
    return "holds numbers among words" if column.kind is Kind.WHOLE else "holds words among numbers"


def _counts_the_rows(column: Column) -> str | None:
    values = column.values
    if values is None or not (np.diff(values) == 1).all() or (column.place and values[0] > 1):
        return None
    fewest = 3 if column.is_apart and values[0] <= 1 else 4
    if column.profile.width == 2:
        fewest = FEWEST_FOR_CERTAINTY
    if column.count < fewest or _others_run_in_step(column):
        return None
    return "counts the rows" if column.is_apart or not _leads_its_row(column) else None


def _others_run_in_step(column: Column) -> bool:
    """Whether they advance evenly too, but for where they wrap round, as in a cycle or a wheel."""
    profile = column.profile
    if profile.integers is None or len(profile.full_columns) < profile.width:
        return False
    steps = np.diff(_others_values(column), axis=1)
    uneven = np.count_nonzero(steps != np.median(steps, axis=1, keepdims=True), axis=1)
    return bool(uneven.max() <= min(2, (column.count - 2) // 2))


def _leads_its_row(column: Column) -> bool:
    """Whether it is mostly least in its row, or greatest, as in a sorted list or a growing tree."""
    if column.values is None:
        return False
    others = [values for values in _others_values(column) if len(values) == column.count]
    if not others:
        return False
    is_least = column.values < np.min(others, axis=0)
    is_greatest = column.values > np.max(others, axis=0)
    return bool(is_least.mean() > 0.7 or is_greatest.all())


def _numbers_the_edges(column: Column) -> str | None:
    """As in a list of memberships. A sorted graph has its lesser ends there, or each edge twice."""
    profile = column.profile
    if profile.integers is None or profile.width != 2 or len(profile.full_columns) != 2:
        return None
    ours = profile.integers[column.labels]
    (theirs,) = _others_values(column)
    if column.distinct < 3 or np.ptp(ours) + 1 != column.distinct:
        return None
    is_ordered = (ours < theirs).all() or (ours > theirs).all()
    if is_ordered or np.array_equal(column.uses, column.uses_elsewhere):
        return None
    sizes = column.uses[column.labels[:-1]]
    is_uniform = sizes.min() == sizes.max() > 2 and column.distinct > 3
    if is_uniform or (column.comes_in_runs and sizes.min() > 1):
        return "counts up, with each number on several rows"
    return None


def _has_own_scale(column: Column) -> str | None:
    """As times have, beside the numbers of people."""
    values = column.values
    if values is None or column.distinct < 2 or len(column.profile.full_columns) < 3:
        return None
    steps = np.diff(values)
    if steps.min() < 0 < steps.max() or not (parts := _others_values(column)):
        return None
    others = np.concatenate(parts)
    highest = int(others.max())
    is_far = int(values.min()) > _FAR * highest or int(values.max()) > _FAR_REACHING * highest
    spacing = _WIDELY_SPACED * int(np.gcd.reduce(np.diff(others)))
    is_spaced = 3 < column.distinct < column.count and np.gcd.reduce(steps) >= spacing > 0
    return "runs in order, on a scale of its own" if is_far or is_spaced else None


def _is_spelled_apart(column: Column) -> bool:
    """Whether it is like `e1, e2, …` or `1, 2, …`, and the last column is not."""
    last = column.profile.full_columns[-1]
    return (column.kind, column.stem) != (last.kind, last.stem) and (
        column.stem is not None or column.kind is Kind.WHOLE or last.kind is Kind.WHOLE
    )


def _names_the_rows(column: Column) -> str | None:
    """A first column of labels that are each used once, where the other labels are not."""
    profile = column.profile
    if column.place or not column.never_repeats or not column.is_apart or profile.width < 3:
        return None
    if len(profile.full_columns) < 2:
        return "never repeats a label" if column.stem is not None else None
    elsewhere = column.uses_elsewhere
    if _is_spelled_apart(column) and (elsewhere.max() > 1 or profile.full_columns[-1].stem is None):
        return "never repeats, and is unlike the other cells"
    if column.count < 3 or _others_run_in_step(column):
        return None
    share_used_once = (np.count_nonzero(elsewhere == 1) + 1) / (elsewhere.sum() + 2)
    is_alone = not any(other.never_repeats and other.is_apart for other in profile.full_columns[1:])
    if is_alone and share_used_once**column.count < _BY_CHANCE:
        return "never repeats a label, as the other columns do"
    return None


def _tags_the_lines(column: Column) -> str | None:
    """A few words of one length that start lines of any length, always in much the same order."""
    if column.place or column.kind is not Kind.WORD or column.profile.rows.width is not None:
        return None
    only_starts = ((column.uses > 1) & (column.uses_elsewhere == 0))[column.labels]
    starts = compress(column.cells, only_starts)
    tags = [cell for cell in starts if len(cell) == len(column.cells[0])]
    if len({*tags}) < _FEWEST_TAGS or len(tags) < _LEAST_SHARE_TAGGED * len(column.cells):
        return None
    steps = Counter(pairwise(tag for tag, _ in groupby(tags)))
    usual = {tag: count for (tag, _), count in reversed(steps.most_common())}
    is_regular = sum(usual.values()) >= _LEAST_SHARE_IN_TURN * steps.total()
    comes_round_twice = steps.total() >= 2 * len({*tags})
    if is_regular and comes_round_twice:
        return "has a few words that come round in turn, as tags do"
    return None


def _has_own_pool(column: Column) -> str | None:
    """Its labels recur and so do the others', and yet they never meet."""
    profile = column.profile
    if not column.is_apart or profile.nearly_fills_a_range:
        return None
    if column.distinct == 1:
        return _is_one_word(column)
    if _is_far_above(column):
        return "has numbers far above the others"
    is_evident = _are_two_kinds(*profile.columns) if profile.width == 2 else _has_hubs(column)
    return "has no label in common with another column" if is_evident else None


def _are_two_kinds(left: Column, right: Column) -> bool:
    """In a small, sparse graph the two columns may well have nothing in common by chance."""
    if left.never_repeats or right.never_repeats or min(left.distinct, right.distinct) < 2:
        return False
    is_dense = 2 * min(left.distinct, right.distinct) <= left.count
    return is_dense or left.stem != right.stem or left.count > _MOST_IN_A_SMALL_GRAPH


def _has_hubs(column: Column) -> bool:
    """Whether several labels recur in the column, and several in the others."""
    are_spelled_apart = len({other.stem for other in column.profile.full_columns}) > 1
    fewest = 2 if are_spelled_apart else _FEWEST_REPEATS
    return all(
        np.count_nonzero(uses > 1) > 1 and uses.sum() - np.count_nonzero(uses) >= fewest
        for uses in (column.uses, column.uses_elsewhere)
    )


def _is_far_above(column: Column) -> bool:
    others = _others_values(column)
    if column.values is None or len(others) < 2 or column.count < FEWEST_FOR_CERTAINTY:
        return False
    recur = column.uses_elsewhere.max() > 1 and not _others_run_in_step(column)
    return recur and int(column.values.min()) > _FAR * max(int(values.max()) for values in others)


def _is_one_word(column: Column) -> str | None:
    word = column.cells[0]
    if column.kind is not Kind.WORD or len(column.profile.full_columns) < 3:
        return None
    is_filler = word.casefold() in PLACEHOLDERS or not any(map(str.isalnum, word))
    is_sunflower = column.uses_elsewhere.max() == 1
    fewest = _FEWEST_REPEATS if column.place else _FEWEST_FOR_A_HUB
    is_among_numbers = len(_others_values(column)) == column.profile.width - 1
    if is_filler or (not is_sunflower and (is_among_numbers or column.count >= fewest)):
        return "has the same word on every row"
    return None


_DIFFERENCES = (
    _names_the_rows,
    _counts_the_rows,
    _has_own_scale,
    _is_of_another_kind,
    _numbers_the_edges,
    _has_own_pool,
    _tags_the_lines,
)
