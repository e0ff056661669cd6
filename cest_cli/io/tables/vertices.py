"""From the cells of the chosen columns to the labels of vertices."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cest_cli.io.cell_codes import EMPTY
from cest_cli.io.edges.labels import whole_number
from cest_cli.io.edges.raw import RawEdges
from cest_cli.io.rows import Rows
from cest_cli.io.source import Source
from cest_cli.io.text.printing import unescape
from cest_cli.io.text.splitting import SEPARATORS
from cest_cli.io.typed.cells import check_usable, holds_lists, split_cells
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted

_NO_VALUE = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!)")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf)", re.IGNORECASE)


def vertex_cells(rows: Rows, chosen: list[int], source: Source, *, are_edges: bool) -> Rows:
    """Return the cells that hold vertices, with lists taken apart. A cell that stands for no vertex
    is empty.

    Only rows that are whole edges may have a list in brackets.
    """
    options = source.options
    cells = rows.only_columns(chosen)
    check_usable(cells)
    is_one_column = cells.filled().width == 1
    mark = options.split
    if is_one_column and options.weighted and cells.separator in ("\t", ";", "|") and not mark:
        mark = _mark_before_weights(cells, source)
    in_brackets = is_one_column and are_edges and holds_lists(cells, cells.codes)
    cells = split_cells(cells, mark, in_brackets=in_brackets)
    missing = list(options.missing)
    if re.match(r'.*[ \t,;|]"?\{\}"?\n', source.head) and not source.is_as_written:
        missing.append("{}")  # NetworkX writes this for an edge with no attributes.
    if missing:
        numbers = [int(text) for text in missing if re.fullmatch("[0-9]{1,18}", text)]
        codes = [code for code in cells.used_words if _is_among(cells.spell(code), missing)]
        is_missing = np.isin(cells.codes, numbers + codes)
        cells = replace(cells, codes=np.where(is_missing, EMPTY, cells.codes))
    return cells


def _mark_before_weights(cells: Rows, source: Source) -> str | None:
    """In `1 2 3<tab>5` or `a,b,c<tab>5`, only the weight has the separator before it."""
    words = cells.spelled_words
    text = "".join(words)
    marks = [mark for mark in SEPARATORS if mark in text]
    if re.fullmatch("[0-9 ]*", text) or (not marks and all(" " in word for word in words)):
        return " "
    return marks[0] if len(marks) == 1 and b'"' not in source.text else None


def _is_among(cell: str, texts: Sequence[str]) -> bool:
    number = whole_number(cell)
    return cell in texts or (number is not None and number in map(whole_number, texts))


def as_vertices(cells: Rows, *, is_as_written: bool = False) -> RawEdges:
    """Return raw edges in which every cell of these rows is a vertex."""
    members, names = cells.labels()
    if names is not None and (cells.words.marks & {*"#'"} or len(cells.word_codes) < 10):
        words = [name for name in names if isinstance(name, str)]
        text = "".join(words)
        wrong = list(filter(_NO_VALUE.fullmatch, words)) if "#" in text else []
        if len(words) < len(names) and all(map(_NOT_FINITE.fullmatch, words)):
            wrong = words
        if wrong and not is_as_written:
            where, cell = cells.first_of([cells.used_words[cells.spelled_words.index(wrong[0])]])
            raise InputError(
                f"{where}: {quoted(cell)} is not a vertex. Correct it, or name it with "
                f"{option('--missing')}."
            )
        if "'" in text:
            names = [unescape(name) if isinstance(name, str) else name for name in names]
    return RawEdges(members, cells.offsets, names, locate=cells.locate)
