"""The rules by which a table is refused, numbered as in `docs/formats.md`.

Each looks at every row. Those on the first row are in `header`, and rules 8, 10 and 13, which are
about the edges themselves, are in `hypergraph.doubts`.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.doubts import AS_WRITTEN
from cest_cli.io.edges.labels import likeness, number_integers, tidy, whole_number
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.tables import columns, kinds
from cest_cli.io.tables.kinds import Kind
from cest_cli.io.text.splitting import SEPARATORS
from cest_cli.model.settings import MAX_ORDER
from cest_cli.runtime.arrays import Ints
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import listed, quoted

HEADER_OR_NOT = (
    f"If it is a header, pass {option('--header')}. If not, pass {option('--no-header')}."
)
FEW_ROWS = 16
"""Rule 7 says nothing of so few rows."""
FAR_LARGER = 10
VASTLY_LARGER = 1000
_GLANCE = 2000
"""So many rows mostly show at once that a rule does not hold."""

_NO_VERTEX = (
    f"If the last column holds weights, pass {option('--weighted')}. If a cell stands for no "
    f"vertex, name it with {option('--missing')}. Or choose the columns of vertices with "
    f"{option('--vertex-columns')}, as in 1,2 or 2-."
)
_SEVERAL = (
    f"Name what stands between the cells with {option('--separator')}, or between the vertices in "
    f"one cell with {option('--split')}. If a weight ends each row, pass {option('--weighted')}. "
    f"For a tensor or a formula, pass {option('--as-tensor')}."
)
_ODD_CELLS = {
    r"[\x01-\x08\x0a-\x1f\x7f]": "holds a control character",
    r"(?<=\0)[\[{]?[0-9.]+(?:[ \t,;|]+[0-9.]+)+[\]}]?(?=\0)": "holds several numbers",
    r"(?<=\0)[\[({][^\])}\0]*(?=\0)": "opens a bracket that it does not close",
    r"(?<=\0)[-+*/^=<>]+(?=\0)": "is only an operator",
}
_NAME_AND_VERTEX = re.compile(r"([^:]+:|[0-9]+[.)]) +\S")
_VERTEX_AND_NUMBER = re.compile(r".*\S +[0-9][0-9.eE+-]*")
TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum)\b", re.IGNORECASE)


def refuse(source: Source, cause: str) -> None:
    """Refuse the file, unless the file is to be read as written."""
    if not source.is_as_written:
        source.doubt(f"{cause}{'' if cause.endswith(chr(10)) else ' '}{AS_WRITTEN}")


def check_comments(source: Source, rows: Rows) -> None:
    """Apply rule 9."""
    suspects = [(n, text) for n, text in source.split.comments if re.match(r"(#|%|//)\w", text)]
    sizes = set(np.unique(rows.sizes).tolist()) if suspects else set()
    for line, text in suspects:
        if len(text.split(None if rows.separator == " " else rows.separator)) in sizes:
            return refuse(
                source,
                f"line {line}: {quoted(text)} is a comment, but has as many cells as a row. If it "
                f"is one, pass {option('--no-comments')}. If not, put a blank after its mark.",
            )


def check_footer(source: Source, rows: Rows) -> None:
    """Apply rule 11."""
    last = rows.between(len(rows) - 1).filled()
    cell = last.cells(0)[0]
    if len(rows) > 1 and TOTAL.match(cell) and np.count_nonzero(rows.codes == last.codes[0]) == 1:
        refuse(
            source,
            f"{last.locate(0)} is the last, and starts with {quoted(cell)}. To leave it out, pass "
            f"{option('--skip-footer', source.options.skip_footer + 1)}.",
        )


def check_first_row(source: Source, cells: Rows, whole: Rows) -> None:
    """Apply rule 2, for a first row that was not taken for a header.

    `cells` are the chosen ones.
    """
    first = cells.between(0, 1).filled()
    names = first.cells(0)
    are_words = all(kinds.kind_of(name) is Kind.WORD for name in names)
    if len(cells) < 2 or not are_words or not any(map(kinds.is_word, names)):
        return
    if cells.recurs(first.codes):
        return
    key = (lambda word: likeness(tidy(word))) if source.options.ignore_case else tidy
    if {*map(key, names)} & {*map(key, cells.between(1).spelled_words)}:
        return
    cause = (
        f"{cells.locate(0)} ({listed(whole.cells(0))}) may be a header, since its words occur in "
        f"no other row. {HEADER_OR_NOT}"
    )
    if not source.options.tell_layout:
        cause += (
            f" It may also head a table. {columns.ways_to_read(whole.between(1), whole.cells(0))}"
        )
    refuse(source, cause)


def check_cells(source: Source, cells: Rows) -> None:
    """Apply rules 4 and 3, and the words among numbers of rule 5."""
    if not cells.has_words:
        return
    for code, fault in _odd_cells(source, cells):
        where, cell = cells.first_of([code])
        return refuse(source, f"{where}: {quoted(cell)} {fault}. {_SEVERAL}")
    words = kinds.of_words(cells)
    if len(wrong := np.flatnonzero(words >= Kind.FRACTION)):
        where, cell = cells.first_of((~wrong).tolist())
        noun = {Kind.FRACTION: "fraction", Kind.NEGATIVE: "negative number", Kind.DATE: "date"}
        return refuse(
            source, f"{where}: {quoted(cell)} is a {noun[kinds.kind_of(cell)]}. {_NO_VERTEX}"
        )
    stray = np.flatnonzero(words == Kind.WORD)
    if len(stray) and not source.options.tell_layout:
        labels = np.count_nonzero(cells.numbered[1] != EMPTY)
        if 3 * len(stray) <= labels:
            where, cell = cells.first_of((~stray).tolist())
            advice = f" {HEADER_OR_NOT}" if where == cells.locate(0) else ""
            refuse(source, f"{where}: {quoted(cell)} is a word among numbers.{advice} {_NO_VERTEX}")


def _odd_cells(source: Source, cells: Rows) -> Iterator[tuple[int, str]]:
    """One search through all the words spares a test of each."""
    if cells.words.marks <= {*"._:@&"}:
        return
    codes, words = cells.used_words[::-1], cells.spelled_words[::-1]
    text = "\0" + "\0".join(words) + "\0"

    def code_at(match: re.Match[str]) -> int:
        return codes[text.count("\0", 0, match.start()) - 1]

    for pattern, fault in _ODD_CELLS.items():
        match = re.search(pattern, text)
        if match and (kinds.kind_of(match[0]) is Kind.WORD or " " in match[0]):
            yield code_at(match), fault
    if cells.separator is None:
        return
    is_told = source.options.separator or source.options.split
    marks = [mark for mark in ("\t" if is_told else SEPARATORS) if mark in text]
    if marks:
        in_quotes = re.findall(r'"((?:[^"]|"")*+)"', source.text.decode())
        excused = {cell.replace('""', '"').strip() for cell in in_quotes}
        for code, cell in zip(codes, words, strict=True):
            has_mark = any(mark in cell for mark in marks)
            if has_mark and cell not in excused and kinds.kind_of(cell) is Kind.WORD:
                yield code, "holds a second separator"
    if cells.separator == " " and (match := re.search(r"(?<=\0)'\w[^'\0]*(?=\0)", text)):
        yield code_at(match), "opens a single quote, and only double quotes hold a cell together"


def check_columns(source: Source, cells: Rows, whole: Rows, names: Sequence[str]) -> None:
    """Apply rules 5 to 7. The cells keep their columns, so some may be empty."""
    if cells.width < 2 or len(cells) < 2:
        return
    if _opens_with_names(cells):
        return refuse(
            source,
            f"{cells.locate(0)}: each row seems to open with its name, as in "
            f"{quoted(cells.cells(0)[0])}. Put the separator after each name, and pass "
            f"{option('--edge-column', 1)}.",
        )
    if _ends_in_numbers(cells):
        return refuse(
            source,
            f"{cells.locate(0)}: a number follows each row after a blank, as in "
            f"{quoted(cells.between(0, 1).filled().cells(0)[-1])}. Pass "
            f"{option('--split', repr(cells.separator))} {option('--weighted')} if it is a weight, "
            f"and add {option('--unweighted')} to leave it out.",
        )
    tests = _of_another_kind, _of_another_scale, _names_the_rows, _numbers_the_rows
    cause = next(filter(None, (test(cells) for test in tests)), None)
    if cause:
        by_first = option("--edge-column", 1)
        return refuse(
            source, f"{cause}. {_NO_VERTEX} If the first names the edges, pass {by_first}."
        )
    if _are_apart(cells):
        refuse(
            source,
            f"from {cells.locate(0)} on, no two columns share a label, so they may hold different "
            f"things. For a vertex and then its edge, pass {option('--format', 'pairs')}. "
            f"{columns.ways_to_read(whole, names)}",
        )


def _of_another_kind(cells: Rows) -> str | None:
    if not len(cells.word_codes):
        return None
    words = kinds.of_words(cells)
    if cells.codes.max() < 0 and len(np.flatnonzero(np.bincount(words)[1:])) == 1:
        return None
    every = kinds.of_cells(cells.codes, words)
    totals = np.bincount(every, minlength=len(Kind))
    filled = cells.filled().without_empty_rows()
    candidates = {f"column {c + 1}": cells.column(c) for c in range(min(cells.width, MAX_ORDER))}
    candidates["the last column"] = filled.last_cells()
    for name, codes in candidates.items():
        own = kinds.of_cells(codes, words)
        kind = Kind(own[0])
        rest = len(filled.codes) - len(own)
        # pandas writes 7.0 in a column with gaps, and 7 in the others.
        is_pandas = kind is Kind.INTEGER and totals[Kind.WHOLE] and totals[Kind.EMPTY]
        if kind and (own == kind).all() and 10 * (totals[kind] - len(own)) < rest and not is_pandas:
            example = quoted(cells.spell(int(codes[0])))
            return f"{cells.locate(0)}: {name} is of another kind than the rest, as {example} is"
    return None


def _of_another_scale(cells: Rows) -> str | None:
    """Its values lie far above all others and are spread out, or in many rows lie well apart."""
    cells = cells.filled().without_empty_rows()
    if cells.has_words:
        if not kinds.are_numbers(cells, cells.codes):
            return None
        members, labels = cells.labels()
        values = np.array([min(abs(whole_number(label) or 0), 10**18) for label in labels or ()])
        cells = Rows(values.astype(np.int64)[members], cells.offsets, cells.lines, cells.words, " ")
    for name, end in ("first", 0), ("last", 1):
        if _is_off_scale(cells, end):
            return (
                f"{cells.locate(0)}: the {name} column, which starts with {cells.cells(0)[-end]}, "
                "is on another scale than the rest, as times or weights are"
            )
    return None


def _is_off_scale(cells: Rows, end: int) -> bool:
    """Tell whether the first cell of each row is off the scale, or with `end` 1 the last."""
    column = cells.last_cells() if end else cells.column(0)
    top = cells.between(0, _GLANCE)
    glimpse = np.delete(top.codes, top.offsets[end : len(top) + end] - end)
    most = float(column.max())
    if not len(glimpse) or glimpse.min() / FAR_LARGER <= most <= 2 * float(glimpse.max()):
        return False
    rest = np.delete(cells.codes, cells.offsets[end : len(cells) + end] - end)
    largest = max(float(rest.max()), 1)
    lies_apart = column.min() > 2 * largest or FAR_LARGER * most < rest.min()
    if not lies_apart and most <= FAR_LARGER * largest:
        return False
    distinct, others = np.unique(column), np.unique(rest)
    if min(len(distinct), len(others)) <= 2:
        return False
    ratio = float(np.median(column)) / largest
    is_spread = np.ptp(distinct) > 4 * len(distinct)
    if ratio > FAR_LARGER and (is_spread or ratio > VASTLY_LARGER):
        return True
    # New vertices, one for each edge of a graph, may lie apart too, but fill a range.
    are_new = len(distinct) == len(column) and not is_spread
    return bool(lies_apart) and len(cells) > FEW_ROWS and cells.width > 2 and not are_new


def _opens_with_names(cells: Rows) -> bool:
    """Tell whether a name and a vertex share the first cell, as in `walk: ann, bob` or `1. ann,
    bob`.
    """
    firsts = (cells.spell(int(cells.codes[start])) for start in cells.offsets[:-1])
    return bool(cells.sizes.all()) and all(map(_NAME_AND_VERTEX.match, firsts))


def _ends_in_numbers(cells: Rows) -> bool:
    """Tell whether a vertex and a number share the last cell and no other, as in `ann,bob 2`."""
    if cells.separator in (None, " ") or " " not in cells.words.marks:
        return False
    cells = cells.filled().without_empty_rows()
    lasts = (cells.spell(int(cells.codes[end - 1])) for end in cells.offsets[1:])
    firsts = (cells.spell(int(cells.codes[start])) for start in cells.offsets[:-1])
    is_alike = _VERTEX_AND_NUMBER.fullmatch
    return all(map(is_alike, lasts)) and not all(map(is_alike, firsts))


def _numbers_the_rows(cells: Rows) -> str | None:
    """The first column counts them, and the next does not keep step as in a path or a cycle."""
    if len(cells) <= FEW_ROWS or cells.width < 3:
        return None
    numbers = cells.between(0, _GLANCE).column(0)[1:]  # The first row may hold counts.
    if not 0 <= numbers[0] <= 2 or (np.diff(numbers) != 1).any():
        return None
    if (np.diff(cells.column(0)[1:]) != 1).any():
        return None
    if 2 * np.unique(np.diff(cells.column(1)), return_counts=True)[1].max() > len(cells):
        return None
    return f"{cells.locate(0)}: the first column numbers the rows"


def _names_the_rows(cells: Rows) -> str | None:
    """Its labels end in a colon, or are one word with a new number, as no other label is."""
    firsts = cells.column(0)
    top = cells.spell(int(firsts[0]))
    if firsts.max() >= EMPTY or (len(cells) < 3 and not top.endswith(":")):
        return None
    pattern = ".*:" if top.endswith(":") else re.sub("[0-9]+", "[0-9]+", re.escape(top))
    is_alike = re.compile(pattern).fullmatch
    glimpse = cells.between(0, 20).only_columns(range(1, cells.width))
    if any(map(is_alike, map(cells.spell, glimpse.used_words))):
        return None
    if not all(map(is_alike, map(cells.spell, firsts.tolist()))):
        return None
    alike = [code for code in cells.used_words if is_alike(cells.spell(code))]
    if not len(alike) == len(cells) == np.count_nonzero(np.isin(cells.codes, alike)):
        return None
    names = listed(list(map(cells.spell, firsts[:3].tolist())))
    return f"{cells.locate(0)}: the first column seems to name the rows, as {names} do"


def _are_apart(cells: Rows) -> bool:
    """Tell whether no two columns share a label, and two of them both vary and repeat."""
    if len(cells) <= FEW_ROWS or (cells.width > 2 and kinds.are_numbers(cells, cells.codes)):
        return False
    for rows in cells.between(0, _GLANCE), cells:
        is_filled = rows.codes != EMPTY
        members, labels = number_integers(rows.codes[is_filled])
        places = rows.places[is_filled]
        homes = np.empty(len(labels), np.int64)
        homes[members] = places
        if (homes[members] != places).any():
            return False
    distinct = np.bincount(homes, minlength=cells.width)
    filled = np.bincount(places, minlength=cells.width)
    return int(np.count_nonzero((distinct > 1) & (distinct < filled))) > 1


def check_sizes(source: Source, offsets: Ints, cells: Rows) -> None:
    """Apply rule 12."""
    if len(cells.codes) and np.diff(offsets).max() == 1 and not source.options.dual:
        refuse(
            source,
            f"every edge would have one vertex, such as {quoted(cells.spell(int(cells.codes[0])))} "
            f"on {cells.locate_cell(0)}. If a cell holds several, name what stands between them "
            f"with {option('--split')}. If each digit is one, pass "
            f"{option('--format', 'flagmatic')}. For a hypergraph on each line, use `cest scan`.",
        )
