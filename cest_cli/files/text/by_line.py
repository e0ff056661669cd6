"""The line-by-line splitter, which copes with comments, quotes and stray separators."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial

from cest_cli.errors import InputError
from cest_cli.files.text.numerals import THIN_SPACE, is_number
from cest_cli.hypergraph.phrases import quoted
from cest_cli.messages import option

SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)")

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")
# A mark that touches a word belongs to a label (`c#`, `#tag`), unless only numbers come before.
_COMMENT = re.compile(r"\s(?:#|%|//)(?:\s|$)")
_COMMENT_AFTER_NUMBERS = re.compile(r"([0-9\s,;.eE+-]*[0-9][\s,;]*\s)(?:#|%|//)")
_ATTRIBUTES = re.compile(r"\s\{(?:'\w+':.*)?\}$")
_MATLAB_ROW_END = re.compile(r"(?<=[0-9]) ?; *$")
_INTEGERS = re.compile(r"[0-9]+(?:[\s,;]+[0-9]+)+[\s,;]*")
_SPACED_NUMBERS = re.compile(r"[0-9][0-9.]*(?:\s+[0-9][0-9.]*)+")
_WHOLE_WITH_COMMA = re.compile(r"[+-]?[0-9]+,(?:0{1,2}|0{4,})|[+-]?[0-9],[0-9]+[eE][+-]?[0-9]+")

Tidier = Callable[[str], str]
Patterns = tuple[re.Pattern[str], re.Pattern[str]]


def split_by_line(
    text: str, separator: str, first_line: int, *, has_lists: bool = False, comments: bool = True
) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row. Cells that may be lists are only trimmed."""
    tidy: Tidier = str.strip if has_lists else partial(_bare, separator)
    lines = enumerate(_INVISIBLE.sub("", text).split("\n"), first_line)
    for number, line in lines:
        if comments and is_comment(line.lstrip()):
            continue
        try:
            if '"' in line:
                cells = _split_quoted(line, _cell_patterns(separator, comments), tidy, lines)
            else:
                cells = _split_plain(without_comment(line) if comments else line, separator, tidy)
            yield number, cells
        except InputError as error:
            raise InputError(f"line {number}: {error.message.template}") from None


def is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//")) and not SPREADSHEET_ERROR.match(line)


def without_comment(line: str) -> str:
    if "#" not in line and "%" not in line and "//" not in line:
        return line
    if numbers := _COMMENT_AFTER_NUMBERS.match(line):
        return numbers[1]
    return _COMMENT.split(line, maxsplit=1)[0]


def _split_plain(line: str, separator: str, tidy: Tidier) -> list[str]:
    if line.endswith("}") and (attributes := _ATTRIBUTES.search(line)):
        if attributes[0][1:] != "{}":
            raise InputError(
                "NetworkX's edge attributes cannot be read. Save with data=False, or with "
                f"write_weighted_edgelist and pass {option('--weighted')}."
            )
        line = line[: attributes.start()]
    if separator not in line and tidy is not str.strip and _INTEGERS.fullmatch(line.strip()):
        return re.findall("[0-9]+", line)  # A line typed or pasted with another separator.
    if separator == " ":
        return line.rstrip().rstrip(",;").split()
    if separator != ";" and ";" in line:
        line = _MATLAB_ROW_END.sub("", line)
    return list(map(tidy, line.split(separator)))


def _bare(separator: str, cell: str) -> str:
    """Tidy a cell that has no quotes."""
    cell = cell.strip()
    if cell.isalnum():
        return cell
    if _SPACED_NUMBERS.fullmatch(cell):
        if is_number(cell):
            return THIN_SPACE.join(cell.split())
        raise several_numbers(cell, separator)
    return cell.replace(",", ".") if _WHOLE_WITH_COMMA.fullmatch(cell) else cell


def several_numbers(cell: str, separator: str) -> InputError:
    return InputError(
        f"the cell {quoted(cell.replace(THIN_SPACE, ' '))} holds several numbers, but cells here "
        f"end at {separator!r}. If they are vertices, pass {option('--split', repr(' '))}. If "
        "not, quote the cell."
    )


@cache
def _cell_patterns(separator: str, comments: bool) -> Patterns:
    """The patterns of one cell with its separator, and of a quote that the line leaves open."""
    mark = r"\s" if separator == " " else re.escape(separator)
    blanks = r"\s*+" if separator == " " else rf"[^\S{mark}]*+"
    inside = r'(?:[^"]++|"")*+'
    bare = rf"(?:[^\s{mark}]|[^\S{mark}]++)*?"
    comment = r"\s+(?:#|%|//)(?:\s.*)?" if comments else "(?!)"
    stray = ";,".replace(separator, "")
    end = rf"(?P<last>{comment}|[{stray}]?{blanks})\Z|{'' if separator == ' ' else blanks}{mark}"
    return (
        re.compile(rf'{blanks}(?:"(?P<quoted>{inside})"|(?P<bare>{bare}))(?:{end})'),
        re.compile(rf'{blanks}"{inside}\Z'),
    )


def _split_quoted(
    line: str, patterns: Patterns, tidy: Tidier, following: Iterator[tuple[int, str]]
) -> list[str]:
    cell_pattern, open_quote = patterns
    cells = []
    position = 0
    while True:
        if open_quote.match(line, position):
            line += _rest_of_quote(following)
        cell = cell_pattern.match(line, position)
        assert cell is not None  # Whatever is not a quoted cell is a bare one.
        if cell["quoted"] is None:
            cells.append(tidy(cell["bare"]))
        else:
            cells.append(cell["quoted"].replace('""', '"').strip())
        if cell["last"] is not None:
            return cells
        position = cell.end()


def _rest_of_quote(following: Iterator[tuple[int, str]]) -> str:
    """The further lines of a cell that has line breaks in it."""
    rest = [""]
    for _, line in following:
        rest.append(line)
        if '"' in line.replace('""', ""):
            return "\n".join(rest)
    raise InputError("a quote opens here and never closes. Close it or remove it.")
