"""Tables and sentences as a terminal shows them."""

import shutil
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from os.path import commonprefix

from cest_cli.cli.report.streams import is_terminal

GAP = "   "


def table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], left: Iterable[int] = ()
) -> str:
    """Return columns aligned as a terminal shows them. No cell is cut short or read as markup."""
    from rich.cells import cell_len

    cells = [list(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def pad(column: int, cell: str) -> str:
        space = " " * (widths[column] - cell_len(cell))
        return cell + space if column in left else space + cell

    return "\n".join(GAP.join(pad(*cell) for cell in enumerate(row)).rstrip() for row in cells)


def abridged(text: str, width: int) -> str:
    """Shorten a text to so many columns.

    The middle goes, since long names often differ only at one end.
    """
    from rich.cells import cell_len, set_cell_size

    if cell_len(text) <= width:
        return text
    tail = set_cell_size(text[::-1], (width - 1) // 2).rstrip()[::-1]
    return f"{set_cell_size(text, width // 2).rstrip()}…{tail}"


def cut_short(text: str, width: int) -> str:
    """Cut a text to so many columns, from its start."""
    from rich.cells import cell_len, set_cell_size

    return text if cell_len(text) <= width else f"{set_cell_size(text, width - 1).rstrip()}…"


def abridged_apart(texts: Sequence[str], width: int) -> list[str]:
    """Shorten several texts. Those that would then look alike show the place where they part."""
    alike = defaultdict[str, list[str]](list)
    for text in dict.fromkeys(texts):
        alike[abridged(text, width)].append(text)
    shown = {}
    for short, group in alike.items():
        shared = dict.fromkeys(group, 0)
        for pair in pairwise(sorted(group)):
            length = len(commonprefix(pair))  # noqa: RUF071 (These are no paths.)
            shared |= {text: max(shared[text], length) for text in pair}
        for text in group:
            rest = text[max(0, shared[text] - width // 2) :]
            shown[text] = cut_short(f"…{rest}", width) if len(group) > 1 else short
    return [shown[text] for text in texts]


def wrap(line: str, indent: int = 0) -> str:
    """Wrap a line, but only on a terminal. In a pipe a sentence stays on one line, for grep."""
    return _filled(line, indent) if is_terminal(sys.stdout) else line


def wrap_notice(message: str) -> str:
    """Wrap a message if standard error is a terminal.

    An indented line has options to paste, so it stays whole.
    """
    if not is_terminal(sys.stderr):
        return message
    return "\n".join(line if line[:1] == " " else _filled(line) for line in message.split("\n"))


def _filled(line: str, indent: int = 0) -> str:
    width = shutil.get_terminal_size().columns
    return textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)
