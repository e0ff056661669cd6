"""The `flagmatic` format, in which a vertex is one digit: `4:123124134`, or `{123, 124, 134}`."""

import re
from dataclasses import replace

from cest_cli.io.edges.raw import RawEdges, from_lists
from cest_cli.io.source import Source
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.messages import option
from cest_cli.runtime.phrases import quoted

STRING = re.compile(r"""["']?([0-9]{1,2}):([0-9]*)["']?""")
USUAL_SIZE = 3


def fits(source: Source) -> bool:
    words = source.head.split(maxsplit=2)[:2]
    has_cells = re.search(r"[ \t,;]", source.head.strip())
    return bool(words) and all(map(STRING.fullmatch, words)) and not has_cells


def read(source: Source) -> RawEdges:
    rows = source.rows.filled()
    cells = [rows.spell(code) for code in rows.codes.tolist()]
    if all(cell.isascii() and cell.isdigit() for cell in cells):
        edges = [list(map(int, cell)) for cell in cells]
        return replace(from_lists(edges), doubts_repeats=True)
    if len(cells) > 1 or (string := STRING.fullmatch(cells[0])) is None:
        raise InputError(
            "expected one Flagmatic string, such as 4:123124134. Keep one a file, or use `cest "
            "scan`."
        )
    edges = edges_of(string, source.options.order)
    return replace(from_lists(edges), declared_vertices=int(string[1]))


def edges_of(string: re.Match[str], order: int | None) -> list[list[int]]:
    count = int(string[1])
    digits = string[2]
    size = order or USUAL_SIZE
    runs = [digits[start : start + size] for start in range(0, len(digits), size)]
    for run in runs:
        if len(set(run)) < size or min(run) == "0" or int(max(run)) > count:
            raise InputError(
                f"{quoted(run)} is no edge of {size} vertices from 1 to {count}. Give the size of "
                f"the edges with {option('--order')}, or correct the Flagmatic string."
            )
    return [list(map(int, run)) for run in runs]
