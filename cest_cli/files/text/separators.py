"""Guessing what separates the cells of a text file."""

import re
from collections.abc import Sequence

from cest_cli.files.text.by_line import is_comment, without_comment

SAMPLE_BYTES = 1 << 16

_CANDIDATES = "\t;,|"  # On a tie the earlier wins, as commas may then be decimal marks.
_SAMPLE_LINES = 200
_LONGEST_SAMPLED = 4096
_FIRST_ROW = re.compile(rb"^[ \t]*+(?!#|%|//)[^\s,;]|^[ \t,;]++[^\s,;]", re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"')
_BLANK_SEPARATED_NUMBERS = re.compile(r"[0-9\s.eE+-]*")


def first_row_start(text: bytes) -> int:
    """Where the first line that is neither blank nor a comment starts."""
    row = _FIRST_ROW.search(text)
    return row.start() if row else len(text)


def sample_lines(text: bytes, *, comments: bool = True) -> list[str]:
    """The first lines with content, less comments, and with every quoted cell as one letter."""
    start = first_row_start(text) if comments else 0
    head = text[start : start + SAMPLE_BYTES].decode(errors="ignore")
    if start + SAMPLE_BYTES < len(text):
        head = head.rpartition("\n")[0] or head  # The last line is cut short.
    sample = []
    for line in map(str.strip, head.split("\n")):
        if line.strip(",; \t") and not (comments and is_comment(line)):
            sample.append(line)
        if len(sample) == _SAMPLE_LINES:
            break
    lines = _QUOTED.sub("q", "\n".join(sample)).split("\n") if sample else []
    starts = [line[:_LONGEST_SAMPLED] for line in lines]
    return [(without_comment(line) if comments else line).strip() for line in starts]


def guess_separator(sample: Sequence[str]) -> str:
    """The separator that most lines use. A space stands for any run of blanks."""
    lines = [line.rstrip(",; ") for line in sample]
    telling = [line for line in lines if re.search(r"[\s;,|]", line)]
    body = telling[1:] or telling  # The first may be a title, with punctuation of its own.
    best = max(_CANDIDATES, key=lambda mark: sum(mark in line for line in body))
    users = [line for line in body if best in line]
    others = [line for line in body if best not in line and len(line.split()) > 1]
    if not users or len(users) < len(others):
        return " "
    if best != "," and (_heads_commas(sample, best) or _heads_commas(lines, best)):
        return ","
    if best == "|" and any(len(cell.split()) > 1 for line in users for cell in line.split("|")):
        return " "  # Identifiers such as sp|P04637 in a file separated by blanks.
    if best == "\t" and _pads_numbers(body):
        return " "
    return best


def outer_separator(sample: Sequence[str], inner: str, has_columns: bool) -> str:
    """The separator of the cells, where that of the items within them is the most common."""
    for mark in _CANDIDATES.replace(inner, ""):
        if 2 * sum(mark in line for line in sample) > len(sample):
            return mark
    heads = [line.partition(inner)[0] for line in sample]
    return " " if has_columns and all(len(head.split()) > 1 for head in heads) else inner


def _heads_commas(lines: Sequence[str], inner: str) -> bool:
    """Whether the first line has commas alone, and as many as every other, as in `id,items`."""
    count = lines[0].count(",")
    if inner == "\t" or inner in lines[0] or not count or ", " in lines[0]:
        return False
    return all(line.count(",") == count for line in lines) and not any(
        re.search(f"{re.escape(inner)}[0-9]+,[0-9]+$", line) for line in lines if count == 1
    )


def _pads_numbers(lines: Sequence[str]) -> bool:
    """Whether tabs and spaces both stand between numbers, so that tabs mark no columns."""
    return all(map(_BLANK_SEPARATED_NUMBERS.fullmatch, lines)) and any(
        re.search(r"\S[^\S\t]+\S", line) for line in lines
    )
