"""From the signs in an edge list to the one other layout that they point to, and its options."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cest_cli.files.text.rows import Rows
from cest_cli.formats.doubts import signs
from cest_cli.formats.doubts.grid import Column, Grid
from cest_cli.formats.tables import columns, headings, lists
from cest_cli.hypergraph.phrases import Doubt, quoted
from cest_cli.messages import option

_SAMPLE_ROWS = 2000
_REVERSE = f" For the reverse, add {option('--dual')}."
_NUMBERS_AMONG_WORDS = "holds numbers among words"


class _Guess(NamedTuple):
    sign: str
    meaning: str
    options: str
    aside: str = ""


@dataclass(frozen=True)
class Places:
    """Where the columns that were read as vertices are in the file, and their names there."""

    numbers: Sequence[int]
    names: Sequence[str]
    is_unconfirmed: bool = False
    """Whether the row of names was read as an edge."""
    has_gaps: bool = False
    """Whether most rows have empty cells between others."""

    def number(self, column: Column) -> int:
        return self.numbers[column.place]

    def name(self, column: Column) -> str:
        number = self.number(column)
        return self.names[number] if number < len(self.names) else ""

    def title(self, column: Column) -> str:
        name = self.name(column)
        return f"the column {quoted(name)}" if name else f"column {self.number(column) + 1}"

    def option(self, flag: str, chosen: Sequence[Column]) -> str:
        return option(flag, columns.as_argument([self.number(c) for c in chosen], self.names))


def about_edge_list(rows: Rows, places: Places, *, has_weights: bool) -> list[str]:
    """A large file is examined as a whole only if its first rows give cause."""
    if not len(rows) or not rows.sizes.min():
        return []
    if len(rows) > _SAMPLE_ROWS:
        sample = Grid(rows.between(0, _SAMPLE_ROWS))
        is_two_sided = rows.sizes.max() == 2 and sample.columns[0].is_apart
        if not is_two_sided and _guess(sample, places, has_weights) is None:
            return []
    if (guess := _guess(Grid(rows), places, has_weights)) is None:
        return []
    names_a_column = re.search(r"-columns? '?[^\d']", guess.options)
    header = f" {option('--header')}" * (places.is_unconfirmed and not names_a_column)
    return [
        Doubt(
            f"Read each {rows.unit} as one edge, though {guess.sign}. Pass "
            f"{guess.options}{header} if {guess.meaning}.{guess.aside} If it is an edge list as "
            f"written, pass {option('--format', 'edges')}."
        )
    ]


def _guess(grid: Grid, places: Places, has_weights: bool) -> _Guess | None:
    if guess := _lists(grid, places) or _ticks(grid, places):
        return guess
    if grid.rows.sizes.max() == 2:
        return None if grid.is_ragged else _memberships(grid.columns, places)
    return _long_table(grid, places) or _odd_columns(grid, places, has_weights)


def _lists(grid: Grid, places: Places) -> _Guess | None:
    samples = [column.sample for column in grid.columns]
    outer = grid.rows.separator
    if named := lists.name_before_list(samples[0], outer):
        return _Guess(
            f"each begins with two things, such as {quoted(named)}",
            "the first names the edge",
            f"{option('--edge-column', 1)} {option('--split', columns.as_value(outer))}",
        )
    if (found := lists.find_lists(samples)) is None:
        return None
    chosen = [grid.columns[place] for place in found.columns]
    options = option("--split", columns.as_value(found.mark))
    if len(chosen) < len(grid.columns) or places.names:
        options = f"{places.option('--vertex-columns', chosen)} {options}"
    sign = f"cells such as {quoted(found.example)} have a separator of their own"
    return _Guess(sign, "they are lists of vertices", options)


def _ticks(grid: Grid, places: Places) -> _Guess | None:
    """Most rows repeat a value, which an edge has no reason to do."""
    rows = grid.rows
    later = rows.places > 0  # The first may name the row, and equal a vertex by chance.
    owners, marks = np.repeat(np.arange(len(rows)), rows.sizes)[later], grid.members[later]
    distinct = np.bincount(np.unique(owners << 32 | marks) >> 32, minlength=len(rows))
    if rows.sizes.max() < 3 or len(rows) < 2:
        return None
    is_one_mark = len(rows) > 2 and marks.min() == marks.max()
    is_sparse = places.has_gaps and not np.isnan(grid.values[marks]).any()
    if not (is_one_mark or is_sparse or (distinct < rows.sizes - 1).mean() > 0.5):
        return None
    return _Guess(
        "the table has few distinct values",
        "its rows are vertices and its columns edges",
        option("--format", "incidence"),
        _REVERSE,
    )


def _memberships(pair: Sequence[Column], places: Places) -> _Guess | None:
    """Two columns of different things, such as papers and authors."""
    left, right = pair
    names = [places.name(column) for column in pair]
    is_apart = not (left.uses * right.uses).any()
    if all(names) and not headings.may_name_ends(names) and (is_apart or left.is_numeric):
        sign = f"the columns {quoted(names[0])} and {quoted(names[1])} may hold different things"
    elif is_apart and _may_be_two_kinds(left, right):
        sign = "the two columns have no label in common"
    elif is_apart and left.is_numeric != right.is_numeric and len(left.members) > 3:
        sign = "one column holds numbers and the other words"
    elif numbering := [c for c, other in (pair, pair[::-1]) if _numbers_edges(c, other)]:
        sign = f"{places.title(numbering[0])} counts up, with each number on several rows"
    else:
        return None
    edge, vertex = sorted((right, left), key=lambda column: _likeness_to_edges(column, places))[
        ::-1
    ]
    options = places.option("--edge-column", [edge])
    if len(places.names) > 2 or places.numbers[1] > 1 or len(pair[0].grid.columns) > 2:
        options += " " + places.option("--vertex-columns", [vertex])
    elif edge is right and not places.names:
        options = option("--format", "pairs")
    return _Guess(sign, f"{places.title(edge)} names the edges", options, _REVERSE)


def _may_be_two_kinds(left: Column, right: Column) -> bool:
    """In a sparse graph, the columns may well have nothing in common by chance."""
    if left.never_repeats or right.never_repeats:
        return False
    is_dense = 2 * min(left.distinct, right.distinct) <= len(left.members)
    return is_dense or left.stem != right.stem or len(left.members) > 50


def _numbers_edges(column: Column, other: Column) -> bool:
    """A sorted graph has such a column too, but has it always the lesser, or both ways."""
    if not (column.is_numeric and other.is_numeric) or column.distinct < 3:
        return False
    if np.ptp(column.values) + 1 != column.distinct or np.array_equal(column.uses, other.uses):
        return False
    if (column.values < other.values).all() or (column.values > other.values).all():
        return False
    sizes = column.uses[column.members[:-1]]
    is_uniform = sizes.min() == sizes.max() > 2 and column.distinct > 3
    return bool(is_uniform or (column.comes_in_runs and sizes.min() > 1))


def _likeness_to_edges(column: Column, places: Places) -> tuple[int, ...]:
    name = places.name(column)
    by_name = headings.names_groups(name) - headings.names_members(name)
    first_if_named = -column.place if name else column.place
    is_uniform = int(np.ptp(column.uses[column.members]) == 0 and not column.never_repeats)
    return by_name, is_uniform, int(column.comes_in_runs), column.stem is not None, first_if_named


def _long_table(grid: Grid, places: Places) -> _Guess | None:
    """Memberships with more columns, such as `order, product, quantity`."""
    if grid.is_ragged or len(grid.rows) < 4:
        return None
    key = max(grid.columns, key=lambda c: (headings.names_groups(places.name(c)), -c.place))
    rest = [column for column in grid.columns if column is not key]
    words = [column for column in grid.columns if column.is_wordy]
    if key.never_repeats or key.distinct < 2 or not all(column.is_apart for column in words):
        return None
    is_named = headings.names_groups(places.name(key))
    if not is_named and not (
        key.comes_in_runs and words and (places.names or len(words) <= len(rest))
    ):
        return None
    varying = [column for column in rest if not _is_fixed_by(column, key)]
    is_unclear = len(varying) > 1 and not is_named and not any(c.is_wordy for c in varying)
    if not varying or is_unclear:
        return None
    vertex = max(
        varying, key=lambda c: (headings.names_members(places.name(c)), c.is_wordy, c.distinct)
    )
    options = (
        f"{places.option('--edge-column', [key])} {places.option('--vertex-columns', [vertex])}"
    )
    last = grid.columns[-1]
    may_weigh = last.is_numeric and last is not key and last not in varying
    is_year = may_weigh and last.values.min() > 1800 and last.values.max() < 2100
    aside = ""
    if may_weigh and not is_year and not places.name(last).casefold().endswith("id"):
        options, aside = f"{options} {option('--weighted')}", " The last column is then its weight."
    sign = f"several rows share a label in {places.title(key)}"
    return _Guess(sign, "those are one edge", options, aside)


def _is_fixed_by(column: Column, key: Column) -> bool:
    return len(np.unique(key.members.astype(np.int64) << 32 | column.members)) == key.distinct


def _odd_columns(grid: Grid, places: Places, has_weights: bool) -> _Guess | None:
    """Names, times, descriptions and weights beside the vertices."""
    odd = {c: sign for c in grid.columns for test in signs.SIGNS[::-1] if (sign := test(c))}
    weighs = None if has_weights else signs.ends_in_decimals(grid.rows)
    last = None if grid.is_ragged else grid.columns[-1]
    rest = [c for c in grid.columns if c not in odd and not (weighs and c is last)]
    head = grid.columns[0]
    if head.never_repeats and head.is_apart and odd.keys() & grid.columns[1:2]:
        odd.setdefault(head, "never repeats")
        rest = [column for column in rest if column is not head]
    if last and last.is_numeric and not has_weights and headings.is_amount(places.name(last)):
        weighs = f"is named {quoted(places.name(last))}"
    odd |= _of_another_kind(rest, after_names=grid.columns[0] in odd or places.numbers[0] > 0)
    if last is not None and not has_weights and odd.get(last) == _NUMBERS_AMONG_WORDS:
        is_time = last.values.min() > 100 and (np.diff(last.values) >= 0).all()
        weighs = weighs if is_time else odd.pop(last)
    rest = [c for c in rest if c not in odd and not (weighs and c is last)]
    if not odd:
        return (
            _Guess(f"the last column {weighs}", "it holds weights", option("--weighted"))
            if weighs
            else None
        )
    has_row_names = all(column.never_repeats for column in odd) and not grid.is_ragged
    if has_row_names and len(rest) == 2 and (guess := _memberships(rest, places)):
        return guess
    first = min(odd, key=lambda column: column.place)
    if len(odd) == 1 and not first.place and signs.names_the_rows(first):
        options = places.option("--edge-column", [first])
    elif grid.is_ragged:
        options = option("--vertex-columns", f"'{max(map(places.number, odd)) + 2}-'")
    elif len(rest) > 1:
        options = places.option("--vertex-columns", rest)
    else:
        return None
    sign = f"{places.title(first)} ({quoted(first.sample[0])}, …) {odd[first]}"
    return _Guess(sign, "it holds no vertices", options + f" {option('--weighted')}" * bool(weighs))


def _of_another_kind(rest: list[Column], *, after_names: bool) -> dict[Column, str]:
    """Numbers beside words or the reverse, and descriptions after the names of the rows."""
    if not rest or len(rest[0].members) < 3:
        return {}
    odd = {}
    if after_names and len(rest) > 1 and rest[0].is_apart and rest[0].is_wordy:
        is_phrase = [all(" " in cell for cell in column.sample) for column in (rest[0], rest[-1])]
        recurs = not all(column.never_repeats and column.is_apart for column in rest[1:])
        if is_phrase == [True, False] or (
            rest[0].never_repeats and recurs and len(rest[0].members) > 4
        ):
            odd[rest[0]], rest = "describes the rows", rest[1:]
    numbers = [column for column in rest if column.is_numeric]
    words = [column for column in rest if column.is_wordy]
    if len(numbers) + len(words) < max(3, len(rest)):
        return odd
    fewer = min(numbers, words, key=lambda kind: (len(kind), sum(c.distinct for c in kind)))
    if all(column.distinct == 1 and column.is_wordy for column in fewer):  # A named centre.
        return odd
    phrase = _NUMBERS_AMONG_WORDS if fewer is numbers else "holds words among numbers"
    return odd | dict.fromkeys(fewer, phrase)
