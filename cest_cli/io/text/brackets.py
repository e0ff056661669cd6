"""The splitter for edges pasted from a program: lists, sets, tuples and MATLAB matrices."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

from cest_cli.io.limits import MAX_NESTING
from cest_cli.io.rows import Rows
from cest_cli.runtime.errors import InputError
from cest_cli.runtime.phrases import quoted

_LARGEST_EDGE = 4_000_000
_SAMPLE_LINES = 50
_SAMPLE_WIDTH = 2000
_OPENING = re.compile(
    r"""(?:[\w.]+\s*=\s*)?(?:(?:\w+\.)?array|frozenset|set|tuple|list|c)?[\[({]
        (?: \s*[\[({] | [^\])}]*$ | [^\])}]*[\s,;][^\])}]*[\])}]+\s*(?:[,;]?\s*$|[,;]\s*[\[({])
          | np\.\w+\( | frozenset\( | c\( | \s*(?:\w+|'[^']*'):\s*[\[({] )""",
    re.VERBOSE,
)
_CELLS_AFTER = re.compile(r"[\])}]\s*[,;\t]\s*[\w.-][^\[\](){}=]*(?:$|[,;\t]\w*[\[({])")
"""Brackets with bare cells after them are one column of a table."""
_NUMPY_SCALAR = re.compile(r"np\.(?:u?int|float|str_)[0-9]*\(([^()\[\n]*)\)")
_TOKEN = re.compile(
    r"""(?P<skipped> (?<![^\s,;\])}])(?:\#|%|//).* | dtype=[^\s)]+ | [\w.]+[ ]*= | [\w.]+(?=\()
          | (?:\w+|'[^'\n]*'):(?=[ ]*[\[({]) )
      | (?P<string> "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+' )
      | (?P<open> [\[({] ) | (?P<close> [\])}] ) | (?P<end> [;\n] )
      | (?P<word> [^\s,;\[\](){}]+ )""",
    re.VERBOSE,
)
_LIST_OF_EDGES = re.compile(rb"(?:#|%|//).*|(?<!\w)([\[({])\s*+[\[({]\s*+[^\[\](){}]")
"""This matches the opening brackets of a list of edges, or else a comment to pass over."""
_RANGE = re.compile(r"[0-9]*\.\.[0-9]*|[0-9]*(:[0-9]*){1,2}")
_ESCAPE = re.compile(r"(?:\\u[0-9a-fA-F]{4})+|\\(.)")


class _Edge(NamedTuple):
    line: int
    depth: int
    """How many brackets stand around it."""
    cells: list[str]


def is_pasted(head: str) -> bool:
    """Tell whether these first lines of a file put brackets around edges, not just in labels."""
    lines = filter(None, map(str.strip, head.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]))
    sample = [line[:_SAMPLE_WIDTH] for line in lines if not line.startswith(("#", "%", "//"))]
    opening = [bool(_OPENING.match(line)) and not _CELLS_AFTER.search(line) for line in sample]
    if not any(opening[:2]):
        return 2 * sum(opening) > len(sample)
    unclosed = any(sum(map(line.count, "[({")) > sum(map(line.count, "])}")) for line in sample[:2])
    return unclosed or 2 * sum(opening) >= len(sample)


def has_several_lists(text: bytes) -> bool:
    """Tell whether a second list of edges opens after the first."""
    openings = (found for found in _LIST_OF_EDGES.finditer(text) if found[1])
    return len(list(islice(openings, 2))) == 2


def split_pasted(text: str) -> Rows:
    """Words above the first bracket are a title."""
    found = [edge for edge in _edges_in(text) if any(edge.cells)]
    rows = list(dropwhile(lambda edge: not edge.depth and edge.cells[0][:1].isalpha(), found))
    if odd := next((row for row in rows if min(row.depth, 2) != min(rows[0].depth, 2)), None):
        raise InputError(
            f"line {odd.line}: {quoted(odd.cells[0])} is not in brackets as the first edge is. "
            "Keep one list of edges, and nothing else."
        )
    return Rows.of([row.cells for row in rows], (row.line for row in rows), ",")


def _edges_in(text: str) -> Iterator[_Edge]:
    """Inner brackets may wrap over lines."""
    cells: list[str] = []
    start = line = 1
    opened: list[int] = []
    for token in _TOKEN.finditer(_NUMPY_SCALAR.sub(r"\1", text) + "\n"):
        kind = token.lastgroup
        content = token[0]
        if kind in ("word", "string"):
            start = start if cells else line
            cells.append(_cell(content, line) if kind == "word" else _unquote(content))
        elif kind == "open":
            _check_opening(cells, len(opened), line)
            opened.append(line)
        elif kind == "close" and not opened:
            raise InputError(f"line {line}: {quoted(content)} closes nothing. Remove it.")
        elif kind == "close" or content == ";" or (content == "\n" and len(opened) < 2):
            yield _Edge(start, len(opened), cells)
            cells = []
        if len(cells) > _LARGEST_EDGE:
            raise InputError(
                f"line {start}: an edge has over {_LARGEST_EDGE:,} vertices. Check the brackets."
            )
        if kind == "close":
            opened.pop()
        line += content == "\n"
    if opened:
        raise InputError(f"line {opened[-1]}: a bracket never closes. Is the file cut short?")


def _check_opening(cells: list[str], depth: int, line: int) -> None:
    if cells:
        raise InputError(
            f"line {line}: {quoted(cells[-1])} stands beside a bracketed edge. "
            "Put each edge in one pair of brackets, and quote labels that contain brackets."
        )
    if depth >= MAX_NESTING:
        raise InputError(
            f"line {line}: brackets nest more than {MAX_NESTING} deep. Give a flat list of edges."
        )


def _cell(word: str, line: int) -> str:
    if word in ("...", "…"):
        raise InputError(f"line {line}: '...' stands for edges left out. Save the whole array.")
    if _RANGE.fullmatch(word):
        raise InputError(
            f"line {line}: {quoted(word)} belongs to a range, such as [1 .. 3] or 1:4, and ranges "
            "are not read. List every vertex, or quote it if it is one label."
        )
    return word


def _unquote(string: str) -> str:
    def unescape(escape: re.Match[str]) -> str:
        if escape[1] is None:
            return bytes.fromhex(escape[0].replace("\\u", "")).decode("utf-16-be", "replace")
        return {"n": "\n", "t": "\t"}.get(escape[1], escape[1])

    return _ESCAPE.sub(unescape, string[1:-1]).strip()
