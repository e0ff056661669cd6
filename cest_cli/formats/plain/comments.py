"""In a plain list, no comment could be a row or a header."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from cest_cli.files.text.by_line import is_comment
from cest_cli.files.text.numerals import is_number
from cest_cli.files.text.rows import Rows
from cest_cli.files.text.separators import SAMPLE_BYTES
from cest_cli.formats.plain.objection import Objection, strong_if
from cest_cli.formats.source import Source
from cest_cli.formats.tables import headings
from cest_cli.formats.tables.kinds import Kind
from cest_cli.formats.tables.profile import Profile
from cest_cli.formats.tables.table import last_comment
from cest_cli.hypergraph.phrases import counted, quoted

_COMMENT_LINE = re.compile(rb"\n[ \t]*((?:#|%|//)[^\s#%/!=*-].*)")
"""With no blank after the mark, as an id or a hashtag has none."""
_ANY_COMMENT_LINE = re.compile(rb"\n[ \t]*((?:#|%|//) ?[0-9].*|(?:#|%|//)[^\s#%/!=*-].*)")
"""Where nothing but a header is left, ids such as `# 100` count too."""
_HEADING = re.compile(r"[^\W\d][\w .-]*")
_MOST_COMMENTS = 1000
_SAMPLE_ROWS = 500


def like_rows(source: Source) -> list[str]:
    """The lines that were skipped as comments, though they fall into cells as the rows do."""
    text = source.text
    last_mark = max(text.rfind(b"#"), text.rfind(b"%"), text.rfind(b"//") if b"/" in text else -1)
    if last_mark < 0 or not source.options.comments:
        return []
    end = text.find(b"\n", last_mark) + 1 or len(text)
    has_few_rows = len(source.rows) < 2 and source.rows.separator != " "
    pattern = _ANY_COMMENT_LINE if has_few_rows else _COMMENT_LINE
    found = islice(pattern.finditer(b"\n" + text[:end]), _MOST_COMMENTS)
    lines = [line for match in found if is_comment(line := match[1].decode())]
    names = list(source.table.names) if lines else []
    if names and names == last_comment(text, source.rows):
        lines.pop()  # It was read as the header.
    rows = source.rows.top(_SAMPLE_ROWS)
    return [line for line in lines if _is_like_a_row(line, rows)]


def unused_header(source: Source) -> list[str]:
    """The names in a last comment such as `# league,v1,v2`, which sets some columns apart."""
    rows = source.rows.top(_SAMPLE_ROWS)
    if not source.options.comments or not len(rows) or source.table.names:
        return []
    names = last_comment(source.text, rows)
    if not len({*names}) == len(names) == rows.width or not all(map(_HEADING.fullmatch, names)):
        return []
    patterns = Counter(map(headings.pattern, names))
    odd = [name for name in names if patterns[headings.pattern(name)] == 1]
    if not 0 < len(odd) < len(names) or headings.is_sentence(names):
        return []
    top = source.text[:SAMPLE_BYTES].decode(errors="ignore")
    in_cells = rows.separator != " " and rows.separator.join(names) in top
    may_be_remark = not in_cells and f"#{names[0]}" not in top
    return [] if may_be_remark and not all(map(headings.is_detail, odd)) else names


def _is_like_a_row(line: str, rows: Rows) -> bool:
    if not len(rows):
        return True
    bare = re.sub(r'"[^"]*"', "q", line.lstrip("#%/"))
    cells = [cell.strip() for cell in bare.split(None if rows.separator == " " else rows.separator)]
    if not max(2, rows.sizes.min()) <= len(cells) <= rows.sizes.max():
        return False
    is_of_words = not any(map(is_number, cells))
    has_numbers = (rows.codes >= 0).mean() > 1 / 2
    if is_of_words and has_numbers:  # A remark, unless it heads different things.
        named = [cells[column] for column in headings.vertex_columns(cells)]
        return rows.separator != " " and not headings.are_of_one_kind(named)
    return not is_of_words or len(headings.named_as_vertices(cells)) < len(cells)


def about_comments(source: Source) -> Iterator[Objection]:
    is_told = source.options.tell_layout or source.options.weighted
    if lines := like_rows(source):
        cause = (
            f"{counted(len(lines), 'line')} in the shape of the rows, such as {quoted(lines[0])}, "
            "may be no comment"
        )
        are_most = len(lines) > max(2, len(source.rows))
        names = last_comment(source.text, source.rows)
        heads_other_columns = 0 < len(headings.named_as_vertices(names)) < len(names)
        yield Objection(cause, strong_if(are_most or heads_other_columns))
    elif not is_told and (names := unused_header(source)) and not _are_words_of_one_pool(source):
        yield Objection(f"the comment {quoted(' '.join(names))} may be a header")


def _are_words_of_one_pool(source: Source) -> bool:
    found = Profile(source.rows.top(_SAMPLE_ROWS)).columns
    return all(column.kind is Kind.WORD and not column.is_apart for column in found)
