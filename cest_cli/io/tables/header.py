"""Whether the first rows are titles, a header or edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import number_integers
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables import columns, headings, kinds, preamble
from cest_cli.io.tables.headings import Meaning, Role
from cest_cli.io.tables.rules import HEADER_OR_NOT, refuse
from cest_cli.io.typed.cells import holds_lists, is_list
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import counted, listed

MOST_TITLES = 10
_MOST_EXAMINED = 1000
"""At most this many columns are examined."""
_ABOUT_EDGES = re.compile(r"(hyper)?edges? (list|set|table|data|file)s?:?|\w+ =", re.IGNORECASE)
"""Between blanks, these titles would pass for a header of two columns."""


class Headed(NamedTuple):
    rows: Rows
    """These are the rows below the header."""
    names: Sequence[str] = ()
    meaning: Meaning | None = None
    """The meaning is None if there is no header."""


def headed(source: Source) -> Headed:
    rows = source.rows
    if source.typed is not None and source.typed.names is not None:
        return _with_header(source.typed.names, rows, source)
    if source.header is False:
        return Headed(rows)
    for start in range(min(MOST_TITLES, len(rows))):
        top = rows.between(start)
        if (found := _from_top(top, source, is_below_title=start > 0)) is not None:
            if start:
                source.notes.append(f"Skipped {counted(start, 'title line')}.")
            return found
        if not _may_be_title(top):
            break
    if source.header or columns.are_named(source.options):  # The columns will say what is amiss.
        return _take_header(rows, source)
    return _without_header(rows, source)


def _from_top(rows: Rows, source: Source, *, is_below_title: bool) -> Headed | None:
    """Find the header if these rows open with one, or are numbers below a title."""
    first = rows.cells(0)
    if columns.are_named(source.options):
        return _take_header(rows, source) if columns.are_all_in(source.options, first) else None
    if is_below_title and not source.header and kinds.are_numbers(rows, rows.codes):
        return _without_header(rows, source)
    is_title = len(rows) > 1 and _may_be_title(rows) and not _is_understood(rows, source)
    if source.header:
        is_title = is_title and sum(map(bool, first)) == 1 and _has_header_below(rows, source)
        return None if is_title else _take_header(rows, source)
    if not is_title and _is_header(rows, source):
        return _take_header(rows, source)
    return None


def _has_header_below(rows: Rows, source: Source) -> bool:
    """With `--header`, a lone phrase is the header itself, unless the next row surely is."""
    below = rows.between(1)
    if _is_header(below, source) or _may_be_title(below):
        return True
    if (
        len(below) > 1
        and all(map(kinds.is_word, filter(None, below.cells(0))))
        and not _recurs(below)
    ):
        raise InputError(
            f"{_first_row(rows)} is a title, and {_first_row(below)} may be a header or an edge. "
            f"Delete the title, or choose the columns by name with {option('--vertex-columns')}."
        )
    return False


def _may_be_title(rows: Rows) -> bool:
    """Tell whether the first row is mostly words, which do not line up with the columns below."""
    cells = [cell for cell in rows.cells(0) if cell]
    words = list(filter(kinds.is_word, cells))
    below = rows.between(1, 1 + columns.DESCRIBED_ROWS)
    if 2 * len(words) < len(cells) or not len(below):
        return False
    if len(cells) == 1 or (rows.separator == " " and _ABOUT_EDGES.fullmatch(" ".join(cells))):
        return below.width > 1 and not _recurs(rows)
    is_phrase = rows.separator == " " and not _may_head_named_rows(rows)
    return is_phrase and len(cells) not in below.sizes[-100:] and not _recurs(rows)


def _is_header(rows: Rows, source: Source) -> bool:
    first = rows.cells(0)
    below = rows.between(1)
    if _is_of_pandas(rows, source):
        return True
    if any(kinds.kind_of(c) in kinds.NUMBERS for c in first) or not any(map(kinds.is_word, first)):
        return False
    meaning = _meaning(first, below, source, is_header=False)
    if not len(below):
        return meaning.is_understood and not (meaning.is_series and rows.separator == " ")
    if not meaning.is_understood:
        return _is_above_numbers(rows) and not _recurs(rows)
    if meaning.edge is not None and rows.separator == " " and not _names_nodes(first):
        return _is_above_numbers(rows)  # It may be a title, such as "Study group".
    if meaning.is_series:
        return _is_series_a_header(rows, meaning, source)
    if not _recurs(rows) or _is_above_numbers(rows):
        return True
    refuse(source, f"{_first_row(rows)} may be a header, but a word of it recurs. {HEADER_OR_NOT}")
    return False


def _is_of_pandas(rows: Rows, source: Source) -> bool:
    """Tell whether it is 0, 1, 2 and so on, beside an index or weights."""
    first = rows.cells(0)
    has_weights = headings.role_of(first[-1]) is Role.WEIGHT
    numbers = first[not first[0] : len(first) - has_weights]
    is_marked = has_weights or not first[0] or _has_row_names(rows, source)
    return is_marked and (headings.are_pandas_numbers(numbers) or first == ["", "0"])


def _is_series_a_header(rows: Rows, meaning: Meaning, source: Source) -> bool:
    """It is an edge if a label of it recurs, and in doubt above labels that are like its own."""
    first, below = rows.cells(0), rows.between(1)
    if _recurs(rows):
        copies = np.ones(len(below), bool)
        for column, code in enumerate(rows.codes[: min(len(first), _MOST_EXAMINED)]):
            copies &= below.column(column) == code
        if copies.sum() * len(first) == np.isin(below.codes, rows.codes[: len(first)]).sum():
            cause = f"{_first_row(rows)} may be a header, and comes again below."
            refuse(source, f"{cause} Remove each copy, or pass {option('--no-header')}.")
        return False
    stem = re.sub(r"[0-9]+", "", first[meaning.vertices[0]])
    labels = "\n".join(below.spelled_words)
    # The genes AKT1 and AKT2 are like TP53 too.
    like_stem = "[A-Z][A-Z0-9]+" if re.fullmatch("[A-Z]{2,}", stem) else re.escape(stem)
    is_alike = stem not in first and re.search(rf"(?m)^{like_stem}[0-9]+$", labels)
    if not is_alike and len(headings.series_in(below.cells(0))) < len(meaning.vertices):
        return True
    refuse(
        source,
        f"{_first_row(rows)} is a series, and labels below are like its own. {HEADER_OR_NOT}",
    )
    return False


def _is_understood(rows: Rows, source: Source) -> bool:
    first = rows.cells(0)
    meaning = _meaning(first, rows.between(1), source, is_header=False)
    is_sentence = meaning.weight is not None and len(first) not in rows.sizes[1:]
    is_sentence &= not headings.series_in(first) and not _may_head_named_rows(rows)
    is_phrase = meaning.edge is not None and not _names_nodes(first)
    return meaning.is_understood and len(first) > 1 and not (is_sentence or is_phrase)


def _names_nodes(names: Sequence[str]) -> bool:
    return Role.NODE in map(headings.role_of, names)


def _recurs(rows: Rows) -> bool:
    """Tell whether a word of the first row occurs in another."""
    first = rows.codes[: rows.offsets[1]]
    return rows.recurs(first[first < EMPTY])


def _is_above_numbers(rows: Rows) -> bool:
    below = rows.between(1)
    named = [column for column, name in enumerate(rows.cells(0, _MOST_EXAMINED)) if name]
    return any(kinds.are_numbers(below, below.column(column)) for column in named)


def _is_one_short(rows: Rows) -> bool:
    """Tell whether the rows below have one cell more than the first, and all start differently."""
    below = rows.between(1)
    if len(below) < 2 or not below.is_rectangular or below.width != rows.sizes[0] + 1:
        return False
    return len(number_integers(below.column(0))[1]) == len(below)


def _may_head_named_rows(rows: Rows) -> bool:
    """R and pandas give the column of the rows' names no heading."""
    if not _is_one_short(rows):
        return False
    names = [name for name in rows.cells(0) if headings.role_of(name) is not Role.WEIGHT]
    is_known = names and headings.meaning_of(names, weighted=False, is_header=True).is_understood
    return bool(is_known) or headings.counts_up(rows.column(0)[1:].tolist())


def _has_row_names(rows: Rows, source: Source) -> bool:
    """R shows it by quoting the header, pandas by indenting it, and a user by skipping them."""
    is_marked = re.match(r'"| +\S.*\n *0 ', source.head) is not None
    is_left_out = re.match(r"[2-9]", "".join(map(str, source.options.vertex_columns))) is not None
    return (is_marked or is_left_out) and rows.sizes[0] > 1 and _is_one_short(rows)


def _first_row(rows: Rows) -> str:
    return f"{rows.locate(0)} ({listed(rows.cells(0))})"


def _take_header(rows: Rows, source: Source) -> Headed:
    if len(rows) == 1:
        raise InputError(
            f"{rows.locate(0)} is a header, and no edges follow it. If it is an edge, pass "
            f"{option('--no-header')}."
        )
    names, below = rows.cells(0), rows.between(1)
    if not columns.are_named(source.options):
        source.notes.append(f"Skipped 1 header ({rows.locate(0)}).")
    return _with_header(["", *names] if _has_row_names(rows, source) else names, below, source)


def _with_header(names: Sequence[str], rows: Rows, source: Source) -> Headed:
    return Headed(rows, names, _meaning(names, rows, source, is_header=True))


def _meaning(names: Sequence[str], below: Rows, source: Source, *, is_header: bool) -> Meaning:
    places = range(min(len(names), _MOST_EXAMINED) if below.has_words else 0)
    lists = [c for c in places if holds_lists(below, below.column(c)) and not is_list(names[c])]
    weighted = source.options.weighted and len(names) >= below.width
    return headings.meaning_of(names, weighted=weighted, is_header=is_header, lists=lists)


def _without_header(rows: Rows, source: Source) -> Headed:
    if not source.is_as_written and preamble.are_counts(rows, source):
        source.notes.append(f"Skipped the counts on {rows.locate(0)}.")
        return Headed(rows.between(1))
    is_pandas = rows.separator != " " and headings.are_pandas_numbers(rows.cells(0))
    if is_pandas and len(rows) > 1 and np.count_nonzero(rows.codes == 0) == 1:
        cause = (
            f"{_first_row(rows)} may be the header that pandas writes, since no other cell is 0."
        )
        refuse(source, f"{cause} {HEADER_OR_NOT}")
    names = preamble.names_in_comment(rows, source)
    return _with_header(names, rows, source) if names else Headed(rows)
