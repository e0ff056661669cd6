"""Tables and sentences as a terminal shows them."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

GAP = "   "


def table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], left: Iterable[int] = ()
) -> str:
    """Columns aligned as a terminal shows them. No cell is cut short or read as markup."""
    from rich.cells import cell_len

    cells = [list(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def pad(column: int, cell: str) -> str:
        space = " " * (widths[column] - cell_len(cell))
        return cell + space if column in left else space + cell

    return "\n".join(GAP.join(pad(*cell) for cell in enumerate(row)).rstrip() for row in cells)


def abridged(text: str, width: int) -> str:
    """To so many columns. The middle goes, since long names often differ only at one end."""
    from rich.cells import cell_len, set_cell_size

    if cell_len(text) <= width:
        return text
    tail = set_cell_size(text[::-1], (width - 1) // 2).rstrip()[::-1]
    return f"{set_cell_size(text, width // 2).rstrip()}…{tail}"


def wrap(line: str, indent: int = 0) -> str:
    """Only on a terminal. In a pipe a sentence stays on one line, for grep."""
    if sys.stdout is None or not sys.stdout.isatty():
        return line
    width = shutil.get_terminal_size().columns
    return textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)
